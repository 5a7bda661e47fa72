package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;

/** Survey estimates laid out as flat tables, each above its standard error. */
final class SurveyFlatTables {
    private SurveyFlatTables() {}

    private static Value flat(Context context, double[] cells, Lst labels, int[] down) {
        Vector array = Dbl.of(cells)
                .withDim(Positions.of(labels.length(), k -> labels.get(k).length()))
                .withAttr("dimnames", labels);
        return context.invoke(
                "ftable",
                Dots.of(array.withClass("table"))
                        .and("row.vars", Int.fromPositions(down))
                        .and("col.vars", Int.fromPositions(Positions.except(labels.length(), down))));
    }

    @Builtin(
            name = "ftable.svystat",
            args = "x, rownames, ~...",
            help = "Estimates for the cells of an interaction, given the levels of its factors.")
    static Value ofCells(Context context, Vector x, Lst levels) {
        if (levels.length() == 0
                || Positions.product(
                                Positions.of(levels.length(), k -> levels.get(k).length()))
                        != x.length())
            throw new EpiError("'rownames' must list levels whose combinations are the " + x.length() + " estimates");
        Lst labels = Lst.builder()
                .addAll(levels)
                .add("", Str.of(x.attrOrNull("statistic").strings()[0], "SE"))
                .build();
        return flat(
                context,
                Vectors.concat(x.doubles(), SurveyStatistics.errors(context, x).doubles()),
                labels,
                Positions.range(1, labels.length()));
    }

    @Builtin(
            name = "ftable.svyby",
            args = "x, ~...",
            help = "The estimates of svyby() with the first grouping variable down the side.")
    static Value ofGroups(Context context, Lst x) {
        Lst about = x.attrOrNull("svyby").asList();
        if (!List.of(about.texts("vartype")).equals(List.of("se")) || about.number("deffs") == 1)
            throw new EpiError("ftable() of svyby() in epi shows estimates with their standard errors alone");
        int margins = about.get("margins").length();
        List<Int> groups = Positions.each(margins, g -> context.factor(x.get(g)));
        Lst.Builder labels = Lst.builder();
        int[] places = new int[x.nrow()];
        int size = 1;
        for (int g = 0; g < margins; g++) {
            labels.add(x.name(g), Factors.levels(groups.get(g)));
            for (int i = 0; i < places.length; i++)
                places[i] += size * (groups.get(g).ints()[i] - 1);
            size *= Factors.levels(groups.get(g)).length;
        }
        String[] variables = LabelledMatrices.names(SurveyDomains.block(x, 0));
        double[] cells = Vectors.filled(2 * size * variables.length, Na.DOUBLE);
        for (int column = 0; column < 2 * variables.length; column++) {
            for (int i = 0; i < places.length; i++)
                cells[places[i] + size * column] = x.get(margins + column).doubles()[i];
        }
        labels.add("", variables).add("", Str.of(about.has("statistic") ? about.text("statistic") : "estimate", "SE"));
        return flat(context, cells, labels.build(), new int[] {0, margins + 1});
    }
}

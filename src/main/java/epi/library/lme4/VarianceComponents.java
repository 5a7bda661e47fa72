package epi.library.lme4;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.mixed.MixedPoint;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The variances and correlations of the random effects. */
final class VarianceComponents {
    private VarianceComponents() {}

    /** An entry in the lower triangle of a term's covariance. */
    record Entry(int term, int row, int column, String group, String[] names) {
        String columns() {
            return row == column ? names[row] : names[row] + "." + names[column];
        }
    }

    /** In the order of theta. */
    static List<Entry> parameters(MixedView fit) {
        List<Entry> entries = new ArrayList<>();
        for (int t = 0; t < fit.columns().length(); t++) {
            String[] names = fit.columns().get(t).strings();
            for (int b = 0; b < names.length; b++) {
                for (int a = b; a < names.length; a++)
                    entries.add(new Entry(t, a, b, fit.columns().name(t), names));
            }
        }
        return entries;
    }

    @Builtin(
            name = "VarCorr",
            args = "x, !sigma = 1, ~...",
            generic = true,
            help = "The variances and correlations of the random effects.")
    static Lst of(Context context, Value x) {
        MixedView fit = MixedView.of(context, x);
        MixedPoint point = fit.point();
        return Lst.tabulate(fit.columns().length(), t -> {
                    String[] names = fit.columns().get(t).strings();
                    Matrix covariance = point.covariance(t);
                    Matrix correlation = LabelledMatrices.correlation(covariance);
                    for (int a = 0; a < names.length; a++) correlation.set(a, a, 1);
                    return LabelledMatrices.value(covariance, names, names)
                            .withAttr("stddev", Dbl.named(LabelledMatrices.standardErrors(covariance), names))
                            .withAttr("correlation", LabelledMatrices.value(correlation, names, names));
                })
                .withNames(fit.termNames())
                .withAttr("sc", Dbl.of(point.sigma()))
                .withAttr("useSc", Lgl.of(fit.isLinear()))
                .withClass("VarCorr.merMod");
    }

    private static boolean hasScale(Lst x) {
        return x.attrOrNull("useSc").isTrue();
    }

    @Builtin(
            name = "as.data.frame.VarCorr.merMod",
            args = "x, ~row.names, ~optional, order = c('cov.last', 'lower.tri'), ~...",
            help = "Variance components with a row for each.")
    static Lst frame(Lst x, String order) {
        List<Entry> entries = new ArrayList<>();
        for (int t = 0; t < x.length(); t++) {
            String[] names =
                    LabelledMatrices.names(x.get(t).attrOrNull("stddev").asVector());
            for (int b = 0; b < names.length; b++) {
                for (int a = b; a < names.length; a++) entries.add(new Entry(t, a, b, x.name(t), names));
            }
        }
        if (order.equals("cov.last"))
            entries.sort(Comparator.comparingInt(Entry::term).thenComparing(entry -> entry.row != entry.column));
        int count = entries.size();
        int n = count + (hasScale(x) ? 1 : 0);
        double sigma = x.attrOrNull("sc").doubles()[0];
        IntPredicate pair = i -> i < count && entries.get(i).row != entries.get(i).column;
        ToDoubleBiFunction<Entry, Value> cell =
                (entry, matrix) -> LabelledMatrices.of(matrix).get(entry.row, entry.column);
        double[] variances = Vectors.of(
                n, i -> i == count ? sigma * sigma : cell.applyAsDouble(entries.get(i), x.get(entries.get(i).term)));
        return Lst.builder()
                .add("grp", Str.tabulate(n, i -> i == count ? "Residual" : entries.get(i).group))
                .add("var1", Str.tabulate(n, i -> i == count ? null : entries.get(i).names[entries.get(i).column]))
                .add("var2", Str.tabulate(n, i -> pair.test(i) ? entries.get(i).names[entries.get(i).row] : null))
                .add("vcov", variances)
                .add(
                        "sdcor",
                        Vectors.of(
                                n,
                                i -> pair.test(i)
                                        ? cell.applyAsDouble(
                                                entries.get(i),
                                                x.get(entries.get(i).term).attrOrNull("correlation"))
                                        : Math.sqrt(variances[i])))
                .frame();
    }

    @Builtin(
            name = "print.VarCorr.merMod",
            args = "x, digits, comp = 'Std.Dev.', !corr = TRUE, !formatter, ~...",
            help = "Prints variance components.")
    static void print(Context context, Lst x, @Nullable Integer digitsGiven, String[] components) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 2);
        List<List<String>> rows = new ArrayList<>();
        List<List<String>> correlations = new ArrayList<>();
        DoubleStream.Builder spreads = DoubleStream.builder();
        for (int t = 0; t < x.length(); t++) {
            Vector sd = x.get(t).attrOrNull("stddev").asVector();
            Dots rounded = Dots.of(
                    Dbl.of(Prose.round(x.get(t).attrOrNull("correlation").doubles(), 2)));
            List<String> cells =
                    List.of(context.invoke("format", rounded.and("nsmall", 2)).strings());
            for (int a = 0; a < sd.length(); a++) {
                rows.add(new ArrayList<>(List.of(a == 0 ? x.name(t) : "", sd.name(a))));
                correlations.add(cells.subList(a * sd.length(), a * sd.length() + a));
                spreads.add(sd.doubles()[a]);
            }
        }
        if (hasScale(x)) {
            rows.add(new ArrayList<>(List.of("Residual", "")));
            correlations.add(List.of());
            spreads.add(x.attrOrNull("sc").doubles()[0]);
        }
        double[] sd = spreads.build().toArray();
        List<String> headings = new ArrayList<>(List.of("Groups", "Name"));
        for (String kind : List.of("Variance", "Std.Dev.")) {
            if (!Items.any(components, asked -> asked != null && kind.startsWith(asked))) continue;
            headings.add(kind);
            String[] cells = prose.format(digits, kind.equals("Variance") ? Vectors.map(sd, s -> s * s) : sd);
            for (int i = 0; i < sd.length; i++) rows.get(i).add(cells[i]);
        }
        if (headings.size() == 2) throw new EpiError("'comp' must name \"Variance\" or \"Std.Dev.\"");
        int widest = Items.most(correlations, List::size, 0);
        for (int c = 0; c < widest; c++) {
            headings.add(c == 0 ? "Corr" : "");
            for (int i = 0; i < sd.length; i++)
                rows.get(i)
                        .add(
                                c < correlations.get(i).size()
                                        ? correlations.get(i).get(c)
                                        : "");
        }
        int n = sd.length;
        prose.plain(
                Str.tabulate(n * headings.size(), k -> rows.get(k % n).get(k / n))
                        .asMatrix(n, headings.size(), Str.array(n, i -> ""), headings.toArray(String[]::new)),
                false,
                1);
    }
}

package epi.library.survminer;

import epi.eval.Context;
import epi.frame.Rows;
import epi.library.support.Named;
import epi.library.survival.curves.Curves;
import epi.library.survival.curves.LogRankFunctions;
import epi.library.tidy.ggplot2.PlotDraft;
import epi.model.survival.LogRank;
import epi.value.Call;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Curves that have been fitted again within the panels of {@code facet.by}.
 *
 * @param groups for each curve, its group in the legend
 * @param places for each variable of the panels, a factor with the level of each curve
 */
record CurvePanels(Curves curves, Vector groups, Lst places) {
    static CurvePanels of(Context context, Curves fit, Lst data, String[] variables, Named options) {
        if (variables.length < 1 || variables.length > 2) throw new EpiError("facet.by should be of length 1 or 2.");
        for (String variable : variables) {
            if (!data.has(variable))
                throw new EpiError("`facet.by` names '" + variable + "', which is not a column of the data");
        }
        Curves curves = CurveSets.refitted(context, fit, data, terms -> {
            Value all = terms;
            for (String variable : variables) all = Call.of("+", all, Symbol.of(variable));
            return all;
        });
        if (curves.strataNames() == null) throw new EpiError("`facet.by` needs data with more than one group");
        List<List<String>> parts =
                Items.map(Objects.requireNonNull(curves.strataNames()), SurvminerFunctions::settings);
        Lst.Builder places = Lst.builder();
        for (String variable : variables) {
            String[] levels = Items.strings(Factors.levels(context.factor(data.get(variable))), String::strip);
            Vector place = Factors.withLevels(
                    Factors.from(Str.tabulate(
                            parts.size(),
                            k -> parts.get(k).stream()
                                    .filter(part -> part.startsWith(variable + "="))
                                    .map(CurvePanels::level)
                                    .findFirst()
                                    .orElse(null))),
                    levels);
            if (place.anyNa())
                throw new EpiError("epi cannot tell the curves' levels of '" + variable
                        + "'\nGive the column a plain name, and levels without '='");
            String[] labels = options.get("panel.labs") instanceof Lst given && given.has(variable)
                    ? given.get(variable).strings()
                    : levels;
            if (labels.length != levels.length)
                throw new EpiError("`panel.labs` needs " + levels.length + " labels for '" + variable + "'");
            String prefix = options.flag("short.panel.labs", false) ? "" : variable + ": ";
            places.add(variable, Factors.of(place.ints(), Str.array(labels.length, k -> prefix + labels[k])));
        }
        Str groups = Str.tabulate(parts.size(), k -> {
            List<String> own = Items.where(
                    parts.get(k), part -> !Items.any(variables, variable -> part.startsWith(variable + "=")));
            return own.isEmpty() ? "All" : own.size() == 1 ? level(own.get(0)) : String.join(", ", own);
        });
        return new CurvePanels(
                curves,
                Factors.withLevels(
                        Factors.from(groups),
                        Stream.of(groups.data()).distinct().toArray(String[]::new)),
                places.build());
    }

    private static String level(String setting) {
        return setting.substring(setting.indexOf('=') + 1);
    }

    /** Columns that put rows in the panels of these curves. */
    Lst placesOf(int[] curveOfRow) {
        return places.map(place -> Rows.slice(place.asVector(), curveOfRow));
    }

    /** The curves of each panel. */
    List<int[]> members() {
        List<List<Integer>> codes =
                Positions.each(curves.strata(), k -> Items.map(places.data(), place -> place.ints()[k]));
        return codes.stream()
                .distinct()
                .map(panel -> Positions.where(codes.size(), k -> codes.get(k).equals(panel)))
                .toList();
    }

    void addFacets(PlotDraft plot, Named options) {
        Named shared = options.only("scales", "labeller");
        if (places.length() == 1) {
            plot.add(
                    "facet_wrap",
                    options.only("scales", "labeller", "nrow", "ncol").with("facets", places.name(0)));
        } else {
            plot.add("facet_grid", shared.with("rows", places.name(0)).with("cols", places.name(1)));
        }
    }

    /** Each panel has the log-rank test of its own curves. */
    void addPValues(Context context, PlotDraft plot, Named options) {
        for (int[] members : members()) {
            Curves own = CurveSets.some(curves, members);
            LogRank test = LogRankFunctions.between(own);
            if (test == null) {
                context.warn(
                        "a panel has no P-value: the log-rank test needs several curves from unweighted, right-censored records");
                continue;
            }
            Named text = PlotDraft.with("data", Frames.of(placesOf(new int[] {members[0]})))
                    .with("inherit.aes", false)
                    .with("hjust", 0)
                    .with("size", options.number("pval.size", 3.88));
            write(
                    plot,
                    text,
                    options.numbers("pval.coord", own.lastTime() / 50, 0.2),
                    SurvminerFunctions.pText(test.pValue()));
            if (options.flag("pval.method", false))
                write(plot, text, options.numbers("pval.method.coord", own.lastTime() / 50, 0.3), "Log-rank");
        }
    }

    private static void write(PlotDraft plot, Named text, double[] at, String words) {
        Lst row = text.required("data")
                .asList()
                .with("x", at[0])
                .with("y", at[at.length - 1])
                .with("label", words);
        plot.add(
                "geom_text",
                text.with("data", row)
                        .with(
                                "mapping",
                                plot.mapping("x", "x", "y", "y", "label", "label")
                                        .required("mapping")));
    }
}

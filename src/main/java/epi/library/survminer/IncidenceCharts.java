package epi.library.survminer;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.survival.curves.Curves;
import epi.library.tidy.ggplot2.PlotDraft;
import epi.library.tidy.ggplot2.PlotParts;
import epi.library.tidy.ggpubr.NamedPalettes;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Plots of the cumulative incidence of competing events. */
final class IncidenceCharts {
    private IncidenceCharts() {}

    @Builtin(
            name = "ggcompetingrisks",
            args =
                    "fit, gnames = NULL, gsep = ' ', multiple_panels = TRUE, ggtheme = NULL, coef = 1.96, conf.int = FALSE, ...",
            help = "Cumulative incidence: lines from cuminc, or stacked areas from a multi-state survfit.")
    static Value incidence(
            Context context,
            Lst fit,
            String[] names,
            String separator,
            boolean panels,
            Value theme,
            double reach,
            boolean bands,
            Dots given) {
        Lst more = PlotParts.given(context, given);
        SurvminerThemes.noteUnknown(
                context,
                List.of(more.labels()),
                "palette|title|main|subtitle|caption|[xy]lab|[xy]lim|legend(.title)?|font.family");
        Named options = Named.of(more).with("ggtheme", theme);
        PlotDraft plot;
        if (fit.inherits("cuminc")) {
            plot = new PlotDraft(
                    context,
                    table(context, fit.where(j -> !fit.name(j).equals("Tests")), names, separator),
                    "x",
                    "time",
                    "y",
                    "est",
                    "colour",
                    "event");
            if (!panels) plot.add(plot.mapping("linetype", "group").required("mapping"));
            if (bands)
                plot.add(
                        "geom_ribbon",
                        plot.mapping(
                                        "ymin",
                                        "est - " + reach + " * std",
                                        "ymax",
                                        "est + " + reach + " * std",
                                        "fill",
                                        "event",
                                        "group",
                                        "name")
                                .with("alpha", 0.2)
                                .with("linetype", 0));
            plot.add("geom_line", Named.NONE);
            if (panels) plot.add("facet_wrap", PlotDraft.with("facets", "group"));
        } else {
            plot = new PlotDraft(context, states(Curves.of(fit)), "x", "times", "y", "value", "fill", "event")
                    .add("geom_area", Named.NONE)
                    .add("facet_wrap", PlotDraft.with("facets", "strata"));
        }
        if (options.has("palette")) {
            int events = Factors.levels(context.factor(plot.plot().list("data").get("event"))).length;
            Named colours =
                    PlotDraft.with("values", NamedPalettes.colours(context, options.required("palette"), events));
            plot.add("scale_colour_manual", colours).add("scale_fill_manual", colours);
        }
        Value legend = options.or("legend.title", Str.of("event"));
        return plot.add(
                        "labs",
                        options.only("subtitle", "caption")
                                .with(
                                        "title",
                                        options.or(
                                                "title", options.or("main", Str.of("Cumulative incidence functions"))))
                                .with("x", options.or("xlab", Str.of("Time")))
                                .with("y", options.or("ylab", Str.of("Probability of an event")))
                                .with("colour", legend)
                                .with("fill", legend))
                .add("coord_cartesian", options.only("xlim", "ylim"))
                .add(SurvminerThemes.chosen(options))
                .plot();
    }

    private static Lst table(Context context, Lst curves, String[] given, String separator) {
        String[] names = given.length > 0 ? given : curves.labels();
        if (names.length != curves.length() || Items.any(names, name -> name == null || !name.contains(separator)))
            throw new EpiError(
                    "`gnames` needs " + curves.length() + " names, each a group and an event with `gsep` between them");
        // Either the groups or the events may have the separator in their own names.
        boolean atLast = distinctParts(names, separator, true) <= distinctParts(names, separator, false);
        if (Items.any(names, name -> name.indexOf(separator) != name.lastIndexOf(separator)))
            context.note("the names of the curves are split at their " + (atLast ? "last" : "first") + " '" + separator
                    + "'; gnames and gsep choose another split");
        int[] owners = Curves.joined(
                        Positions.each(names.length, k -> k),
                        k -> Vectors.filled(curves.get(k).asList().get("time").length(), k))
                .ints();
        Lst columns = Lst.forNames(
                List.of("time", "est", "var"),
                field -> Curves.joined(
                        List.of(curves.data()), curve -> curve.asList().numbers(field)));
        Lst numbers = columns;
        return Lst.builder()
                .addAll(numbers)
                .add("name", Str.of(names).select(owners))
                .add(
                        "event",
                        Str.tabulate(
                                owners.length,
                                i -> parts(names[owners[i]], separator, atLast).get(1)))
                .add(
                        "group",
                        Str.tabulate(
                                owners.length,
                                i -> parts(names[owners[i]], separator, atLast).get(0)))
                .add("std", Vectors.map(numbers.numbers("var"), Math::sqrt))
                .frame();
    }

    private static List<String> parts(String name, String separator, boolean atLast) {
        int at = atLast ? name.lastIndexOf(separator) : name.indexOf(separator);
        return List.of(name.substring(0, at), name.substring(at + separator.length()));
    }

    private static long distinctParts(String[] names, String separator, boolean atLast) {
        return IntStream.range(0, 2)
                .mapToLong(side -> Stream.of(names)
                        .map(name -> parts(name, separator, atLast).get(side))
                        .distinct()
                        .count())
                .sum();
    }

    private static Lst states(Curves curves) {
        if (!curves.isMultiState()
                || curves.value().vector("pstate").length()
                        != curves.value().get("time").length() * curves.states().length)
            throw new EpiError("ggcompetingrisks needs the result of cuminc, or of survfit with a factor of events");
        String[] groups = Objects.requireNonNullElse(curves.strataNames(), new String[] {"all"});
        int[] owners = Positions.repeated(groups.length, g -> curves.rows(g).length);
        int n = owners.length;
        int rows = n * curves.states().length;
        return Lst.builder()
                .add("strata", Str.tabulate(rows, i -> groups[owners[i % n]]))
                .add("times", curves.value().vector("time").recycled(rows))
                .add("event", Str.tabulate(rows, i -> curves.states()[i / n]))
                .add("value", curves.value().vector("pstate").bare())
                .build();
    }
}

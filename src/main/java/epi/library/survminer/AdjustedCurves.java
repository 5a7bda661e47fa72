package epi.library.survminer;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.Rows;
import epi.library.support.Named;
import epi.library.survival.curves.Curves;
import epi.library.survival.curves.Staircase;
import epi.library.tidy.ggplot2.PlotDraft;
import epi.library.tidy.ggpubr.NamedPalettes;
import epi.model.survival.curves.StepCurve;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The mean survival that a Cox model predicts for groups of people, as a table and as a plot. */
final class AdjustedCurves {
    private AdjustedCurves() {}

    /** The arguments that say whose survival is averaged. */
    record Population(
            @Nullable String variable,
            @Nullable Lst data,
            @Nullable Lst reference,
            String method) {}

    private static final String POPULATION =
            "variable = NULL, data = NULL, reference = NULL, method = c('conditional', 'average', 'single', 'marginal')";

    @Builtin(
            name = "surv_adjustedcurves",
            args = "fit, " + POPULATION + ", ~size",
            help =
                    "The mean of the survival curves that a Cox model predicts: for everyone at each level of a variable, or within each level.")
    static Lst adjusted(Context context, Lst fit, Population population) {
        if (!fit.inherits("coxph")) throw new EpiError("The fit must be a Cox model");
        if (population.method.equals("marginal"))
            throw new EpiError(
                    "epi does not support method = \"marginal\"\n\"conditional\" standardises to the same population");
        Value named = fit.get("call") instanceof Call call ? call.arg("data") : null;
        if (population.data == null && named == null) throw new EpiError("The `data` argument is needed.");
        Lst all = population.data != null
                ? population.data
                : context.eval(Objects.requireNonNull(named), context.env()).asList();
        Matcher stratum =
                Pattern.compile("strata\\(([\\w.]+)\\)").matcher(Deparser.line(context.invoke("formula", fit)));
        String variable = population.method.equals("single")
                ? null
                : population.variable != null ? population.variable : stratum.find() ? stratum.group(1) : null;
        if (variable != null && !all.has(variable)) throw new EpiError("The data have no column '" + variable + "'.");
        Vector groups = variable == null
                ? Factors.from(Str.of("total").recycled(all.nrow()))
                : Factors.dropUnused(context.factor(all.get(variable)));
        int[] codes = groups.ints();
        double[] time = context.invoke(
                        "survfit", Dots.of(fit).and("censor", false).and("se.fit", false))
                .asList()
                .numbers("time");
        double[] times = DoubleStream.concat(DoubleStream.of(0), Arrays.stream(time))
                .distinct()
                .sorted()
                .toArray();
        String[] levels = Factors.levels(groups);
        Dbl survival = Curves.joined(Positions.each(levels.length, k -> k + 1), code -> {
            int[] members = Positions.where(codes.length, i -> codes[i] == code);
            Lst people = population.method.equals("average")
                    ? Rows.ofFrame(all, members)
                    : Objects.requireNonNullElse(population.reference, all);
            return meanCurve(
                    context,
                    fit,
                    variable == null
                            ? people
                            : people.with(
                                    variable,
                                    Rows.slice(all.vector(variable), Positions.of(people.nrow(), i -> members[0]))),
                    times);
        });
        return Lst.builder()
                .add("time", Dbl.of(times).recycled(survival.length()))
                .add("variable", Factors.of(Positions.of(survival.length(), i -> i / times.length + 1), levels))
                .add("surv", survival)
                .frame();
    }

    private static double[] meanCurve(Context context, Lst fit, Lst people, double[] times) {
        Value variables = context.invoke("all.vars", context.invoke("delete.response", context.invoke("terms", fit)));
        List<Vector> needed = Stream.of(variables.strings())
                .filter(people::has)
                .map(people::vector)
                .toList();
        Lst complete =
                Rows.ofFrame(people, Positions.where(people.nrow(), i -> !Items.any(needed, column -> column.isNa(i))));
        Curves curves = Curves.of(context.invoke(
                "survfit",
                Dots.of(fit).and("newdata", complete).and("se.fit", false).and("censor", false)));
        List<StepCurve> each = Positions.each(curves.strata() * curves.columns(), k -> {
            Staircase steps =
                    Staircase.of(curves, "surv", k % curves.strata(), k / curves.strata(), heights -> heights);
            return new StepCurve(steps.x(), steps.y());
        });
        return StepCurve.mean(each, times);
    }

    @Builtin(
            name = "ggadjustedcurves",
            args = "fit, " + POPULATION + ", fun = NULL, palette = 'hue', ylab = 'Survival rate', size = 1, ...",
            help =
                    "Plots the curves of surv_adjustedcurves. It takes ggtheme, xlab, title, legend, legend.title, xlim, ylim and fonts.")
    static Value adjustedPlot(
            Context context,
            Lst fit,
            Population population,
            @Nullable Value fun,
            Value palette,
            Value yTitle,
            double size,
            Dots rest) {
        Named options = new Named(rest);
        for (int j = 0; j < rest.size(); j++) {
            if (!rest.name(j).matches("ggtheme|xlab|title|subtitle|caption|legend(.title)?|[xy]lim")
                    && !SurvminerThemes.isFont(rest.name(j))) {
                throw new EpiError("epi does not support the argument '" + rest.name(j) + "' of ggadjustedcurves()");
            }
        }
        Lst curves = adjusted(context, fit, population);
        return new PlotDraft(
                        context,
                        curves.with(
                                "surv", Staircase.transform(context, fun, false).apply(curves.numbers("surv"))),
                        "x",
                        "time",
                        "y",
                        "surv",
                        "colour",
                        "variable")
                .add("geom_step", PlotDraft.with("linewidth", size))
                .add(
                        "scale_colour_manual",
                        PlotDraft.with(
                                "values",
                                NamedPalettes.colours(context, palette, Factors.levels(curves.get("variable")).length)))
                .add("coord_cartesian", (fun == null ? options.orElse("ylim", 0, 1) : options).only("xlim", "ylim"))
                .add(
                        "labs",
                        options.only("title", "subtitle", "caption")
                                .with("y", yTitle)
                                .with("x", options.or("xlab", Str.of("time")))
                                .with("colour", options.or("legend.title", Str.of("variable"))))
                .add(SurvminerThemes.chosen(options))
                .plot();
    }
}

package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.graphics.Panels;
import epi.library.stats.linear.LinearFit;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** car's short cuts for looking at data and fits. */
final class QuickLooks {
    private QuickLooks() {}

    @Builtin(
            name = "some",
            args = "x, n = 10, !cols = NULL, ~...",
            help = "A few random rows or elements, in their order.")
    static Value some(Context context, Vector x, int count) {
        Value chosen = context.invoke(
                "sort", context.invoke("sample.int", Int.of(x.nrow()), Int.of(Math.min(count, x.nrow()))));
        return context.invoke(
                "[",
                x.isFrame() || x.isMatrix() ? Dots.of(x, chosen, Lgl.TRUE).and("drop", false) : Dots.of(x, chosen));
    }

    @Builtin(
            name = "Tapply",
            args = "formula, fun, data, na.action, ..., !targs = list()",
            help = "A function of a response in each cell of some factors, from response ~ factors.")
    static Value byFormula(
            Context context, Value formula, Value function, @Nullable Value data, @Nullable Value naAction, Dots more) {
        Lst frame = Models.frame(context, formula, data, null, naAction != null ? naAction : Str.of("na.pass"))
                .build()
                .value();
        return context.invoke(
                "tapply",
                Dots.of(frame.get(0), frame.where(j -> j > 0), function).and(more));
    }

    @Builtin(name = "sigmaHat", args = "object, ~...", help = "The residual standard deviation of a fit.")
    static Value sigma(Context context, Lst fit) {
        return fit.inherits("glm")
                ? Dbl.of(Math.sqrt(Fitted.of(context, fit).dispersion()))
                : context.invoke("sigma", fit);
    }

    @Builtin(
            name = "Boxplot",
            args = "y, g, id = TRUE, ..., data",
            help =
                    "Box plots that label the points beyond the whiskers, up to ten at each end, and return those labels.")
    static Value boxes(
            Context context, Value given, @Nullable Value second, Value identify, Named options, @Nullable Value data) {
        if (!(identify instanceof Lgl wanted) || wanted.length() != 1)
            throw new EpiError("'id' must be TRUE or FALSE in epi");
        Value table = data != null ? data : second;
        Lst frame = given instanceof Call
                ? Models.frame(context, given, table, null, Str.of("na.pass"))
                        .build()
                        .value()
                : Lst.builder()
                        .add(context.label("y"), given)
                        .addIfPresent(second == null ? "" : context.label("g"), second)
                        .build();
        if (frame.length() == 0 || !frame.get(0).isNumeric() || frame.get(0).isMatrix())
            throw new EpiError("Boxplot() in epi takes one numeric variable, or a formula");
        double[] y = frame.get(0).doubles();
        Lst factors = frame.where(j -> j > 0);
        Value groups = factors.length() == 0
                ? Int.tabulate(y.length, i -> 1)
                : context.invoke("interaction", Dots.of(factors).and("sep", ":"));
        Lst members =
                context.invoke("split", Int.range(0, y.length - 1), groups).asList();
        Named style = options.orElse("ylab", frame.name(0))
                .orElse(
                        "xlab",
                        factors.length() == 0
                                ? ""
                                : String.join(":", Str.labels(factors.names()).strings()));
        double[] ends = context.invoke(
                        "boxplot", style.after(members.map(rows -> Dbl.of(Vectors.select(y, rows.ints())))))
                .asList()
                .numbers("stats");
        Vector labels = frame.isFrame() ? Frames.rowLabels(frame) : Int.range(1, y.length);
        List<Vector> found = new ArrayList<>();
        for (int k = 0; wanted.isTrue(0) && k < 2 * members.length(); k++) {
            int side = k % 2 == 0 ? -1 : 1;
            double whisker = ends[5 * (k / 2) + 4 * (k % 2)];
            int[] beyond = Vectors.filter(members.get(k / 2).ints(), i -> side * (y[i] - whisker) > 0);
            if (beyond.length > 10)
                beyond = Arrays.stream(beyond)
                        .boxed()
                        .sorted(Comparator.comparingDouble(i -> -side * y[i]))
                        .limit(10)
                        .mapToInt(i -> i)
                        .toArray();
            if (beyond.length == 0) continue;
            found.add(labels.select(beyond));
            context.invoke(
                    "text",
                    Dots.of(
                                    Int.of(k / 2 + 1).recycled(beyond.length),
                                    Dbl.of(Vectors.select(y, beyond)),
                                    labels.select(beyond))
                            .and("pos", 4)
                            .and("xpd", true));
        }
        return found.isEmpty() ? context.invisible(Null.VALUE) : Combining.concat(found);
    }

    @Builtin(
            name = "densityPlot",
            args = "x, g, ..., data, method = c('adaptive', 'kernel'), adjust = 1",
            help =
                    "Draws the density of a variable in each group, from x and g or a formula. The bandwidth is always fixed.")
    static void densities(
            Context context,
            Value given,
            @Nullable Value second,
            Named options,
            @Nullable Value data,
            String method,
            double adjust) {
        Lst frame = given instanceof Call
                ? Models.frame(context, given, data != null ? data : second, null, null)
                        .build()
                        .value()
                : Lst.builder()
                        .add(context.label("x"), given)
                        .addIfPresent("group", second)
                        .build();
        if (frame.length() == 0 || frame.length() > 2)
            throw new EpiError("densityPlot() takes a variable and at most one factor");
        if (method.equals("adaptive"))
            context.note("these densities have a fixed bandwidth, where car's adapts to the data.");
        Lst groups = frame.length() == 1
                ? Lst.of(frame.get(0))
                : context.invoke("split", frame.get(0), frame.get(1), Lgl.TRUE).asList();
        Lst curves = groups.map(x -> context.invoke(
                "density",
                Dots.of(x)
                        .and("bw", method.equals("kernel") ? "SJ" : "nrd0")
                        .and("adjust", adjust)
                        .and("na.rm", true)));
        Named style = options.orElse("col", Int.range(1, groups.length()))
                .orElse("lty", Int.range(1, groups.length()))
                .orElse("lwd", 2)
                .orElse("xlab", frame.name(0))
                .orElse("ylab", "Density");
        java.util.function.Function<String, Value> columns = axis -> context.invoke(
                "cbind", curves.map(curve -> curve.asList().get(axis)).data());
        context.invoke(
                "matplot",
                style.without("legend", "rug", "grid").with("type", "l").after(columns.apply("x"), columns.apply("y")));
        if (style.flag("rug", true)) context.invoke("rug", frame.get(0));
        if (frame.length() == 2 && !Scatter.isOff(style, "legend"))
            context.invoke(
                    "legend",
                    Dots.of(Str.of("topright"))
                            .and("legend", Str.labels(groups.names()))
                            .and("title", frame.name(1))
                            .and(style.only("col", "lty", "lwd").dots()));
    }

    @Builtin(
            name = "boxCox",
            args = "object, lambda, plotit = TRUE, !family = 'bcPower', ...",
            help = "The profile likelihood of a power of the response, as boxcox() gives it.")
    static Value boxCox(Context context, Value fit, @Nullable Vector powers, boolean drawn, Dots options) {
        Value profile = context.invoke(
                "boxcox",
                Dots.of(fit)
                        .and(powers == null ? Dots.NONE : Dots.NONE.and("lambda", powers))
                        .and("plotit", drawn)
                        .and(options.without("main", "grid")));
        return drawn ? context.invisible(profile) : profile;
    }

    @Builtin(
            name = {"dfbetaPlots", "dfbetasPlots"},
            args = "model, intercept = FALSE, !terms, ...",
            help = "Draws how far each row moves each coefficient.")
    static void influence(Context context, Lst model, boolean withIntercept, Dots options) {
        Vector changes =
                context.invoke(context.name().replace("Plots", ""), model).asVector();
        String[] names = changes.labels(1);
        int[] shown = Positions.where(names.length, j -> withIntercept || !names[j].equals("(Intercept)"));
        Panels.draw(context, shown.length, k -> {
            Scatter plot = new Scatter(
                    context,
                    Int.range(1, changes.nrow()).doubles(),
                    Frames.column(changes, shown[k]).doubles(),
                    changes.labels(0));
            plot.draw("Index", names[shown[k]], new Named(options.without("main")));
            plot.line(0, 0, true);
        });
    }

    @Builtin(
            name = {"mmps", "marginalModelPlots"},
            args = "model, !terms, fitted = TRUE, ...",
            help =
                    "Smooths the response and the fitted values against each numeric variable. The curves part where the model fails.")
    static void margins(Context context, LinearFit fit, boolean withFitted, Dots options) {
        double[] fitted = fit.numbers("fitted.values");
        Lst frame = fit.frame().value();
        Lst.Builder variables = Lst.builder()
                .addAll(frame.where(j -> j > 0
                        && frame.get(j).isNumeric()
                        && !frame.get(j).isMatrix()
                        && !frame.name(j).matches("\\(.*|offset\\(.*")));
        if (withFitted)
            variables.add(
                    fit.isGlm() ? "Linear Predictor" : "Fitted values",
                    fit.isGlm() ? fit.numbers("linear.predictors") : fitted);
        Lst across = variables.build();
        Panels.draw(context, across.length(), k -> {
            double[] x = across.get(k).doubles();
            Scatter plot = new Scatter(context, x, fit.y(), new String[0]);
            plot.draw(across.name(k), fit.responseLabel(), new Named(options.without("main")));
            for (boolean ofModel : List.of(false, true)) {
                context.invoke(
                        "lines",
                        Dots.of(context.invoke(
                                        "lowess",
                                        Dots.of(Dbl.of(x), Dbl.of(ofModel ? fitted : fit.y()))
                                                .and("iter", 0)))
                                .and("col", ofModel ? "red" : "blue")
                                .and("lty", ofModel ? 2 : 1)
                                .and("lwd", 2));
            }
        });
    }
}

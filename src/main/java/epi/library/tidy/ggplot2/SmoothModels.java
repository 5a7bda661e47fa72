package epi.library.tidy.ggplot2;

import epi.chart.data.LayerData;
import epi.chart.stat.SmoothStat;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.distribution.Normal;
import epi.math.distribution.StudentT;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Fits the curves of {@code geom_smooth} with the model functions that users call themselves. */
record SmoothModels(Context context, Named given) {
    /** {@code ?geom_smooth}: loess for groups smaller than this, and gam otherwise. */
    private static final int LARGE = 1000;

    SmoothStat.Model forSize(int largest) {
        Value asked = given.or("method", Str.of("auto"));
        boolean chosen = asked instanceof Str name && name.text(0).equals("auto");
        Value method = chosen ? Str.of(largest < LARGE ? "loess" : "gam") : asked;
        String name = method instanceof Str text
                ? text.text(0).replaceFirst(".*::", "")
                : method instanceof Function function ? function.name() : "";
        Value written = given.or("formula", Str.of(name.equals("gam") ? "y ~ s(x, bs = \"cs\")" : "y ~ x"));
        if (chosen || !given.has("formula")) {
            context.message("`geom_smooth()` using " + (chosen ? "method = '" + name + "'" : "")
                    + (chosen && !given.has("formula") ? " and " : "")
                    + (given.has("formula") ? "" : "formula = '" + written.strings()[0] + "'"));
        }
        Value formula =
                written instanceof Str text ? context.eval(Context.parse(text.text(0)), context.global()) : written;
        Function fitter = context.function(method instanceof Str ? Str.of(name) : method);
        return (rows, at) -> {
            // A note on the last digits of a fit matters where numbers are shown, and not in a picture.
            Value notes = context.option("epi.notes");
            if (!context.name().matches(".*layer_data|ggplot_build"))
                context.options().set("epi.notes", Lgl.FALSE);
            try {
                return predict(fitter, name, formula, rows, at);
            } finally {
                context.options().set("epi.notes", notes);
            }
        };
    }

    private LayerData predict(Function fitter, String name, Value formula, LayerData rows, double[] at) {
        Lst.Builder columns = Lst.builder().add("x", rows.numbers("x")).add("y", rows.numbers("y"));
        Dots arguments = Dots.of(formula);
        if (rows.has("weight")) {
            columns.add("weight", rows.numbers("weight"));
            arguments = arguments.and("weights", context.labelled(Symbol.of("weight"), rows.column("weight")));
        }
        Dots more = StatCatalogue.arguments(given, "method.args");
        arguments = arguments
                .and("data", context.labelled(Symbol.of("data"), columns.frame()))
                .and(more);
        if (name.equals("loess") && more.indexOf("span") < 0)
            arguments = arguments.and("span", given.number("span", 0.75));
        if (name.equals("gam") && more.indexOf("method") < 0) arguments = arguments.and("method", "REML");
        Dots complete = arguments;
        List<LayerData> result = new ArrayList<>();
        context.attempt(
                () -> {
                    result.add(curve(context.invoke(fitter, complete), at));
                    return Null.VALUE;
                },
                failure -> context.warn("Failed to fit group " + (int) rows.number(LayerData.GROUP) + ".\n"
                        + failure.asList().text("message")));
        return LayerData.stacked(result);
    }

    private LayerData curve(Value fit, double[] at) {
        boolean band = given.flag("se", true);
        boolean linked = fit.inherits("glm");
        Dots arguments = Dots.of(fit).and("newdata", Lst.builder().add("x", at).frame());
        Value predicted = context.invoke(
                "predict", band ? arguments.and(fit.inherits("loess") ? "se" : "se.fit", true) : arguments);
        UnaryOperator<double[]> response = linked
                ? PlotParts.numeric(context, fit.asList().list("family").get("linkinv"), "linkinv", Dots.NONE)
                : x -> x;
        LayerData curve = LayerData.of(at.length).with("x", at);
        if (!(predicted instanceof Lst parts)) {
            if (band) throw new EpiError("This model gives no standard errors: add se = FALSE");
            return curve.with("y", response.apply(predicted.doubles()));
        }
        double[] centre = parts.numbers("fit");
        double[] errors = parts.numbers("se.fit");
        double p = (1 + given.number("level", 0.95)) / 2;
        double df = linked || !parts.has("df") ? Double.POSITIVE_INFINITY : parts.number("df");
        double reach = Double.isInfinite(df)
                ? Normal.standardQuantile(p)
                : df > 0 ? new StudentT(df).quantile(p, true, false) : Double.NaN;
        return curve.with("y", response.apply(centre))
                .with("ymin", response.apply(Vectors.along(centre, errors, -reach)))
                .with("ymax", response.apply(Vectors.along(centre, errors, reach)))
                .with("se", errors);
    }
}

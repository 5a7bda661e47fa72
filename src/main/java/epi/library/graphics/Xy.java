package epi.library.graphics;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Coercion;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Two coordinates of equal length with their labels, from any of the forms that R's {@code xy.coords} accepts. */
public record Xy(Vector xData, Vector yData, String xLabel, String yLabel) {
    /** From the arguments {@code x} and {@code y} of the current builtin. */
    public static Xy of(Context context, Value x, @Nullable Value y) {
        String xLabel = context.label("x");
        Xy xy = y == null
                ? single(context, x, xLabel)
                : new Xy(numeric(context, x), numeric(context, y), xLabel, context.label("y"));
        if (xy.xData.length() != xy.yData.length()) {
            throw new EpiError(
                    "'x' and 'y' lengths differ\nThey are " + xy.xData.length() + " and " + xy.yData.length());
        }
        return xy;
    }

    public static Xy single(Context context, Value given, String label) {
        if (given instanceof Call formula && formula.functionName().equals("~") && formula.size() == 2) {
            Env env = Formulas.environment(formula, context.env());
            return new Xy(
                    numeric(context, context.eval(formula.arg(1), env)),
                    numeric(context, context.eval(formula.arg(0), env)),
                    Deparser.label(formula.arg(1)),
                    Deparser.label(formula.arg(0)));
        }
        Vector x = given.asVector();
        if ((x.isMatrix() || x.isFrame()) && x.ncol() > 1) {
            String[] names = x.isFrame() ? x.names() : x.dimnames(1);
            IntFunction<Vector> column = j -> numeric(context, x.isFrame() ? x.element(j) : Frames.column(x, j));
            return new Xy(
                    column.apply(0),
                    column.apply(1),
                    names == null ? label + "[,1]" : names[0],
                    names == null ? label + "[,2]" : names[1]);
        }
        if (x instanceof Lst list && !list.isFrame()) {
            if (!list.has("x") || !list.has("y")) {
                throw new EpiError("'x' is a list, but does not have components 'x' and 'y'");
            }
            return new Xy(numeric(context, list.get("x")), numeric(context, list.get("y")), label + "$x", label + "$y");
        }
        return new Xy(
                Int.range(1, x.nrow()),
                numeric(context, x.isFrame() && x.length() > 0 ? x.element(0) : x),
                "Index",
                label);
    }

    private static Vector numeric(Context context, Value value) {
        if (value.inherits("POSIXlt")) {
            return context.invoke("as.POSIXct", value).asVector();
        }
        return value instanceof Str || value instanceof Lst
                ? Coercion.to(Type.DOUBLE, value.asVector(), context)
                : value.asVector();
    }

    public double[] x() {
        return xData.doubles();
    }

    public double[] y() {
        return yData.doubles();
    }

    /** The range that an axis can show, with R's warnings for what it cannot. */
    public static double[] limits(Plot plot, double[] values, char axis) {
        long lost = plot.isLog(axis) ? Vectors.count(values, value -> value <= 0) : 0;
        if (lost > 0) {
            plot.context()
                    .warn(lost + " " + axis + (lost == 1 ? " value" : " values")
                            + " <= 0 omitted from logarithmic plot");
        }
        double[] range = Vectors.finiteRange(lost > 0 ? Vectors.filter(values, value -> value > 0) : values);
        if (range[0] > range[1] && !plot.style().has(axis + "lim")) {
            plot.context().warn("no non-missing values of " + axis + " to plot");
        }
        return range;
    }
}

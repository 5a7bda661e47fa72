package epi.library.tidy.scales;

import epi.chart.scale.BreakRule;
import epi.chart.scale.Transform;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Transformations of scales, and functions that rescale numbers or keep them within limits. */
public final class ScaleTransforms {
    private ScaleTransforms() {}

    @Builtin(
            name = {
                "transform_identity",
                "transform_log10",
                "transform_log2",
                "transform_log1p",
                "transform_sqrt",
                "transform_reverse",
                "transform_reciprocal",
                "transform_logit",
                "transform_probit",
                "transform_asinh",
                "identity_trans",
                "log10_trans",
                "log2_trans",
                "log1p_trans",
                "sqrt_trans",
                "reverse_trans",
                "reciprocal_trans",
                "logit_trans",
                "probit_trans",
                "asinh_trans"
            },
            args = "",
            help = "A transformation for a scale.")
    static Value named(Context context) {
        return Lst.builder()
                .add("name", context.name().replace("transform_", "").replace("_trans", ""))
                .build("transform");
    }

    @Builtin(
            name = {"transform_log", "log_trans"},
            args = "base = exp(1)",
            help = "The logarithm to a base, for a scale.")
    static Value logarithm(double base) {
        return Lst.builder().add("name", "log").add("base", base).build("transform");
    }

    @Builtin(
            name = {"transform_pseudo_log", "pseudo_log_trans"},
            args = "sigma = 1, base = exp(1)",
            help = "A transformation that is linear near zero and logarithmic far from it.")
    static Value pseudoLogarithm(double sigma, double base) {
        return Lst.builder()
                .add("name", "pseudo_log")
                .add("sigma", sigma)
                .add("base", base)
                .build("transform");
    }

    @Builtin(
            name = {"new_transform", "trans_new"},
            args =
                    "name, transform, inverse, ~d_transform, ~d_inverse, breaks = NULL, !minor_breaks, !format, domain = c(-Inf, Inf)",
            help = "A transformation from a function and its inverse.")
    static Value custom(
            Context context, String name, Value forward, Value inverse, @Nullable Value breaks, double[] domain) {
        return Lst.builder()
                .add("name", name)
                .add("transform", context.function(forward))
                .add("inverse", context.function(inverse))
                .addIfPresent("breaks", breaks)
                .add("domain", domain)
                .build("transform");
    }

    /** A transformation from its name or its description. */
    public static Transform read(Context context, Value given) {
        if (given instanceof Str name && name.length() == 1) return Transform.named(name.text(0));
        if (given instanceof Function maker) return read(context, context.invoke(maker));
        if (!(given instanceof Lst list) || !list.inherits("transform"))
            throw new EpiError("`transform` must be one name, such as \"log10\", or a transformation, not "
                    + given.describe() + ".");
        if (list.get("transform") instanceof Function forward && list.get("inverse") instanceof Function inverse) {
            BreakRule rule = list.get("breaks") instanceof Function own
                    ? (low, high, wanted) ->
                            context.invoke(own, Dbl.of(low, high)).asVector()
                    : Transform.IDENTITY.breaks();
            return new Transform(
                    list.text("name"),
                    x -> context.invoke(forward, Dbl.of(x)).doubles(),
                    x -> context.invoke(inverse, Dbl.of(x)).doubles(),
                    list.number("domain"),
                    rule,
                    Transform.IDENTITY.kind());
        }
        return list.has("sigma")
                ? Transform.pseudoLog(list.number("sigma"), list.number("base"))
                : list.has("base") ? Transform.log(list.number("base")) : Transform.named(list.text("name"));
    }

    private static double[] pair(double[] values, String name) {
        if (values.length != 2) throw new EpiError("`" + name + "` must be two numbers.");
        return values;
    }

    private static Value mapped(Vector x, DoubleUnaryOperator change) {
        return Dbl.of(Vectors.map(x.doubles(), change))
                .withAttr("names", x.attr("names"))
                .withAttr("dim", x.attr("dim"));
    }

    @Builtin(
            name = "rescale",
            args = "x, to = c(0, 1), from = NULL, ~...",
            help = "Moves numbers linearly from their range to another.")
    static Value rescale(Vector x, double[] target, double @Nullable [] source) {
        double[] to = pair(target, "to");
        double[] from = source == null ? Vectors.finiteRange(x.doubles()) : pair(source, "from");
        return mapped(
                x,
                value -> Double.isNaN(value)
                        ? value
                        : from[0] == from[1]
                                ? (to[0] + to[1]) / 2
                                : (value - from[0]) / (from[1] - from[0]) * (to[1] - to[0]) + to[0]);
    }

    @Builtin(
            name = "rescale_mid",
            args = "x, to = c(0, 1), from = NULL, mid = 0, ~...",
            help = "As rescale, with one value going to the middle.")
    static Value rescaleAround(Vector x, double[] to, double @Nullable [] source, double middle) {
        double[] from = source == null ? Vectors.finiteRange(x.doubles()) : pair(source, "from");
        double reach = Math.max(Math.abs(from[0] - middle), Math.abs(from[1] - middle));
        return rescale(x, to, new double[] {middle - reach, middle + reach});
    }

    @Builtin(
            name = {"squish", "oob_squish", "censor", "oob_censor"},
            args = "x, range = c(0, 1), only.finite = TRUE",
            help = "Moves numbers outside a range to its ends, or makes them NA.")
    static Value bounded(Context context, Vector x, double[] limits, boolean onlyFinite) {
        double[] range = pair(limits, "range");
        boolean squished = context.name().endsWith("squish");
        return mapped(
                x,
                value -> (onlyFinite && Double.isInfinite(value)) || !(value < range[0] || value > range[1])
                        ? value
                        : squished ? Math.max(range[0], Math.min(range[1], value)) : Na.DOUBLE);
    }

    @Builtin(
            name = {"squish_infinite", "oob_squish_infinite"},
            args = "x, range = c(0, 1)",
            help = "Moves infinite numbers to the ends of a range.")
    static Value finite(Vector x, double[] range) {
        return mapped(x, value -> Double.isInfinite(value) ? pair(range, "range")[value > 0 ? 1 : 0] : value);
    }

    @Builtin(
            name = {"oob_keep", "rescale_none"},
            args = "x, ~...",
            help = "Keeps numbers that are outside the limits.")
    static Value kept(Value x) {
        return x;
    }
}

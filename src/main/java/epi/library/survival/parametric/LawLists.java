package epi.library.survival.parametric;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Links;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Vectors;
import epi.model.survival.parametric.ErrorLaw;
import epi.model.survival.parametric.ErrorLaws;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The distributions of survreg as lists of functions: those that it knows, and those that a user writes. */
final class LawLists {
    private static final String BUILTIN = ".law";
    private static final String[] KNOWN = {
        "extreme",
        "logistic",
        "gaussian",
        "weibull",
        "exponential",
        "rayleigh",
        "loggaussian",
        "lognormal",
        "loglogistic",
        "t"
    };

    private LawLists() {}

    @Builtin(name = "survreg.distributions", args = "", constant = true, help = "The distributions that survreg knows.")
    static Value all(Context context) {
        return Lst.named(KNOWN, k -> described(context, KNOWN[k]));
    }

    private static Lst described(Context context, String name) {
        ParametricLaw law = ParametricLaw.of(name, null);
        Lst.Builder fields = Lst.builder().add("name", law.title());
        BiConsumer<String, String[]> add =
                (part, formals) -> fields.add(part, Links.closure(context, BUILTIN, Str.of(name), part, formals));
        if (law.logged()) {
            fields.add(
                    "dist",
                    law.law().equals(ErrorLaws.EXTREME)
                            ? "extreme"
                            : law.law().equals(ErrorLaws.GAUSSIAN) ? "gaussian" : "logistic");
            for (String part : List.of("trans", "dtrans", "itrans")) add.accept(part, new String[] {"y"});
            return fields.addIfPresent("scale", law.fixedScale() > 0 ? Dbl.of(law.fixedScale()) : null)
                    .build();
        }
        boolean student = name.equals("t");
        add.accept("density", student ? new String[] {"x", "df"} : new String[] {"x", "..."});
        add.accept("quantile", student ? new String[] {"p", "df"} : new String[] {"p", "..."});
        return fields.addIfPresent("parms", student ? Dbl.of(4).withNames("df") : null)
                .build();
    }

    @Builtin(
            name = BUILTIN,
            args = "law, part, x, parms = NULL",
            help = "The body of a survreg distribution's functions.")
    static Value apply(String name, String part, double[] x, @Nullable Double parms) {
        ErrorLaw law = ParametricLaw.of(name, parms).law();
        return switch (part) {
            case "trans" -> Dbl.of(Vectors.map(x, Math::log));
            case "dtrans" -> Dbl.of(Vectors.map(x, y -> 1 / y));
            case "itrans" -> Dbl.of(Vectors.map(x, Math::exp));
            case "quantile" -> Dbl.of(Vectors.map(x, law::quantile));
            default ->
                LabelledMatrices.table(
                        null,
                        Str.array(5, j -> ""),
                        Vectors.map(x, law::cdf),
                        Vectors.map(x, z -> Math.exp(law.logTail(z, false))),
                        Vectors.map(x, law::density),
                        Vectors.map(x, law::slope),
                        Vectors.map(x, z -> law.curvature(z) + Math.pow(law.slope(z), 2)));
        };
    }

    private static @Nullable String knownBase(Lst list) {
        return Stream.of("extreme", "logistic", "gaussian", "t")
                .filter(name -> Equality.identical(
                        list.get("name"), Str.of(ParametricLaw.of(name, null).title())))
                .findFirst()
                .orElse(null);
    }

    private static List<String> flaws(Lst list) {
        List<String> flaws = new ArrayList<>();
        if (!(list.get("name") instanceof Str)) flaws.add("Missing a distribution name");
        List<String> needed = list.has("dist")
                ? List.of("trans", "itrans", "dtrans")
                : knownBase(list) != null ? List.of() : List.of("init", "deviance", "density", "quantile");
        for (String part : needed)
            if (!(list.get(part) instanceof epi.value.Function)) flaws.add("Missing or invalid " + part + " function");
        return flaws;
    }

    @Builtin(
            name = "survregDtest",
            args = "dlist, verbose = FALSE",
            help = "Whether a list has what a distribution of survreg needs.")
    static Value check(Lst list, boolean verbose) {
        return verbose && !flaws(list).isEmpty()
                ? Str.of(flaws(list))
                : Lgl.of(flaws(list).isEmpty());
    }

    /** The standard laws are recognised by their names, as in R. */
    static ParametricLaw read(Context context, Lst list, Value given) {
        if (!flaws(list).isEmpty())
            throw new EpiError("Invalid distribution object\n" + String.join("\n", flaws(list)));
        double scale = list.has("scale") ? list.number("scale") : 0;
        Value parms = given.isNull() ? list.get("parms") : given;
        Function<String, DoubleUnaryOperator> part = name ->
                x -> context.invoke(context.function(list.get(name)), Dbl.of(x)).doubles()[0];
        if (list.has("dist")) {
            ErrorLaw parent = ParametricLaw.of(context, list.get("dist"), parms).law();
            return new ParametricLaw(
                    list.text("name"),
                    parent,
                    new ParametricLaw.TimeScale(part.apply("trans"), part.apply("itrans"), part.apply("dtrans")),
                    scale);
        }
        String known = knownBase(list);
        return new ParametricLaw(
                list.text("name"),
                known != null
                        ? ParametricLaw.of(context, Str.of(known), parms).law()
                        : new Written(context, list, parms),
                ParametricLaw.TimeScale.PLAIN,
                scale);
    }

    private record Written(Context context, Lst parts, Value parms) implements ErrorLaw {
        private double[] call(String part, double x) {
            return context.invoke(context.function(parts.get(part)), Dbl.of(x), parms)
                    .doubles();
        }

        private double[] at(double z) {
            double[] row = call("density", z);
            if (row.length != 5) throw new EpiError("the density function must return five columns");
            return row;
        }

        @Override
        public double variance() {
            return Math.pow(quantile(0.84) - quantile(0.16), 2) / 4;
        }

        @Override
        public double logDensity(double z) {
            return Math.log(at(z)[2]);
        }

        @Override
        public double logTail(double z, boolean lower) {
            return Double.isInfinite(z) ? Math.log((z > 0) == lower ? 1 : 0) : Math.log(at(z)[lower ? 0 : 1]);
        }

        @Override
        public double quantile(double p) {
            return call("quantile", p)[0];
        }

        @Override
        public double slope(double z) {
            return at(z)[3];
        }

        @Override
        public double curvature(double z) {
            double[] row = at(z);
            return row[4] - row[3] * row[3];
        }
    }
}

package epi.library.stats.tests;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.optimise.RootFinding;
import epi.library.support.Elementwise;
import epi.library.support.Prose;
import epi.math.distribution.FisherF;
import epi.math.distribution.Normal;
import epi.math.distribution.StudentT;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Power, and the sample size or effect that gives it. */
final class PowerCalculations {
    private static final String TOLERANCE = "tol = .Machine$double.eps^0.25";
    private static final String SIDES = "alternative = c(\"two.sided\", \"one.sided\")";

    private PowerCalculations() {}

    /** One quantity of a design: its value, or null with the range in which to look for it. */
    private record Quantity(String name, @Nullable Vector value, double from, double to, String extension) {}

    /** The quantities and the power, with the one that was null filled in. */
    private static Lst.Builder solve(
            Context context, Elementwise.Kernel power, @Nullable Vector target, double tolerance, Quantity... design) {
        Quantity[] unknown =
                Stream.of(design).filter(quantity -> quantity.value == null).toArray(Quantity[]::new);
        if (unknown.length + (target == null ? 1 : 0) != 1) {
            throw new EpiError("exactly one of "
                    + Names.listed(Items.strings(design, Quantity::name))
                    + " and 'power' must be NULL: the one to be found");
        }
        DoubleFunction<Vector[]> with = trial -> Stream.of(design)
                .map(q -> q.value != null ? q.value : Dbl.of(trial))
                .toArray(Vector[]::new);
        Vector[] values = with.apply(0);
        if (target != null) {
            if (target.length() != 1 || Items.any(values, value -> value.length() != 1)) {
                throw new EpiError(
                        "'" + unknown[0].name + "' can be found for only one design at a time; use sapply for several");
            }
            double wanted = target.doubles()[0];
            if (!(wanted > 0 && wanted < 1)) throw new EpiError("'power' must be between 0 and 1");
            DoubleUnaryOperator shortfall = trial ->
                    Elementwise.map(message -> {}, power, with.apply(trial)).doubles()[0] - wanted;
            Quantity sought = unknown[0];
            if (sought.extension.equals("no")
                    && shortfall.applyAsDouble(sought.from) * shortfall.applyAsDouble(sought.to) > 0) {
                throw new EpiError("no value of '" + sought.name
                        + "' gives that power\nThe sample is too small for it, or larger than it needs to be");
            }
            values = with.apply(RootFinding.find(shortfall, sought.from, sought.to, sought.extension, tolerance, 1000)
                    .root()
                    .x());
        }
        Lst.Builder result = Lst.builder();
        for (int q = 0; q < design.length; q++) result.add(design[q].name, values[q]);
        return result.add("power", target != null ? target : Elementwise.map(context, power, values));
    }

    private static double first(@Nullable Vector x) {
        return x == null ? Double.NaN : x.doubles()[0];
    }

    private static Quantity level(@Nullable Vector level, String extension) {
        if (first(level) < 0 || first(level) > 1) throw new EpiError("'sig.level' must be numeric in [0, 1]");
        return new Quantity("sig.level", level, 1e-10, 1 - 1e-10, extension);
    }

    @Builtin(
            name = "power.t.test",
            args =
                    "n = NULL, delta = NULL, sd = 1, sig.level = 0.05, power = NULL, type = c(\"two.sample\", \"one.sample\", \"paired\"), "
                            + SIDES + ", strict = FALSE, " + TOLERANCE,
            help = "Power or sample size for a t test: leave out the quantity to be found.")
    static Value means(
            Context context,
            @Nullable Vector n,
            @Nullable Vector delta,
            @Nullable Vector sd,
            @Nullable Vector level,
            @Nullable Vector power,
            String type,
            String alternative,
            boolean strict,
            double tolerance) {
        int samples = type.equals("two.sample") ? 2 : 1;
        int sides = alternative.equals("two.sided") ? 2 : 1;
        Elementwise.Kernel formula = (size, difference, spread, alpha) -> {
            double df = Math.max(1e-7, size - 1) * samples;
            double critical = new StudentT(df).quantile(alpha / sides, false, false);
            StudentT law = new StudentT(df, Math.sqrt(size / samples) * difference / spread);
            return law.upper(critical) + (strict && sides == 2 ? law.cdf(-critical) : 0);
        };
        Vector effect =
                delta != null && sides == 2 ? context.invoke("abs", delta).asVector() : delta;
        return solve(
                        context,
                        formula,
                        power,
                        tolerance,
                        new Quantity("n", n, 2, 1e7, "upX"),
                        new Quantity("delta", effect, first(sd) * 1e-7, first(sd) * 1e7, "upX"),
                        new Quantity("sd", sd, first(effect) * 1e-7, first(effect) * 1e7, "downX"),
                        level(level, "yes"))
                .add("alternative", alternative)
                .add(
                        "note",
                        samples == 2
                                ? Str.of("n is number in *each* group")
                                : type.equals("paired")
                                        ? Str.of("n is number of *pairs*, sd is std.dev. of *differences* within pairs")
                                        : Null.VALUE)
                .add(
                        "method",
                        (samples == 2 ? "Two-sample" : type.equals("paired") ? "Paired" : "One-sample")
                                + " t test power calculation")
                .build("power.htest");
    }

    @Builtin(
            name = "power.prop.test",
            args = "n = NULL, p1 = NULL, p2 = NULL, sig.level = 0.05, power = NULL, " + SIDES + ", strict = FALSE, "
                    + TOLERANCE,
            help = "Power or sample size for comparing two proportions: leave out the quantity to be found.")
    static Value proportions(
            Context context,
            @Nullable Vector n,
            @Nullable Vector p1,
            @Nullable Vector p2,
            @Nullable Vector level,
            @Nullable Vector power,
            String alternative,
            boolean strict,
            double tolerance) {
        int sides = alternative.equals("two.sided") ? 2 : 1;
        Elementwise.Kernel formula = (size, a, b, alpha) -> {
            double critical = -Normal.STANDARD.quantile(alpha / sides) * Math.sqrt((a + b) * (1 - (a + b) / 2));
            Normal law = new Normal(Math.sqrt(size) * Math.abs(a - b), Math.sqrt(a * (1 - a) + b * (1 - b)));
            return law.upper(critical) + (strict && sides == 2 ? law.cdf(-critical) : 0);
        };
        return solve(
                        context,
                        formula,
                        power,
                        tolerance,
                        new Quantity("n", n, 1, 1e7, "upX"),
                        new Quantity("p1", p1, 0, first(p2), "no"),
                        new Quantity("p2", p2, first(p1), 1, "no"),
                        level(level, "upX"))
                .add("alternative", alternative)
                .add("note", "n is number in *each* group")
                .add("method", "Two-sample comparison of proportions power calculation")
                .build("power.htest");
    }

    @Builtin(
            name = "power.anova.test",
            args = "groups, n = NULL, between.var = NULL, within.var = NULL, sig.level = 0.05, power = NULL",
            help = "Power or sample size for a balanced one-way analysis of variance.")
    static Value variances(
            Context context,
            double groups,
            @Nullable Vector n,
            @Nullable Vector between,
            @Nullable Vector within,
            @Nullable Vector level,
            @Nullable Vector power) {
        Elementwise.Kernel formula = (size, among, inside, alpha) -> {
            double df = (size - 1) * groups;
            return new FisherF(groups - 1, df, (groups - 1) * size * among / inside)
                    .upper(new FisherF(groups - 1, df).quantile(alpha, false, false));
        };
        Lst solved = solve(
                        context,
                        formula,
                        power,
                        RootFinding.TOLERANCE,
                        new Quantity("n", n, 2, 1e5, "no"),
                        new Quantity("between.var", between, first(within) * 1e-7, first(within) * 1e7, "no"),
                        new Quantity("within.var", within, first(between) * 1e-7, first(between) * 1e7, "no"),
                        level(level, "no"))
                .build();
        return Lst.builder()
                .add("groups", groups)
                .addAll(solved)
                .add("note", "n is number in each group")
                .add("method", "Balanced one-way analysis of variance power calculation")
                .build("power.htest");
    }

    @Builtin(
            name = "print.power.htest",
            args = "x, digits = getOption(\"digits\"), ~...",
            help = "Prints a power calculation.")
    static void print(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        prose.line("\n     " + x.text("method") + " \n");
        for (int i = 0; i < x.length(); i++) {
            if (x.name(i).equals("method") || x.name(i).equals("note")) continue;
            String[] values = prose.numbers(x.get(i), digits);
            prose.line(Text.padLeft(x.name(i), 15) + " = " + Items.joined(values, String::strip, ", "));
        }
        prose.line(x.has("note") ? "\nNOTE: " + x.text("note") + "\n" : "");
    }
}

package epi.library.tidy.psych;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.describe.Distances;
import epi.library.stats.tests.Samples;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.distribution.FisherF;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.describe.ScaleReliability;
import epi.model.inference.Interval;
import epi.model.survival.RadixOrder;
import epi.print.Deparser;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Cronbach's alpha of a scale. */
final class Reliabilities {
    private static final String NEGATIVE = "negatively correlated with the first principal component and ";

    private Reliabilities() {}

    private static ScaleReliability scale(Context context, Matrix x, String use) {
        Matrix covariances = LabelledMatrices.of(
                context.invoke("cov", Dots.of(LabelledMatrices.value(x)).and("use", use)));
        if (!Vectors.allFinite(covariances.data()) || Vectors.any(covariances.diagonal(), v -> v <= 0))
            throw new EpiError("an item does not vary, or has too few answers\nLeave it out");
        return new ScaleReliability(
                covariances,
                LabelledMatrices.of(
                        context.invoke("cor", Dots.of(LabelledMatrices.value(x)).and("use", use))));
    }

    private static double[] directions(Vector keys, String[] names) {
        if (keys instanceof Str chosen) {
            if (Items.any(chosen.data(), key -> key == null || Str.of(names).indexOf(key.replaceFirst("^-", "")) < 0))
                throw new EpiError("'keys' must name the items to reverse");
            boolean signed = Items.any(chosen.data(), key -> key.startsWith("-"));
            if (signed && chosen.length() != names.length) throw new EpiError("'keys' with signs must name every item");
            return Vectors.of(names.length, j -> chosen.indexOf((signed ? "-" : "") + names[j]) >= 0 ? -1 : 1);
        }
        double[] given = keys.doubles();
        if (given.length == names.length && Vectors.all(given, key -> Math.abs(key) == 1)) return given;
        throw new EpiError("'keys' must be 1 or -1 for each item, or the names of those to reverse");
    }

    @Builtin(
            name = "alpha",
            args =
                    "x, keys = NULL, cumulative = FALSE, !title = NULL, max = 10, !na.rm = TRUE, check.keys = FALSE, !n.iter = 1, ~delete, use = 'pairwise', warnings = TRUE, !n.obs = NULL, !impute = NULL, !discrete = TRUE",
            help = "Cronbach's alpha of the items in the columns, and what each adds.")
    static Value alpha(
            Context context,
            Value given,
            @Nullable Vector keys,
            boolean summed,
            int most,
            boolean checkKeys,
            String use,
            boolean warnings) {
        Vector table = Distances.numbers(context, given);
        Matrix raw = LabelledMatrices.of(table);
        int n = raw.rows();
        int k = raw.cols();
        if (k < 2 || n < 3) throw new EpiError("alpha() needs at least two items and three people");
        if (n == k && Arrays.equals(raw.data(), raw.transpose().data()))
            throw new EpiError("alpha() in epi takes the answers, not their correlations");
        String[] items = Objects.requireNonNullElse(table.dimnames(1), Str.array(k, j -> "V" + (j + 1)));
        double[] found = keys != null
                ? directions(keys, items)
                : scale(context, raw, use).directions();
        String[] negative = Positions.pick(items, Vectors.which(k, j -> found[j] < 0));
        if (keys == null && negative.length > 0 && warnings) {
            String advice = "To do this, run the function again with the 'check.keys=TRUE' option";
            context.warn("Some items were " + NEGATIVE
                    + (checkKeys
                            ? "were automatically reversed.\nThis is indicated by a negative sign for the variable name."
                            : "probably should be reversed.\n" + advice));
            if (!checkKeys)
                context.out("Some items ( " + String.join(" ", negative) + " ) were " + NEGATIVE
                        + "\nprobably should be reversed.  \n" + advice);
        }
        double[] signs = keys != null || checkKeys ? found : Vectors.filled(k, 1);
        double ends = Vectors.sum(Vectors.finiteRange(raw.data()));
        Matrix x = Matrix.of(n, k, (i, j) -> signs[j] < 0 ? ends - raw.get(i, j) : raw.get(i, j));
        Str names = Str.tabulate(k, j -> items[j] + (signs[j] < 0 ? "-" : ""));
        ScaleReliability scale = scale(context, x, use);
        double[] scores = Vectors.of(
                n, i -> summed ? Vectors.sum(Vectors.present(x.row(i))) : Vectors.mean(Vectors.present(x.row(i))));
        double[] between = scale.standardised().betweenItems();
        List<ScaleReliability> dropped = Positions.each(k, scale::without);
        Lst total = Frames.of(
                coefficients(List.of(scale))
                        .add("ase", scale.alphaError(n))
                        .add("mean", Vectors.mean(Vectors.present(scores)))
                        .add("sd", Math.sqrt(Vectors.variance(Vectors.present(scores))))
                        .add("median_r", Samples.median(between))
                        .build(),
                Str.of(""));
        FisherF law = new FisherF(n - 1, (n - 1.0) * (k - 1));
        DoubleFunction<Value> cell =
                v -> Frames.of(Lst.builder().add("raw_alpha", v).build(), Str.of(""));
        return Lst.builder()
                .add("total", total)
                .add(
                        "alpha.drop",
                        Frames.of(
                                coefficients(dropped)
                                        .add("alpha se", each(dropped, s -> s.alphaError(n)))
                                        .add(
                                                "var.r",
                                                each(
                                                        dropped,
                                                        s -> Vectors.variance(
                                                                s.standardised().betweenItems())))
                                        .add(
                                                "med.r",
                                                each(
                                                        dropped,
                                                        s -> Samples.median(
                                                                s.standardised().betweenItems())))
                                        .build(),
                                names))
                .add(
                        "item.stats",
                        Frames.of(
                                Lst.builder()
                                        .add("n", Vectors.of(k, j -> Vectors.present(x.column(j)).length))
                                        .add(
                                                "raw.r",
                                                context.invoke(
                                                                "cor",
                                                                Dots.of(Dbl.of(scores), LabelledMatrices.value(x))
                                                                        .and("use", use))
                                                        .doubles())
                                        .add("std.r", scale.standardised().withTotal())
                                        .add("r.cor", scale.standardised().withCommonTotal())
                                        .add("r.drop", scale.withRest())
                                        .add("mean", Vectors.of(k, j -> Vectors.mean(Vectors.present(x.column(j)))))
                                        .add(
                                                "sd",
                                                Vectors.of(
                                                        k,
                                                        j -> Math.sqrt(Vectors.variance(Vectors.present(x.column(j))))))
                                        .build(),
                                names))
                .add("response.freq", frequencies(raw, items, most))
                .add("keys", Lst.of(Str.tabulate(k, j -> (signs[j] < 0 ? "-" : "") + items[j])))
                .add("scores", Dbl.of(scores).withNames(table.dimnames(0)))
                .add("nvar", k)
                .add(
                        "feldt",
                        Lst.builder()
                                .add("lower.ci", cell.apply(1 - (1 - scale.alpha()) * law.quantile(0.975)))
                                .add("alpha", cell.apply(scale.alpha()))
                                .add("upper.ci", cell.apply(1 - (1 - scale.alpha()) * law.quantile(0.025)))
                                .build())
                .add("var.r", Vectors.variance(between))
                .add("call", context.matchedCall())
                .build("psych", "alpha");
    }

    private static double[] each(List<ScaleReliability> scales, ToDoubleFunction<ScaleReliability> measure) {
        return Vectors.missingAs(
                Items.doubles(scales, s -> s.items() < 2 ? Double.NaN : measure.applyAsDouble(s)), Na.DOUBLE);
    }

    private static Lst.Builder coefficients(List<ScaleReliability> scales) {
        double[] standard = each(scales, s -> s.standardised().alpha());
        return Lst.builder()
                .add("raw_alpha", each(scales, ScaleReliability::alpha))
                .add("std.alpha", standard)
                .add("G6(smc)", each(scales, s -> s.standardised().lambdaSix()))
                .add(
                        "average_r",
                        each(scales, s -> Vectors.mean(s.standardised().betweenItems())))
                .add("S/N", Vectors.map(standard, a -> a / (1 - a)));
    }

    private static Value frequencies(Matrix x, String[] items, int most) {
        double[] answers = RadixOrder.distinct(Vectors.present(x.data()));
        if (answers.length > most) return Null.VALUE;
        Matrix shares = Matrix.of(x.cols(), answers.length + 1, (j, a) -> {
            double[] given = Vectors.present(x.column(j));
            return a == answers.length
                    ? (x.rows() - given.length) / (double) x.rows()
                    : Vectors.count(given.length, i -> given[i] == answers[a]) / (double) given.length;
        });
        return LabelledMatrices.value(
                shares, items, Combining.concat(Dbl.of(answers), Str.of("miss")).strings());
    }

    static void print(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        Lst total = x.get("total").asList();
        prose.line("\nReliability analysis   \nCall: " + Deparser.text(x.get("call")) + "\n");
        context.out(" ");
        prose.print(total, digits);
        Lst feldt = x.get("feldt").asList();
        Interval normal = Interval.normal(total.number("raw_alpha"), Math.pow(total.number("ase"), 2), 0.95);
        prose.line("\n    95% confidence boundaries ");
        context.print(Prose.round(
                LabelledMatrices.value(
                        Matrix.ofRows(
                                Vectors.of(3, j -> feldt.get(j).asList().number("raw_alpha")),
                                new double[] {normal.lower(), normal.estimate(), normal.upper()}),
                        new String[] {"Feldt", "Duhachek"},
                        new String[] {"lower", "alpha", "upper"}),
                digits));
        prose.line("\n Reliability if an item is dropped:");
        prose.print(x.get("alpha.drop"), digits);
        prose.line("\n Item statistics ");
        prose.print(x.get("item.stats"), digits);
        if (x.get("response.freq").isNull()) return;
        prose.line("\nNon missing response frequency for each item");
        context.print(Prose.round(x.vector("response.freq"), digits));
    }

    @Builtin(
            name = "summary.alpha",
            args = "object, digits = 2, ~...",
            help = "Prints a scale's coefficients of reliability.")
    static void summary(Context context, Lst x, int digits) {
        context.out("\nReliability analysis   \n");
        new Prose(context).print(x.get("total"), digits);
    }

    @Builtin(
            name = "print.psych",
            args = "x, digits = 2, short = TRUE, ~...",
            help = "Prints a result of alpha(), cohen.kappa(), ICC(), KMO() or corr.test().")
    static Value print(Context context, Lst x, int digits, boolean brief) {
        if (x.inherits("alpha")) print(context, x, digits);
        else if (x.inherits("kappa")) Raters.printKappa(context, x, digits);
        else if (x.inherits("KMO")) Factorability.print(context, x, digits);
        else if (x.inherits("ICC")) Raters.printIntraclass(context, x, digits);
        else if (x.inherits("corr.test")) CorrelationTables.print(context, x, digits, brief);
        else return context.nextMethod();
        return context.invisible(x);
    }
}

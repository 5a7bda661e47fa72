package epi.library.metafor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.meta.MetaRegression;
import epi.model.meta.TrimAndFill;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Checks for studies that are missing from a meta-analysis. Egger's test is in {@link MetaMethods}. */
final class PublicationBias {
    private PublicationBias() {}

    static Lst withoutModerators(Value x) {
        Lst fit = MetaMethods.fit(x);
        if (fit.number("int.only") == 0) throw new EpiError("Method only applicable to models without moderators.");
        return fit;
    }

    /** The studies of a fit, or those given as estimates and variances. */
    private static MetaRegression studies(Context context, Dots arguments) {
        Studies given = Studies.of(context, arguments);
        if (given.get("x") instanceof Lst fit && fit.inherits("rma")) {
            if (fit.number("int.only") == 0) throw new EpiError("Method only applicable to models without moderators.");
            return common(fit.numbers("yi"), fit.numbers("vi"));
        }
        double[] y = given.get("x").doubles();
        double[] v = given.has("sei")
                ? Vectors.map(given.columns("sei").data(), s -> s * s)
                : given.columns("vi").data();
        if (y.length != v.length) throw new EpiError("Length of 'yi' and 'vi' (or 'sei') are not the same.");
        int[] chosen = given.subset(y.length);
        int[] rows = Vectors.filter(chosen, i -> !Double.isNaN(y[i] + v[i]));
        if (rows.length < chosen.length) context.warn(chosen.length - rows.length + " studies with NAs omitted.");
        return common(Vectors.select(y, rows), Vectors.select(v, rows));
    }

    private static MetaRegression common(double[] y, double[] v) {
        if (y.length < 2 || Vectors.any(v, variance -> variance <= 0))
            throw new EpiError("this needs at least two studies, with positive variances");
        return new MetaRegression(Matrix.filled(y.length, 1, 1), y, v);
    }

    @Builtin(
            name = "ranktest",
            args = "x, vi, sei, subset, data, digits, !...",
            help = "Begg and Mazumdar's test for asymmetry of the funnel plot.")
    static Value rankTest(Context context, Dots arguments) {
        MetaRegression model = studies(context, arguments);
        MetaRegression.Weighted fit = model.at(0);
        double[] standardised = Vectors.of(
                model.y().length,
                i -> fit.residuals()[i]
                        / Math.sqrt(model.v()[i] - fit.covariance().get(0, 0)));
        Lst test = context.invoke(
                        "cor.test",
                        Dots.of(Dbl.of(standardised), Dbl.of(model.v()))
                                .and("method", "kendall")
                                .and("exact", true))
                .asList();
        return Lst.builder()
                .add("tau", test.get("estimate"))
                .add("pval", test.get("p.value"))
                .add("digits", new Named(arguments).integer("digits", 4))
                .build("ranktest");
    }

    @Builtin(name = "print.ranktest", args = "x, digits, ~...", help = "Prints a rank test for asymmetry.")
    static void printRankTest(Context context, Lst x, @Nullable Integer given) {
        int digits = MetaPrinting.digits(x, given);
        context.out("\nRank Correlation Test for Funnel Plot Asymmetry\n\nKendall's tau = "
                + MetaPrinting.fixed(x.number("tau"), digits) + ", p " + MetaPrinting.equated(x.number("pval"), digits)
                + "\n\n");
    }

    @Builtin(
            name = "trimfill",
            args = "x, side, estimator = c('L0', 'R0'), maxiter = 100, ~verbose, !ilim, ~...",
            help = "The meta-analysis with the studies that would make its funnel plot symmetric.")
    static Value trimAndFill(Context context, Value x, @Nullable Value asked, String estimator, int limit) {
        Lst fit = withoutModerators(x);
        int k = (int) fit.number("k");
        String side = asked != null
                ? Context.choose("side", asked, "left", "right")
                : MetaMethods.asymmetry(fit, "rma", "sei", null).asList().number("zval") < 0 ? "right" : "left";
        double sign = side.equals("left") ? 1 : -1;
        double[] y = fit.numbers("yi");
        double[] turned = Vectors.map(y, value -> sign * value);
        int[] order = Ordering.order(Dbl.of(turned));
        TrimAndFill found = TrimAndFill.of(
                Vectors.select(turned, order),
                kept -> sign
                        * MetaMethods.refitted(fit, Arrays.copyOf(order, kept)).number("beta"),
                estimator.equals("R0"),
                limit);
        int[] rows = Positions.concat(Vectors.range(k), Arrays.copyOfRange(order, k - found.missing(), k));
        Vector labels = fit.vector("slab");
        return MetaFitting.estimate(
                        fit.with(
                                        "yi",
                                        Vectors.of(
                                                rows.length,
                                                i -> i < k ? y[i] : 2 * sign * found.centre() - y[rows[i]]))
                                .with("vi", fit.vector("vi").select(rows))
                                .with("X", Frames.rowsOf(fit.vector("X"), rows))
                                .with(
                                        "slab",
                                        Str.tabulate(
                                                rows.length,
                                                i -> i >= k
                                                        ? "Filled " + (i - k + 1)
                                                        : (labels instanceof Str ? "" : "Study ")
                                                                + labels.strings()[i])),
                        null)
                .with("k0", found.missing())
                .with("se.k0", found.error())
                .with("p.k0", estimator.equals("R0") ? Math.pow(0.5, found.missing() + 1) : Na.DOUBLE)
                .with("side", side)
                .with("fill", Lgl.tabulate(rows.length, i -> i >= k))
                .withClass("rma.uni.trimfill", "rma.uni", "rma");
    }

    static String filled(Lst x, int digits) {
        String side = "missing studies on the " + x.text("side") + " side: ";
        return "\nEstimated number of " + side + x.text("k0") + " (SE = "
                + MetaPrinting.fixed(x.number("se.k0"), digits) + ")\n"
                + (Double.isNaN(x.number("p.k0"))
                        ? ""
                        : "Test of H0: no " + side + "     p-val " + MetaPrinting.equated(x.number("p.k0"), digits)
                                + "\n");
    }

    @Builtin(
            name = "fsn",
            args = "x, vi, sei, subset, data, type, alpha = 0.05, target, !method, ~exact, ~verbose, digits, !...",
            help =
                    "The number of null studies that would undo a result, by Rosenthal's, Rosenberg's or Orwin's method.")
    static Value failSafe(Context context, Dots arguments) {
        Named options = new Named(arguments);
        if (!options.has("type") && Studies.of(context, arguments).get("x").inherits("rma"))
            throw new EpiError(
                    "fsn() in epi lacks the general method that a fit gets by default\nGive type = \"Rosenthal\", \"Rosenberg\" or \"Orwin\"");
        String type = options.choice("type", "Rosenthal", "Rosenberg", "Orwin");
        MetaRegression model = studies(context, arguments);
        MetaRegression.Weighted fit = model.at(0);
        int k = model.y().length;
        double alpha = options.number("alpha", 0.05);
        double estimate = fit.beta()[0];
        double target = Math.copySign(options.number("target", estimate / 2), estimate);
        boolean oneSided = type.equals("Rosenthal");
        double z = Math.abs(
                oneSided
                        ? Vectors.sum(k, i -> model.y()[i] / Math.sqrt(model.v()[i])) / Math.sqrt(k)
                        : estimate / Math.sqrt(fit.covariance().get(0, 0)));
        double ratio = type.equals("Orwin")
                ? estimate / target
                : Math.pow(z / Wald.critical(1 - (oneSided ? 2 : 1) * alpha), 2);
        return Lst.builder()
                .add("type", type)
                .add("fsnum", Math.ceil(Math.max(0, k * (ratio - 1))))
                .add("est", oneSided ? Na.DOUBLE : estimate)
                .add("pval", PValues.chiSquared(z * z, 1) / (oneSided ? 2 : 1))
                .add("alpha", alpha)
                .add("target", target)
                .add("digits", options.integer("digits", 4))
                .build("fsn");
    }

    @Builtin(name = "print.fsn", args = "x, digits, ~...", help = "Prints a fail-safe N.")
    static void printFailSafe(Context context, Lst x, @Nullable Integer given) {
        int digits = MetaPrinting.digits(x, given);
        String estimate = MetaPrinting.fixed(x.number("est"), digits);
        context.out("\nFail-safe N Calculation Using the " + x.text("type") + " Approach\n\n"
                + (x.text("type").equals("Orwin")
                        ? "Average Effect Size: " + estimate + "\nTarget Effect Size:  "
                                + MetaPrinting.fixed(x.number("target"), digits)
                        : (x.text("type").equals("Rosenberg") ? "Average Effect Size:         " + estimate + "\n" : "")
                                + "Observed Significance Level: "
                                + MetaPrinting.pValues(x.numbers("pval"), digits)
                                        .text(0)
                                + "\nTarget Significance Level:   " + x.text("alpha"))
                + "\n\nFail-safe N: " + MetaPrinting.fixed(x.number("fsnum"), 0) + "\n\n");
    }
}

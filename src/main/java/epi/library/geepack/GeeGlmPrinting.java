package epi.library.geepack;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.CoefficientTable;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** The printed forms of a {@code geeglm} fit. */
final class GeeGlmPrinting {
    private GeeGlmPrinting() {}

    private static boolean isScaleFixed(Lst fit) {
        return GeeGlm.geese(fit).list("model").vector("scale.fix").logicals()[0] == 1;
    }

    private static String clusterLine(Lst fit, String gap) {
        Vector sizes = GeeGlm.geese(fit).vector("clusz");
        return "Number of clusters:   " + sizes.length() + gap + "Maximum cluster size: "
                + (int) Vectors.maxAbs(sizes.doubles()) + " \n";
    }

    @Builtin(name = "print.geeglm", args = "x, digits = NULL, ~...", help = "Prints a geeglm fit.")
    static void print(Context context, Lst x, @Nullable Integer digitsGiven) {
        Prose prose = new Prose(context);
        int digits = digitsGiven != null ? digitsGiven : context.digits();
        Lst geese = GeeGlm.geese(x);
        context.out("\nCall:\n" + Deparser.text(x.get("call")) + "\n\nCoefficients:\n");
        prose.print(x.get("coefficients"), digits);
        context.out("\nDegrees of Freedom: " + x.get("y").length() + " Total (i.e. Null);  " + x.text("df.residual")
                + " Residual\n\n");
        context.out(
                isScaleFixed(x)
                        ? "Scale is fixed.\n"
                        : "Scale Link:                   identity\nEstimated Scale Parameters:  ");
        if (!isScaleFixed(x)) prose.print(geese.vector("gamma").bare(), digits);
        context.out("\nCorrelation:  Structure = " + x.text("corstr") + "  ");
        if (geese.get("alpha").length() > 0) {
            context.out("  Link = identity \nEstimated Correlation Parameters:\n");
            prose.print(geese.get("alpha"), digits);
        }
        context.out("\n" + clusterLine(x, "   ") + "\n");
    }

    private static Lst estimates(Vector values, Value covariance) {
        return Frames.of(
                Lst.builder()
                        .add("Estimate", values.bare())
                        .add("Std.err", LabelledMatrices.standardErrors(covariance))
                        .build(),
                Str.of(LabelledMatrices.names(values)));
    }

    @Builtin(
            name = "summary.geeglm",
            args = "object, ~...",
            help = "The coefficients, scale and correlation of a geeglm fit, with robust standard errors.")
    static Value summary(Lst object) {
        Lst geese = GeeGlm.geese(object);
        Lst tested = tested(object.vector("coefficients"), geese.get("vbeta"))
                .withNames("Estimate", "Std.err", "Wald", "Pr(>|W|)");
        Lst tables = Lst.builder()
                .add("mean", tested(geese.vector("beta"), geese.get("vbeta")))
                .add("correlation", tested(geese.vector("alpha"), geese.get("valpha")))
                .add("scale", tested(geese.vector("gamma"), geese.get("vgamma")))
                .copy(geese, "clusz", "model")
                .build();
        return Lst.builder()
                .copy(object, "call", "terms", "family", "contrasts")
                .add("coefficients", tested)
                .add("dispersion", estimates(geese.vector("gamma"), geese.get("vgamma")))
                .add("cov.unscaled", geese.get("vbeta"))
                .add("cov.scaled", geese.get("vbeta"))
                .add("corr", estimates(geese.vector("alpha"), geese.get("valpha")))
                .add("corstr", object.get("corstr"))
                .add("scale.fix", isScaleFixed(object))
                .add("cor.link", "identity")
                .copy(geese, "clusz", "error")
                .add("geese", tables)
                .build("summary.geeglm");
    }

    @Builtin(name = "print.summary.geeglm", args = "x, digits, ~...", help = "Prints the summary of a geeglm fit.")
    static void printSummary(Context context, Lst x, @Nullable Integer digitsGiven) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        // As in geepack, whose users' later output depends on it.
        context.options().set("digits", Int.of(digits));
        context.out("\nCall:\n" + Deparser.text(x.get("call")) + "\n\n Coefficients:\n");
        new CoefficientTable(context, x.vector("coefficients"), digits).print();
        context.out("\nCorrelation structure = " + x.text("corstr") + " \n"
                + (isScaleFixed(x) ? "Scale is fixed.\n\n" : "Estimated Scale Parameters:\n\n"));
        if (!isScaleFixed(x)) prose.print(x.get("dispersion"), digits);
        if (x.vector("corr").nrow() > 0) {
            context.out("  Link = identity \n\nEstimated Correlation Parameters:\n");
            prose.print(x.get("corr"), digits);
        }
        context.out(clusterLine(x, "  "));
    }

    private static Lst tested(Vector values, Value covariance) {
        double[] errors = LabelledMatrices.standardErrors(covariance);
        double[] wald = Vectors.of(errors.length, j -> Math.pow(values.doubles()[j] / errors[j], 2));
        return Frames.of(
                Lst.builder()
                        .add("estimate", values.bare())
                        .add("san.se", errors)
                        .add("wald", wald)
                        .add("p", Vectors.of(wald.length, j -> 1 - new ChiSquared(1).cdf(wald[j])))
                        .build(),
                Str.of(LabelledMatrices.names(values)));
    }
}

package epi.library.mgcv;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.CoefficientTable;
import epi.library.stats.linear.Anovas;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.additive.SmoothTests;
import epi.print.Printf;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Printing and testing additive models. */
final class GamSummaries {
    private GamSummaries() {}

    private static void heading(Context context, Lst x) {
        context.print(x.get("family"));
        context.out("Formula:\n");
        context.invoke("print", Dots.of(x.get("formula")).and("showEnv", false));
    }

    @Builtin(name = "print.gam", args = "x, ~...", help = "Prints an additive model.")
    static void print(Context context, Lst x) {
        GamFit fit = GamFit.of(context, x);
        Prose prose = new Prose(context);
        heading(context, x);
        if (fit.smooths().isEmpty()) {
            context.out("Total model degrees of freedom " + prose.number(fit.total("edf")) + " \n");
        } else {
            String[] edf = prose.format(
                    3, Prose.round(Items.doubles(fit.smooths(), smooth -> fit.total("edf", smooth.columns())), 4));
            context.out("\nEstimated degrees of freedom:\n");
            for (int s = 0; s < edf.length; s++) context.out(edf[s] + (s % 7 == 6 ? "\n" : " "));
            context.out(" total = " + prose.rounded(fit.total("edf"), 2) + " \n");
        }
        context.out("\n" + x.text("method") + " score: " + prose.number(x.number("gcv.ubre")) + "     "
                + (fit.rank() < fit.names().length ? "rank: " + fit.rank() + "/" + fit.names().length : "") + "\n");
    }

    private static Matrix information(GamFit fit) {
        Matrix root = LabelledMatrices.of(fit.value().get("R"));
        return root.cross(root);
    }

    private static SmoothTests.Outcome test(GamFit fit, SmoothTests tests, StoredSmooth smooth) {
        if (smooth.value().number("null.space.dim") > 0)
            return tests.smooth(smooth.columns(), fit.total("edf1", smooth.columns()));
        return tests.variance(
                smooth.columns(),
                fit.smooths().stream()
                        .filter(other -> other.isRandom()
                                && other.columns()[0] != smooth.columns()[0]
                                && other.value().number("null.space.dim") == 0)
                        .flatMapToInt(other -> IntStream.of(other.columns()))
                        .toArray());
    }

    @Builtin(
            name = "summary.gam",
            args = "object, dispersion = NULL, freq = FALSE, re.test = TRUE, ~...",
            help = "The coefficients of an additive model, and tests of its smooth terms.")
    static Lst summary(Context context, Lst object, @Nullable Double dispersion, boolean freq, boolean testRandom) {
        GamFit fit = GamFit.of(context, object);
        double scale = dispersion != null ? dispersion : fit.dispersion();
        double df = dispersion != null ? Double.POSITIVE_INFINITY : fit.referenceDf();
        boolean estimated = Double.isFinite(df);
        Matrix covariance = LabelledMatrices.of(GamFit.covariance(context, object, freq, scale, false));
        double[] beta = fit.numbers("coefficients");
        double[] errors = LabelledMatrices.standardErrors(covariance);
        int[] plain = Vectors.range((int) fit.number("nsdf"));
        String[] names = Positions.pick(fit.names(), plain);
        Vector table = PValues.waldTable(names, Vectors.select(beta, plain), Vectors.select(errors, plain), df);
        Matrix information = information(fit);

        int[] assign = object.get("assign").ints();
        String[] termLabels = fit.parametricTerms().labels();
        SmoothTests wald = new SmoothTests(beta, covariance, information, scale, df);
        List<SmoothTests.Outcome> terms = Positions.each(
                termLabels.length, t -> wald.parametric(Vectors.which(assign.length, j -> assign[j] == t + 1)));

        SmoothTests tests =
                new SmoothTests(beta, fit.covariance().scale(scale / fit.dispersion()), information, scale, df);
        List<StoredSmooth> smooths = Items.where(
                fit.smooths(), smooth -> testRandom || smooth.value().number("null.space.dim") > 0);
        List<SmoothTests.Outcome> curves = Items.map(smooths, smooth -> test(fit, tests, smooth));
        String[] labels = Items.strings(smooths, StoredSmooth::label);
        double[] edf = Items.doubles(smooths, smooth -> fit.total("edf", smooth.columns()));

        String statistic = estimated ? "F" : "Chi.sq";
        ToDoubleFunction<SmoothTests.Outcome> shown = outcome -> outcome.statistic() / (estimated ? outcome.df() : 1);
        String method = object.text("method");
        return Lst.builder()
                .add("p.coeff", Frames.column(table, 0).withNames(names))
                .add("se", Dbl.named(errors, fit.names()))
                .add("p.t", Frames.column(table, 2).withNames(names))
                .add("p.pv", Frames.column(table, 3).withNames(names))
                .add("residual.df", object.get("df.residual"))
                .add("m", smooths.size())
                .add("chi.sq", Dbl.named(Items.doubles(curves, SmoothTests.Outcome::statistic), labels))
                .add("s.pv", Items.doubles(curves, SmoothTests.Outcome::p))
                .add("scale", scale)
                .add("r.sq", adjustedShare(fit))
                .copy(object, "family", "formula")
                .add("n", fit.rows())
                .add("dev.expl", 1 - fit.deviance() / fit.number("null.deviance"))
                .add("edf", edf)
                .add("dispersion", scale)
                .add("pTerms.pv", Dbl.named(Items.doubles(terms, SmoothTests.Outcome::p), termLabels))
                .add("pTerms.chi.sq", Dbl.named(Items.doubles(terms, SmoothTests.Outcome::statistic), termLabels))
                .add("pTerms.df", Dbl.named(Items.doubles(terms, SmoothTests.Outcome::df), termLabels))
                .add("cov.unscaled", LabelledMatrices.value(covariance.scale(1 / scale), fit.names(), fit.names()))
                .add("cov.scaled", LabelledMatrices.value(covariance, fit.names(), fit.names()))
                .add("p.table", plain.length == 0 ? null : table)
                .add(
                        "pTerms.table",
                        terms.isEmpty()
                                ? null
                                : LabelledMatrices.table(
                                        termLabels,
                                        new String[] {"df", statistic, "p-value"},
                                        Items.doubles(terms, SmoothTests.Outcome::df),
                                        Items.doubles(terms, shown),
                                        Items.doubles(terms, SmoothTests.Outcome::p)))
                .add(
                        "s.table",
                        curves.isEmpty()
                                ? null
                                : LabelledMatrices.table(
                                        labels,
                                        new String[] {"edf", "Ref.df", statistic, "p-value"},
                                        edf,
                                        Items.doubles(curves, SmoothTests.Outcome::df),
                                        Items.doubles(curves, shown),
                                        Items.doubles(curves, SmoothTests.Outcome::p)))
                .add("method", method.equals("REML") || method.equals("ML") ? "-" + method : method)
                .add("sp.criterion", object.get("gcv.ubre"))
                .add("rank", fit.rank())
                .add("np", beta.length)
                .build("summary.gam");
    }

    private static double adjustedShare(GamFit fit) {
        double[] y = fit.y();
        double[] w = fit.priorWeights();
        double[] mu = fit.numbers("fitted.values");
        double mean = Vectors.dot(y, w) / Vectors.sum(w);
        double left = Vectors.variance(Vectors.of(y.length, i -> Math.sqrt(w[i]) * (y[i] - mu[i])));
        double all = Vectors.variance(Vectors.of(y.length, i -> Math.sqrt(w[i]) * (y[i] - mean)));
        return 1 - left / all * (y.length - 1) / fit.number("df.residual");
    }

    private static CoefficientTable tests(Context context, Vector table, int digits, Dots dots) {
        return new CoefficientTable(context, table, digits).pValues(true).options(dots);
    }

    private static void printSmooths(Context context, Lst x, int digits, @Nullable Boolean stars, Dots dots) {
        if (x.get("s.table").isNull()) return;
        context.out("Approximate significance of smooth terms:\n");
        tests(context, x.vector("s.table"), digits, dots)
                .columns(new int[] {0, 1}, new int[] {2})
                .stars(stars)
                .print();
    }

    @Builtin(
            name = "print.summary.gam",
            args = "x, digits, signif.stars, ...",
            help = "Prints the summary of an additive model.")
    static void printSummary(Context context, Lst x, @Nullable Integer given, @Nullable Boolean stars, Dots dots) {
        Prose prose = new Prose(context);
        int digits = prose.digits(given, 3);
        heading(context, x);
        if (!x.get("p.table").isNull()) {
            context.out("\nParametric coefficients:\n");
            new CoefficientTable(context, x.vector("p.table"), digits)
                    .stars(stars)
                    .options(dots)
                    .print();
        }
        context.out("\n");
        printSmooths(context, x, digits, stars, dots);
        context.out("\n");
        if (x.number("rank") < x.number("np"))
            context.out("Rank: " + (int) x.number("rank") + "/" + (int) x.number("np") + "\n");
        context.out("R-sq.(adj) =  " + Text.padLeft(Printf.general(x.number("r.sq"), 3), 5)
                + "   Deviance explained = "
                + Text.padLeft(Printf.general(100 * x.number("dev.expl"), 3), 4) + "%\n" + x.text("method") + " = "
                + Text.padLeft(Printf.general(x.number("sp.criterion"), 5), 6) + "  Scale est. = "
                + Text.padRight(Printf.general(x.number("scale"), 5), 8) + "  n = " + (int) x.number("n") + "\n");
    }

    @Builtin(
            name = "anova.gam",
            args = "object, ..., dispersion = NULL, test = NULL, freq = FALSE",
            help = "Tests of each term of an additive model, or the analysis of deviance of several.")
    static Value anova(
            Context context, Lst object, Dots dots, @Nullable Double dispersion, @Nullable Value test, boolean freq) {
        if (dots.size() == 0) {
            if (test != null) context.warn("test argument ignored");
            return summary(context, object, dispersion, freq, true).withClass("anova.gam");
        }
        if (test instanceof Str name && name.text(0).equals("Rao"))
            throw new EpiError("test = \"Rao\" is not supported for gam()");
        return Anovas.ofGlm(context, object, dots, dispersion, test);
    }

    @Builtin(name = "print.anova.gam", args = "x, digits, ...", help = "Prints the tests of an additive model's terms.")
    static void printAnova(Context context, Lst x, @Nullable Integer given, Dots dots) {
        int digits = new Prose(context).digits(given, 3);
        heading(context, x);
        if (!x.get("pTerms.table").isNull()) {
            context.out("\nParametric Terms:\n");
            tests(context, x.vector("pTerms.table"), digits, dots)
                    .columns(new int[] {0}, new int[] {1})
                    .stars(false)
                    .print();
        }
        context.out("\n");
        printSmooths(context, x, digits, false, dots);
    }
}

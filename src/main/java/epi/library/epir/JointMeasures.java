package epi.library.epir;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.stats.tests.Samples;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.describe.LinConcordance;
import epi.model.inference.AdditiveInteraction;
import epi.model.inference.Interval;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Interaction of two exposures, agreement of two measurements, and a test's result joined with what was known before. */
final class JointMeasures {
    private JointMeasures() {}

    private static Lst row(Interval interval) {
        return Associations.frame(List.of(interval));
    }

    @Builtin(
            name = "epi.interaction",
            args = "model, coef, param = c('product', 'dummy'), conf.level = 0.95",
            help =
                    "RERI, the attributable proportion and the synergy index, from the coefficients at the three positions coef.")
    static Value interaction(Context context, Value model, Vector chosen, String coding, double level) {
        Estimates all = Fitted.of(context, model).estimates();
        Estimates three = all.select(ConfidenceIntervals.chosen(chosen, all.names()));
        if (three.size() != 3 || !Vectors.allFinite(three.values()))
            throw new EpiError("'coef' must choose three estimated coefficients: of A, of B, and of both");
        boolean product = coding.equals("product");
        Estimates logs =
                three.combined(Matrix.of(3, 3, (i, j) -> i == j || (i == 2 && product) ? 1 : 0), three.names());
        double[] r = Vectors.map(logs.values(), Math::exp);
        AdditiveInteraction both = new AdditiveInteraction(r[0], r[1], r[2], logs.covariance());
        Interval synergy = both.synergy(level);
        if (r[0] < 1 || r[1] < 1)
            context.warn("At least one exposure is preventive, so the synergy index is invalid. Recode the exposures.");
        if (!(synergy.estimate() > 0))
            context.warn(
                    "Point estimate of synergy index (S) is less than zero. Confidence intervals cannot be calculated using the delta method.");
        if (!product)
            context.note(
                    "as in epiR, 'multiplicative' is the third coefficient's ratio, which with dummy coding is that of both exposures. ci.reri() gives the ratio of ratios.");
        Interval third = Interval.logNormal(
                Math.exp(three.values()[2]), three.covariance().get(2, 2), level);
        if (model.inherits("glm") && !model.inherits("geeglm")) {
            double[] limits = context.invoke("confint", model, Str.of(three.names()[2]), Dbl.of(level))
                    .doubles();
            third = new Interval(third.estimate(), Math.exp(limits[0]), Math.exp(limits[1]));
        }
        return Lst.builder()
                .add("reri", row(both.excessRisk().interval(level)))
                .add("apab", row(both.attributableProportion().interval(level)))
                .add("s", row(synergy))
                .add("multiplicative", row(third))
                .build();
    }

    @Builtin(
            name = "epi.ccc",
            args = "x, y, ci = c('z-transform', 'asymptotic'), conf.level = 0.95, !rep.measure = FALSE, !subjectid",
            help = "Lin's concordance correlation of two measurements, and Bland and Altman's limits of agreement.")
    static Value concordance(double[] first, double[] second, String method, double level) {
        if (first.length != second.length) throw new EpiError("'x' and 'y' must have the same length");
        double[][] pairs = Samples.pairs(first, second);
        if (pairs[0].length < 3) throw new EpiError("at least three complete pairs are needed");
        LinConcordance fit = LinConcordance.of(pairs[0], pairs[1]);
        double[] differences = Vectors.along(pairs[0], pairs[1], -1);
        Interval agreement = Interval.normal(Vectors.mean(differences), Vectors.variance(differences), level);
        return Lst.builder()
                .add("rho.c", row(fit.interval(level, !method.equals("asymptotic"))))
                .add("s.shift", fit.scaleShift())
                .add("l.shift", fit.locationShift())
                .add("C.b", fit.accuracy())
                .add(
                        "blalt",
                        Lst.builder()
                                .add("mean", Vectors.along(pairs[0], differences, -0.5))
                                .add("delta", differences)
                                .frame())
                .add(
                        "sblalt",
                        Lst.builder()
                                .add("est", agreement.estimate())
                                .add("delta.sd", Math.sqrt(Vectors.variance(differences)))
                                .add("lower", agreement.lower())
                                .add("upper", agreement.upper())
                                .frame())
                .add("nmissing", first.length - differences.length)
                .build();
    }

    @Builtin(
            name = "epi.nomogram",
            args = "se, sp, lr, pre.pos, verbose = FALSE",
            help =
                    "The probability of disease after a positive or a negative test, from its accuracy or its two likelihood ratios.")
    static Value afterTest(
            Context context,
            Vector sensitivity,
            Vector specificity,
            @Nullable Vector given,
            double before,
            boolean verbose) {
        double se = StudySizes.number(sensitivity);
        double sp = StudySizes.number(specificity);
        double[] ratios =
                Double.isNaN(se + sp) && given != null ? given.doubles() : new double[] {se / (1 - sp), (1 - se) / sp};
        if (ratios.length != 2) throw new EpiError("'lr' must hold the positive and the negative likelihood ratio");
        double[] after = Vectors.map(ratios, ratio -> 1 / (1 + (1 - before) / (before * ratio)));
        if (verbose) {
            return Lst.builder()
                    .add(
                            "lr",
                            Lst.builder()
                                    .add("pos", ratios[0])
                                    .add("neg", ratios[1])
                                    .frame())
                    .add("prior", Lst.builder().add("opos", before).frame())
                    .add(
                            "post",
                            Lst.builder()
                                    .add("opos.tpos", after[0])
                                    .add("opos.tneg", after[1])
                                    .frame())
                    .build();
        }
        for (int k = 0; k < 2; k++)
            context.out("Given a " + (k == 0 ? "positive" : "negative")
                    + " test result, the post-test probability of being outcome positive is "
                    + new Prose(context).rounded(after[k], after[k] < 0.01 ? 4 : 2) + " \n");
        return context.invisible(Null.VALUE);
    }
}

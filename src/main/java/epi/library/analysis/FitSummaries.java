package epi.library.analysis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.fit.Families;
import epi.library.fit.Fitted;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.AdditiveInteraction;
import epi.model.inference.Interval;
import epi.model.missing.Pooled;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Additive interaction in one fit, and Rubin's rules over several. */
final class FitSummaries {
    private FitSummaries() {}

    @Builtin(
            name = "ci.reri",
            args = "obj, coef = NULL, joint = FALSE, alpha = 0.05",
            help =
                    "RERI, attributable proportion and synergy index from the coefficients of A, B and A:B in a glm or coxph fit; with joint = TRUE the third is that of both together.")
    static Value reri(Context context, Value fit, @Nullable Value chosen, boolean joint, double alpha) {
        if (fit instanceof Lst fields
                && fields.get("family") instanceof Lst family
                && !Families.linkName(family).matches("log|logit|cloglog")) {
            throw new EpiError(
                    "these measures need ratios, from a log or logit link\nWith an identity link, the interaction coefficient is itself the additive interaction");
        }
        if (Fitted.of(context, fit).tests() == Fitted.Tests.F) {
            throw new EpiError("in a linear model, the interaction coefficient is itself the additive interaction");
        }
        double level = Findings.level(alpha);
        Estimates all = Fitted.of(context, fit).estimates();
        Estimates three =
                all.select(chosen != null ? ConfidenceIntervals.chosen(chosen, all.names()) : interaction(all.names()));
        if (three.size() != 3 || !Vectors.allFinite(three.values())) {
            throw new EpiError("'coef' must choose three estimated coefficients: of A, of B, and of both");
        }
        Estimates logs = three.combined(
                Matrix.of(3, 3, (i, j) -> i == j || (i == 2 && !joint) ? 1 : 0),
                Findings.names(three.names()[0] + " only", three.names()[1] + " only", "Both"));
        double[] r = Vectors.map(logs.values(), Math::exp);
        Matrix covariance = logs.covariance();
        Findings.Rows ratios = new Findings.Rows();
        for (int k = 0; k < 3; k++) ratios.add(logs.names()[k], Interval.logNormal(r[k], covariance.get(k, k), level));
        AdditiveInteraction both = new AdditiveInteraction(r[0], r[1], r[2], covariance);
        Findings.Rows measures = new Findings.Rows()
                .add("RERI", both.excessRisk().interval(level))
                .add("Attributable proportion", both.attributableProportion().interval(level))
                .add("Synergy index", both.synergy(level))
                .add("Multiplicative", both.multiplicative(level));
        Findings findings = new Findings("Interaction, against those with neither exposure");
        if (r[0] < 1 || r[1] < 1) {
            findings.say("One exposure is protective: recode it, so that the reference has the lowest risk");
        }
        return findings.add("ratios", ratios.table(Findings.limits("Ratio", level)))
                .add("interaction", measures.table(Findings.limits("Estimate", level)))
                .build("ci.reri");
    }

    private static int[] interaction(String[] names) {
        List<String> all = Arrays.asList(names);
        List<String> products = Items.where(all, name -> name.contains(":"));
        int[] found = products.size() != 1
                ? new int[0]
                : Stream.concat(Arrays.stream(products.get(0).split(":", -1)), products.stream())
                        .mapToInt(all::indexOf)
                        .toArray();
        if (found.length != 3 || found[0] < 0 || found[1] < 0) {
            throw new EpiError(
                    "the model does not have exactly one interaction with its two main effects\nChoose three with 'coef' among "
                            + Names.listed(names));
        }
        return found;
    }

    @Builtin(
            name = "ci.pool",
            args = "fits, se = NULL, Exp = FALSE, df = NULL, alpha = 0.05",
            help =
                    "Pools a list of fits to imputed data sets, or estimates and their standard errors, by Rubin's rules.")
    static Value pool(
            Context context,
            Vector fits,
            @Nullable Vector errors,
            boolean exponentiate,
            @Nullable Double completeDf,
            double alpha) {
        double level = Findings.level(alpha);
        Matrix estimates;
        Matrix spreads;
        String[] names;
        double df = Objects.requireNonNullElse(completeDf, Double.POSITIVE_INFINITY);
        if (fits instanceof Lst list && !list.isObject() && list.length() > 0) {
            List<Estimates> each =
                    Items.map(list.data(), fit -> Fitted.of(context, fit).estimates());
            names = each.get(0).names();
            if (Items.any(each, one -> !Arrays.equals(one.names(), each.get(0).names()))) {
                throw new EpiError("the fits do not all have the same coefficients");
            }
            estimates = Matrix.ofRows(each.stream().map(Estimates::values).toArray(double[][]::new));
            spreads = Matrix.ofRows(each.stream().map(Estimates::standardErrors).toArray(double[][]::new));
            if (completeDf == null
                    && Fitted.of(context, list.get(0)) instanceof LinearFit first
                    && !first.hasFixedDispersion()) df = first.residualDf();
        } else {
            if (errors == null || !fits.isNumeric() || errors.length() != fits.length()) {
                throw new EpiError(
                        "give a list of fits, or estimates and as many standard errors, with a row for each imputation");
            }
            estimates = LabelledMatrices.of(fits);
            spreads = new Matrix(estimates.rows(), estimates.cols(), errors.doubles());
            names = Objects.requireNonNullElse(
                    fits.isMatrix() ? fits.dimnames(1) : null,
                    Int.range(1, estimates.cols()).strings());
        }
        Findings.Rows rows = new Findings.Rows();
        for (int j = 0; j < names.length; j++) {
            Pooled pooled = Pooled.of(estimates.column(j), Vectors.map(spreads.column(j), error -> error * error), df);
            Interval interval = pooled.wald().interval(level);
            rows.add(
                    names[j],
                    (exponentiate ? interval.map(Math::exp) : interval).toArray(),
                    Findings.numbers(
                            Math.sqrt(pooled.variance()),
                            pooled.df(),
                            pooled.wald().p(),
                            pooled.missingInformation()));
        }
        return rows.table(
                Findings.limits(exponentiate ? "exp(Est.)" : "Estimate", level),
                Findings.names("StdErr", "df", "P", "FMI"));
    }
}

package epi.library.stats.linear;

import epi.eval.Context;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.design.Solution;
import epi.model.glm.ConstrainedFit;
import epi.model.glm.Errors;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.GlmFit.Event;
import epi.model.glm.StandardErrors;
import epi.value.Digits;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Warner;
import java.util.Arrays;
import java.util.Set;
import java.util.StringJoiner;

/** What a user is told about a fit: R's warnings, and notes on what they mean. */
public final class FitAdvice {
    private FitAdvice() {}

    /** The warnings that every fit gives, a refit within a test too. */
    public static GlmFit warn(Warner warner, GlmFit fit) {
        if (fit.model().family().kind() == Family.Kind.FULL
                && fit.model().response().sizes() == null) {
            warnOfFractions(warner, fit.model());
        }
        Set<Event> events = fit.events();
        if (events.contains(Event.DIVERGED)) warner.warn("step size truncated due to divergence");
        if (events.contains(Event.OUT_OF_BOUNDS)) warner.warn("step size truncated: out of bounds");
        if (!fit.converged()) warner.warn("glm.fit: algorithm did not converge");
        if (events.contains(Event.STOPPED_AT_BOUNDARY)) warner.warn("glm.fit: algorithm stopped at boundary value");
        if (!events.contains(Event.CONSTRAINED) && fit.hasExtremeMeans()) {
            boolean binomial = fit.model().family().errors() == StandardErrors.BINOMIAL;
            warner.warn("glm.fit: fitted " + (binomial ? "probabilities numerically 0 or 1" : "rates numerically 0")
                    + " occurred");
        }
        return fit;
    }

    private static void warnOfFractions(Warner warner, Glm model) {
        double[] y = model.response().y();
        double[] weights = model.response().weights();
        Errors errors = model.family().errors();
        for (int i = 0; i < y.length; i++) {
            if (errors == StandardErrors.BINOMIAL && GlmResponses.isFractional(y[i] * weights[i], 1e-3)) {
                warner.warn("non-integer #successes in a binomial glm!");
                return;
            }
            if (errors == StandardErrors.POISSON && GlmResponses.isFractional(y[i], 1e-7 * Math.max(1, y[i]))) {
                warner.warn("non-integer x = " + Digits.fixed(y[i], 6)
                        + "\nA Poisson response that is not a count leaves the estimates valid, but not the AIC");
                return;
            }
        }
    }

    /** The notes on a model that the user has asked for. */
    public static void explain(Context context, GlmFit fit, String[] names) {
        Set<Event> events = fit.events();
        if (events.contains(Event.CONSTRAINED)) {
            context.note(
                    "these are the maximum-likelihood estimates under the constraint that every fitted value is valid. R's glm stops on such models unless it is given 'start'.");
        } else if ((!fit.converged() || events.contains(Event.STOPPED_AT_BOUNDARY))
                && ConstrainedFit.applies(fit.model().family())) {
            context.note(
                    "these estimates may not be the maximum. For the maximum among valid fitted values, add method = \"constrained\".");
        }
        if (events.contains(Event.ON_BOUNDARY)) {
            context.warn(
                    "the estimate lies on the boundary of the valid region\nSome fitted values are at the end of their range, so Wald intervals and tests are unreliable");
        }
        int[] infinite = fit.infiniteCoefficients();
        if (infinite.length > 0) {
            context.note(
                    Names.listed(Positions.pick(names, infinite)) + (infinite.length > 1 ? " are" : " is")
                            + " infinite (separation, or a cell with no events): the printed estimates and standard errors show only where the iterations stopped.");
        }
        explainAliases(context, fit.model().x(), fit.weights(), fit.solution(), names);
    }

    static void explainAliases(Context context, Design x, double[] weights, Solution solution, String[] names) {
        if (solution.rank() == names.length || context.option("epi.notes").isFalse()) return;
        int[] aliased = Positions.except(names.length, solution.kept());
        int[] shown = Arrays.copyOf(aliased, Math.min(aliased.length, 3));
        Matrix combinations = solution.combinations(x, weights, shown);
        StringJoiner text = new StringJoiner(
                "; ", "", aliased.length > shown.length ? "; and " + (aliased.length - shown.length) + " more." : ".");
        for (int a = 0; a < shown.length; a++) {
            double[] combination = combinations.column(a);
            double[] sizes = Vectors.of(
                    combination.length,
                    k -> Math.abs(combination[k])
                            * Vectors.maxAbs(solution.triangle().column(k)));
            int[] parts = Positions.pick(
                    solution.kept(), Vectors.which(sizes.length, k -> sizes[k] > 1e-6 * Vectors.maxAbs(sizes)));
            text.add("'" + names[shown[a]] + "' "
                    + (parts.length == 0
                            ? "is zero in every row"
                            : "is a combination of " + Names.listed(Positions.pick(names, parts))));
        }
        context.note("some coefficients cannot be estimated and are NA: " + text);
    }
}

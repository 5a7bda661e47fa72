package epi.library.survival.curves;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.library.fit.Models;
import epi.library.stats.tests.PairwiseTests;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.survival.SurvFunctions;
import epi.library.survival.SurvivalFrame;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.LogRank;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Comparing survival between groups. */
public final class LogRankFunctions {
    private LogRankFunctions() {}

    /** The log-rank test between Kaplan-Meier curves, from their counts; null unless those are of unweighted, right-censored records. */
    public static @Nullable LogRank between(Curves curves) {
        Lst fit = curves.value();
        if (!(fit.get("type") instanceof Str type) || !type.text(0).equals("right") || curves.strata() < 2) return null;
        double[] counts =
                Combining.concat(fit.vector("n.censor"), fit.vector("n.event")).doubles();
        if (Vectors.sum(counts) != Vectors.sum(fit.numbers("n"))
                || Vectors.any(counts, count -> count != Math.rint(count))) {
            return null;
        }
        int rows = counts.length / 2;
        int[] cells = Positions.repeated(counts.length, cell -> (int) counts[cell]);
        int[] at = Vectors.map(cells, cell -> cell % rows);
        int[] groups = Factors.positions(
                CurveSummaries.strataFactor(curves, fit.vector("strata").ints()));
        return LogRank.of(
                FollowUp.of(Vectors.select(fit.numbers("time"), at), Vectors.map(cells, cell -> cell / rows)),
                Vectors.select(groups, at),
                0);
    }

    @Builtin(
            name = "survminer::pairwise_survdiff",
            args = "formula, data, p.adjust.method = 'BH', na.action, rho = 0",
            help = "Log-rank tests between each pair of groups, with adjusted P-values.")
    static Value pairwise(
            Context context,
            Value formula,
            Value data,
            Value adjustment,
            @KeepsNull @Nullable Value naAction,
            double rho) {
        SurvivalFrame frame = new SurvivalFrame(
                context,
                SurvivalFrame.builder(context, formula, data, null, naAction).build());
        if (frame.outcome().hasEntry() || frame.outcome().isMultiState()) {
            throw new EpiError("the log-rank test needs right-censored times with one kind of event");
        }
        Lst variables = frame.predictors("strata");
        Int groups = SurvFunctions.combine(context, variables, variables.length() == 1, ", ");
        FollowUp records = frame.followUp(true);
        Matrix.Cell test = (i, j) -> {
            int[] rows = Vectors.which(records.size(), row -> groups.get(row) == i + 1 || groups.get(row) == j + 1);
            return LogRank.of(records.select(rows), Vectors.map(rows, row -> groups.get(row) == i + 1 ? 1 : 0), rho)
                    .pValue();
        };
        return PairwiseTests.table(
                Factors.levels(groups),
                test,
                Context.choose(
                        "p.adjust.method",
                        adjustment,
                        PairwiseTests.adjustments().data()),
                rho == 0 ? "Log-Rank test" : "Peto & Peto test",
                context.label("data") + " and " + variables.name(0));
    }

    @Builtin(
            name = "survdiff",
            args = "formula, data, subset, na.action, rho = 0, timefix = TRUE",
            help = "The log-rank test, or with rho = 1 Peto and Peto's test.")
    static Value survdiff(
            Context context,
            Value formula,
            @Nullable Value data,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            double rho,
            boolean timefix) {
        SurvivalFrame frame = new SurvivalFrame(
                context,
                SurvivalFrame.builder(context, formula, Models.dataAgain(context, data), subset, naAction)
                        .build());
        if (frame.outcome().isMultiState()) {
            throw new EpiError(
                    "survdiff not defined for multi-state data\nThe status is a factor. Test one cause, as in Surv(time, status == \"dead\")");
        }
        if (frame.outcome().hasEntry()) {
            throw new EpiError(
                    "survdiff not defined for counting process data\nThe score test of coxph is the log-rank test with delayed entry");
        }
        if (frame.frame().offset() != null)
            return againstPopulation(frame, frame.frame().offset(), rho);
        Int groups = frame.groups("strata");
        if (groups == null) throw new EpiError("No groups to test");
        if (Factors.levels(groups).length < 2) throw new EpiError("There is only 1 group");
        FollowUp records = frame.followUp(timefix);
        frame.noteEventless(
                groups, records.status(), "a hazard ratio would be zero or infinite, though the test holds");
        LogRank test = LogRank.of(records, Factors.positions(groups), rho);
        Int strata = frame.strata();
        return Lst.builder()
                .add("n", context.invoke("table", Dots.NONE.and("groups", groups)))
                .add("obs", strata == null ? Dbl.of(test.observed().data()) : LabelledMatrices.value(test.observed()))
                .add("exp", strata == null ? Dbl.of(test.expected().data()) : LabelledMatrices.value(test.expected()))
                .add("var", LabelledMatrices.value(test.variance()))
                .add("chisq", test.chiSquared())
                .add("pvalue", test.pValue())
                .addIfPresent(
                        "strata", strata == null ? null : context.invoke("table", Dots.NONE.and("strata.keep", strata)))
                .addIfPresent("na.action", frame.frame().naAction())
                .add("call", context.matchedCall())
                .build("survdiff");
    }

    /** The one-sample test, given each person's chance of surviving the follow-up at a population's rates (Harrington and Fleming, 1982). */
    private static Value againstPopulation(SurvivalFrame frame, double[] chances, double rho) {
        if (frame.predictors().length() > 0) throw new EpiError("Cannot have both an offset and groups");
        if (Vectors.any(chances, chance -> !(chance >= 0 && chance <= 1)))
            throw new EpiError("The offset must be a survival probability");
        double[] status = frame.outcome().status();
        int n = chances.length;
        DoubleUnaryOperator weighted = power ->
                Vectors.sum(n, i -> power == 0 ? -Math.log(chances[i]) : (1 - Math.pow(chances[i], power)) / power);
        double excess = Vectors.sum(n, i -> status[i] * Math.pow(chances[i], rho)) - weighted.applyAsDouble(rho);
        double variance = weighted.applyAsDouble(2 * rho);
        return Lst.builder()
                .add("n", n)
                .add("obs", Vectors.sum(status))
                .add("exp", weighted.applyAsDouble(0))
                .add("var", variance)
                .add("chisq", excess * excess / variance)
                .add("pvalue", new ChiSquared(1).upper(excess * excess / variance))
                .addIfPresent("na.action", frame.frame().naAction())
                .add("call", frame.context().matchedCall())
                .build("survdiff");
    }

    @Builtin(
            name = "print.survdiff",
            args = "x, digits = max(options()$digits - 4, 3), ~...",
            help = "Prints a log-rank test.")
    static void print(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        prose.call("Call:\n", x.get("call"));
        double[] n = x.numbers("n");
        prose.line(
                x.has("na.action")
                        ? "\nn=" + (int) Vectors.sum(n) + ", " + Prose.missingness(x.get("na.action")) + ".\n"
                        : "");
        if (n.length == 1) {
            double[] parts = Stream.of("obs", "exp", "chisq", "pvalue")
                    .mapToDouble(name -> x.number(name))
                    .toArray();
            parts[2] = Math.signum(parts[1] - parts[0]) * Math.sqrt(parts[2]);
            prose.print(Dbl.of(parts).withNames("Observed", "Expected", "Z", "p"), digits);
            return;
        }
        LogRank test = new LogRank(
                LabelledMatrices.of(x.get("obs")),
                LabelledMatrices.of(x.get("exp")),
                LabelledMatrices.of(x.get("var")));
        double[] observed = test.observed().rowSums();
        double[] expected = test.expected().rowSums();
        if (Vectors.sum(observed) == 0) {
            context.note("without any event the test has 0 degrees of freedom; R prints -1.");
        }
        double[] squares = Vectors.of(n.length, g -> Math.pow(observed[g] - expected[g], 2));
        prose.print(
                LabelledMatrices.table(
                        x.vector("n").names(),
                        new String[] {"N", "Observed", "Expected", "(O-E)^2/E", "(O-E)^2/V"},
                        n,
                        observed,
                        expected,
                        Vectors.of(n.length, g -> squares[g] / expected[g]),
                        Vectors.of(n.length, g -> squares[g] / test.variance().get(g, g))),
                digits);
        prose.line("\n Chisq= " + prose.number(Prose.round(test.chiSquared(), 1), digits) + "  on "
                + test.degreesOfFreedom() + " degrees of freedom, p= "
                + prose.pValue(test.pValue(), Math.max(1, digits - 2)) + " ");
    }
}

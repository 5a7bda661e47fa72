package epi.library.epi.intervals;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.library.fit.DataArguments;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.support.RandomState;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.survival.Cox;
import epi.model.survival.FollowUp;
import epi.model.survival.RiskSets;
import epi.model.survival.Ties;
import epi.model.survival.followup.RiskSetSample;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Epi's sampling and analysis of matched case-control studies. */
final class CaseControl {
    private CaseControl() {}

    /** The variables of an argument that is one variable or a call of list. */
    private static Lst variables(Context context, Lazy argument, Env scope) {
        Call list = argument.expr() instanceof Call call && call.functionName().equals("list")
                ? call
                : Call.of("list", argument.expr());
        return Lst.tabulate(list.size(), k -> context.eval(list.arg(k), scope))
                .withNames(Str.array(
                        list.size(), k -> list.name(k).isEmpty() ? Deparser.label(list.arg(k)) : list.name(k)));
    }

    @Builtin(
            name = "ccwc",
            args =
                    "entry = 0, exit, fail, origin = 0, controls = 1, match = list(), include = list(), data = NULL, silent = FALSE",
            help = "Draws a nested case-control study: for each case, controls from those then at risk.")
    static Value nested(
            Context context,
            Lazy entry,
            Lazy exit,
            Lazy fail,
            Lazy origin,
            int controls,
            Lazy match,
            Lazy include,
            @Nullable Lst data,
            boolean silent) {
        Env scope = data == null ? context.env() : Env.of(data, context.env());
        Vector exits = context.eval(exit.expr(), scope).asVector();
        int n = exits.length();
        java.util.function.Function<Lazy, double[]> numbers = argument -> {
            Vector values = context.eval(argument.expr(), scope).asVector();
            if ((values.length() != n && values.length() != 1) || values.anyNa()) {
                throw new EpiError(
                        Deparser.line(argument.expr()) + " must have a known value for each of the " + n + " records");
            }
            return values.recycled(n).doubles();
        };
        double[] zero = numbers.apply(origin);
        double[] start = numbers.apply(entry);
        double[] stop = numbers.apply(exit);
        double[] failed = numbers.apply(fail);
        Lst matching = variables(context, match, scope);
        int[] groups = matching.length() == 0
                ? new int[n]
                : Groups.ofRows(Items.map(matching.data(), Value::asVector), n).codes();
        FollowUp cohort = new FollowUp(
                Vectors.of(n, i -> start[i] - zero[i]),
                Vectors.of(n, i -> stop[i] - zero[i]),
                Positions.of(n, i -> failed[i] != 0 ? 1 : 0),
                null,
                groups);
        List<RiskSetSample> drawn = RiskSetSample.draw(RandomState.stream(context), cohort, controls);
        if (!silent) context.out("\nSampling risk sets: " + ".".repeat(drawn.size()) + "\n");
        List<RiskSetSample> sets = Items.where(drawn, set -> set.controls().length > 0);
        long incomplete = Items.count(sets, set -> set.controls().length < controls * set.cases().length);
        if (incomplete > 0) context.warn(incomplete + " case-control sets are incomplete");
        if (sets.size() < drawn.size()) {
            context.warn(
                    (cohort.events() - Items.total(sets, set -> set.cases().length)) + " cases could not be matched");
        }
        if (drawn.size() < cohort.events()) context.warn("there were tied failure times");
        int[] rows = sets.stream().flatMapToInt(RiskSetSample::members).toArray();
        int[] numbering = IntStream.range(0, sets.size())
                .flatMap(s -> sets.get(s).members().map(row -> s))
                .toArray();
        Lst extra =
                matching.plus(variables(context, include, scope)).map(column -> Frames.rowsOf(column.asVector(), rows));
        return Lst.builder()
                .add(
                        "Set",
                        Int.fromPositions(Vectors.select(
                                        Vectors.which(
                                                drawn.size(), s -> drawn.get(s).controls().length > 0),
                                        numbering))
                                .doubles())
                .add("Map", Int.fromPositions(rows).doubles())
                .add(
                        "Time",
                        Dbl.tabulate(rows.length, k -> sets.get(numbering[k]).time() + zero[rows[k]])
                                .withAttr("class", exits.inherits("Date") ? Str.of("Date") : null))
                .add(
                        "Fail",
                        Vectors.of(
                                rows.length,
                                k -> Vectors.any(sets.get(numbering[k]).cases(), row -> row == rows[k]) ? 1 : 0))
                .addAll(extra)
                .frame();
    }

    @Builtin(
            name = "clogistic",
            args =
                    "formula, strata, data, subset, na.action, init, model = TRUE, x = FALSE, ~y, contrasts = NULL, iter.max = 20, eps = 1e-06, toler.chol = 2^-26",
            help = "Conditional logistic regression, with the matched sets given as an argument.")
    static Value conditional(
            Context context,
            Value formula,
            Lazy strata,
            DataArguments source,
            double @Nullable [] init,
            boolean keepModel,
            boolean keepX,
            @Nullable Value contrasts,
            int iterations,
            double tolerance,
            double singular) {
        ModelFrame frame =
                source.frame(context, formula).extra("strata", strata.expr()).build();
        ModelMatrix matrix = ModelMatrix.of(
                        Models.host(context), frame.terms().withIntercept(true), frame, Null.or(contrasts))
                .withoutIntercept();
        double[] response = frame.response().doubles();
        int n = response.length;
        int[] cases = Positions.of(n, i -> (int) response[i] - (frame.response().isFactor() ? 1 : 0));
        if (Vectors.any(cases, code -> code != 0 && code != 1)) {
            throw new EpiError("the response must be 0 for controls and 1 for cases");
        }
        Groups sets = Groups.of(Null.or(frame.extra("strata")).asVector());
        int p = matrix.names().length;
        Cox.Fit fit = new Cox(
                        new RiskSets(FollowUp.of(new double[n], cases).withStrata(sets.codes())),
                        matrix.design(),
                        frame.offset(),
                        Ties.EXACT)
                .fit(init != null ? init : new double[p], new Cox.Control(tolerance, iterations, 0.01, singular));
        if (!fit.converged() || fit.runaway().length > 0) {
            context.warn("Iteration limit exceeded, or a coefficient is infinite");
        }
        noteDepartures(context, fit, frame.offset() != null, sets.members(), cases);
        Matrix x = matrix.design().toMatrix();
        boolean[] informative = new boolean[n];
        for (int[] set : sets.members()) {
            boolean varies = Vectors.any(set, i -> cases[i] != cases[set[0]])
                    && Vectors.any(set, i -> !Arrays.equals(x.row(i), x.row(set[0])));
            for (int row : set) informative[row] = varies;
        }
        return Lst.builder()
                .add(
                        "coefficients",
                        Dbl.tabulate(p, j -> fit.variance().get(j, j) == 0 ? Na.DOUBLE : fit.coefficients()[j])
                                .withNames(matrix.names()))
                .add("loglik", new double[] {fit.initialLogLikelihood(), fit.logLikelihood()})
                .add("var", LabelledMatrices.value(fit.variance()))
                .add("iter", fit.iterations())
                .addIfPresent("informative", keepModel ? Lgl.of(informative) : null)
                .add("n", Vectors.count(n, i -> informative[i]))
                .addIfPresent("model", keepModel ? frame.value() : null)
                .addIfPresent(
                        "x", keepX ? LabelledMatrices.value(x, frame.rowLabels().data(), matrix.names()) : null)
                .add("call", context.matchedCall())
                .add("formula", frame.terms().formula())
                .add("terms", frame.terms().value())
                .addIfPresent("contrasts", matrix.contrasts())
                .add("xlevels", frame.levels())
                .build("clogistic");
    }

    @Builtin(
            name = "print.clogistic",
            args = "x, digits = max(options()$digits - 4, 3), ~...",
            help = "Prints a conditional logistic regression.")
    static void print(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        prose.line("\nCall: \n" + Deparser.text(x.get("call")) + "\n\n\n\n");
        Vector coefficients = x.vector("coefficients");
        double[] beta = coefficients.doubles();
        double[] se = LabelledMatrices.standardErrors(x.get("var"));
        Value p = context.invoke(
                "signif",
                Dbl.tabulate(se.length, j -> se[j] == 0 ? Na.DOUBLE : new Wald(beta[j], se[j]).p()),
                Int.of(digits - 1));
        prose.print(
                LabelledMatrices.table(
                        coefficients.names(),
                        new String[] {"coef", "exp(coef)", "se(coef)", "z", "p"},
                        beta,
                        context.invoke("exp", coefficients).doubles(),
                        se,
                        Vectors.of(se.length, j -> beta[j] / se[j]),
                        p.doubles()),
                digits);
        double[] loglik = x.numbers("loglik");
        int df = Vectors.count(se.length, j -> se[j] > 0);
        prose.line("\nLikelihood ratio test=" + prose.number(Prose.round(2 * (loglik[1] - loglik[0]), 2), digits)
                + "  on " + df + " df, p=" + prose.number(new ChiSquared(df).upper(2 * (loglik[1] - loglik[0])), digits)
                + ", n=" + x.text("n"));
    }

    private static void noteDepartures(Context context, Cox.Fit fit, boolean offset, int[][] sets, int[] cases) {
        if (offset
                && Items.any(sets, set -> IntStream.of(set).map(i -> cases[i]).sum() > 1)) {
            context.note(
                    "this is the maximum that clogit() finds; R misses it with an offset and several cases in a set.");
        }
        if (Vectors.any(fit.variance().diagonal(), variance -> variance == 0)) {
            context.note("a covariate that never varies within a set is NA; R may count it as estimated.");
        }
        if (Vectors.any(
                fit.variance().diagonal(),
                variance -> variance > 0
                        && variance < 1e-8 * Vectors.maxAbs(fit.variance().diagonal()))) {
            context.note("a covariate on a far smaller scale than the others is estimated; R may give NA for it.");
        }
    }

    @ModelClass(name = "clogistic", methods = "vcov")
    static final class MatchedFit extends Fitted {
        @Override
        public String link() {
            return "logit";
        }

        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(value().get("var"));
        }
    }
}

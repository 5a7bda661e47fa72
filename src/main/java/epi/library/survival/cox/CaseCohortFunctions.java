package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.formula.Formulas;
import epi.formula.ModelMatrix;
import epi.library.fit.Fitted;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.survival.SurvivalFrame;
import epi.math.distribution.Normal;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.CaseCohort;
import epi.model.survival.FollowUp;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Case-cohort studies. */
final class CaseCohortFunctions {
    private CaseCohortFunctions() {}

    private static Vector variable(Context context, Value given, @Nullable Value data) {
        return (given instanceof Call formula
                        ? context.eval(
                                Formulas.right(formula),
                                data instanceof Lst list ? Env.of(list, context.env()) : context.env())
                        : given)
                .asVector();
    }

    @Builtin(
            name = "cch",
            args =
                    "formula, data, subcoh, id, stratum = NULL, cohort.size, method = c('Prentice', 'SelfPrentice', 'LinYing', 'I.Borgan', 'II.Borgan'), !robust = FALSE",
            help = "Cox regression for the cases and a random subcohort.")
    static Value fit(
            Context context,
            Value formula,
            @Nullable Value data,
            Value subcohort,
            Value id,
            @Nullable Value stratum,
            Vector cohort,
            String method) {
        SurvivalFrame frame = new SurvivalFrame(
                context,
                SurvivalFrame.builder(context, formula, data, null, Str.of("na.fail"))
                        .build());
        if (frame.strata() != null
                || frame.frame().offset() != null
                || frame.outcome().isMultiState()
                || PenaltyTerms.occurIn(frame)
                || FrailtyTerm.in(frame) != null) {
            throw new EpiError("cch takes one kind of event, and no strata(), offset() or pspline()");
        }
        Int strata = samplingStrata(context, stratum == null ? null : variable(context, stratum, data), cohort, method);
        FollowUp records = frame.followUp(true).withStrata(strata == null ? null : Factors.positions(strata));
        if (strata != null && strata.length() != records.size())
            throw new EpiError("'stratum' needs a value for each record");
        int[] sizes = strata == null ? new int[] {records.size()} : Factors.counts(strata);
        Vector members = variable(context, subcohort, data);
        double[] codes = members.doubles();
        if (codes.length != records.size()
                || members.isFactor()
                || Vectors.any(codes, code -> code != 0 && code != 1)) {
            throw new EpiError("Permissible values for subcohort indicator are 0/1 or TRUE/FALSE, one for each record");
        }
        if (Groups.of(variable(context, id, data)).count() != records.size()) {
            throw new EpiError("Multiple records per id not allowed");
        }
        if (Vectors.any(sizes.length, s -> !(cohort.doubles()[s] >= sizes[s])))
            throw new EpiError("Number of records greater than cohort size");
        boolean[] sampled = new boolean[codes.length];
        for (int i = 0; i < codes.length; i++) sampled[i] = codes[i] == 1;
        int strays = Vectors.count(codes.length, i -> !sampled[i] && records.status()[i] == 0);
        if (strays > 0) {
            throw new EpiError(
                    strays + " censored observations not in subcohort\nKeep only the cases and the subcohort");
        }
        ModelMatrix matrix = frame.matrix(Null.VALUE, false);
        CaseCohort fit = CaseCohort.of(
                records,
                matrix.design().toMatrix(),
                sampled,
                cohort.doubles(),
                switch (method) {
                    case "I.Borgan" -> CaseCohort.Method.BORGAN_I;
                    case "II.Borgan" -> CaseCohort.Method.BORGAN_II;
                    case "Prentice" -> CaseCohort.Method.PRENTICE;
                    case "LinYing" -> CaseCohort.Method.LIN_YING;
                    default -> CaseCohort.Method.SELF_PRENTICE;
                });
        return Lst.builder()
                .add("coefficients", Dbl.named(fit.coefficients(), matrix.names()))
                .add("var", LabelledMatrices.value(fit.variance()))
                .add("phase2var", LabelledMatrices.value(fit.samplingVariance()))
                .add("method", method)
                .add("call", context.matchedCall())
                .add("cohort.size", cohort)
                .add(
                        "subcohort.size",
                        strata == null
                                ? Int.of((int) Vectors.sum(codes))
                                : Int.of(sizes).withNames(Factors.levels(strata)))
                .build("cch");
    }

    private static @Nullable Int samplingStrata(Context context, @Nullable Vector given, Vector cohort, String method) {
        boolean wanted = method.endsWith("Borgan");
        if (wanted && given == null) throw new EpiError("method (" + method + ") requires 'stratum'");
        if (!wanted && given != null) context.warn("'stratum' ignored for method (" + method + ")");
        Int strata = wanted && given != null ? context.factor(given) : null;
        String[] levels = strata == null ? new String[1] : Factors.levels(strata);
        if (cohort.length() != levels.length
                || (strata != null
                        && (strata.anyNa() || (cohort.names() != null && !Arrays.equals(cohort.names(), levels))))) {
            throw new EpiError(
                    "cohort.size and stratum do not match\nGive one size, or for Borgan's methods one for each stratum, in the order of their levels");
        }
        return strata;
    }

    @ModelClass(name = "cch", methods = "vcov")
    static final class CaseCohortFit extends Fitted {
        @Override
        public String link() {
            return "log";
        }

        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(value().get("var"));
        }
    }

    private static Vector table(Lst fit) {
        double[] beta = fit.numbers("coefficients");
        double[] se = LabelledMatrices.standardErrors(fit.get("var"));
        double[] z = Vectors.of(se.length, j -> Math.abs(beta[j] / se[j]));
        return LabelledMatrices.value(
                Matrix.ofColumns(
                        se.length,
                        List.of(beta, se, z, Vectors.of(z.length, j -> 2 * (1 - Normal.STANDARD.cdf(z[j]))))),
                fit.vector("coefficients").names(),
                new String[] {"Value", "SE", "Z", "p"});
    }

    private static void show(Context context, Lst x, Value table) {
        Prose prose = new Prose(context);
        String method = x.text("method");
        Vector sampled = x.vector("subcohort.size");
        if (method.endsWith("Borgan")) {
            prose.line("Exposure-stratified case-cohort analysis, " + method + " method.");
            context.print(LabelledMatrices.value(
                    Matrix.ofRows(sampled.doubles(), x.numbers("cohort.size")),
                    new String[] {"subcohort", "cohort"},
                    sampled.names()));
        } else {
            prose.line("Case-cohort analysis,x$method, " + method + " \n with subcohort of " + sampled.strings()[0]
                    + " from cohort of "
                    + Int.of(x.vector("cohort.size").ints()).strings()[0] + " \n");
        }
        prose.call("Call: ", x.get("call"));
        prose.line("\nCoefficients:");
        context.print(table);
    }

    @Builtin(name = "print.cch", args = "x, ~...", help = "Prints a case-cohort fit.")
    static void print(Context context, Lst x) {
        show(context, x, table(x));
    }

    @Builtin(name = "summary.cch", args = "object, ~...", help = "Hazard ratios of a case-cohort fit.")
    static Value summary(Lst fit) {
        return fit.with("coefficients", table(fit)).withClass("summary.cch");
    }

    @Builtin(
            name = "print.summary.cch",
            args = "x, digits = 3, ~...",
            help = "Prints the hazard ratios of a case-cohort fit.")
    static void printSummary(Context context, Lst x, int digits) {
        Matrix table = LabelledMatrices.of(x.get("coefficients"));
        double[] reach = {0, 0, -1.96, 1.96};
        Matrix shown = Matrix.of(
                table.rows(),
                5,
                (i, j) -> j == 0
                        ? table.get(i, 0)
                        : j == 4 ? table.get(i, 3) : Math.exp(table.get(i, 0) + reach[j] * table.get(i, 1)));
        show(
                context,
                x,
                Prose.round(
                        LabelledMatrices.value(shown, x.vector("coefficients").dimnames(0), new String[] {
                            "Coef", "HR", "(95%", "CI)", "p"
                        }),
                        digits));
    }
}

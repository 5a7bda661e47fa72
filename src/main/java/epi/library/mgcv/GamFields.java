package epi.library.mgcv;

import epi.eval.Context;
import epi.formula.ModelMatrix;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.Sampling;
import epi.model.additive.AdditiveFit;
import epi.model.additive.AdditiveModel;
import epi.model.additive.NeighbourCheck;
import epi.model.additive.SmoothTerm;
import epi.model.additive.SmoothnessCriterion;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.value.Dbl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What a fit of {@code gam} holds, and what its user is told. */
record GamFields(AdditiveModel model, AdditiveFit fit, SmoothSetup setup, ModelMatrix parametric, String method) {
    private static final int ROWS_CHECKED = 4000;

    private StoredSmooth smooth(int term) {
        return new StoredSmooth(setup.records().get(term).asList());
    }

    private String[] names() {
        List<String> names = new ArrayList<>(List.of(parametric.names()));
        for (int t = 0; t < model.terms().size(); t++) {
            for (int j = 1; j <= fit.columnsOf(t).length; j++)
                names.add(smooth(t).label() + "." + j);
        }
        return names.toArray(new String[0]);
    }

    Lst.Builder estimates(boolean intercept) {
        GlmFit glm = fit.glm();
        Glm data = glm.model();
        String[] names = names();
        SmoothnessCriterion criterion = model.criterion();
        int n = glm.mu().length;
        int[] free = Vectors.which(model.smoothing().length, k -> model.smoothing()[k] < 0);
        double[] all = model.smoothing().clone();
        for (int k = 0; k < free.length; k++) all[free[k]] = fit.smoothing()[k];
        Lst.Builder fields = Lst.builder()
                .add("coefficients", Dbl.named(fit.coefficients(), names))
                .lazy("residuals", () -> Dbl.of(glm.workingResiduals()))
                .add("fitted.values", glm.mu())
                .add("linear.predictors", glm.eta())
                .add("deviance", glm.deviance())
                .lazy(
                        "null.deviance",
                        () -> Dbl.of(
                                model.parametric().withFamily(data.family()).nullDeviance(intercept, glm.mu())))
                .add("iter", glm.iterations())
                .add("weights", fit.weights())
                .add("prior.weights", data.response().weights())
                .add("df.null", data.response().observations() - (intercept ? 1 : 0))
                .add("y", data.response().y())
                .add("converged", glm.converged() && fit.converged())
                .lazy("aic", () -> data.family().kind() == Family.Kind.FULL ? Dbl.of(fit.aic()) : Dbl.NA)
                .add("rank", fit.identified().length)
                .add("sp", Dbl.named(fit.smoothing(), Positions.pick(setup.parameterNames(), free)))
                .addIfPresent("full.sp", free.length == all.length ? null : Dbl.named(all, setup.parameterNames()))
                .add("gcv.ubre", Dbl.of(fit.score()).withNames(method))
                .lazy("outer.info", this::search)
                .add("scale", fit.scale())
                .add("scale.estimated", !criterion.knowsScale())
                .add("method", criterion.isLikelihood() ? method : criterion.knowsScale() ? "UBRE" : "GCV")
                .add("Vp", LabelledMatrices.value(fit.covariance()))
                .lazy("Ve", () -> LabelledMatrices.value(fit.samplingCovariance()))
                .add("edf", Dbl.named(fit.edf(), names))
                .add("edf1", Dbl.named(fit.testDf(), names))
                .lazy("hat", () -> Dbl.of(fit.leverages()))
                .lazy("R", () -> LabelledMatrices.value(fit.informationRoot()))
                .add("nsdf", parametric.names().length)
                .add("sig2", fit.scale())
                .add(
                        "smooth",
                        Lst.tabulate(
                                model.terms().size(),
                                t -> smooth(t).value().with("null.space.dim", Dbl.of(fit.unpenalised(t)))))
                .lazy("offset", () -> Dbl.tabulate(n, data::offsetAt))
                .add("df.residual", fit.residualDf());
        if (!criterion.isLikelihood()) return fields;
        return fields.add("reml.scale", fit.likelihoodScale())
                .lazy("edf2", () -> Dbl.of(fit.correctedDf()))
                .lazy("Vc", () -> LabelledMatrices.value(fit.correctedCovariance()));
    }

    private Value search() {
        return Lst.builder()
                .add("conv", fit.converged() ? "full convergence" : "step failed")
                .add("iter", fit.steps())
                .add("grad", fit.gradient())
                .add("hess", LabelledMatrices.value(fit.hessian()))
                .add("eigenvalues", fit.curvatures())
                .build();
    }

    void advise(Context context) {
        GlmFit glm = fit.glm();
        if (!glm.converged())
            context.warn("gam: the penalised iterations did not converge\nThe estimates are not reliable");
        if (!fit.converged()) {
            context.warn(
                    "gam: the search for the smoothing parameters did not converge\nCheck the fit with gam.check(), or try method = \"REML\" or a smaller k");
        }
        if (fit.residualDf() < 0.5 && !model.criterion().knowsScale()) {
            context.note(
                    "the fit passes through the data, and leaves nothing to estimate its error from. Use a smaller k, or method = \"REML\".");
        }
        if (glm.hasExtremeMeans()) {
            context.note(
                    "some fitted values are numerically at the end of their range, where standard errors mean little.");
        }
        if (fit.hasSeveralMinima()) {
            context.note(
                    "the smoothness criterion has more than one minimum. This fit is at the lowest found; R may stop at another.");
        }
        int[] dropped = Positions.except(names().length, fit.identified());
        int[] plain = Vectors.filter(dropped, j -> j < parametric.names().length);
        if (plain.length > 0) {
            context.note(Names.listed(Positions.pick(names(), plain))
                    + " cannot be told from the columns before, and is shown as 0. R may choose another.");
        }
        for (int t = 0; t < model.terms().size(); t++) {
            if (Vectors.any(fit.columnsOf(t), j -> Arrays.binarySearch(dropped, j) >= 0)) {
                context.note(smooth(t).label()
                        + " overlaps earlier terms, which keep what they share. R may divide it otherwise.");
            }
            if (isCramped(t)) {
                context.note("the basis of " + smooth(t).label()
                        + " may be too small for these data. See gam.check(), and whether a larger k changes the fit.");
            }
        }
    }

    /** Whether a term uses nearly all of its basis, or leaves a clear pattern in the residuals. */
    private boolean isCramped(int t) {
        SmoothTerm term = model.terms().get(t);
        int[] columns = fit.columnsOf(t);
        if (smooth(t).isRandom()
                || !Vectors.any(term.parameters(), k -> model.smoothing()[k] < 0)
                || term.data().points().rows() <= columns.length + 1) return false;
        if (Vectors.sum(Vectors.select(fit.edf(), columns)) > 0.93 * columns.length) return true;
        if (term.data().points().cols() > 1 || term.by() != null) return false;
        Glm data = fit.glm().model();
        double[] mu = fit.glm().mu();
        // Shuffled, so that tied rows are not neighbours for being next to each other in the data.
        int[] rows = Sampling.uniform(new RandomStream(1), mu.length, Math.min(mu.length, ROWS_CHECKED), false);
        double[] residuals = Vectors.of(
                rows.length,
                r -> (data.response().y()[rows[r]] - mu[rows[r]])
                        * Math.sqrt(data.response().weights()[rows[r]]
                                / data.family().errors().variance(mu[rows[r]])));
        Matrix x = term.data()
                .points()
                .selectRows(Vectors.map(rows, i -> term.data().codes()[i] - 1));
        return 1 - NeighbourCheck.of(x).index(residuals) > Math.max(0.1, 3.5 / Math.sqrt(rows.length));
    }
}

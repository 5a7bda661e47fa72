package epi.model.mixed;

import epi.math.linear.Cholesky;
import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.SparseCholesky;
import epi.math.linear.Vectors;
import epi.math.optimise.Basin;
import epi.math.optimise.Brent;
import epi.math.optimise.Objective;
import epi.model.glm.Errors;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.Link;
import epi.model.glm.StandardErrors;
import epi.model.glm.StandardLink;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The generalised linear mixed model for a family without a scale. The modes of the effects come from penalised reweighted least squares, and
 * the integral over them from Laplace's approximation, or from adaptive Gauss-Hermite quadrature (Liu and Pierce 1994).
 */
public final class GeneralisedMixed implements MixedModel {
    /** Beyond this, negative binomial counts cannot be told from Poisson ones. */
    public static final double LARGEST_SHAPE = 1e5;

    private final RandomDesign random;
    private final Glm glm;
    private final int nodes;
    private final int n;
    private final boolean canonical;
    private double information;
    private @Nullable Mode last;

    /** The score and the expected information of each row about its predictor. */
    private record Rows(double[] eta, double[] mu, double[] score, double[] weights, boolean valid) {}

    private record Mode(MixedPoint point, double[] u, Rows rows, double[] moments, SparseCholesky factor) {}

    /** @param nodes of the quadrature: 1 is Laplace's approximation, and 0 also takes the fixed effects from the joint mode */
    public GeneralisedMixed(RandomDesign random, Glm glm, int nodes) {
        if (nodes > 1 && (random.terms().size() != 1 || random.terms().get(0).width() != 1)) {
            throw new IllegalArgumentException(
                    "nAGQ > 1 is only available for models with a single, scalar random-effects term");
        }
        this.random = random;
        this.glm = glm;
        this.nodes = nodes;
        n = glm.x().rows();
        information = n;
        Family family = glm.family();
        canonical = (family.errors() == StandardErrors.BINOMIAL && family.link() == StandardLink.LOGIT)
                || (family.errors() == StandardErrors.POISSON && family.link() == StandardLink.LOG);
    }

    @Override
    public RandomDesign random() {
        return random;
    }

    @Override
    public double information() {
        return information;
    }

    private Rows rows(double[] eta) {
        Link link = glm.family().link();
        double[] mu = link.inverse(eta);
        double[] slope = new double[n];
        if (!canonical) link.slope(eta, mu, slope, 0, n);
        Errors errors = glm.family().errors();
        double[] y = glm.response().y();
        double[] prior = glm.response().weights();
        double[] score = new double[n];
        boolean valid = link.isValid(eta, 0, n);
        for (int i = 0; i < n; i++) {
            double variance = errors.variance(mu[i]);
            double ratio = canonical ? 1 : slope[i] / variance;
            score[i] = prior[i] * ratio * (y[i] - mu[i]);
            slope[i] = prior[i] * ratio * ratio * variance;
            valid &= errors.allows(mu[i]);
        }
        return new Rows(eta, mu, score, slope, valid);
    }

    private double[] effect(List<Matrix> factors, double[] u) {
        return random.times(random.scaled(factors, u, false));
    }

    private double penalised(Rows rows, double[] u) {
        return rows.valid ? glm.deviance(rows.mu) + Vectors.dot(u, u) : Double.POSITIVE_INFINITY;
    }

    /** Null if the means leave the range of the family, or the modes are not found. */
    private @Nullable Mode mode(MixedPoint point) {
        if (last != null && Arrays.equals(last.point.flat(), point.flat())) return last;
        List<Matrix> factors = point.factors();
        double[] fixed = glm.predictor(point.beta());
        double[] u = last == null ? new double[random.size()] : last.u;
        Rows rows = rows(Vectors.along(fixed, effect(factors, u), 1));
        if (!rows.valid) {
            u = new double[u.length];
            rows = rows(fixed);
        }
        for (int iteration = 0; iteration < 200 && rows.valid; iteration++) {
            double[] moments = random.moments(rows.weights);
            SparseCholesky factor = random.factor(moments, factors);
            double[] step = factor.solve(Vectors.along(random.scaled(factors, random.cross(rows.score), true), u, -1));
            if (!Vectors.allFinite(step)) return null;
            if (Vectors.maxAbs(step) < 1e-10) {
                last = new Mode(point, u, rows, moments, factor);
                return last;
            }
            double[] change = effect(factors, step);
            double length = 1;
            Rows next = rows(Vectors.along(rows.eta, change, 1));
            // Newton's short steps cannot overshoot, so they need no deviance and none of its logarithms.
            if (!next.valid || Vectors.maxAbs(change) > (canonical ? 0.5 : 1e-3)) {
                double before = penalised(rows, u);
                while (!(penalised(next, Vectors.along(u, step, length)) <= before + 1e-9)) {
                    length /= 2;
                    if (length < 1e-9) return null;
                    next = rows(Vectors.along(rows.eta, change, length));
                }
            }
            u = Vectors.along(u, step, length);
            rows = next;
        }
        return null;
    }

    private double laplace(MixedPoint point) {
        Mode mode = mode(point);
        return mode == null ? Double.NaN : penalised(mode.rows, mode.u) + mode.factor.logDeterminant();
    }

    /** The gradient of Laplace's deviance. The modes move with the parameters, which one more solve accounts for. */
    private double[] gradient(MixedPoint point) {
        Mode mode = mode(point);
        if (mode == null) return Vectors.filled(point.flat().length, Double.NaN);
        List<Matrix> factors = point.factors();
        Rows rows = mode.rows;
        RandomDesign.Sensitivity sensitivity = random.sensitivity(mode.factor, mode.moments, factors);
        double[] pull = new double[n];
        double[] observed = canonical ? rows.weights : new double[n];
        if (canonical) {
            double bend = glm.family().errors() == StandardErrors.BINOMIAL ? 2 : 0;
            for (int i = 0; i < n; i++) pull[i] = rows.weights[i] * (1 - bend * rows.mu[i]);
        } else {
            double h = 1e-5;
            Rows above = rows(Vectors.map(rows.eta, eta -> eta + h));
            Rows below = rows(Vectors.map(rows.eta, eta -> eta - h));
            for (int i = 0; i < n; i++) {
                pull[i] = (above.weights[i] - below.weights[i]) / (2 * h);
                observed[i] = (below.score[i] - above.score[i]) / (2 * h);
            }
        }
        pull = Vectors.product(pull, sensitivity.byWeight());
        SparseCholesky curvature = canonical ? mode.factor : random.factor(random.moments(observed), factors);
        double[] adjoint = curvature.solve(random.scaled(factors, random.cross(pull), true));
        double[] byRow = effect(factors, adjoint);
        for (int i = 0; i < n; i++) byRow[i] = pull[i] - 2 * rows.score[i] - observed[i] * byRow[i];
        double[] byEffect = random.cross(byRow);
        double[] scores = random.cross(rows.score);
        List<Matrix> byFactor = Vectors.each(
                factors.size(),
                t -> sensitivity
                        .byFactor()
                        .get(t)
                        .plus(random.part(t, byEffect)
                                .times(random.part(t, mode.u).transpose()))
                        .plus(random.part(t, scores)
                                .times(random.part(t, adjoint).transpose())));
        return new MixedPoint(byFactor, glm.x().cross(byRow), 1).flat();
    }

    private double quadrature(MixedPoint point, Matrix rule) {
        Mode mode = mode(point);
        if (mode == null) return Double.NaN;
        double[] centre = byGroup(mode.rows.mu, mode.u);
        double[] sums = new double[centre.length];
        for (int k = 0; k < nodes; k++) {
            double z = rule.get(k, 0);
            double[] shift = Vectors.of(sums.length, g -> z / mode.factor.pivot(g));
            double[] eta = Vectors.along(mode.rows.eta, effect(point.factors(), shift), 1);
            double[] there = byGroup(glm.family().link().inverse(eta), Vectors.along(mode.u, shift, 1));
            for (int g = 0; g < sums.length; g++) {
                if (!Double.isNaN(there[g])) sums[g] += rule.get(k, 1) * Math.exp((z * z + centre[g] - there[g]) / 2);
            }
        }
        return Vectors.sum(sums.length, g -> centre[g] - 2 * Math.log(sums[g])) + mode.factor.logDeterminant();
    }

    private double[] byGroup(double[] mu, double[] u) {
        double[] sums = Vectors.product(u, u);
        int[] groups = random.terms().get(0).groups();
        Errors errors = glm.family().errors();
        double[] y = glm.response().y();
        double[] prior = glm.response().weights();
        for (int i = 0; i < n; i++) sums[groups[i]] += prior[i] * errors.deviance(y[i], mu[i]);
        return sums;
    }

    /** Nodes and weights for a standard normal variable: the eigenvalues of the Hermite recurrence, and Christoffel's numbers. */
    static Matrix hermite(int count) {
        double[] at = Eigen.ofSymmetric(
                        Matrix.of(count, count, (i, j) -> Math.abs(i - j) == 1 ? Math.sqrt(Math.max(i, j)) : 0))
                .values();
        return Matrix.ofColumns(count, List.of(at, Vectors.map(at, z -> {
            double before = 0;
            double value = 1;
            double squares = 0;
            for (int k = 1; k <= count; k++) {
                squares += value * value;
                double next = (z * value - Math.sqrt(k - 1) * before) / Math.sqrt(k);
                before = value;
                value = next;
            }
            return 1 / squares;
        })));
    }

    private Objective laplaceAlong(Chart chart) {
        return new Objective(
                free -> laplace(chart.at(free)),
                free -> Basin.differences(moved -> chart.at(moved).flat(), free, 1e-4)
                        .transpose()
                        .times(gradient(chart.at(free))));
    }

    @Override
    public Objective along(Chart chart) {
        if (nodes <= 1) return laplaceAlong(chart);
        Matrix rule = hermite(nodes);
        return Basin.differenced(free -> quadrature(chart.at(free), rule));
    }

    private Mode required(MixedPoint point) {
        Mode mode = mode(point);
        if (mode != null) return mode;
        throw new ArithmeticException(
                "the modes of the random effects were not found\nThe link may let the means leave their range: try the family's usual link");
    }

    private Matrix triangle(Mode mode) {
        double[] weights = mode.rows.weights;
        Matrix left = random.eliminated(
                glm.x().gram(weights), random.cross(glm.x().toMatrix(), weights), mode.factor, mode.point.factors());
        Cholesky factor = Cholesky.dropping(left, 0);
        if (factor.rank() == left.rows()) return factor.upper();
        throw new ArithmeticException(
                "the data hold no information about a fixed effect\nSome predictor may separate the outcomes completely");
    }

    /** With the fixed effects at their joint mode with the random ones. */
    private MixedPoint jointMode(MixedPoint start) {
        MixedPoint point = new MixedPoint(start.factors(), last == null ? start.beta() : last.point.beta(), 1);
        for (int iteration = 0; iteration < 50; iteration++) {
            Mode mode = mode(point);
            if (mode == null) break;
            double[] score = glm.x().cross(mode.rows.score);
            double[] step = triangle(mode).inverseOfCross().times(score);
            if (Vectors.dot(step, score) < 1e-18) break;
            double reach = Vectors.maxAbs(glm.x().times(step));
            point = new MixedPoint(point.factors(), Vectors.along(point.beta(), step, Math.min(1, 2 / reach)), 1);
        }
        return point;
    }

    private LocalChart chartAt(MixedPoint point) {
        return new LocalChart(this, point, triangle(required(point)).invertUpper());
    }

    @Override
    public MixedFit fit() {
        GlmFit plain = glm.fit();
        information = Vectors.sum(plain.weights());
        MixedPoint start = LocalChart.start(random, 0.7, plain.solution().coefficients());
        if (mode(start) == null) start = LocalChart.start(random, 0.02, start.beta());
        if (nodes == 0) {
            LocalChart chart = new LocalChart(this, start);
            Objective criterion = Basin.differenced(free -> laplace(jointMode(chart.at(free))));
            Basin found = Basin.origin(chart.size()).descend(criterion).confirm(criterion);
            MixedPoint point = LocalChart.tidied(random, chart.at(found.x()), at -> laplace(jointMode(at)));
            return finished(jointMode(point), found, null);
        }
        LocalChart rough = chartAt(start);
        LocalChart fine = chartAt(
                rough.at(Basin.origin(rough.size()).descend(laplaceAlong(rough)).x()));
        Basin found = Basin.origin(fine.size()).confirm(laplaceAlong(fine));
        if (nodes > 1) found = found.descend(along(fine)).confirm(along(fine));
        Matrix slopes = Basin.differences(free -> fine.at(free).beta(), found.x(), 1);
        MixedPoint point = LocalChart.tidied(random, fine.at(found.x()), this::criterion);
        return finished(point, found, slopes.sandwich(found.inverse()).scale(2));
    }

    private double criterion(MixedPoint point) {
        return nodes > 1 ? quadrature(point, hermite(nodes)) : laplace(point);
    }

    /** With quadrature the criterion is measured from the saturated model, as lme4 has it. */
    private MixedFit finished(MixedPoint point, Basin found, @Nullable Matrix fromCurvature) {
        Mode mode = required(point);
        Matrix triangle = triangle(mode);
        boolean usable = fromCurvature != null
                && Vectors.allFinite(fromCurvature.data())
                && Cholesky.dropping(fromCurvature, 1e-12).rank() == triangle.rows();
        return new MixedFit(
                point,
                criterion(point) + (nodes > 1 ? 0 : saturated(mode.rows.mu)),
                fromCurvature != null && usable ? fromCurvature : triangle.inverseOfCross(),
                triangle,
                random.scaled(point.factors(), mode.u, false),
                mode.rows.eta,
                mode.rows.weights,
                found.converged() && (usable || nodes == 0));
    }

    /** Minus twice the log-likelihood of the saturated model, from any valid means. */
    public double saturated(double[] mu) {
        double deviance = glm.deviance(mu);
        return glm.family().errors().aic(glm.response(), mu, deviance) - deviance;
    }

    /** The negative binomial shape under which the fit is likeliest. */
    public static double likeliestShape(DoubleFunction<MixedModel> withShape) {
        return Math.exp(Brent.minimum(
                log -> withShape.apply(Math.exp(log)).fit().criterion(),
                Math.log(0.01),
                Math.log(LARGEST_SHAPE),
                1e-5));
    }
}

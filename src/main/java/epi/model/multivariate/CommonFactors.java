package epi.model.multivariate;

import epi.math.linear.Eigen;
import epi.math.linear.Matrix;
import epi.math.linear.Svd;
import epi.math.linear.Vectors;
import epi.math.optimise.BoundedBfgs;
import epi.math.optimise.Objective;

/** Maximum likelihood factor analysis of a correlation matrix, as in Lawley and Maxwell (1971), chapter 4. */
public record CommonFactors(Matrix loadings, double[] uniquenesses, double discrepancy, boolean converged) {
    /** Rotated loadings, and the matrix that turned them. */
    public record Rotated(Matrix loadings, Matrix rotation) {}

    private static CommonFactors given(Matrix correlations, double[] unique, int factors) {
        int p = unique.length;
        Eigen parts =
                Eigen.ofSymmetric(Matrix.of(p, p, (i, j) -> correlations.get(i, j) / Math.sqrt(unique[i] * unique[j])));
        double[] roots = parts.values();
        return new CommonFactors(
                Matrix.of(
                        p,
                        factors,
                        (i, k) -> parts.vectors().get(i, k) * Math.sqrt(unique[i] * Math.max(0, roots[k] - 1))),
                unique,
                Vectors.sum(p, k -> k < factors && roots[k] > 1 ? 0 : roots[k] - Math.log(roots[k]) - 1),
                true);
    }

    public static CommonFactors fit(Matrix correlations, int factors, double least) {
        int p = correlations.rows();
        if (!(Eigen.ofSymmetric(correlations).values()[p - 1] > 1e-12))
            throw new IllegalArgumentException("the variables are collinear");
        double[] precision = correlations.inverse().diagonal();
        Objective discrepancy = new Objective(unique -> given(correlations, unique, factors).discrepancy, unique -> {
            Matrix l = given(correlations, unique, factors).loadings;
            return Vectors.of(p, i -> (Vectors.dot(l.row(i), l.row(i)) + unique[i] - 1) / (unique[i] * unique[i]));
        });
        // The start of Joreskog (1963).
        double[] start = Vectors.of(p, i -> Math.max(least, (1 - 0.5 * factors / p) / precision[i]));
        BoundedBfgs search = new BoundedBfgs(discrepancy, start, Vectors.filled(p, least), Vectors.filled(p, 1));
        BoundedBfgs.Ending ending = search.run(10, 1e3, 1e-8, 2000);
        CommonFactors best = given(correlations, search.result(ending).x(), factors);
        return new CommonFactors(
                best.loadings, best.uniquenesses, best.discrepancy, ending != BoundedBfgs.Ending.ITERATIONS);
    }

    /** The signed permutation that puts the factors in order of their squares, each with a positive sum. */
    public static Matrix arrangement(Matrix loadings) {
        int k = loadings.cols();
        int[] order = Vectors.order(k, j -> -Vectors.dot(loadings.column(j), loadings.column(j)));
        return Matrix.of(k, k, (i, j) -> i != order[j] ? 0 : Vectors.sum(loadings.column(i)) < 0 ? -1 : 1);
    }

    /** Kaiser's (1958) rotation, by repeatedly taking the orthogonal matrix nearest to the criterion's gradient. */
    public static Rotated varimax(Matrix loadings, boolean normalise, double tolerance) {
        int p = loadings.rows();
        int k = loadings.cols();
        Matrix x = Matrix.of(
                p,
                k,
                (i, j) -> loadings.get(i, j)
                        / (normalise ? Math.sqrt(Vectors.dot(loadings.row(i), loadings.row(i))) : 1));
        Matrix rotation = Matrix.identity(k);
        double reached = 0;
        for (int step = 0; step < 10_000; step++) {
            Matrix z = x.times(rotation);
            double[] means = Vectors.of(k, j -> Vectors.dot(z.column(j), z.column(j)) / p);
            Svd gradient =
                    Svd.of(x.cross(Matrix.of(p, k, (i, j) -> z.get(i, j) * (z.get(i, j) * z.get(i, j) - means[j]))));
            rotation = gradient.u().times(gradient.v().transpose());
            double criterion = Vectors.sum(gradient.d());
            if (criterion <= reached * (1 + tolerance)) break;
            reached = criterion;
        }
        return new Rotated(loadings.times(rotation), rotation);
    }

    /** Hendrickson and White (1964): the least squares fit of the varimax loadings to their own powers. */
    public static Rotated promax(Matrix loadings, double power, double tolerance) {
        Rotated first = varimax(loadings, true, tolerance);
        Matrix x = first.loadings;
        int k = x.cols();
        Matrix fit = x.cross(x)
                .inverse()
                .times(x.cross(Matrix.of(
                        x.rows(), k, (i, j) -> Math.copySign(Math.pow(Math.abs(x.get(i, j)), power), x.get(i, j)))));
        double[] variances = fit.cross(fit).inverse().diagonal();
        Matrix turn = Matrix.of(k, k, (i, j) -> fit.get(i, j) * Math.sqrt(variances[j]));
        return new Rotated(x.times(turn), first.rotation.times(turn));
    }
}

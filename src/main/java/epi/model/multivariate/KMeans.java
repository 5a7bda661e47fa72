package epi.model.multivariate;

import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import java.util.Arrays;

/** Clusters with small sums of squares about their means, from given first centres. */
public final class KMeans {
    private final double[][] points;
    private final double[][] centres;
    private final int[] cluster;
    private final int[] sizes;
    private int iterations;
    private boolean converged;

    public KMeans(Matrix x, Matrix start) {
        points = Vectors.each(x.rows(), x::row).toArray(double[][]::new);
        centres = Vectors.each(start.rows(), start::row).toArray(double[][]::new);
        cluster = Vectors.ints(points.length, i -> nearest(i, -1));
        sizes = new int[centres.length];
    }

    private double squared(int point, int centre) {
        double sum = 0;
        for (int j = 0; j < points[point].length; j++) {
            double gap = points[point][j] - centres[centre][j];
            sum += gap * gap;
        }
        return sum;
    }

    private int nearest(int point, int except) {
        int best = -1;
        for (int c = 0; c < centres.length; c++) {
            if (c != except && (best < 0 || squared(point, c) < squared(point, best))) best = c;
        }
        return best;
    }

    private void recentre() {
        Arrays.fill(sizes, 0);
        for (double[] centre : centres) Arrays.fill(centre, 0);
        for (int i = 0; i < points.length; i++) {
            sizes[cluster[i]]++;
            for (int j = 0; j < points[i].length; j++) centres[cluster[i]][j] += points[i][j];
        }
        for (int c = 0; c < centres.length; c++) {
            if (sizes[c] == 0) throw new IllegalArgumentException("empty cluster: try a better set of initial centers");
            for (int j = 0; j < centres[c].length; j++) centres[c][j] /= sizes[c];
        }
    }

    private void move(int point, int to) {
        int from = cluster[point];
        for (int j = 0; j < points[point].length; j++) {
            centres[from][j] = (centres[from][j] * sizes[from] - points[point][j]) / (sizes[from] - 1);
            centres[to][j] = (centres[to][j] * sizes[to] + points[point][j]) / (sizes[to] + 1);
        }
        sizes[from]--;
        sizes[to]++;
        cluster[point] = to;
    }

    /** Lloyd's (1957) method moves the centres after each pass; MacQueen's (1967) after each point. */
    public KMeans byNearestCentre(int limit, boolean atOnce) {
        recentre();
        iterations = atOnce || centres.length == 1 ? 0 : 1;
        while (!converged && iterations++ < limit) {
            Interruption.check();
            converged = true;
            for (int i = 0; i < points.length; i++) {
                int best = nearest(i, -1);
                if (best == cluster[i]) continue;
                converged = false;
                if (atOnce) move(i, best);
                else cluster[i] = best;
            }
            recentre();
        }
        return this;
    }

    private double costOfJoining(int point, int centre) {
        return squared(point, centre) * sizes[centre] / (sizes[centre] + 1);
    }

    /** Moves a point to its second cluster, if that lowers the sum of squares. */
    private boolean transferred(int point, int[] second) {
        int own = cluster[point];
        if (sizes[own] == 1
                || costOfJoining(point, second[point]) >= squared(point, own) * sizes[own] / (sizes[own] - 1))
            return false;
        move(point, second[point]);
        second[point] = own;
        return true;
    }

    /** Hartigan and Wong (1979), Applied Statistics 28, 100-108: a pass over all clusters, then quick passes over each point's second. */
    public KMeans byTransfers(int limit) {
        int n = points.length;
        int[] second = Vectors.ints(n, i -> nearest(i, cluster[i]));
        recentre();
        converged = centres.length == 1;
        iterations = converged ? 1 : 0;
        while (!converged && iterations++ < limit) {
            Interruption.check();
            converged = true;
            for (int i = 0; i < n; i++) {
                if (sizes[cluster[i]] == 1) continue;
                for (int c = 0; c < centres.length; c++) {
                    if (c != cluster[i] && costOfJoining(i, c) < costOfJoining(i, second[i])) second[i] = c;
                }
                if (transferred(i, second)) converged = false;
            }
            // Rounding error could swap a tied point for ever.
            for (long step = 0, quiet = 0; quiet < n && step < 1000L * n; step++)
                quiet = transferred((int) (step % n), second) ? 0 : quiet + 1;
            converged |= centres.length == 2;
        }
        recentre();
        return this;
    }

    public int[] clusters() {
        return cluster.clone();
    }

    public int[] sizes() {
        return sizes.clone();
    }

    public Matrix centres() {
        return Matrix.ofRows(centres);
    }

    public int iterations() {
        return iterations;
    }

    public boolean converged() {
        return converged;
    }

    public double[] withinSquares() {
        double[] sums = new double[centres.length];
        for (int i = 0; i < points.length; i++) sums[cluster[i]] += squared(i, cluster[i]);
        return sums;
    }
}

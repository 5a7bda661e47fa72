package epi.model.smooth;

import epi.math.linear.Vectors;

/** The two weight functions of Cleveland (1979), Journal of the American Statistical Association 74, 829-836. */
final class LocalWeights {
    private LocalWeights() {}

    /** The tricube weight of a neighbour. Within a radius of zero lie only the points at the very place. */
    static double tricube(double distance, double radius) {
        if (distance >= radius) return distance == 0 ? 1 : 0;
        double share = distance / radius;
        double rest = 1 - share * share * share;
        return rest * rest * rest;
    }

    /** Six times the median absolute residual, beyond which a point gets no weight. */
    static double cutoff(double[] misses) {
        double[] sorted = Vectors.sorted(misses);
        return 6 * (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
    }

    /** The bisquare weight of each absolute residual. */
    static double[] bisquare(double[] misses, double cutoff) {
        return Vectors.of(misses.length, i -> {
            double rest = misses[i] < cutoff ? 1 - (misses[i] / cutoff) * (misses[i] / cutoff) : 0;
            return rest * rest;
        });
    }
}

package epi.math.optimise;

import epi.math.linear.Vectors;
import epi.math.random.RandomStream;

/** Simulated annealing with normal steps and logarithmic cooling (Bélisle 1992). */
public record Annealing(double temperature, int triesAtEach) {
    public Minimum minimise(Objective f, double[] start, int evaluations, RandomStream stream) {
        if (triesAtEach < 1) throw new IllegalArgumentException("'tmax' is not a positive integer");
        double[] x = start;
        double value = NelderMead.finite(f, x);
        double[] best = x;
        double least = value;
        for (int done = 1; done < evaluations; done++) {
            double heat = temperature / Math.log((done - 1) / triesAtEach * triesAtEach + Math.E);
            double[] candidate = Objective.along(x, heat / temperature, Vectors.of(x.length, i -> stream.normal()));
            double reached = NelderMead.finite(f, candidate);
            if (reached <= value || stream.uniform() < Math.exp((value - reached) / heat)) {
                x = candidate;
                value = reached;
            }
            if (value <= least) {
                best = x;
                least = value;
            }
        }
        return new Minimum(best, least, evaluations, 0, true);
    }
}

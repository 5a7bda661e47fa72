package epi.model.smooth;

import epi.math.distribution.Normal;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;

/** Kernels with unit variance, and the density estimates that they give. */
public enum Kernel {
    GAUSSIAN,
    EPANECHNIKOV,
    RECTANGULAR,
    TRIANGULAR,
    BIWEIGHT,
    COSINE,
    OPTCOSINE;

    public double at(double z) {
        double reach =
                switch (this) {
                    case GAUSSIAN -> Double.POSITIVE_INFINITY;
                    case EPANECHNIKOV -> Math.sqrt(5);
                    case RECTANGULAR -> Math.sqrt(3);
                    case TRIANGULAR -> Math.sqrt(6);
                    case BIWEIGHT -> Math.sqrt(7);
                    case COSINE -> 1 / Math.sqrt(1.0 / 3 - 2 / (Math.PI * Math.PI));
                    case OPTCOSINE -> 1 / Math.sqrt(1 - 8 / (Math.PI * Math.PI));
                };
        double u = Math.abs(z) / reach;
        if (u >= 1) return 0;
        return switch (this) {
            case GAUSSIAN -> Normal.STANDARD.density(z);
            case EPANECHNIKOV -> 0.75 * (1 - u * u) / reach;
            case RECTANGULAR -> 0.5 / reach;
            case TRIANGULAR -> (1 - u) / reach;
            case BIWEIGHT -> 15.0 / 16 * (1 - u * u) * (1 - u * u) / reach;
            case COSINE -> (1 + Math.cos(Math.PI * u)) / (2 * reach);
            case OPTCOSINE -> Math.PI / 4 * Math.cos(Math.PI * u / 2) / reach;
        };
    }

    /** The estimate at rising places, from masses spread linearly over a grid of at least 512 points, as in R. */
    public double[] estimate(double[] x, double[] masses, double bandwidth, double[] at) {
        int size = Math.max(512, Integer.highestOneBit(Math.max(1, at.length - 1)) * 2);
        double low = at[0] - 4 * bandwidth;
        double step = (at[at.length - 1] + 4 * bandwidth - low) / (size - 1);
        double[] binned = new double[size];
        for (int i = 0; i < x.length; i++) {
            double position = (x[i] - low) / step;
            double cell = Math.floor(position);
            if (cell >= 0 && cell < size) binned[(int) cell] += masses[i] * (1 - (position - cell));
            if (cell >= -1 && cell < size - 1) binned[(int) cell + 1] += masses[i] * (position - cell);
        }
        double[] kernel = Vectors.of(2 * size - 1, lag -> at((lag - size + 1) * step / bandwidth) / bandwidth);
        double[] grid = Vectors.of(size, i -> low + i * step);
        double[] smooth = Vectors.of(size, i -> Vectors.dot(binned, 0, kernel, size - 1 - i, size));
        return Vectors.map(at, place -> Linear.at(grid, smooth, place));
    }
}

package epi.math.random;

import epi.math.distribution.Hypergeometric;
import epi.math.linear.Interruption;

/** Random two-way tables with given margins, by Patefield's (1981) algorithm AS 159. */
public final class RandomTable {
    private RandomTable() {}

    /** The cells, column by column. */
    public static double[] draw(RandomStream stream, double[] rowSums, double[] columnSums) {
        int rows = rowSums.length;
        int columns = columnSums.length;
        double[] cells = new double[rows * columns];
        double[] columnLeft = columnSums.clone();
        for (int i = 0; i < rows - 1; i++) {
            Interruption.check();
            double rowLeft = rowSums[i];
            double pool = 0;
            for (double left : columnLeft) pool += left;
            for (int j = 0; j < columns; j++) {
                double count = rowLeft;
                if (j < columns - 1 && pool > 0) {
                    count = cell(stream, new Hypergeometric(columnLeft[j], pool - columnLeft[j], rowLeft));
                }
                pool -= columnLeft[j];
                cells[i + j * rows] = count;
                rowLeft -= count;
                columnLeft[j] -= count;
            }
        }
        for (int j = 0; j < columns; j++) cells[rows - 1 + j * rows] = columnLeft[j];
        return cells;
    }

    /** Inversion, stepping alternately up and down from the expected count. */
    private static double cell(RandomStream stream, Hypergeometric d) {
        double u = stream.uniform();
        double up = Math.floor(d.drawn() * (d.white() / (d.white() + d.black())) + 0.5);
        double down = up;
        double upMass = d.density(up);
        double downMass = upMass;
        double total = upMass;
        double spare = d.black() - d.drawn();
        while (total < u && (up < d.max() || down > d.min())) {
            if (up < d.max()) {
                upMass *= (d.white() - up) * (d.drawn() - up) / ((up + 1) * (spare + up + 1));
                up++;
                total += upMass;
                if (total >= u) return up;
            }
            if (down > d.min()) {
                downMass *= down * (spare + down) / ((d.white() - down + 1) * (d.drawn() - down + 1));
                down--;
                total += downMass;
            }
        }
        return down;
    }
}

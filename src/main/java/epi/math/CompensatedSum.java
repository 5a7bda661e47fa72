package epi.math;

/** A running sum that carries its rounding error, and so is as exact as R's sums in extended precision. */
public final class CompensatedSum {
    private double sum;
    private double error;

    public void add(double x) {
        double next = sum + x;
        double part = next - sum;
        error += (sum - (next - part)) + (x - part);
        sum = next;
    }

    public double value() {
        return Double.isFinite(sum) ? sum + error : sum;
    }

    /** The sum over a count, rounded once. */
    public double over(double count) {
        double rough = sum / count;
        return Double.isFinite(rough) ? rough + (Math.fma(-rough, count, sum) + error) / count : rough;
    }

    public static CompensatedSum of(double[] numbers) {
        CompensatedSum total = new CompensatedSum();
        for (double x : numbers) total.add(x);
        return total;
    }

    public static double mean(double[] numbers) {
        return of(numbers).over(numbers.length);
    }
}

package epi.draw;

/**
 * Round numbers that cover a range: the multiples {@code first} to {@code last} of a unit that is 1, 2 or 5 times a
 * power of ten.
 */
public record Pretty(double unit, double first, double last) {
    private static final double SLACK = 1e-10;

    /**
     * What steers the choice of unit, as in R's help for {@code pretty}.
     *
     * @param shrink scales the unit for a range of no width
     * @param bias how much larger units are favoured
     * @param fiveBias how much 5 is favoured over 2
     */
    public record Taste(int minIntervals, double shrink, double bias, double fiveBias) {}

    public static Pretty covering(double low, double high, int intervals) {
        return covering(low, high, intervals, new Taste(intervals / 3, 0.75, 1.5, 2.75));
    }

    public static Pretty covering(double low, double high, int intervals, Taste taste) {
        double unit = unitNear(idealStep(low, high, intervals, taste), taste);
        double first = Math.floor(low / unit + SLACK);
        double last = Math.ceil(high / unit - SLACK);
        int lacking = taste.minIntervals() - (int) (last - first + 0.5);
        if (lacking > 0) {
            int half = lacking / 2;
            int below = low == 0 && first == 0 && high != 0 ? 0 : first >= 0 && last >= 0 ? lacking - half : half;
            first -= below;
            last += lacking - below;
        }
        return new Pretty(unit, first, last);
    }

    /** The round numbers of an axis, which stay inside the range. */
    public static Pretty within(double low, double high, int intervals) {
        Pretty cover = covering(low, high, intervals, new Taste(1, 0.25, 0.8, 1.7));
        double slack = SLACK * cover.unit;
        double first = cover.first * cover.unit < low - slack ? cover.first + 1 : cover.first;
        double last = cover.last > first + 1 && cover.last * cover.unit > high + slack ? cover.last - 1 : cover.last;
        return new Pretty(cover.unit, first, last);
    }

    private static double idealStep(double low, double high, int intervals, Taste taste) {
        double size = Math.max(Math.abs(low), Math.abs(high));
        double room = 1
                + (taste.fiveBias() >= 1.5 * taste.bias() + 0.5
                        ? 1 / (1 + taste.bias())
                        : 1.5 / (1 + taste.fiveBias()));
        int parts = Math.max(1, intervals);
        if (size > 0 && high - low >= 3 * size * room * parts * Math.ulp(1.0)) {
            return Math.max(Math.min(high - low, Double.MAX_VALUE) / parts, Double.MIN_NORMAL);
        }
        double step = size == 0 ? 1 : size > 10 ? 9 + size / 10 : size;
        return step * taste.shrink() / Math.max(1, taste.minIntervals());
    }

    private static double unitNear(double step, Taste taste) {
        double base = Math.pow(10, Math.floor(Math.log10(step)));
        double unit = base;
        for (int multiple : new int[] {2, 5, 10}) {
            double bias = multiple == 5 ? taste.fiveBias() : taste.bias();
            if (multiple * base - step < bias * (step - unit)) unit = multiple * base;
        }
        return unit;
    }

    public int intervals() {
        return (int) (last - first + 0.5);
    }

    public double[] values() {
        return steps(first * unit, last * unit, intervals());
    }

    /** Equal steps, with what should be zero made so. */
    static double[] steps(double from, double to, int intervals) {
        double[] values = new double[intervals + 1];
        double step = intervals == 0 ? 0 : (to - from) / intervals;
        for (int i = 0; i <= intervals; i++) {
            double value = i == intervals ? to : from + i * step;
            values[i] = Math.abs(value) <= 1e-14 * Math.abs(step) ? 0 : value;
        }
        return values;
    }
}

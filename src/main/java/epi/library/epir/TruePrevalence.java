package epi.library.epir;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.model.inference.Interval;
import epi.model.table.Proportions;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;

/** Prevalence corrected for an imperfect test (Rogan and Gladen 1978). */
final class TruePrevalence {
    private TruePrevalence() {}

    @Builtin(
            name = "epi.prev",
            args =
                    "pos, tested, se, sp, method = c('wilson', 'c-p', 'sterne', 'blaker'), units = 100, conf.level = 0.95",
            help = "The apparent prevalence, and the true one given the test's sensitivity and specificity.")
    static Value prevalence(
            Context context,
            double[] positive,
            double[] tested,
            double sensitivity,
            double specificity,
            String method,
            double units,
            double level) {
        if (positive.length == 0 || (tested.length != positive.length && tested.length != 1))
            throw new EpiError("'pos' and 'tested' must have the same length");
        if (!(sensitivity + specificity > 1 && sensitivity <= 1 && specificity <= 1))
            throw new EpiError("'se' and 'sp' are proportions, and must add up to more than 1");
        List<Interval> apparent =
                Positions.each(positive.length, i -> apparent(positive[i], tested[i % tested.length], method, level));
        if (Items.any(apparent, one -> one.estimate() < 1 - specificity || one.estimate() > sensitivity))
            context.warn(
                    "At least one apparent prevalence is less than (1 - Sp) or greater than Se. Rogan Gladen estimate of true prevalence invalid.");
        Lst.Builder result = Lst.builder()
                .add("ap", table(apparent, p -> units * p))
                .add("tp", table(apparent, p -> units * (p + specificity - 1) / (sensitivity + specificity - 1)));
        double seen = apparent.get(0).estimate();
        double ill = (seen + specificity - 1) / (sensitivity + specificity - 1);
        if (positive.length > 1 || !(ill >= 0 && ill <= 1)) return result.build();
        // For one group, the counts of each kind of result that a sample of this size would have.
        BiConsumer<String, Double> add = (name, chance) -> {
            double[] counts = context.invoke(
                            "qbinom", Dbl.of(0.5, (1 - level) / 2, (1 + level) / 2), Dbl.of(tested), Dbl.of(chance))
                    .doubles();
            result.add(name, table(List.of(new Interval(counts[0], counts[1], counts[2])), count -> count));
        };
        add.accept("test.positive", seen);
        add.accept("true.positive", ill * sensitivity);
        add.accept("false.positive", (1 - ill) * (1 - specificity));
        add.accept("test.negative", 1 - seen);
        add.accept("true.negative", (1 - ill) * specificity);
        add.accept("false.negative", ill * (1 - sensitivity));
        return result.build();
    }

    private static Interval apparent(double x, double n, String method, double level) {
        if (method.equals("wilson") || method.equals("c-p")) return SingleEstimates.proportion(method, x, n, level);
        if (!(x >= 0 && x <= n && n <= 1e9) || x != Math.rint(x) || n != Math.rint(n))
            throw new EpiError("'pos' and 'tested' must be counts, the first no larger");
        double[] limits = Proportions.byInversion((int) x, (int) n, level, method.equals("blaker"));
        return new Interval(x / n, limits[0], limits[1]);
    }

    private static Value table(List<Interval> apparent, DoubleUnaryOperator scale) {
        List<Interval> rows = Items.map(apparent, one -> one.map(scale));
        return Lst.builder()
                .add("est", Items.doubles(rows, Interval::estimate))
                .add("lower", Items.doubles(rows, Interval::lower))
                .add("upper", Items.doubles(rows, Interval::upper))
                .frame();
    }
}

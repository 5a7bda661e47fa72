package epi.library.cmprsk;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.competing.CauseTable;
import epi.model.competing.GrayTest;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** {@code cuminc} and its methods. */
final class IncidenceCurves {
    private IncidenceCurves() {}

    /** The rows that are chosen and have no missing value in any of the columns. */
    static int[] complete(Context context, @Nullable Value subset, Vector... columns) {
        int n = columns[0].nrow();
        if (Items.any(columns, column -> column.nrow() != n)) {
            throw new EpiError("the times, statuses, groups and covariates must be as many");
        }
        int[] chosen = subset == null
                ? Vectors.range(n)
                : Vectors.filter(Subscripts.resolve(subset, n, null), i -> i >= 0 && i < n);
        int[] kept = Vectors.filter(
                chosen, i -> Items.all(columns, column -> !Vectors.any(column.ncol(), j -> column.isNa(i + j * n))));
        if (kept.length < chosen.length)
            context.out((chosen.length - kept.length) + " cases omitted due to missing values\n");
        if (kept.length == 0) throw new EpiError("no observations are left");
        return kept;
    }

    /** 0 for censoring, 1 for the cause and 2 for any other. */
    static int[] statuses(String[] codes, String cause, String censoring) {
        return Positions.of(codes.length, i -> codes[i].equals(censoring) ? 0 : codes[i].equals(cause) ? 1 : 2);
    }

    static void noteCensoring(Context context, String[] codes, String censoring) {
        if (!List.of(codes).contains(censoring)) {
            context.note(
                    "no status is '" + censoring + "', so nobody is censored. The code for censoring is 'cencode'.");
        }
    }

    static Vector orSingle(@Nullable Vector group, int n) {
        return group != null ? group : Int.of(1).recycled(n);
    }

    @Builtin(
            name = "cuminc",
            args = "ftime, fstatus, group, strata, rho = 0, cencode = 0, subset, ~na.action",
            help = "The cumulative incidence of each cause in each group, with Gray's tests.")
    static Value estimate(
            Context context,
            Vector times,
            Vector status,
            @Nullable Vector group,
            @Nullable Vector strata,
            double rho,
            Vector cencode,
            @Nullable Value subset) {
        int n = times.length();
        int[] rows = complete(context, subset, times, status, orSingle(group, n), orSingle(strata, n));
        double[] time = Vectors.select(times.doubles(), rows);
        Int groups = Factors.dropUnused(context.factor(Frames.rowsOf(orSingle(group, n), rows)));
        int[] members = Factors.positions(groups);
        Int kinds = Factors.dropUnused(context.factor(Frames.rowsOf(status, rows)));
        String[] codes = context.strings(kinds);
        String censoring = context.strings(cencode)[0];
        noteCensoring(context, codes, censoring);
        String[] causes = Items.kept(Factors.levels(kinds), code -> !code.equals(censoring));
        String[] labels = Factors.levels(groups);
        Lst.Builder curves = Lst.builder();
        double[] statistics = new double[causes.length];
        for (int c = 0; c < causes.length; c++) {
            int[] coded = statuses(codes, causes[c], censoring);
            int[][] byGroup = Groups.members(members, labels.length);
            for (int g = 0; g < labels.length; g++)
                curves.add(labels[g] + " " + causes[c], curve(time, coded, byGroup[g]));
            if (labels.length == 1) continue;
            statistics[c] = GrayTest.statistic(
                    time,
                    coded,
                    members,
                    Groups.of(Frames.rowsOf(orSingle(strata, n), rows)).codes(),
                    rho);
            if (Double.isNaN(statistics[c]))
                context.note(
                        "the groups cannot be compared for cause " + causes[c] + "; R shows -1 for the statistic.");
        }
        if (labels.length > 1) {
            curves.add(
                    "Tests",
                    LabelledMatrices.table(
                            causes,
                            new String[] {"stat", "pv", "df"},
                            statistics,
                            Vectors.map(statistics, x -> PValues.chiSquared(x, labels.length - 1)),
                            Vectors.filled(causes.length, labels.length - 1)));
        }
        return curves.build("cuminc");
    }

    /** With both corners of every step. */
    private static Lst curve(double[] time, int[] status, int[] rows) {
        double[] times = RadixOrder.distinct(Vectors.select(time, rows));
        CauseTable table = CauseTable.of(time, status, rows, times);
        int[] steps = Vectors.which(times.length, k -> table.own()[k] > 0);
        int size = 2 * steps.length + 2;
        UnaryOperator<double[]> corners = heights -> Vectors.of(size, k -> k < 2 ? 0 : heights[steps[k / 2 - 1]]);
        return Lst.builder()
                .add(
                        "time",
                        Vectors.of(
                                size, k -> k == 0 ? 0 : times[k == size - 1 ? times.length - 1 : steps[(k - 1) / 2]]))
                .add("est", corners.apply(table.incidence()))
                .add("var", corners.apply(table.variances()))
                .build();
    }

    private static Lst curves(Lst x) {
        return x.pick(Vectors.which(x.length(), k -> !x.name(k).equals("Tests")));
    }

    private static double lastTime(Lst curves) {
        return Items.greatest(
                curves.data(), curve -> Vectors.maxAbs(curve.asList().get(0).doubles()), 0);
    }

    @Builtin(
            name = "timepoints",
            args = "w, times",
            help = "The estimates of cuminc and their variances at given times.")
    static Value at(Lst w, double[] given) {
        Lst curves = curves(w);
        double[] times = RadixOrder.distinct(given);
        Lst.Builder tables = Lst.builder();
        for (String field : List.of("est", "var")) {
            Matrix table = Matrix.of(curves.length(), times.length, (c, k) -> {
                Lst curve = curves.get(c).asList();
                double[] corners = curve.numbers("time");
                int passed = Vectors.count(corners.length, i -> corners[i] <= times[k]);
                if (times[k] > corners[corners.length - 1]) return Na.DOUBLE;
                return passed == 0 ? 0 : curve.numbers(field)[passed - 1];
            });
            tables.add(
                    field,
                    LabelledMatrices.value(table, curves.names(), Dbl.of(times).strings()));
        }
        return tables.build();
    }

    @Builtin(
            name = "print.cuminc",
            args = "x, ntp = 4, maxtime, ...",
            help = "Prints cumulative incidences at a few times.")
    static Value print(Context context, Lst x, int count, @Nullable Double until, Dots dots) {
        if (x.has("Tests")) {
            context.out("Tests:\n");
            context.print(x.get("Tests"));
        }
        double[] ticks = context.invoke(
                        "pretty", Dbl.of(0, until != null ? until : lastTime(curves(x))), Int.of(count + 1))
                .doubles();
        context.out("Estimates and Variances:\n");
        context.print(at(x, Arrays.copyOfRange(ticks, 1, Math.max(1, ticks.length - 1))), dots);
        return context.invisible(Null.VALUE);
    }

    @Builtin(name = "[.cuminc", args = "x, i, ~...", help = "Some of the curves of cuminc.")
    static Value some(Lst x, Value which) {
        return Indexing.subset(x.withAttr("class", null), new Value[] {which}, true)
                .withClass("cuminc");
    }

    @Builtin(
            name = "plot.cuminc",
            args =
                    "x, main = ' ', curvlab, ylim = c(0, 1), xlim, wh = 2, xlab = 'Years', ylab = 'Probability', lty, color = 1, lwd = 1, ...",
            help = "Plots cumulative incidences, with a legend.")
    static void plot(Context context, Lst x, Named rest) {
        Lst curves = curves(x);
        Named style = rest.orElse("lty", Int.range(1, curves.length())).using("col", "color");
        Plot plot = Plot.of(context, style);
        plot.frame(new double[] {0, lastTime(curves)}, style.numbers("ylim"));
        for (int c = 0; c < curves.length(); c++) {
            Lst curve = curves.get(c).asList();
            plot.nth(c).lines(curve.get(0).doubles(), curve.get(1).doubles());
        }
        double[] corner = style.numbers("wh");
        context.invoke(
                "legend",
                (corner.length == 2 ? Dots.of(Dbl.of(corner[0]), Dbl.of(corner[1])) : Dots.of(Str.of("topleft")))
                        .and("legend", style.or("curvlab", Str.labels(curves.names())))
                        .and(style.only("col", "lty", "lwd").dots())
                        .and("bty", "n"));
    }
}

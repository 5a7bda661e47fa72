package epi.library.epi.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.Rounding;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import java.util.stream.Stream;

/** Life lines given by any three of their dates, ages and lengths, without a Lexis object. */
final class LifeLines {
    static final String[] ARGUMENTS = {
        "entry.date",
        "entry.age",
        "exit.date",
        "exit.age",
        "birth.date",
        "risk.time",
        "fail",
        "data",
        "col.life",
        "lwd.life",
        "cex.fail",
        "pch.fail",
        "col.fail"
    };
    private static final int MEASURES = 6;
    private static final double YEAR = 365.25;

    /** The measures, by their place in the arguments, of which the first is the sum of the other two. */
    private static final int[][] SUMS = {{0, 4, 1}, {2, 4, 3}, {2, 0, 5}, {3, 1, 5}};

    private LifeLines() {}

    private static boolean isInDays(Value measure) {
        return measure.inherits("Date") || measure.inherits("difftime");
    }

    private static double[] inYears(Context context, Named given, String name) {
        Value measure = given.or(name, Null.VALUE);
        if (!isInDays(measure)) return given.numbers(name, Double.NaN);
        if (measure.inherits("Date")) return Vectors.map(measure.doubles(), days -> 1970 + days / YEAR);
        return Vectors.map(
                context.invoke("as.numeric", Dots.of(measure).and("units", "days"))
                        .doubles(),
                days -> days / YEAR);
    }

    private static Lst complete(Context context, Named given) {
        double[][] measures = Stream.of(ARGUMENTS)
                .limit(MEASURES)
                .map(name -> inYears(context, given, name))
                .toArray(double[][]::new);
        int n = Stream.of(measures).mapToInt(measure -> measure.length).max().orElseThrow();
        Matrix lives = Matrix.of(n, MEASURES, (i, j) -> measures[j][i % measures[j].length]);
        for (int i = 0; i < n; i++) {
            for (int step = 0; step < 3 * SUMS.length; step++) {
                int[] sum = SUMS[step % SUMS.length];
                double[] known = Vectors.select(lives.row(i), sum);
                double[] implied = {known[1] + known[2], known[0] - known[2], known[0] - known[1]};
                for (int k = 0; k < 3; k++) if (Double.isNaN(known[k])) lives.set(i, sum[k], implied[k]);
            }
        }
        Lst.Builder columns = Lst.builder();
        for (int j = 0; j < MEASURES; j++) columns.add(ARGUMENTS[j], lives.column(j));
        return columns.build();
    }

    @Builtin(
            name = "Life.lines",
            args = "entry.date = NA, exit.date = NA, birth.date = NA, entry.age = NA, exit.age = NA, risk.time = NA",
            help = "All the dates and ages of life lines, from three of them.")
    static Value table(Context context, Named given) {
        Lst lives = complete(context, given);
        if (Stream.of(ARGUMENTS).limit(MEASURES).noneMatch(name -> isInDays(given.or(name, Null.VALUE)))) {
            return Frames.of(lives);
        }
        context.note("dates are kept exactly. R moves them by about a day for every ten years from 1970.");
        Lst.Builder inDays = Lst.builder();
        for (String name : LabelledMatrices.names(lives)) {
            boolean date = name.endsWith(".date");
            Dbl days = Dbl.of(Vectors.map(
                    lives.numbers(name), years -> Rounding.toDecimals((years - (date ? 1970 : 0)) * YEAR, 6)));
            inDays.add(
                    name,
                    date ? days.withClass("Date") : days.withClass("difftime").withAttr("units", Str.of("days")));
        }
        return inDays.frame();
    }

    @Builtin(
            name = "Lexis.lines",
            args =
                    "entry.date = NA, exit.date = NA, birth.date = NA, entry.age = NA, exit.age = NA, risk.time = NA, col.life = 'black', lwd.life = 2, fail = NA, cex.fail = 1, pch.fail, col.fail, data = NULL",
            help = "Adds life lines to a Lexis diagram, from three of their dates and ages.")
    static Value draw(Context context, Dots arguments) {
        Named given = new Named(arguments);
        if (given.get("data") instanceof Lst data) {
            Env scope = Env.of(data, context.env());
            for (String name : Arrays.copyOf(ARGUMENTS, MEASURES + 1))
                if (context.has(name))
                    given = given.with(name, context.eval(arguments.expr(arguments.indexOf(name)), scope));
        }
        Lst lives = complete(context, given);
        double[] date = lives.numbers("exit.date");
        double[] age = lives.numbers("exit.age");
        Plot plot =
                Plot.of(context, given.only("col.life", "lwd.life", "cex.fail")).using("col", "col.life");
        plot.using("lwd", "lwd.life").segments(lives.numbers("entry.date"), lives.numbers("entry.age"), date, age);
        Lgl failed = Lgl.ofCodes(
                given.or("fail", Lgl.FALSE).asVector().recycled(date.length).logicals());
        int[] kinds = Positions.of(date.length, i -> failed.isTrue(i) ? 1 : 0);
        plot.using("cex", "cex.fail")
                .with(
                        "pch",
                        given.or("pch.fail", Int.of(Na.INT, 16))
                                .asVector()
                                .recycled(2)
                                .select(kinds))
                .with(
                        "col",
                        given.or("col.fail", given.or("col.life", Str.of("black")))
                                .asVector()
                                .recycled(2)
                                .select(kinds))
                .points(date, age);
        return context.invisible(Frames.of(lives.with("fail", failed)));
    }
}

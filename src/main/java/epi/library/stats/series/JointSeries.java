package epi.library.stats.series;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.print.Deparser;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.IntSummaryStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Series brought together by their times. */
final class JointSeries {
    private JointSeries() {}

    /** The values of series over the times that any, or all, of them cover. Whatever is no series stays as it is. */
    private record Aligned(SeriesClock clock, List<Vector> parts) {
        static Aligned of(List<Vector> all, boolean union) {
            List<Vector> series = Items.where(all, x -> x.attr("tsp") != null);
            if (series.isEmpty()) throw new EpiError("no time series supplied");
            SeriesClock first = SeriesClock.of(series.get(0));
            IntSummaryStatistics starts =
                    series.stream().mapToInt(x -> offset(first, x)).summaryStatistics();
            IntSummaryStatistics ends =
                    series.stream().mapToInt(x -> offset(first, x) + x.nrow()).summaryStatistics();
            int from = union ? starts.getMin() : starts.getMax();
            int count = (union ? ends.getMax() : ends.getMin()) - from;
            if (count < 1) throw new EpiError("non-intersecting series");
            return new Aligned(first.from(from), Items.map(all, x -> {
                if (x.attr("tsp") == null) return x;
                int shift = from - offset(first, x);
                return Frames.rowsOf(
                        SeriesClock.values(x),
                        Positions.of(count, i -> i + shift >= 0 && i + shift < x.nrow() ? i + shift : -1));
            }));
        }

        private static int offset(SeriesClock origin, Vector x) {
            SeriesClock own = SeriesClock.of(x);
            if (Math.abs(own.frequency() - origin.frequency()) > SeriesClock.SLACK)
                throw new EpiError("not all series have the same frequency");
            double steps = (own.start() - origin.start()) * origin.frequency();
            if (Math.abs(steps - Math.rint(steps)) > SeriesClock.SLACK * origin.frequency())
                throw new EpiError("not all series have the same phase");
            return (int) Math.rint(steps);
        }
    }

    @Builtin(name = "Ops.ts", args = "e1, e2", help = "Arithmetic on series, over the times that both cover.")
    static Value operate(Context context, Vector a, @Nullable Vector b) {
        Aligned both = Aligned.of(b == null ? List.of(a) : List.of(a, b), false);
        Vector result = context.invoke(context.generic(), both.parts.toArray(Value[]::new))
                .asVector();
        return both.clock.series(result);
    }

    @Builtin(
            name = {"cbind.ts", "ts.union", "ts.intersect"},
            args = "..., dframe = FALSE",
            help = "Series side by side, over the times that any of them covers; for ts.intersect, that all do.")
    static Value sideBySide(Context context, Dots given, boolean asFrame) {
        Dots arguments =
                given.select(Positions.where(given.size(), k -> !given.get(k).isNull()));
        if (arguments.size() == 1 && !asFrame) return arguments.get(0);
        Aligned all = Aligned.of(
                Items.map(arguments.values(), Value::asVector), !context.name().equals("ts.intersect"));
        Lst.Builder columns = Lst.builder();
        for (int k = 0; k < arguments.size(); k++) {
            Vector part = all.parts.get(k);
            String name = arguments.name(k).isEmpty() ? Deparser.label(arguments.expr(k)) : arguments.name(k);
            String[] inner = part.ncol() > 1 ? part.labelsOrNumbers(1) : null;
            for (int j = 0; j < part.ncol(); j++)
                columns.add(
                        inner == null ? name : name + "." + inner[j],
                        (part.isMatrix() ? Frames.column(part, j) : part).bare());
        }
        Vector matrix = context.invoke("cbind", Dots.fromList(columns.build())).asVector();
        return asFrame
                ? Frames.of(Lst.tabulate(
                                matrix.ncol(),
                                j -> all.clock.series(Frames.column(matrix, j).bare()))
                        .withNames(matrix.dimnames(1)))
                : all.clock.series(matrix);
    }

    @Builtin(name = "ts.plot", args = "..., gpars = list()", help = "Draws several series on one pair of axes.")
    static void together(Context context, Dots arguments, Lst more) {
        Named style = new Named(arguments);
        int[] series = Positions.where(arguments.size(), k -> arguments.name(k).isEmpty());
        Dots options =
                arguments.select(Positions.except(arguments.size(), series)).and(Dots.fromList(more));
        Dots timed = Dots.NONE;
        for (Value one : style.unnamed().values()) timed = timed.and(context.invoke("as.ts", one));
        SeriesPlots.overlaid(
                context, context.invoke("ts.union", timed).asVector(), new Named(options).orElse("ylab", ""));
    }
}

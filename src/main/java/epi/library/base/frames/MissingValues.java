package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.vectors.Joining;
import epi.value.Assigning;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;

/** Finding and dropping missing values. */
public final class MissingValues {
    private MissingValues() {}

    @Builtin(name = "is.na", args = "x", generic = true, help = "Whether each value is missing.")
    static Value isNa(Context context, Value x) {
        if (x.isFrame()) {
            return FrameMatrices.asMatrix(context, ((Lst) x).map(column -> context.invoke("is.na", column)));
        }
        if (!(x instanceof Vector vector)) {
            context.warn("is.na() applied to non-(list or vector) of type '" + x.typeName() + "'");
            return Lgl.FALSE;
        }
        return Lgl.tabulate(x.length(), vector::isNa).shapedAs(x);
    }

    @Builtin(name = "is.na<-", args = "x, value", help = "Sets the elements at some positions to NA.")
    static Value setNa(Context context, Value x, Value value) {
        // Assigning NA to a factor that has NA as a level would give that level.
        return x.isFactor()
                ? Assigning.subset(x, new Value[] {value}, Lgl.NA, context)
                : Joining.replace(context, x, value, Lgl.NA);
    }

    @Builtin(name = "anyNA", args = "x, recursive = FALSE", generic = true, help = "Whether any value is missing.")
    static boolean anyNa(Context context, Vector x, boolean recursive) {
        if (x.inherits("haven_labelled_spss"))
            return context.invoke("haven::zap_missing", x).asVector().anyNa();
        return (x instanceof Lst list && (recursive || x.isFrame()))
                ? Items.any(list.data(), element -> element instanceof Vector inner && anyNa(context, inner, recursive))
                : x.anyNa();
    }

    private static void markIncomplete(Vector x, boolean[] incomplete) {
        if (x.nrow() != incomplete.length && (x.isFrame() || !(x instanceof Lst))) {
            throw new EpiError("not all arguments have the same length");
        }
        if (x instanceof Lst list) {
            for (Value column : list.data()) {
                if (column.isAtomic() || column.isFrame()) markIncomplete(column.asVector(), incomplete);
            }
        } else if (x.anyNa()) {
            for (int k = 0; k < x.length(); k++) incomplete[k % incomplete.length] |= x.isNa(k);
        }
    }

    @Builtin(name = "stats::complete.cases", args = "...", help = "Whether each row has no missing value.")
    public static Lgl complete(Dots dots) {
        Vector first = dots.size() == 0 ? Null.VALUE : dots.get(0).asVector();
        boolean[] incomplete = new boolean
                [first instanceof Lst && !first.isFrame() && first.length() > 0
                        ? first.element(0).asVector().nrow()
                        : first.nrow()];
        for (Value x : dots.values()) markIncomplete(x.asVector(), incomplete);
        return Lgl.tabulate(incomplete.length, i -> !incomplete[i]);
    }

    /** SPSS's missing codes count in a data frame's na.omit, though not in complete.cases. */
    private static Value declaredAsNa(Context context, Vector frame) {
        return frame.asList()
                .map(column ->
                        column.inherits("haven_labelled_spss") ? context.invoke("haven::zap_missing", column) : column);
    }

    @Builtin(
            name = {"stats::na.omit", "stats::na.exclude"},
            args = "object, ~...",
            generic = true,
            help = "The rows or elements that have no missing value.")
    static Value omit(Context context, Vector x) {
        if (!x.isAtomic() && !x.isFrame()) return x;
        Lgl complete = complete(Dots.of(x.isFrame() ? declaredAsNa(context, x) : x));
        int[] dropped = Positions.where(complete.length(), i -> !complete.isTrue(i));
        if (dropped.length == 0) {
            return x.isFrame() && Frames.hasAutomaticRowNames(x)
                    ? x.withAttr("row.names", Int.of(Frames.rowNames(x).ints()))
                    : x;
        }
        int[] kept = Positions.except(complete.length(), dropped);
        Vector result = x.isFrame() ? context.rows(x, Int.fromPositions(kept)).asVector() : Frames.rowsOf(x, kept);

        Vector labels = x.isFrame()
                ? Frames.rowNames(x)
                : Str.labels(x.isMatrix() ? x.dimnames(0) : x.names()).asVector();
        return result.withAttr(
                "na.action",
                Int.fromPositions(dropped)
                        .withNames(
                                labels.isNull() ? null : labels.select(dropped).strings())
                        .withClass(context.name().substring("na.".length())));
    }

    @Builtin(
            name = "stats::na.fail",
            args = "object, ~...",
            help = "Its argument, or an error if any value is missing.")
    static Value fail(Context context, Vector x) {
        if (anyNa(context, x, true)) throw new EpiError("missing values in object");
        return x;
    }

    @Builtin(name = "stats::na.pass", args = "object, ~...", help = "Its argument, missing values and all.")
    static Value pass(Value x) {
        return x;
    }
}

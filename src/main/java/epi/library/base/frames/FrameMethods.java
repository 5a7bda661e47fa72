package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.print.Layout;
import epi.print.Style;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Operator;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** How data frames print and take part in arithmetic. */
final class FrameMethods {
    private FrameMethods() {}

    @Builtin(name = "format.data.frame", args = "x, ...", help = "A data frame with each column as text.")
    static Lst format(Context context, Lst x, Dots dots) {
        Dots passed = dots.indexOf("justify") >= 0 ? dots : dots.and("justify", "none");
        Lst columns = FrameMatrices.spread(
                x.map(column -> context.invoke("format", Dots.of(column).and(passed))));
        return Frames.of(columns.map(column -> column.asVector().bare().withClass("AsIs")), Frames.rowNames(x));
    }

    @Builtin(
            name = "print.data.frame",
            args =
                    "x, ~..., digits = NULL, quote = FALSE, right = TRUE, row.names = TRUE, max = NULL, na.print = NULL, print.gap = NULL",
            help = "Shows a data frame.")
    static void print(
            Context context,
            Lst x,
            @Nullable Integer digits,
            boolean quote,
            boolean right,
            Vector rowNames,
            @Nullable Integer max,
            @Nullable String naPrint,
            @Nullable Integer gap) {
        Style style = context.style()
                .withDigits(digits)
                .withMax(max)
                .withQuote(quote)
                .withRight(right)
                .withNaText(naPrint)
                .withGap(gap);
        int n = x.nrow();
        if (x.length() == 0) {
            context.out("data frame with 0 columns and " + n + (n == 1 ? " row\n" : " rows\n"));
        } else if (n == 0) {
            context.out(Layout.of(
                            Null.or(x.namesVector()).asVector(), context.style().withQuote(false))
                    + "<0 rows> (or 0-length row.names)\n");
        } else {
            int shown = Math.min(n, Math.max(1, style.max() / x.length()));
            Lst part = shown == n ? x : Frames.rows(x, Positions.range(0, shown));
            Lst cells = format(
                    context,
                    part,
                    Dots.NONE
                            .and("digits", digits == null ? null : Int.of(digits))
                            .and("na.encode", false));
            String[] labels;
            if (rowNames instanceof Str given) {
                labels = given.data();
            } else if (rowNames.logicals()[0] == 1) {
                labels = Frames.rowLabels(part).data();
            } else {
                labels = Str.of("").recycled(shown).strings();
            }
            context.out(Layout.of(
                    Combining.flatten(cells, false, false)
                            .asMatrix(
                                    shown,
                                    cells.length(),
                                    labels,
                                    cells.length() == x.length()
                                                    && Null.or(x.namesVector())
                                                            .asVector()
                                                            .anyNa()
                                            ? x.names()
                                            : cells.labels()),
                    style.withMax(Integer.MAX_VALUE)));
            if (shown < n) {
                context.out(" [ reached 'max' / getOption(\"max.print\") -- omitted " + (n - shown) + " rows ]\n");
            }
        }
    }

    @Builtin(
            name = "Ops.data.frame",
            args = "e1, e2",
            help = "An operator on each column: arithmetic gives a data frame, and a comparison a matrix.")
    static Value operate(Context context, Vector e1, @KeepsNull @Nullable Vector e2) {
        Lst frame = (Lst) (e1.isFrame() || e2 == null ? e1 : e2);
        if (e2 != null && e1.isFrame() && e2.isFrame() && (e1.length() != e2.length() || e1.nrow() != e2.nrow())) {
            throw new EpiError("‘" + context.generic() + "’ only defined for equally-sized data frames");
        }
        Lst result = Frames.of(
                Lst.along(
                        frame,
                        j -> context.invoke(
                                context.generic(),
                                e2 == null
                                        ? Dots.of(share(e1, frame, j))
                                        : Dots.of(share(e1, frame, j), share(e2, frame, j)))),
                Frames.rowNames(frame));
        Operator operator = Operator.of(context.generic());
        return operator != null && operator.isArithmetic() ? result : FrameMatrices.asMatrix(context, result);
    }

    /** What an operand gives to one column: a vector runs down the columns in turn. */
    private static Value share(Vector operand, Lst frame, int j) {
        if (operand instanceof Lst) return operand.element(j % operand.length());
        int n = frame.nrow();
        return operand.length() <= 1
                ? operand
                : operand.select(Positions.of(n, i -> (int) ((i + (long) j * n) % operand.length())));
    }

    private static void requireNumbers(Lst frame) {
        int[] others =
                Positions.where(frame.length(), j -> !frame.get(j).isNumeric() && !(frame.get(j) instanceof Lgl));
        if (others.length > 0) {
            throw new EpiError("non-numeric-alike variable(s) in data frame: "
                    + String.join(", ", Str.array(others.length, k -> frame.name(others[k]))));
        }
    }

    @Builtin(
            name = "Math.data.frame",
            args = "x, ...",
            help = "A mathematical function on each column of a numeric data frame.")
    static Value math(Context context, Lst x, Dots dots) {
        requireNumbers(x);
        return x.map(column -> context.invoke(context.generic(), Dots.of(column).and(dots)));
    }

    @Builtin(
            name = "Summary.data.frame",
            args = "..., na.rm = FALSE",
            help = "A summary of all the cells of a numeric data frame.")
    static Value summarise(Context context, Dots dots, boolean naRm) {
        Lst matrices = dots.toList().map(x -> {
            if (x.isFrame()) requireNumbers((Lst) x);
            return x.isFrame() ? FrameMatrices.asMatrix(context, (Lst) x) : x;
        });
        return context.invoke(context.generic(), Dots.fromList(matrices).and("na.rm", naRm));
    }
}

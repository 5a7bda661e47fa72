package epi.library.tidy.tibble;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.Rows;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A data frame on its side: a line for each column, with its first values. */
final class Glimpse {
    private static final int NARROWEST_VALUE = 3;

    private Glimpse() {}

    @Builtin(
            name = "glimpse",
            args = "x, width = NULL, ~...",
            generic = true,
            help = "Shows every column on a line, with its type and first values.")
    static Value glimpse(Context context, Value x, @Nullable Double givenWidth) {
        int width = givenWidth != null
                ? givenWidth.intValue()
                : ShownCells.option(context, "width", context.style().width());
        if (width >= ShownCells.UNLIMITED) {
            if (givenWidth != null) throw new EpiError("`width` must be finite.");
            width = context.style().width();
        }
        if (!(x instanceof Lst frame) || !x.isFrame()) {
            context.invoke("str", Dots.of(x).and("width", width).and("max.level", 3));
            return context.invisible(x);
        }
        context.out("Rows: " + TypeLabel.count(frame.nrow()) + "\nColumns: " + TypeLabel.count(frame.length()) + "\n");
        List<String> groups = TibbleLayout.grouping(frame);
        if (!groups.isEmpty()) context.out(String.join(" ", groups) + "\n");
        String[] names = Str.array(frame.length(), j -> Text.backticked(frame.name(j)));
        int[] first = Positions.range(0, Math.max(0, Math.min(frame.nrow(), width / NARROWEST_VALUE)));
        int[] room = new int[names.length];
        int cut = 0;
        for (int j = 0; j < names.length; j++) {
            Vector column = frame.get(j).asVector();
            String start = "$ " + Text.padRight(names[j], Text.widest(names)) + " <"
                    + TypeLabel.ofColumn(context, column) + "> ";
            String values = String.join(", ", texts(context, Rows.slice(column, first)));
            room[j] = Math.max(1, width - 1 - Text.width(start));
            // As in R, the nth line that is too long is cut to the room of the nth column, which need not be its own.
            context.out(start + (Text.width(values) > room[j] ? ShownCells.cut(values, room[cut++]) : values) + "\n");
        }
        return context.invisible(x);
    }

    private static List<String> texts(Context context, Value given) {
        if (!(given instanceof Vector x)) return List.of(Deparser.label(given));
        if (x.isNull()) return List.of();
        if (x.isFrame() || (x.dim() != null && !x.inherits("Surv"))) {
            String kind = x.isObject() ? x.classes()[0] : x.isMatrix() ? "matrix" : "array";
            return List.of(
                    "<" + kind + "[" + TypeLabel.size(x, "x").replace(",", "").replace("x", " x ") + "]>");
        }
        if (x instanceof Lst list && (!list.isObject() || list.inherits("list") || list.inherits("AsIs"))) {
            return Items.map(list.data(), element -> element(context, element));
        }
        if (x instanceof Lst list && !Rows.isColumn(x)) return texts(context, list.bare());
        String[] texts = x.isFactor() || x instanceof Str
                ? x.strings()
                : context.invoke("format", Dots.of(x).and("trim", x.inherits("haven_labelled") ? null : Lgl.TRUE))
                        .strings();
        boolean quoted = x instanceof Str
                || (x.isFactor() && Items.any(Factors.levels(x), level -> level != null && level.contains(",")));
        return Items.map(texts, text -> text == null ? "NA" : quoted ? Text.escape(text, "\"") : text);
    }

    private static String element(Context context, Value x) {
        if (x.isNull()) return "<NULL>";
        List<String> parts = texts(context, x);
        String joined = String.join(", ", parts);
        return x instanceof Lst ? "[" + joined + "]" : parts.size() == 1 ? joined : "<" + joined + ">";
    }
}

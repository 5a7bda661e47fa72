package epi.print;

import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import epi.value.Whole;
import org.jspecify.annotations.Nullable;

/** The elements of a vector as they print, unpadded. */
public final class Cells {
    private Cells() {}

    /** Numbers share one layout. A factor gives its codes. */
    public static String[] of(Vector x, Style style) {
        String[] cells = new String[x.length()];
        NumberFormat format = x instanceof Dbl ? NumberFormat.of(x.doubles(), style.digits(), style.scipen(), 0) : null;
        String[] texts = x instanceof Whole || x instanceof Str ? x.bare().strings() : null;
        for (int i = 0; i < cells.length; i++) {
            if (x instanceof Lst list) {
                cells[i] = summary(list.get(i), style);
            } else if (format != null) {
                double number = x.doubles()[i];
                cells[i] = Na.is(number) && style.naText() != null ? style.naText() : format.text(number);
            } else if (texts == null || texts[i] == null) {
                cells[i] = style.naText() != null ? style.naText() : x instanceof Str && !style.quote() ? "<NA>" : "NA";
            } else {
                cells[i] = x instanceof Str ? Text.escape(texts[i], style.quote() ? "\"" : "") : texts[i];
            }
        }
        return cells;
    }

    /** The width that they print in, which in scientific notation may leave room for a sign. */
    static int width(Vector x, String[] cells, Style style) {
        boolean laidOut = x instanceof Dbl && style.naText() == null;
        return Math.max(
                Text.widest(cells),
                laidOut
                        ? NumberFormat.of(x.doubles(), style.digits(), style.scipen(), 0)
                                .width()
                        : 0);
    }

    static String label(@Nullable String name) {
        return name == null ? "<NA>" : Text.escape(name, "");
    }

    private static String summary(Value element, Style style) {
        if (element.isNull()) return "NULL";
        if (!(element instanceof Vector vector)) {
            return element instanceof Call || element instanceof Symbol
                    ? Deparser.line(element)
                    : element instanceof Env ? "<environment>" : "?";
        }
        if (vector.length() == 1 && vector.isAtomic() && !vector.isFactor()) return of(vector, style)[0];
        return kind(vector) + "," + vector.length();
    }

    private static String kind(Vector x) {
        if (x.isFactor()) return "factor";
        if (x.isFrame()) return "data.frame";
        if (x.isObject()) return x.classes()[0];
        return x instanceof Dbl ? "numeric" : x.typeName();
    }
}

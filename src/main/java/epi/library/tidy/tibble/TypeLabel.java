package epi.library.tidy.tibble;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.Rows;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The short names by which a tibble describes a column, or an element of a list. */
final class TypeLabel {
    private static final int LONGEST_CLASS = 8;
    private static final Map<String, String> OF_CLASSES = Map.of(
            "ordered",
            "ord",
            "factor",
            "fct",
            "Date",
            "date",
            "POSIXct",
            "dttm",
            "POSIXlt",
            "dttm",
            "hms",
            "time",
            "difftime",
            "drtn",
            "tbl_df",
            "tibble",
            "data.frame",
            "df");

    private TypeLabel() {}

    /** A count with commas between thousands. */
    static String count(int number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    /** As under a column's name: with the shape of its rows. */
    static String ofColumn(Context context, Vector x) {
        int[] dim = x.isFrame() ? new int[] {0, x.length()} : x.dim();
        String type = of(context, x);
        if (dim == null || x.inherits("Surv")) return type;
        if (dim.length == 1) return type + "[1d]";
        return type + IntStream.of(dim).skip(1).mapToObj(n -> "," + n).collect(Collectors.joining("", "[", "]"));
    }

    /** As in a cell of a list column: with its size, if it is a vector. */
    static String ofElement(Context context, Value x) {
        if (x.isNull() || !Rows.isColumn(x)) return of(context, x);
        if (x.inherits("AsIs") && !x.isFrame()) return "I(" + ofElement(context, withoutAsIs(x)) + ")";
        return of(context, x) + " [" + size(x.asVector(), " × ") + "]";
    }

    static String size(Vector x, String times) {
        int[] dim = x.isFrame() ? new int[] {x.nrow(), x.length()} : x.dim();
        return dim == null ? count(x.length()) : String.join(times, Items.strings(dim, TypeLabel::count));
    }

    static Value withoutAsIs(Value x) {
        String[] rest = Items.kept(x.classes(), name -> !name.equals("AsIs"));
        return x.withAttr("class", rest.length == 0 ? null : Str.of(rest));
    }

    @Builtin(name = "type_sum", args = "x", help = "The short name of a type, as a tibble shows it.")
    static String of(Context context, Value x) {
        if (!x.isObject() || x.inherits("ts")) return basic(x);
        if (x.inherits("AsIs")) return "I<" + of(context, withoutAsIs(x)) + ">";
        if (x.inherits("haven_labelled")) return basic(x) + "+lbl";
        if (x.inherits("vctrs_list_of"))
            return "list<" + ofColumn(context, x.attrOrNull("ptype").asVector()) + ">";
        if (x.inherits("pillar_num") && x.attr("pillar") instanceof Lst shown) return Decimal.label(shown);
        String first = x.classes()[0];
        if (x.isFactor()) first = x.inherits("ordered") ? "ordered" : "factor";
        if (x.inherits("Date")) first = "Date";
        if (OF_CLASSES.containsKey(first)) return OF_CLASSES.get(first);
        return first.length() <= LONGEST_CLASS
                ? first
                : context.strings(context.invoke("abbreviate", Str.of(first), Int.of(LONGEST_CLASS)))[0];
    }

    private static String basic(Value x) {
        if (x instanceof Function) return "fn";
        return switch (x.typeName()) {
            case "logical" -> "lgl";
            case "integer" -> "int";
            case "double" -> "dbl";
            case "character" -> "chr";
            case "symbol" -> "sym";
            case "environment" -> "env";
            case "list" -> x.attr("names") != null ? "named list" : "list";
            default -> x.typeName();
        };
    }
}

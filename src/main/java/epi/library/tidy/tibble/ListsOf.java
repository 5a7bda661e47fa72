package epi.library.tidy.tibble;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.tidy.rlang.DynamicDots;
import epi.print.Text;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Lists whose elements all have one type, as the rows of groups and nested frames do. */
public final class ListsOf {
    private ListsOf() {}

    /** {@code type} is any vector of the elements' type. */
    public static Lst of(Lst elements, Vector type) {
        return elements.withAttr("ptype", Rows.slice(type, new int[0]))
                .withClass("vctrs_list_of", "vctrs_vctr", "list");
    }

    @Builtin(name = "vctrs::list_of", args = "..., .ptype = NULL", help = "A list whose elements are given one type.")
    static Value listOf(Context context, Dots dots, @Nullable Vector given) {
        Lst elements = DynamicDots.values(context, dots);
        Vector type = given != null ? given : CommonType.of(Rows.columnsOf(elements), i -> "`.." + (i + 1) + "`");
        if (type.isNull()) throw new EpiError("Could not find common type for elements of `x`.");
        return of(elements.map(element -> CommonType.cast(element.asVector(), type, "an element")), type);
    }

    @Builtin(name = "[.vctrs_list_of", args = "x, i, ~...", help = "Some elements, as the same kind of list.")
    static Value subset(Lst x, @Nullable Value i) {
        return i == null ? x : Rows.slice(x, Subscripts.resolve(i, x.length(), x.namesVector()));
    }

    @Builtin(name = "as.list.vctrs_list_of", args = "x, ~...", help = "The elements, as a plain list.")
    static Lst plain(Lst x) {
        return x.withAttributes(x.attributes().only("names"));
    }

    @Builtin(
            name = "print.vctrs_list_of",
            args = "x, ~...",
            help = "Prints the type of the elements, then each of them.")
    static void print(Context context, Lst x) {
        context.out("<" + fullName(x) + "[" + x.length() + "]>\n");
        if (x.length() > 0) context.print(plain(x));
    }

    private static String fullName(Vector type) {
        if (type.inherits("vctrs_list_of")) {
            String inner = fullName(type.attrOrNull("ptype").asVector());
            return "list_of<" + (inner.contains("\n") ? "\n" + inner.indent(2) : inner) + ">";
        }
        if (type.isFrame()) {
            int width = Text.widest(type.labels());
            String columns = Items.joined(
                    type.length(),
                    j -> Text.padRight(type.name(j), width) + ": "
                            + fullName(type.element(j).asVector()),
                    "\n");
            return type.classes()[0] + "<"
                    + (type.length() > 1 ? "\n" + columns.indent(2) : columns.replaceFirst(": ", ":")) + ">";
        }
        if (type.inherits("POSIXct"))
            return "datetime<"
                    + (type.attr("tzone") instanceof Str zone && !zone.text(0).isEmpty() ? zone.text(0) : "local")
                    + ">";
        return type.inherits("Date") ? "date" : type.isObject() ? type.classes()[0] : type.typeName();
    }
}

package epi.library.utils;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.vectors.Types;
import epi.math.Rounding;
import epi.print.Cells;
import epi.print.Deparser;
import epi.print.Printer;
import epi.print.Text;
import epi.value.Attributes;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code str}: the structure of any value, a line for each part. */
record Structure(
        Context context,
        int deepest,
        @Nullable Double vectorLength,
        int digits,
        boolean showAttributes,
        boolean showLength,
        int mostElements,
        int longestString,
        StringBuilder lines) {
    private static final int LEVELS_WIDTH = 13;
    private static final String TRUNCATED = "\"| __truncated__";

    /** Where a value stands: its indentation, its depth, and whether it is a column, whose length is already told. */
    private record Spot(String indent, int depth, boolean column) {
        Spot inner(boolean isColumn) {
            return new Spot(indent + " ..", depth + 1, isColumn);
        }
    }

    @Builtin(
            name = "str",
            args =
                    "object, max.level = NA, vec.len, digits.d = 3, nchar.max = 128, give.attr = TRUE, !give.head = TRUE, give.length = TRUE, width = getOption(\"width\"), indent.str = \" \", list.len = 99, strict.width = c(\"no\", \"cut\"), !...",
            generic = true,
            help = "Shows the structure of a value: the type and first values of each part.")
    static void str(
            Context context,
            Value x,
            double maxLevel,
            @Nullable Double vecLen,
            int digits,
            int longestString,
            boolean giveAttr,
            boolean giveLength,
            int width,
            String indent,
            int listLen,
            String strictWidth) {
        StringBuilder lines = new StringBuilder();
        int deepest = Double.isNaN(maxLevel) ? Integer.MAX_VALUE : (int) maxLevel;
        new Structure(context, deepest, vecLen, digits, giveAttr, giveLength, listLen, longestString, lines)
                .show(x, new Spot(indent, 0, false));
        for (String line : lines.toString().lines().toList())
            context.out((strictWidth.equals("cut") ? cut(line, width) : line) + "\n");
    }

    /** Cut to a width, where the quote that closes a string is kept. */
    private static String cut(String line, int width) {
        if (line.length() <= width || width < 4) return line;
        String kept = line.substring(0, width - 2);
        return (kept.chars().filter(c -> c == '"').count() % 2 == 1 ? kept.substring(0, width - 3) + '"' : kept) + "..";
    }

    private void out(String text) {
        lines.append(text);
    }

    @Builtin(name = "str.tbl_df", args = "object, ...", help = "Shows the structure of a tibble.")
    static void ofTibble(Context context, Value x, Dots dots) {
        context.invoke("str.default", Dots.of(x).and(dots));
    }

    /** A part whose class has a method is shown by it. */
    private boolean showByMethod(Value x, Spot spot) {
        Function method = spot.depth > 0 && x.isObject() && !x.isFrame() ? context.method("str", x) : null;
        if (method == null) return false;
        context.interpreter().output().divert(lines::append);
        try {
            context.invoke(method, Dots.of(x).and("indent.str", spot.indent));
        } finally {
            context.interpreter().output().restore();
        }
        return true;
    }

    private void show(Value x, Spot spot) {
        if (showByMethod(x, spot)) return;
        Attributes rest = x.attributes().without("dim", "class", "srcref");
        if (x instanceof Lst list && !list.isExpression() && !x.inherits("POSIXlt")) {
            showList(list, spot);
            if (x.inherits("vctrs_list_of")) return;
            rest = x.isFrame()
                    ? rest.without("names", "row.names")
                    : x.attributes().without("names");
        } else if (x.inherits("Date") || x.inherits("POSIXt")) {
            out(dates(x.asVector(), spot) + "\n");
            return;
        } else if (x.inherits("haven_labelled")) {
            showLabelled(x.asVector(), spot);
            return;
        } else if (x.inherits("ts") && x.isNumeric() && x.attr("tsp") instanceof Dbl span) {
            String[] ends = numbers(span.slice(0, 2));
            out(" Time-Series "
                    + (x.isMatrix()
                            ? "[1:" + x.asVector().nrow() + ", 1:"
                                    + x.asVector().ncol() + "]"
                            : spot.column ? "" : "[1:" + x.length() + "]")
                    + " from " + ends[0] + " to " + ends[1] + ": "
                    + listed(numbers(x.asVector().bare()), x.length()) + "\n");
            rest = rest.only("dimnames");
        } else if (x.isAtomic()) {
            out((x.isFactor() ? factor(x.asVector()) : atomic(x.asVector(), spot)) + "\n");
            rest = x.isFactor() ? rest.without("levels") : rest;
        } else {
            out(other(x) + "\n");
        }
        Spot own = x instanceof Call && x.isObject() ? spot.inner(false) : spot;
        for (int i = 0; showAttributes && i < rest.size(); i++) {
            out(own.indent + "- attr(*, \"" + rest.name(i) + "\")=");
            show(rest.value(i), own.inner(spot.column && rest.name(i).equals("names")));
        }
    }

    private void showList(Lst list, Spot spot) {
        int n = list.length();
        String[] classes = list.classes();
        boolean tibble = list.inherits("tbl_df");
        boolean typed = list.inherits("vctrs_list_of");
        if (tibble || typed) {
            String type = context.strings(context.invoke("tibble::type_sum", list))[0];
            out((spot.depth > 0 ? " " : "")
                    + (typed
                            ? type + " [1:" + n + "] \n"
                            : String.format(
                                    Locale.ROOT,
                                    "%s [%,d × %,d] (S3: %s)\n",
                                    type,
                                    list.nrow(),
                                    n,
                                    String.join("/", classes))));
        } else if (list.isFrame()) {
            String others = classes.length == 1
                    ? ""
                    : "Classes ‘"
                            + String.join("’, ‘", Items.where(classes, name -> !name.equals("data.frame")))
                            + "’ and ";
            out(others + "'data.frame':\t" + list.nrow() + " obs. of  " + n + (n == 1 ? " variable" : " variables")
                    + (n > 0 ? ":\n" : "\n"));
        } else {
            out(n > 0 ? "List of " + n + "\n" : list.names() != null ? " Named list()\n" : " list()\n");
        }
        int width = Text.widest(Str.array(n, list::name));
        for (int i = 0; spot.depth < deepest && i < Math.min(n, mostElements); i++) {
            out(spot.indent + "$ " + Text.padRight(list.name(i), width) + ":");
            show(list.get(i), spot.inner(!tibble && ((list.isFrame() && spot.depth == 0) || spot.column)));
        }
        if (typed && spot.depth < deepest) {
            out(spot.indent + "@ ptype:");
            show(list.attrOrNull("ptype"), spot.inner(false));
        }
        if (spot.depth < deepest && n > mostElements) out(spot.indent + " [list output truncated]\n");
    }

    private static String other(Value x) {
        if (x instanceof Function function) {
            return "function ("
                    + String.join(
                            ", ", Objects.requireNonNullElse(function.formals().names(), new String[0])) + ")  ";
        }
        if (x instanceof Env env) return Printer.describe(env) + " ";
        String classes = !x.isObject()
                ? ""
                : (x.classes().length == 1 ? "Class '" : "Classes '") + String.join("', '", x.classes()) + "' ";
        return classes + (x.isNull() ? " " : x instanceof Lst ? "  " : " " + x.typeName() + " ") + Deparser.label(x);
    }

    private double usualCount() {
        return vectorLength == null ? 4 : vectorLength;
    }

    private static String listed(String[] texts, int total) {
        return String.join(" ", texts) + (texts.length < total ? " ..." : "");
    }

    private static int shown(Vector x, double count) {
        return Math.min(x.length(), (int) Math.rint(count));
    }

    private String dates(Vector x, Spot spot) {
        int n = context.invoke("length", x).ints()[0];
        Vector first = context.invoke("format", context.invoke("head", x, Int.of(spot.depth == 0 ? 5 : 2)))
                .asVector();
        String[] texts = Cells.of(first, context.style());
        int fitting = spot.depth > 0 || texts.length == 0
                ? texts.length
                : Math.min(texts.length, Math.max(1, (context.style().width() - 15) / (texts[0].length() + 1)));
        return " " + x.classes()[0] + (spot.column || !showLength ? "" : n == 0 ? "(0)" : "[1:" + n + "]")
                + ", format: " + listed(Arrays.copyOf(texts, fitting), n);
    }

    private String factor(Vector x) {
        String[] levels = Cells.of(Str.of(Factors.levels(x)), context.style());
        String gap = x.inherits("ordered") ? "<" : ",";
        int count = 0;
        for (int used = 0; count < levels.length && used <= LEVELS_WIDTH; count++) {
            used += Text.width(levels[count]) + 1;
        }
        String labels = String.join(gap, Arrays.copyOf(levels, count)) + (count < levels.length ? gap + ".." : "");
        return (x.inherits("ordered") ? " Ord.factor" : " Factor") + " w/ " + levels.length
                + (levels.length == 1 ? " level" : " levels") + (count == 0 ? "" : " " + labels) + ": "
                + listed(Cells.of(x.slice(0, shown(x, 2.5 * usualCount())), context.style()), x.length());
    }

    private String atomic(Vector x, Spot spot) {
        String type =
                switch (x.type()) {
                    case DOUBLE -> "num";
                    case INTEGER -> "int";
                    case CHARACTER -> "chr";
                    default -> "logi";
                };
        String start =
                (x.isObject() ? " '" + x.classes()[0] + "' " : " ") + (x.attr("names") != null ? "Named " : "") + type;
        int[] dim = x.dim();
        if (x.length() == 0 && dim == null) return start + (spot.column ? " " : "(0) ");
        String extent;
        if (dim != null) {
            extent = " ["
                    + String.join(", ", Items.strings(dim, n -> n == 0 ? "0 " : n == 1 ? "1" : "1:" + n))
                    + (dim.length == 1 ? "(1d)]" : "]");
        } else if (x.length() == 1) {
            extent = "";
        } else if (spot.column || !showLength) {
            extent = " ";
        } else {
            extent = " [1:" + x.length() + "]";
        }
        if (x.inherits("Surv")) {
            String[] texts =
                    context.invoke("format", Dots.of(x).and(".digits", 3)).strings();
            return start + extent + " " + listed(Arrays.copyOf(texts, Math.min(texts.length, 10)), x.nrow());
        }
        return start + extent + " "
                + listed(
                        x instanceof Dbl
                                ? numbers(x)
                                : x instanceof Str text
                                        ? strings(text, spot, (start + extent).length())
                                        : Cells.of(
                                                x.slice(0, shown(x, (x instanceof Lgl ? 1.5 : 2.5) * usualCount())),
                                                context.style()),
                        x.length());
    }

    /** More are shown if they are all short. */
    private String[] numbers(Vector x) {
        boolean brief = Arrays.stream(x.slice(0, shown(x, 2.5 * usualCount())).doubles())
                .filter(value -> !Double.isNaN(value) && value != 0)
                .map(Math::abs)
                .allMatch(size -> size > 1e-10
                        && size < 1e10
                        && Math.abs(size - Rounding.toSignificant(size, digits)) <= 9e-16 * size);
        Vector first = x.slice(0, shown(x, (!Types.isNumeric(x) ? 1 : brief ? 2.5 : 1.25) * usualCount()));
        return context.invoke("format", Dots.of(first, Lgl.TRUE, Int.of(digits)).and("drop0trailing", Lgl.TRUE))
                .strings();
    }

    private String[] strings(Str x, Spot spot, int taken) {
        int count = shown(x, usualCount());
        if (vectorLength == null && spot.depth == 0) {
            int room = context.style().width() - 4 - taken;
            count = 0;
            while (count < x.length() && (room -= x.isNa(count) ? 3 : 3 + Text.width(x.text(count))) > 0) count++;
        }
        return Items.strings(
                Cells.of(x.slice(0, Math.min(x.length(), Math.max(1, count))), context.style()),
                text -> text.length() > longestString
                        ? text.substring(0, Math.max(1, longestString - TRUNCATED.length())) + TRUNCATED
                        : text);
    }

    /** As many codes as fit on the line, and then the labels. */
    private void showLabelled(Vector x, Spot spot) {
        int width = context.style().width() - spot.indent.length() - 1;
        String codes = String.join(
                ", ",
                context.invoke("format", x.bare().slice(0, Math.min(x.length(), width)))
                        .strings());
        String line = " " + (x instanceof Dbl ? "dbl" : x instanceof Int ? "int" : "chr") + "+lbl [1:" + x.length()
                + "] " + codes;
        out((line.length() > width + 1 ? line.substring(0, Math.max(1, width - 3)) + "..." : line) + "\n");
        Attributes rest = x.attributes().without("class", "names");
        int widest = Text.widest(Str.array(rest.size(), rest::name));
        Spot own = new Spot(spot.depth == 0 ? " " : " " + spot.indent, spot.depth, false);
        for (int i = 0; showAttributes && i < rest.size(); i++) {
            out(own.indent + "@ " + Text.padRight(rest.name(i), widest) + ":");
            show(rest.value(i), own.inner(spot.column));
        }
    }
}

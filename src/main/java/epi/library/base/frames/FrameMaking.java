package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.frame.Rows;
import epi.library.base.factors.FactorFunctions;
import epi.library.base.factors.Sets;
import epi.library.base.text.Strings;
import epi.library.base.vectors.Shapes;
import epi.library.base.vectors.Totals;
import epi.library.support.ArrayShapes;
import epi.print.Deparser;
import epi.value.Assigning;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Making data frames. */
public final class FrameMaking {
    private FrameMaking() {}

    @Builtin(
            name = "data.frame",
            args =
                    "..., row.names = NULL, check.rows = FALSE, check.names = TRUE, fix.empty.names = TRUE, stringsAsFactors = FALSE",
            help = "A table of columns of equal length; short ones are recycled.")
    static Lst frame(
            Context context,
            Dots dots,
            @KeepsNull @Nullable Vector rowNames,
            boolean checkRows,
            boolean checkNames,
            boolean fixEmptyNames,
            boolean stringsAsFactors) {
        Lst.Builder builder = Lst.builder();
        List<Lst> parts = new ArrayList<>();
        for (int k = 0; k < dots.size(); k++) {
            Value value = dots.get(k);
            Lst part = value.isFrame() ? (Lst) value : part(context, value, checkNames, stringsAsFactors);
            if (!value.isNull() && !(value.isFrame() && part.length() == 0 && part.nrow() == 0)) parts.add(part);
            for (int j = 0; j < part.length(); j++) {
                builder.add(columnName(dots, k, part, j, fixEmptyNames), part.get(j));
            }
        }
        int n = Items.most(parts, Lst::nrow, rowNames == null ? 0 : rowNames.length());
        if (Items.any(parts, part -> part.nrow() != n && (part.nrow() == 0 || n % part.nrow() != 0))) {
            throw new EpiError("arguments imply differing number of rows: "
                    + parts.stream()
                            .map(part -> Integer.toString(part.nrow()))
                            .distinct()
                            .collect(Collectors.joining(", ")));
        }
        Lst columns = builder.build().map(column -> recycled(column.asVector(), n));
        String[] names = columns.labels();
        Lst result = Frames.of(columns.withNames(checkNames ? Names.validAndUnique(names) : names), Int.range(1, n));
        if (rowNames != null) return rowNames.isNull() ? result : withGivenRowNames(context, result, rowNames);
        if (checkRows) requireSameRowNames(parts);
        for (Lst part : parts) {
            Vector own = Frames.rowNames(part);
            if (!Frames.hasAutomaticRowNames(part)) {
                boolean counting = Equality.identical(own, Int.range(1, part.nrow()));
                if (part.nrow() == n) return counting ? result : result.withAttr("row.names", own);
                context.warn("row names were found from a short variable and have been discarded");
            }
        }
        return result;
    }

    private static void requireSameRowNames(List<Lst> parts) {
        Str first = null;
        for (int k = 0; k < parts.size(); k++) {
            if (Frames.hasAutomaticRowNames(parts.get(k))) continue;
            Str own = Frames.rowLabels(parts.get(k));
            if (first == null) first = own;
            if (!Arrays.equals(first.data(), own.data()))
                throw new EpiError("mismatch of row names in arguments of 'data.frame', item " + (k + 1));
        }
    }

    static Vector recycled(Vector column, int n) {
        int own = column.nrow();
        return own == n ? column : Frames.rowsOf(column, Positions.of(n, i -> i % own));
    }

    private static String columnName(Dots dots, int k, Lst part, int j, boolean fixEmptyNames) {
        String given = dots.name(k);
        String own = part.name(j);
        if (part.length() > 1) {
            return (given.isEmpty() ? "" : given + ".") + (own.isEmpty() ? Integer.toString(j + 1) : own);
        }
        if (!own.isEmpty() || !given.isEmpty() || !fixEmptyNames) return own.isEmpty() ? given : own;
        return Deparser.label(
                dots.expr(k) instanceof Call call && call.functionName().equals("I") && call.size() == 1
                        ? call.arg(0)
                        : dots.expr(k));
    }

    private static Lst withGivenRowNames(Context context, Lst frame, Vector rowNames) {
        boolean isColumn = rowNames.length() == 1
                && (frame.nrow() != 1 || (rowNames instanceof Str name && frame.indexOf(name.text(0)) >= 0));
        Value names = isColumn ? Indexing.element(frame, new Value[] {rowNames}, true) : rowNames;
        if (names.length() != frame.nrow()) throw new EpiError("row names supplied are of the wrong length");
        if (Groups.of(names.asVector()).count() < names.length()) {
            throw new EpiError("duplicate row.names are not allowed");
        }
        return (Lst) Shapes.setFrameRowNames(
                context,
                isColumn ? Assigning.element(frame, rowNames, Null.VALUE).asVector() : frame,
                names);
    }

    /** One argument of {@code data.frame} as a frame, whose columns have no names unless it gives them some. */
    private static Lst part(Context context, Value x, boolean checkNames, boolean stringsAsFactors) {
        if (x.isObject() && context.method("as.data.frame", x) != null && !x.inherits("matrix")) {
            return context.invoke("as.data.frame", x).asList();
        }
        if (!(x instanceof Vector vector) || (x instanceof Lst && !Rows.isColumn(x) && !x.inherits("POSIXlt"))) {
            throw new EpiError("cannot coerce class ‘\"" + x.classes()[0] + "\"’ to a data.frame");
        }
        if (x.inherits("POSIXlt")) {
            return part(context, context.invoke("as.POSIXct", x), checkNames, stringsAsFactors);
        }
        boolean whole = x.inherits("AsIs")
                || x.inherits("Surv")
                || x.inherits("model.matrix")
                || x.inherits("Period")
                || x.inherits("Interval")
                || x.inherits("vctrs_list_of");
        if (x.isNull() || (x instanceof Lst && x.dim() == null && !whole)) {
            return context.invoke(
                            "data.frame",
                            Dots.fromList(x.asList())
                                    .and("check.names", checkNames)
                                    .and("stringsAsFactors", stringsAsFactors))
                    .asList();
        }
        if (x.attrOrNull("dim").length() > 1 && !whole) return fromMatrix(context, vector, stringsAsFactors);
        Vector column =
                x.isMatrix() ? vector : vector.withAttributes(x.attributes().withoutShape());
        Str names = x.isMatrix() ? null : vector.namesVector();
        boolean usable = names != null
                && !names.anyNa()
                && Groups.of(names).count() == names.length()
                && !String.join("", names.data()).isEmpty();
        return Frames.of(
                Lst.of(stringsAsFactors && x instanceof Str && !whole ? context.factor(column) : column),
                usable && names != null ? names : Int.range(1, vector.nrow()));
    }

    private static Lst fromMatrix(Context context, Vector array, boolean stringsAsFactors) {
        int rows = array.nrow();
        int count = array.isMatrix() ? array.ncol() : array.length() / Math.max(1, rows);
        Lst columns = Lst.tabulate(
                count,
                j -> stringsAsFactors && array instanceof Str
                        ? context.factor(Frames.column(array, j))
                        : Frames.column(array, j));
        String[] names = array.isMatrix() || array.attr("dimnames") == null
                ? array.dimnames(1)
                : Factors.levels(FactorFunctions.interaction(
                        context,
                        Dots.of(ArrayShapes.labelled(array)
                                .attrOrNull("dimnames")
                                .asVector()
                                .slice(1, array.attrOrNull("dim").length())
                                .asList()
                                .map(labels -> Factors.of(new int[0], labels.strings()))),
                        false,
                        ".",
                        false));
        String[] labels = array.dimnames(0);
        boolean distinct = labels != null
                && Groups.of(Str.of(labels)).count() == rows
                && !Str.of(labels).anyNa();
        return Frames.of(
                columns.withNames(
                        names == null ? null : Str.array(count, j -> "".equals(names[j]) ? "V" + (j + 1) : names[j])),
                labels == null ? Int.range(1, rows) : Str.of(distinct ? labels : Names.validAndUnique(labels)));
    }

    @Builtin(
            name = "as.data.frame",
            args =
                    "x, row.names = NULL, optional = FALSE, ~..., stringsAsFactors = FALSE, col.names, check.names = TRUE, nm, fix.empty.names = TRUE",
            generic = true,
            help = "A list, matrix, table or vector as a data frame.")
    static Value asFrame(
            Context context,
            Value x,
            @Nullable Value rowNames,
            boolean optional,
            boolean stringsAsFactors,
            @KeepsNull String @Nullable [] colNames,
            boolean checkNames,
            @Nullable String soleName,
            boolean fixEmptyNames) {
        Lst frame;
        if (x.isFrame()) {
            List<String> classes = Arrays.asList(x.classes());
            frame = x.asList()
                    .withClass(classes.subList(classes.indexOf("data.frame"), classes.size())
                            .toArray(new String[0]));
        } else if (!fixEmptyNames && x instanceof Lst list && !x.isObject()) {
            frame = context.invoke(
                            "data.frame",
                            Dots.fromList(colNames == null ? list : list.withAttr("names", Str.labels(colNames)))
                                    .and("check.names", false)
                                    .and("fix.empty.names", false)
                                    .and("stringsAsFactors", stringsAsFactors))
                    .asList();
        } else {
            Lst plain = part(
                    context,
                    colNames == null || !(x instanceof Lst) ? x : x.withAttr("names", Str.labels(colNames)),
                    checkNames && !optional,
                    stringsAsFactors);
            frame = plain.withNames(Str.array(
                    plain.length(),
                    j -> !plain.name(j).isEmpty()
                            ? plain.name(j)
                            : soleName != null && x.dim() == null ? soleName : unnamedColumn(context, x, j)));
        }
        return rowNames == null ? frame : Shapes.setFrameRowNames(context, frame, rowNames);
    }

    @Builtin(
            name = "as.data.frame.matrix",
            args = "x, row.names = NULL, optional = FALSE, !make.names = TRUE, ~..., stringsAsFactors = FALSE",
            help = "A matrix, or a two-way table, as a data frame of the same shape.")
    static Value matrixAsFrame(
            Context context, Vector x, @Nullable Value rowNames, boolean optional, boolean stringsAsFactors) {
        Value frame = asFrame(
                context,
                x.inherits("table") ? x.withClass() : x,
                rowNames,
                false,
                stringsAsFactors,
                null,
                true,
                null,
                true);
        String[] given = x.dimnames(1);
        Lst columns = frame.asList();
        return given == null
                ? (optional ? columns.withAttr("names", null) : frame)
                : columns.withNames(Str.array(given.length, j -> given[j] == null ? null : columns.name(j)));
    }

    @Builtin(
            name = "expand.grid",
            args = "..., KEEP.OUT.ATTRS = TRUE, stringsAsFactors = TRUE",
            help = "A data frame of every combination of the values, the first varying fastest.")
    static Lst expandGrid(Context context, Dots dots, boolean keepAttributes, boolean stringsAsFactors) {
        Lst given = dots.size() == 1 && dots.get(0) instanceof Lst list ? list : dots.toList();
        int[] dim = Positions.of(given.length(), k -> given.get(k).length());
        int n = dim.length == 0 ? 0 : Positions.product(dim);
        String[] names = Str.array(dim.length, k -> given.name(k).isEmpty() ? "Var" + (k + 1) : given.name(k));
        Lst columns = Lst.tabulate(dim.length, k -> {
            Vector values = given.get(k).asVector();
            int run = Positions.product(Arrays.copyOf(dim, k));
            Vector source = stringsAsFactors && values instanceof Str
                    ? Factors.withLevels(
                            Factors.from(values),
                            Totals.present(Sets.distinct(values)).strings())
                    : values;
            return Frames.rowsOf(source, Positions.of(n, i -> i / run % dim[k]));
        });
        Lst frame = Frames.of(columns.withNames(names), Int.range(1, n));
        if (!keepAttributes) return frame;
        Lst.Builder labels = Lst.builder();
        for (int k = 0; k < dim.length; k++) {
            Value values = given.get(k);
            labels.add(
                    names[k],
                    Strings.paste(
                            context,
                            Dots.of(Str.of(names[k]), values.isNumeric() ? context.invoke("format", values) : values),
                            "=",
                            null,
                            true));
        }
        return frame.withAttr(
                "out.attrs",
                Lst.builder()
                        .add("dim", Int.of(dim).withNames(given.names()))
                        .add("dimnames", labels.build())
                        .build());
    }

    private static String unnamedColumn(Context context, Value x, int position) {
        if (x.inherits("Surv")) return "x";
        return x.isMatrix() ? "V" + (position + 1) : context.label("x");
    }
}

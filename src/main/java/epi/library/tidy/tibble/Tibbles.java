package epi.library.tidy.tibble;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.support.Named;
import epi.library.tidy.rlang.DataMask;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lifecycle;
import epi.library.tidy.rlang.NameRepair;
import epi.value.Attributes;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Making tibbles: data frames that keep their shape when indexed, and print in brief. */
public final class Tibbles {
    private static final String[] CLASSES = {"tbl_df", "tbl", "data.frame"};

    private Tibbles() {}

    public static Lst of(Lst columns) {
        return of(columns, columns.length() == 0 ? 0 : columns.get(0).asVector().nrow());
    }

    public static Lst of(Lst columns, int rows) {
        return columns.withAttributes(
                        Attributes.NONE.with("names", Str.of(columns.labels())).with("row.names", Int.range(1, rows)))
                .withClass(CLASSES);
    }

    static Lst requireFrame(Value x, String formal) {
        if (x instanceof Lst frame && x.isFrame()) return frame;
        throw new EpiError("`" + formal + "` must be a data frame, not " + x.describe() + ".");
    }

    static Vector column(Context context, Value x, String name) {
        if (x.inherits("POSIXlt")) return context.invoke("as.POSIXct", x).asVector();
        if (Rows.isColumn(x)) return x.asVector();
        throw new EpiError("All columns in a tibble must be vectors.\nColumn `" + name + "` is " + x.describe()
                + ". Wrap it in list() to keep it in a cell");
    }

    /** Columns recycled to one size, which is theirs unless it is given. */
    private static Lst assembled(
            Context context, List<String> names, List<Vector> columns, @Nullable Integer rows, Value repair) {
        int size = rows != null ? rows : Rows.commonSize(columns);
        if (size < 0) throw new EpiError("`.rows` must be a number of rows, not " + size + ".");
        Lst recycled = Lst.tabulate(columns.size(), j -> fitted(columns.get(j), size, names.get(j)));
        return of(recycled.withNames(NameRepair.of(context, names.toArray(new String[0]), repair)), size);
    }

    private static Vector fitted(Vector column, int size, String name) {
        if (column.nrow() == size || column.nrow() == 1) return Rows.recycled(column, size, name);
        throw new EpiError("Tibble columns must have compatible sizes.\nColumn `" + name + "` has " + column.nrow()
                + " values and the others have " + size + ". Only values of size one are recycled");
    }

    @Builtin(
            name = {"tibble", "data_frame"},
            args = "..., .rows = NULL, .name_repair = \"check_unique\"",
            help = "A tibble, whose columns may use those before them.")
    static Lst tibble(Context context, Dots dots, @Nullable Integer rows, Value repair) {
        if (context.name().equals("data_frame"))
            Lifecycle.deprecated(context, "`data_frame()`", "tibble 1.1.0", "Please use `tibble()` instead.");
        return built(context, dots, rows, repair, false);
    }

    @Builtin(
            name = "tibble_row",
            args = "..., .name_repair = \"check_unique\"",
            help = "A tibble of one row. What is not a vector goes in a list.")
    static Lst row(Context context, Dots dots, Value repair) {
        return built(context, dots, 1, repair, true);
    }

    static Lst built(Context context, Dots dots, @Nullable Integer rows, Value repair, boolean wrapping) {
        List<String> names = new ArrayList<>();
        List<Vector> columns = new ArrayList<>();
        DataMask earlier = new DataMask() {
            @Override
            protected @Nullable Value column(String name) {
                int at = names.lastIndexOf(name);
                return at < 0 ? null : fitted(columns.get(at), rows != null ? rows : Rows.commonSize(columns), name);
            }

            @Override
            protected List<String> columnNames() {
                return names;
            }
        };
        for (DynamicDots.Argument argument : DynamicDots.quosures(context, dots)) {
            Value value = earlier.eval(context, argument.quosure());
            if (value instanceof Lst frame && value.isFrame() && argument.name().isEmpty()) {
                for (int j = 0; j < frame.length(); j++) names.add(frame.name(j));
                columns.addAll(Rows.columnsOf(frame));
            } else if (!value.isNull()) {
                String name = argument.label(context);
                names.add(name);
                columns.add(wrapping && !Rows.isColumn(value) ? Lst.of(value) : column(context, value, name));
            }
        }
        return assembled(context, names, columns, rows, repair);
    }

    @Builtin(
            name = "lst",
            args = "...",
            help = "A list whose elements are named after their code, and may use those before them.")
    static Lst lst(Context context, Dots dots) {
        Lst.Builder elements = Lst.builder();
        Lst known = Lst.EMPTY;
        for (DynamicDots.Argument argument : DynamicDots.quosures(context, dots)) {
            Value value = DataMask.of(known).eval(context, argument.quosure());
            elements.add(argument.label(context), value);
            if (!value.isNull()) known = known.with(argument.label(context), value);
        }
        return elements.build();
    }

    @Builtin(name = "tribble", args = "...", help = "A tibble written row by row, after names such as ~age.")
    static Lst tribble(Context context, Dots dots) {
        Lst given = DynamicDots.values(context, dots);
        List<String> names = new ArrayList<>();
        while (names.size() < given.length()
                && given.get(names.size()) instanceof Call header
                && header.inherits("formula")) {
            if (header.size() != 1)
                throw new EpiError("All column specifications must be one-sided formulas, such as ~age.");
            names.add(context.strings(header.arg(0))[0]);
        }
        int width = names.size();
        int cells = given.length() - width;
        if (width == 0 && cells > 0) throw new EpiError("Must specify at least one column using the `~name` syntax.");
        if (width > 0 && cells % width != 0) {
            throw new EpiError("Data must be rectangular.\nFound " + width + " columns and " + cells
                    + " cells, which is not a multiple of that");
        }
        return of(Lst.tabulate(width, j -> {
                    Lst column = Lst.tabulate(cells / width, i -> given.get((i + 1) * width + j));
                    if (cells == 0) return Type.LOGICAL.missing(0);
                    boolean scalars = Items.all(column.data(), cell -> cell.isAtomic() && cell.length() == 1);
                    return scalars
                            ? CommonType.combined(
                                    Rows.columnsOf(column), i -> "row " + (i + 1) + " of `" + names.get(j) + "`")
                            : column;
                })
                .withNames(names.toArray(new String[0])));
    }

    @Builtin(
            name = {"as_tibble", "as.tibble", "as_data_frame"},
            args = "x, ..., .rows = NULL, .name_repair, rownames = NULL",
            generic = true,
            help = "A data frame, list, matrix or table as a tibble.")
    static Lst asTibble(
            Context context,
            @Nullable Value x,
            Named dots,
            @Nullable Integer rows,
            @Nullable Value givenRepair,
            @Nullable Vector rownames) {
        if (!context.name().equals("as_tibble"))
            Lifecycle.deprecated(
                    context, "`" + context.name() + "()`", "tibble 2.0.0", "Please use `as_tibble()` instead.");
        Value repair = givenRepair != null ? givenRepair : Str.of("check_unique");
        if (x == null) return of(Lst.EMPTY, rows == null ? 0 : rows);
        Lst source = columnsOf(context, x, dots, givenRepair == null);
        List<String> names = new ArrayList<>();
        List<Vector> columns = new ArrayList<>();
        for (int j = 0; j < source.length(); j++) {
            names.add(source.name(j));
            columns.add(column(context, source.get(j), source.name(j)));
        }
        Lst tibble = assembled(
                context,
                names,
                columns,
                rows == null && source.isFrame() ? Integer.valueOf(source.nrow()) : rows,
                repair);
        Attributes others = source.attributes().without("names", "row.names", "class", "groups");
        if (x.isFrame()) tibble = tibble.withAttributes(tibble.attributes().plus(others));
        if (rownames == null || rownames.length() == 0) return tibble;
        Vector labels = source.isFrame() ? Frames.rowNames(source) : Int.range(1, tibble.nrow());
        return rownames.isNa(0)
                ? tibble.withAttr("row.names", labels)
                : RowNames.prefixed(tibble, rownames.strings()[0], Str.of(labels.strings()));
    }

    private static Lst columnsOf(Context context, Value x, Named options, boolean naming) {
        if (x.inherits("table")) {
            Lst cells = context.invoke(
                            "as.data.frame",
                            Dots.of(x)
                                    .and("responseName", options.text("n", "n"))
                                    .and("stringsAsFactors", Lgl.FALSE))
                    .asList();
            String[] dimensions = x.asVector().dimensionNames();
            return cells.withNames(Str.array(
                    cells.length(),
                    j -> j == cells.length() - 1 ? cells.name(j) : dimensions == null ? "" : dimensions[j]));
        }
        if (x instanceof Vector matrix && x.isMatrix()) {
            String[] names = matrix.dimnames(1);
            if (naming && matrix.ncol() > 0 && (names == null || List.of(names).contains(""))) {
                Lifecycle.deprecated(
                        context,
                        "A matrix without column names in `as_tibble()`",
                        "tibble 2.0.0",
                        "Using compatibility `.name_repair`.");
                String[] given = names;
                names = Str.array(matrix.ncol(), j -> given == null || given[j].isEmpty() ? "V" + (j + 1) : given[j]);
            }
            String[] labels = matrix.dimnames(0);
            return Lst.tabulate(matrix.ncol(), j -> Frames.column(matrix, j).bare())
                    .withNames(names)
                    .withAttr("row.names", labels == null ? Int.range(1, matrix.nrow()) : Str.of(labels))
                    .withClass("data.frame");
        }
        if (x instanceof Lst list && (x.isFrame() || !x.isObject() || x.inherits("list"))) return list;
        if (x.isAtomic() && x.dim() == null) {
            Vector values = x.asVector();
            return Frames.of(
                    Lst.single("value", values.withAttr("names", null)),
                    values.names() == null ? Int.range(1, x.length()) : Str.of(values.names()));
        }
        return context.invoke("as.data.frame", Dots.of(x).and("stringsAsFactors", Lgl.FALSE))
                .asList();
    }

    @Builtin(
            name = "as_tibble_row",
            args = "x, .name_repair = \"check_unique\"",
            help = "A named vector as a tibble of one row.")
    static Lst asRow(Context context, Vector x, Value repair) {
        List<Vector> cells = Positions.each(
                x.length(),
                i -> x instanceof Lst list
                        ? column(context, list.get(i), x.name(i))
                        : Rows.slice(x, new int[] {i}).withAttr("names", null));
        return assembled(context, List.of(x.labels()), cells, 1, repair);
    }

    @Builtin(name = "as_tibble_col", args = "x, column_name = \"value\"", help = "A vector as a tibble of one column.")
    static Lst asColumn(Context context, Value x, String name) {
        return of(Lst.single(name, column(context, x, name)));
    }

    @Builtin(
            name = "new_tibble",
            args = "x, ..., nrow = NULL, class = NULL",
            help = "A list of columns as a tibble, with further attributes and classes.")
    static Lst newTibble(Lst x, Dots attributes, @Nullable Integer rows, String @Nullable [] classes) {
        Lst tibble = rows == null ? of(x) : of(x, rows);
        for (int i = 0; i < attributes.size(); i++) tibble = tibble.withAttr(attributes.name(i), attributes.get(i));
        return classes == null
                ? tibble
                : tibble.withClass(Stream.concat(Stream.of(classes), Stream.of(CLASSES))
                        .distinct()
                        .toArray(String[]::new));
    }

    @Builtin(
            name = {"is_tibble", "is.tibble"},
            args = "x",
            help = "Whether it is a tibble.")
    static boolean isTibble(Value x) {
        return x.inherits("tbl_df");
    }

    @Builtin(
            name = "enframe",
            args = "x, name = \"name\", value = \"value\"",
            help = "A tibble of a vector's names and values.")
    static Lst enframe(Context context, Value given, @Nullable String name, String value) {
        if (given.isFrame() || given.isMatrix()) throw new EpiError("`x` must not have more than one dimension.");
        Vector x = given.isNull() ? Type.LOGICAL.missing(0) : column(context, given, "x");
        String[] names = x.dim() != null ? x.dimnames(0) : x.names();
        Lst.Builder columns = Lst.builder();
        if (name != null) columns.add(name, names == null ? Int.range(1, x.length()) : Str.of(names));
        return of(columns.add(value, x.withAttributes(x.attributes().without("names", "dimnames")))
                .build());
    }

    @Builtin(name = "deframe", args = "x", help = "The second column of a data frame, named by the first.")
    static Value deframe(Context context, Lst x) {
        if (x.length() == 0) throw new EpiError("`x` must be a one- or two-column data frame in `deframe()`.");
        if (x.length() > 2) context.warn("`x` must be a one- or two-column data frame in `deframe()`.");
        return x.length() == 1 ? x.get(0) : x.get(1).asVector().withNames(context.strings(x.get(0)));
    }

    @Builtin(
            name = "num",
            args =
                    "x, ~..., sigfig = NULL, digits = NULL, !label = NULL, !scale = NULL, !notation = NULL, !fixed_exponent = NULL, !extra_sigfig = NULL",
            help = "Numbers that a tibble shows to so many digits.")
    static Value num(Vector x, @Nullable Vector sigfig, @Nullable Vector digits) {
        if (!x.isNumeric()) throw new EpiError("`x` must be numeric, not " + x.describe() + ".");
        return x.withAttr(
                        "pillar",
                        Lst.builder()
                                .addIfPresent("sigfig", sigfig)
                                .addIfPresent("digits", digits)
                                .build())
                .withClass("pillar_num", "pillar_vctr", "vctrs_vctr", x.typeName());
    }

    @Builtin(name = "print.pillar_num", args = "x, ~...", help = "Prints numbers to the digits that num() gave them.")
    static void printNumbers(Context context, Vector x) {
        context.out("<pillar_" + TypeLabel.of(context, x) + "[" + x.length() + "]>\n");
        context.print(Str.of(ShownCells.of(context, x).full()), Dots.NONE.and("quote", false));
    }

    @Builtin(name = "view", args = "x, ~title, ~..., ~n", help = "Shows a data frame as View does, and gives it back.")
    static Value view(Context context, Value x) {
        if (context.invoke("interactive") instanceof Lgl flag && flag.isTrue(0)) context.invoke("View", x);
        return context.invisible(x);
    }
}

package epi.library.tidy.readr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.io.Dialect;
import epi.io.Fields;
import epi.io.Sniffer;
import epi.library.base.files.Storage;
import epi.library.base.files.TextFiles;
import epi.library.support.Named;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.dplyr.Stacks;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.tibble.Tibbles;
import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** readr's functions that read a table, lines or a whole file. */
final class Reading {
    private static final String LAST =
            "guess_max, name_repair = \"unique\", ~num_threads, ~progress, show_col_types, skip_empty_rows = TRUE, ~lazy";
    private static final char COMMENT = '\u0001';

    private Reading() {}

    /** Text with a line break in it, or in I(), is the content itself. */
    private static boolean isLiteral(Value file) {
        return file instanceof Str text
                && (file.inherits("AsIs") || (text.length() > 0 && text.text(0).contains("\n")));
    }

    private static byte[] content(Context context, Value file, ReadingLocale locale) {
        if (isLiteral(file))
            return String.join("\n", file.strings()).replace("\r\n", "\n").getBytes(StandardCharsets.UTF_8);
        if (file instanceof Str name && name.length() == 1) TextFiles.requireExists(context, name.text(0));
        return TextFiles.read(context, file, locale.encoding().equals("UTF-8") ? "" : locale.encoding());
    }

    private static Value eachFile(
            Context context, Value files, Named options, java.util.function.Function<Value, Lst> read) {
        boolean several = files instanceof Str && !isLiteral(files) && (files.length() > 1 || options.has("id"));
        if (!several) return read.apply(files);
        Lst tables = Lst.tabulate(
                        files.length(), k -> read.apply(files.asVector().element(k)))
                .withNames(files.strings());
        if (Items.any(
                tables.data(),
                table -> !Arrays.equals(
                        table.asVector().names(), tables.get(0).asVector().names()))) {
            throw new EpiError(
                    "Files must have consistent column names.\nRead them one by one, and stack them with bind_rows()");
        }
        return Stacks.rows(context, tables, options.has("id") ? options.text("id", "") : null);
    }

    @Builtin(
            name = {"read_csv", "read_csv2", "read_tsv"},
            args =
                    "file, col_names = TRUE, col_types = NULL, col_select = NULL, id = NULL, locale, na = c(\"\", \"NA\"), !quoted_na = TRUE, quote = \"\\\"\", comment = \"\", trim_ws = TRUE, skip = 0, n_max = Inf, "
                            + LAST,
            help = "Reads a file with commas, with semicolons and decimal commas, or with tabs, as a tibble.")
    static Value separated(
            Context context, Value file, Value names, Value types, @Nullable Lazy selection, Named rest) {
        Named options = rest.with("col_names", names).with("col_types", types);
        char separator =
                context.name().equals("read_csv") ? ',' : context.name().equals("read_csv2") ? ';' : '\t';
        return eachFile(context, file, options, one -> table(context, one, separator, options, selection));
    }

    @Builtin(
            name = "read_delim",
            args =
                    "file, delim = NULL, quote = \"\\\"\", !escape_backslash = FALSE, escape_double = TRUE, col_names = TRUE, col_types = NULL, col_select = NULL, id = NULL, locale, na = c(\"\", \"NA\"), !quoted_na = TRUE, comment = \"\", trim_ws = FALSE, skip = 0, n_max = Inf, "
                            + LAST,
            help = "Reads a file with any separator, which it can guess, as a tibble.")
    static Value delimited(
            Context context,
            Value file,
            @Nullable String delim,
            Str quote,
            Lgl undouble,
            Value names,
            Value types,
            @Nullable Lazy selection,
            Named rest) {
        if (delim != null && delim.length() != 1)
            throw new EpiError("read_delim() in epi does not support a 'delim' that is not one character");
        Named options = rest.with("quote", quote)
                .with("escape_double", undouble)
                .with("col_names", names)
                .with("col_types", types);
        return eachFile(
                context,
                file,
                options,
                one -> table(context, one, delim == null ? null : delim.charAt(0), options, selection));
    }

    @Builtin(
            name = {"read_table", "read_table2"},
            args =
                    "file, col_names = TRUE, col_types = NULL, locale, na = \"NA\", skip = 0, n_max = Inf, guess_max, ~progress, comment = \"\", show_col_types, skip_empty_rows = TRUE",
            help = "Reads a file with blanks between its columns as a tibble.")
    static Value spaced(Context context, Value file, Named rest) {
        return table(context, file, Dialect.BLANKS, rest, null).withAttr("problems", null);
    }

    private static Lst table(
            Context context, Value file, @Nullable Character separator, Named options, @Nullable Lazy selection) {
        ReadingLocale given = ReadingLocale.of(options.get("locale"));
        ReadingLocale locale = context.name().equals("read_csv2") ? given.withDecimalComma() : given;
        String comment = options.text("comment", "");
        byte[] read = content(context, file, locale);
        byte[] text = comment.length() < 2
                ? read
                : new String(read, StandardCharsets.UTF_8)
                        .replace(comment, Character.toString(COMMENT))
                        .getBytes(StandardCharsets.UTF_8);
        Dialect dialect = new Dialect(
                separator == null ? ',' : separator,
                options.text("quote", "\""),
                locale.decimal(),
                comment.isEmpty() ? Dialect.NO_COMMENT : comment.length() == 1 ? comment.charAt(0) : COMMENT,
                options.flag("trim_ws", true),
                options.flag("skip_empty_rows", true),
                options.flag("escape_double", true));
        boolean hasHeader = options.or("col_names", Lgl.TRUE) instanceof Lgl flag && flag.isTrue(0);
        int start = Fields.afterLines(text, 0, options.integer("skip", 0));
        boolean tidies = hasHeader && !isLiteral(file) && dialect.separator() != Dialect.BLANKS;
        Sniffer.Guess guess = Sniffer.guess(
                text,
                start,
                dialect,
                separator == null || (tidies && !context.has(context.name().equals("read_delim") ? "delim" : "locale")),
                tidies && !context.has("skip"));
        if (separator == null
                && !new String(text, StandardCharsets.UTF_8)
                        .contains(Character.toString(guess.dialect().separator()))) {
            guess = new Sniffer.Guess(guess.start(), dialect.withSeparator(' '));
        }
        String name = isLiteral(file) || !(file instanceof Str path) ? "" : path.text(0);
        if (guess.start() != start)
            context.note("'" + name + "': the table starts on line " + Fields.lineAt(text, guess.start())
                    + " (R would need skip = " + (Fields.lineAt(text, guess.start()) - 1) + ")");
        if (separator != null && guess.dialect().separator() != separator) {
            context.note("'" + name + "' has another separator (R would need read_delim, with "
                    + guess.dialect().separatorArgument().replace("sep", "delim") + ")");
            if (guess.dialect().separator() == ';'
                    && Pattern.compile("(?m)(^|;)-?\\d+,\\d+(;|$)")
                            .matcher(new String(text, StandardCharsets.UTF_8))
                            .find()) locale = locale.withDecimalComma();
        }
        TypedTable typed = new TypedTable(context, options, locale);
        int most = options.integer("n_max", -1) < 0 ? Integer.MAX_VALUE : options.integer("n_max", -1);
        try {
            CellGrid.Extent extent = new CellGrid.Extent(guess.start(), hasHeader, most, missing(options));
            CellGrid grid =
                    CellGrid.delimited(text, guess.dialect().withDecimal(locale.decimal()), extent, typed::numeric);
            // Within quotes the mark of a comment is data, and blanks are trimmed too.
            if (comment.length() > 1) grid = grid.mapped(cell -> cell.replace(Character.toString(COMMENT), comment));
            if (dialect.strip()) grid = grid.mapped(cell -> trimmed(cell, extent.missing()));
            return typed.of(grid, name, selection);
        } catch (IOException e) {
            throw Storage.unreadable(name, e);
        }
    }

    private static @Nullable String trimmed(String cell, List<String> missing) {
        if (!cell.startsWith(" ") && !cell.endsWith(" ")) return cell;
        return missing.contains(cell.strip()) ? null : cell.strip();
    }

    private static List<String> missing(Named options) {
        return Items.map(options.texts("na"), code -> Objects.requireNonNullElse(code, "NA"));
    }

    private static Stream<String> lines(byte[] text, int skip) {
        return new String(text, StandardCharsets.UTF_8).lines().skip(Math.max(0, skip));
    }

    @Builtin(
            name = "read_fwf",
            args =
                    "file, col_positions, col_types = NULL, col_select = NULL, id = NULL, locale, na = c(\"\", \"NA\"), comment = \"\", trim_ws = TRUE, skip = 0, n_max = Inf, "
                            + LAST,
            help = "Reads a file whose columns have fixed widths as a tibble.")
    static Value fixed(
            Context context, Value file, @Nullable Lst given, Value types, @Nullable Lazy selection, Named rest) {
        Named options = rest.with("col_types", types);
        ReadingLocale locale = ReadingLocale.of(options.get("locale"));
        Lst positions = given != null ? given : gaps(context, file, options.integer("skip", 0), Null.VALUE);
        int[] begins = positions.vector("begin").ints();
        int[] ends = positions.vector("end").ints();
        String comment = options.text("comment", "");
        return eachFile(context, file, options, one -> {
            List<String[]> rows = lines(content(context, one, locale), options.integer("skip", 0))
                    .filter(line -> (comment.isEmpty() || !line.startsWith(comment))
                            && !(line.isBlank() && options.flag("skip_empty_rows", true)))
                    .limit(options.integer("n_max", -1) < 0 ? Integer.MAX_VALUE : options.integer("n_max", -1))
                    .map(line -> IntStream.range(0, begins.length)
                            .mapToObj(k -> line.substring(
                                    Math.min(begins[k], line.length()),
                                    ends[k] == Na.INT ? line.length() : Math.min(ends[k], line.length())))
                            .map(cell -> options.flag("trim_ws", true) ? cell.strip() : cell)
                            .toArray(String[]::new))
                    .toList();
            return new TypedTable(context, options.with("col_names", positions.get("col_names")), locale)
                    .of(CellGrid.of(null, rows, begins.length, missing(options), Map.of()), "", selection);
        });
    }

    @Builtin(
            name = "fwf_positions",
            args = "start, end = NULL, col_names = NULL",
            help = "Columns by their first and last characters.")
    static Lst positions(Vector start, Vector end, Vector names) {
        int count = start.length();
        if (end.length() != count
                || (!names.isNull() && names.length() != count)
                || Vectors.any(count, k -> start.ints()[k] < 1 || (!end.isNa(k) && end.ints()[k] < start.ints()[k]))) {
            throw new EpiError(
                    "Each column needs a start of at least 1, an end that is not before it, and if any has a name, a name.");
        }
        return Tibbles.of(Lst.builder()
                .add("begin", Int.tabulate(count, k -> start.ints()[k] - 1))
                .add("end", end.as(Type.INTEGER))
                .add("col_names", names.isNull() ? Str.tabulate(count, k -> "X" + (k + 1)) : names.as(Type.CHARACTER))
                .build());
    }

    @Builtin(
            name = "fwf_widths",
            args = "widths, col_names = NULL",
            help = "Columns by their widths; NA is the rest of the line.")
    static Lst widths(double[] widths, Vector names) {
        double[] ends = widths.clone();
        Arrays.parallelPrefix(ends, Double::sum);
        return positions(Dbl.tabulate(ends.length, k -> k == 0 ? 1 : ends[k - 1] + 1), Dbl.of(ends), names);
    }

    @Builtin(
            name = "fwf_cols",
            args = "...",
            help = "Columns by name, each with its width or its first and last characters.")
    static Lst named(Context context, Dots dots) {
        Lst given = DynamicDots.values(context, dots);
        double[] all = Combining.flatten(given, true, false).doubles();
        Vector names = Str.of(given.labels());
        if (all.length == given.length()) return widths(all, names);
        if (all.length != 2 * given.length())
            throw new EpiError("All variables must have either one (width) or two (start, end) values.");
        return positions(
                Dbl.tabulate(given.length(), k -> all[2 * k]),
                Dbl.tabulate(given.length(), k -> all[2 * k + 1]),
                names);
    }

    @Builtin(
            name = "fwf_empty",
            args = "file, skip = 0, ~skip_empty_rows, col_names = NULL, !comment = \"\", !n = 100L",
            help = "Columns as the places that are blank in every line divide them.")
    static Lst gaps(Context context, Value file, int skip, Vector names) {
        BitSet filled = new BitSet();
        lines(content(context, file, ReadingLocale.USUAL), skip)
                .limit(100)
                .forEach(line -> IntStream.range(0, line.length())
                        .filter(k -> line.charAt(k) != ' ')
                        .forEach(filled::set));
        int[] starts = filled.stream().filter(k -> k == 0 || !filled.get(k - 1)).toArray();
        return positions(
                Int.fromPositions(starts),
                Int.tabulate(starts.length, k -> k == starts.length - 1 ? Na.INT : filled.nextClearBit(starts[k])),
                names);
    }

    @Builtin(
            name = "read_lines",
            args =
                    "file, skip = 0, skip_empty_rows = FALSE, n_max = Inf, locale, na = character(), ~lazy, ~num_threads, ~progress",
            help = "The lines of a file.")
    static Value readLines(
            Context context,
            Value file,
            int skip,
            boolean skipEmpty,
            int most,
            @Nullable Value locale,
            String[] missing) {
        return Str.of(lines(content(context, file, ReadingLocale.of(locale)), skip)
                .filter(line -> !skipEmpty || !line.isBlank())
                .limit(most < 0 ? Integer.MAX_VALUE : most)
                .map(line -> Arrays.asList(missing).contains(line) ? null : line)
                .toArray(String[]::new));
    }

    @Builtin(name = "read_file", args = "file, locale", help = "A whole file as one string.")
    static String readFile(Context context, Value file, @Nullable Value locale) {
        return new String(content(context, file, ReadingLocale.of(locale)), StandardCharsets.UTF_8);
    }

    @Builtin(
            name = {"spec_csv", "spec_csv2", "spec_tsv", "spec_delim", "spec_table"},
            args = "file, ...",
            help = "The column types that reading a file would give.")
    static Value specification(Context context, Value file, Dots rest) {
        return context.invoke(
                        context.name().replace("spec_", "readr::read_"),
                        Dots.of(file).and(rest.without("show_col_types")).and("show_col_types", false))
                .attrOrNull("spec");
    }

    @Builtin(name = "read_rds", args = "file, !refhook = NULL", help = "As readRDS.")
    static Value readSaved(Context context, Value file) {
        return context.invoke("readRDS", file);
    }

    @Builtin(
            name = "[.spec_tbl_df",
            args = "x, ...",
            help = "As for a tibble; the record of how it was read is dropped.")
    static Value subset(Context context, Lst x, Dots indices) {
        return context.invoke("[", Dots.of(Grouped.withoutSpec(x)).and(indices));
    }
}

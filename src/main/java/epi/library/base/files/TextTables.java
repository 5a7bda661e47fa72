package epi.library.base.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.CellTypes;
import epi.io.Dialect;
import epi.io.Fields;
import epi.library.support.Named;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The {@code read.table} family. */
final class TextTables {
    private static final String OPTIONS =
            "numerals = c('allow.loss', 'warn.loss', 'no.loss'), row.names, col.names, as.is = !stringsAsFactors, tryLogical = TRUE, na.strings = 'NA', "
                    + "colClasses = NA, nrows = -1, skip = 0, check.names = TRUE, ";
    private static final String MORE =
            "!allowEscapes = FALSE, flush = FALSE, stringsAsFactors = FALSE, fileEncoding = '', encoding = 'unknown', text, skipNul = FALSE";
    private static final String DELIMITED =
            "fill = TRUE, comment.char = '', " + OPTIONS + "strip.white = FALSE, blank.lines.skip = TRUE, " + MORE;

    private TextTables() {}

    @Builtin(
            name = "utils::read.table",
            args = "file, header = FALSE, sep = '', quote = '\"\\'', dec = '.', " + OPTIONS
                    + "fill = !blank.lines.skip, strip.white = FALSE, blank.lines.skip = TRUE, comment.char = '#', "
                    + MORE,
            help = "Reads a table whose columns are parted by blanks or a separator.")
    static Value table(Context context, Dots options) {
        Named named = new Named(options);
        return new TableReading(context, named, Connections.source(context, named), context::has).read();
    }

    @Builtin(
            name = "utils::read.csv",
            args = "file, header = TRUE, sep = ',', quote = '\"', dec = '.', " + DELIMITED,
            help = "Reads a comma-separated file.")
    static Value csv(Context context, Dots options) {
        return table(context, options);
    }

    @Builtin(
            name = "utils::read.csv2",
            args = "file, header = TRUE, sep = ';', quote = '\"', dec = ',', " + DELIMITED,
            help = "Reads a file with semicolons and decimal commas.")
    static Value csv2(Context context, Dots options) {
        return table(context, options);
    }

    @Builtin(
            name = "utils::read.delim",
            args = "file, header = TRUE, sep = '\\t', quote = '\"', dec = '.', " + DELIMITED,
            help = "Reads a tab-separated file.")
    static Value delim(Context context, Dots options) {
        return table(context, options);
    }

    @Builtin(
            name = "utils::read.delim2",
            args = "file, header = TRUE, sep = '\\t', quote = '\"', dec = ',', " + DELIMITED,
            help = "Reads a file with tabs and decimal commas.")
    static Value delim2(Context context, Dots options) {
        return table(context, options);
    }

    @Builtin(
            name = "utils::read.fwf",
            args =
                    "file, widths, header = FALSE, sep = '\\t', skip = 0L, row.names, col.names, n = -1L, ~buffersize, fileEncoding = '', ...",
            help = "Reads columns of fixed widths; a negative width skips characters.")
    static Value fixedWidths(Context context, Named options) {
        Connection source = Connections.source(context, options);
        Value widths = options.required("widths");
        Lst perLine = widths instanceof Lst list ? list : Lst.of(widths);
        String separator = options.text("sep", "\t");
        List<String> lines = Lines.read(context, source, -1, false);
        int filled = lines.size();
        while (perLine.length() == 1 && filled > 0 && lines.get(filled - 1).isBlank()) filled--;
        if (filled < lines.size() && options.integer("n", -1) < 0) {
            context.note("the blank lines that end '" + source.description()
                    + "' become rows of NA, as in R (n limits the rows)");
        }
        int next = Math.min(lines.size(), options.integer("skip", 0));
        List<String> records = new ArrayList<>();
        if (options.flag("header", false) && next < lines.size()) records.add(lines.get(next++));
        for (int left = options.integer("n", -1);
                left != 0 && next + perLine.length() <= lines.size() && perLine.length() > 0;
                left--) {
            List<String> cells = new ArrayList<>();
            for (int k = 0; k + 1 < perLine.length(); k++) {
                if (lines.get(next + k).length()
                        != IntStream.of(perLine.get(k).ints()).map(Math::abs).sum()) {
                    context.note(
                            "each line of a record is cut by its own widths; R joins the lines, so that one of another length shifts the later columns.");
                }
            }
            for (Value line : perLine.data()) {
                cut(lines.get(next++), line.ints(), cells);
            }
            records.add(String.join(separator, cells));
        }
        Named table = options.without("skip")
                .orElse("quote", "")
                .orElse("comment.char", "#")
                .orElse("na.strings", "NA");
        return new TableReading(
                        context,
                        table,
                        Connection.ofLines(records.toArray(String[]::new)),
                        name -> table.has(name) || name.equals("skip"))
                .read();
    }

    private static void cut(String line, int[] widths, List<String> cells) {
        int at = 0;
        for (int width : widths) {
            if (width >= 0) {
                cells.add(
                        at >= line.length() || width == 0
                                ? "NA"
                                : line.substring(at, Math.min(line.length(), at + width)));
            }
            at += Math.abs(width);
        }
    }

    static Dialect dialect(Named options) {
        return new Dialect(
                character(options, "sep", ""),
                options.text("quote", ""),
                character(options, "dec", "."),
                character(options, "comment.char", ""),
                options.flag("strip.white", false),
                options.flag("blank.lines.skip", true));
    }

    private static char character(Named options, String name, String fallback) {
        String text = options.text(name, fallback);
        if (text.length() > 1) throw new EpiError("invalid '" + name + "' value: must be one byte");
        return text.isEmpty() ? '\0' : text.charAt(0);
    }

    @Builtin(
            name = "utils::count.fields",
            args = "file, sep = '', quote = '\"\\'', skip = 0, blank.lines.skip = TRUE, comment.char = '#'",
            help = "The number of fields on each line of a file.")
    static int[] countFields(Context context, Dots rest) throws IOException {
        Named options = new Named(rest);
        Connection source = Connections.source(context, options);
        byte[] text = source.text(context);
        Fields fields = new Fields(
                text, Fields.afterLines(text, source.position(), options.integer("skip", 0)), dialect(options));
        IntStream.Builder counts = IntStream.builder();
        while (fields.next()) counts.add(fields.count());
        return counts.build().toArray();
    }

    @Builtin(
            name = "utils::type.convert",
            args =
                    "x, na.strings = 'NA', as.is, dec = '.', !numerals = c('allow.loss', 'warn.loss', 'no.loss'), tryLogical = TRUE, ~...",
            generic = true,
            help = "Turns text into logicals, integers or numbers where every value is one.")
    static Value typeConvert(
            Context context, Vector x, String[] missing, @Nullable Boolean asIs, String decimal, boolean tryLogical) {
        if (asIs == null) context.warn("'as.is' should be specified by the caller; using TRUE");
        if (x instanceof Lst list) {
            return list.map(column ->
                    typeConvert(context, column.asVector(), missing, asIs == null || asIs, decimal, tryLogical));
        }
        List<String> codes = Arrays.asList(missing);
        String[] cells = Items.strings(context.strings(x), cell -> codes.contains(cell) ? null : cell);
        Vector converted = CellTypes.convert(cells, decimal.isEmpty() ? '.' : decimal.charAt(0), tryLogical);
        return converted instanceof Str && asIs != null && !asIs
                ? Factors.from(converted)
                : converted.withAttributes(x.attributes().only("dim", "dimnames"));
    }
}

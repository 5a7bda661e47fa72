package epi.library.tidy.readr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.FormulaGuard;
import epi.library.base.files.TextFiles;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.rlang.Lifecycle;
import epi.print.NumberFormat;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** readr's functions that write. Numbers keep all their digits, and times are written in UTC. */
final class Writing {
    private static final String LAYOUT =
            "na = \"NA\", append = FALSE, col_names, quote, escape = c(\"double\", \"backslash\", \"none\"), eol = \"\\n\", ~num_threads, ~progress";

    /** The powers of ten from which, and below which, a number takes an exponent, as R's output shows. */
    private static final int LARGE_EXPONENT = 15;

    private static final int LEAST_EXPONENT = -3;

    private Writing() {}

    /** How cells are marked. */
    record Marks(
            String na,
            boolean append,
            @Nullable Boolean colNames,
            @Nullable String quote,
            String escape,
            String eol) {}

    /** The fewest digits that read back as the same number. */
    static String shortest(double x) {
        if (!Double.isFinite(x) || x == 0) return x == 0 ? "0" : Digits.nonFinite(x);
        BigDecimal exact = new BigDecimal(x);
        BigDecimal value = exact;
        for (int digits = 15; digits <= 17; digits++) {
            value = exact.round(new MathContext(digits)).stripTrailingZeros();
            if (value.doubleValue() == x) break;
        }
        int exponent = value.precision() - value.scale() - 1;
        if (value.scale() < 0 && exponent >= LARGE_EXPONENT && -value.scale() > 2)
            return value.unscaledValue() + "e" + -value.scale();
        return exponent >= LEAST_EXPONENT
                ? value.toPlainString()
                : value.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
    }

    private static String[] cells(Context context, String name, Vector column, boolean decimalComma) {
        if (column instanceof Lst || column.ncol() > 1)
            throw new EpiError("`x` must not contain list or matrix columns.\n`" + name
                    + "` is one: unnest() it, or leave it out");
        if (column.inherits("POSIXct")) {
            return context.invoke(
                            "format",
                            Dots.of(
                                    column,
                                    Str.of(
                                            context.name().contains("excel")
                                                    ? "%Y/%m/%d %H:%M:%S"
                                                    : "%Y-%m-%dT%H:%M:%SZ"),
                                    Str.of("UTC")))
                    .strings();
        }
        if (!(column instanceof Dbl numbers) || column.inherits("Date") || column.inherits("hms"))
            return context.strings(
                    column.isFactor() || column instanceof Dbl || column.inherits("Date") ? column : column.bare());
        String[] common = decimalComma ? NumberFormat.format(numbers.data(), 15, 0) : null;
        return Str.array(
                numbers.length(),
                i -> numbers.isNa(i)
                        ? null
                        : common != null ? common[i].strip().replace('.', ',') : shortest(numbers.get(i)));
    }

    private static String text(Context context, Value given, String separator, Marks marks, boolean guarded) {
        if (!given.isFrame())
            throw new EpiError("is.data.frame(x) is not TRUE\nIt is " + given.describe()
                    + (given.dim() != null ? ": convert it with as.data.frame()" : ""));
        Lst frame = (Lst) given;
        String quote = Context.choose(
                "quote",
                marks.quote != null
                        ? marks.quote
                        : context.name().contains("excel")
                                ? "all"
                                : context.name().endsWith("tsv") ? "none" : "needed",
                "needed",
                "all",
                "none");
        UnaryOperator<String> marked = plain -> {
            String cell = guarded ? FormulaGuard.guard(plain) : plain;
            boolean needed =
                    cell.contains(separator) || cell.contains("\"") || cell.contains("\n") || cell.contains("\r");
            String escaped = marks.escape.equals("none")
                    ? cell
                    : cell.replace("\"", marks.escape.equals("double") ? "\"\"" : "\\\"");
            if (cell.length() > plain.length())
                context.note(
                        "text that a spreadsheet would run as a formula was written with an apostrophe before it; epi takes that off again on reading.");
            return quote.equals("all") || (quote.equals("needed") && needed) ? '"' + escaped + '"' : cell;
        };
        List<String[]> columns = Positions.each(
                frame.length(),
                j -> cells(
                        context,
                        frame.name(j),
                        frame.get(j).asVector(),
                        context.name().endsWith("csv2")));
        StringBuilder text = new StringBuilder();
        if (marks.colNames != null ? marks.colNames : !marks.append)
            text.append(
                    Grouped.namesOf(frame).stream().map(marked).collect(Collectors.joining(separator, "", marks.eol)));
        for (int i = 0; i < frame.nrow(); i++) {
            for (int j = 0; j < columns.size(); j++) {
                String cell = columns.get(j)[i];
                boolean isText = frame.get(j) instanceof Str
                        || (frame.get(j).isNumeric()
                                && !(frame.get(j) instanceof Lgl)
                                && context.name().equals("write_excel_csv2"))
                        || frame.get(j).isFactor()
                        || frame.get(j).inherits("Date")
                        || frame.get(j).inherits("POSIXct");
                text.append(cell == null ? marks.na : isText ? marked.apply(cell) : cell)
                        .append(j + 1 < columns.size() ? separator : marks.eol);
            }
        }
        return text.toString();
    }

    private static String separator(Context context) {
        return context.name().endsWith("csv") ? "," : context.name().endsWith("csv2") ? ";" : "\t";
    }

    @Builtin(
            name = {"write_csv", "write_csv2", "write_tsv", "write_excel_csv", "write_excel_csv2"},
            args = "x, file, " + LAYOUT + ", path",
            help = "Writes a data frame, without row names.")
    static Value write(Context context, Value x, @Nullable Value file, Marks marks, @Nullable Value path) {
        return writeDelimited(context, x, file, separator(context), marks, path);
    }

    @Builtin(
            name = "write_delim",
            args = "x, file, delim = \" \", " + LAYOUT + ", path",
            help = "As write_csv, with any separator.")
    static Value writeDelimited(
            Context context, Value x, @Nullable Value file, String separator, Marks marks, @Nullable Value path) {
        Value target = target(context, file, path);
        String text = text(context, x, separator, marks, target instanceof Str && TextFiles.guards(context, separator));
        TextFiles.write(
                context,
                target,
                (context.name().contains("excel") && !marks.append ? "\uFEFF" : "") + text,
                marks.append);
        return context.invisible(x);
    }

    private static Value target(Context context, @Nullable Value file, @Nullable Value path) {
        if (path != null)
            Lifecycle.deprecated(
                    context, "The `path` argument of `" + context.name() + "()`", "readr 1.4.0", "Write file");
        Value target = path != null ? path : file;
        if (target == null) throw new EpiError("argument \"file\" is missing, with no default");
        return target;
    }

    @Builtin(
            name = {"format_csv", "format_csv2", "format_tsv"},
            args = "x, " + LAYOUT,
            help = "What write_csv would write, as a string.")
    static String format(Context context, Value x, Marks marks) {
        return text(context, x, separator(context), marks, false);
    }

    @Builtin(name = "format_delim", args = "x, delim, " + LAYOUT, help = "What write_delim would write, as a string.")
    static String formatDelimited(Context context, Value x, String separator, Marks marks) {
        return text(context, x, separator, marks, false);
    }

    @Builtin(
            name = "write_lines",
            args = "x, file, sep = \"\\n\", na = \"NA\", append = FALSE, ~num_threads, path",
            help = "Writes each element on a line.")
    static Value writeLines(
            Context context,
            Value x,
            @Nullable Value file,
            String sep,
            String missing,
            boolean append,
            @Nullable Value path) {
        TextFiles.write(
                context,
                target(context, file, path),
                Items.joined(context.strings(x), line -> Objects.requireNonNullElse(line, missing) + sep, ""),
                append);
        return context.invisible(x);
    }

    @Builtin(name = "write_file", args = "x, file, append = FALSE, path", help = "Writes one string as it is.")
    static Value writeFile(Context context, Value x, @Nullable Value file, boolean append, @Nullable Value path) {
        return writeLines(context, x, file, "", "NA", append, path);
    }

    @Builtin(
            name = "write_rds",
            args =
                    "x, file, compress = c(\"none\", \"gz\", \"bz2\", \"xz\"), ~version, !refhook = NULL, !text = FALSE, path, ~...",
            help = "As saveRDS, by default without compression.")
    static Value writeSaved(Context context, Value x, @Nullable Value file, String compress, @Nullable Value path) {
        Value how = compress.equals("none")
                ? Lgl.FALSE
                : Str.of(Map.of("gz", "gzip", "bz2", "bzip2").getOrDefault(compress, compress));
        context.invoke("saveRDS", Dots.of(x, target(context, file, path)).and("compress", how));
        return context.invisible(x);
    }
}

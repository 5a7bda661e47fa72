package epi.library.base.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.CellTypes;
import epi.io.Fields;
import epi.library.support.Named;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** {@code scan}: reads values one after another into a vector, or records into a list. */
final class Scanning {
    private Scanning() {}

    @Builtin(
            name = "scan",
            args =
                    "file = '', what = numeric(), nmax = -1L, n = -1L, sep = '', quote = if (identical(sep, '\\n')) '' else '\\'\"', dec = '.', skip = 0L, nlines = 0L, na.strings = 'NA', "
                            + "flush = FALSE, fill = FALSE, strip.white = FALSE, quiet = FALSE, blank.lines.skip = TRUE, multi.line = TRUE, comment.char = '', !allowEscapes = FALSE, fileEncoding = '', "
                            + "encoding = 'unknown', text, skipNul = FALSE",
            help = "Reads values from a file or text into a vector or a list.")
    static Value scan(Context context, Named given) {
        Named options = context.has("quote") || given.text("sep", "").equals("\n") ? given : given.with("quote", "'\"");
        Vector what = options.required("what").asVector();
        int width = what instanceof Lst ? Math.max(1, what.length()) : 1;
        Connection source = Connections.source(context, options);
        List<String> cells;
        try {
            cells = cells(context, source, options, width, what instanceof Lst);
        } catch (IOException e) {
            throw Storage.unreadable(source.description(), e);
        }
        if (cells.size() % width != 0) context.warn("number of items read is not a multiple of the number of columns");
        int records = (cells.size() + width - 1) / width;
        Lst kinds = what instanceof Lst list ? list : Lst.of(what);
        char decimal = TextTables.dialect(options).decimal();
        Lst columns = Lst.tabulate(
                kinds.length(),
                j -> kinds.get(j).isNull()
                        ? Null.VALUE
                        : CellTypes.declared(
                                kinds.get(j).asVector().type(),
                                Str.array(records, i -> i * width + j < cells.size() ? cells.get(i * width + j) : null),
                                decimal,
                                "item"));
        if (!options.flag("quiet", false)) {
            context.interpreter()
                    .output()
                    .error("Read " + records + (what instanceof Lst ? " record" : " item")
                            + (records == 1 ? "\n" : "s\n"));
        }
        return what instanceof Lst ? columns.withNames(what.names()) : columns.get(0);
    }

    private static List<String> cells(Context context, Connection source, Named options, int width, boolean records)
            throws IOException {
        byte[] text = source.text(context);
        int start = Fields.afterLines(text, source.position(), options.integer("skip", 0));
        int end = options.integer("nlines", 0) > 0
                ? Fields.afterLines(text, start, options.integer("nlines", 0))
                : text.length;
        long most = options.integer("n", -1) > 0
                ? options.integer("n", -1)
                : options.integer("nmax", -1) > 0 ? (long) options.integer("nmax", -1) * width : Long.MAX_VALUE;
        List<String> missing = Arrays.asList(options.texts("na.strings"));
        boolean flush = options.flag("flush", false);
        Fields fields = new Fields(text, start, TextTables.dialect(options));
        List<String> cells = new ArrayList<>();
        while (cells.size() < most && fields.next(end)) {
            for (int j = 0; j < Math.max(1, fields.count()) && cells.size() < most; j++) {
                String cell = j < fields.count() ? fields.get(j) : "";
                cells.add(missing.contains(cell) ? null : cell);
                if (flush && cells.size() % width == 0) break;
            }
            while (records && options.flag("fill", false) && cells.size() % width != 0) cells.add("");
            if (cells.size() % width != 0 && !options.flag("multi.line", true)) {
                throw new IOException("line " + fields.line() + " did not have " + width + " elements");
            }
        }
        source.readUpTo(fields.position());
        return cells;
    }
}

package epi.library.base.files;

import epi.eval.Context;
import epi.io.Compression;
import epi.io.Dialect;
import epi.io.FormulaGuard;
import epi.value.EpiError;
import epi.value.Str;
import epi.value.Value;
import java.nio.file.Files;

/** Whole text files for other packages' readers and writers, with the care that base R's have. */
public final class TextFiles {
    private TextFiles() {}

    /** As UTF-8 with line feeds. The empty encoding is found from the content. */
    public static byte[] read(Context context, Value file, String encoding) {
        Connection connection = Connections.resolve(context, file);
        return (encoding.isEmpty() ? connection : connection.encodedAs(encoding)).text(context);
    }

    /** An error without the warning that R's connections give first. */
    public static void requireExists(Context context, String name) {
        if (!Storage.isAddress(name) && !name.equals("stdin") && !Files.exists(Storage.path(context, name))) {
            throw new EpiError("'" + name + "' does not exist"
                    + Storage.whereElse(context, name).replaceFirst("^\\. ", ".\n"));
        }
    }

    /** A file is compressed if its name's ending says so. */
    public static void write(Context context, Value file, String text, boolean append) {
        String name = file instanceof Str path && path.length() == 1 ? path.text(0) : "";
        Compression compression = name.endsWith(".gz")
                ? Compression.GZIP
                : name.endsWith(".bz2") ? Compression.BZIP2 : name.endsWith(".xz") ? Compression.XZ : null;
        (compression == null ? Connections.resolve(context, file) : Connection.toFile(name, compression, ""))
                .write(context, text, append);
    }

    /** Whether text in a file with this separator is to be guarded against spreadsheets. */
    public static boolean guards(Context context, String separator) {
        return FormulaGuard.concerns(separator) && context.options().flag(TableWriting.GUARD_OPTION, true);
    }

    public static String[] unguarded(Context context, String[] cells) {
        return ColumnTyping.unguarded(context, new Dialect(',', "\"", '.', Dialect.NO_COMMENT, false, true), cells);
    }
}

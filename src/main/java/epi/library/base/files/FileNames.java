package epi.library.base.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.SafeFile;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.UnaryOperator;

/** Making file names and taking them apart. */
final class FileNames {
    private FileNames() {}

    /** The session's temporary folder, which goes when the session ends. */
    private record Scratch(Path folder) implements AutoCloseable {
        static Scratch make() {
            try {
                return new Scratch(Files.createTempDirectory("epi"));
            } catch (IOException e) {
                throw new EpiError("cannot make a temporary folder: " + SafeFile.reason(e));
            }
        }

        @Override
        public void close() {
            FileSystemFunctions.deleteTree(folder);
        }
    }

    private static Str map(String[] names, UnaryOperator<String> change) {
        return Str.tabulate(names.length, i -> names[i] == null ? null : change.apply(names[i]));
    }

    @Builtin(name = "tempdir", args = "~check", help = "The session's temporary folder.")
    static String tempdir(Context context) {
        return context.state(Scratch.class, Scratch::make).folder.toString();
    }

    @Builtin(
            name = "tempfile",
            args = "pattern = 'file', tmpdir = tempdir(), fileext = ''",
            help = "A new name for a temporary file.")
    static Value tempfile(String[] patterns, String folder, String extension) {
        return map(
                patterns,
                pattern -> folder + "/" + pattern
                        + Long.toHexString(ThreadLocalRandom.current().nextLong() >>> 16) + extension);
    }

    @Builtin(name = "file.path", args = "..., fsep = '/'", help = "Joins folder and file names.")
    static Value join(Context context, Dots parts, String separator) {
        boolean empty = Items.any(parts.values(), part -> part.length() == 0);
        return empty
                ? Str.of()
                : context.invoke("paste", Dots.of(parts.values()).and("sep", separator));
    }

    @Builtin(name = "basename", args = "path", help = "The last part of each path.")
    static Value basename(String[] paths) {
        return map(paths, path -> path.replaceFirst("/+$", "").replaceFirst(".*/", ""));
    }

    @Builtin(name = "dirname", args = "path", help = "Each path without its last part.")
    static Value dirname(String[] paths) {
        return map(paths, path -> {
            String folder = path.replaceFirst("/*[^/]*/*$", "");
            return !folder.isEmpty() || path.isEmpty() ? folder : path.startsWith("/") ? "/" : ".";
        });
    }

    @Builtin(name = "tools::file_ext", args = "x", help = "The extension of each file name.")
    static Value extension(String[] paths) {
        return map(paths, path -> path.matches(".*\\.\\p{Alnum}+") ? path.substring(path.lastIndexOf('.') + 1) : "");
    }

    @Builtin(
            name = "tools::file_path_sans_ext",
            args = "x, compression = FALSE",
            help = "Each file name without its extension.")
    static Value withoutExtension(String[] paths, boolean compression) {
        return map(
                paths,
                path -> (compression ? path.replaceFirst("\\.(gz|bz2|xz)$", "") : path)
                        .replaceFirst("(?<=[^.])\\.\\p{Alnum}+$", ""));
    }

    @Builtin(name = "path.expand", args = "path", help = "Replaces a leading ~ by the home folder.")
    static Value expand(Context context, String[] paths) {
        return map(paths, path -> path.matches("~(/.*)?") ? context.path(path).toString() : path);
    }

    @Builtin(name = "normalizePath", args = "path, ~winslash, mustWork = NA", help = "The absolute form of each path.")
    static Value normalise(Context context, String[] paths, Vector mustWork) {
        return map(paths, path -> {
            try {
                return context.path(path).toRealPath().toString();
            } catch (IOException e) {
                String fault = "path \"" + path + "\": " + SafeFile.reason(e);
                if (mustWork.anyNa()) {
                    context.warn(fault);
                } else if (Arrays.equals(mustWork.logicals(), new int[] {1})) {
                    throw new EpiError(fault);
                }
                return path;
            }
        });
    }

    @Builtin(
            name = {"file.choose", "choose.files", "choose.dir"},
            args = "~...",
            help = "Explains that epi has no dialogue for choosing files.")
    static void choose(Context context) {
        String here = Names.listed(
                FileSystemFunctions.entries(context.interpreter().folder()).toArray(String[]::new));
        throw new EpiError(
                "epi has no dialogue for choosing a file\nWrite the file's name in its place, as in read.csv(\"data.csv\"). The working folder holds "
                        + here);
    }
}

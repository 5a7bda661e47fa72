package epi.library.base.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.SafeFile;
import epi.library.support.Named;
import epi.value.Collation;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finding, copying and removing files and folders. */
final class FileSystemFunctions {
    private FileSystemFunctions() {}

    /** Something done to a file. */
    private interface Action {
        void run() throws IOException;
    }

    /** Whether it worked; if not, R warns. */
    private static boolean attempt(Context context, String what, Action action) {
        try {
            action.run();
            return true;
        } catch (IOException e) {
            context.warn("cannot " + what + ", reason '" + SafeFile.reason(e) + "'");
            return false;
        }
    }

    private static Lgl each(Context context, Dots names, BiPredicate<String, Path> test) {
        Str all = Str.of(Combining.flatten(names.toList(), true, false).strings());
        return Lgl.tabulate(
                all.length(),
                i -> !all.isNa(i) && !all.text(i).isEmpty() && test.test(all.text(i), context.path(all.text(i))));
    }

    /** The names in a folder, in order; none if it cannot be read. */
    static List<String> entries(Path folder) {
        try (Stream<Path> paths = Files.list(folder)) {
            return paths.map(path -> String.valueOf(path.getFileName()))
                    .sorted(Collation::compare)
                    .toList();
        } catch (IOException e) {
            return List.of();
        }
    }

    @Builtin(name = "getwd", args = "", help = "The working folder.")
    static String getwd(Context context) {
        return context.interpreter().folder().toString();
    }

    @Builtin(name = "setwd", args = "dir", help = "Changes the working folder.")
    static Value setwd(Context context, String dir) {
        String before = getwd(context);
        if (!Files.isDirectory(context.path(dir))) {
            throw new EpiError("cannot change working directory\nThere is no folder '" + dir
                    + "'. If the line is from another computer, remove it: files are then looked for in " + before);
        }
        context.interpreter().setFolder(context.path(dir).normalize());
        return context.invisible(Str.of(before));
    }

    @Builtin(name = "file.exists", args = "...", help = "Whether each file exists.")
    static Value exists(Context context, Dots names) {
        return each(context, names, (name, path) -> Files.exists(path));
    }

    @Builtin(name = "dir.exists", args = "paths", help = "Whether each folder exists.")
    static Value folderExists(Context context, Value names) {
        return each(context, Dots.of(names), (name, path) -> Files.isDirectory(path));
    }

    @Builtin(name = "file.create", args = "..., showWarnings = TRUE", help = "Makes empty files.")
    static Value create(Context context, Dots names, boolean showWarnings) {
        if (!showWarnings) return context.muffling("warning", "muffleWarning", () -> create(context, names, true));
        return each(
                context,
                names,
                (name, path) -> attempt(context, "create file '" + name + "'", () -> Files.write(path, new byte[0])));
    }

    @Builtin(name = "file.remove", args = "...", help = "Removes files.")
    static Value remove(Context context, Dots names) {
        return each(
                context,
                names,
                (name, path) -> attempt(context, "remove file '" + name + "'", () -> Files.delete(path)));
    }

    @Builtin(
            name = "dir.create",
            args = "path, showWarnings = TRUE, recursive = FALSE, !mode = '0777'",
            help = "Makes a folder.")
    static Value createFolder(Context context, String name, boolean showWarnings, boolean recursive) {
        Path path = context.path(name);
        boolean exists = Files.exists(path);
        boolean made =
                !exists && (recursive ? path.toFile().mkdirs() : path.toFile().mkdir());
        if (!made && showWarnings) {
            context.warn(exists ? "'" + name + "' already exists" : "cannot create dir '" + name + "'");
        }
        return context.invisible(Lgl.of(made));
    }

    @Builtin(name = "file.rename", args = "from, to", help = "Renames or moves files.")
    static Value rename(Context context, String[] from, String[] to) {
        if (from.length != to.length) throw new EpiError("'from' and 'to' are of different lengths");
        return Lgl.tabulate(
                from.length,
                i -> attempt(
                        context,
                        "rename file '" + from[i] + "' to '" + to[i] + "'",
                        () -> Files.move(context.path(from[i]), context.path(to[i]), StandardCopyOption.ATOMIC_MOVE)));
    }

    @Builtin(
            name = "file.copy",
            args = "from, to, overwrite, recursive = FALSE, ~copy.mode, !copy.date = FALSE",
            help = "Copies files, to new names or into a folder.")
    static Value copy(Context context, String[] from, String[] to, @Nullable Boolean replacing, boolean recursive) {
        boolean overwrite = replacing != null ? replacing : recursive;
        boolean intoFolder = to.length == 1 && Files.isDirectory(context.path(to[0]));
        if (!intoFolder && from.length > to.length) throw new EpiError("more 'from' files than 'to' files");
        return Lgl.tabulate(from.length == 0 || intoFolder ? from.length : to.length, i -> {
            Path source = context.path(from[i % from.length]);
            Path target = intoFolder ? context.path(to[0]).resolve(source.getFileName()) : context.path(to[i]);
            if (recursive && intoFolder && Files.isDirectory(source)) {
                return attempt(context, "copy '" + source + "'", () -> {
                    try (Stream<Path> found = Files.walk(source)) {
                        for (Path file : found.toList()) {
                            Path copy = target.resolve(source.relativize(file));
                            if (Files.isDirectory(file)) Files.createDirectories(copy);
                            else if (overwrite || !Files.exists(copy))
                                SafeFile.write(copy, out -> Files.copy(file, out));
                        }
                    }
                });
            }
            return Files.isRegularFile(source)
                    && (overwrite || !Files.exists(target))
                    && attempt(
                            context,
                            "copy to '" + target + "'",
                            () -> SafeFile.write(target, out -> Files.copy(source, out)));
        });
    }

    @Builtin(
            name = "unlink",
            args = "x, recursive = FALSE, ~force, expand = TRUE",
            help = "Removes files, and folders if recursive; names may have wildcards.")
    static Value unlink(Context context, String[] names, boolean recursive, boolean expand) {
        boolean failed = false;
        for (String name : expand ? glob(context, names) : names) {
            // No slip of the keyboard removes the working or the home folder.
            if (name == null || name.matches("~?/*|(.*/)?\\.\\.?/*")) continue;
            Path path = context.path(name);
            if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS) && !recursive) {
                failed = true;
            } else {
                failed |= !deleteTree(path);
            }
        }
        return context.invisible(Int.of(failed ? 1 : 0));
    }

    /** Links are removed, never followed. */
    static boolean deleteTree(Path path) {
        if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
            entries(path).forEach(name -> deleteTree(path.resolve(name)));
        }
        return !Files.exists(path, LinkOption.NOFOLLOW_LINKS) || path.toFile().delete();
    }

    @Builtin(name = "Sys.glob", args = "paths, !dirmark = FALSE", help = "The files whose names match wildcards.")
    static String[] glob(Context context, String[] patterns) {
        return Arrays.stream(patterns)
                .filter(Objects::nonNull)
                .flatMap(pattern -> matches(context, pattern))
                .toArray(String[]::new);
    }

    private static Stream<String> matches(Context context, String pattern) {
        if (!pattern.matches(".*[*?].*")) {
            return Files.exists(context.path(pattern), LinkOption.NOFOLLOW_LINKS) ? Stream.of(pattern) : Stream.empty();
        }
        int slash = pattern.lastIndexOf('/');
        String last = pattern.substring(slash + 1);
        String regex = (last.startsWith(".") ? "" : "(?!\\.)") + "\\Q"
                + last.replace("*", "\\E.*\\Q").replace("?", "\\E.\\Q") + "\\E";
        Stream<String> folders = slash <= 0
                ? Stream.of(pattern.substring(0, slash + 1))
                : matches(context, pattern.substring(0, slash)).map(folder -> folder + "/");
        return folders.flatMap(folder -> entries(context.path(folder)).stream()
                .filter(name -> name.matches(regex))
                .map(name -> folder + name));
    }

    @Builtin(
            name = {"list.files", "dir"},
            args =
                    "path = '.', pattern = NULL, all.files = FALSE, full.names = FALSE, recursive = FALSE, ignore.case = FALSE, include.dirs = FALSE, no.. = FALSE",
            help = "The names of the files in folders.")
    static Value list(Context context, String[] folders, @Nullable String pattern, Named options) {
        boolean recursive = options.flag("recursive", false);
        List<String> found = new ArrayList<>();
        for (String folder : folders) {
            String prefix = options.flag("full.names", false) ? folder + "/" : "";
            if (options.flag("all.files", false) && !recursive && !options.flag("no..", false)) {
                found.addAll(List.of(prefix + ".", prefix + ".."));
            }
            collect(context.path(folder), prefix, options, found);
        }
        found.sort(Collation::compare);
        if (pattern == null) return Str.of(found);
        // A pattern such as "*.csv" is a wildcard by mistake, which R lets pass.
        Dots test = Dots.of(Str.of(pattern.replaceFirst("^\\*", "")), FileNames.basename(found.toArray(String[]::new)))
                .and("ignore.case", options.get("ignore.case"));
        int[] matches = context.invoke("grepl", test).asVector().logicals();
        return Str.of(found).select(Positions.where(matches.length, i -> matches[i] == 1));
    }

    private static void collect(Path folder, String prefix, Named options, List<String> found) {
        for (String name : entries(folder)) {
            if (name.startsWith(".") && !options.flag("all.files", false)) continue;
            boolean descend = options.flag("recursive", false) && Files.isDirectory(folder.resolve(name));
            if (descend) collect(folder.resolve(name), prefix + name + "/", options, found);
            if (!descend || options.flag("include.dirs", false)) found.add(prefix + name);
        }
    }

    @Builtin(
            name = "list.dirs",
            args = "path = '.', full.names = TRUE, recursive = TRUE",
            help = "The folders within a folder.")
    static Value listFolders(Context context, String folder, boolean fullNames, boolean recursive) {
        List<String> found = new ArrayList<>(recursive ? List.of("") : List.of());
        collect(
                context.path(folder),
                "",
                Named.NONE.with("all.files", true).with("recursive", recursive).with("include.dirs", true),
                found);
        return Str.of(found.stream()
                .filter(name -> Files.isDirectory(context.path(folder).resolve(name)))
                .sorted(Collation::compare)
                .map(name -> !fullNames ? name : name.isEmpty() ? folder : folder + "/" + name)
                .toList());
    }

    private static Dbl measure(Context context, Dots names, ToDoubleFunction<java.io.File> measure) {
        Str all = Str.of(Combining.flatten(names.toList(), true, false).strings());
        return Dbl.tabulate(
                all.length(),
                i -> Files.exists(context.path(all.text(i)))
                        ? measure.applyAsDouble(context.path(all.text(i)).toFile())
                        : Na.DOUBLE);
    }

    @Builtin(name = "file.size", args = "...", help = "The size of each file in bytes.")
    static Value size(Context context, Dots names) {
        return measure(context, names, file -> (double) file.length());
    }

    @Builtin(name = "file.mtime", args = "...", help = "When each file was last changed.")
    static Value changed(Context context, Dots names) {
        return measure(context, names, file -> file.lastModified() / 1000.0).withClass("POSIXct", "POSIXt");
    }

    @Builtin(name = "file.info", args = "..., ~extra_cols", help = "The size, kind and time of change of each file.")
    static Value info(Context context, Dots names) {
        return Frames.of(
                Lst.builder()
                        .add("size", size(context, names))
                        .add(
                                "isdir",
                                measure(context, names, file -> file.isDirectory() ? 1 : 0)
                                        .as(Type.LOGICAL))
                        .add("mtime", changed(context, names))
                        .build(),
                Combining.flatten(names.toList(), true, false));
    }

    @Builtin(name = "file.append", args = "file1, file2", help = "Adds the content of files to the end of others.")
    static Value append(Context context, String[] targets, String[] sources) {
        if (targets.length == 0) throw new EpiError("nothing to append to");
        return Lgl.tabulate(sources.length == 0 ? 0 : Math.max(targets.length, sources.length), i -> {
            Path source = context.path(sources[i % sources.length]);
            String target = targets[i % targets.length];
            return Files.isRegularFile(source)
                    && attempt(
                            context,
                            "append to '" + target + "'",
                            () -> Files.write(
                                    context.path(target),
                                    Files.readAllBytes(source),
                                    StandardOpenOption.CREATE,
                                    StandardOpenOption.APPEND));
        });
    }

    @Builtin(
            name = "utils::file_test",
            args = "op = c('-f', '-d', '-r', '-w', '-x'), x",
            help = "Whether each name is a file, is a folder, or may be read, written or run.")
    static Lgl test(Context context, String test, Value names) {
        return each(context, Dots.of(names), (name, path) -> switch (test) {
            case "-f" -> Files.isRegularFile(path);
            case "-d" -> Files.isDirectory(path);
            case "-r" -> Files.isReadable(path);
            case "-w" -> Files.isWritable(path);
            default -> Files.isExecutable(path);
        });
    }

    @Builtin(
            name = "file.access",
            args = "names, mode = 0",
            help = "0 for each file that exists and may be run (1), written (2) or read (4), and otherwise -1.")
    static Value access(Context context, Vector names, int mode) {
        Lgl allowed = each(
                context,
                Dots.of(names),
                (name, path) -> Files.exists(path)
                        && ((mode & 1) == 0 || Files.isExecutable(path))
                        && ((mode & 2) == 0 || Files.isWritable(path))
                        && ((mode & 4) == 0 || Files.isReadable(path)));
        return Int.tabulate(names.length(), i -> allowed.isTrue(i) ? 0 : -1).withNames(names.strings());
    }

    @Builtin(name = "tools::md5sum", args = "files", help = "The MD5 checksum of each file; NA if it cannot be read.")
    static Value checksums(Context context, String[] files) {
        return Str.tabulate(files.length, k -> {
                    if (files[k] == null || !Files.isRegularFile(context.path(files[k]))) return null;
                    try (DigestInputStream in = new DigestInputStream(
                            Files.newInputStream(context.path(files[k])), MessageDigest.getInstance("MD5"))) {
                        in.transferTo(OutputStream.nullOutputStream());
                        return HexFormat.of().formatHex(in.getMessageDigest().digest());
                    } catch (IOException | NoSuchAlgorithmException e) {
                        return null;
                    }
                })
                .withNames(files);
    }
}

package epi.library.utils;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.SafeFile;
import epi.math.linear.Interruption;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/** Zip files, in which courses hand out their data. */
final class Archives {
    private Archives() {}

    @Builtin(
            name = "unzip",
            args =
                    "zipfile, files = NULL, list = FALSE, overwrite = TRUE, junkpaths = FALSE, exdir = '.', ~unzip, !setTimes = FALSE",
            help = "Takes the files out of a zip file, or lists them. None is written outside exdir.")
    static Value unzip(
            Context context,
            String archive,
            String @Nullable [] wanted,
            boolean listing,
            boolean overwrite,
            boolean flat,
            String folder) {
        // Names that are not marked as UTF-8 are in the format's old code page.
        try (ZipFile zip = new ZipFile(context.path(archive).toFile(), Charset.forName("IBM437"))) {
            List<? extends ZipEntry> entries = zip.stream().toList();
            if (listing) return listed(context, entries);
            if (wanted != null) {
                if (Items.any(wanted, name -> name == null || zip.getEntry(name) == null))
                    context.warn("requested file not found in the zip file");
                entries = Items.where(entries, entry -> Arrays.asList(wanted).contains(entry.getName()));
            }
            Path root = context.path(folder).toAbsolutePath().normalize();
            for (ZipEntry entry : entries) {
                if (!root.resolve(nameOf(entry, flat)).normalize().startsWith(root))
                    throw new EpiError("'" + entry.getName() + "' in '" + archive + "' would be written outside '"
                            + folder + "'\nNothing was taken out. Give junkpaths = TRUE to drop its folders");
            }
            List<String> written = new ArrayList<>();
            for (ZipEntry entry : entries) {
                Path target = root.resolve(nameOf(entry, flat)).normalize();
                Files.createDirectories(entry.isDirectory() ? target : target.getParent());
                if (entry.isDirectory()) continue;
                if (!overwrite && Files.exists(target)) {
                    context.warn("not overwriting file '" + folder + "/" + nameOf(entry, flat) + "'");
                    continue;
                }
                extract(zip, entry, target);
                written.add(folder + "/" + nameOf(entry, flat));
            }
            return context.invisible(Str.of(written));
        } catch (IOException | IllegalArgumentException | java.time.DateTimeException e) {
            String problem = "cannot unzip '" + archive + "'\nThe reason: "
                    + (e instanceof IOException io ? SafeFile.reason(io) : e.getMessage());
            if (listing) throw new EpiError(problem);
            context.warn(problem);
            return context.invisible(Null.VALUE);
        }
    }

    private static String nameOf(ZipEntry entry, boolean flat) {
        return flat ? entry.getName().substring(entry.getName().lastIndexOf('/') + 1) : entry.getName();
    }

    /** Holds an entry to its stated size and checksum, so that a damaged one replaces nothing. */
    private static void extract(ZipFile zip, ZipEntry entry, Path target) throws IOException {
        if (entry.getSize() > Files.getFileStore(target.getParent()).getUsableSpace())
            throw new IOException("there is no room for '" + entry.getName() + "'");
        SafeFile.write(target, out -> {
            try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
                byte[] buffer = new byte[1 << 16];
                long left = entry.getSize();
                for (int count; left >= 0 && (count = in.read(buffer)) > 0; left -= count) {
                    Interruption.check();
                    out.write(buffer, 0, count);
                }
                if (left != 0 || in.getChecksum().getValue() != entry.getCrc())
                    throw new IOException("'" + entry.getName() + "' is damaged");
            }
        });
    }

    private static Value listed(Context context, List<? extends ZipEntry> entries) {
        Dbl seconds = Dbl.tabulate(
                entries.size(),
                k -> entries.get(k).getTimeLocal().withSecond(0).withNano(0).toEpochSecond(ZoneOffset.UTC));
        return Lst.builder()
                .add("Name", Str.tabulate(entries.size(), k -> entries.get(k).getName()))
                .add("Length", Dbl.tabulate(entries.size(), k -> entries.get(k).getSize()))
                .add("Date", context.invoke("as.POSIXct", Dots.of(seconds).and("tz", "UTC")))
                .frame();
    }

    @Builtin(
            name = "zip",
            args = "zipfile, files, flags = '-r9X', !extras = '', ~zip",
            help = "Puts files and folders in a new zip file. Of the flags, j drops the folders from their names.")
    static Value zip(Context context, String given, String[] files, String flags) {
        if (!flags.matches("[-rqjX0-9 ]*"))
            throw new EpiError("zip() in epi knows only the flags r, j, q, X and the levels of compression");
        String archive = given.matches(".*\\.[^./]+") ? given : given + ".zip";
        Path target = context.path(archive);
        if (Files.exists(target))
            throw new EpiError("'" + archive
                    + "' exists, and zip() in epi does not add to an archive\nRemove it first with unlink()");
        try {
            Map<String, Path> members = new LinkedHashMap<>();
            for (String name : files) {
                if (name == null) throw new EpiError("the name of a file is NA");
                Path top = context.path(name);
                try (Stream<Path> found = Files.walk(top, flags.contains("r") ? Integer.MAX_VALUE : 0)) {
                    for (Path file : found.filter(Files::isRegularFile).sorted().toList()) {
                        String entry = (flags.contains("j")
                                        ? file.getFileName()
                                        : Path.of(name)
                                                .resolve(top.relativize(file))
                                                .normalize())
                                .toString()
                                .replace('\\', '/')
                                .replaceFirst("^(\\w:)?(\\.\\./|/)+", "");
                        if (!members.getOrDefault(entry, file).equals(file))
                            throw new EpiError("two files would have the name '" + entry + "'");
                        members.put(entry, file);
                    }
                }
            }
            SafeFile.write(target, out -> {
                ZipOutputStream zip = new ZipOutputStream(out);
                for (Map.Entry<String, Path> member : members.entrySet()) {
                    zip.putNextEntry(new ZipEntry(member.getKey()));
                    Files.copy(member.getValue(), zip);
                }
                zip.finish();
            });
        } catch (IOException e) {
            throw new EpiError("cannot write '" + archive + "'\nThe reason: " + SafeFile.reason(e));
        }
        return context.invisible(Int.of(0));
    }
}

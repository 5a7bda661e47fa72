package epi.library.base.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.Compression;
import epi.io.SafeFile;
import epi.io.rdata.RDataReader;
import epi.io.rdata.RDataWriter;
import epi.io.rdata.Surroundings;
import epi.library.support.Named;
import epi.print.Deparser;
import epi.value.Dots;
import epi.value.Env;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Saving and loading values in R's own binary format. */
final class SavedValues {
    private SavedValues() {}

    private static Surroundings surroundings(Context context) {
        return new Surroundings(
                context.global(), context.base(), context.interpreter().empty());
    }

    private static void store(Context context, Value file, Value compress, SafeFile.Content content) {
        Compression compression;
        if (compress instanceof Str) {
            compression = Compression.valueOf(Context.choose("compress", compress, "gzip", "bzip2", "xz", "zstd")
                    .toUpperCase(Locale.ROOT));
        } else if (Named.NONE.with("compress", compress).flag("compress", true)) {
            compression = Compression.GZIP;
        } else {
            compression = Compression.NONE;
        }
        Storage.write(context, file, file instanceof Str ? compression.of(content) : content);
        if (file instanceof Str name && Storage.isTooLarge(context, name.text(0))) {
            context.warn("'" + name.text(0)
                    + "' is larger than 2 GB: R can read it, but epi cannot\nCompress it, or save it in parts");
        }
    }

    @Builtin(
            name = "saveRDS",
            args = "object, file, ascii = FALSE, ~version, compress = TRUE, !refhook = NULL",
            help = "Saves one value in a file that R also reads.")
    static void saveRds(Context context, Value object, Value file, boolean ascii, Value compress) {
        store(
                context,
                file,
                compress,
                RDataWriter.value(PortableFamilies.forFile(context, object), surroundings(context), ascii));
    }

    @Builtin(name = "readRDS", args = "file, !refhook = NULL", help = "The value in an .rds file.")
    static Value readRds(Context context, Value file) {
        return PortableFamilies.fromFile(
                context, Storage.read(context, file, bytes -> RDataReader.readValue(bytes, surroundings(context))));
    }

    @Builtin(
            name = "save",
            args =
                    "..., list = character(), file, ascii = FALSE, ~version, envir = parent.frame(), compress = !ascii, ~compression_level, ~eval.promises, ~precheck",
            help = "Saves variables in a file that R also reads.")
    static void save(Context context, Dots dots, String[] list, Value file, boolean ascii, Env envir, Value compress) {
        List<String> names = new ArrayList<>(Arrays.asList(list));
        for (int i = 0; i < dots.size(); i++) {
            names.add(dots.expr(i) instanceof Str text ? text.text(0) : Deparser.label(dots.expr(i)));
        }
        if (names.isEmpty() && !context.has("list")) context.warn("nothing specified to be save()d");
        Lst variables =
                Lst.forNames(names, name -> PortableFamilies.forFile(context, context.eval(Symbol.of(name), envir)));
        store(context, file, compress, RDataWriter.workspace(variables, surroundings(context), ascii));
    }

    @Builtin(
            name = "save.image",
            args = "file = '.RData', ~version, ascii = FALSE, compress = !ascii, ~safe",
            help = "Saves the whole workspace.")
    static void saveImage(Context context, Value file, boolean ascii, Value compress) {
        Lst variables = Lst.forNames(
                context.global().names(),
                name -> PortableFamilies.forFile(
                        context, Null.or(context.global().get(name))));
        store(context, file, compress, RDataWriter.workspace(variables, surroundings(context), ascii));
    }

    @Builtin(
            name = "load",
            args = "file, envir = parent.frame(), verbose = FALSE",
            help = "Restores the variables that save() wrote, and gives their names.")
    static Value load(Context context, Value file, Env envir, boolean verbose) {
        RDataReader.Workspace workspace = Storage.read(context, file, bytes -> {
            try {
                return RDataReader.readWorkspace(bytes, surroundings(context));
            } catch (IOException e) {
                context.warn("no data loaded: " + e.getMessage());
                throw e;
            }
        });
        Lst variables = workspace.variables();
        if (verbose) context.out("Loading objects:\n");
        for (int i = 0; i < variables.length(); i++) {
            envir.set(variables.name(i), PortableFamilies.fromFile(context, variables.get(i)));
            if (verbose) context.out("  " + variables.name(i) + "\n");
        }
        workspace.skipped().forEach((name, reason) -> context.warn("'" + name + "' was not loaded: " + reason));
        return context.invisible(Str.of(variables.labels()));
    }
}

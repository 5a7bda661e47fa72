package epi.library.tidy.rio;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.CellTypes;
import epi.library.base.files.TextFiles;
import epi.library.support.Named;
import epi.library.support.Variables;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reading and writing whatever format a file's name says, by the package that knows it. */
final class AnyFormat {
    private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");

    private AnyFormat() {}

    private static String formatOf(String file, @Nullable String given) {
        String name = file.toLowerCase(Locale.ROOT).replaceFirst("\\?.*", "").replaceFirst("\\.(gz|bz2|xz)$", "");
        return given != null ? given.toLowerCase(Locale.ROOT) : name.substring(name.lastIndexOf('.') + 1);
    }

    private static EpiError unknown(String format) {
        return new EpiError("Format not supported: " + format
                + "\nepi knows csv, tsv, txt, xlsx, rds, RData and dta, and reads xls, sav, xpt and sas7bdat");
    }

    @Builtin(
            name = "import",
            args = "file, format, setclass = \"data.frame\", which, ...",
            help = "Reads a text, Excel, R, Stata, SPSS or SAS file, as its ending says.")
    static Value read(
            Context context, String file, @Nullable String format, String setclass, @Nullable Value which, Dots dots) {
        TextFiles.requireExists(context, file);
        Dots arguments = Dots.of(Str.of(file)).and(dots.without("trust"));
        Value data =
                switch (formatOf(file, format)) {
                    case "csv", "tsv", "txt", "dat", "psv", "csv2", ",", ";", "\t", "|" ->
                        text(context, file, formatOf(file, format), new Named(dots));
                    case "xlsx", "xls" -> context.invoke("read_excel", arguments.and("sheet", which));
                    case "rds" -> context.invoke("readRDS", Str.of(file));
                    case "rdata", "rda" -> fromWorkspace(context, file, which);
                    case "dta" -> unlabelled(context.invoke("read_dta", arguments));
                    case "sav", "zsav" -> unlabelled(context.invoke("read_sav", arguments));
                    case "xpt" -> unlabelled(context.invoke("read_xpt", arguments));
                    case "sas7bdat" -> unlabelled(context.invoke("read_sas", arguments));
                    default -> throw unknown(formatOf(file, format));
                };
        if (!data.isFrame() || (formatOf(file, format).matches("rds|rdata|rda") && !context.has("setclass")))
            return data;
        return Context.choose("setclass", setclass, "data.frame", "tibble", "tbl", "tbl_df")
                        .equals("data.frame")
                ? data.withClass("data.frame")
                : data.withClass("tbl_df", "tbl", "data.frame");
    }

    /** Codes stay numbers, with their labels in an attribute. */
    private static Value unlabelled(Value frame) {
        return ((Lst) frame).map(column -> column.inherits("haven_labelled") ? column.withClass() : column);
    }

    private static Value fromWorkspace(Context context, String file, @Nullable Value which) {
        Env saved = new Env(context.interpreter().empty());
        context.invoke("load", Str.of(file), saved);
        Lst all = Variables.toList(saved, false, true);
        if (which == null && all.length() > 1)
            context.warn("Rdata file contains multiple objects. Returning first object.");
        return Indexing.element(all, new Value[] {which != null ? which : Int.of(1)}, true);
    }

    private static Value text(Context context, String file, String format, Named options) {
        Dots passed = options.without("na", "encoding").dots();
        Named reading = new Named(Dots.of(Str.of(file)).and(passed))
                .orElse("na.strings", options.get("na"))
                .orElse("check.names", Lgl.FALSE)
                .orElse("strip.white", Lgl.TRUE)
                .orElse("tryLogical", Lgl.FALSE)
                .orElse("fileEncoding", options.text("encoding", "").equals("Latin-1") ? Str.of("latin1") : null);
        Lst frame = (Lst) context.invoke(format.matches("tsv|\t") ? "read.delim" : "read.csv", reading.dots());
        return frame.map(column ->
                        column instanceof Str cells && !options.has("colClasses") ? typed(context, cells) : column)
                .withNames(Str.array(frame.length(), j -> frame.name(j).isEmpty() ? "V" + (j + 1) : frame.name(j)));
    }

    /** Beyond what read.csv recognises: TRUE in any case but not T, and dates written as ISO 8601 has them. */
    private static Value typed(Context context, Str cells) {
        List<String> given = Stream.of(cells.data())
                .filter(cell -> !CellTypes.isMissing(cell))
                .distinct()
                .toList();
        if (Items.all(given, cell -> cell.matches("TRUE|FALSE|[Tt]rue|[Ff]alse"))) return cells.as(Type.LOGICAL);
        if (!Items.all(given, cell -> ISO_DATE.matcher(cell).matches())) return cells;
        Vector dates = context.invoke("as.Date", cells, Str.of("%Y-%m-%d")).asVector();
        return Vectors.any(cells.length(), i -> dates.isNa(i) && !CellTypes.isMissing(cells.get(i)))
                ? cells
                : dates.as(Type.INTEGER).withClass("IDate", "Date");
    }

    @Builtin(
            name = "import_list",
            args =
                    "file, setclass = \"data.frame\", which, rbind = FALSE, rbind_label = \"_file\", !rbind_fill = TRUE, ...",
            help = "Reads each sheet of a workbook, or each of several files.")
    static Value readSeveral(
            Context context,
            String[] files,
            String setclass,
            @Nullable Vector which,
            boolean stacked,
            String label,
            Dots dots) {
        Lst tables = tables(context, files, setclass, which, dots);
        if (!stacked) return tables;
        return context.invoke(
                "dplyr::bind_rows",
                Lst.tabulate(
                        tables.length(),
                        k -> context.invoke(
                                "[[<-",
                                tables.get(k),
                                Str.of(label),
                                files.length > 1 ? Str.of(files[k]) : Int.of(k + 1))));
    }

    private static Lst tables(Context context, String[] files, String setclass, @Nullable Vector which, Dots dots) {
        if (files.length == 1 && formatOf(files[0], null).matches("xlsx?")) {
            Vector all = context.invoke("excel_sheets", Str.of(files[0])).asVector();
            Vector sheets = which == null ? all : which instanceof Str ? which : all.select(Factors.positions(which));
            return sheets.asList()
                    .map(sheet -> read(context, files[0], null, setclass, sheet, dots))
                    .withNames(sheets.strings());
        }
        return Lst.tabulate(files.length, k -> read(context, files[k], null, setclass, which, dots))
                .withNames(Items.strings(files, file -> file.replaceAll(".*[/\\\\]|\\.[^./\\\\]*$", "")));
    }

    @Builtin(
            name = "export",
            args = "x, file, format, ...",
            help = "Writes a text, Excel, R or Stata file, as its ending says.")
    static Value write(Context context, Value x, @Nullable String given, @Nullable String format, Dots dots) {
        if (given == null && format == null) throw new EpiError("Must specify 'file' and/or 'format'");
        String file = given != null ? given : context.label("x") + "." + format;
        Dots arguments = Dots.of(x.isMatrix() ? context.invoke("as.data.frame", x) : x, Str.of(file))
                .and(dots);
        switch (formatOf(file, format)) {
            case "csv" ->
                context.invoke(
                        "write_csv", new Named(arguments).orElse("na", "").dots());
            case "tsv", "txt" ->
                context.invoke(
                        "write_tsv",
                        new Named(arguments)
                                .orElse("na", "")
                                .orElse("quote", "needed")
                                .dots());
            case "xlsx" -> context.invoke("write_xlsx", arguments);
            case "rds" -> context.invoke("saveRDS", Dots.of(x, Str.of(file)).and(dots));
            case "dta" -> context.invoke("write_dta", arguments);
            case "sav" -> context.invoke("write_sav", arguments);
            case "rdata", "rda" -> {
                Lst objects = x instanceof Lst list && !x.isFrame() ? list : Lst.single("x", x);
                context.invoke(
                        "save",
                        Dots.NONE
                                .and("list", objects.namesVector())
                                .and("file", file)
                                .and("envir", Env.of(objects, null)));
            }
            default -> throw unknown(formatOf(file, format));
        }
        return context.invisible(Str.of(file));
    }

    @Builtin(
            name = {"characterize", "factorize"},
            args = "x, ~...",
            help = "Replaces labelled codes by their labels, as text or as factors.")
    static Value labelled(Context context, Vector x) {
        if (x instanceof Lst frame) return frame.map(column -> labelled(context, column.asVector()));
        if (x.attr("labels") == null)
            return x.isFactor() && context.name().equals("characterize") ? Str.of(x.strings()) : x;
        Value factor = context.invoke("haven::as_factor", x.withClass("haven_labelled", "vctrs_vctr", x.typeName()));
        return context.name().equals("factorize") ? factor : Str.of(factor.strings());
    }
}

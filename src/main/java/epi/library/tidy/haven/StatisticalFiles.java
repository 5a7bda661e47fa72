package epi.library.tidy.haven;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.Rows;
import epi.io.Compression;
import epi.io.DecodedText;
import epi.io.labelled.LabelledFile;
import epi.io.labelled.SasReader;
import epi.io.labelled.SpssReader;
import epi.io.labelled.SpssWriter;
import epi.library.base.files.Storage;
import epi.library.foreign.StataFrames;
import epi.library.tidy.readr.ClockTimes;
import epi.library.tidy.rlang.NameRepair;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tibble.Tibbles;
import epi.library.tidy.tidyselect.Selection;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Files of SPSS and SAS as tibbles, with their labels. */
final class StatisticalFiles {
    /** The class of a column whose missing codes are kept and listed. */
    static final String DECLARING = "haven_labelled_spss";

    private static final double DAY = 86400;

    private StatisticalFiles() {}

    /** Which part of a file is wanted. */
    record Part(@Nullable Lazy colSelect, int skip, int nMax) {
        Lst of(Context context, Lst columns, Value repair, String label) {
            Lst named = columns.withNames(
                    NameRepair.of(context, Objects.requireNonNullElse(columns.names(), new String[0]), repair));
            Quosure wanted = Quosure.optional(context, colSelect);
            Lst chosen = wanted == null
                    ? named
                    : named.pick(
                            Arrays.stream(Selection.of(context, named, wanted).positions())
                                    .sorted()
                                    .toArray());
            if (wanted != null && chosen.length() == 0)
                throw new EpiError("Can't find any columns matching `col_select` in data.");
            Lst all = Tibbles.of(chosen);
            int first = Math.min(Math.max(0, skip), all.nrow());
            int end = nMax < 0 ? all.nrow() : (int) Math.min(all.nrow(), (long) first + nMax);
            return (end - first == all.nrow() ? all : Rows.ofFrame(all, Positions.range(first, end)))
                    .withAttr("label", label.isEmpty() ? null : Str.of(label));
        }
    }

    private static Lst columns(LabelledFile file, String program, boolean keepMissing) {
        Lst.Builder columns = Lst.builder();
        for (LabelledFile.Column column : file.columns()) {
            LabelledFile.Codes codes = column.codes();
            boolean declares = keepMissing
                    && !(codes.missing().isNull() && codes.missingRange().isNull());
            Vector values = dated(column, declares ? column.values() : codes.blanked(column.values()))
                    .withAttr("label", column.label().isEmpty() ? null : Str.of(column.label()));
            if (declares)
                values = values.withAttr("na_values", codes.missing()).withAttr("na_range", codes.missingRange());
            values = values.withAttr("format." + program, column.format().isEmpty() ? null : Str.of(column.format()));
            if (!values.isObject() && (declares || !codes.labels().isNull()))
                values = LabelledData.labelled(values, codes.labels(), values.attr("label"));
            columns.add(
                    column.name(),
                    declares && values.inherits("haven_labelled")
                            ? values.withClass(DECLARING, "haven_labelled", "vctrs_vctr", values.typeName())
                            : values);
        }
        return columns.build();
    }

    private static Vector dated(LabelledFile.Column column, Vector stored) {
        if (column.meaning() == LabelledFile.Meaning.PLAIN) return stored;
        double[] counts = stored.doubles();
        Dbl seconds = Dbl.tabulate(counts.length, i -> counts[i] * column.secondsEach() + column.origin());
        return switch (column.meaning()) {
            case DATE -> Dbl.tabulate(counts.length, i -> seconds.get(i) / DAY).withClass("Date");
            case MOMENT -> seconds.withClass("POSIXct", "POSIXt").withAttr("tzone", Str.of("UTC"));
            default -> ClockTimes.of(stored);
        };
    }

    @Builtin(
            name = {"read_sav", "read_spss"},
            args =
                    "file, encoding = NULL, user_na = FALSE, col_select = NULL, skip = 0, n_max = Inf, .name_repair = \"unique\"",
            help = "Reads an SPSS file, keeping codes with their labels.")
    static Value spss(
            Context context, Value file, @Nullable String encoding, boolean userMissing, Part part, Value repair) {
        LabelledFile read = Storage.read(
                context,
                file,
                bytes -> SpssReader.read(bytes, encoding == null ? null : DecodedText.charset(encoding)));
        return part.of(context, columns(read, "spss", userMissing), repair, read.label());
    }

    private static LabelledFile.Column stored(Context context, String name, Value given, boolean asShown) {
        if (!name.matches("[\\p{L}@][\\p{L}\\p{N}._$#@]{0,63}(?<!\\.)")
                || name.matches("(?i)all|and|by|eq|ge|gt|le|lt|ne|not|or|to|with"))
            throw new EpiError(
                    "Variables in `data` must have valid SPSS variable names.\nThe name '" + name + "' is not one");
        if (!given.isAtomic() || given.isMatrix())
            throw new EpiError("the column " + name + " is " + given.describe() + ", which SPSS cannot hold");
        Vector x = given.asVector();
        Vector labels = x.isFactor()
                ? Int.range(1, Factors.levels(x).length).withNames(Factors.levels(x))
                : x.attrOrNull("labels").asVector();
        String label = x.attr("label") instanceof Str text && text.length() > 0 ? text.text(0) : "";
        LabelledFile.Codes codes = new LabelledFile.Codes(
                labels,
                x.attrOrNull("na_values").asVector(),
                x.attrOrNull("na_range").asVector());
        if (x.inherits("Date"))
            return new LabelledFile.Column(
                    name,
                    label,
                    "DATE11",
                    LabelledFile.Meaning.DATE,
                    1,
                    0,
                    Dbl.of(Vectors.map(x.doubles(), days -> days * DAY)),
                    codes);
        if (x.inherits("POSIXct")) {
            Vector clock = (asShown ? StataFrames.onTheClock(context, x, null) : x);
            return new LabelledFile.Column(
                    name, label, "DATETIME20", LabelledFile.Meaning.MOMENT, 1, 0, clock.bare(), codes);
        }
        if (x.inherits("hms"))
            return new LabelledFile.Column(
                    name, label, "TIME8", LabelledFile.Meaning.TIME_OF_DAY, 1, 0, x.bare(), codes);
        String format = x.attr("format.spss") instanceof Str text
                        && text.length() > 0
                        && !text.text(0).matches(".*(DATE|TIME|HMS).*")
                ? text.text(0)
                : x instanceof Dbl ? "F8.2" : "F8.0";
        return new LabelledFile.Column(name, label, format, LabelledFile.Meaning.PLAIN, 1, 0, x.bare(), codes);
    }

    @Builtin(
            name = "write_sav",
            args = "data, path, ~compress, adjust_tz = TRUE",
            help = "Writes an SPSS file, without compression.")
    static Value write(Context context, Lst frame, Value file, boolean asShown) {
        if (!frame.isFrame() || frame.length() == 0) throw new EpiError("'data' must be a data frame with columns");
        List<LabelledFile.Column> columns =
                Positions.each(frame.length(), j -> stored(context, frame.name(j), frame.get(j), asShown));
        if (columns.stream()
                        .map(column -> column.name().toLowerCase(Locale.ROOT))
                        .distinct()
                        .count()
                < columns.size())
            throw new EpiError("SPSS does not allow duplicate variable names, whatever their case");
        String label = frame.attr("label") instanceof Str text && text.length() > 0 ? text.text(0) : "";
        byte[] bytes = SpssWriter.write(new LabelledFile(label, columns));
        Storage.write(context, file, out -> out.write(bytes));
        return context.invisible(frame);
    }

    @Builtin(
            name = "read_xpt",
            args = "file, col_select = NULL, skip = 0, n_max = Inf, .name_repair = \"unique\"",
            help = "Reads a SAS transport file, such as those of NHANES.")
    static Value transport(Context context, Value file, Part part, Value repair) {
        LabelledFile read = Storage.read(context, file, bytes -> SasReader.transport(Compression.expand(bytes)));
        return part.of(context, columns(read, "sas", false), repair, read.label());
    }

    @Builtin(
            name = "read_sas",
            args =
                    "data_file, !catalog_file = NULL, encoding = NULL, ~catalog_encoding, col_select = NULL, skip = 0L, n_max = Inf, .name_repair = \"unique\"",
            help = "Reads a SAS data set.")
    static Value sas(Context context, Value file, @Nullable String encoding, Part part, Value repair) {
        LabelledFile read =
                Storage.read(context, file, bytes -> SasReader.dataSet(Compression.expand(bytes), encoding));
        return part.of(context, columns(read, "sas", false), repair, read.label());
    }

    @Builtin(
            name = "is.na.haven_labelled_spss",
            args = "x",
            help = "Whether each value is NA, or one that the file calls missing.")
    static Value isMissing(Vector x) {
        return Lgl.tabulate(x.length(), blanked(x)::isNa);
    }

    /** Labelled codes, with NA for those that were declared missing. */
    static Vector blanked(Vector x) {
        return new LabelledFile.Codes(
                        Null.VALUE,
                        x.attrOrNull("na_values").asVector(),
                        x.attrOrNull("na_range").asVector())
                .blanked(x.bare())
                .withAttributes(x.attributes().without("na_values", "na_range"))
                .withClass("haven_labelled", "vctrs_vctr", x.typeName());
    }
}

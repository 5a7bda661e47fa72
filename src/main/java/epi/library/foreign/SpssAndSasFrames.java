package epi.library.foreign;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.DecodedText;
import epi.io.labelled.LabelledFile;
import epi.io.labelled.SasReader;
import epi.io.labelled.SpssReader;
import epi.library.base.files.Storage;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Combining;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Files of SPSS and SAS as plain data frames, in which dates stay the numbers that were stored. */
final class SpssAndSasFrames {
    private SpssAndSasFrames() {}

    /** When codes become a factor, and what happens to those that have no label. */
    record Labelling(
            boolean useValueLabels, double maxValueLabels, boolean trimFactorNames, String addUndeclaredLevels) {}

    @Builtin(name = "read.xport", args = "file, ~...", help = "Reads a SAS transport file.")
    static Value transport(Context context, Value file) {
        Lst.Builder columns = Lst.builder();
        for (LabelledFile.Column column :
                Storage.read(context, file, SasReader::transport).columns())
            columns.add(Names.valid(column.name()), column.values());
        return columns.frame();
    }

    @Builtin(
            name = "read.spss",
            args =
                    "file, use.value.labels = TRUE, to.data.frame = FALSE, max.value.labels = Inf, trim.factor.names = FALSE, ~trim_values, reencode = NA, use.missings = to.data.frame, ~sub, add.undeclared.levels = c(\"sort\", \"append\", \"no\"), !duplicated.value.labels = c(\"append\", \"condense\"), !...",
            help = "Reads an SPSS file, with labelled codes as factors.")
    static Value spss(
            Context context,
            Value file,
            boolean asFrame,
            Vector encoding,
            @Nullable Boolean blankMissing,
            Labelling labelling) {
        LabelledFile read = Storage.read(
                context,
                file,
                bytes -> SpssReader.read(
                        bytes, encoding instanceof Str name ? DecodedText.charset(name.text(0)) : null));
        Lst.Builder columns = Lst.builder();
        Lst.Builder tables = Lst.builder();
        for (LabelledFile.Column column : read.columns()) {
            LabelledFile.Codes codes = column.codes();
            boolean blanks = blankMissing != null ? blankMissing : asFrame;
            Vector values = blanks ? codes.blanked(column.values()) : column.values();
            Vector usable = blanks ? codes.blanked(codes.labels()) : codes.labels();
            Vector labels = Indexing.named(codes.labels(), Positions.where(usable.length(), k -> !usable.isNa(k)));
            Vector factor = codes.labels().isNull() || !labelling.useValueLabels
                    ? null
                    : asFactor(context, column.name(), values, labels, labelling);
            Vector reversed = Indexing.named(labels, Positions.of(labels.length(), k -> labels.length() - 1 - k));
            Vector table = labels.isNull() ? labels : Str.of(reversed.strings()).withNames(reversed.names());
            int width = values instanceof Str ? Integer.parseInt(column.format().substring(1)) : 0;
            Vector plain = values instanceof Str text
                    ? Str.tabulate(text.length(), i -> text.isNa(i) ? null : Text.padRight(text.text(i), width))
                    : values;
            columns.add(column.name(), factor != null ? factor : plain.withAttr("value.labels", table));
            tables.add(column.name(), table);
        }
        Lst all = columns.build();
        Vector described =
                Str.of(Items.map(read.columns(), LabelledFile.Column::label)).withNames(all.names());
        return (asFrame
                        ? Frames.of(all.withNames(Names.validAndUnique(Objects.requireNonNull(all.names()))))
                        : all.withAttr("label.table", tables.build()))
                .withAttr("variable.labels", described);
    }

    private static @Nullable Vector asFactor(
            Context context, String name, Vector values, Vector labels, Labelling labelling) {
        Vector distinct = values.select(Groups.of(values).firsts());
        int[] declared = Groups.match(distinct, labels);
        Vector others =
                distinct.select(Vectors.filter(Ordering.order(distinct), k -> declared[k] < 0 && !distinct.isNa(k)));
        if (distinct.length() > labelling.maxValueLabels
                || (others.length() > 0 && labelling.addUndeclaredLevels.equals("no"))) return null;
        if (others.length() > 0)
            context.warn("Undeclared level(s) " + String.join(", ", others.strings()) + " added in variable: " + name);
        Vector codes = Combining.concat(Indexing.named(labels, Ordering.order(labels)), others);
        Str all = Str.tabulate(
                codes.length(),
                k -> k < labels.length()
                        ? labels.name(Groups.match(codes.element(k).asVector(), labels)[0])
                        : codes.strings()[k]);
        int[] order = labelling.addUndeclaredLevels.equals("sort")
                ? Ordering.order(codes)
                : Positions.range(0, codes.length());
        String[] levels = all.select(order).data();
        Set<String> seen = new HashSet<>();
        for (int k = 0; k < levels.length; k++) {
            if (labelling.trimFactorNames) levels[k] = levels[k].strip();
            if (seen.add(levels[k])) continue;
            context.warn("Duplicated levels in factor " + name + ": " + levels[k]);
            levels[k] += "_duplicated_" + codes.strings()[order[k]];
        }
        return Factors.of(
                Vectors.map(Groups.match(values, codes.select(order)), at -> at < 0 ? Na.INT : at + 1), levels);
    }
}

package epi.library.tidy.haven;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.CommonType;
import epi.io.DecodedText;
import epi.io.labelled.StataFile;
import epi.io.labelled.StataReader;
import epi.library.base.files.Storage;
import epi.library.foreign.StataFrames;
import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Stata files with their value labels kept beside the codes, in the manner of the package haven. */
final class LabelledData {
    private static final String CLASS = "haven_labelled";

    private LabelledData() {}

    @Builtin(
            name = {"read_dta", "read_stata"},
            args = "file, encoding = NULL, col_select = NULL, skip = 0, n_max = Inf, .name_repair = 'unique'",
            help = "Reads a Stata file, keeping codes with their labels.")
    static Value read(
            Context context, Value file, @Nullable String encoding, StatisticalFiles.Part part, Value repair) {
        StataFile stata = Storage.read(
                context,
                file,
                bytes -> StataReader.read(bytes, encoding == null ? null : DecodedText.charset(encoding)));
        Lst.Builder columns = Lst.builder();
        for (StataFile.Variable variable : stata.variables()) {
            Vector values = StataFrames.dated(variable, variable.values())
                    .withAttr("label", variable.label().isEmpty() ? null : Str.of(variable.label()))
                    .withAttr("format.stata", Str.of(variable.format()));
            Vector labels = stata.labelSets().get(variable.labelSet());
            columns.add(
                    variable.name(),
                    labels == null || values.isObject() || values instanceof Str
                            ? values
                            : labelled(values, withTags(labels), values.attr("label")));
        }
        return part.of(context, columns.build(), repair, stata.label());
    }

    private static Vector withTags(Vector labels) {
        int[] codes = labels.ints();
        return Dbl.tabulate(
                        codes.length,
                        i -> codes[i] < StataFile.MISSING_LONG
                                ? codes[i]
                                : StataFile.missing(codes[i] - (long) StataFile.MISSING_LONG))
                .withNames(labels.names());
    }

    @Builtin(
            name = "write_dta",
            args = "data, path, version = 14, label = attr(data, 'label'), strl_threshold = 2045, adjust_tz = TRUE",
            help = "Writes a Stata file.")
    static Value write(
            Context context, Lst frame, Value file, int version, String[] label, int longAbove, boolean asShown) {
        int release = version >= 14 ? 118 : version == 13 ? 117 : version >= 10 ? 114 : 113;
        Lst clocked = frame.map(column ->
                asShown && column.inherits("POSIXct") ? StataFrames.onTheClock(context, column, null) : column);
        StataFrames.store(context, clocked, file, release, label.length == 0 ? "" : label[0], longAbove);
        return context.invisible(frame);
    }

    @Builtin(
            name = "labelled",
            args = "x, labels = NULL, label = NULL",
            help = "Codes with labels for some of their values.")
    static Vector labelled(Vector x, Vector labels, @Nullable Value label) {
        return x.withAttr("label", label)
                .withClass(CLASS, "vctrs_vctr", x.typeName())
                .withAttr(
                        "labels",
                        labels.isNumeric()
                                        && x.isNumeric()
                                        && labels.type() != x.type()
                                        && Vectors.all(labels.doubles(), code -> code == Math.rint(code))
                                ? labels.as(x.type()).withNames(labels.names())
                                : labels);
    }

    @Builtin(
            name = "labelled_spss",
            args = "x, labels = NULL, na_values = NULL, na_range = NULL, label = NULL",
            help = "Labelled codes, of which some are declared missing.")
    static Vector declaring(Vector x, Vector labels, Vector codes, Vector range, @Nullable Value label) {
        if (!range.isNull() && (range.length() != 2 || range.anyNa()))
            throw new EpiError("`na_range` must be a vector of length two.");
        return labelled(x, labels, label)
                .withAttr("na_values", codes)
                .withAttr("na_range", range)
                .withClass(StatisticalFiles.DECLARING, CLASS, "vctrs_vctr", x.typeName());
    }

    @Builtin(name = "c.haven_labelled", args = "...", help = "Joins codes, with the labels of them all.")
    static Value join(Context context, Dots given) {
        List<Vector> pieces = Items.map(given.values(), Value::asVector);
        Vector all = CommonType.combined(pieces, k -> "`.." + (k + 1) + "`");
        Vector kept = all.attrOrNull("labels").asVector();
        boolean sameMissing = true;
        for (Vector piece : pieces) {
            if (!piece.inherits(CLASS)) continue;
            Vector own = piece.attrOrNull("labels").asVector();
            int[] found = TaggedMissing.match(own, kept);
            int[] changed = Positions.where(
                    found.length, k -> found[k] >= 0 && !own.name(k).equals(kept.name(found[k])));
            if (changed.length > 0)
                context.warn("The vectors have conflicting value labels.\nThe first labels are kept for the values "
                        + String.join(", ", own.select(changed).strings()));
            for (String part : List.of("na_values", "na_range"))
                sameMissing &= Equality.identical(piece.attrOrNull(part), all.attrOrNull(part));
        }
        return sameMissing
                ? all
                : all.withAttributes(all.attributes().without("na_values", "na_range"))
                        .withClass(CLASS, "vctrs_vctr", all.typeName());
    }

    @Builtin(name = "is.labelled", args = "x", help = "Whether a vector has value labels.")
    static boolean isLabelled(Value x) {
        return x.inherits(CLASS);
    }

    @Builtin(
            name = "as_factor",
            args = "x, levels = c('default', 'labels', 'values', 'both'), ordered = FALSE, !only_labelled = TRUE, ~...",
            help = "Turns labelled codes into a factor, in a vector or a whole data frame.")
    static Value asFactor(Context context, Vector x, String levels, boolean ordered) {
        if (x instanceof Lst frame) {
            return frame.map(
                    column -> column.inherits(CLASS) ? asFactor(context, column.asVector(), levels, ordered) : column);
        }
        if (x.isFactor()) return x;
        if (x instanceof Lgl) return Factors.withLevels(Factors.from(x), new String[] {"FALSE", "TRUE"});
        if (!x.inherits(CLASS)) {
            return x instanceof Str
                    ? Factors.withLevels(
                            Factors.from(x),
                            Arrays.stream(x.strings())
                                    .filter(Objects::nonNull)
                                    .distinct()
                                    .toArray(String[]::new))
                    : context.factor(x);
        }
        Vector labels = x.attrOrNull("labels").asVector();
        Vector values = levelValues(x, labels, levels);
        int[] labelOf = TaggedMissing.match(values, labels);
        String[] codes = context.strings(values);
        Str names = Str.tabulate(
                codes.length,
                i -> labelOf[i] < 0 || levels.equals("values")
                        ? codes[i]
                        : (levels.equals("both") ? "[" + Objects.requireNonNullElse(codes[i], "NA") + "] " : "")
                                + labels.name(labelOf[i]));
        Groups merged = Groups.of(names);
        Vector factor = Factors.of(
                Vectors.map(TaggedMissing.match(x, values), at -> at < 0 ? Na.INT : merged.codes()[at] + 1),
                names.select(merged.firsts()).strings());
        return (ordered ? factor.withClass("ordered", "factor") : factor).withAttr("label", x.attr("label"));
    }

    /** The values that become levels. A tagged NA does so only through its label, and follows the numbers. */
    private static Vector levelValues(Vector x, Vector labels, String levels) {
        if (levels.equals("labels")) return labels.bare();
        Vector pooled = levels.equals("values") ? x.bare() : Combining.concat(labels.bare(), x.bare());
        Vector distinct = pooled.select(Groups.of(pooled).firsts());
        Vector present = distinct.select(Vectors.filter(Ordering.order(distinct), i -> !distinct.isNa(i)));
        int[] tagged = levels.equals("values") ? new int[0] : TaggedMissing.positions(labels);
        return tagged.length == 0
                ? present
                : Combining.concat(present, labels.bare().select(tagged));
    }

    @Builtin(
            name = "zap_missing",
            args = "x",
            help = "Makes NA of SPSS's missing codes; makes tagged missing values plain, and removes their labels.")
    static Value zapMissing(Value x) {
        if (x instanceof Lst frame) return frame.map(LabelledData::zapMissing);
        if (x.inherits(StatisticalFiles.DECLARING)) return StatisticalFiles.blanked(x.asVector());
        if (!(x instanceof Dbl codes) || !x.inherits(CLASS)) return x;
        Vector labels = x.attrOrNull("labels").asVector();
        return Dbl.tabulate(codes.length(), i -> Na.is(codes.get(i)) ? Na.DOUBLE : codes.get(i))
                .withAttributes(x.attributes())
                .withAttr("labels", Indexing.named(labels, Positions.where(labels.length(), i -> !labels.isNa(i))));
    }

    @Builtin(
            name = "zap_labels",
            args = "x, ~..., user_na = FALSE",
            help = "Removes the value labels. SPSS's missing codes become NA, unless user_na is TRUE.")
    static Value zapLabels(Value x, boolean keepCodes) {
        if (x instanceof Lst frame) return frame.map(column -> zapLabels(column, keepCodes));
        if (!x.inherits(CLASS)) return x;
        Value codes = x.inherits(StatisticalFiles.DECLARING) && !keepCodes ? StatisticalFiles.blanked(x.asVector()) : x;
        return codes.withAttributes(codes.attributes().without("labels", "class", "na_values", "na_range"));
    }

    @Builtin(
            name = {"zap_label", "zap_formats"},
            args = "x, ~...",
            help = "Removes the variable label, or the format that the file gave.")
    static Value zap(Context context, Value x) {
        if (x instanceof Lst frame) return frame.map(column -> zap(context, column));
        return context.name().equals("zap_label")
                ? x.withAttr("label", null)
                : x.withAttributes(x.attributes().without("format.stata", "format.spss", "format.sas"));
    }

    @Builtin(name = "[.haven_labelled", args = "x, ...", help = "Some of the codes, with their labels.")
    static Value subset(Vector x, Dots indices) {
        return Indexing.subset(x.bare(), indices.values(), true)
                .withAttributes(x.attributes().withoutShape());
    }

    @Builtin(
            name = {"Ops.haven_labelled", "Math.haven_labelled", "Summary.haven_labelled"},
            args = "...",
            help = "Computes with the codes alone, so that a result never carries labels that no longer fit.")
    static Value compute(Context context, Dots operands) {
        return context.invoke(
                context.generic(),
                Dots.fromList(operands.toList()
                        .map(operand ->
                                operand.inherits(CLASS) ? operand.asVector().bare() : operand)));
    }

    @Builtin(name = "print.haven_labelled", args = "x, ~...", help = "Prints codes and then their labels.")
    static Value print(Context context, Vector x) {
        context.out((x.inherits(StatisticalFiles.DECLARING) ? "<labelled_spss<" : "<labelled<") + x.typeName() + ">["
                + x.length() + "]>" + (x.attr("label") instanceof Str label ? ": " + label.text(0) : "") + "\n");
        if (x.length() > 0) context.print(TaggedMissing.shown(context, x), Dots.NONE.and("quote", false));
        if (x.attr("na_values") instanceof Vector codes)
            context.out("Missing values: " + String.join(", ", context.strings(codes)) + "\n");
        if (x.attr("na_range") instanceof Vector range)
            context.out("Missing range:  [" + String.join(", ", context.strings(range)) + "]\n");
        return printLabels(context, x);
    }

    @Builtin(name = "print_labels", args = "x, !name = NULL", help = "Prints the labels of some codes.")
    static Value printLabels(Context context, Vector x) {
        if (x.attr("labels") instanceof Vector labels) {
            context.out("\nLabels:\n");
            context.print(
                    Lst.builder()
                            .add("value", TaggedMissing.shown(context, labels))
                            .add("label", Str.labels(labels.names()))
                            .frame(),
                    Dots.NONE.and("row.names", false));
        }
        return context.invisible(x);
    }
}

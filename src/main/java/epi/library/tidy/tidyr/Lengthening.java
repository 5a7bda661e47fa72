package epi.library.tidy.tidyr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.tibble.Tibbles;
import epi.library.tidy.tidyselect.Selection;
import epi.value.Attributes;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** From a column for each measurement to a row for each. */
final class Lengthening {
    private Lengthening() {}

    /** How the names of the columns become values. */
    record Naming(
            String[] namesTo,
            @Nullable String namesPrefix,
            @Nullable Vector namesSep,
            @Nullable String namesPattern,
            Value namesPtypes,
            Value namesTransform,
            String valuesTo) {}

    /** How the values are stacked. */
    record Stacked(
            String colsVary, Value namesRepair, boolean valuesDropNa, Value valuesPtypes, Value valuesTransform) {}

    @Builtin(
            name = "pivot_longer",
            args =
                    "data, cols, !..., cols_vary = c(\"fastest\", \"slowest\"), names_to = \"name\", names_prefix = NULL, names_sep = NULL, names_pattern = NULL, names_ptypes = NULL, names_transform = NULL, names_repair = \"check_unique\", values_to = \"value\", values_drop_na = FALSE, values_ptypes = NULL, values_transform = NULL",
            generic = true,
            help = "Stacks columns into one of values and one of their names.")
    static Value pivot(Context context, Value data, Lazy cols, Naming naming, Stacked stacking) {
        return bySpec(context, data, spec(context, data, cols, naming), stacking);
    }

    @Builtin(
            name = "build_longer_spec",
            args =
                    "data, cols, !..., names_to = \"name\", values_to = \"value\", names_prefix = NULL, names_sep = NULL, names_pattern = NULL, names_ptypes = NULL, names_transform = NULL",
            help = "A table of what pivot_longer would do with each column.")
    static Lst spec(Context context, Value data, Lazy cols, Naming naming) {
        String[] chosen =
                Selection.of(context, Grouped.requireFrame(context, data), cols).names();
        if (chosen.length == 0) throw new EpiError("`cols` must select at least one column.");
        Pattern prefix = Tidy.pattern(context, "^" + Objects.requireNonNullElse(naming.namesPrefix, ""));
        String[] names = Items.strings(chosen, name -> prefix.matcher(name).replaceFirst(""));
        if (naming.namesTo.length > 1 && (naming.namesSep == null) == (naming.namesPattern == null)) {
            throw new EpiError(
                    "If you supply multiple names in `names_to` you must also supply one of `names_sep` or `names_pattern`.");
        }
        if (naming.namesTo.length == 1 && naming.namesSep != null)
            throw new EpiError("`names_sep` can't be used with a length 1 `names_to`.");
        Lst parts = naming.namesPattern != null
                ? Separating.captured(context, names, naming.namesTo, naming.namesPattern)
                : naming.namesSep != null
                        ? Separating.pieces(context, names, naming.namesTo, naming.namesSep, "warn", "warn")
                        : Separating.named(naming.namesTo, k -> Str.of(names));
        Lst.Builder spec = Lst.builder()
                .add(".name", chosen)
                .add(
                        ".value",
                        parts.has(".value")
                                ? parts.get(".value")
                                : Str.of(naming.valuesTo).recycled(chosen.length));
        for (int k = 0; k < parts.length(); k++) {
            String key = parts.name(k);
            if (!key.equals(".value"))
                spec.add(
                        key,
                        Tidy.typed(
                                Tidy.transformed(context, parts.get(k).asVector(), naming.namesTransform, key),
                                naming.namesPtypes,
                                key));
        }
        return Tibbles.of(spec.build(), chosen.length);
    }

    static Lst keysOf(Lst spec) {
        if (!(spec.get(".name") instanceof Str) || !(spec.get(".value") instanceof Str))
            throw new EpiError("`spec` must have `.name` and `.value` columns of text.");
        return Tidy.without(spec, spec.indexOf(".name"), spec.indexOf(".value"));
    }

    @Builtin(
            name = "pivot_longer_spec",
            args =
                    "data, spec, !..., cols_vary = c(\"fastest\", \"slowest\"), names_repair = \"check_unique\", values_drop_na = FALSE, values_ptypes = NULL, values_transform = NULL",
            help = "As pivot_longer, from such a table.")
    static Value bySpec(Context context, Value given, Lst spec, Stacked stacking) {
        Grouped data = Grouped.of(context, given);
        Lst keys = keysOf(spec);
        String[] sources = spec.texts(".name");
        Groups values = Groups.of(spec.vector(".value"));
        // Columns that would share a cell get rows of their own, in turn.
        List<Vector> identity = new ArrayList<>(Rows.columnsOf(keys));
        Groups cells = Groups.ofRows(Rows.keys(Items.concat(identity, List.of(spec.vector(".value")))), sources.length);
        int[] seen = new int[cells.count()];
        identity.add(Int.tabulate(sources.length, c -> seen[cells.codes()[c]]++));
        Groups slots = Groups.ofRows(Rows.keys(identity), sources.length);
        int n = data.frame.nrow();
        int count = slots.count();
        int size = Rows.feasible(
                (double) n * count, data.frame.length() - sources.length + spec.length(), "The long table");
        boolean fastest = stacking.colsVary.equals("fastest");
        int[] stackedAt = Positions.of(size, i -> fastest ? i % count * n + i / count : i);
        Lst.Builder measured = Lst.builder();
        for (int v = 0; v < values.count(); v++) {
            String name = spec.texts(".value")[values.firsts()[v]];
            String[] labels = new String[count];
            List<Vector> pieces = new ArrayList<>(Collections.nCopies(count, Type.LOGICAL.missing(n)));
            for (int c = 0; c < sources.length; c++) {
                if (values.codes()[c] != v) continue;
                labels[slots.codes()[c]] = sources[c];
                pieces.set(
                        slots.codes()[c],
                        Tidy.typed(
                                Tidy.transformed(
                                        context, data.frame.vector(sources[c]), stacking.valuesTransform, name),
                                stacking.valuesPtypes,
                                name));
            }
            if (name != null)
                measured.add(name, Rows.slice(CommonType.combined(pieces, k -> "`" + labels[k] + "`"), stackedAt));
        }
        Lst measures = Tibbles.of(measured.build(), size);
        int[] kept = stacking.valuesDropNa
                ? Positions.where(size, i -> !Rows.isMissing(measures, i))
                : Positions.range(0, size);
        Lst columns = Lst.builder()
                .addAll(Tidy.sliced(
                        Tidy.without(data.frame, Items.ints(sources, data.frame::indexOf)),
                        Positions.of(kept.length, i -> stackedAt[kept[i]] % n)))
                .addAll(Tidy.sliced(keys, Positions.of(kept.length, i -> slots.firsts()[stackedAt[kept[i]] / n])))
                .addAll(kept.length == size ? measures : Tidy.sliced(measures, kept))
                .build();
        return Tidy.tibble(context, data, Tidy.repaired(context, columns, stacking.namesRepair), kept.length);
    }

    @Builtin(
            name = "gather",
            args = "data, key = \"key\", value = \"value\", ..., na.rm = FALSE, convert = FALSE, factor_key = FALSE",
            help = "Stacks columns one after another. Superseded by pivot_longer.")
    static Value gather(
            Context context,
            Grouped data,
            Lazy key,
            Lazy value,
            Dots dots,
            boolean dropMissing,
            boolean convert,
            boolean factorKey) {
        String keyName = Tidy.newName(context, key);
        String valueName = Tidy.newName(context, value);
        int[] chosen = dots.size() > 0
                ? Selection.of(context, data.frame, dots).positions()
                : Positions.where(
                        data.frame.length(),
                        j -> !data.frame.name(j).equals(keyName)
                                && !data.frame.name(j).equals(valueName));
        if (chosen.length == 0) return data.frame;
        int n = data.frame.nrow();
        int size = Rows.feasible((double) n * chosen.length, data.frame.length() - chosen.length + 2, "The long table");
        List<Vector> pieces = Rows.columnsOf(data.frame.select(chosen));
        Attributes shared = pieces.get(0).attributes().withoutShape();
        boolean alike = Items.all(
                pieces,
                piece -> Equality.identical(piece.attributes().withoutShape().toList(), shared.toList()));
        if (!alike) context.warn("attributes are not identical across measure variables; they will be dropped");
        Vector values =
                Combining.concat(Items.map(pieces, piece -> piece.isFactor() ? Str.of(piece.strings()) : piece));
        String[] labels = Str.array(chosen.length, k -> data.frame.name(chosen[k]));
        Vector keys = Factors.of(Positions.of(size, i -> i / n + 1), labels);
        Lst columns = Tidy.sliced(Tidy.without(data.frame, chosen), Positions.of(size, i -> i % n))
                .with(keyName, factorKey && !convert ? keys : Tidy.converted(context, Str.of(keys.strings()), convert))
                .with(valueName, alike && !pieces.get(0).isFactor() ? values.withAttributes(shared) : values);
        Lst all = data.frame.inherits("tbl_df") ? Tidy.tibble(context, data, columns, size) : Frames.of(columns);
        return dropMissing ? context.invoke("[", all, Lgl.tabulate(size, i -> !values.isNa(i)), Symbol.MISSING) : all;
    }
}

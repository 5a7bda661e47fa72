package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.vectors.Totals;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** {@code cbind} and {@code rbind} on data frames. */
final class FrameBinding {
    private FrameBinding() {}

    @Builtin(
            name = "cbind.data.frame",
            args = "..., ~deparse.level",
            help = "Joins data frames and vectors side by side.")
    static Value bindColumns(Context context, Dots dots) {
        return context.invoke("data.frame", dots.and("check.names", false));
    }

    @Builtin(
            name = "rbind.data.frame",
            args = "..., ~deparse.level, make.row.names = TRUE, stringsAsFactors = FALSE",
            help = "Stacks data frames, matching their columns by name.")
    static Value bindRows(Context context, Dots all, boolean makeRowNames, boolean stringsAsFactors) {
        Dots given = all.select(Positions.where(all.size(), k -> all.get(k).length() > 0));
        Dots dots = given.select(Positions.where(
                given.size(),
                k -> !given.get(k).isFrame() || given.get(k).asVector().nrow() > 0));
        if (dots.size() == 0) return given.size() > 0 ? given.get(0) : Frames.of(Lst.EMPTY);
        Value first = Items.first(dots.values(), Value::isFrame, dots.get(0));
        Lst template = first.isFrame()
                ? (Lst) first
                : context.invoke(
                                "as.data.frame",
                                Dots.of(first.isMatrix() ? first : first.asList())
                                        .and("stringsAsFactors", stringsAsFactors))
                        .asList();
        List<Lst> pieces = Items.map(dots.values(), piece -> aligned(context, piece, template));
        Lst columns = Lst.tabulate(
                template.length(),
                j -> stacked(
                        context,
                        template.get(j),
                        Items.map(pieces, piece -> piece.get(j).asVector())));
        int n = Items.total(pieces, Lst::nrow);
        return columns.withAttributes(
                template.attributes().with("row.names", makeRowNames ? rowNames(dots, pieces, n) : Int.range(1, n)));
    }

    /** A frame, list, matrix or vector as a frame with the template's columns in their order. */
    private static Lst aligned(Context context, Value piece, Lst template) {
        Vector x = piece.isMatrix() ? context.invoke("as.data.frame", piece).asVector() : piece.asVector();
        if (!(x instanceof Lst list)) {
            if (template.length() % x.length() != 0) {
                context.warn("number of columns of result, " + template.length()
                        + ", is not a multiple of vector length " + x.length());
            }
            return Frames.of(Lst.tabulate(template.length(), j -> Frames.rowsOf(x, new int[] {j % x.length()})));
        }
        if (list.length() != template.length()) {
            throw new EpiError("numbers of columns of arguments do not match\nThey have " + template.length() + " and "
                    + list.length());
        }
        Lst frame = list.isFrame() ? list : Frames.of(list);
        if (list.names() == null || Arrays.equals(list.names(), template.names())) return frame;
        int[] order = Groups.match(FrameIndexing.columnNames(template), FrameIndexing.columnNames(list));
        int[] absent = Positions.where(order.length, j -> order[j] < 0);
        if (absent.length > 0) {
            throw new EpiError("names do not match previous names\nOne of the frames has no column '"
                    + template.name(absent[0]) + "'"
                    + Names.suggestion(template.name(absent[0]), Arrays.asList(FrameIndexing.columnNames(list))));
        }
        return Frames.of(frame.select(order), Frames.rowNames(frame));
    }

    /** The parts end to end, in the class of the first. A factor gains the levels of other factors and of text. */
    static Vector stacked(Context context, Value first, List<Vector> parts) {
        if (first.isMatrix() || first.isFrame()) {
            Value all = context.invoke("rbind", parts.toArray(new Value[0]));
            return all.withAttributes(all.attributes()
                            .plus(
                                    first.isFrame()
                                            ? first.attributes().only("class")
                                            : first.attributes().withoutShape()))
                    .asVector();
        }
        if (first.isFactor()) {
            Set<String> levels = new LinkedHashSet<>(Arrays.asList(Factors.levels(first)));
            for (Vector part : parts) {
                levels.addAll(
                        Arrays.asList(part instanceof Str ? Totals.present(part).strings() : Factors.levels(part)));
            }
            Vector labels = Combining.concat(Items.map(parts, part -> Str.of(context.strings(part))));
            boolean ordered =
                    Items.all(parts, part -> !part.isFactor() || part.inherits("ordered")) && first.inherits("ordered");
            Vector empty = Factors.of(new int[0], levels.toArray(new String[0]))
                    .withAttr("class", ordered ? first.attr("class") : Str.of("factor"));
            return context.invoke(
                            "[<-", Dots.of(empty, Int.range(1, labels.length())).and("value", labels))
                    .asVector();
        }
        if (first.inherits("Date") || first.inherits("difftime") || first.inherits("POSIXct")) {
            Value all = context.invoke(
                    "c",
                    Dots.of(Frames.rowsOf(first.asVector(), new int[0])).and(Dots.of(parts.toArray(new Value[0]))));
            // Unlike c(), binding keeps the unit or zone of the first part.
            return (first.inherits("difftime")
                            ? context.invoke("units<-", all, first.attrOrNull("units"))
                            : all.withAttr("tzone", first.attr("tzone")))
                    .asVector();
        }
        return Combining.concat(Items.map(parts, part -> part.isFactor() ? Str.of(part.strings()) : part))
                .withAttributes(first.attributes().withoutShape());
    }

    private static Vector rowNames(Dots dots, List<Lst> pieces, int n) {
        List<Vector> labels = new ArrayList<>();
        boolean automatic = true;
        int before = 0;
        for (int k = 0; k < pieces.size(); k++) {
            Vector own = Frames.rowNames(pieces.get(k));
            String name = dots.name(k);
            boolean plain = dots.get(k).isAtomic() && !dots.get(k).isMatrix();
            boolean numbered = name.isEmpty()
                    && Equality.identical(own, Int.range(1, own.length()))
                    && (automatic || !dots.get(k).isFrame());
            automatic &= numbered || plain;
            String[] texts = numbered || name.isEmpty() ? null : own.strings();
            labels.add(
                    numbered
                            ? Int.range(before + 1, before + own.length())
                            : texts == null
                                    ? own
                                    : Str.tabulate(
                                            texts.length, i -> texts.length == 1 ? name : name + "." + texts[i]));
            before += own.length();
        }
        if (automatic) return Int.range(1, n);
        Vector all = Combining.concat(labels);
        return Groups.of(all).count() == n ? all : Str.of(Names.unique(all.strings(), ""));
    }
}

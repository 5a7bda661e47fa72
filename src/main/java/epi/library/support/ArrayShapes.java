package epi.library.support;

import epi.value.Indexing;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;

/** Gives values the dimensions and labels of part of an array. */
public final class ArrayShapes {
    private ArrayShapes() {}

    /** Values, one for each cell of some dimensions of an array, with those dimensions' extents and labels. */
    public static Vector shaped(Vector values, Vector array, int[] dimensions) {
        return dimensions.length == 1
                ? values.withAttr(
                        "names", array.attr("dimnames") instanceof Lst labels ? labels.get(dimensions[0]) : null)
                : asArray(values, array, dimensions);
    }

    /** As {@link #shaped}, but an array even if of one dimension. */
    public static Vector asArray(Vector values, Vector array, int[] dimensions) {
        Vector labels = array.attr("dimnames") instanceof Lst all ? Indexing.named(all, dimensions) : Null.VALUE;
        return values.withDim(Positions.pick(Objects.requireNonNull(array.dim()), dimensions))
                .withAttr(
                        "dimnames",
                        labels.names() == null && Items.all(labels.elements(), Value::isNull) ? null : labels);
    }

    /** With letters for the levels of any dimension that has no labels. */
    public static Vector labelled(Vector array) {
        int[] dim = Objects.requireNonNull(array.dim());
        return array.withAttr(
                "dimnames",
                Lst.tabulate(
                                dim.length,
                                d -> Str.labels(
                                        array.dimnames(d) != null
                                                ? array.dimnames(d)
                                                : Names.unique(
                                                        Str.array(dim[d], i -> Character.toString('A' + i % 26)), "")))
                        .withNames(array.dimensionNames()));
    }
}

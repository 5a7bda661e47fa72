package epi.library.tidy.patchwork;

import epi.eval.Builtin;
import epi.math.linear.Vectors;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Value;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Designs that give each plot a rectangle of rows and columns. */
final class PatchAreas {
    private static final String[] SIDES = {"t", "l", "b", "r"};
    private static final int MOST = 1000;

    private PatchAreas() {}

    @Builtin(
            name = "area",
            args = "t, l, b, r",
            help = "The top row, left column, bottom row and right column of a plot in a design.")
    static Value area(int top, int left, @Nullable Integer bottom, @Nullable Integer right) {
        int[] sides = {top, left, bottom == null ? top : bottom, right == null ? left : right};
        if (top < 1 || left < 1 || sides[2] < top || sides[3] < left || sides[2] > MOST || sides[3] > MOST)
            throw new EpiError("An area needs 1 <= t <= b and 1 <= l <= r, up to " + MOST);
        return Lst.tabulate(4, k -> Dbl.of(sides[k])).withNames(SIDES).withClass("patch_area");
    }

    @Builtin(name = "c.patch_area", args = "...", help = "Joins areas into a design.")
    static Value join(Dots areas) {
        if (!Items.all(areas.values(), area -> area.inherits("patch_area")))
            throw new EpiError("Areas can only be combined with each other");
        return Lst.tabulate(
                        4,
                        k -> Combining.concat(
                                Items.map(areas.values(), area -> area.asList().vector(SIDES[k]))))
                .withNames(SIDES)
                .withClass("patch_area");
    }

    /** The plot in each cell, or -1. */
    static int[][] cells(Lst areas) {
        int[] bottoms = areas.vector("b").ints();
        int[] rights = areas.vector("r").ints();
        int[][] cells = new int[Vectors.max(bottoms, 1)][Vectors.max(rights, 1)];
        for (int[] row : cells) Arrays.fill(row, -1);
        for (int k = 0; k < bottoms.length; k++) {
            for (int i = areas.vector("t").ints()[k] - 1; i < bottoms[k]; i++) {
                for (int j = areas.vector("l").ints()[k] - 1; j < rights[k]; j++) {
                    if (cells[i][j] >= 0)
                        throw new EpiError("epi does not support areas that overlap\nUse inset_element()");
                    cells[i][j] = k;
                }
            }
        }
        return cells;
    }
}

package epi.library.tidy.tidyselect;

import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.tidy.rlang.DataMask;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Quosure;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chosen columns: their positions, counted from zero, and the names that they are to have. */
public record Selection(int[] positions, String[] names) {
    /** The columns that the arguments choose, as {@code select} reads them. */
    public static Selection of(Context context, Lst data, List<DynamicDots.Argument> arguments) {
        return new Selector(context, data).select(arguments);
    }

    public static Selection of(Context context, Lst data, Dots dots) {
        return of(context, data, DynamicDots.quosures(context, dots));
    }

    /** Null chooses nothing. */
    public static Selection of(Context context, Lst data, @Nullable Quosure quosure) {
        return of(context, data, quosure == null ? List.of() : List.of(new DynamicDots.Argument("", quosure)));
    }

    public static Selection of(Context context, Lst data, @Nullable Lazy argument) {
        return of(context, data, Quosure.optional(context, argument));
    }

    /** The position of the one column that {@code pull} would take: a negative number counts from the right. */
    public static int single(Context context, Lst data, Quosure quosure) {
        Lst positions = Lst.along(data, j -> Int.of(j + 1));
        Value found =
                new Selector(context, data).within(() -> DataMask.of(positions).eval(context, quosure));
        if (found.isNumeric() && found.length() == 1 && found.doubles()[0] < 0) {
            found = Dbl.of(data.length() + 1 + found.doubles()[0]);
        }
        Selection chosen =
                of(context, data, quosure.with(found instanceof Vector ? found : Call.of("identity", found)));
        if (chosen.size() != 1)
            throw new EpiError(
                    "`" + quosure.label(context) + "` must select exactly one column, not " + chosen.size() + ".");
        return chosen.positions[0];
    }

    public int size() {
        return positions.length;
    }

    public boolean contains(int position) {
        return Vectors.any(positions, each -> each == position);
    }

    /** The chosen columns, as a plain list under their new names. */
    public Lst from(Lst data) {
        return data.select(positions).withNames(names);
    }
}

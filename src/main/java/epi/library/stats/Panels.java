package epi.library.stats;

import epi.eval.Context;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Int;
import epi.value.Value;
import java.util.function.IntConsumer;

/** Lays several plots out on one page. */
public final class Panels {
    private static final int MOST_IN_A_ROW = 3;

    private Panels() {}

    /** Draws each panel, and then puts the layout back. A single one takes its place in the user's own layout. */
    public static void draw(Context context, int count, IntConsumer panel) {
        int columns = Math.min(MOST_IN_A_ROW, (int) Math.ceil(Math.sqrt(count)));
        Value before = count < 2
                ? null
                : context.invoke(
                        "par",
                        Dots.NONE
                                .and("mfrow", Int.of(Math.min(MOST_IN_A_ROW, (count + columns - 1) / columns), columns))
                                .and("mar", Dbl.of(4.5, 4.5, 1.5, 1)));
        try {
            for (int k = 0; k < count; k++) panel.accept(k);
        } finally {
            if (before != null) context.invoke("par", before);
        }
    }
}

package epi.draw;

import java.util.List;
import java.util.concurrent.CancellationException;

/** A display list, painted in order on a sheet whose size is in points. */
public record Page(double width, double height, int background, List<Shape> shapes) {
    /** Points in an inch. */
    public static final double INCH = 72;

    /** Painting a crowded page takes long, and Ctrl-C must stop it. */
    public static void stopIfInterrupted() {
        if (Thread.currentThread().isInterrupted()) throw new CancellationException();
    }
}

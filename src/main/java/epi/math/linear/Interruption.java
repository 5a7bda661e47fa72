package epi.math.linear;

import java.util.concurrent.CancellationException;

/** Lets a user stop a long computation. */
public final class Interruption {
    private Interruption() {}

    public static void check() {
        if (Thread.currentThread().isInterrupted()) throw new CancellationException();
    }
}

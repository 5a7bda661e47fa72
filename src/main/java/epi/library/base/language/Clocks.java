package epi.library.base.language;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.value.Arithmetic;
import epi.value.Dbl;
import epi.value.Int;
import epi.value.Operator;
import epi.value.Value;
import epi.value.Vector;
import java.time.Duration;
import java.util.concurrent.CancellationException;

/** Measuring and passing time. */
final class Clocks {
    private Clocks() {}

    @Builtin(name = "Sys.sleep", args = "time", help = "Waits for some seconds.")
    static void sleep(Context context, double time) {
        context.interpreter().output().flush();
        try {
            Thread.sleep((long) (time * 1000));
        } catch (InterruptedException e) {
            throw new CancellationException();
        }
    }

    private static final class Clock {
        final long start = System.nanoTime();
    }

    @Builtin(name = "proc.time", args = "", help = "The seconds of processor and clock time so far.")
    static Vector processTime(Context context) {
        long start = context.state(Clock.class, Clock::new).start;
        double used = ProcessHandle.current()
                        .info()
                        .totalCpuDuration()
                        .orElse(Duration.ZERO)
                        .toMillis()
                / 1e3;
        return Dbl.of(used, 0, Math.rint((System.nanoTime() - start) / 1e6) / 1e3, 0, 0)
                .withNames("user.self", "sys.self", "elapsed", "user.child", "sys.child")
                .withClass("proc_time");
    }

    @Builtin(name = "system.time", args = "expr, gcFirst = TRUE", help = "The seconds that an expression takes.")
    static Value time(Context context, Lazy expr, boolean collectFirst) {
        if (collectFirst) System.gc();
        Vector before = processTime(context);
        expr.value();
        return Arithmetic.apply(Operator.SUBTRACT, processTime(context), before, context);
    }

    @Builtin(name = "print.proc_time", args = "x, ~...", help = "Shows processor and clock time.")
    static void printTime(Context context, Vector x) {
        context.print(
                context.invoke("round", x.slice(0, 3), Int.of(3)).asVector().withNames("user", "system", "elapsed"));
    }

    @Builtin(name = "gc", args = "~...", help = "Frees memory that is no longer used, which also happens by itself.")
    static void collect() {
        System.gc();
    }
}

package epi.eval;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** A thread with room for deep recursion. It is no FutureTask, whose classes would add to every start. */
final class LargeStack<T> extends Thread {
    /** Enough for the deepest recursion that the evaluator allows. It is reserved, and only used as needed. */
    private static final long BYTES = 1L << 29;

    private final Callable<T> task;
    private final List<T> result = new ArrayList<>();
    private @Nullable Throwable fault;

    private LargeStack(Callable<T> task) {
        super(null, null, "epi", BYTES);
        this.task = task;
    }

    @Override
    public void run() {
        try {
            result.add(task.call());
        } catch (Exception | Error e) {
            fault = e;
        }
    }

    static <T> T run(Callable<T> task) {
        LargeStack<T> worker = new LargeStack<>(task);
        worker.start();
        while (worker.isAlive()) {
            try {
                worker.join();
            } catch (InterruptedException e) {
                worker.interrupt();
            }
        }
        if (worker.fault == null) return worker.result.get(0);
        throw worker.fault instanceof RuntimeException fault ? fault : new IllegalStateException(worker.fault);
    }
}

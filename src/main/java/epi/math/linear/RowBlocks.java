package epi.math.linear;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.AtomicInteger;

/** Work over rows in parallel. The blocks depend on the number of rows alone, so no result depends on the threads. */
public record RowBlocks(int rows, int count) {
    private static final int SMALLEST = 16_384;
    private static final int MOST = 32;
    private static final int RUN = 1024;

    public static RowBlocks of(int rows) {
        return atMost(rows, MOST);
    }

    public static RowBlocks atMost(int rows, int limit) {
        return new RowBlocks(rows, Math.max(1, Math.min(Math.min(limit, MOST), rows / SMALLEST)));
    }

    /** What is done to one block of rows. */
    @FunctionalInterface
    public interface Task {
        void run(int block, int from, int to);
    }

    public void forEach(Task task) {
        Interruption.check();
        if (count == 1) {
            task.run(0, 0, rows);
            return;
        }
        AtomicInteger next = new AtomicInteger();
        Runnable worker = () -> {
            for (int block = next.getAndIncrement(); block < count; block = next.getAndIncrement()) {
                task.run(block, start(block), start(block + 1));
            }
        };
        List<ForkJoinTask<?>> helpers = new ArrayList<>();
        for (int i = 1; i < Math.min(count, Runtime.getRuntime().availableProcessors()); i++) {
            helpers.add(ForkJoinPool.commonPool().submit(worker));
        }
        worker.run();
        for (ForkJoinTask<?> helper : helpers) helper.join();
    }

    /** In runs that are short enough to stay in the cache, and so many that the task is soon compiled. */
    public void forEachRun(Task task) {
        forEach((block, from, to) -> {
            for (int start = from; start < to; start += RUN) task.run(block, start, start + Math.min(RUN, to - start));
        });
    }

    private int start(int block) {
        return (int) ((long) rows * block / count);
    }
}

package epi.cli;

import epi.eval.Interpreter;
import epi.print.Text;
import java.io.FilterWriter;
import java.io.IOException;
import java.io.Writer;
import java.util.Timer;
import java.util.TimerTask;

/** On a terminal, a line that says what has been running for more than two seconds. It clears before any output. */
final class Progress implements AutoCloseable {
    private static final long QUIET_MILLIS = 2000;
    private static final long TICK_MILLIS = 250;

    private final Writer terminal;
    private final Timer timer = new Timer("epi-progress", true);
    private boolean running;
    private boolean atLineStart = true;
    private long started;
    private long lastOutput;
    private int shown;

    Progress(Writer terminal) {
        this.terminal = terminal;
    }

    private static long now() {
        return System.nanoTime() / 1_000_000;
    }

    void watch(Interpreter interpreter) {
        timer.schedule(
                new TimerTask() {
                    @Override
                    public void run() {
                        tick(interpreter.activity());
                    }
                },
                QUIET_MILLIS,
                TICK_MILLIS);
    }

    synchronized void setRunning(boolean isRunning) {
        draw("");
        running = isRunning;
        started = now();
        lastOutput = started;
        atLineStart = true;
    }

    private synchronized void tick(String activity) {
        if (running && atLineStart && now() - lastOutput > QUIET_MILLIS) {
            draw("running " + activity + ": " + (now() - started) / 1000 + " s (Ctrl-C stops it)");
        }
    }

    private void draw(String line) {
        try {
            if (shown > 0 || !line.isEmpty()) {
                terminal.append('\r')
                        .append(Text.padRight(line, shown))
                        .append('\r')
                        .flush();
            }
            shown = line.length();
        } catch (IOException closed) {
            running = false;
        }
    }

    /** A writer to the same screen, which clears the line first. */
    Writer sharing(Writer writer) {
        return new FilterWriter(writer) {
            @Override
            public void write(String text, int offset, int length) throws IOException {
                synchronized (Progress.this) {
                    draw("");
                    lastOutput = now();
                    atLineStart = length == 0 ? atLineStart : text.charAt(offset + length - 1) == '\n';
                    out.write(text, offset, length);
                    out.flush();
                }
            }
        };
    }

    @Override
    public void close() {
        timer.cancel();
        setRunning(false);
    }
}

package epi.cli;

import epi.draw.canvas.Devices;
import epi.draw.device.FileOutput;
import epi.eval.Interpreter;
import epi.eval.session.Source;
import java.io.Writer;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Runs a script in an interpreter of its own, and gives the exit status. */
record ScriptRun(Source source, Interpreter.Invocation invocation, Interpreter.Mode mode, Streams streams)
        implements Callable<Integer> {
    static epi.draw.Destination plotFiles(Interpreter interpreter, String stem) {
        Path folder = interpreter.folder();
        return FileOutput.numberedSvg(
                folder,
                stem,
                path -> interpreter.output().error("Note: plot written to " + folder.relativize(path) + "\n"));
    }

    @Override
    public Integer call() {
        if (!streams.terminal()) return run(streams.out(), streams.err(), null);
        try (Progress progress = new Progress(streams.err())) {
            return run(progress.sharing(streams.out()), progress.sharing(streams.err()), progress);
        }
    }

    private int run(Writer out, Writer err, @Nullable Progress progress) {
        try (Interpreter interpreter = new Interpreter(out, err)) {
            interpreter.setFolder(streams.folder());
            interpreter.setInvocation(invocation);
            interpreter.state(Devices.class, Devices::new).setScreen(plotFiles(interpreter, stem()));
            if (progress != null) {
                progress.watch(interpreter);
                progress.setRunning(true);
            }
            boolean clean = interpreter.run(source, mode);
            return interpreter.quitStatus().orElse(clean ? 0 : 1);
        }
    }

    private String stem() {
        String name = invocation.script() == null
                ? "plot"
                : String.valueOf(invocation.script().getFileName());
        return name.lastIndexOf('.') > 0 ? name.substring(0, name.lastIndexOf('.')) : name;
    }
}

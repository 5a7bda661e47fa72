package epi.cli;

import epi.draw.Devices;
import epi.draw.FileOutput;
import epi.eval.Interpreter;
import epi.eval.Source;
import java.io.Writer;
import java.nio.file.Path;
import java.util.concurrent.Callable;

/** Runs a script in an interpreter of its own, and gives the exit status. */
record ScriptRun(
        Source source, Interpreter.Invocation invocation, Interpreter.Mode mode, Path folder, Writer out, Writer err)
        implements Callable<Integer> {
    @Override
    public Integer call() {
        System.setProperty("java.awt.headless", "true");
        try (Interpreter interpreter = new Interpreter(out, err)) {
            interpreter.setFolder(folder);
            interpreter.setInvocation(invocation);
            interpreter
                    .state(Devices.class, Devices::new)
                    .setScreen(FileOutput.numberedSvg(
                            interpreter.folder(),
                            stem(),
                            path -> interpreter
                                    .output()
                                    .error("Note: plot written to "
                                            + interpreter.folder().relativize(path) + "\n")));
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

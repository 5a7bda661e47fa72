package epi.document;

import epi.eval.session.Source;
import epi.value.Items;
import java.util.List;
import java.util.regex.Pattern;

/** A script, transcript or course document: its lines, what they are, and where a notebook's cells start. Lines count from zero. */
public record Document(String name, List<String> lines, List<Part> parts, List<Fence> fences, List<Integer> cells) {
    /** A piece of a document. */
    public sealed interface Part permits Prose, Command {}

    /** Text between commands, in Markdown. */
    public record Prose(String text, int start) implements Part {}

    /** Where a command stands, which decides how its output is written. */
    enum Setting {
        TRANSCRIPT,
        FENCED_TRANSCRIPT,
        FENCED_CODE,
        CHUNK,
        PROSE
    }

    /**
     * Code on the lines from {@code start} up to {@code end}, with its chunk's options, and the output that the document
     * shows for it.
     */
    public record Command(String code, int start, int end, Setting setting, String options, Shown shown)
            implements Part {
        /** Whether a chunk option such as {@code eval} is turned off. */
        boolean isOff(String option) {
            return Pattern.compile("(?<![\\w.])" + option + "\\s*[=:]\\s*['\"]?(F|FALSE|false|hide)\\b")
                    .matcher(options)
                    .find();
        }

        Command showing(Shown output) {
            return new Command(code, start, end, setting, options, output);
        }
    }

    /** Lines of output. It is not {@code certain} if prose parts it from the command, or no fence marks it. */
    public record Shown(int start, int end, boolean certain) {
        boolean isEmpty() {
            return start == end;
        }
    }

    public static Document read(String name, String text) {
        return name.endsWith(".ipynb")
                ? NotebookReader.read(name, text)
                : new DocumentReader(name, text.lines().toList()).read();
    }

    public boolean isNotebook() {
        return !cells.isEmpty();
    }

    /** Code that starts on a line, which its errors then name. */
    public Source source(String code, int line) {
        if (!isNotebook()) return new Source(name, line + 1, code);
        int cell = Items.count(cells, start -> start <= line);
        return new Source(name + ", cell " + cell, line + 1 - cells.get(cell - 1), code);
    }

    public String place(int line) {
        Source at = source("", line);
        return at.file() + ":" + at.firstLine();
    }

    public List<Command> commands() {
        return parts.stream()
                .filter(Command.class::isInstance)
                .map(Command.class::cast)
                .toList();
    }
}

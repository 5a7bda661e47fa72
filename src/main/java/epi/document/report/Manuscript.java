package epi.document.report;

import epi.document.Document;
import epi.document.Fence;
import epi.document.Pasted;
import epi.syntax.CommandReader;
import epi.syntax.SyntaxError;
import epi.value.Items;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A document as its author divided it: a header, prose, and chunks of code. Lines count from zero. */
record Manuscript(Document document, String header, List<Piece> pieces, boolean chunked) {
    private static final Pattern HEADER =
            Pattern.compile("(?s)\\A(\\s*---[ \\t]*\n(?!\n).*?\n)(?:---|\\.\\.\\.)[ \\t]*\n");

    /** A comment that opens a chunk of a script. But for #+, it must set an option, since such comments also head sections. */
    private static final Pattern OPENER =
            Pattern.compile("#\\+ (.*)|#+(?:\\+| *(?:-{4,}|%%|@knitr)) *((?:[\\w.-]* *, *)?[\\w.]+ *=.*?)[ -]*");

    /** Prose or a chunk. */
    sealed interface Piece {}

    /** Markdown that starts on a line. */
    record Passage(String text, int line) implements Piece {}

    /** A command with the comments before it. */
    record Step(String code, int line) {}

    /** {@code options} are R arguments, and {@code yaml} is from the lines that start with #|. */
    record Chunk(String engine, String label, String options, String yaml, String indent, int line, List<Step> steps)
            implements Piece {}

    /** In a document with chunks only they are code; in any other, whatever replay would run. */
    static Manuscript of(Document document) {
        boolean chunked = Items.any(document.fences(), fence -> fence.engine().equalsIgnoreCase("r"))
                || (document.commands().isEmpty()
                        && (document.name().matches("(?i).*\\.[rq]md")
                                || Items.any(document.fences(), Fence::isChunk)));
        List<Piece> pieces = chunked ? asWritten(document) : asReplayed(document);
        if (pieces.isEmpty() || !(pieces.get(0) instanceof Passage first))
            return new Manuscript(document, "", pieces, chunked);
        Matcher header = HEADER.matcher(first.text);
        if (!header.find()) return new Manuscript(document, "", pieces, chunked);
        pieces.set(
                0,
                new Passage(
                        first.text.substring(header.end()),
                        first.line + (int) header.group().lines().count()));
        return new Manuscript(document, header.group(1), pieces, chunked);
    }

    private static List<Piece> asWritten(Document document) {
        List<String> lines = document.lines();
        List<Piece> pieces = new ArrayList<>();
        int at = 0;
        for (Fence fence : Items.where(document.fences(), Fence::isChunk)) {
            for (; at < fence.opening(); at++) pieces.add(new Passage(lines.get(at) + "\n", at));
            pieces.add(chunk(fence.engine(), fence.header(), fence.indent(), at, fence.body(lines), at + 1));
            at = fence.next();
        }
        for (; at < lines.size(); at++) pieces.add(new Passage(lines.get(at) + "\n", at));
        return joined(pieces);
    }

    /** In a script, an opener or a run of lines that start with #| begins a chunk and gives its options. */
    private static List<Piece> asReplayed(Document document) {
        List<Piece> pieces = new ArrayList<>();

        for (Document.Part part : document.parts()) {
            if (part instanceof Document.Prose prose) {
                pieces.add(new Passage(prose.text() + "\n", prose.start()));
            } else if (part instanceof Document.Command command) {
                if (document.isNotebook()) {
                    pieces.add(chunk(
                            "r",
                            command.options(),
                            "",
                            command.start(),
                            command.code().lines().toList(),
                            command.start()));
                    continue;
                }
                Matcher opener = OPENER.matcher(command.code());
                boolean opens = opener.matches();
                int first = command.start();
                while (first > 0 && document.lines().get(first - 1).startsWith("#|")) first--;
                Chunk last = !pieces.isEmpty() && pieces.get(pieces.size() - 1) instanceof Chunk chunk ? chunk : null;
                if (opens || first < command.start() || last == null) {
                    String header = opens
                            ? Objects.requireNonNullElse(opener.group(1), opener.group(2))
                            : last != null && last.steps.isEmpty() ? last.options : "";
                    last = chunk("r", header, "", first, document.lines().subList(first, command.start()), 0);
                    pieces.add(last);
                }
                if (!opens) last.steps.add(new Step(command.code(), command.start()));
            }
        }
        return joined(pieces);
    }

    private static List<Piece> joined(List<Piece> pieces) {
        List<Piece> joined = new ArrayList<>();
        for (int at = 0; at < pieces.size(); ) {
            if (pieces.get(at) instanceof Passage first) {
                StringBuilder text = new StringBuilder();
                for (; at < pieces.size() && pieces.get(at) instanceof Passage next; at++) text.append(next.text);
                joined.add(new Passage(text.toString(), first.line));
            } else {
                joined.add(pieces.get(at++));
            }
        }
        return joined;
    }

    private static Chunk chunk(
            String engine, String header, String indent, int line, List<String> body, int firstLine) {
        String first = header.replaceFirst(",.*", "");
        String label = first.contains("=") ? "" : first.strip().replaceAll("['\"]", "");
        String options =
                (label.isEmpty() ? header : header.substring(first.length())).replaceAll("^[\\s,]+|[\\s,]+$", "");
        List<String> piped = body.stream()
                .takeWhile(text -> text.startsWith("#|"))
                .map(text -> text.replaceFirst("^#\\| ?", ""))
                .toList();
        boolean asArguments = !piped.isEmpty() && piped.get(0).matches("[\\w.]+\\s*=.*");
        if (asArguments)
            options = (options.isEmpty() ? "" : options + ", ")
                    + String.join(", ", piped).replaceAll(",\\s*,", ",");
        return new Chunk(
                engine,
                label,
                options,
                asArguments ? "" : String.join("\n", piped),
                indent,
                line,
                steps(body.subList(piped.size(), body.size()), firstLine + piped.size()));
    }

    /** From a fault in the syntax on, the lines are one step. */
    static List<Step> steps(List<String> lines, int firstLine) {
        List<Step> steps = new ArrayList<>();
        String text = Pasted.mended(String.join("\n", lines)).code();
        int from = 0;
        try {
            CommandReader reader = new CommandReader(text);
            for (CommandReader.Command command = reader.next(); command != null; command = reader.next()) {
                int start = lineOf(text, command.span().start());
                int end = lineOf(text, command.span().end() - 1) + 1;
                if (start < from) from = steps.remove(steps.size() - 1).line - firstLine;
                steps.add(new Step(String.join("\n", lines.subList(from, end)), firstLine + from));
                from = end;
            }
        } catch (SyntaxError shownWhenItRuns) {
            // The rest follows.
        }
        if (from < lines.size())
            steps.add(new Step(String.join("\n", lines.subList(from, lines.size())), firstLine + from));
        return steps;
    }

    private static int lineOf(String text, int offset) {
        return (int) text.substring(0, offset).chars().filter(c -> c == '\n').count();
    }
}

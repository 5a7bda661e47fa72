package epi.document;

import epi.value.Items;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A fenced block of Markdown, or its like in Sweave. Replay and reports both divide a document by these. Lines count from zero.
 *
 * @param end the line after its body
 * @param next the line after its closing line, if it has one
 * @param info what follows the opening mark
 * @param engine the language of a chunk that knitr would run; empty for any other block
 * @param header a chunk's label and options
 * @param indent the blanks and marks of quotation before a chunk
 */
public record Fence(int opening, int end, int next, String info, String engine, String header, String indent) {
    private static final Pattern CHUNK =
            Pattern.compile("([ \\t>]*)(`{3,})\\s*(\\{([a-zA-Z]\\w*)[\\s,]*(.*)})\\s*|<<((.*)>>=)\\s*");
    private static final Pattern BLOCK =
            Pattern.compile("\\s*(`{3,}|~{3,})\\s*([^`]*?)\\s*|\\s*\\\\begin\\{(?:verbatim|Sinput|Soutput)}\\s*");

    static List<Fence> in(List<String> lines) {
        List<Fence> fences = new ArrayList<>();
        for (int at = 0; at < lines.size(); ) {
            Fence fence = openedAt(lines, at);
            if (fence != null) fences.add(fence);
            at = fence == null ? at + 1 : fence.next;
        }
        return fences;
    }

    private static @Nullable Fence openedAt(List<String> lines, int at) {
        Matcher chunk = CHUNK.matcher(lines.get(at));
        if (chunk.matches()) {
            boolean sweave = chunk.group(1) == null;
            String indent = sweave ? "" : chunk.group(1);
            String closing = sweave ? "@(\\s.*)?" : (indent.contains(">") ? "[> ]*" : "") + chunk.group(2) + "+";
            int end = firstAfter(lines, at, line -> line.strip().matches(closing));
            return new Fence(
                    at,
                    end,
                    Math.min(end + 1, lines.size()),
                    chunk.group(sweave ? 6 : 3),
                    sweave ? "r" : chunk.group(4),
                    chunk.group(sweave ? 7 : 5),
                    indent);
        }
        Matcher block = BLOCK.matcher(lines.get(at));
        if (!block.matches()) return null;
        String mark = block.group(1);
        String closing = mark == null ? "\\\\end\\{\\w+}" : mark + "+";
        // Only a longer fence quotes a chunk, so one that is left open does not swallow the next.
        boolean quotes = mark != null && !mark.equals("```");
        int end = firstAfter(
                lines,
                at,
                line -> line.strip().matches(closing)
                        || (!quotes && CHUNK.matcher(line).matches()));
        boolean closed = end < lines.size() && lines.get(end).strip().matches(closing);
        return new Fence(at, end, closed ? end + 1 : end, mark == null ? "" : block.group(2), "", "", "");
    }

    private static int firstAfter(List<String> lines, int opening, Predicate<String> closes) {
        int end = opening + 1;
        while (end < lines.size() && !closes.test(lines.get(end))) end++;
        return end;
    }

    public boolean isChunk() {
        return !engine.isEmpty();
    }

    /** Its lines, without the indent. */
    public List<String> body(List<String> lines) {
        return Items.map(
                lines.subList(opening + 1, end),
                line -> line.startsWith(indent)
                        ? line.substring(indent.length())
                        : line.equals(indent.stripTrailing()) ? "" : line);
    }
}

package epi.document;

import epi.value.Items;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the commands in a document and the output shown for each, allowing for the damage that extraction from PDF does. */
final class DocumentReader {
    private static final Pattern QUOTED_COMMAND = Pattern.compile("\\s*`(> [^`]*)`\\s*");
    private static final int MOST_CAPTIONS = 2;
    private static final int LONGEST_COMMAND = 400;

    private final String name;
    private final List<String> lines;
    private final List<Document.Part> parts = new ArrayList<>();

    /** The last command, while it may still get output, and how many lines of prose have followed it. */
    private int waiting = -1;

    private int captions;

    DocumentReader(String name, List<String> lines) {
        this.name = name;
        this.lines = lines;
    }

    Document read() {
        String extension = name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
        List<Fence> fences = extension.matches("r|epi|rout") ? List.of() : Fence.in(lines);
        if (extension.equals("r") || extension.equals("epi")) {
            script();
        } else if (fences.isEmpty() && !extension.endsWith("md")) {
            transcript(0, lines.size(), Document.Setting.TRANSCRIPT, "");
        } else {
            int at = 0;
            for (Fence fence : fences) {
                while (at < fence.opening()) at = outside(at, fence.opening());
                fenced(fence);
                at = fence.next();
            }
            while (at < lines.size()) at = outside(at, lines.size());
        }
        return new Document(name, lines, parts, fences, List.of());
    }

    /** In a script, lines that start with #' are prose. */
    private void script() {
        int from = 0;
        for (int at = 0; at <= lines.size(); at++) {
            if (at == lines.size() || lines.get(at).startsWith("#'")) {
                code(from, at, Document.Setting.CHUNK, "");
                if (at < lines.size())
                    parts.add(new Document.Prose(lines.get(at).replaceFirst("^#' ?", ""), at));
                from = at + 1;
            }
        }
    }

    private void fenced(Fence fence) {
        int opening = fence.opening();
        int end = fence.end();
        String info = fence.info();
        List<String> body = lines.subList(opening + 1, end);
        boolean chunk = fence.engine().equalsIgnoreCase("r");
        boolean plain = info.matches("|text|txt|console|output");
        String options = info + " " + String.join(" ", Items.where(body, text -> text.startsWith("#|")));
        boolean prompted = body.stream()
                .filter(text -> !text.isBlank())
                .limit(chunk ? 1 : Long.MAX_VALUE)
                .anyMatch(Pasted::startsCommand);
        if (plain && !prompted && followsCallHeading(opening)) {
            // Part of a model's printout, whose tables are still to come.
            parts.add(new Document.Prose(joined(opening, fence.next(), false), opening));
        } else if (!chunk && !plain && !info.matches("(?i)\\{?\\.?(r|epi|rconsole)}?")) {
            prose(opening, fence.next());
        } else if (prompted) {
            transcript(opening + 1, end, Document.Setting.FENCED_TRANSCRIPT, options);
        } else if (plain
                && body.size() > 1
                && looksLikeCode(body.get(0))
                && Pasted.state(body.get(0)) == Pasted.State.COMPLETE
                && !looksLikeCode(joined(opening + 2, end, false))
                && Pasted.state(joined(opening + 2, end, false)) == Pasted.State.INVALID) {
            // A command whose prompt is lost, and its output.
            add(body.get(0), opening + 1, opening + 2, Document.Setting.FENCED_TRANSCRIPT, options);
            attach(opening + 2, end, false);
        } else if (!plain
                || (info.isEmpty()
                        && looksLikeCode(String.join("\n", body))
                        && !body.get(0).startsWith("Call:"))) {
            code(opening + 1, end, chunk ? Document.Setting.CHUNK : Document.Setting.FENCED_CODE, options);
        } else if (!attach(opening + 1, end, captions == 0)) {
            prose(opening, fence.next());
        }
    }

    private boolean followsCallHeading(int opening) {
        int at = opening - 1;
        while (at >= 0 && lines.get(at).isBlank()) at--;
        return at >= 0 && lines.get(at).matches("[\\s#*]*(Call|Formula|Model):[\\s*]*");
    }

    private static boolean looksLikeCode(String text) {
        String code = text.replaceAll("(?m)^\\s*#.*", "");
        return code.contains("<-")
                || code.contains("←")
                || (code.matches("(?s).*\\w\\(.*") && Pasted.state(repaired(code)) == Pasted.State.COMPLETE);
    }

    /** Without the markup that extraction leaves in code. */
    private static String repaired(String code) {
        return code.replaceAll("</?pre>", "").replace("\\leftarrow", "<-").replace("\\sim ", "~ ");
    }

    private void prose(int from, int to) {
        parts.add(new Document.Prose(String.join("\n", lines.subList(from, to)), from));
        captions += lines.get(from).startsWith("#")
                ? MOST_CAPTIONS + 1
                : Items.count(lines.subList(from, to), line -> !line.isBlank());
    }

    private boolean attach(int from, int to, boolean certain) {
        if (waiting < 0 || captions > MOST_CAPTIONS) return false;
        parts.set(waiting, ((Document.Command) parts.get(waiting)).showing(new Document.Shown(from, to, certain)));
        waiting = -1;
        return true;
    }

    private void add(String code, int start, int end, Document.Setting setting, String options) {
        parts.add(new Document.Command(
                repaired(code), start, end, setting, options, new Document.Shown(end, end, false)));
        waiting = setting == Document.Setting.CHUNK ? -1 : parts.size() - 1;
        captions = 0;
    }

    private int outside(int at, int limit) {
        String line = lines.get(at);
        Matcher quoted = QUOTED_COMMAND.matcher(line);
        String code = Pasted.withoutPrompt(quoted.matches() ? quoted.group(1) : line);
        // In Markdown a line that starts with > is more often a quotation.
        if (quoted.matches()
                || (Pasted.startsCommand(line)
                        && (looksLikeCode(code) || code.matches("[\\w.]+\\s*[(\\[$].*[,+(]\\s*")))) {
            int end = quoted.matches() ? at + 1 : commandEnd(at, limit, true);
            add(quoted.matches() ? code : joined(at, end, true), at, end, Document.Setting.PROSE, "");
            return end;
        }
        int end = at;
        while (end < limit && isOutput(lines.get(end))) end++;
        if (end == at || !attach(at, end, false)) prose(at, Math.max(end, at + 1));
        return Math.max(end, at + 1);
    }

    /** A row of a table, or a line that is mostly numbers; not a page number such as "21 / 46". */
    private static boolean isOutput(String line) {
        if (line.isBlank() || Pasted.startsCommand(line) || line.matches("(\\s*\\d+\\s*/\\s*\\d+)+\\s*")) {
            return false;
        }
        String[] words = line.strip().split("\\s+", -1);
        return line.startsWith("|")
                || line.contains("\t")
                || line.matches("\\s*(##|#>)?\\s*\\[,?\\d+,?].*")
                || 2 * Items.count(words, word -> word.matches("-?[\\d.]+(e[-+]\\d+)?")) > words.length;
    }

    private String joined(int from, int to, boolean prompted) {
        return Items.joined(lines.subList(from, to), line -> prompted ? Pasted.withoutPrompt(line) : line, "\n");
    }

    /** Where the command that starts here ends; a damaged one ends with the last line that is marked or indented as its own. */
    private int commandEnd(int start, int limit, boolean prompted) {
        for (int end = start + 1; end <= Math.min(limit, start + LONGEST_COMMAND); end++) {
            Pasted.State state = Pasted.state(repaired(joined(start, end, prompted)));
            if (state == Pasted.State.COMPLETE
                    && !(prompted && end < limit && Pasted.continuesCommand(lines.get(end)))) {
                return end;
            }
            if (state == Pasted.State.INVALID) break;
        }
        int end = start + 1;
        while (end < limit
                && (prompted
                        ? Pasted.continuesCommand(lines.get(end))
                        : lines.get(end).matches("[ \t})].*"))) {
            end++;
        }
        return end;
    }

    private void transcript(int from, int to, Document.Setting setting, String options) {
        for (int at = from, next; at < to; at = next) {
            boolean command = Pasted.startsCommand(lines.get(at));
            int end = command ? commandEnd(at, to, true) : at;
            next = end;
            while (next < to && !Pasted.startsCommand(lines.get(next))) next++;
            if (command) add(joined(at, end, true), at, end, setting, options);
            if (!joined(end, next, false).isBlank() && !attach(end, next, true)) prose(end, next);
        }
    }

    /** Code without prompts, in which output may stand as comments that start #> or ##. */
    private void code(int from, int to, Document.Setting setting, String options) {
        for (int at = from, end; at < to; at = end) {
            end = at;
            while (end < to
                    && (lines.get(end).startsWith("#>")
                            || (setting != Document.Setting.CHUNK
                                    && lines.get(end).startsWith("##")))) {
                end++;
            }
            boolean afterCommand = !parts.isEmpty()
                    && parts.get(parts.size() - 1) instanceof Document.Command last
                    && last.end() == at
                    && !last.code().isBlank();
            waiting = end > at && afterCommand ? parts.size() - 1 : waiting;
            if (end == at || !afterCommand || !attach(at, end, lines.get(at).startsWith("#>"))) {
                end = commandEnd(at, to, false);
                if (!lines.get(at).startsWith("#|") && (!lines.get(at).isBlank() || afterCommand)) {
                    add(joined(at, end, false), at, end, setting, options);
                }
            }
        }
    }
}

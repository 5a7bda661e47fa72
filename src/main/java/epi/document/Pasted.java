package epi.document;

import epi.syntax.CommandReader;
import epi.syntax.SyntaxError;
import epi.value.Items;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Code as it comes from slides: with prompts, output lines, and the characters that word processors put in. */
public record Pasted(String code, boolean retyped) {
    /** What to tell the user when {@link #retyped} is true. */
    public static final String NOTE = "typographic quotes, dashes, arrows or spaces were read as their plain forms.";

    private static final Pattern PROMPT = Pattern.compile("^[ \\t\u00a0]*(?:R?>|\\+)(?:[ \\t\u00a0]|$)");
    private static final Map<Character, String> PLAIN = Map.of(
            '−', "-", '–', "-", '←', "<-", '∼', "~", '˜', "~", '\u00a0', " ", '\u202f', " ", '\u200b', "", 'ˆ', "^",
            '∗', "*");

    /** How much of a command some text is. */
    public enum State {
        COMPLETE,
        INCOMPLETE,
        INVALID
    }

    public static State state(String code) {
        try {
            CommandReader reader = new CommandReader(mended(code).code);
            CommandReader.Command command = reader.next();
            while (command != null) command = reader.next();
            return State.COMPLETE;
        } catch (SyntaxError error) {
            return error.incomplete() ? State.INCOMPLETE : State.INVALID;
        }
    }

    public static boolean startsCommand(String line) {
        return PROMPT.matcher(line).find() && !line.strip().startsWith("+");
    }

    static boolean continuesCommand(String line) {
        return PROMPT.matcher(line).find() && line.strip().startsWith("+");
    }

    static String withoutPrompt(String line) {
        return PROMPT.matcher(line).replaceFirst("");
    }

    /** The commands of pasted text. If it has prompts, lines that neither have one nor finish a command are output, and left out. */
    public static Pasted of(String text) {
        List<String> lines = text.lines().toList();
        if (!Items.any(lines, Pasted::startsCommand) || state(text) == State.COMPLETE) return mended(text);
        List<String> commands = new ArrayList<>();
        boolean open = false;
        for (String line : lines) {
            if (open || startsCommand(line)) {
                commands.add((open ? commands.remove(commands.size() - 1) + "\n" : "") + withoutPrompt(line));
                open = state(commands.get(commands.size() - 1)) == State.INCOMPLETE;
            }
        }
        return mended(String.join("\n", commands));
    }

    /** With typographic characters outside strings and comments replaced by their plain forms. */
    public static Pasted mended(String text) {
        StringBuilder code = new StringBuilder();
        String closers = "";
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (closers.isEmpty()) {
                closers = switch (c) {
                    case '“', '”', '„' -> "\"”“";
                    case '‘', '’' -> "'’‘";
                    case '"', '\'', '`' -> String.valueOf(c);
                    case '#' -> "\n";
                    default -> "";
                };
                code.append(closers.length() > 1 ? closers.substring(0, 1) : PLAIN.getOrDefault(c, String.valueOf(c)));
            } else if (c == '\\' && !closers.equals("\n") && i + 1 < text.length()) {
                code.append(c).append(text.charAt(++i));
            } else {
                code.append(closers.indexOf(c) >= 0 ? closers.charAt(0) : c);
                closers = closers.indexOf(c) >= 0 ? "" : closers;
            }
        }
        return new Pasted(code.toString(), !text.contentEquals(code));
    }
}

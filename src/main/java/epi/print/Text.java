package epi.print;

import epi.value.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Measuring, padding and escaping text as a terminal shows it. */
public final class Text {
    private Text() {}

    /** Columns that the text takes: none for a combining mark, two for an East Asian character or an emoji. */
    public static int width(String text) {
        int width = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < 0x300) {
                width++;
            } else if (Character.getType(c) != Character.NON_SPACING_MARK && c != 0x200B) {
                width += isWide(c) ? 2 : 1;
            }
        }
        return width;
    }

    private static boolean isWide(char c) {
        return (c >= 0x1100 && c <= 0x115F)
                || (c >= 0x2E80 && c <= 0xA4CF)
                || (c >= 0xAC00 && c <= 0xD7A3)
                || (c >= 0xF900 && c <= 0xFAFF)
                || (c >= 0xFF00 && c <= 0xFF60);
    }

    /** The greatest width among the texts, where null counts as "NA". */
    public static int widest(String... texts) {
        int widest = 0;
        for (String text : texts) widest = Math.max(widest, text == null ? 2 : width(text));
        return widest;
    }

    public static String spaces(int count) {
        return " ".repeat(Math.max(0, count));
    }

    /** Aligned to the right. */
    public static String padLeft(String text, int width) {
        return spaces(width - width(text)) + text;
    }

    /** Aligned to the left. */
    public static String padRight(String text, int width) {
        return text + spaces(width - width(text));
    }

    public static String centre(String text, int width) {
        return padRight(spaces((width - width(text)) / 2) + text, width);
    }

    /** "left", "right", "centre" or "none". */
    public static String justify(String text, int width, String side) {
        return switch (side) {
            case "left" -> padRight(text, width);
            case "right" -> padLeft(text, width);
            case "centre" -> centre(text, width);
            default -> text;
        };
    }

    /** With backslashes and control characters escaped, between quotes unless {@code quote} is empty. */
    public static String escape(String text, String quote) {
        StringBuilder escaped = new StringBuilder(text.length() + 2).append(quote);
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int known = c < ' ' ? "\n\t\r\007\b\f\013".indexOf(c) : -1;
            if (known >= 0) {
                escaped.append('\\').append("ntrabfv".charAt(known));
            } else if (c < ' ' || c == 127) {
                escaped.append('\\').append(c >> 6).append(c >> 3 & 7).append(c & 7);
            } else {
                escaped.append(c == '\\' || quote.indexOf(c) >= 0 ? "\\" : "").append(c);
            }
        }
        return escaped.append(quote).toString();
    }

    /** The name as it must be written in code. */
    public static String backticked(String name) {
        return name.isEmpty() || Names.isSyntactic(name) ? name : escape(name, "`");
    }

    /** As {@code strwrap}: lines narrower than the width, with paragraphs parted by an empty line. */
    public static List<String> wrap(String text, int width, int indent, int exdent) {
        List<String> lines = new ArrayList<>();
        for (String paragraph : text.strip().split("\n[ \t\n]*\n", -1)) {
            if (!lines.isEmpty()) lines.add("");
            StringBuilder line = new StringBuilder(spaces(indent));
            String gap = "";
            Matcher words = Pattern.compile("([^ \t\n]+)([ \t\n]*)").matcher(paragraph);
            while (words.find()) {
                if (!gap.isEmpty() && width(line + gap + words.group(1)) >= width) {
                    lines.add(line.toString());
                    line = new StringBuilder(spaces(exdent));
                    gap = "";
                }
                line.append(gap).append(words.group(1));
                gap = words.group(2).length() > 1 && words.group(1).matches(".*[.?!][)\"']?") ? "  " : " ";
            }
            lines.add(gap.isEmpty() ? "" : line.toString());
        }
        return lines;
    }
}

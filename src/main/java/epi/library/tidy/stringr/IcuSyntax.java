package epi.library.tidy.stringr;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Regular expressions in the syntax of ICU, which differs from Java's in its sets and the names of properties. */
final class IcuSyntax {
    private static final Pattern NAMED_SET = Pattern.compile("\\[:(\\^?)([A-Za-z][\\w= ]*):]");
    private static final Pattern SET_END = Pattern.compile("(?:(?<![\\\\\\[])]|\\\\[pP]\\{[^}]*})\\z");
    private static final Pattern GROUP_NAME = Pattern.compile("\\(\\?<([A-Za-z][A-Za-z0-9]*)>");
    private static final Set<String> POSIX = Set.of(
            "alpha", "digit", "alnum", "upper", "lower", "punct", "space", "blank", "cntrl", "graph", "print", "xdigit",
            "ascii");

    private final StringBuilder java = new StringBuilder();
    private final List<String> groups = new ArrayList<>();

    IcuSyntax(String source) {
        int depth = 0;
        for (int i = 0; i < source.length(); ) {
            char c = source.charAt(i);
            Matcher set = NAMED_SET.matcher(source).region(i, source.length());
            // Between two sets, a single - or & is an operator too.
            boolean afterSet = depth > 0
                    && "-&".indexOf(c) >= 0
                    && SET_END.matcher(source).region(0, i).find();
            if (c == '\\' && i + 1 < source.length()) {
                i = escape(source, i);
            } else if (c == '[' && set.lookingAt()) {
                java.append(property(set.group(2), !set.group(1).isEmpty()));
                i = set.end();
            } else if (depth > 0 && (source.startsWith("--[", i) || (afterSet && source.startsWith("-[", i)))) {
                java.append("&&[^");
                i = subtracted(source, source.indexOf('[', i));
            } else if (afterSet && source.startsWith("&[", i)) {
                java.append("&&");
                i++;
            } else if (depth == 0 && source.startsWith("(?#", i) && source.indexOf(')', i) > 0) {
                i = source.indexOf(')', i) + 1;
            } else {
                if (c == '(' && depth == 0) noteGroup(source, i);
                boolean first = depth > 0
                        && (source.startsWith("[", i - 1) || source.startsWith("[^", i - 2))
                        && !source.startsWith("\\[", i - 2);
                depth += c == '[' ? 1 : c == ']' && depth > 0 && !first ? -1 : 0;
                java.append(c);
                i++;
            }
        }
    }

    String java() {
        return java.toString();
    }

    /** The name of each capturing group, which is empty if it has none. */
    List<String> groups() {
        return groups;
    }

    private void noteGroup(String source, int at) {
        Matcher named = GROUP_NAME.matcher(source).region(at, source.length());
        if (named.lookingAt()) groups.add(named.group(1));
        else if (!source.startsWith("(?", at)) groups.add("");
    }

    private int subtracted(String source, int start) {
        int end = start;
        for (int depth = 0; end < source.length() && (depth > 0 || end == start); end++) {
            char c = source.charAt(end);
            if (c == '\\') end++;
            depth += c == '[' ? 1 : c == ']' ? -1 : 0;
        }
        end = Math.min(end, source.length());
        java.append(new IcuSyntax(source.substring(start, end)).java()).append(']');
        return end;
    }

    private int escape(String source, int at) {
        char c = source.charAt(at + 1);
        int close = source.indexOf('}', at);
        if ((c == 'p' || c == 'P') && source.startsWith("{", at + 2) && close > 0) {
            java.append(property(source.substring(at + 3, close), c == 'P'));
            return close + 1;
        }
        if (c == 'U' && at + 10 <= source.length()) {
            java.append("\\x{").append(source, at + 2, at + 10).append('}');
            return at + 10;
        }
        int quoted = source.indexOf("\\E", at);
        int end = c != 'Q' ? at + 2 : quoted < 0 ? source.length() : quoted + 2;
        java.append(source, at, end);
        return end;
    }

    private static String property(String name, boolean negated) {
        String lower = name.toLowerCase(Locale.ROOT);
        String known = POSIX.contains(lower)
                ? lower.equals("xdigit")
                        ? "XDigit"
                        : lower.equals("ascii") ? "ASCII" : Character.toUpperCase(lower.charAt(0)) + lower.substring(1)
                : switch (lower.replaceAll("[ _]", "")) {
                    case "number" -> "N";
                    case "symbol" -> "S";
                    case "mark" -> "M";
                    case "uppercaseletter" -> "Lu";
                    case "lowercaseletter" -> "Ll";
                    default ->
                        name.contains("=") || name.length() <= 2 || name.matches("I[ns][A-Z].*") ? name : "Is" + name;
                };
        return (negated ? "\\P{" : "\\p{") + known + "}";
    }
}

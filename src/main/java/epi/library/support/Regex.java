package epi.library.support;

import epi.value.EpiError;
import epi.value.Warner;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** One of R's patterns as a Java one. POSIX takes the longest alternative, where Perl and Java take the first. For one thread. */
public final class Regex {
    private static final int FARTHEST_LONGER_MATCH = 500;

    /** No pattern can backtrack for long in so short a text. */
    private static final int LONGEST_UNWATCHED = 16;

    private final Stoppable subject = new Stoppable();
    private final Matcher matcher;
    private final boolean longest;

    private Regex(Pattern pattern, boolean longest) {
        this.matcher = pattern.matcher(subject);
        this.longest = longest;
    }

    public Pattern pattern() {
        return matcher.pattern();
    }

    public static Regex of(String source, boolean fixed, boolean perl, boolean ignoreCase, Warner warner) {
        if (fixed) {
            if (ignoreCase) warner.warn("argument 'ignore.case = TRUE' will be ignored");
            return new Regex(Pattern.compile(source, Pattern.LITERAL), false);
        }
        try {
            int flags = Pattern.UNIX_LINES
                    | (ignoreCase ? Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE : 0)
                    | (perl ? 0 : Pattern.DOTALL | Pattern.UNICODE_CHARACTER_CLASS);
            boolean lazy = source.contains("*?") || source.contains("+?");
            return new Regex(Pattern.compile(translated(source, perl), flags), !perl && !lazy && source.contains("|"));
        } catch (PatternSyntaxException e) {
            warner.warn("pattern compilation error '" + e.getDescription() + "'");
            throw new EpiError("invalid regular expression '" + source + "'\n" + e.getDescription()
                    + ". To look for the text as it is, give fixed = TRUE");
        }
    }

    private static String translated(String source, boolean perl) {
        if (!perl && source.matches("(?s)(.*[^\\\\])?\\(\\?(=|!|<).*")) {
            throw new PatternSyntaxException("Look-around needs perl = TRUE", source, 0);
        }
        StringBuilder java = new StringBuilder();
        for (int i = 0; i < source.length(); i++) {
            char c = source.charAt(i);
            if (c == '\\' && i + 1 < source.length()) {
                char next = source.charAt(++i);
                java.append(!perl && next == '<' ? "\\b(?=\\w)" : !perl && next == '>' ? "\\b(?<=\\w)" : "\\" + next);
                if ("pPx".indexOf(next) >= 0 && source.startsWith("{", i + 1)) java.append(source.charAt(++i));
            } else if (c == '[') {
                i = bracket(source, i, perl, java);
            } else if (c == '{' && !source.substring(i).matches("(?s)\\{\\d*,?\\d*}.*")) {
                java.append("\\{");
            } else if (perl || i > 0 || "*+?".indexOf(c) < 0) {
                java.append(
                        c == '$' && !perl
                                ? "\\z"
                                : c == '{' && source.startsWith(",", i + 1) ? "{0" : String.valueOf(c));
            }
        }
        return java.toString().replace("(?P<", "(?<");
    }

    /** Translates the bracket expression that opens here, and gives the position of its end. */
    private static int bracket(String source, int start, boolean perl, StringBuilder java) {
        int first = source.startsWith("^", start + 1) ? start + 2 : start + 1;
        java.append(source, start, first);
        for (int i = first; i < source.length(); i++) {
            char c = source.charAt(i);
            int classEnd = source.startsWith("[:", i) ? source.indexOf(":]", i) : -1;
            if (c == ']' && i > first) {
                java.append(c);
                return i;
            }
            if (classEnd > 0) {
                java.append(namedClass(source.substring(i + 2, classEnd)));
                i = classEnd + 1;
            } else if (c == '\\' && i + 1 < source.length() && (perl || "wdsWDS".indexOf(source.charAt(i + 1)) >= 0)) {
                java.append(c).append(source.charAt(++i));
            } else {
                java.append("[]\\&^".indexOf(c) >= 0 ? "\\" : "").append(c);
            }
        }
        throw new PatternSyntaxException("Missing ']'", source, start);
    }

    private static String namedClass(String name) {
        return switch (name) {
            case "punct" -> "\\p{P}\\p{S}";
            case "xdigit" -> "0-9a-fA-F";
            case "word" -> "\\w";
            case "ascii" -> "\\p{ASCII}";
            default -> "\\p{" + (name.isEmpty() ? "" : Character.toUpperCase(name.charAt(0)) + name.substring(1)) + "}";
        };
    }

    /** Text that lets Ctrl-C stop a pattern that backtracks without end. */
    private static final class Stoppable implements CharSequence {
        String text = "";

        @Override
        public char charAt(int index) {
            if (Thread.currentThread().isInterrupted()) throw new CancellationException();
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.substring(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }

    private Matcher reset(String text) {
        if (Thread.currentThread().isInterrupted()) throw new CancellationException();
        if (text.length() <= LONGEST_UNWATCHED) return matcher.reset(text);
        subject.text = text;
        return matcher.reset(subject);
    }

    public boolean occursIn(String text) {
        return reset(text).find();
    }

    /** The first match at or after an offset. */
    @Nullable
    public MatchResult find(String text, int from) {
        if (!reset(text).find(from)) return null;
        MatchResult found = matcher.toMatchResult();
        if (!longest) return found;
        matcher.useTransparentBounds(true).useAnchoringBounds(false);
        for (int end = Math.min(text.length(), found.end() + FARTHEST_LONGER_MATCH); end > found.end(); end--) {
            if (matcher.region(found.start(), end).matches()) return matcher.toMatchResult();
        }
        return found;
    }

    /** The matches that do not overlap, at most so many. An empty one does not count right after another. */
    public List<MatchResult> findAll(String text, int most) {
        List<MatchResult> all = new ArrayList<>(2);
        int from = 0;
        while (all.size() < most && from <= text.length()) {
            MatchResult found = find(text, from);
            if (found == null) break;
            if (found.end() > found.start()
                    || all.isEmpty()
                    || all.get(all.size() - 1).end() < found.start()) {
                all.add(found);
            }
            from = found.end() > found.start() ? found.end() : found.end() + 1;
        }
        return all;
    }
}

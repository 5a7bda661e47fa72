package epi.value;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Valid, unique and nearly right names. */
public final class Names {
    private static final Set<String> RESERVED = Set.of(
            "if",
            "else",
            "repeat",
            "while",
            "function",
            "for",
            "next",
            "break",
            "TRUE",
            "FALSE",
            "NULL",
            "Inf",
            "NaN",
            "NA",
            "NA_integer_",
            "NA_real_",
            "NA_character_",
            "NA_complex_",
            "in");

    private Names() {}

    /** Whether the name can be written without backticks. */
    public static boolean isSyntactic(String name) {
        return name.equals(valid(name));
    }

    /** As {@code make.names} on one name. */
    public static String valid(@Nullable String name) {
        String text = name == null ? "NA" : name;
        boolean starts = !text.isEmpty()
                && (Character.isLetter(text.charAt(0))
                        || (text.charAt(0) == '.' && !(text.length() > 1 && Character.isDigit(text.charAt(1)))));
        StringBuilder valid = new StringBuilder(starts ? "" : "X");
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            valid.append(Character.isLetterOrDigit(c) || c == '_' ? c : '.');
        }
        return RESERVED.contains(text) ? text + "." : valid.toString();
    }

    /** As {@code make.names(unique = TRUE)}: names that were valid keep their spelling before mended ones do. */
    public static String[] validAndUnique(String[] names) {
        Str valid = Str.tabulate(names.length, i -> valid(names[i]));
        int[] order =
                Ordering.order(Lgl.tabulate(names.length, i -> !valid.text(i).equals(names[i])));
        String[] unique = unique(valid.select(order).data(), ".");
        String[] result = new String[names.length];
        for (int i = 0; i < order.length; i++) result[order[i]] = unique[i];
        return result;
    }

    /** As {@code make.unique}. */
    public static String[] unique(String[] names, String separator) {
        Set<String> taken = new HashSet<>(Arrays.asList(names));
        Map<String, Integer> counters = new HashMap<>();
        String[] result = names.clone();
        for (int i = 0; i < names.length; i++) {
            Integer next = counters.putIfAbsent(names[i], 1);
            if (next != null) {
                int counter = next;
                do {
                    result[i] = (names[i] == null ? "NA" : names[i]) + separator + counter++;
                } while (!taken.add(result[i]));
                counters.put(names[i], counter);
            }
        }
        return result;
    }

    /** The position of the exact match, or else of the only name that starts so; -1 if there is none. */
    public static int partialMatch(String wanted, String[] names) {
        int found = -1;
        int count = 0;
        for (int i = 0; i < names.length; i++) {
            if (wanted.equals(names[i])) return i;
            if (names[i] != null && names[i].startsWith(wanted)) {
                found = i;
                count++;
            }
        }
        return count == 1 && !wanted.isEmpty() ? found : -1;
    }

    /** A line "Did you mean 'x'?" for the candidate nearest in spelling, the first among equals; empty if none is near. */
    public static String suggestion(String wrong, Iterable<String> candidates) {
        String best = null;
        int least = wrong.length() <= 2 ? 1 : wrong.length() <= 5 ? 2 : 3;
        for (String candidate : candidates) {
            if (candidate == null
                    || candidate.equals(wrong)
                    || Math.abs(candidate.length() - wrong.length()) >= least) {
                continue;
            }
            int distance = distance(wrong.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
            if (distance < least) {
                least = distance;
                best = candidate;
            }
        }
        for (String candidate : candidates) {
            if (best == null
                    && candidate != null
                    && wrong.length() >= 4
                    && candidate.startsWith(wrong)
                    && !candidate.equals(wrong)) {
                best = candidate;
            }
        }
        return best == null ? "" : "\nDid you mean '" + best + "'?";
    }

    /** Edits from one word to the other, where swapping neighbours is one edit. */
    private static int distance(String a, String b) {
        int[][] cost = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    cost[i][j] = i + j;
                    continue;
                }
                cost[i][j] = Math.min(
                        Math.min(cost[i - 1][j], cost[i][j - 1]) + 1,
                        cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
                }
            }
        }
        return cost[a.length()][b.length()];
    }

    /** "'a', 'b', 'c'" for a message, cut short after eight. */
    public static String listed(String... names) {
        StringJoiner list = new StringJoiner(", ");
        for (int i = 0; i < Math.min(8, names.length); i++) list.add(names[i] == null ? "NA" : "'" + names[i] + "'");
        return list + (names.length > 8 ? " and " + (names.length - 8) + " more" : "");
    }
}

package epi.value;

import java.text.Normalizer;

/** The order of text in en_US: letters before accents before case, and spaces and punctuation before digits. */
public final class Collation {
    private static final String ASCII_ORDER =
            "\t\n\u000b\f\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$0123456789abcdefghijklmnopqrstuvwxyz";
    private static final int[] WEIGHTS = new int[128];
    private static final int FOREIGN_LETTERS = 1 << 22;
    private static final int STEP = 1 << 14;

    static {
        for (int i = 0; i < ASCII_ORDER.length(); i++) {
            char c = ASCII_ORDER.charAt(i);
            WEIGHTS[c] = (i + 1) * STEP;
            WEIGHTS[Character.toUpperCase(c)] = WEIGHTS[c];
        }
    }

    private Collation() {}

    public static int compare(String a, String b) {
        boolean plain = isAscii(a) && isAscii(b);
        String left = plain ? a : decomposed(a);
        String right = plain ? b : decomposed(b);
        int order = plain ? byLetter(a, b) : byLetter(unaccented(left), unaccented(right));
        if (order == 0 && !plain) order = left.compareToIgnoreCase(right);
        // Lower case, which has the higher codes, comes first.
        return order != 0 ? order : right.compareTo(left);
    }

    private static int byLetter(String a, String b) {
        for (int i = 0; i < a.length() && i < b.length(); i++) {
            int order = Integer.compare(weight(a.charAt(i)), weight(b.charAt(i)));
            if (order != 0) return order;
        }
        return a.length() - b.length();
    }

    private static int weight(char c) {
        if (c < WEIGHTS.length) return WEIGHTS[c];
        if (Character.isLetterOrDigit(c)) return FOREIGN_LETTERS + Character.toLowerCase(c);
        char after = Character.getType(c) == Character.DASH_PUNCTUATION ? '-' : Character.isSpaceChar(c) ? ' ' : '~';
        return WEIGHTS[after] + Math.min(c, STEP - 1);
    }

    private static boolean isAscii(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 128) return false;
        }
        return true;
    }

    private static String decomposed(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFD)
                .replace("ø", "o\u0338")
                .replace("Ø", "O\u0338")
                .replace("æ", "a\u0364e")
                .replace("Æ", "A\u0364E")
                .replace("ß", "s\u0364s")
                .replace("ł", "l\u0335")
                .replace("Ł", "L\u0335")
                .replace("đ", "d\u0335")
                .replace("ð", "d\u0364");
    }

    private static String unaccented(String text) {
        StringBuilder letters = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            if (Character.getType(text.charAt(i)) != Character.NON_SPACING_MARK) letters.append(text.charAt(i));
        }
        return letters.toString();
    }
}

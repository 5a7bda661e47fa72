package epi.markup;

import epi.bundle.Resources;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** TeX's names for letters, signs and accents, from {@code tex.txt}. */
final class TexSymbols {
    /** What a command draws, and the section of the file that says how. */
    record Sign(String kind, String text) {}

    private static final Map<String, Sign> SIGNS = read();

    private TexSymbols() {}

    static @Nullable Sign find(String token) {
        return SIGNS.get(token);
    }

    private static Map<String, Sign> read() {
        Map<String, Sign> signs = new HashMap<>();
        Resources.text(TexSymbols.class, "tex.txt")
                .lines()
                .filter(line -> !line.startsWith("#"))
                .forEach(line -> {
                    String[] words = line.split(" ", -1);
                    for (int k = 1; k < words.length; k++) {
                        String[] parts = words[k].split("=", 2);
                        signs.put(
                                parts[0].equals("~") ? "~" : "\\" + parts[0],
                                new Sign(words[0], parts[parts.length - 1]));
                    }
                });
        return signs;
    }

    /** Capitals in one of Unicode's mathematical alphabets, the commonest of which stand outside its block. */
    static String inAlphabet(String letters, String alphabet) {
        return Pattern.compile("[A-Z]").matcher(letters).replaceAll(letter -> {
            String name = alphabet + " CAPITAL " + letter.group();
            try {
                return Character.toString(Character.codePointOf("MATHEMATICAL " + name));
            } catch (IllegalArgumentException elsewhere) {
                return Character.toString(Character.codePointOf(name));
            }
        });
    }
}

package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;

/** Making names valid, distinct or short. */
final class Naming {
    private Naming() {}

    @Builtin(name = "make.unique", args = "names, sep = \".\"", help = "Names made distinct by numbering the repeats.")
    static String[] uniqueNames(Str names, String sep) {
        return Names.unique(names.data(), sep);
    }

    @Builtin(
            name = "make.names",
            args = "names, unique = FALSE, !allow_ = TRUE",
            help = "Text mended into valid names of variables.")
    static Value validNames(String[] names, boolean unique) {
        return unique ? Str.of(Names.validAndUnique(names)) : Str.tabulate(names.length, i -> Names.valid(names[i]));
    }

    @Builtin(
            name = "abbreviate",
            args =
                    "names.arg, minlength = 4L, !use.classes = TRUE, !dot = FALSE, strict = FALSE, !method = \"left.kept\", named = TRUE",
            help = "Short forms of names, kept distinct.")
    static Value abbreviate(String[] names, int minLength, boolean strict, boolean named) {
        String[] result = names.clone();
        int[] pending = Positions.where(names.length, i -> names[i] != null);
        for (int length = minLength;
                pending.length > 0 && length <= Math.max(minLength, Text.widest(names));
                length++) {
            for (int i : pending) result[i] = shortened(names[i], length);
            pending = Vectors.filter(
                    pending,
                    i -> !strict
                            && Vectors.any(
                                    names.length, j -> result[i].equals(result[j]) && !names[i].equals(names[j])));
        }
        return Str.of(result)
                .withNames(named ? Str.array(names.length, i -> names[i] == null ? null : names[i].strip()) : null);
    }

    /** Drops, from the right and never from the start of a word: vowels, then small letters, then anything; at word ends first. */
    private static String shortened(String name, int length) {
        StringBuilder text = new StringBuilder(name.strip());
        if (text.length() <= length) return text.toString();
        long spaces = text.chars().filter(c -> c == ' ').count();
        for (int pass = 0; pass < 5; pass++) {
            for (int i = text.length() - 1; i > 0 && text.length() - spaces > length; i--) {
                char c = text.charAt(i);
                boolean fits = pass < 2 ? "aeiou".indexOf(c) >= 0 : pass < 4 ? Character.isLowerCase(c) : c != ' ';
                boolean last = i + 1 == text.length() || text.charAt(i + 1) == ' ';
                if (fits && text.charAt(i - 1) != ' ' && (last || pass % 2 == 1 || pass == 4)) text.deleteCharAt(i);
            }
        }
        for (int i = text.length() - 1; i > 0 && text.length() > length; i--) {
            if (text.charAt(i) == ' ') text.deleteCharAt(i);
        }
        return text.toString();
    }
}

package epi.library.utils;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.print.Layout;
import epi.value.Dots;
import epi.value.Int;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Locale;

/** Roman numerals, as for stages of disease. */
final class Numerals {
    private static final String[] SIGNS = {"M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"};
    private static final int[] WORTHS = {1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1};
    private static final int LARGEST = 4999;

    private Numerals() {}

    @Builtin(
            name = "as.roman",
            args = "x",
            help = "Whole numbers, or their numerals, as numbers that print in Roman numerals.")
    static Value roman(Vector x) {
        int[] numbers = x.ints();
        return Int.tabulate(numbers.length, i -> {
                    int number = numbers[i] == Na.INT && x instanceof Str text && !x.isNa(i)
                            ? worth(text.text(i).toUpperCase(Locale.ROOT))
                            : numbers[i];
                    return number >= 1 && number <= LARGEST ? number : Na.INT;
                })
                .withClass("roman");
    }

    private static int worth(String numeral) {
        int total = 0;
        int at = 0;
        for (int k = 0; k < SIGNS.length; k++) {
            for (; numeral.startsWith(SIGNS[k], at); at += SIGNS[k].length()) total += WORTHS[k];
        }
        return numeral.equals(numeral(total)) ? total : Na.INT;
    }

    private static String numeral(int number) {
        StringBuilder text = new StringBuilder();
        int rest = Math.max(0, number);
        for (int k = 0; k < SIGNS.length; rest %= WORTHS[k++]) text.append(SIGNS[k].repeat(rest / WORTHS[k]));
        return text.toString();
    }

    @Builtin(name = "as.character.roman", args = "x, ~...", help = "Roman numerals as text.")
    static Vector text(Vector x) {
        int[] numbers = x.ints();
        return Str.tabulate(numbers.length, i -> numbers[i] == Na.INT ? null : numeral(numbers[i]));
    }

    @Builtin(name = "format.roman", args = "x, ...", help = "Roman numerals as text of a common width.")
    static Value format(Context context, Vector x, Dots dots) {
        return context.invoke("format", Dots.of(text(x)).and(dots));
    }

    @Builtin(name = "print.roman", args = "x, quote = FALSE, ~...", help = "Shows Roman numerals.")
    static void print(Context context, Vector x, boolean quote) {
        context.out(Layout.of(text(x), context.style().withQuote(quote)));
    }

    @Builtin(name = "[.roman", args = "x, ~...", help = "Selects Roman numerals.")
    static Value subset(Context context, Value x) {
        return context.nextMethod().withClass("roman");
    }
}

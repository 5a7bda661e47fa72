package epi.library.gtsummary;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.tidy.rlang.Lambdas;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Items;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** How gtsummary writes numbers. Halves round away from zero. */
final class Roundings {
    private Roundings() {}

    static String number(double x, int digits) {
        if (!Double.isFinite(x)) return Double.isNaN(x) ? "NA" : x > 0 ? "Inf" : "-Inf";
        if (Math.abs((long) digits) > 20) throw new EpiError("'digits' must be at most 20");
        return String.format(
                Locale.ROOT,
                "%,." + Math.max(0, digits) + "f",
                new BigDecimal(x).round(new MathContext(15)).setScale(digits, RoundingMode.HALF_UP));
    }

    /** Fewer decimals for each digit before the point, as the rounded number has them. */
    static String figures(double x, int digits) {
        int decimals = digits;
        while (decimals > 0 && Math.abs(x) >= Math.pow(10, digits - decimals) - 0.5 * Math.pow(10, -decimals))
            decimals--;
        return number(x, decimals);
    }

    static String ratio(double x, int digits) {
        return Math.abs(x) < 1 ? number(x, digits) : figures(x, digits + 1);
    }

    static String percent(double share, int digits) {
        double least = Math.pow(10, -digits - 1);
        if (share == 0) return "0";
        return 100 * share < least
                ? "<" + number(least, digits + 1)
                : number(100 * share, 100 * share < 10 - least / 2 ? digits + 1 : digits);
    }

    /** {@code digits} is for large values; smaller ones get up to three decimals. */
    static String pValue(double p, int digits) {
        double most = 1 - Math.pow(10, -digits);
        if (p > most) return ">" + number(most, digits);
        if (p < 0.001) return "<0.001";
        return number(p, Math.max(digits, p >= 0.15 ? 1 : p >= 0.095 ? 2 : 3));
    }

    /** A function that the user gave, or else the usual way. */
    static DoubleFunction<String> chosen(Context context, @Nullable Value given, DoubleFunction<String> usual) {
        if (given == null) return usual;
        Function function = Lambdas.of(context, given, "a formatting function");
        return x -> String.valueOf(context.strings(context.invoke(function, Dbl.of(x)))[0]);
    }

    @Builtin(
            name = {"style_number", "style_sigfig", "style_ratio", "style_percent", "style_pvalue"},
            args =
                    "x, digits = NULL, big.mark = \",\", decimal.mark = \".\", scale = 1, prefix = \"\", suffix = \"\", prepend_p = FALSE, symbol = FALSE",
            help = "Numbers as the text of a table: to decimals, to figures, as ratios, percentages or P-values.")
    static Value style(Context context, Vector x, @Nullable Integer digits, Named given) {
        double[] numbers = x.doubles();
        String kind = context.name().substring("style_".length());
        int places = digits != null ? digits : kind.equals("pvalue") ? 1 : kind.matches("sigfig|ratio") ? 2 : 0;
        return Str.tabulate(numbers.length, i -> {
                    double value = numbers[i] * given.number("scale", 1);
                    if (Double.isNaN(value) || (kind.equals("pvalue") && Math.abs(value - 0.5) > 0.5 + 1e-15))
                        return null;
                    String text =
                            switch (kind) {
                                case "sigfig" -> figures(value, places);
                                case "ratio" -> ratio(value, places);
                                case "percent" -> percent(value, places);
                                case "pvalue" -> pValue(value, places);
                                default -> number(value, places);
                            };
                    String marked = Items.joined(
                            text.split(",", -1),
                            part -> part.replace(".", given.text("decimal.mark", ".")),
                            given.text("big.mark", ","));
                    return (given.flag("prepend_p", false) ? text.matches("[<>].*") ? "p" : "p=" : "")
                            + given.text("prefix", "")
                            + marked
                            + given.text("suffix", "")
                            + (given.flag("symbol", false) ? "%" : "");
                })
                .withNames(x.names());
    }

    @Builtin(
            name = {
                "label_style_number",
                "label_style_sigfig",
                "label_style_ratio",
                "label_style_percent",
                "label_style_pvalue"
            },
            args = "...",
            help = "A function that styles numbers with these arguments.")
    static Value labeller(Context context, Dots dots) {
        Dots all = Dots.of(Symbol.of("x")).and(Dots.fromList(dots.toList()));
        return Closure.of("x", Call.of(Symbol.of(context.name().substring("label_".length())), all), context.base());
    }
}

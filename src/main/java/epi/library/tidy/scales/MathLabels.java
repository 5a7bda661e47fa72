package epi.library.tidy.scales;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Labels of transformed breaks, such as the powers of ten on a logarithmic axis. */
final class MathLabels {
    private MathLabels() {}

    @Builtin(
            name = {"math_format", "label_math"},
            args = "expr, format",
            help = "A function that puts each break in place of .x in some plotmath, by default 10^.x.")
    static Value math(Context context, @Nullable Lazy expr, @Nullable Value format) {
        Value pattern = expr == null ? Call.of("^", Dbl.of(10), Symbol.of(".x")) : expr.expr();
        return MadeFunctions.calling(
                context,
                "x",
                "scales::labels_in_math",
                Dots.NONE.and("pattern", Lst.of(pattern)).and("format", format));
    }

    @Builtin(
            name = "labels_in_math",
            args = "x, pattern, format",
            help = "What the functions made by label_math() call.")
    static Value inMath(Context context, Vector x, Lst pattern, @Nullable Function format) {
        Vector shown = format == null ? x : context.invoke(format, x).asVector();
        return context.invoke(
                "as.expression",
                Lst.tabulate(
                        x.length(),
                        i -> x.isNa(i)
                                ? Lgl.NA
                                : context.eval(
                                        Call.of("substitute", pattern.get(0), Lst.single(".x", shown.element(i))),
                                        context.env())));
    }

    @Builtin(
            name = "trans_format",
            args = "trans, format",
            help = "A function that labels breaks with their transformed values.")
    static Value transformed(Context context, Value trans, @Nullable Value format) {
        return MadeFunctions.calling(
                context,
                "x",
                "scales::labels_transformed",
                Dots.NONE
                        .and("trans", trans)
                        .and("format", format != null ? format : context.invoke("scales::label_scientific")));
    }

    @Builtin(
            name = "labels_transformed",
            args = "x, trans, format",
            help = "What the functions made by trans_format() call.")
    static Value ofTransformed(Context context, Value x, Value trans, Function format) {
        return context.invoke(format, context.invoke(context.function(trans), x));
    }

    @Builtin(
            name = "label_log",
            args = "base = 10, digits = 3, !signed = NULL",
            help = "A function that labels breaks as powers of a base.")
    static Value logarithmic(Context context, double base, int digits) {
        return MadeFunctions.calling(
                context,
                "x",
                "scales::labels_as_powers",
                Dots.NONE.and("base", base).and("digits", digits));
    }

    @Builtin(name = "labels_as_powers", args = "x, base, digits", help = "What the functions made by label_log() call.")
    static Value powers(Context context, double[] x, double base, int digits) {
        Value exponents = context.invoke(
                "format",
                Dots.of(context.invoke("log", Dbl.of(x), Dbl.of(base))).and("digits", digits));
        return parsed(Str.array(
                x.length,
                i -> Double.isNaN(x[i])
                        ? "NA"
                        : Deparser.line(Dbl.of(base)) + "^" + exponents.strings()[i]));
    }

    @Builtin(
            name = {"label_parse", "parse_format"},
            args = "",
            help = "A function that reads labels as plotmath.")
    static Value parsing(Context context) {
        return MadeFunctions.calling(context, "text", "scales::labels_parsed", Dots.NONE);
    }

    @Builtin(name = "labels_parsed", args = "text", help = "What the functions made by label_parse() call.")
    static Value parsed(String[] texts) {
        return Lst.expression(
                Items.values(texts, text -> text == null || text.isBlank() ? Lgl.NA : Context.parse(text)));
    }
}

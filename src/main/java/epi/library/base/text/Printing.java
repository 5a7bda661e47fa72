package epi.library.base.text;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.session.Output;
import epi.library.base.language.Sessions;
import epi.library.support.TextOutput;
import epi.print.NumberFormat;
import epi.print.Printer;
import epi.print.Style;
import epi.print.Text;
import epi.value.Closure;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code print} and its methods for the basic classes. */
final class Printing {
    private Printing() {}

    @Builtin(
            name = "print",
            args =
                    "x, digits = NULL, quote = TRUE, na.print = NULL, print.gap = NULL, right = FALSE, max = NULL, width = NULL, useSource = TRUE, ~...",
            generic = true,
            help = "Shows a value.")
    static Value print(
            Context context,
            Value x,
            @Nullable Integer digits,
            boolean quote,
            @Nullable String naPrint,
            @Nullable Integer gap,
            boolean right,
            @Nullable Integer max,
            @Nullable Integer width,
            boolean useSource) {
        Style style = context.style()
                .withDigits(digits)
                .withQuote(quote)
                .withNaText(naPrint)
                .withGap(gap)
                .withRight(right)
                .withMax(max)
                .withWidth(width);
        Dots passed = Dots.NONE.and("digits", digits == null ? null : Int.of(digits));
        new Printer(
                        style,
                        context::out,
                        inner -> context.invoke("print", Dots.of(inner).and(passed)))
                .print(!useSource && x instanceof Closure f ? new Closure(f.formals(), f.body(), f.env(), null) : x);
        return context.invisible(x);
    }

    @Builtin(name = "methods::show", args = "object", help = "Shows a value, as print does.")
    static void show(Context context, Value object) {
        context.print(object);
    }

    @Builtin(name = "invisible", args = "x = NULL", help = "A value that the top level does not print.")
    static Value invisible(Context context, Value x) {
        return context.invisible(x);
    }

    @Builtin(name = "noquote", args = "obj, right = FALSE", help = "Marks text to be printed without quotes.")
    static Value noquote(Value obj, boolean right) {
        if (obj.inherits("noquote")) return obj;
        return obj.withAttr(
                "class",
                Combining.flatten(
                        Lst.of(
                                obj.attrOrNull("class"),
                                right ? Str.of("noquote").withNames("right") : Str.of("noquote")),
                        false,
                        true));
    }

    @Builtin(name = "print.noquote", args = "x, quote = FALSE, right = FALSE, ...", help = "Shows text without quotes.")
    static void printNoquote(Context context, Value x, boolean quote, boolean right, Dots dots) {
        boolean marked = x.attrOrNull("class").asVector().names() != null;
        context.invoke(
                "print",
                Dots.of(without(x, "noquote"))
                        .and("quote", quote)
                        .and("right", right || marked)
                        .and(dots));
    }

    @Builtin(name = "print.AsIs", args = "x, ...", help = "Shows a value that I() protects.")
    static void printAsIs(Context context, Value x, Dots dots) {
        context.print(without(x, "AsIs"), dots);
    }

    @Builtin(
            name = {"print.listof", "print.simple.list"},
            args = "x, ...",
            help = "Shows each component under its name.")
    static void printListOf(Context context, Lst x, Dots dots) {
        for (int i = 0; i < x.length(); i++) {
            context.out((x.names() == null ? "Component " + (i + 1) : x.name(i)) + " :\n");
            context.print(x.get(i), dots);
            context.out("\n");
        }
    }

    static Value without(Value x, String className) {
        return x.withClass(Items.kept(x.classes(), name -> !name.equals(className)));
    }

    @Builtin(
            name = "cat",
            args = "..., file = \"\", sep = \" \", fill = FALSE, labels = NULL, append = FALSE",
            help = "Writes values as plain text, to the console or a file.")
    static void cat(
            Context context,
            Dots dots,
            Value file,
            String[] sep,
            Vector fill,
            String @Nullable [] labels,
            boolean append) {
        List<String> words = new ArrayList<>();
        for (int i = 0; i < dots.size(); i++) addWords(dots.get(i), i + 1, context.style(), words);
        int width = fill instanceof Lgl
                ? (fill.length() == 1 && fill.ints()[0] == 1 ? context.style().width() : 0)
                : fill.ints()[0];
        String[] separators = sep.length == 0 ? new String[] {""} : sep;
        StringBuilder text = new StringBuilder();
        int used = 0;
        int lines = 0;
        for (int i = 0; i < words.size(); i++) {
            String separator = i == 0 ? "" : separators[(i - 1) % separators.length];
            int needed = Text.width(words.get(i)) + Text.width(separators[i % separators.length]);
            boolean starts = width > 0 && (i == 0 || used + needed > width);
            text.append(separator).append(starts && i > 0 ? "\n" : "");
            if (starts) {
                String label = labels == null || labels.length == 0 ? "" : labels[lines++ % labels.length] + " ";
                text.append(label);
                used = Text.width(label);
            }
            text.append(words.get(i));
            used += needed;
        }
        boolean ends = (width > 0 && used > 0) || Items.any(separators, separator -> separator.contains("\n"));
        TextOutput.write(context, text + (ends ? "\n" : ""), file, append);
    }

    private static void addWords(Value value, int position, Style style, List<String> words) {
        if (value.length() == 0 && value instanceof Vector && !value.isNull()) {
            words.add("");
        } else if (value instanceof Dbl numbers) {
            for (double x : numbers.data()) words.add(NumberFormat.format(x, style.digits(), style.scipen()));
        } else if (value.isNull() || value.isAtomic()) {
            for (String word : value.asVector().bare().strings()) words.add(word == null ? "NA" : word);
        } else if (value instanceof Symbol name) {
            words.add(name.name());
        } else {
            throw new EpiError("argument " + position + " (type '" + value.typeName()
                    + "') cannot be handled by 'cat'\nUse print(), or unlist() on a list");
        }
    }

    @Builtin(name = "utils::flush.console", args = "", help = "Shows any output that is waiting.")
    static void flush(Context context) {
        context.interpreter().output().flush();
    }

    @Builtin(
            name = "utils::View",
            args = "x, ~title",
            help = "In the console shows the first rows; in a script does nothing.")
    static void view(Context context, Value x) {
        if (Sessions.interactive(context)) {
            context.print(context.invoke("head", x, Int.of(20)));
        } else {
            context.note("View() shows nothing in a script. head() prints the first rows.");
        }
    }

    @Builtin(
            name = "utils::capture.output",
            args = "..., file = NULL, append = FALSE, type = c(\"output\", \"message\"), !split = FALSE",
            help = "What expressions print, as lines of text or into a file.")
    static Value capture(Context context, Dots dots, @Nullable Value file, boolean append, String type) {
        StringBuilder text = new StringBuilder();
        Output output = context.interpreter().output();
        boolean messages = type.equals("message");
        Consumer<String> previous = messages ? output.divertErrors(text::append) : null;
        if (!messages) output.divert(text::append);
        try {
            for (int i = 0; i < dots.size(); i++) {
                Value value = context.eval(dots.raw(i), context.env());
                if (context.lastWasVisible()) context.print(value);
            }
        } finally {
            if (messages) {
                output.divertErrors(previous);
            } else {
                output.restore();
            }
        }
        if (file == null) return Str.of(text.toString().lines().toList());
        TextOutput.write(context, text.toString(), file, append);
        return context.invisible(Null.VALUE);
    }
}

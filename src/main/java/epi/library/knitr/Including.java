package epi.library.knitr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Exhibits;
import epi.markup.Exhibit;
import epi.markup.MarkdownText;
import epi.print.NumberFormat;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.nio.file.Files;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What code puts into a report besides its printed output. */
final class Including {
    private Including() {}

    @Builtin(
            name = "include_graphics",
            args = "path, ~auto_pdf, !dpi = NULL, ~rel_path, error = TRUE",
            help = "Puts pictures from files into a report.")
    static Value graphics(Context context, String[] paths, boolean error) {
        for (String path : paths) {
            if (error && !path.matches("https?://.*") && !Files.isRegularFile(context.path(path)))
                throw new EpiError("Cannot find the file(s): \"" + path + "\"");
        }
        return Str.of(paths).withClass("knit_image_paths", "knit_asis");
    }

    @Builtin(
            name = "asis_output",
            args = "x, ~meta, ~cacheable",
            help = "Marks text as Markdown, to be read as part of the report.")
    static Value asis(Vector x) {
        return x.withClass("knit_asis");
    }

    @Builtin(
            name = "print.knit_asis",
            args = "x, ~...",
            help = "Shows marked text or pictures in a report, and their source elsewhere.")
    static void print(Context context, Vector x) {
        for (String text : x.strings()) {
            Exhibit exhibit = !x.inherits("knit_image_paths")
                    ? new Exhibit.Marked(String.valueOf(text))
                    : text.matches("https?://.*")
                            ? new Exhibit.Marked("![](" + text + ")")
                            : new Exhibit.Picture(context.path(text));
            Exhibits.show(context, exhibit, () -> context.out(text + "\n"));
        }
    }

    @Builtin(
            name = "knit_print",
            args = "x, ~...",
            generic = true,
            help = "Prints a chunk's value; with df_print in the header, a data frame as a table.")
    static void knitPrint(Context context, Value x) {
        Value form = context.state(ChunkDefaults.class, ChunkDefaults::new)
                .get("opts_current")
                .get("df.print");
        boolean tabled = x.isFrame() && form instanceof Str text && text.text(0).matches("kable|paged");
        context.print(tabled ? context.invoke("kable", x) : x);
    }

    @Builtin(
            name = ".inline_text",
            args = "x",
            help = "A value as the Markdown that stands for it in a report's prose.")
    static Value inline(Context context, Value x) {
        boolean plainNumbers = x instanceof Dbl && !x.isObject();
        String[] texts =
                plainNumbers ? Str.array(x.length(), i -> number(context, x.doubles()[i])) : context.strings(x);
        String text = Items.joined(
                texts, one -> Objects.requireNonNullElse(one, "NA"), x.inherits("knitr_kable") ? "\n" : ", ");
        return Str.of(
                x.inherits("AsIs") || x.inherits("knit_asis") || x.inherits("knitr_kable")
                        ? text
                        : MarkdownText.escaped(text));
    }

    /** Rounded to the digits option as decimals, which for a small number would leave too few figures. */
    private static String number(Context context, double x) {
        if (x != 0 && Math.abs(x) < 0.001)
            return NumberFormat.format(x, context.digits(), context.options().integer("scipen", 0));
        return NumberFormat.format(
                context.invoke("round", Dbl.of(x), Int.of(context.digits())).doubles()[0], 15, 10);
    }

    @Builtin(
            name = {"is_html_output", "is_latex_output"},
            args = "!fmt, !excludes = NULL",
            help = "Whether a report of that kind is being made.")
    static Value isOutput(Context context) {
        Value format = context.state(ChunkDefaults.class, ChunkDefaults::new)
                .get("opts_knit")
                .get("rmarkdown.pandoc.to");
        return Lgl.of(format instanceof Str text
                && text.text(0).matches(context.name().equals("is_html_output") ? "html|markdown" : "latex"));
    }

    @Builtin(
            name = "combine_words",
            args = "words, sep = ', ', and = ' and ', before = '', after, oxford_comma = TRUE",
            help = "Words as a phrase: a, b, and c.")
    static Value combine(
            Context context,
            Value given,
            String separator,
            String and,
            String before,
            @Nullable String after,
            boolean oxford) {
        List<String> words = Items.map(
                context.strings(given),
                word -> before + Objects.requireNonNullElse(word, "NA") + (after != null ? after : before));
        int last = words.size() - 1;
        if (last < 0) return given;
        String link = and.isEmpty()
                ? separator
                : last > 1 && oxford ? separator + (separator.endsWith(" ") ? and.stripLeading() : and) : and;
        return Str.of(
                        last == 0
                                ? words.get(0)
                                : String.join(separator, words.subList(0, last)) + link + words.get(last))
                .withClass("xfun_raw_string", "character");
    }

    @Builtin(name = "print.xfun_raw_string", args = "x, ~...", help = "Prints text as it is.")
    static void printRaw(Context context, Str x) {
        context.out(String.join("\n", x.data()) + "\n");
    }
}

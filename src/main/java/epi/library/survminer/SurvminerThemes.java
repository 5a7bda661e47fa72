package epi.library.survminer;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.tidy.ggplot2.CompleteThemes;
import epi.library.tidy.ggplot2.PlotParts;
import epi.library.tidy.ggplot2.ThemeFunctions;
import epi.value.Coercion;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.List;

/** survminer's themes, and the arguments for fonts and palettes that its plots share. */
final class SurvminerThemes {
    /** Arguments such as font.x = c(14, "bold", "red"), each before the element that it sets. */
    private static final List<String> FONTS = List.of(
            "font.main",
            "plot.title",
            "font.title",
            "plot.title",
            "font.submain",
            "plot.subtitle",
            "font.subtitle",
            "plot.subtitle",
            "font.caption",
            "plot.caption",
            "font.x",
            "axis.title.x",
            "font.y",
            "axis.title.y",
            "font.tickslab",
            "axis.text.x",
            "font.tickslab",
            "axis.text.y",
            "font.xtickslab",
            "axis.text.x",
            "font.ytickslab",
            "axis.text.y",
            "font.legend",
            "legend.text",
            "font.legend",
            "legend.title");

    private SurvminerThemes() {}

    @Builtin(
            name = "theme_survminer",
            args = "base_size = 12, base_family = '', ...",
            help = "The usual look of survminer's plots; it takes legend, and fonts such as font.x = c(14, \"bold\").")
    static Lst usual(double size, String family, Dots rest) {
        return adjusted(CompleteThemes.named("survminer", CompleteThemes.Base.of(size, family)), new Named(rest));
    }

    @Builtin(
            name = "theme_cleantable",
            args = "~...",
            help = "Leaves only the numbers and the names of the groups in a table of those at risk.")
    static Value clean() {
        return Lst.forNames(
                        List.of(
                                "axis.title.x",
                                "axis.title.y",
                                "axis.text.x",
                                "axis.ticks.x",
                                "axis.ticks.y",
                                "axis.line.x",
                                "axis.line.y"),
                        name -> ThemeFunctions.blank())
                .withClass("theme", "gg");
    }

    /** The theme that the argument ggtheme gives, with the fonts and the legend's place that others do. */
    static Lst chosen(Named options) {
        Value given = options.or("ggtheme", Null.VALUE);
        if (!given.isNull() && !given.inherits("theme"))
            throw new EpiError("`ggtheme` must be a theme, such as theme_bw(), not " + given.describe() + ".");
        // Release a70cfd2 stored a theme as its name.
        Lst theme = PlotParts.listOf(given).get("look") instanceof Str look
                ? CompleteThemes.named(look.text(0), CompleteThemes.Base.of(11, ""))
                : PlotParts.listOf(given);
        return adjusted(ThemeFunctions.added(usual(12, "", Dots.NONE), theme), options);
    }

    static boolean isFont(String argument) {
        return FONTS.contains(argument);
    }

    /** survminer passes over the arguments that it does not know in silence. */
    static void noteUnknown(Context context, List<String> given, String known) {
        for (String name : given) {
            if (!name.matches(known) && !isFont(name))
                context.note("the argument '" + name + "' of " + context.name() + " has no effect in epi");
        }
    }

    private static Lst adjusted(Lst theme, Named options) {
        Lst.Builder changes = Lst.builder();
        for (int k = 0; k < FONTS.size(); k += 2) {
            if (!options.has(FONTS.get(k))) continue;
            Lst.Builder font = Lst.builder();
            for (Value part : PlotParts.listOf(options.required(FONTS.get(k))).data()) {
                String word = String.valueOf(part.strings()[0]);
                if (word.matches("[0-9.]+")) {
                    font.add("size", Coercion.parseNumber(word));
                } else {
                    font.add(word.matches("plain|bold|italic|bold.italic") ? "face" : "colour", word);
                }
            }
            changes.add(FONTS.get(k + 1), font.build("element_text", "element"));
        }
        if (options.has("font.family"))
            changes.add(
                    "text",
                    Lst.builder().add("family", options.get("font.family")).build("element_text", "element"));
        Value legend = options.or("legend", Null.VALUE);
        if (legend.isNumeric()) changes.add("legend.position", "inside").add("legend.position.inside", legend);
        if (legend instanceof Str side) changes.add("legend.position", side.text(0));
        return ThemeFunctions.added(theme, changes.build());
    }
}

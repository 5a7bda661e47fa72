package epi.library.tidy.ggpubr;

import epi.eval.Context;
import epi.library.support.Named;
import epi.library.tidy.ggplot2.PlotDraft;
import epi.library.tidy.ggplot2.PlotParts;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What ggpubr's plots share: columns named in strings, looks that are a column or a constant, additions, titles and a theme. */
final class ReadyPlot {
    static final String COMMON =
            "palette = NULL, title = NULL, main = NULL, subtitle = NULL, caption = NULL, xlab = NULL, ylab = NULL, facet.by = NULL, scales, nrow, ncol, xlim, ylim, legend, legend.title, x.text.angle, rotate, orientation, ggtheme, ~short.panel.labs";

    private final Context context;
    private final Named options;
    private final Lst data;
    final PlotDraft draft;

    ReadyPlot(Context context, Lst data, Named options, String... axes) {
        this.context = context;
        this.options = options;
        Lst rows = data;
        List<String> mapping = new ArrayList<>();
        for (int k = 0; k < axes.length; k += 2) {
            if (!data.has(axes[k + 1])) throw new EpiError("can't find the column \"" + axes[k + 1] + "\" in the data");
            mapping.addAll(List.of(axes[k], Text.backticked(axes[k + 1])));
        }
        for (String look : List.of("color", "fill", "shape", "linetype")) {
            String column = column(data, options, look);
            if (column == null) continue;
            mapping.addAll(List.of(look.replace("color", "colour"), Text.backticked(column)));
            if (!context.name().equals("ggscatter") && data.get(column).isNumeric())
                rows = rows.with(column, context.factor(data.get(column)));
        }
        this.data = rows;
        draft = new PlotDraft(context, rows, mapping.toArray(String[]::new));
    }

    private static @Nullable String column(Lst data, Named options, String look) {
        return options.get(look) instanceof Str name && name.length() == 1 && data.has(name.text(0))
                ? name.text(0)
                : null;
    }

    /** The columns that divide the rows into groups. */
    List<String> grouping() {
        return Stream.of("color", "fill", "linetype")
                .map(look -> column(data, options, look))
                .filter(Objects::nonNull)
                .distinct()
                .toList();
    }

    /** Those of the looks that were given as constants. */
    Named constants(String... looks) {
        Named found = Named.NONE;
        for (String look : looks) {
            if (options.has(look) && column(data, options, look) == null)
                found = found.with(look, options.required(look));
        }
        return found;
    }

    /** The constants, over which add.params may set others. */
    Named ofAdditions(String... looks) {
        Named found = constants("color");
        Named own = Named.of(PlotParts.listOf(options.or("add.params", Null.VALUE)));
        for (String look : looks) {
            if (own.has(look) && column(data, own, look) == null) found = found.with(look, own.required(look));
        }
        return found;
    }

    Value dodge() {
        return context.invoke("position_dodge", Dbl.of(0.8));
    }

    /** Points, boxes or summaries over the groups along x. */
    void additions(String[] wanted, String bar, Value position) {
        boolean dodged = Items.any(grouping(), column -> !column.equals(options.text("x", "")));
        for (String kind : wanted) {
            Named looks = ofAdditions("color", "size", "alpha", "shape");
            switch (kind) {
                case "none" -> {}
                // The widths and the seed are those seen in the layers of R's plots.
                case "jitter" ->
                    draft.add(
                            "geom_point",
                            looks.with(
                                    "position",
                                    dodged
                                            ? context.invoke(
                                                    "position_jitterdodge",
                                                    Dots.NONE
                                                            .and("jitter.width", 0.2)
                                                            .and("dodge.width", 0.8)
                                                            .and("seed", 123))
                                            : context.invoke(
                                                    "position_jitter",
                                                    Dots.of(Dbl.of(0.2)).and("seed", 123))));
                case "point" -> draft.add("geom_point", looks.with("position", dodge()));
                case "dotplot" ->
                    draft.add(
                            "geom_dotplot",
                            ofAdditions("color", "fill")
                                    .with("binaxis", "y")
                                    .with("stackdir", "center")
                                    .with("position", dodge()));
                case "boxplot" ->
                    draft.add(
                            "geom_boxplot",
                            ofAdditions("color", "fill").with("width", 0.2).with("position", dodge()));
                case "mean", "median" ->
                    draft.add(
                            "stat_summary",
                            looks.with("fun", kind).with("geom", "point").with("position", position));
                default -> {
                    String geom = options.text("error.plot", bar);
                    Named summary = ofAdditions("color")
                            .with(
                                    "fun.data",
                                    Context.choose(
                                            "add",
                                            Str.of(kind),
                                            "mean_se",
                                            "mean_sd",
                                            "mean_ci",
                                            "mean_range",
                                            "median_iqr",
                                            "median_q1q3",
                                            "median_range",
                                            "median_hilow"))
                            .with("geom", geom)
                            .with("position", position);
                    draft.add("stat_summary", geom.equals("errorbar") ? summary.with("width", 0.15) : summary);
                }
            }
        }
    }

    Lst finished() {
        for (String look : List.of("color", "fill")) {
            String column = column(data, options, look);
            if (column == null || !options.has("palette") || data.get(column).isNumeric()) continue;
            draft.add(
                    "scale_" + look + "_manual",
                    PlotDraft.with(
                            "values",
                            NamedPalettes.colours(
                                    context,
                                    options.required("palette"),
                                    context.invoke("unique", data.get(column)).length())));
        }
        Named titles = Named.NONE;
        String[] names = {
            "title",
            "title",
            "main",
            "title",
            "subtitle",
            "subtitle",
            "caption",
            "caption",
            "xlab",
            "x",
            "ylab",
            "y",
            "legend.title",
            "colour",
            "legend.title",
            "fill",
            "legend.title",
            "shape",
            "legend.title",
            "linetype"
        };
        for (int k = 0; k < names.length; k += 2) {
            Value title = options.get(names[k]);
            if (title != null) titles = titles.with(names[k + 1], title instanceof Lgl ? Str.of("") : title);
        }
        draft.add("labs", titles);
        String[] panels = options.texts("facet.by");
        if (panels.length == 2)
            draft.add(
                    "facet_grid",
                    options.only("scales")
                            .with(
                                    "rows",
                                    context.invoke(
                                            "reformulate", Str.of(Text.backticked(panels[1])), Symbol.of(panels[0]))));
        else if (panels.length > 0)
            draft.add("facet_wrap", options.only("scales", "nrow", "ncol").with("facets", Str.of(panels)));
        boolean flipped = options.flag("rotate", false)
                || options.text("orientation", "vertical").startsWith("horiz");
        if (flipped || options.has("xlim") || options.has("ylim"))
            draft.add(flipped ? "coord_flip" : "coord_cartesian", options.only("xlim", "ylim"));
        draft.add(options.has("ggtheme") ? options.required("ggtheme") : context.invoke("theme_pubr"));
        if (options.has("legend")) draft.add("theme", PlotDraft.with("legend.position", options.required("legend")));
        if (options.has("x.text.angle"))
            draft.add(ReadyPlots.turnLabels(context, options.number("x.text.angle", 0), null, null));
        return draft.plot();
    }
}

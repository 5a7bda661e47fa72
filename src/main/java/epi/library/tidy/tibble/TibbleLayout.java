package epi.library.tidy.tibble;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.frame.Rows;
import epi.print.Text;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The lines of a printed tibble: a header, the columns that fit, and a footer that tells what is left out. */
public final class TibbleLayout {
    private static final String SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    private static final char UNBROKEN_SPACE = '\u00A0';

    /** The arguments of {@code print}. */
    record Limits(
            @Nullable Double width,
            @Nullable Double n,
            @Nullable Double maxExtraCols,
            @Nullable Double maxFooterLines) {}

    private final Context context;
    private final Lst frame;
    private final Limits limits;
    private final int width;
    private final int rows;
    private final List<String> lines = new ArrayList<>();
    private final List<String> abbreviated = new ArrayList<>();
    private final List<String> hidden = new ArrayList<>();
    private boolean anyShown;
    private boolean typed = true;

    private TibbleLayout(Context context, Lst frame, Limits limits) {
        this.context = context;
        this.frame = frame;
        this.limits = limits;
        width = Math.max(1, limit(limits.width, "width", context.style().width()));
        int usual = frame.nrow() > ShownCells.option(context, "print_max", 20)
                ? ShownCells.option(context, "print_min", 10)
                : frame.nrow();
        rows = (int) Math.min(frame.nrow(), limits.n != null && limits.n >= 0 ? limits.n : usual);
    }

    private int limit(@Nullable Double given, String option, int usual) {
        return given != null ? (int) Math.min(given, ShownCells.UNLIMITED) : ShownCells.option(context, option, usual);
    }

    @Builtin(
            name = {"print.tbl_df", "print.tbl"},
            args = "x, width = NULL, ~..., n = NULL, max_extra_cols = NULL, max_footer_lines = NULL",
            help = "Prints the first rows of a tibble, and the columns that fit.")
    static void print(Context context, Lst x, Limits limits) {
        for (String line : format(context, x, limits)) context.out(line + "\n");
    }

    @Builtin(
            name = "format.tbl",
            args = "x, width = NULL, ~..., n = NULL, max_extra_cols = NULL, max_footer_lines = NULL",
            help = "The lines of a printed tibble.")
    static String[] format(Context context, Lst x, Limits limits) {
        TibbleLayout layout = new TibbleLayout(context, Tibbles.requireFrame(x, "x"), limits);
        layout.header();
        layout.body();
        layout.footer();
        return layout.lines.toArray(new String[0]);
    }

    /** Every row and column, without the heading and the types. */
    public static List<String> bareLines(Context context, Lst x) {
        TibbleLayout layout = new TibbleLayout(
                context, x, new Limits(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, null, null));
        layout.typed = false;
        layout.body();
        return Items.where(layout.lines, line -> !line.matches("[ <>]+"));
    }

    /** "Groups:" or "Rowwise:" and what follows it; or nothing. */
    static List<String> grouping(Lst frame) {
        if (!(frame.attr("groups") instanceof Lst groups)) return List.of();
        String keys = Items.joined(groups.length() - 1, groups::name, ", ");
        if (frame.inherits("rowwise_df")) return List.of("Rowwise:", keys);
        return frame.inherits("grouped_df")
                ? List.of("Groups:", keys + " [" + TypeLabel.count(groups.nrow()) + "]")
                : List.of();
    }

    private void header() {
        String kind = "A tibble: ";
        lines.add("# " + kind + TypeLabel.size(frame, " × "));
        List<String> groups = grouping(frame);
        if (groups.isEmpty()) return;
        if (groups.get(1).isEmpty()) lines.add("# " + groups.get(0) + " ");
        else
            lines.addAll(
                    comment(Text.padRight(groups.get(0), kind.length()).replace(' ', UNBROKEN_SPACE) + groups.get(1)));
    }

    private List<String> comment(String text) {
        return Items.map(
                Text.wrap(text, Math.min(width, context.style().width()) - 2, 0, 2),
                line -> "# " + line.replace(UNBROKEN_SPACE, ' '));
    }

    private void body() {
        int[] first = Positions.range(0, rows);
        int tierWidth = Math.min(width, context.style().width());
        int margin = Integer.toString(rows).length();
        int next = 0;
        for (int left = width; rows > 0 && left > 0 && next < frame.length(); left -= tierWidth) {
            boolean last = left <= tierWidth;
            List<Pillar> candidates = new ArrayList<>();
            for (int used = margin; next + candidates.size() < frame.length(); ) {
                int j = next + candidates.size();
                Pillar pillar =
                        Pillar.of(context, frame.name(j), top(frame.get(j).asVector(), first));
                if (!typed)
                    pillar = new Pillar(
                            pillar.title(),
                            pillar.footnote(),
                            "",
                            pillar.cells(),
                            pillar.parts(),
                            pillar.shortestTitle());
                used += 1 + (last ? pillar.narrowest() : pillar.widest());
                if (used > tierWidth && (last || !candidates.isEmpty())) break;
                candidates.add(pillar);
            }
            List<StringBuilder> tier = new ArrayList<>();
            for (int i = -1; i <= rows; i++) {
                String label = i > 0 ? Integer.toString(i) : i == 0 && !Frames.hasAutomaticRowNames(frame) ? "*" : "";
                tier.add(new StringBuilder(Text.padLeft(label, margin)));
            }
            int placed = place(candidates, tierWidth - margin, tier);
            if (placed == 0) break;
            next += placed;
            anyShown = true;
            tier.forEach(line -> lines.add(line.toString()));
        }
        for (int j = next; j < frame.length(); j++) {
            hidden.add(Text.backticked(frame.name(j)) + " <"
                    + TypeLabel.ofColumn(context, frame.get(j).asVector()) + ">");
        }
    }

    private static Vector top(Vector column, int[] rows) {
        Vector top = Rows.slice(column, rows);
        int[] dim = column.dim();
        return dim != null && dim.length == 1 ? top.withDim(rows.length).withAttr("class", column.attr("class")) : top;
    }

    /** As many as fit at their narrowest are shown, and what room is left goes to them from the left. Gives their number. */
    private int place(List<Pillar> pillars, int room, List<StringBuilder> tier) {
        int count = 0;
        int spare = room;
        while (count < pillars.size() && pillars.get(count).narrowest() < spare)
            spare -= 1 + pillars.get(count++).narrowest();
        for (Pillar pillar : pillars.subList(0, count)) {
            int extra = Math.min(spare, pillar.widest() - pillar.narrowest());
            int before = Text.width(tier.get(0).toString());
            if (pillar.cells() != null) {
                draw(pillar, pillar.cells(), pillar.narrowest() + extra, tier);
            } else {
                hide(pillar, place(pillar.parts(), pillar.narrowest() + extra + 1, tier));
            }
            spare -= Text.width(tier.get(0).toString()) - before - 1 - pillar.narrowest();
        }
        return count;
    }

    private void hide(Pillar compound, int from) {
        List<Pillar> rest = compound.parts().subList(from, compound.parts().size());
        if (rest.size() > 1 && rest.get(0).footnote().endsWith("]")) {
            hidden.add(compound.footnote() + "[" + (from + 1) + ":"
                    + compound.parts().size() + "] <" + rest.get(0).type() + ">");
        } else {
            rest.forEach(part -> hidden.add(part.listed()));
        }
    }

    private void draw(Pillar pillar, ShownCells cells, int offered, List<StringBuilder> tier) {
        List<String> shown = cells.within(offered);
        int room =
                cells.right() ? offered : Math.min(offered, Math.max(pillar.widestHeading(), ShownCells.widest(shown)));
        String title = pillar.title();
        if (Text.width(title) > room) {
            StringBuilder mark = new StringBuilder();
            Integer.toString(abbreviated.size() + 1)
                    .chars()
                    .forEach(digit -> mark.append(SUPERSCRIPTS.charAt(digit - '0')));
            abbreviated.add(mark + "\u200B" + title);
            title = ShownCells.cut(title.replace("`", ""), room - mark.length()) + mark;
        }
        List<String> texts = new ArrayList<>(List.of(
                title, "<" + pillar.type().substring(0, Math.min(pillar.type().length(), room - 2)) + ">"));
        texts.addAll(shown);
        for (int i = 0; i < texts.size(); i++) {
            tier.get(i)
                    .append(' ')
                    .append(cells.right() ? Text.padLeft(texts.get(i), room) : Text.padRight(texts.get(i), room));
        }
    }

    private static String counted(int count, String noun) {
        return TypeLabel.count(count) + " " + noun + (count == 1 ? "" : "s");
    }

    private static String joined(List<String> items) {
        return Items.joined(items, item -> item.replace(' ', UNBROKEN_SPACE), ", ");
    }

    private void footer() {
        List<String> footer = new ArrayList<>();
        if (rows < frame.nrow() && frame.length() > 0)
            footer.addAll(comment("ℹ " + counted(frame.nrow() - rows, "more row")));
        if (!abbreviated.isEmpty())
            footer.addAll(
                    comment("ℹ abbreviated name" + (abbreviated.size() == 1 ? ": " : "s: ") + joined(abbreviated)));
        if (!hidden.isEmpty()) {
            int listed = Math.max(0, Math.min(hidden.size(), limit(limits.maxExtraCols, "max_extra_cols", 100)));
            int room = Math.max(1, limit(limits.maxFooterLines, "max_footer_lines", 7) - footer.size());
            List<String> variables = variables(listed);
            while (variables.size() > room && listed > 0) variables = variables(--listed);
            footer.addAll(variables);
        }
        lines.addAll(footer);
    }

    private List<String> variables(int listed) {
        List<String> items = new ArrayList<>(hidden.subList(0, listed));
        if (listed < hidden.size()) items.add("…");
        return comment("ℹ " + counted(hidden.size(), anyShown ? "more variable" : "variable") + ": " + joined(items));
    }
}

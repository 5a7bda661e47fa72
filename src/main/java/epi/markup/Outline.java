package epi.markup;

import epi.value.Items;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The sections of a page as they come: their numbers and contents, and the tab sets and callouts that are open. */
final class Outline {
    private static final int DIVISION = 0;

    /** Something open, which a heading of this level or above ends. In a tab set, headings one level down open tabs. */
    private record Open(int level, String end, int tabSet) {}

    private final MarkdownHtml.Layout layout;
    private final CrossReferences references;
    private final int topLevel;
    private final Deque<Open> open = new ArrayDeque<>();
    private final Set<String> ids = new HashSet<>();
    private final int[] counts = new int[7];
    private final StringBuilder contents = new StringBuilder();
    private int tabSets;
    private int tabs;
    private boolean firstTab;

    Outline(MarkdownHtml.Layout layout, CrossReferences references, int topLevel) {
        this.layout = layout;
        this.references = references;
        this.topLevel = topLevel;
    }

    String contents() {
        return contents.toString();
    }

    String heading(int level, String html, Markings markings) {
        StringBuilder out = new StringBuilder();
        while (!open.isEmpty() && open.getFirst().level >= level) out.append(open.pop().end);
        String text = html.replaceAll("<[^>]*>", "");
        String id = markings.id().isEmpty() ? freshId(text) : markings.id();
        if (!open.isEmpty() && open.getFirst().tabSet > 0) {
            out.append(
                    "<input type=\"radio\" name=\"tabs%d\" id=\"tab%d\"%s><label for=\"tab%2$d\">%s</label><section class=\"tab\">"
                            .formatted(open.getFirst().tabSet, ++tabs, firstTab ? " checked" : "", html));
            firstTab = false;
            open.push(new Open(level, "</section>\n", 0));
        }
        boolean counted = !markings.classes().contains("unnumbered");
        String number = counted ? count(level) : "";
        references.define(id, "Section", counted ? number : text);
        String shown = layout.numbered() && counted ? "<span class=\"number-of\">" + number + "</span> " : "";
        if (level <= layout.contentsDepth()
                && !markings.classes().contains("unlisted")
                && !Items.any(open, one -> one.tabSet > 0)) {
            contents.append("<a class=\"depth")
                    .append(level - topLevel)
                    .append("\" href=\"#")
                    .append(Html.escaped(id))
                    .append("\">")
                    .append(shown)
                    .append(html.replaceAll("</?a\\b[^>]*>", ""))
                    .append("</a>\n");
        }
        out.append("<h")
                .append(level)
                .append(CrossReferences.anchor(id))
                .append('>')
                .append(shown)
                .append(html)
                .append("</h")
                .append(level)
                .append(">\n");
        return out + (markings.classes().contains("tabset") ? tabSet(level) : "");
    }

    private String count(int level) {
        counts[level]++;
        Arrays.fill(counts, level + 1, counts.length, 0);
        return Arrays.stream(counts, topLevel, level + 1)
                .mapToObj(Integer::toString)
                .collect(Collectors.joining("."));
    }

    private String freshId(String text) {
        String stem = text.toLowerCase(Locale.ROOT)
                .replaceAll("&\\w+;|[^\\p{L}\\p{N}_. -]", "")
                .strip()
                .replace(' ', '-')
                .replaceFirst("^\\P{L}+", "");
        String id = stem.isEmpty() ? "section" : stem;
        for (int k = 1; !ids.add(id); k++) id = stem + "-" + k;
        return id;
    }

    private String tabSet(int level) {
        open.push(new Open(level, "</div>\n", ++tabSets));
        firstTab = true;
        return "<div class=\"tabs\">\n";
    }

    static @Nullable String calloutOf(Markings markings) {
        return markings.classes().stream()
                .filter(name -> name.matches("callout-(note|tip|warning|caution|important)"))
                .map(name -> name.substring("callout-".length()))
                .findFirst()
                .orElse(null);
    }

    /** @param title the HTML of a callout's title, or empty for its usual one */
    String division(Markings markings, String title) {
        if (markings.classes().contains("panel-tabset")) return tabSet(DIVISION);
        String callout = calloutOf(markings);
        boolean folded = callout != null && !markings.value("collapse").isEmpty();
        open.push(new Open(DIVISION, folded ? "</details>\n" : "</div>\n", 0));
        if (callout == null) {
            boolean columns = markings.classes().contains("columns")
                    || markings.classes().contains("grid")
                    || !markings.value("layout-ncol").isEmpty();
            return "<div" + (columns ? " class=\"columns\"" : "") + CrossReferences.anchor(markings.id())
                    + Html.style(markings.css()) + ">\n";
        }
        return "<%s class=\"callout callout-%s\"%s><%s class=\"callout-title\">%s</%4$s>\n"
                .formatted(
                        folded ? "details" : "div",
                        callout,
                        markings.value("collapse").equals("false") ? " open" : "",
                        folded ? "summary" : "p",
                        title.isEmpty() ? Character.toUpperCase(callout.charAt(0)) + callout.substring(1) : title);
    }

    String close(boolean all) {
        StringBuilder out = new StringBuilder();
        while (!open.isEmpty()) {
            Open last = open.pop();
            out.append(last.end);
            if (!all && last.level == DIVISION) break;
        }
        return out.toString();
    }
}

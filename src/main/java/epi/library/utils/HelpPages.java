package epi.library.utils;

import epi.bundle.Resources;
import epi.print.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The pages of help, which are sections of the Markdown files beside this class: a heading of names, text, a list, and an
 * example. An item of the list describes arguments or columns, or as "returns" the result; {@code f(x)} is for one function only.
 */
public final class HelpPages {
    private static final List<String> FILES = List.of(
            "models.md",
            "tables.md",
            "survival.md",
            "data.md",
            "analysis.md",
            "language.md",
            "vectors.md",
            "tidyverse.md",
            "charts.md");
    private static final Pattern ITEM = Pattern.compile("(?m)^- (.+?): (.*)\n?");

    /** One page, for one or several functions or data sets. */
    public record Page(List<String> names, String text, Map<String, String> items, String example) {}

    private HelpPages() {}

    public static List<Page> all() {
        return FILES.stream().flatMap(file -> read(file).stream()).toList();
    }

    public static List<Page> codebooks() {
        return read("codebooks.md");
    }

    /** What arguments mean where a page does not say. */
    static Map<String, String> commonArguments() {
        return itemsOf(Resources.text(HelpPages.class, "help/arguments.md"));
    }

    private static List<Page> read(String file) {
        return Arrays.stream(Resources.text(HelpPages.class, "help/" + file).split("(?m)^## ", -1))
                .skip(1)
                .map(section -> {
                    String[] parts = section.split("(?m)^```r?\n", -1);
                    String[] lines = parts[0].split("\n", 2);
                    return new Page(
                            List.of(lines[0].split(", ", -1)),
                            ITEM.matcher(lines[1]).replaceAll("").strip(),
                            itemsOf(lines[1]),
                            parts.length > 1 ? parts[1] : "");
                })
                .toList();
    }

    private static Map<String, String> itemsOf(String text) {
        Map<String, String> items = new LinkedHashMap<>();
        ITEM.matcher(text)
                .results()
                .forEach(item ->
                        Arrays.stream(item.group(1).split(", ", -1)).forEach(key -> items.put(key, item.group(2))));
        return items;
    }

    /** The page of a function; a variant such as {@code oddsratio.wald} shares that of its stem. */
    static Optional<Page> find(String name) {
        Optional<Page> own =
                all().stream().filter(page -> page.names.contains(name)).findFirst();
        return own.isPresent() || name.lastIndexOf('.') <= 0 ? own : find(name.substring(0, name.lastIndexOf('.')));
    }

    /** A line for each description, after the names that share it. */
    static List<String> listed(Map<String, String> descriptions, int width) {
        Map<String, List<String>> sharing = new LinkedHashMap<>();
        descriptions.forEach((name, text) ->
                sharing.computeIfAbsent(text, key -> new ArrayList<>()).add(name));
        List<String> lines = new ArrayList<>();
        sharing.forEach((text, names) -> lines.addAll(Text.wrap(String.join(", ", names) + ": " + text, width, 2, 6)));
        return lines;
    }
}

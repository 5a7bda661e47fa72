package epi.library.knitr;

import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The arguments of kable() that shape a LaTeX table, and its text. */
record LatexTable(
        @Nullable String label,
        boolean booktabs,
        boolean longtable,
        String position,
        boolean centering,
        String @Nullable [] linesep) {
    static String escaped(String text) {
        return Pattern.compile("[\\\\#$%&_{}~^]")
                .matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(
                        switch (found.group()) {
                            case "\\" -> "\\textbackslash{}";
                            case "~" -> "\\textasciitilde{}";
                            case "^" -> "\\textasciicircum{}";
                            default -> "\\" + found.group();
                        }));
    }

    /** The alignments have a letter for each column. */
    String text(@Nullable List<String> heading, List<List<String>> rows, String alignments, @Nullable String caption) {
        String kind = longtable ? "longtable" : "tabular";
        String title = caption == null
                ? ""
                : "\\caption{" + (label == null ? "" : "\\label{tab:" + label + "}") + caption + "}";
        boolean floating = caption != null && !longtable;
        StringBuilder text = new StringBuilder(
                floating
                        ? "\\begin{table}" + (position.isEmpty() ? "" : "[" + position + "]") + "\n\n" + title
                                + (centering ? "\n\\centering" : "")
                        : "");
        text.append("\n\\begin{" + kind + "}" + (caption == null ? "" : "[t]") + "{"
                + String.join(booktabs ? "" : "|", alignments.split("", 0)) + "}\n");
        if (caption != null && longtable) text.append(title).append("\\\\\n");
        text.append(booktabs ? "\\toprule\n" : "\\hline\n");
        if (heading != null)
            text.append(String.join(" & ", heading)).append(booktabs ? "\\\\\n\\midrule\n" : "\\\\\n\\hline\n");
        for (int i = 0; i < rows.size(); i++) {
            String rule = i == rows.size() - 1
                    ? ""
                    : linesep != null && linesep.length > 0
                            ? Objects.requireNonNullElse(linesep[i % linesep.length], "")
                            : !booktabs ? "\\hline" : i % 5 == 4 ? "\\addlinespace" : "";
            text.append(String.join(" & ", rows.get(i))).append("\\\\\n").append(rule.isEmpty() ? "" : rule + "\n");
        }
        return text + (booktabs ? "\\bottomrule" : "\\hline") + "\n\\end{" + kind + "}"
                + (floating ? "\n\\end{table}" : "");
    }
}

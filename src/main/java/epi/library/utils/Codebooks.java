package epi.library.utils;

import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Factors;
import epi.value.Lst;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Help on a data set: what its columns mean, from the pages, and their levels and missing values, from the data. */
final class Codebooks {
    private Codebooks() {}

    static String of(String name, Vector data, int width) {
        if (!(data instanceof Lst frame) || !data.isFrame()) return name + " is built in: " + data.describe() + ".\n";
        // Packages have data sets of the same name, which their columns tell apart.
        Optional<HelpPages.Page> page = HelpPages.codebooks().stream()
                .filter(one -> one.names().contains(name)
                        && Vectors.all(frame.length(), j -> one.items().containsKey(frame.name(j))))
                .findFirst();
        List<String> lines = new ArrayList<>(Text.wrap(
                name + ": " + frame.nrow() + " rows. "
                        + page.map(HelpPages.Page::text).orElse("Its columns are not described."),
                width,
                0,
                0));
        lines.add("");
        Map<String, String> meanings = new LinkedHashMap<>();
        List<String> facts = new ArrayList<>();
        for (int j = 0; j < frame.length(); j++) {
            String column = frame.name(j);
            Vector values = frame.get(j).asVector();
            meanings.put(column, page.map(one -> one.items().get(column)).orElse(values.describe()));
            long missing = Vectors.count(values.length(), values::isNa);
            if (values.isFactor() && Factors.levels(values).length <= 12)
                facts.addAll(Text.wrap(
                        column + " has the levels " + String.join(", ", Factors.levels(values)), width, 2, 6));
            if (missing > 0) facts.add("  " + column + " is missing in " + missing + (missing == 1 ? " row" : " rows"));
        }
        lines.addAll(HelpPages.listed(meanings, width));
        return String.join("\n", lines) + "\n" + (facts.isEmpty() ? "" : "\n" + String.join("\n", facts) + "\n");
    }
}

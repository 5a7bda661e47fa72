package epi.library.tidy.broom;

import epi.library.tidy.tibble.Tibbles;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Collects the columns of a tibble. A name that is set again keeps its place, NULL adds nothing, and single values are repeated. */
public final class TidyColumns {
    private final Map<String, Vector> columns = new LinkedHashMap<>();

    public TidyColumns add(String name, Value column) {
        if (!column.isNull()) columns.put(name, column.asVector());
        return this;
    }

    public TidyColumns add(String name, double... values) {
        return add(name, Dbl.of(values));
    }

    public TidyColumns add(String name, String[] values) {
        return add(name, Str.of(values));
    }

    public TidyColumns addAll(Lst list) {
        for (int j = 0; j < list.length(); j++) add(list.name(j), list.get(j));
        return this;
    }

    /** Those of these fields that a list has, stripped of names and dimensions. A column may be written {@code name=field}. */
    public TidyColumns fields(Lst source, String... names) {
        for (String name : names) {
            int at = name.indexOf('=');
            add(
                    at < 0 ? name : name.substring(0, at),
                    source.get(name.substring(at + 1)).asVector().bare());
        }
        return this;
    }

    /** A matrix gives a column for each of its own, named as {@code data.frame} does. */
    TidyColumns spread(String name, Value values) {
        Vector cells = values.asVector();
        if (cells.dim() == null || cells.nrow() == cells.length()) return add(name, cells.bare());
        Lst parts = Lst.tabulate(
                cells.length() / cells.nrow(), j -> cells.bare().slice(j * cells.nrow(), (j + 1) * cells.nrow()));
        String[] labels = cells.isMatrix() ? cells.dimnames(1) : null;
        for (int j = 0; j < parts.length(); j++)
            add(name + "." + (labels == null ? Integer.toString(j + 1) : labels[j]), parts.get(j));
        return this;
    }

    public TidyColumns without(String name) {
        columns.remove(name);
        return this;
    }

    /** Turns the named columns, where they are present, from logarithms into ratios. */
    public TidyColumns exponentiate(boolean wanted, String... names) {
        for (String name : wanted ? names : new String[0]) {
            columns.computeIfPresent(
                    name,
                    (key, logs) ->
                            Dbl.tabulate(logs.length(), i -> logs.isNa(i) ? Na.DOUBLE : Math.exp(logs.doubles()[i])));
        }
        return this;
    }

    /** The tables one under another; they have the same columns. */
    static Value stacked(List<TidyColumns> parts) {
        List<Lst> tables = Items.map(parts, TidyColumns::build);
        TidyColumns all = new TidyColumns();
        for (String name :
                parts.isEmpty() ? Set.<String>of() : parts.get(0).columns.keySet()) {
            all.add(name, Combining.concat(Items.map(tables, table -> table.vector(name))));
        }
        return all.build();
    }

    public Lst build() {
        int rows = columns.values().stream()
                .mapToInt(Vector::nrow)
                .filter(n -> n != 1)
                .findFirst()
                .orElse(1);
        Lst.Builder all = Lst.builder();
        columns.forEach((name, column) -> {
            if (column.nrow() != rows && column.nrow() != 1) {
                throw new EpiError(
                        "the column '" + name + "' has " + column.nrow() + " rows, and the table has " + rows);
            }
            all.add(name, column.nrow() == rows ? column : Frames.rowsOf(column, new int[rows]));
        });
        return Tibbles.of(all.build(), columns.isEmpty() ? 0 : rows);
    }
}

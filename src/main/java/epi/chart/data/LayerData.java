package epi.chart.data;

import epi.frame.CommonType;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;

/** The columns of a layer, named after aesthetics and computed variables. A column of one value stands for all rows. */
public final class LayerData {
    public static final String PANEL = "PANEL";
    public static final String GROUP = "group";

    private final Map<String, Vector> columns;
    private final int rows;

    private LayerData(Map<String, Vector> columns, int rows) {
        this.columns = columns;
        this.rows = rows;
    }

    public static LayerData of(int rows) {
        return new LayerData(new LinkedHashMap<>(), rows);
    }

    public int rows() {
        return rows;
    }

    public Set<String> names() {
        return columns.keySet();
    }

    public boolean has(String name) {
        return columns.containsKey(name);
    }

    /** A column as it is kept, with one value or one for each row; NA if there is none. */
    public Vector compact(String name) {
        return columns.getOrDefault(name, Lgl.NA);
    }

    public Vector column(String name) {
        Vector column = compact(name);
        return column.length() == rows ? column : Rows.slice(column, new int[rows]);
    }

    public double[] numbers(String name) {
        Vector column = compact(name);
        if (column instanceof Str || column instanceof Lst) {
            throw new EpiError("`" + name + "` must be numeric, not " + column.describe() + ".");
        }
        return column.length() == rows ? column.doubles() : Vectors.filled(rows, column.doubles()[0]);
    }

    /** The value in the first row. */
    public double number(String name) {
        return compact(name).element(0).doubles()[0];
    }

    public LayerData with(String name, Vector column) {
        Map<String, Vector> changed = new LinkedHashMap<>(columns);
        changed.put(name, column);
        return new LayerData(changed, rows);
    }

    public LayerData with(String name, double... values) {
        return with(name, Dbl.of(values));
    }

    public LayerData with(String name, IntToDoubleFunction value) {
        return with(name, Vectors.of(rows, value));
    }

    public LayerData withAll(Lst more) {
        LayerData result = this;
        for (int j = 0; j < more.length(); j++)
            result = result.with(more.name(j), more.get(j).asVector());
        return result;
    }

    /** With those of these columns that it lacks. */
    public LayerData orElse(Lst defaults) {
        LayerData result = this;
        for (int j = 0; j < defaults.length(); j++) {
            if (!has(defaults.name(j)))
                result = result.with(defaults.name(j), defaults.get(j).asVector());
        }
        return result;
    }

    public LayerData without(String... names) {
        Map<String, Vector> changed = new LinkedHashMap<>(columns);
        for (String name : names) changed.remove(name);
        return new LayerData(changed, rows);
    }

    public LayerData select(int... chosen) {
        Map<String, Vector> changed = new LinkedHashMap<>();
        for (Map.Entry<String, Vector> entry : columns.entrySet()) {
            Vector column = entry.getValue();
            changed.put(
                    entry.getKey(), column.length() == 1 && chosen.length > 0 ? column : Rows.slice(column, chosen));
        }
        return new LayerData(changed, chosen.length);
    }

    public LayerData where(IntPredicate test) {
        int[] chosen = Positions.where(rows, test);
        return chosen.length == rows ? this : select(chosen);
    }

    public LayerData sortedBy(String... names) {
        List<Vector> keys = varying(names);
        return keys.isEmpty() ? this : select(Ordering.order(keys.toArray(new Vector[0])));
    }

    private List<Vector> varying(String... names) {
        List<Vector> keys = new ArrayList<>();
        for (String name : names) {
            if (compact(name).length() > 1) keys.add(compact(name));
        }
        return keys;
    }

    /** The rows that agree in these columns, in the order of their values. */
    public List<int[]> groups(String... names) {
        List<Vector> keys = varying(names);
        if (keys.isEmpty()) return rows == 0 ? List.of() : List.of(Positions.range(0, rows));
        Grouping grouping = Grouping.sorted(keys, rows);
        return Positions.each(grouping.count(), grouping::rows);
    }

    public List<LayerData> split(String... names) {
        List<int[]> groups = groups(names);
        return groups.size() == 1 ? List.of(this) : Items.map(groups, group -> select(group));
    }

    /** Without the rows that repeat an earlier one. */
    public LayerData distinct() {
        return select(groups(names().toArray(new String[0])).stream()
                .mapToInt(same -> same[0])
                .sorted()
                .toArray());
    }

    public boolean isConstant(String name) {
        Vector column = compact(name);
        return column.length() <= 1
                || Grouping.byAppearance(List.of(column), rows).count() == 1;
    }

    /** With x and y exchanged in every name, if the condition holds. */
    public LayerData flipped(boolean flip) {
        if (!flip) return this;
        Map<String, Vector> changed = new LinkedHashMap<>();
        columns.forEach((name, column) -> changed.put(Aesthetics.flipped(name), column));
        return new LayerData(changed, rows);
    }

    /** Changes each of these columns that it has. */
    public LayerData changed(List<String> names, UnaryOperator<Vector> change) {
        LayerData result = this;
        for (String name : names) {
            if (has(name)) result = result.with(name, change.apply(compact(name)));
        }
        return result;
    }

    public static LayerData stacked(List<LayerData> all) {
        List<LayerData> pieces = new ArrayList<>();
        Set<String> names = new LinkedHashSet<>();
        int rows = 0;
        for (LayerData piece : all) {
            if (piece.rows == 0) continue;
            pieces.add(piece);
            names.addAll(piece.names());
            rows += piece.rows;
        }
        if (pieces.size() == 1) return pieces.get(0);
        Map<String, Vector> columns = new LinkedHashMap<>();
        for (String name : names) {
            columns.put(name, CommonType.combined(Items.map(pieces, piece -> piece.column(name)), k -> name));
        }
        return new LayerData(columns, rows);
    }

    public Lst toList() {
        return Lst.forNames(names(), name -> column(name));
    }
}

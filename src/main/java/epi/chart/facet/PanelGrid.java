package epi.chart.facet;

import epi.chart.data.LayerData;
import epi.frame.Grouping;
import epi.frame.Rows;
import epi.math.linear.Interruption;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** The panels of a plot: their places, their scales and their levels. */
public final class PanelGrid {
    private static final int MOST_PANELS = 1000;

    /** The codes of a missing value and of a margin, which sort after the levels. */
    private static final int MISSING = Integer.MAX_VALUE - 1;

    private static final int ALL = Integer.MAX_VALUE;

    /** One panel. It has the code of a level for each variable, and the numbers of its scales across and up the page. */
    public record Slot(int row, int column, int acrossScale, int upScale, int[] codes) {}

    private final Faceting faceting;
    private final List<String> names = new ArrayList<>();
    private final Map<String, Map<String, Integer>> levels = new HashMap<>();
    private final List<Slot> slots = new ArrayList<>();
    private int rows;
    private int columns;

    /** From the faceting variables of each layer. */
    public PanelGrid(Faceting faceting, List<Lst> layers) {
        this.faceting = faceting;
        names.addAll(faceting.rows());
        names.addAll(faceting.columns());
        for (Lst layer : layers) {
            for (int j = 0; j < layer.length(); j++) {
                for (String level : Factors.levels(layer.get(j)))
                    levelsOf(layer.name(j))
                            .putIfAbsent(level, levelsOf(layer.name(j)).size());
            }
        }
        List<int[]> down = combinations(faceting.rows(), layers);
        List<int[]> along = combinations(faceting.columns(), layers);
        requireFew((double) down.size() * along.size(), "Faceting by " + String.join(" and ", names));
        if (faceting.order().wrap()) {
            wrap(along);
        } else {
            cross(down, along);
        }
    }

    static void requireFew(double panels, String what) {
        if (panels <= MOST_PANELS) return;
        throw new EpiError(String.format(
                Locale.ROOT,
                "%s would make %,.0f panels, and a page holds at most %,d.%nGroup a continuous variable first, with cut() or cut_number()",
                what,
                panels,
                MOST_PANELS));
    }

    private Map<String, Integer> levelsOf(String name) {
        return levels.computeIfAbsent(name, key -> new LinkedHashMap<>());
    }

    private int[] codes(Lst layer, String name) {
        String[] own = Factors.levels(layer.get(name));
        int[] shared = Positions.of(own.length, k -> levelsOf(name).getOrDefault(own[k], MISSING));
        return Vectors.map(layer.get(name).ints(), code -> code == Na.INT ? MISSING : shared[code - 1]);
    }

    /** The combinations of some variables that the layers have, sorted. */
    private List<int[]> combinations(List<String> variables, List<Lst> layers) {
        if (variables.isEmpty()) return List.of(new int[0]);
        TreeSet<int[]> found = new TreeSet<>(Arrays::compare);
        for (Lst layer : layers) {
            if (!Items.all(variables, layer::has)) continue;
            List<Vector> keys = Items.map(variables, variable -> Int.of(codes(layer, variable)));
            Grouping groups = Grouping.byAppearance(keys, keys.get(0).length());
            requireFew(groups.count(), "Faceting by " + String.join(" and ", variables));
            for (int g = 0; g < groups.count(); g++) {
                int first = groups.rows(g)[0];
                found.add(Items.ints(keys, key -> key.ints()[first]));
            }
        }
        if (found.isEmpty()) {
            throw new EpiError("At least one layer must contain all faceting variables: `"
                    + String.join("`, `", variables) + "`\nThe data have no rows, or lack a column of that name");
        }
        for (int v = 0; v < variables.size(); v++) {
            int count = faceting.order().drop() ? 0 : levelsOf(variables.get(v)).size();
            requireFew((double) count, "Faceting by " + variables.get(v));
            for (int[] known : List.copyOf(found)) {
                for (int level = 0; level < count; level++) {
                    int[] other = known.clone();
                    other[v] = level;
                    found.add(other);
                }
                if (faceting.order().margins().contains(variables.get(v))) {
                    int[] margin = known.clone();
                    Arrays.fill(margin, v, margin.length, ALL);
                    found.add(margin);
                }
            }
            requireFew(found.size(), "Faceting by " + String.join(" and ", variables));
        }
        return List.copyOf(found);
    }

    private void wrap(List<int[]> panels) {
        Faceting.Order order = faceting.order();
        int[] size = order.byRow() || order.nrow() + order.ncol() > 0
                ? Faceting.dimensions(panels.size(), order.nrow(), order.ncol())
                : Faceting.dimensions(panels.size(), Faceting.dimensions(panels.size(), 0, 0)[1], 0);
        for (int k = 0; k < panels.size(); k++) {
            int row = order.byRow() ? k / size[1] : k % size[0];
            int column = order.byRow() ? k % size[1] : k / size[0];
            add(new Slot(
                    order.asTable() ? row : size[0] - 1 - row,
                    column,
                    faceting.across().free() ? k : 0,
                    faceting.up().free() ? k : 0,
                    panels.get(k)));
        }
    }

    private void cross(List<int[]> down, List<int[]> along) {
        for (int r = 0; r < down.size(); r++) {
            for (int c = 0; c < along.size(); c++) {
                int[] codes =
                        Positions.concat(down.get(faceting.order().asTable() ? r : down.size() - 1 - r), along.get(c));
                add(new Slot(
                        r, c, faceting.across().free() ? c : 0, faceting.up().free() ? r : 0, codes));
            }
        }
    }

    private void add(Slot slot) {
        slots.add(slot);
        rows = Math.max(rows, slot.row + 1);
        columns = Math.max(columns, slot.column + 1);
    }

    public List<Slot> slots() {
        return slots;
    }

    public int rows() {
        return rows;
    }

    public int columns() {
        return columns;
    }

    public boolean has(int row, int column) {
        return Items.any(slots, slot -> slot.row == row && slot.column == column);
    }

    /** A layer with the panel of each row. A row whose layer lacks a variable is repeated in every panel that it fits. */
    public LayerData assign(LayerData layer, Lst variables) {
        if (names.isEmpty()) return layer.with(LayerData.PANEL, Int.of(1));
        int[] known = Positions.where(
                names.size(),
                v -> variables.has(names.get(v)) && variables.get(names.get(v)).length() == layer.rows());
        List<int[]> codes = Positions.each(known.length, k -> codes(variables, names.get(known[k])));
        Grouping groups = known.length == 0
                ? Grouping.whole(layer.rows())
                : Grouping.byAppearance(Positions.each(known.length, k -> Int.of(codes.get(k))), layer.rows());
        List<int[]> members = layer.rows() == 0 ? List.of() : Positions.each(groups.count(), groups::rows);
        IntStream.Builder chosen = IntStream.builder();
        IntStream.Builder panels = IntStream.builder();
        long total = 0;
        for (int p = 0; p < slots.size(); p++) {
            Interruption.check();
            int[] own = slots.get(p).codes;
            for (int[] group : members) {
                if (!Vectors.all(known.length, k -> own[known[k]] == ALL || own[known[k]] == codes.get(k)[group[0]]))
                    continue;
                total += group.length;
                Rows.feasible((double) total, layer.names().size(), "A layer that is repeated in every panel");
                for (int row : group) {
                    chosen.add(row);
                    panels.add(p + 1);
                }
            }
        }
        int[] order = chosen.build().toArray();
        LayerData placed =
                layer.select(order).with(LayerData.PANEL, Int.of(panels.build().toArray()));
        return order.length == layer.rows() ? placed.select(Ordering.order(Int.of(order))) : placed;
    }

    /** The level of some variables in each panel. */
    public Lst levels(List<String> variables) {
        Lst.Builder table = Lst.builder();
        for (String name : variables) {
            List<String> own = List.copyOf(levelsOf(name).keySet());
            table.add(name, Str.tabulate(slots.size(), p -> {
                int code = slots.get(p).codes[names.indexOf(name)];
                return code == ALL ? "(all)" : code == MISSING ? null : own.get(code);
            }));
        }
        return table.build();
    }
}

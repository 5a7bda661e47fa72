package epi.draw.palette;

import epi.draw.BundledTables;
import epi.draw.Colours;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The palettes of charts: even hues and greys, ColorBrewer's, the viridis maps and those of some journals. */
public final class ColourSchemes {
    private static final List<String> MAPS =
            List.of("magma", "inferno", "plasma", "viridis", "cividis", "rocket", "mako", "turbo");

    /** One of ColorBrewer's palettes, with its colours for each size from 3 up. The category is seq, div or qual. */
    public record Brewer(String name, String category, boolean colourBlind, List<int[]> sizes) {
        public int most() {
            return sizes.size() + 2;
        }

        /** So many colours, or all that it has. */
        public int[] colours(int count) {
            return Arrays.copyOf(sizes.get(Math.max(3, Math.min(count, most())) - 3), Math.min(count, most()));
        }
    }

    private ColourSchemes() {}

    private static int[] parsed(String[] row, int from) {
        int[] colours = new int[row.length - from];
        for (int i = 0; i < colours.length; i++) colours[i] = Colours.BLACK | Integer.parseInt(row[from + i], 16);
        return colours;
    }

    /** Hues from one angle to another; a full circle stops a step short of where it began. */
    public static int[] hues(int count, double from, double to, double chroma, double luminance) {
        double last = Math.abs(to - from) % 360 < 1 ? to - 360.0 / count : to;
        int[] colours = new int[Palettes.size(count)];
        for (int i = 0; i < count; i++)
            colours[i] = Colours.hcl(from + (last - from) * share(i, count), chroma, luminance);
        return colours;
    }

    /** Greys that are evenly spaced after the gamma correction of {@code ?gray.colors}. */
    public static int[] greys(int count, double start, double end) {
        int[] colours = new int[Palettes.size(count)];
        for (int i = 0; i < count; i++) {
            double level = Math.pow(
                    Math.pow(start, 2.2) * (1 - share(i, count)) + Math.pow(end, 2.2) * share(i, count), 1 / 2.2);
            colours[i] = Colours.rgb(level, level, level);
        }
        return colours;
    }

    private static double share(int i, int count) {
        return count == 1 ? 0 : (double) i / (count - 1);
    }

    public static List<Brewer> brewer() {
        List<Brewer> all = new ArrayList<>();
        for (String[] row : BundledTables.read("brewer.tsv")) {
            if (all.isEmpty() || !all.get(all.size() - 1).name.equals(row[0])) {
                all.add(new Brewer(row[0], row[1], row[2].equals("TRUE"), new ArrayList<>()));
            }
            all.get(all.size() - 1).sizes.add(parsed(row, 3));
        }
        return all;
    }

    public static @Nullable Brewer brewer(String name) {
        for (Brewer palette : brewer()) {
            if (palette.name.equals(name)) return palette;
        }
        return null;
    }

    /** The name of the viridis map that a letter or a name stands for, or null. */
    public static @Nullable String viridisMap(String option) {
        int letter = option.length() == 1 ? option.charAt(0) - 'A' : -1;
        return letter >= 0 && letter < MAPS.size() ? MAPS.get(letter) : MAPS.contains(option) ? option : null;
    }

    /** Colours evenly spaced along part of a map: R's own for up to 12 of a whole map, and interpolated among its 256 otherwise. */
    public static int[] viridis(String map, int count, double begin, double end) {
        if (!(begin >= 0 && begin <= 1 && end >= 0 && end <= 1))
            throw new IllegalArgumentException("begin and end must be in [0,1]");
        int[] table = {};
        for (String[] row : BundledTables.read("viridis.tsv")) {
            if (!row[0].equals(map)) continue;
            table = parsed(row, 1);
            if (table.length == count && begin == 0 && end == 1) return table;
        }
        Gradient gradient = new Gradient(table, null);
        int[] colours = new int[Palettes.size(count)];
        for (int i = 0; i < count; i++) colours[i] = gradient.at(begin + (end - begin) * share(i, count));
        return colours;
    }

    /** The colours of npg, aaas, nejm, lancet, jama or jco; null for another name. */
    public static int @Nullable [] journal(String name) {
        for (String[] row : BundledTables.read("journals.tsv")) {
            if (row[0].equals(name)) return parsed(row, 1);
        }
        return null;
    }
}

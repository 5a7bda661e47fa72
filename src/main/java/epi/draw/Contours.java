package epi.draw;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Traces the lines along which a surface on a grid has one height, by marching squares. */
public final class Contours {
    private Contours() {}

    /** A line through points. */
    public record Line(double[] x, double[] y) {}

    /** The side of a cell, named by the positions of its two corners in the grid. */
    private record Edge(int from, int to) {}

    /** The heights run along x first. */
    public static List<Line> at(double level, double[] x, double[] y, double[] z) {
        Map<Edge, List<Edge>> links = new LinkedHashMap<>();
        for (int cell = 0; cell < z.length - x.length; cell++) {
            if ((cell + 1) % x.length == 0) continue;
            int above = cell + x.length;
            if (Double.isNaN(z[cell] + z[cell + 1] + z[above] + z[above + 1])) continue;
            List<Edge> crossed = Stream.of(
                            new Edge(cell, cell + 1),
                            new Edge(cell + 1, above + 1),
                            new Edge(above, above + 1),
                            new Edge(cell, above))
                    .filter(edge -> (z[edge.from] > level) != (z[edge.to] > level))
                    .toList();
            for (int k = 0; k < crossed.size(); k++) {
                links.computeIfAbsent(crossed.get(k), edge -> new ArrayList<>()).add(crossed.get(k ^ 1));
            }
        }
        List<Line> lines = new ArrayList<>();
        // Open lines first, so that each is followed from one of its ends.
        for (Edge start : links.entrySet().stream()
                .sorted(Comparator.comparingInt(entry -> entry.getValue().size()))
                .map(Map.Entry::getKey)
                .toList()) {
            List<Edge> path = follow(start, links);
            ToDoubleFunction<Edge> share = edge -> (level - z[edge.from]) / (z[edge.to] - z[edge.from]);
            if (path.size() < 2) continue;
            lines.add(new Line(
                    path.stream()
                            .mapToDouble(edge ->
                                    along(x[edge.from % x.length], x[edge.to % x.length], share.applyAsDouble(edge)))
                            .toArray(),
                    path.stream()
                            .mapToDouble(edge ->
                                    along(y[edge.from / x.length], y[edge.to / x.length], share.applyAsDouble(edge)))
                            .toArray()));
        }
        return lines;
    }

    /** The parts of the cells that lie between two heights, as polygons; each cell is taken as two flat triangles. */
    public static List<Line> between(double low, double high, double[] x, double[] y, double[] z) {
        List<Line> patches = new ArrayList<>();
        for (int cell = 0; cell < z.length - x.length; cell++) {
            int opposite = cell + x.length + 1;
            for (int side : (cell + 1) % x.length == 0 ? new int[0] : new int[] {cell + 1, opposite - 1}) {
                if (Double.isNaN(z[cell] + z[side] + z[opposite])) continue;
                List<double[]> triangle = IntStream.of(cell, side, opposite)
                        .mapToObj(k -> new double[] {x[k % x.length], y[k / x.length], z[k]})
                        .toList();
                List<double[]> part = clipped(clipped(triangle, low, 1), high, -1);
                if (part.size() > 2)
                    patches.add(new Line(
                            part.stream().mapToDouble(point -> point[0]).toArray(),
                            part.stream().mapToDouble(point -> point[1]).toArray()));
            }
        }
        return patches;
    }

    /** The part of a polygon in space that lies above a level, or with a negative sign below it. */
    private static List<double[]> clipped(List<double[]> corners, double level, int sign) {
        List<double[]> kept = new ArrayList<>();
        for (int k = 0; k < corners.size(); k++) {
            double[] from = corners.get(k);
            double[] to = corners.get((k + 1) % corners.size());
            boolean inside = sign * (from[2] - level) >= 0;
            if (inside) kept.add(from);
            double share = (level - from[2]) / (to[2] - from[2]);
            if (inside != (sign * (to[2] - level) >= 0))
                kept.add(new double[] {along(from[0], to[0], share), along(from[1], to[1], share), level});
        }
        return kept;
    }

    private static double along(double from, double to, double share) {
        return from + share * (to - from);
    }

    private static List<Edge> follow(Edge start, Map<Edge, List<Edge>> links) {
        List<Edge> path = new ArrayList<>(List.of(start));
        for (List<Edge> onward = links.get(start); onward != null && !onward.isEmpty(); ) {
            Edge next = onward.remove(0);
            onward = Objects.requireNonNull(links.get(next));
            onward.remove(path.get(path.size() - 1));
            path.add(next);
        }
        return path;
    }
}

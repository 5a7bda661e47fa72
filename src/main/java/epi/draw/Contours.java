package epi.draw;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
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
                                    between(x[edge.from % x.length], x[edge.to % x.length], share.applyAsDouble(edge)))
                            .toArray(),
                    path.stream()
                            .mapToDouble(edge ->
                                    between(y[edge.from / x.length], y[edge.to / x.length], share.applyAsDouble(edge)))
                            .toArray()));
        }
        return lines;
    }

    private static double between(double from, double to, double share) {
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

package epi.document;

import epi.math.linear.Vectors;
import epi.value.Items;
import epi.value.Positions;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The output that a document shows against the output that a command gave, number by number at the precision printed.
 * The document may leave numbers out and lay them out as it likes.
 */
record Comparison(int compared, List<Difference> differences) {
    private static final Pattern NUMBER = Pattern.compile(
            "(?<![\\w.\\-:\\[,]|[\\w)][<>]=?)(?:-?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?|-?Inf|NaN|NA|TRUE|FALSE)(?![\\w%\\]]|[-.:]\\d|,])");
    private static final double NOISE = 1e-9;
    private static final long MOST_CELLS = 25_000_000;

    /** A number as shown on a line of the document, and ours in its place if there is one. */
    record Difference(int line, String shown, @Nullable String ours) {}

    /** A printed number, and half a unit of its last digit. */
    private record Figure(int line, String text, double value, double slack, int digits) {
        static Figure of(int line, String text) {
            if (text.matches("-?[A-Z].*")) return new Figure(line, text, Double.NaN, 0, 2);
            BigDecimal exact = new BigDecimal(text.replaceFirst("[eE]([-+]?)\\d{4,}$", "e$1999"));
            return new Figure(line, text, exact.doubleValue(), exact.ulp().doubleValue() / 2, exact.precision());
        }

        /** Ours is rounded too, unless it is a short whole number, which is a count. */
        boolean agreesWith(Figure ours) {
            double allowed = Math.max(slack, ours.digits < 4 && ours.slack == 0.5 ? 0 : ours.slack);
            // Rounding error around zero has either sign and many digits; a tiny P-value has neither.
            boolean noise = (value <= 0 || ours.value <= 0 || digits > 4)
                    && Math.max(Math.abs(value), Math.abs(ours.value)) < NOISE;
            return text.equals(ours.text) || noise || Math.abs(value - ours.value) <= allowed * (1 + 1e-6);
        }
    }

    private static List<Figure> figures(List<String> lines, int firstLine) {
        List<Figure> figures = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            Matcher number = NUMBER.matcher(
                    lines.get(i).startsWith("Signif. codes")
                            ? ""
                            : lines.get(i).replace('−', '-').replaceAll("(?<=[^\\[\\s]{0,40}\\d),(?=[-\\d])", ", "));
            while (number.find()) figures.add(Figure.of(firstLine + i, number.group()));
        }
        return figures;
    }

    static Comparison of(List<String> shownLines, int firstLine, String output) {
        List<Figure> shown = figures(shownLines, firstLine);
        List<Figure> ours = figures(output.lines().toList(), 0);
        int[] partners = align(shown, ours);
        List<Difference> swap = swap(shown, ours, partners);
        if (!swap.isEmpty()) return new Comparison(shown.size(), swap);
        Set<Integer> taken = Arrays.stream(partners).boxed().collect(Collectors.toCollection(HashSet::new));
        List<Difference> differences = new ArrayList<>();
        for (int i = 0; i < partners.length; i++) {
            Figure figure = shown.get(i);
            // In another layout, such as a wide table that is not wrapped, a number is merely elsewhere.
            int elsewhere = partners[i] >= 0
                    ? partners[i]
                    : Positions.first(
                            ours.size(),
                            j -> !taken.contains(j) && figure.digits > 1 && figure.agreesWith(ours.get(j)),
                            -1);
            taken.add(elsewhere);
            if (elsewhere >= 0) continue;
            int counterpart = nearestInGap(figure, ours, partners, i, taken);
            taken.add(counterpart);
            boolean repeatedLabel = counterpart < 0 && Items.any(ours, figure::agreesWith);
            if (!repeatedLabel) {
                differences.add(
                        new Difference(figure.line, figure.text, counterpart < 0 ? null : ours.get(counterpart).text));
            }
        }
        return new Comparison(shown.size(), differences);
    }

    /** Two numbers that have changed places: those whose exchange puts every number in order. */
    private static List<Difference> swap(List<Figure> shown, List<Figure> ours, int[] partners) {
        int[] astray = Positions.where(partners.length, i -> partners[i] < 0);
        if (astray.length == 0 || astray.length > 2) return List.of();
        // A number out of order may have changed places with any other; in long output only the nearest are tried.
        int reach = (long) shown.size() * ours.size() < 10_000 ? shown.size() : 1;
        for (int k = 0; k < astray.length * shown.size(); k++) {
            int first = astray[k / shown.size()];
            int second = k % shown.size();
            if (Math.abs(first - second) > reach && partners[second] >= 0) continue;
            List<Figure> exchanged = new ArrayList<>(shown);
            Collections.swap(exchanged, first, second);
            int[] then = align(exchanged, ours);
            if (Vectors.all(then, j -> j >= 0)) {
                return IntStream.of(first, second)
                        .sorted()
                        .mapToObj(i -> new Difference(shown.get(i).line, shown.get(i).text, ours.get(then[i]).text))
                        .toList();
            }
        }
        return List.of();
    }

    private static int nearestInGap(Figure figure, List<Figure> ours, int[] partners, int i, Set<Integer> taken) {
        int before = i;
        int after = i;
        while (before >= 0 && partners[before] < 0) before--;
        while (after < partners.length && partners[after] < 0) after++;
        int from = before < 0 ? 0 : partners[before] + 1;
        int to = after == partners.length ? ours.size() : partners[after];
        return to - from == after - before - 1
                ? from + i - before - 1
                : IntStream.range(from, to)
                        .boxed()
                        .filter(j -> !taken.contains(j))
                        .min(Comparator.comparingDouble(j -> Math.abs(ours.get(j).value - figure.value)))
                        .orElse(-1);
    }

    /** For each shown number the position of ours that agrees with it, or -1: the common subsequence with most digits. */
    private static int[] align(List<Figure> shown, List<Figure> ours) {
        int[] partners = new int[shown.size()];
        boolean inStep = (long) shown.size() * ours.size() > MOST_CELLS;
        Arrays.setAll(partners, i -> inStep && i < ours.size() && shown.get(i).agreesWith(ours.get(i)) ? i : -1);
        if (inStep) return partners;
        int[][] best = new int[shown.size() + 1][ours.size() + 1];
        for (int i = shown.size() - 1; i >= 0; i--) {
            for (int j = ours.size() - 1; j >= 0; j--) {
                best[i][j] = Math.max(
                        Math.max(best[i + 1][j], best[i][j + 1]),
                        worth(shown.get(i), ours.get(j)) + best[i + 1][j + 1]);
            }
        }
        for (int i = 0, j = 0; i < shown.size() && j < ours.size(); ) {
            int worth = worth(shown.get(i), ours.get(j));
            if (worth > 0 && best[i][j] == worth + best[i + 1][j + 1]) {
                partners[i++] = j++;
            } else if (best[i][j] == best[i + 1][j]) {
                i++;
            } else {
                j++;
            }
        }
        return partners;
    }

    private static int worth(Figure shown, Figure ours) {
        return !shown.agreesWith(ours) ? 0 : 2 * shown.digits + (shown.text.equals(ours.text) ? 1 : 0);
    }
}

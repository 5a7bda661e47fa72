package epi.library.stats.aov;

import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** Gives rows of an analysis of variance to groups of a factor's contrasts, such as its linear and quadratic trends. */
final class SplitTerms {
    private SplitTerms() {}

    /** Some of a term's columns, counted from 0. */
    private record Part(String label, int[] columns) {}

    static Lst divide(LinearFit fit, Lst table, Lst split, boolean inInteractions) {
        Str labels = Str.of(fit.terms().labels());
        for (String name : LabelledMatrices.names(split)) {
            if (labels.indexOf(name) < 0) throw new EpiError("unknown name ‘" + name + "’ in the 'split' list");
        }
        ModelMatrix matrix = fit.matrix();
        double[] effects = fit.solution().effects();
        int[] kept = fit.kept();
        List<String> rows = new ArrayList<>();
        List<double[]> sizes = new ArrayList<>();
        for (int row = 0; row < table.nrow(); row++) {
            String label = Frames.rowLabels(table).text(row);
            rows.add(label);
            sizes.add(new double[] {table.numbers("Df")[row], table.numbers("Sum Sq")[row]});
            int term = labels.indexOf(label);
            if (term < 0 || !(split.has(label) || inInteractions)) continue;
            for (Part part : split.has(label) ? parts(split.get(label)) : inherited(fit.terms(), matrix, term, split)) {
                int[] own = matrix.columnsOf(term);
                if (Vectors.any(part.columns, j -> j < 0 || j >= own.length))
                    throw new EpiError("'split' asks for a contrast that " + label + " does not have");
                int[] places = Arrays.stream(part.columns)
                        .map(j -> Arrays.binarySearch(kept, own[j]))
                        .filter(k -> k >= 0)
                        .toArray();
                rows.add("  " + label + ": " + part.label);
                sizes.add(new double[] {
                    places.length, Vectors.sum(places.length, k -> effects[places[k]] * effects[places[k]])
                });
            }
        }
        IntToDoubleFunction meanSquare = i -> sizes.get(i)[1] / sizes.get(i)[0];
        IntToDoubleFunction f = i -> i == rows.size() - 1 ? Na.DOUBLE : meanSquare.applyAsDouble(i) / fit.dispersion();
        AnovaTable divided = new AnovaTable(rows.toArray(new String[0]))
                .add("Df", i -> sizes.get(i)[0])
                .add("Sum Sq", i -> sizes.get(i)[1])
                .add("Mean Sq", meanSquare);
        if (fit.residualDf() > 0)
            divided.add("F value", f)
                    .add("Pr(>F)", i -> PValues.f(f.applyAsDouble(i), sizes.get(i)[0], fit.residualDf()));
        return divided.build();
    }

    private static List<Part> parts(Value given) {
        Lst groups = given.asList();
        return Positions.each(
                groups.length(),
                k -> new Part(
                        groups.name(k).isEmpty() ? "C" + (k + 1) : groups.name(k),
                        Vectors.map(groups.get(k).ints(), j -> j - 1)));
    }

    /** The parts of an interaction: every combination of the parts of its factors, the first varying fastest. */
    private static List<Part> inherited(Terms terms, ModelMatrix matrix, int term, Lst split) {
        List<Part> combined = List.of(new Part("", new int[1]));
        int stride = 1;
        for (int variable : terms.variablesOf(term)) {
            String name = terms.columnNames()[variable];
            int main = Str.of(terms.labels()).indexOf(name);
            if (main < 0) return List.of();
            int width = matrix.columnsOf(main).length;
            List<Part> next = new ArrayList<>();
            for (Part own :
                    split.has(name) ? parts(split.get(name)) : List.of(new Part("", Positions.range(0, width)))) {
                for (Part before : combined) next.add(crossed(before, own, stride));
            }
            combined = next;
            stride *= width;
        }
        return combined.get(0).label.isEmpty() ? List.of() : combined;
    }

    private static Part crossed(Part first, Part second, int stride) {
        return new Part(
                first.label + (first.label.isEmpty() || second.label.isEmpty() ? "" : ".") + second.label,
                Arrays.stream(second.columns)
                        .flatMap(j -> Arrays.stream(first.columns).map(i -> i + j * stride))
                        .toArray());
    }
}

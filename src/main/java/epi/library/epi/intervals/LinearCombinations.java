package epi.library.epi.intervals;

import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The estimates that the arguments of {@code ci.lin} ask for: some coefficients, contrasts of them, or differences of predictions. */
record LinearCombinations(Context context, Value fit, Estimates all) {
    static LinearCombinations of(Context context, Value fit) {
        return new LinearCombinations(
                context, fit, Fitted.of(context, fit).estimates().aliasedAsZero());
    }

    private int[] matching(String pattern) {
        return Vectors.map(
                context.invoke("grep", Str.of(pattern), Str.of(all.names())).ints(), j -> j - 1);
    }

    /** By number, or by each of some patterns in turn, or by all of some patterns at once. */
    Estimates subset(Value subset, String[] intersection) {
        int[] chosen = Positions.range(0, all.size());
        if (intersection.length > 0) {
            for (String pattern : intersection) {
                int[] found = matching(pattern);
                chosen = Vectors.filter(chosen, j -> Arrays.binarySearch(found, j) >= 0);
            }
            if (chosen.length == 0) noteNoMatch(intersection);
        } else if (subset instanceof Str patterns) {
            chosen = new int[0];
            for (String pattern : patterns.data()) {
                int[] found = matching(pattern);
                if (found.length == 0) noteNoMatch(pattern);
                chosen = Positions.concat(chosen, found);
            }
        } else if (!subset.isNull()) {
            chosen = Subscripts.resolve(subset, all.size(), null);
            if (Vectors.any(chosen, j -> j < 0 || j >= all.size())) {
                throw new EpiError("subscript out of bounds\nThe model has " + all.size() + " coefficients");
            }
        }
        return all.select(chosen);
    }

    private void noteNoMatch(String... patterns) {
        context.note("no coefficient matches " + Names.listed(patterns)
                + " (a regular expression). The coefficients are " + Names.listed(all.names()) + ".");
    }

    /** The contrasts are a matrix over the chosen coefficients, a prediction frame, or a list of two or four frames. */
    Estimates combine(Value contrasts, Estimates chosen, String[] omitted) {
        if (contrasts.isNull()) return chosen;
        if (contrasts instanceof Lst frames) {
            return frames.isFrame() ? predictions(List.of(frames)) : differences(frames, omitted);
        }
        Matrix matrix = LabelledMatrices.rows(contrasts);
        if (matrix.cols() != chosen.size()) {
            throw new EpiError(
                    "the contrast matrix is " + matrix.rows() + "x" + matrix.cols() + ", not compatible with the "
                            + chosen.size() + " parameters\nThey are " + Names.listed(chosen.names()));
        }
        return chosen.combined(matrix, contrasts.asVector().labels(0));
    }

    /** The matrix by which {@link #combine} multiplies the coefficients: all of them, if the contrasts are frames. */
    Matrix weights(Value contrasts, Estimates chosen, String[] omitted) {
        int p = chosen.size();
        List<double[]> columns = Positions.each(p, j -> {
            Estimates unit = new Estimates(chosen.names(), Matrix.identity(p).column(j), Matrix.zeros(p, p));
            return new LinearCombinations(context, fit, unit)
                    .combine(contrasts, unit, omitted)
                    .values();
        });
        return Matrix.ofColumns(p == 0 ? 0 : columns.get(0).length, columns);
    }

    private Estimates differences(Lst frames, String[] omitted) {
        if ((frames.length() != 2 && frames.length() != 4) || !Items.all(frames.data(), Value::isFrame)) {
            throw new EpiError("'ctr.mat' as a list must hold two or four data frames");
        }
        int rows = frames.get(0).asVector().nrow();
        List<Lst> complete = new ArrayList<>();
        for (Value given : frames.data()) {
            Lst frame = given.asList();
            if (frame.nrow() == 1 && rows > 1) frame = Frames.rows(frame, new int[rows]);
            if (frame.nrow() != rows) {
                throw new EpiError("the prediction frames must have the same number of rows, but have " + rows + " and "
                        + frame.nrow());
            }
            complete.add(filledIn(frame, omitted));
        }
        return predictions(complete);
    }

    /** Variables that cancel in a difference may be left out: any constant will do for them. */
    private Lst filledIn(Lst frame, String[] omitted) {
        Lst.Builder columns = Lst.builder().addAll(frame);
        Lst levels = fit.asList().list("xlevels");
        for (int v = 0; v < levels.length(); v++) {
            if (!frame.has(levels.name(v))) {
                columns.add(levels.name(v), levels.get(v).asVector().select(new int[frame.nrow()]));
            }
        }
        for (String name : omitted) {
            if (!frame.has(name) && !levels.has(name)) columns.add(name, Vectors.filled(frame.nrow(), 1));
        }
        return Frames.of(columns.build(), Frames.rowNames(frame));
    }

    /** The first frame's design, less the second's and third's, plus the fourth's. Offsets play no part. */
    private Estimates predictions(List<Lst> frames) {
        Matrix sum = design(frames.get(0));
        for (int f = 1; f < frames.size(); f++) {
            sum = sum.plus(design(frames.get(f)).scale(f == 3 ? 1 : -1));
        }
        return all.combined(sum, Frames.rowLabels(frames.get(0)).data());
    }

    private Matrix design(Lst newdata) {
        Fitted model = Fitted.of(context, fit);
        ModelFrame frame =
                Models.newFrame(context, model.covariates(), model.value().get("xlevels"), null, newdata, null);
        Models.noteBasisOfFit(context, model.covariates());
        return model.matrix(frame).design().toMatrix();
    }

    /** All differences between pairs of the chosen coefficients; among the levels of a factor, its reference level too. */
    Estimates pairs(Value subset, Estimates chosen, Value prefix) {
        Lst levels = fit.inherits("lm") ? fit.asList().list("xlevels") : Lst.EMPTY;
        int[] factors = subset instanceof Str pattern && levels.length() > 0
                ? context.invoke("grep", pattern.slice(0, 1), Str.labels(levels.names()))
                        .ints()
                : new int[0];
        String[] labels = chosen.names();
        String lead = "";
        Estimates members = chosen;
        if (factors.length > 0) {
            String factor = levels.name(factors[0] - 1);
            labels = levels.get(factors[0] - 1).strings();
            int[] at = Groups.match(Items.strings(labels, level -> factor + level), all.names());
            if (Vectors.count(at.length, k -> at[k] < 0) > 1) {
                throw new EpiError("differences between the levels of '" + factor
                        + "' need it as a main effect with treatment contrasts");
            }
            members = all.combined(Matrix.of(at.length, all.size(), (k, j) -> at[k] == j ? 1 : 0), labels);
            lead = factor + ": ";
        }
        if (labels.length < 2) throw new EpiError("'diffs' needs at least two coefficients");
        int common = commonPrefix(labels);
        lead = prefix instanceof Str text
                ? text.text(0)
                : prefix.asVector().logicals()[0] == 1 ? lead + labels[0].substring(0, common) : "";
        List<double[]> rows = new ArrayList<>();
        List<String> names = new ArrayList<>();
        for (int a = 0; a < labels.length; a++) {
            for (int b = a + 1; b < labels.length; b++) {
                double[] row = new double[labels.length];
                row[a] = 1;
                row[b] = -1;
                rows.add(row);
                names.add(lead + " " + labels[a].substring(common) + " vs. " + labels[b].substring(common));
            }
        }
        return members.combined(Matrix.ofRows(labels.length, rows), names.toArray(new String[0]));
    }

    private static int commonPrefix(String[] labels) {
        int length = labels[0].length();
        for (String label : labels) while (!label.regionMatches(0, labels[0], 0, length)) length--;
        return length;
    }
}

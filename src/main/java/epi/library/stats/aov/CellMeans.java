package epi.library.stats.aov;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.formula.Contrasts;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.stats.linear.LinearFit;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.distribution.StudentizedRange;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Solution;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tables of the means or effects of an analysis of variance, and Tukey's comparisons among them. */
final class CellMeans {
    private CellMeans() {}

    /** The cells of one term, as an array, and how many rows each has. */
    private record Cells(String term, Vector values, double[] counts) {}

    private static List<Cells> tables(Context context, LinearFit fit, boolean means) {
        Terms terms = fit.terms();
        ModelFrame frame = fit.frame();
        ModelMatrix matrix = fit.matrix(frame);
        Solution solution = fit.solution();
        int[] assign = Positions.pick(matrix.assign(), solution.kept());
        double[] effects = solution.effects();
        List<Cells> tables = new ArrayList<>();
        for (int t = 0; t < terms.size(); t++) {
            int term = t;
            if (Vectors.any(terms.variablesOf(t), v -> frame.variable(v).isNumeric())) {
                context.warn("non-factors ignored: " + terms.labels()[t]);
            } else if (Vectors.any(assign, a -> a == term + 1)) {
                double[] part = Vectors.of(
                        effects.length,
                        k -> assign[k] == term + 1
                                        || (means && (assign[k] == 0 || terms.isMarginal(assign[k] - 1, term)))
                                ? effects[k]
                                : 0);
                tables.add(average(
                        frame,
                        term,
                        matrix.design()
                                .select(solution.kept())
                                .times(solution.triangle().solveUpper(part))));
            }
        }
        return tables;
    }

    private static Cells average(ModelFrame frame, int term, double[] projection) {
        Lst.Builder levels = Lst.builder();
        int[] variables = frame.terms().variablesOf(term);
        int[] dim = new int[variables.length];
        int[] cell = new int[projection.length];
        int cells = 1;
        for (int d = 0; d < dim.length; d++) {
            Vector factor = Contrasts.asFactor(frame.variable(variables[d]));
            levels.add(frame.value().name(variables[d]), Factors.levels(factor));
            dim[d] = Factors.levels(factor).length;
            for (int i = 0; i < cell.length; i++) cell[i] += cells * (factor.ints()[i] - 1);
            cells *= dim[d];
        }
        double[] sums = new double[cells];
        double[] counts = new double[cells];
        for (int i = 0; i < cell.length; i++) {
            sums[cell[i]] += projection[i];
            counts[cell[i]]++;
        }
        Vector values = Dbl.tabulate(cells, c -> counts[c] == 0 ? Na.DOUBLE : sums[c] / counts[c])
                .withDim(dim)
                .withAttr("dimnames", levels.build());
        return new Cells(frame.terms().labels()[term], values, counts);
    }

    @Builtin(
            name = "model.tables",
            args = "x, type = c('effects', 'means'), se = FALSE, cterms, ~...",
            help = "The tables of effects or of means of an analysis of variance.")
    static Value modelTables(
            Context context, LinearFit fit, String type, boolean withErrors, String @Nullable [] wanted) {
        Lst.Builder tables = Lst.builder();
        Lst.Builder counts = Lst.builder();
        if (type.equals("means") && fit.terms().hasIntercept()) {
            tables.add("Grand mean", grandMean(fit));
        }
        for (Cells cells : tables(context, fit, type.equals("means"))) {
            if (wanted != null && !Arrays.asList(wanted).contains(cells.term)) continue;
            tables.add(cells.term, cells.values);
            counts.add(
                    cells.term,
                    Groups.of(Dbl.of(cells.counts)).count() == 1
                            ? Dbl.of(cells.counts[0])
                            : Dbl.of(cells.counts).withAttributes(cells.values.attributes()));
        }
        return Lst.builder()
                .add("tables", tables.build())
                .add("n", counts.build())
                .addIfPresent("se", withErrors ? standardErrors(fit, counts.build(), type) : null)
                .build("tables_aov", "list.of")
                .withAttr("type", Str.of(type));
    }

    private static double grandMean(LinearFit fit) {
        double[] offset = fit.offset();
        double[] weights = fit.weights();
        return (Vectors.dot(fit.y(), weights) - (offset == null ? 0 : Vectors.dot(offset, weights)))
                / Vectors.sum(weights);
    }

    /** Unweighted, as in R, because it is divided by counts of rows. */
    private static double residualVariance(LinearFit fit) {
        if (fit.value().has("weights")) {
            fit.context()
                    .note("as in R, these standard errors leave out the weights; ci.lin(fit, diffs = TRUE) uses them");
        }
        double[] residuals = fit.numbers("residuals");
        return Vectors.dot(residuals, residuals) / fit.residualDf();
    }

    /** Of an effect, or of the difference of two means; null if the cells of some term differ in size. */
    private static @Nullable Value standardErrors(LinearFit fit, Lst counts, String type) {
        if (Items.any(counts.data(), count -> count.length() > 1)) {
            fit.context().message("Design is unbalanced - use se.contrast() for se's");
            return null;
        }
        double variance = residualVariance(fit);
        return counts.map(count -> {
                    String[] label = count.strings();
                    Vector error = Dbl.of(Math.sqrt((type.equals("means") ? 2 : 1) * variance / count.doubles()[0]));
                    return type.equals("means") ? error.asMatrix(1, 1, label, label) : error.withNames(label);
                })
                .withAttr("type", Str.of(type))
                .withClass("mtable");
    }

    private static void printErrors(Prose prose, Lst x, String type, int digits) {
        Lst errors = x.list("se");
        String[] texts = prose.format(digits, errors.doubles());
        prose.context()
                .out(
                        type.equals("means")
                                ? "\nStandard errors for differences of means\n"
                                : "\nStandard errors of effects\n");
        prose.plain(
                Str.tabulate(
                                2 * texts.length,
                                k -> k % 2 == 0
                                        ? texts[k / 2]
                                        : x.list("n").get(k / 2).strings()[0])
                        .asMatrix(2, texts.length, new String[] {"", "replic."}, errors.names()),
                true,
                1);
    }

    @Builtin(name = "print.tables_aov", args = "x, digits = 4, ~...", help = "Prints tables of effects or means.")
    static void printTables(Context context, Lst x, int digits) {
        Prose prose = new Prose(context);
        String type = x.attrOrNull("type").strings()[0];
        context.out("Tables of " + type + "\n");
        Lst tables = x.list("tables");
        for (int t = 0; t < tables.length(); t++) {
            Vector table = tables.get(t).asVector();
            Vector counts = x.list("n").get(tables.name(t)).asVector();
            if (counts.isNull()) {
                context.out(tables.name(t) + "\n");
                context.print(table.withNames(""));
                continue;
            }
            context.out("\n " + tables.name(t) + " \n");
            Vector shown = counts.length() == 1
                    ? table
                    : withCounts(
                            Dbl.of(prose.zap(context.digits(), table.doubles())).withAttributes(table.attributes()),
                            counts.doubles());
            if (counts.length() > 1 && Objects.requireNonNull(table.dim()).length == 1) {
                prose.print(shown, digits);
                continue;
            }
            Vector text = prose.format(
                    context.digits(), Dbl.of(prose.zap(digits, shown.doubles())).withAttributes(shown.attributes()));
            prose.plain(
                    Str.of(Items.strings(text.strings(), cell -> cell.strip().equals("NA") ? "" : cell))
                            .withAttributes(text.attributes()),
                    false,
                    1);
        }
        if (x.has("se")) printErrors(prose, x, type, digits);
    }

    /** Under each row of means, a row of counts. */
    private static Vector withCounts(Vector means, double[] counts) {
        Vector both = Dbl.tabulate(2 * counts.length, at -> (at % 2 == 0 ? means.doubles() : counts)[at / 2]);
        int[] dim = Objects.requireNonNull(means.dim()).clone();
        String[] first = means.labels(0);
        if (dim.length == 1) return both.asMatrix(2, counts.length, new String[] {"", "rep"}, first);
        dim[0] *= 2;
        return both.withDim(dim)
                .withAttr(
                        "dimnames",
                        means.attrOrNull("dimnames")
                                .asList()
                                .with(0, Str.tabulate(dim[0], i -> i % 2 == 0 ? first[i / 2] : "rep")));
    }

    @Builtin(
            name = "TukeyHSD",
            args = "x, which, ordered = FALSE, conf.level = 0.95, ~...",
            help = "Tukey's simultaneous intervals for all differences between the means of an analysis of variance.")
    static Value tukey(Context context, Lst x, @Nullable Value which, boolean ordered, double level) {
        if (!x.inherits("aov")) {
            throw new EpiError(Models.noMethod(context.name(), x).getMessage() + "\nFit the model with aov()");
        }
        LinearFit fit = LinearFit.of(context, x);
        List<Cells> tables = tables(context, fit, true);
        Str names = Str.of(Items.map(tables, Cells::term));
        int[] asked =
                which == null ? Positions.range(0, tables.size()) : Subscripts.resolve(which, tables.size(), names);
        int[] chosen = Vectors.filter(asked, t -> t >= 0 && t < tables.size());
        if (chosen.length == 0) {
            throw new EpiError(
                    tables.isEmpty()
                            ? "no factors in the fitted model\nWrite factor(x) for a grouping that is coded by numbers"
                            : "'which' specified no factors");
        }
        if (chosen.length < asked.length) context.warn("'which' specified some non-factors which will be dropped");
        Lst.Builder result = Lst.builder();
        double variance = residualVariance(fit);
        for (int t : chosen)
            result.add(names.text(t), differences(tables.get(t), variance, fit.residualDf(), ordered, level));
        return result.build("TukeyHSD", "multicomp")
                .withAttr("orig.call", x.get("call"))
                .withAttr("conf.level", Dbl.of(level))
                .withAttr("ordered", Lgl.of(ordered));
    }

    private static Value differences(Cells cells, double variance, int df, boolean ordered, double level) {
        double[] means = cells.values.doubles();
        List<String> labels = List.of("");
        for (Value levels : cells.values.attrOrNull("dimnames").asList().data()) {
            List<String> before = labels;
            labels = Arrays.stream(levels.strings())
                    .flatMap(next -> before.stream().map(start -> start.isEmpty() ? next : start + ":" + next))
                    .toList();
        }
        int[] order = ordered ? Ordering.order(Dbl.of(means)) : Positions.range(0, means.length);
        StudentizedRange range = new StudentizedRange(means.length, df);
        double quantile = range.quantile(level);
        List<double[]> rows = new ArrayList<>();
        List<String> names = new ArrayList<>();
        for (int a = 0; a < order.length; a++) {
            for (int b = a + 1; b < order.length; b++) {
                double difference = means[order[b]] - means[order[a]];
                double error = Math.sqrt(variance / 2 * (1 / cells.counts[order[a]] + 1 / cells.counts[order[b]]));
                rows.add(
                        Double.isNaN(difference)
                                ? Vectors.filled(4, Na.DOUBLE)
                                : new double[] {
                                    difference,
                                    difference - quantile * error,
                                    difference + quantile * error,
                                    range.upper(Math.abs(difference) / error)
                                });
                names.add(labels.get(order[b]) + "-" + labels.get(order[a]));
            }
        }
        return LabelledMatrices.value(
                Matrix.ofRows(4, rows), names.toArray(new String[0]), new String[] {"diff", "lwr", "upr", "p adj"});
    }

    private static String familyLevel(Context context, Lst x) {
        return new Prose(context).number(100 * x.attrOrNull("conf.level").doubles()[0], 2)
                + "% family-wise confidence level";
    }

    @Builtin(name = "print.TukeyHSD", args = "x, digits, ~...", help = "Prints Tukey's comparisons.")
    static Value printTukey(Context context, Lst x, @Nullable Integer digitsGiven) {
        Prose prose = new Prose(context);
        int digits = digitsGiven != null ? digitsGiven : context.digits();
        context.out("  Tukey multiple comparisons of means\n    " + familyLevel(context, x) + "\n"
                + (x.attrOrNull("ordered").isTrue() ? "    factor levels have been ordered\n" : "")
                + "\nFit: " + Deparser.line(x.attrOrNull("orig.call")) + "\n\n");
        prose.print(
                x.withAttributes(x.attributes().only("names")).map(table -> {
                    Matrix rounded = LabelledMatrices.of(table).copy();
                    rounded.setColumn(3, Prose.round(rounded.column(3), digits));
                    return Dbl.of(rounded.data()).withAttributes(table.attributes());
                }),
                digits);
        return context.invisible(x);
    }

    @Builtin(name = "plot.TukeyHSD", args = "x, ...", help = "Draws Tukey's intervals.")
    static void plotTukey(Context context, Lst x, Dots dots) {
        for (int t = 0; t < x.length(); t++) {
            Matrix table = LabelledMatrices.of(x.get(t));
            int n = table.rows();
            Value heights = Dbl.tabulate(n, i -> n - i);
            Dots frame = Dots.of(Dbl.of(table.data()).slice(n, 3 * n), Dbl.tabulate(2 * n, i -> n - i % n))
                    .and("type", "n")
                    .and("yaxt", "n")
                    .and("ylim", Dbl.of(0.5, n + 0.5))
                    .and("ylab", "")
                    .and("xlab", "Differences in mean levels of " + x.name(t))
                    .and("main", familyLevel(context, x));
            context.invoke("plot", frame.and(dots.without("main", "xlab", "ylab", "ylim")));
            context.invoke(
                    "axis",
                    Dots.of(Int.of(2))
                            .and("at", heights)
                            .and("labels", Str.labels(x.get(t).asVector().dimnames(0)))
                            .and("las", dots.get("las")));
            context.invoke("abline", Dots.NONE.and("v", Dbl.of(0)).and("lty", 2));
            context.invoke(
                    "segments",
                    Dots.of(Dbl.of(table.column(1)), heights, Dbl.of(table.column(2)), heights)
                            .and("col", dots.get("col")));
            context.invoke(
                    "points",
                    Dots.of(
                                    Dbl.of(table.data()).slice(0, 3 * n),
                                    heights.asVector().recycled(3 * n))
                            .and("pch", "|")
                            .and("col", dots.get("col")));
        }
    }

    @Builtin(
            name = "replications",
            args = "formula, data = NULL, na.action",
            help =
                    "How many rows each level of each term has: one number a term if the design is balanced, and otherwise a list.")
    static Value replications(
            Context context, Value formula, @Nullable Value data, @KeepsNull @Nullable Value naAction) {
        ModelFrame frame = Models.frame(context, formula, data, null, naAction).build();
        Terms terms = frame.terms();
        Lst.Builder counts = Lst.builder();
        for (int t = 0; t < terms.size(); t++) {
            int[] variables = terms.variablesOf(t);
            if (Vectors.any(variables, v -> frame.variable(v).isNumeric())) {
                context.warn("non-factors ignored: " + terms.labels()[t]);
                continue;
            }
            Value table = context.invoke(
                    "table",
                    Lst.of(Items.map(variables, frame::variable))
                            .withNames(Positions.pick(terms.columnNames(), variables)));
            counts.add(
                    terms.labels()[t],
                    Vectors.all(table.doubles(), n -> n == table.doubles()[0])
                            ? Int.of(table.ints()[0])
                            : table.withAttr("class", Null.VALUE));
        }
        Lst all = counts.build();
        return Items.all(all.data(), count -> count.length() == 1) ? context.invoke("unlist", all) : all;
    }
}

package epi.library.mice;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.fit.Models;
import epi.library.graphics.Panels;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Variables;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The patterns of missing values, and the plots by which imputations are checked. */
final class MissingDisplays {
    private static final String OBSERVED = "#3D85C6";
    private static final String IMPUTED = "#C8506E";

    private MissingDisplays() {}

    @Builtin(
            name = "md.pattern",
            args = "x, plot = TRUE, rotate.names = FALSE",
            help = "Counts the rows with each pattern of missing values; 1 is observed.")
    static Value patterns(Context context, Value x, boolean plot, boolean rotate) {
        Lst data = ImputationPlan.data(context, x);
        int p = data.length();
        Vector counts = MultipleImputation.missingCounts(data);
        int[] order = Ordering.order(counts);
        Map<String, Integer> found = new TreeMap<>(Comparator.reverseOrder());
        for (int i = 0; i < data.nrow(); i++) {
            StringBuilder pattern = new StringBuilder();
            for (int j : order) pattern.append(data.get(j).asVector().isNa(i) ? '0' : '1');
            found.merge(pattern.toString(), 1, Integer::sum);
        }
        List<String> patterns = List.copyOf(found.keySet());
        int n = patterns.size();
        Matrix table = Matrix.zeros(n + 1, p + 1);
        for (int j = 0; j < p; j++) {
            table.set(n, j, counts.ints()[order[j]]);
            table.add(n, p, table.get(n, j));
            for (int i = 0; i < n; i++) {
                table.set(i, j, patterns.get(i).charAt(j) - '0');
                table.add(i, p, 1 - table.get(i, j));
            }
        }
        if (table.get(n, p) == 0) context.message("No value is missing.");
        String[] rows = Str.array(n + 1, i -> i == n ? "" : String.valueOf(found.get(patterns.get(i))));
        String[] columns = Str.array(p + 1, j -> j == p ? "" : data.name(order[j]));
        if (plot) draw(Plot.of(context, Named.NONE), table, rows, columns, rotate);
        return LabelledMatrices.value(table, rows, columns);
    }

    private static void draw(Plot plot, Matrix table, String[] rows, String[] columns, boolean rotate) {
        int n = table.rows() - 1;
        int p = table.cols() - 1;
        plot.start(new double[] {-1, p + 1}, new double[] {-1, n + 1});
        Plot free = plot.with("xpd", Lgl.NA);
        double[] left = Vectors.of(n * p, k -> Math.floorDiv(k, n));
        double[] top = Vectors.of(n * p, k -> n - k % n);
        free.with("col", Str.tabulate(n * p, k -> table.get(k % n, k / n) == 1 ? OBSERVED : IMPUTED))
                .rectangles(left, Vectors.map(top, y -> y - 1), Vectors.map(left, x -> x + 1), top);
        for (int i = 0; i <= n; i++) {
            free.with("adj", 1, 0.5).text(-0.15, n - i - 0.5, rows[i]);
            free.with("adj", 0, 0.5).text(p + 0.15, n - i - 0.5, String.valueOf((int) table.get(i, p)));
        }
        for (int j = 0; j < p; j++) {
            (rotate ? free.with("srt", 90).with("adj", 0, 0.5) : free.with("adj", 0.5, 0))
                    .text(j + 0.5, n + 0.15, columns[j]);
            free.text(j + 0.5, -0.5, String.valueOf((int) table.get(n, j)));
        }
    }

    @Builtin(
            name = "mice::xyplot",
            args = "x, data, ~theme, ~layout, !na.groups = NULL, !groups = NULL, ...",
            help = "Plots y ~ x, or y ~ x | .imp, with observed pairs in blue and imputed ones in red.")
    static void scatter(Context context, Value imputations, Value given, Named options) {
        if (!imputations.inherits("mids"))
            throw new EpiError("xyplot() in epi draws only the result of mice()\nUse plot() or ggplot()");
        Call formula = Models.formula(context, given);
        Call bar = Formulas.right(formula) instanceof Call right
                        && right.functionName().equals("|")
                ? right
                : null;
        Value left = Formulas.left(formula);
        if (left == null || (bar != null && !Formulas.variableNames(bar.arg(1)).equals(Set.of(".imp"))))
            throw new EpiError("the formula must be as y ~ x, or y ~ x | .imp");
        Value across = bar != null ? bar.arg(0) : Formulas.right(formula);
        Lst all = MultipleImputation.complete(context, imputations.asList(), Str.of("long"), true, false, "last")
                .asList();
        Env scope = Variables.scope(context, all, context.env());
        double[] x = context.eval(across, scope).doubles();
        double[] y = context.eval(left, scope).doubles();
        int n = imputations.asList().list("data").nrow();
        Named style = options.orElse("xlab", Deparser.line(across))
                .orElse("ylab", Deparser.line(left))
                .orElse("xlim", Vectors.finiteRange(x))
                .orElse("ylim", Vectors.finiteRange(y));
        Panels.draw(context, bar == null ? 1 : x.length / n, k -> {
            int[] rows = bar == null
                    ? Vectors.which(x.length, i -> i < n || Double.isNaN(x[i % n] + y[i % n]))
                    : Positions.range(k * n, (k + 1) * n);
            Str colours =
                    Str.tabulate(rows.length, i -> Double.isNaN(x[rows[i] % n] + y[rows[i] % n]) ? IMPUTED : OBSERVED);
            context.invoke(
                    "plot",
                    style.with("col", colours)
                            .orElse("main", bar == null ? "" : String.valueOf(k))
                            .after(Dbl.of(Vectors.select(x, rows)), Dbl.of(Vectors.select(y, rows))));
        });
    }

    @Builtin(
            name = {"densityplot", "stripplot", "bwplot"},
            args = "x, data, ~theme, ~layout, ...",
            help = "Draws the observed values of each imputed variable in blue, and each set of imputations in red.")
    static void compare(Context context, Value imputations, @Nullable Value which, Named options) {
        if (!imputations.inherits("mids"))
            throw new EpiError(context.name() + "() in epi draws only the result of mice()");
        Lst data = imputations.asList().list("data");
        Lst drawn = imputations.asList().list("imp");
        boolean density = context.name().equals("densityplot");
        Set<String> wanted = new HashSet<>(
                which == null
                        ? List.of(LabelledMatrices.names(data))
                        : Formulas.variableNames(Models.formula(context, which)));
        if (which instanceof Call formula
                && Formulas.right(formula) instanceof Call right
                && right.functionName().equals("|"))
            throw new EpiError(context.name() + "() in epi does not support panels by a variable, with |");
        int[] shown = Vectors.which(
                data.length(),
                j -> wanted.contains(data.name(j))
                        && data.get(j).isNumeric()
                        && known(drawn.get(j).asList().get(0)).length > (density ? 1 : 0));
        if (shown.length == 0) throw new EpiError("none of these variables is numeric and has enough imputed values");
        Panels.draw(context, shown.length, k -> {
            List<double[]> sets = Stream.concat(
                            Stream.of(data.get(shown[k])),
                            Stream.of(drawn.get(shown[k]).asList().data()))
                    .map(MissingDisplays::known)
                    .toList();
            String name = data.name(shown[k]);
            if (context.name().equals("bwplot")) {
                Named style = options.orElse("xlab", "Imputation number")
                        .orElse("ylab", name)
                        .orElse("col", "white")
                        .orElse("border", Str.tabulate(sets.size(), set -> set == 0 ? OBSERVED : IMPUTED));
                Lst boxes = Lst.tabulate(sets.size(), set -> Dbl.of(sets.get(set)))
                        .withNames(Str.array(sets.size(), String::valueOf));
                context.invoke("boxplot", style.after(boxes));
                return;
            }
            List<double[]> xs = new ArrayList<>();
            List<double[]> ys = new ArrayList<>();
            for (int set : Vectors.range(sets.size())) {
                Lst curve = density
                        ? context.invoke("density", Dbl.of(sets.get(set))).asList()
                        : Lst.EMPTY;
                // Points are spread by a fixed rule, so that drawing leaves the random stream alone.
                xs.add(
                        density
                                ? curve.numbers("x")
                                : Vectors.of(sets.get(set).length, i -> set + 0.3 * (i * Math.sqrt(2) % 1 - 0.5)));
                ys.add(density ? curve.numbers("y") : sets.get(set));
            }
            Plot plot = Plot.of(
                    context,
                    options.orElse("xlab", density ? name : "Imputation number")
                            .orElse("ylab", density ? "Density" : name));
            plot.frame(span(xs), span(ys));
            for (int set = sets.size() - 1; set >= 0; set--)
                plot.with("col", set == 0 ? OBSERVED : IMPUTED)
                        .orElse("lwd", set == 0 && density ? 2 : 1)
                        .xy(xs.get(set), ys.get(set), density ? "l" : "p");
        });
    }

    private static double[] known(Value x) {
        return Vectors.filter(x.doubles(), Double::isFinite);
    }

    private static double[] span(List<double[]> sets) {
        return Vectors.finiteRange(sets.toArray(double[][]::new));
    }

    @Builtin(
            name = "plot.mids",
            args = "x, y = NULL, ~theme, layout = c(2, 3), ...",
            help = "Draws the mean and standard deviation of each chain's imputations by iteration.")
    static void traces(Context context, Lst x, @Nullable Value which, int[] layout, Named options) {
        int iterations = (int) x.number("iteration");
        if (iterations == 0) throw new EpiError("no convergence diagnostics found\nThe chains have not been run");
        if (layout.length < 2) throw new EpiError("'layout' gives the columns and rows of a page");
        String[] names = LabelledMatrices.names(x.vector("data"));
        Collection<String> wanted = which == null
                ? List.of(names)
                : which instanceof Call formula ? Formulas.variableNames(formula) : Arrays.asList(which.strings());
        int[] shown =
                Vectors.which(names.length, j -> wanted.contains(names[j]) && !Double.isNaN(x.numbers("chainMean")[j]));
        if (shown.length == 0) throw new EpiError("none of these variables was imputed");
        int m = (int) x.number("m");
        Plot.of(context, Named.NONE).keepingLayout(() -> {
            context.invoke(
                    "par",
                    Dots.NONE
                            .and("mfrow", Int.of(Math.min(layout[1], shown.length), layout[0]))
                            .and("mar", Dbl.of(4, 4, 2, 1)));
            for (int j : shown) {
                for (boolean spread : new boolean[] {false, true}) {
                    double[] all = x.numbers(spread ? "chainVar" : "chainMean");
                    double[] trace = Vectors.map(
                            Vectors.of(iterations * m, k -> all[j + names.length * k]),
                            v -> !spread ? v : Double.isNaN(v) ? 0 : Math.sqrt(v));
                    Named style = options.orElse("type", "l")
                            .orElse("lty", 1)
                            .orElse("xlab", "Iteration")
                            .orElse("ylab", spread ? "sd" : "mean")
                            .orElse("main", names[j]);
                    context.invoke(
                            "matplot",
                            style.after(Int.range(1, iterations), Dbl.of(trace).withDim(iterations, m)));
                }
            }
        });
    }
}

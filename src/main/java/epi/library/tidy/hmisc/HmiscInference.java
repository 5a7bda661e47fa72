package epi.library.tidy.hmisc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Intervals of proportions, and correlations with their tests. */
final class HmiscInference {
    private HmiscInference() {}

    /** Beside the edges, Wilson's interval takes a Poisson bound (Brown, Cai and DasGupta 2001). */
    private static double[] limits(String method, double x, double n, double alpha) {
        if (Double.isNaN(x + n)) return new double[] {Na.DOUBLE, Na.DOUBLE, Na.DOUBLE};
        if (x < 0 || x > n) throw new EpiError("'x' must be from 0 to 'n'");
        double p = x / n;
        Interval found =
                switch (method) {
                    case "exact" -> Interval.binomial(x, n, 1 - alpha);
                    case "wilson" -> Interval.wilson(x, n, 1 - alpha);
                    default -> Interval.normal(p, p * (1 - p) / n, 1 - alpha);
                };
        if (!method.equals("wilson")) return new double[] {p, found.lower(), found.upper()};
        double edge = -Math.log1p(-alpha) / n;
        return new double[] {p, x == 0 ? 0 : x == 1 ? edge : found.lower(), x == n - 1 ? 1 - edge : found.upper()};
    }

    /** What is shown beside the limits. */
    record Shown(boolean includeX, boolean includeN, boolean returnDf) {}

    @Builtin(
            name = "binconf",
            args =
                    "x, n, alpha = 0.05, method = c('wilson', 'exact', 'asymptotic', 'all'), include.x = FALSE, include.n = FALSE, return.df = FALSE",
            help = "Confidence intervals of proportions.")
    static Value proportions(Context context, Vector cases, double[] n, double alpha, String method, Shown shown) {
        double[] x = cases.doubles();
        if (x.length == 0 || n.length == 0 || (x.length != n.length && x.length != 1 && n.length != 1))
            throw new EpiError("x and n must have the same length, or one of them length 1");
        int count = Math.max(x.length, n.length);
        if (method.equals("all") && count > 1) throw new EpiError("method = \"all\" takes one proportion");
        String[] methods =
                method.equals("all") ? new String[] {"exact", "wilson", "asymptotic"} : Str.array(count, i -> method);
        Matrix table = Matrix.byRows(methods.length, i -> {
            double[] found = limits(methods[i], x[i % x.length], n[i % n.length], alpha);
            return new double[] {x[i % x.length], n[i % n.length], found[0], found[1], found[2]};
        });
        int[] columns = Vectors.which(5, j -> j > 1 || (j == 0 ? shown.includeX : shown.includeN));
        String[] rows = method.equals("all")
                ? new String[] {"Exact", "Wilson", "Asymptotic"}
                : Str.array(count, i -> x.length == count ? cases.name(i) : "");
        Value result = LabelledMatrices.value(
                table.selectColumns(columns),
                rows,
                Str.of("X", "N", "PointEst", "Lower", "Upper").select(columns).strings());
        return shown.returnDf ? context.invoke("as.data.frame", result) : result;
    }

    @Builtin(
            name = "rcorr",
            args = "x, y, type = c('pearson', 'spearman')",
            help = "Correlations of each pair of columns, with their numbers of rows and p-values.")
    static Value correlations(Context context, Vector x, @Nullable Vector y, String type) {
        Value both =
                y == null ? x : context.invoke("cbind", Dots.NONE.and("x", x).and("y", y));
        if (!both.isMatrix() || !both.isNumeric())
            throw new EpiError("'x' must be a numeric matrix\nConvert a data frame with as.matrix()");
        Matrix data = LabelledMatrices.of(both);
        if (data.rows() < 5) throw new EpiError("must have >4 observations");
        Vector r = context.invoke(
                        "stats::cor",
                        Dots.of(both).and("use", "pairwise.complete.obs").and("method", type))
                .asVector();
        Matrix known = data.sameShape((i, j) -> Double.isNaN(data.get(i, j)) ? 0 : 1);
        double[] counts = known.cross(known).data();
        double[] values = r.doubles();
        Dbl p = Dbl.tabulate(
                values.length,
                k -> k % (data.cols() + 1) == 0 || counts[k] < 3 || Double.isNaN(values[k])
                        ? Na.DOUBLE
                        : new Wald(values[k], Math.sqrt((1 - values[k] * values[k]) / (counts[k] - 2)), counts[k] - 2)
                                .p());
        return Lst.builder()
                .add("r", r)
                .add("n", Dbl.of(counts).as(Type.INTEGER).withAttributes(r.attributes()))
                .add("P", p.withAttributes(r.attributes()))
                .add("type", type)
                .build("rcorr");
    }

    @Builtin(name = "print.rcorr", args = "x, ~...", help = "Prints correlations, their numbers of rows and p-values.")
    static void print(Context context, Lst x) {
        context.print(context.invoke("round", x.get("r"), Int.of(2)));
        if (Groups.of(x.vector("n").bare()).count() == 1) {
            context.out("\nn= " + x.vector("n").ints()[0] + " \n\n");
        } else {
            context.out("\nn\n");
            context.print(x.get("n"));
        }
        context.out("\nP\n");
        Vector p = x.vector("P");
        String[] texts =
                context.invoke("format", context.invoke("round", p, Int.of(4))).strings();
        Value cells = Str.tabulate(texts.length, k -> p.isNa(k) ? "" : texts[k]).withAttributes(p.attributes());
        context.print(cells, Dots.NONE.and("quote", false));
    }
}

package epi.library.mgcv;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.additive.Concurvity;
import epi.model.inference.CovarianceAlgebra;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The terms of an additive model against each other: their overlap, their variances, and the surface of two. */
final class GamComponents {
    private static final String[] MEASURES = {"worst", "observed", "estimate"};

    private GamComponents() {}

    @Builtin(
            name = "concurvity",
            args = "b, full = TRUE",
            help = "How far the other terms of an additive model can imitate each one, from 0 to 1.")
    static Value concurvity(GamFit fit, boolean full) {
        if (fit.smooths().isEmpty()) throw new EpiError("nothing to do for this model\nIt has no smooth term");
        List<int[]> terms = new ArrayList<>(Items.map(fit.smooths(), StoredSmooth::columns));
        List<String> labels = new ArrayList<>(Items.map(fit.smooths(), StoredSmooth::label));
        if (fit.number("nsdf") > 0) {
            // R's figures show that its "para" is the first column alone.
            terms.add(0, new int[1]);
            labels.add(0, "para");
        }
        Matrix gram =
                fit.matrix().design().gram(Vectors.filled(fit.matrix().design().rows(), 1));
        BiFunction<int[], int[], double[]> measures = (own, others) -> {
            Concurvity found = Concurvity.of(gram, own, others, fit.numbers("coefficients"));
            return new double[] {found.worst(), found.observed(), found.estimate()};
        };
        String[] names = labels.toArray(String[]::new);
        int m = names.length;
        if (full)
            return LabelledMatrices.value(
                    Matrix.ofColumns(
                            3, Items.map(terms, own -> measures.apply(own, Positions.except(gram.cols(), own)))),
                    MEASURES,
                    names);
        List<double[]> pairs = Positions.each(
                m * m, k -> k % m == k / m ? Vectors.filled(3, 1) : measures.apply(terms.get(k / m), terms.get(k % m)));
        return Lst.named(
                MEASURES,
                kind -> LabelledMatrices.value(Matrix.of(m, m, (i, j) -> pairs.get(i + m * j)[kind]), names, names));
    }

    @Builtin(
            name = "gam.vcomp",
            args = "x, rescale = TRUE, conf.lev = 0.95",
            help = "The smoothing parameters as standard deviations of random effects.")
    static Value variances(Context context, GamFit fit, boolean rescale, double level) {
        Lst fields = fit.value();
        double[] sp = fit.numbers("sp");
        int m = sp.length;
        double[] scales = new double[m];
        double[] penalties = new double[m];
        for (StoredSmooth smooth : fit.smooths()) {
            Lst own = smooth.value();
            for (int j = 0; j < own.get("S").length(); j++) {
                int k = own.vector("sp.index").ints()[j] - 1;
                if (fields.has("full.sp") || scales[k] > 0)
                    throw new EpiError("gam.vcomp() in epi needs a smoothing parameter estimated for each penalty");
                scales[k] = j < own.get("S.scale").length() && rescale ? own.numbers("S.scale")[j] : 1;
                penalties[k] = sp[k]
                        * LabelledMatrices.of(own.list("S").get(j))
                                .quadraticForm(Vectors.select(fit.numbers("coefficients"), smooth.columns()));
            }
        }
        boolean likelihood = fields.has("reml.scale");
        double scale = fit.number(likelihood ? "reml.scale" : "sig2");
        double[] sd = Vectors.of(m, k -> Math.sqrt(scale * scales[k] / sp[k]));
        String[] names = LabelledMatrices.names(fields.vector("sp"));
        if (!likelihood || m == 0) return Dbl.named(sd, names);
        // The Hessian is that of the profile over the scale, whose logarithm follows the others by these slopes.
        boolean estimated = !fit.hasFixedDispersion();
        double total = fit.deviance() + Vectors.sum(penalties);
        double[] slopes = Vectors.map(penalties, penalty -> estimated ? penalty / total : 0);
        Matrix hessian = LabelledMatrices.of(fields.list("outer.info").get("hess"));
        Matrix covariance = CovarianceAlgebra.ofInformation(hessian);
        int rows = estimated ? m + 1 : m;
        double[] all = Vectors.concat(sd, Math.sqrt(scale));
        Matrix table = Matrix.of(rows, 3, (k, j) -> {
            double variance = covariance.quadraticForm(Vectors.of(m, i -> slopes[i] - (i == k ? 1 : 0)))
                    + (estimated ? 2 * scale / total : 0);
            return j == 0 ? all[k] : all[k] * Math.exp((2 * j - 3) * Wald.critical(level) * Math.sqrt(variance) / 2);
        });
        Value result = LabelledMatrices.value(
                table, Str.array(rows, k -> k < m ? names[k] : "scale"), new String[] {"std.dev", "lower", "upper"});
        context.out("\nStandard deviations and " + Dbl.of(level).strings()[0] + " confidence intervals:\n\n");
        context.print(result);
        context.out("\nRank: " + (rows - Vectors.count(m, k -> !(covariance.get(k, k) > 0))) + "/" + rows + "\n");
        return context.invisible(result);
    }

    @Builtin(
            name = "qq.gam",
            args =
                    "object, !rep = 0, ~level, ~s.rep, type = c('deviance', 'pearson', 'response'), rl.col = 2, ~rep.col, ...",
            help = "A normal quantile plot of the residuals of an additive model.")
    static void quantiles(Context context, GamFit model, String type, Value lineColour, Dots style) {
        Dbl residuals = Dbl.of(model.residuals(type));
        context.invoke(
                "qqnorm",
                Dots.of(residuals)
                        .and(new Named(style)
                                .orElse("ylab", type + " residuals")
                                .dots()));
        context.invoke("qqline", Dots.of(residuals).and("col", lineColour));
    }

    @Builtin(
            name = "vis.gam",
            args = """
            x, view = NULL, cond = NULL, n.grid = 30, too.far = 0, col = NA, color = c('heat', 'topo', 'cm', 'terrain', 'gray', 'bw'), contour.col = NULL,
            !se = -1, type = c('link', 'response'), plot.type = c('persp', 'contour'), zlim = NULL, nCol = 50, !lp = 1, ...""",
            help = "Draws the predictions of an additive model over two of its variables.")
    static void surface(
            Context context,
            Value model,
            String @Nullable [] view,
            @Nullable Lst fixed,
            int size,
            double tooFar,
            Vector fill,
            String scheme,
            @Nullable Value lineColour,
            String type,
            String kind,
            double @Nullable [] limits,
            int shades,
            Dots style) {
        GamFit fit = GamFit.of(context, model);
        Lst frame = fit.frame().value();
        Lst variables = frame.where(j -> j > 0 && !frame.name(j).startsWith("("));
        String[] names = LabelledMatrices.names(variables);
        String[] shown = view != null ? view : Arrays.copyOf(names, Math.min(2, names.length));
        if (shown.length != 2 || !variables.has(shown[0]) || !variables.has(shown[1]) || size < 2 || size > 500)
            throw new EpiError("'view' must be two of " + Names.listed(names) + ", and 'n.grid' from 2 to 500");
        List<double[]> axes = Positions.each(2, k -> {
            double[] range = Vectors.finiteRange(variables.numbers(shown[k]));
            return Vectors.of(size, i -> range[0] + (range[1] - range[0]) * i / (size - 1));
        });
        Lst grid = Lst.named(names, j -> {
            Vector column = variables.get(j).asVector();
            int k = List.of(shown).indexOf(names[j]);
            if (k < 0)
                return (fixed != null && fixed.has(names[j]) ? fixed.vector(names[j]) : typical(column))
                        .recycled(size * size);
            double[] values = Vectors.of(size * size, i -> axes.get(k)[k == 0 ? i % size : i / size]);
            return column.isFactor()
                    ? Str.tabulate(values.length, i -> Factors.levels(column)[(int) Math.round(values[i]) - 1])
                    : Dbl.of(values);
        });
        double[] z = context.invoke("predict", Dots.of(model, Frames.of(grid)).and("type", type))
                .doubles()
                .clone();
        double[] across = variables.numbers(shown[0]);
        double[] up = variables.numbers(shown[1]);
        for (int i : Vectors.range(tooFar > 0 ? z.length : 0)) {
            if (Vectors.all(
                    up.length,
                    r -> Math.hypot(
                                    share(axes.get(0), across[r] - axes.get(0)[i % size]),
                                    share(axes.get(1), up[r] - axes.get(1)[i / size]))
                            > tooFar)) z[i] = Na.DOUBLE;
        }
        double[] zlim = limits != null ? limits : Vectors.finiteRange(z);
        Vector palette = scheme.equals("bw")
                ? Str.of("white")
                : context.invoke(scheme + ".colors", Int.of(shades)).asVector();
        Dots heights =
                Dots.of(Dbl.of(axes.get(0)), Dbl.of(axes.get(1)), Dbl.of(z).withDim(size, size));
        String title = type.equals("link") ? "linear predictor" : "response";
        Named looks = new Named(style)
                .orElse("xlab", shown[0])
                .orElse("ylab", shown[1])
                .with("zlim", zlim);
        if (kind.equals("contour")) {
            context.invoke(
                    "image",
                    heights.and(looks.orElse("main", title).with("col", palette).dots()));
            context.invoke(
                    "contour",
                    heights.and("add", true)
                            .and(
                                    "col",
                                    lineColour != null
                                            ? lineColour
                                            : Str.of(scheme.equals("heat") ? "green3" : "black")));
            return;
        }
        int[] facets = Positions.of((size - 1) * (size - 1), f -> {
            int corner = f % (size - 1) + size * (f / (size - 1));
            double height = ((z[corner] + z[corner + size + 1]) / 2 - zlim[0]) / (zlim[1] - zlim[0]);
            return Math.max(0, Math.min(palette.length() - 1, (int) (height * palette.length())));
        });
        context.invoke(
                "persp",
                heights.and(looks.orElse("zlab", title)
                        .with("col", fill.length() > 0 && !fill.isNa(0) ? fill : palette.select(facets))
                        .dots()));
    }

    private static double share(double[] axis, double distance) {
        return distance / (axis[axis.length - 1] - axis[0]);
    }

    /** The commonest level, or the middle value. */
    private static Vector typical(Vector column) {
        if (!column.isFactor()) return column.select(new int[] {Ordering.order(column)[(column.length() - 1) / 2]});
        int[] counts = Factors.counts(column);
        int most = Vectors.max(counts, 0);
        return Str.of(Factors.levels(column)[Vectors.which(counts.length, k -> counts[k] == most)[0]]);
    }
}

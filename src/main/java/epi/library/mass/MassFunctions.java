package epi.library.mass;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.stats.linear.GeneralisedFit;
import epi.library.stats.linear.LinearFit;
import epi.library.stats.linear.SingleTerms;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.distribution.ChiSquared;
import epi.math.distribution.Normal;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.BoxCox;
import epi.model.inference.CovarianceAlgebra;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The rest of MASS that courses use. */
final class MassFunctions {
    private MassFunctions() {}

    @Builtin(
            name = "select",
            args = "obj, ~...",
            help = "Explains that MASS, when attached last, masks dplyr's select.")
    @SuppressWarnings("DoNotCallSuggester") // Only R code calls it, and the error is its whole job.
    static void select(Context context, Value x) {
        throw new EpiError("no applicable method for 'select' applied to an object of class \"" + x.classes()[0]
                + "\"\nThis is the select() of MASS, which "
                + (context.interpreter().searchPath().isAttached("dplyr")
                        ? "was attached after dplyr and masks"
                        : "is not")
                + " dplyr's: write dplyr::select()");
    }

    @Builtin(
            name = {"dropterm", "addterm"},
            args =
                    "object, scope, scale = 0, test = c('none', 'Chisq', 'F'), k = 2, sorted = FALSE, trace = FALSE, ~...",
            help = "Compares a model with each that has one term fewer, or one more.")
    static Value singleTerms(
            Context context,
            Lst object,
            @Nullable Value scope,
            double scale,
            String test,
            double k,
            boolean sorted,
            boolean trace) {
        SingleTerms neighbours =
                SingleTerms.of(context, object, scope, context.name().equals("addterm"), scale, k);
        Fitted fit = Fitted.of(context, object);
        boolean refitted = !(fit instanceof LinearFit) || fit instanceof NegativeBinomialModels.WithShape;
        boolean glm = fit instanceof GeneralisedFit;
        if (refitted && test.equals("F")) throw new EpiError("'test' should be one of ‘none’, ‘Chisq’ for this model");
        if (trace && (refitted || glm)) neighbours.changes(" ").forEach(change -> context.message("trying " + change));
        Lst table = refitted ? neighbours.byRefitting(test) : glm ? neighbours.ofGlm(test) : neighbours.ofLm(test);
        if (context.name().equals("dropterm") && !refitted && !glm && test.equals("Chisq") && scale == 0) {
            context.note(
                    "this is the likelihood ratio test, as in drop1(); R's dropterm() tests the raw sum of squares.");
        }
        String fHeading = glm ? "F value" : "F Value";
        table = table.withNames(Items.strings(
                LabelledMatrices.names(table),
                name -> name.replace("Pr(>", "Pr(").replace("F value", fHeading)));
        return sorted && (table.has("AIC") || table.has("Cp"))
                ? Frames.rows(table, Ordering.order(table.vector(table.has("Cp") ? "Cp" : "AIC")))
                : table;
    }

    @Builtin(name = "print.Anova", args = "x, ~...", help = "Prints a table of models under its heading.")
    static Value print(Context context, Lst x) {
        if (x.attr("heading") instanceof Str heading) context.out(String.join("\n", heading.data()) + "\n");
        Prose prose = new Prose(context);
        context.print(x.withClass("data.frame").map(column -> {
            if (!column.isNumeric()) return column;
            String[] text = prose.format(context.digits(), column.doubles());
            return Str.tabulate(text.length, i -> column.asVector().isNa(i) ? "" : text[i]);
        }));
        return context.invisible(x);
    }

    @Builtin(
            name = "mvrnorm",
            args = "n = 1, mu, Sigma, tol = 1e-6, empirical = FALSE, ~EISPACK",
            help = "Draws from a multivariate normal distribution.")
    static Value multivariateNormal(
            Context context, int n, Vector mu, Vector sigma, double tolerance, boolean empirical) {
        int p = mu.length();
        Matrix covariance = LabelledMatrices.of(sigma);
        if (covariance.rows() != p || covariance.cols() != p) {
            throw new EpiError("incompatible arguments\n'Sigma' needs a row and a column for each element of 'mu'");
        }
        Matrix draws = new Matrix(n, p, context.invoke("rnorm", Int.of(n * p)).doubles());
        Matrix spread = CovarianceAlgebra.coloured(
                empirical ? CovarianceAlgebra.whitened(draws) : draws, covariance, tolerance);
        double[] means = mu.doubles();
        Matrix result = Matrix.of(n, p, (i, j) -> means[j] + spread.get(i, j));
        String[] names = mu.names() != null ? mu.names() : sigma.dimnames(0);
        return n == 1 ? Dbl.named(result.data(), names) : LabelledMatrices.value(result, null, names);
    }

    @Builtin(
            name = {"stdres", "studres"},
            args = "object",
            help = "The standardised, or the studentised, residuals of a linear model.")
    static Value residuals(Context context, Lst object) {
        if (LinearFit.of(context, object).isGlm()) {
            throw new EpiError(
                    context.name() + "() in epi takes a linear model\nFor a glm use rstandard() or rstudent()");
        }
        return context.invoke(context.name().equals("stdres") ? "rstandard" : "rstudent", object);
    }

    @Builtin(
            name = "rnegbin",
            args = "n, mu = n, theta",
            help = "Draws negative binomial counts as a gamma mixture of Poisson counts.")
    static Value negativeBinomial(Context context, Vector n, Vector mu, Vector theta) {
        int count = n.length() == 1 ? n.ints()[0] : n.length();
        double[] gammas = context.invoke("rgamma", Int.of(count), theta).doubles();
        double[] means = mu.recycled(count).doubles();
        double[] shapes = theta.recycled(count).doubles();
        return context.invoke("rpois", Int.of(count), Dbl.tabulate(count, i -> means[i] * gammas[i] / shapes[i]));
    }

    @Builtin(
            name = "dose.p",
            args = "obj, cf = 1:2, p = 0.5",
            help = "The dose at which a binary regression reaches given risks, with its standard error.")
    static Value dose(Context context, Lst object, Value cf, double[] p) {
        Estimates all = Fitted.of(context, object).estimates();
        Estimates line = all.select(ConfidenceIntervals.chosen(cf, all.names()));
        if (line.size() != 2) throw new EpiError("'cf' must choose an intercept and a slope");
        double slope = line.values()[1];
        double[] eta = LinearFit.of(context, object).family().link().link(p);
        double[] doses = Vectors.of(p.length, k -> (eta[k] - line.values()[0]) / slope);
        double[] errors = Vectors.of(
                p.length,
                k -> Wald.byDeltaMethod(doses[k], line.covariance(), 1 / slope, doses[k] / slope)
                        .error());
        String[] names = Items.strings(new Prose(context).format(context.digits(), p), risk -> "p = " + risk + ":");
        return Dbl.named(doses, names)
                .withAttr("SE", LabelledMatrices.value(Matrix.ofColumn(errors), names, null))
                .withAttr("p", Dbl.of(p))
                .withClass("glm.dose");
    }

    @Builtin(name = "print.glm.dose", args = "x, ~...", help = "Prints doses beside their standard errors.")
    static void printDoses(Context context, Vector x) {
        context.print(LabelledMatrices.table(
                x.names(),
                new String[] {"Dose", "SE"},
                x.doubles(),
                x.attrOrNull("SE").doubles()));
    }

    @Builtin(
            name = "boxcox",
            args =
                    "object, lambda = seq(-2, 2, 1/10), plotit = TRUE, interp, ~eps, xlab = 'lambda', ylab = 'log-Likelihood', ...",
            help = "The profile log-likelihood for a power transformation of the response of a linear model.")
    static Value powerProfile(
            Context context,
            Value object,
            double[] lambda,
            boolean plot,
            @Nullable Boolean interpolate,
            Value xlab,
            Value ylab,
            Dots dots) {
        LinearFit fit = LinearFit.of(
                context,
                (object instanceof Lst
                                ? object
                                : context.invoke("lm", Dots.of(object).and(dots)))
                        .asList());
        if (fit.isGlm() || fit.value().has("weights") || fit.offset() != null) {
            throw new EpiError("boxcox() in epi takes a linear model without weights or an offset");
        }
        if (!Vectors.all(fit.y(), y -> y > 0)) throw new EpiError("response variable must be positive");
        BoxCox model = new BoxCox(fit.matrix().design().toMatrix(), fit.y());
        Value heights = Dbl.of(Vectors.map(lambda, model::profile));
        Lst profile = Objects.requireNonNullElse(interpolate, plot && lambda.length < 100)
                ? context.invoke("spline", Dbl.of(lambda), heights, Int.of(100)).asList()
                : Lst.builder().add("x", lambda).add("y", heights).build();
        if (!plot) return profile;
        double[] x = profile.numbers("x");
        double[] y = profile.numbers("y");
        double limit = Arrays.stream(y).max().orElseThrow() - new ChiSquared(1).quantile(0.95) / 2;
        int[] inside = Vectors.which(y.length, k -> y[k] > limit);
        context.invoke(
                "plot",
                Dots.of(Dbl.of(x), Dbl.of(y)).and("type", "l").and("xlab", xlab).and("ylab", ylab));
        context.invoke(
                "abline",
                Dots.NONE
                        .and("h", limit)
                        .and("v", Dbl.of(x[inside[0]], x[inside[inside.length - 1]]))
                        .and("lty", 3));
        return context.invisible(profile);
    }

    @Builtin(
            name = "truehist",
            args = "data, nbins = 'Scott', !h, !x0, breaks, prob = TRUE, ...",
            help = "A histogram whose area is one.")
    static void densityHistogram(
            Context context, Vector data, Vector bins, @Nullable Vector breaks, boolean density, Named options) {
        context.invoke(
                "hist",
                Dots.of(data)
                        .and("breaks", breaks != null ? breaks : bins)
                        .and("freq", !density)
                        .and("right", false)
                        .and(options.orElse("col", "cyan")
                                .orElse("main", "")
                                .orElse("ylab", "")
                                .orElse("xlab", context.label("data"))
                                .dots()));
    }

    @Builtin(
            name = "contr.sdif",
            args = "n, !contrasts = TRUE, !sparse = FALSE",
            help = "Contrasts whose coefficients are the differences between successive levels.")
    static Value successiveDifferences(Vector levels) {
        String[] names =
                (levels.length() == 1 && levels.isNumeric() ? Int.range(1, levels.ints()[0]) : levels).strings();
        int n = names.length;
        if (n < 2) throw new EpiError("number of levels must be >= 2");
        return LabelledMatrices.value(
                Matrix.of(n, n - 1, (i, j) -> (j + 1.0) / n - (i <= j ? 1 : 0)),
                names,
                Str.array(n - 1, j -> names[j + 1] + "-" + names[j]));
    }

    @Builtin(
            name = "bandwidth.nrd",
            args = "x",
            help = "Four times the normal reference bandwidth, as kde2d() takes it.")
    static double bandwidth(Context context, Vector x) {
        return 4 * context.invoke("bw.nrd", x).doubles()[0];
    }

    @Builtin(
            name = "kde2d",
            args = "x, y, h, n = 25, lims",
            help =
                    "The density of points in a plane, on a grid. The normal kernel's standard deviations are a quarter of h.")
    static Value density(
            Context context,
            double[] x,
            double[] y,
            double @Nullable [] widths,
            int[] sizes,
            double @Nullable [] given) {
        if (x.length != y.length || x.length < 2 || !Vectors.allFinite(x) || !Vectors.allFinite(y))
            throw new EpiError("'x' and 'y' must have the same length, two or more, and finite values");
        if (sizes.length == 0
                || Vectors.any(sizes, n -> n < 2)
                || (widths != null && widths.length == 0)
                || (given != null && given.length != 4))
            throw new EpiError("'n' must be at least 2, 'h' a number or two, and 'lims' four");
        List<double[]> grids = new ArrayList<>();
        List<Matrix> kernels = new ArrayList<>();
        for (int axis = 0; axis < 2; axis++) {
            double[] values = axis == 0 ? x : y;
            double[] span =
                    given != null ? Arrays.copyOfRange(given, 2 * axis, 2 * axis + 2) : Vectors.finiteRange(values);
            double sd = (widths != null ? widths[axis % widths.length] : bandwidth(context, Dbl.of(values))) / 4;
            if (!(sd > 0)) throw new EpiError("bandwidths must be strictly positive");
            int n = sizes[axis % sizes.length];
            double[] grid = Vectors.of(n, k -> span[0] + k * (span[1] - span[0]) / (n - 1));
            grids.add(grid);
            kernels.add(Matrix.of(values.length, n, (i, k) -> new Normal(values[i], sd).density(grid[k])));
        }
        return Lst.builder()
                .add("x", grids.get(0))
                .add("y", grids.get(1))
                .add(
                        "z",
                        LabelledMatrices.value(
                                kernels.get(0).cross(kernels.get(1)).scale(1.0 / x.length)))
                .build();
    }
}

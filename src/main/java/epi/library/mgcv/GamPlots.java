package epi.library.mgcv;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Terms;
import epi.library.graphics.Plot;
import epi.library.graphics.Styles;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.additive.DistinctRows;
import epi.model.additive.SmoothTests;
import epi.model.design.Design;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import java.util.List;
import java.util.function.Function;

/** {@code plot} for additive models: a panel for each smooth. */
final class GamPlots {
    private final Context context;
    private final GamFit fit;
    private final Named options;
    private final Lst frame;
    private final double reach;

    /** A smooth on a grid. The second axis is empty for a curve. */
    private record View(
            StoredSmooth smooth,
            Matrix raw,
            double[] x,
            double[] y,
            double[] values,
            double[] margins,
            double[] partial) {
        double[] band(int sign) {
            return Vectors.along(values, margins, sign);
        }
    }

    private GamPlots(Context context, GamFit fit, Named options) {
        this.context = context;
        this.fit = fit;
        this.options = options;
        frame = fit.frame().value();
        reach = options.required("se") instanceof Lgl
                ? (options.flag("se", true) ? 2 : 0)
                : Math.max(0, options.number("se", 2));
    }

    @Builtin(
            name = "plot.gam",
            args = """
            x, residuals = FALSE, rug = NULL, se = TRUE, pages = 0, select = NULL, scale = -1, n = 100, n2 = 40, ~n3, theta = 30, phi = 30,
            ~jit, xlab = NULL, ylab = NULL, main = NULL, ylim = NULL, xlim = NULL, too.far = 0.1, all.terms = FALSE, shade = FALSE,
            shade.col = 'gray80', shift = 0, trans, seWithMean = FALSE, unconditional = FALSE, by.resids = FALSE, scheme = 0, ...""",
            help = "Plots each smooth of an additive model, with limits at two standard errors.")
    static Value plot(Context context, GamFit x, Dots rest) {
        return context.invisible(new GamPlots(context, x, new Named(rest)).drawAll());
    }

    private Value drawAll() {
        List<View> views = Items.map(fit.smooths(), this::view);
        Terms terms = fit.parametricTerms();
        int[] plain =
                Vectors.which(terms.size(), t -> options.flag("all.terms", false) && terms.variablesOf(t).length == 1);
        int count = views.size() + plain.length;
        if (count == 0) throw new EpiError("No terms to plot - nothing for plot.gam() to do.");
        int[] chosen = Vectors.which(count, k -> options.integer("select", k + 1) == k + 1);
        double[] common = Vectors.finiteRange(
                views.stream().filter(GamPlots::isCurve).map(this::extent).toArray(double[][]::new));
        Runnable panels = () -> {
            for (int k : chosen) {
                if (k < views.size()) draw(views.get(k), (int) Styles.cycled(options.numbers("scheme", 0), k), common);
                else
                    context.invoke(
                            "termplot",
                            Dots.of(fit.value())
                                    .and("terms", terms.labels()[plain[k - views.size()]])
                                    .and("se", reach > 0)
                                    .and("col.term", 1)
                                    .and("col.se", 1));
            }
        };
        int pages = options.integer("pages", 0);
        if (pages > 0 && chosen.length > 1) {
            int each = (chosen.length + pages - 1) / pages;
            int columns = (int) Math.ceil(Math.sqrt(each));
            Plot.of(context, Named.NONE).keepingLayout(() -> {
                context.invoke("par", Dots.NONE.and("mfrow", Int.of((each + columns - 1) / columns, columns)));
                panels.run();
            });
        } else {
            panels.run();
        }
        return Lst.of(Items.map(views, this::described));
    }

    private static boolean isCurve(View view) {
        return view.x.length > 0 && view.y.length == 0;
    }

    private double[] grid(double[] data, String limits, int count) {
        if (count < 2) throw new EpiError("a smooth is drawn through at least two points");
        double[] ends = options.numbers(limits, Vectors.finiteRange(data));
        return Vectors.of(count, k -> ends[0] + (ends[ends.length - 1] - ends[0]) * k / (count - 1));
    }

    private View view(StoredSmooth smooth) {
        Matrix raw = StoredSmooth.covariates(frame, smooth.value());
        int[] columns = smooth.columns();
        double[] beta = Vectors.select(fit.numbers("coefficients"), columns);
        double[] none = new double[0];
        if (smooth.hasFactor(frame) || smooth.isRandom() || raw.cols() > 2)
            return new View(smooth, raw, none, none, beta, none, none);
        boolean curve = raw.cols() == 1;
        int count = options.integer(curve ? "n" : "n2", 100);
        double[] x = grid(raw.column(0), "xlim", count);
        double[] y = curve ? none : grid(raw.column(1), "ylim", count);
        Matrix points = curve
                ? Matrix.ofColumn(x)
                : Matrix.of(count * count, 2, (i, j) -> j == 0 ? x[i % count] : y[i / count]);
        Matrix basis = smooth.at(points);
        Matrix covariance = fit.posterior(options.flag("unconditional", false));
        double[] errors = options.flag("seWithMean", false)
                ? GamPredictions.errorsWithMean(fit, basis, columns, covariance)
                : SmoothTests.standardErrors(Design.of(basis), covariance.select(columns, columns));
        double[] values = basis.times(beta);
        if (!curve) blankFarPoints(points, DistinctRows.of(raw).points(), values);
        double multiple = curve || !(options.required("se") instanceof Lgl) ? reach : reach / 2;
        return new View(
                smooth,
                raw,
                x,
                y,
                values,
                Vectors.map(errors, error -> multiple * error),
                curve ? partial(smooth, beta) : none);
    }

    private void blankFarPoints(Matrix points, Matrix data, double[] values) {
        double limit = options.number("too.far", 0.1);
        double[] spans = Vectors.of(2, j -> points.get(points.rows() - 1, j) - points.get(0, j));
        for (int i = 0; limit > 0 && i < values.length; i++) {
            int at = i;
            boolean near = Vectors.any(
                    data.rows(),
                    r -> Math.hypot(
                                    (points.get(at, 0) - data.get(r, 0)) / spans[0],
                                    (points.get(at, 1) - data.get(r, 1)) / spans[1])
                            <= limit);
            if (!near) values[i] = Na.DOUBLE;
        }
    }

    private double[] partial(StoredSmooth smooth, double[] beta) {
        Value given = options.required("residuals");
        boolean own = given.length() == fit.rows();
        if (!(own || options.flag("residuals", false))
                || (!smooth.value().text("by").equals("NA") && !options.flag("by.resids", false))) {
            return new double[0];
        }
        double[] weights = fit.weights();
        double[] working = fit.numbers("residuals");
        return Vectors.along(
                Design.ofTerms(fit.rows(), List.of(smooth.parts(frame))).times(beta),
                own ? given.doubles() : Vectors.of(working.length, i -> working[i] * Math.sqrt(weights[i])),
                1);
    }

    private double[] shown(double[] values) {
        Dbl shifted = Dbl.of(Vectors.map(values, value -> value + options.number("shift", 0)));
        return options.has("trans")
                ? context.invoke(context.function(options.required("trans")), shifted)
                        .doubles()
                : shifted.data();
    }

    private double[] extent(View view) {
        return Vectors.finiteRange(shown(view.band(-1)), shown(view.band(1)), shown(view.partial));
    }

    private String title(StoredSmooth smooth) {
        String edf = new Prose(context).rounded(fit.total("edf", smooth.columns()), 2);
        int end = smooth.label().contains("):")
                ? smooth.label().indexOf("):")
                : smooth.label().length() - 1;
        return smooth.label().substring(0, end) + "," + edf + smooth.label().substring(end);
    }

    private void draw(View view, int scheme, double[] common) {
        if (isCurve(view)) {
            drawCurve(view, scheme == 1 || options.flag("shade", false), common);
        } else if (view.y.length > 0) {
            drawSurface(view, scheme);
        } else if (view.smooth.isRandom()) {
            Dbl effects = Dbl.of(shown(view.values));
            context.invoke(
                    "qqnorm",
                    Dots.of(effects)
                            .and("main", options.or("main", Str.of(title(view.smooth))))
                            .and("xlab", options.or("xlab", Str.of("Gaussian quantiles")))
                            .and("ylab", options.or("ylab", Str.of("effects"))));
            context.invoke("qqline", effects);
        } else {
            context.note(view.smooth.label()
                    + " is not drawn: only smooths of one or two numbers are. Use predict() on a grid.");
        }
    }

    private boolean hasRug() {
        return options.flag("rug", fit.rows() <= 10_000);
    }

    private void drawCurve(View view, boolean shaded, double[] common) {
        Plot plot = Plot.of(
                context,
                options.orElse("xlab", view.smooth.value().text("term")).orElse("ylab", title(view.smooth)));
        plot.frame(Vectors.finiteRange(view.x), options.number("scale", -1) == 0 ? extent(view) : common);
        double[] lower = shown(view.band(-1));
        double[] upper = shown(view.band(1));

        if (reach > 0 && shaded) {
            plot.plain()
                    .with("col", options.get("shade.col"))
                    .with("border", Lgl.NA)
                    .polygon(Vectors.outline(view.x, view.x), Vectors.outline(upper, lower));
        } else if (reach > 0) {
            plot.with("lty", 2).lines(view.x, lower);
            plot.with("lty", 2).lines(view.x, upper);
        }
        plot.lines(view.x, shown(view.values));
        if (view.partial.length > 0) plot.orElse("pch", ".").points(view.raw.data(), shown(view.partial));
        if (hasRug())
            context.invoke(
                    "rug",
                    Dots.of(Dbl.of(DistinctRows.of(view.raw).points().data())).and("quiet", true));
    }

    private void drawSurface(View view, int scheme) {
        String[] names = view.smooth.value().texts("term");
        Function<double[], Dots> surface =
                z -> Dots.of(Dbl.of(view.x), Dbl.of(view.y), Dbl.of(shown(z)).withDim(view.x.length, view.y.length));
        Dots titled = surface.apply(view.values)
                .and("xlab", options.or("xlab", Str.of(names[0])))
                .and("ylab", options.or("ylab", Str.of(names[1])))
                .and(scheme == 1 ? "zlab" : "main", options.or("main", Str.of(title(view.smooth))));
        if (scheme == 1) {
            context.invoke("persp", titled.and("theta", options.get("theta")).and("phi", options.get("phi")));
            return;
        }
        if (scheme > 1) {
            context.invoke(
                    "image",
                    titled.and("col", context.invoke(scheme == 2 ? "heat.colors" : "gray.colors", Int.of(50))));
            context.invoke("contour", surface.apply(view.values).and("add", true));
        } else {
            context.invoke("contour", titled.and("lwd", 2));
            for (int sign : reach > 0 ? new int[] {-1, 1} : new int[0]) {
                context.invoke(
                        "contour",
                        surface.apply(view.band(sign))
                                .and("add", true)
                                .and("lty", sign < 0 ? 2 : 3)
                                .and("col", sign < 0 ? 2 : 3));
            }
        }
        if (hasRug()) Plot.of(context, Named.NONE).with("pch", ".").points(view.raw.column(0), view.raw.column(1));
    }

    private Value described(View view) {
        String[] names = view.smooth.value().texts("term");
        return Lst.builder()
                .addIfPresent("x", view.x.length == 0 ? null : Dbl.of(view.x))
                .addIfPresent("y", view.y.length == 0 ? null : Dbl.of(view.y))
                .add("se", view.margins)
                .add(
                        "raw",
                        view.raw.cols() == 1 ? Dbl.of(view.raw.data()) : LabelledMatrices.value(view.raw, null, names))
                .add("xlab", names[0])
                .add("ylab", view.y.length == 0 ? title(view.smooth) : names[1])
                .add("se.mult", reach)
                .add("fit", Dbl.of(view.values).withDim(view.values.length, 1))
                .addIfPresent("p.resid", view.partial.length == 0 ? null : Dbl.of(view.partial))
                .build();
    }
}

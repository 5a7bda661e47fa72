package epi.library.stats.multivariate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Svd;
import epi.math.linear.Vectors;
import epi.model.multivariate.PrincipalAxes;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Principal component analysis. */
final class PrincipalComponents {
    private PrincipalComponents() {}

    @Builtin(
            name = "prcomp",
            args =
                    "x, retx = TRUE, center = TRUE, scale. = FALSE, tol = NULL, rank. = NULL, data, ~..., subset, na.action",
            help =
                    "The principal components of the columns of a table, or of the variables of a one-sided formula. Their signs are arbitrary.")
    static Value components(
            Context context,
            Value given,
            Value second,
            Value centre,
            Value scale,
            @Nullable Double tolerance,
            @Nullable Integer rank,
            @Nullable Value data,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction) {
        // After a formula, the second argument is the data.
        boolean dataSecond = given instanceof Call && data == null && !(second instanceof Lgl);
        boolean withScores = dataSecond || !second.isFalse();
        Value table =
                given instanceof Call ? variables(context, given, dataSecond ? second : data, subset, naAction) : given;
        Vector scaled = context.invoke("scale", table, centre, scale).asVector();
        if (scaled.attr("scaled:scale") instanceof Dbl spreads && Vectors.any(spreads.data(), spread -> spread == 0))
            throw new EpiError("cannot rescale a constant/zero column to unit variance");
        Matrix x = LabelledMatrices.of(scaled);
        if (x.data().length == 0) throw new EpiError("a dimension is zero");
        Svd parts = PrincipalAxes.ofRows(x);
        double[] deviations = Vectors.map(parts.d(), d -> d / Math.sqrt(Math.max(1, x.rows() - 1)));
        int count = Math.min(
                Objects.requireNonNullElse(rank, deviations.length),
                Vectors.count(deviations.length, k -> tolerance == null || deviations[k] > tolerance * deviations[0]));
        Matrix rotation = parts.v().selectColumns(Vectors.range(count));
        return Lst.builder()
                .add("sdev", deviations)
                .add("rotation", LabelledMatrices.value(rotation, scaled.dimnames(1), names(count)))
                .add("center", Objects.requireNonNullElse(scaled.attr("scaled:center"), Lgl.FALSE))
                .add("scale", Objects.requireNonNullElse(scaled.attr("scaled:scale"), Lgl.FALSE))
                .addIfPresent(
                        "x",
                        withScores
                                ? padded(
                                        given,
                                        table,
                                        LabelledMatrices.value(x.times(rotation), scaled.dimnames(0), names(count)))
                                : null)
                .build("prcomp");
    }

    /** Scores with NA for the rows that were excluded in making a formula's table. */
    static Vector padded(@Nullable Value given, Value table, Value scores) {
        return Models.padded(given instanceof Call ? table.attrOrNull("na.action") : Null.VALUE, scores.asVector());
    }

    static Value variables(
            Context context, Value formula, @Nullable Value data, @Nullable Lazy subset, @Nullable Value naAction) {
        ModelFrame frame =
                Models.frame(context, formula, data, subset, naAction).build();
        if (frame.terms().hasResponse()) throw new EpiError("response not allowed in formula");
        if (!Items.all(frame.value().data(), Value::isNumeric))
            throw new EpiError("PCA applies only to numerical variables");
        return Models.matrix(context, frame, null)
                .withoutIntercept()
                .toValue(frame.rowLabels())
                .withAttr("na.action", frame.naAction());
    }

    private static String[] names(int count) {
        return Str.array(count, k -> "PC" + (k + 1));
    }

    @Builtin(
            name = "predict.prcomp",
            args = "object, newdata, ~...",
            help = "The scores of rows on principal components.")
    static Value scores(Context context, Lst object, @Nullable Vector newdata) {
        if (newdata == null) return object.get("x");
        String[] wanted = object.vector("rotation").dimnames(0);
        Value columns = wanted == null
                ? newdata
                : context.invoke("[", Dots.of(newdata, Lgl.TRUE, Str.of(wanted)).and("drop", false));
        return context.invoke(
                "%*%",
                context.invoke("scale", columns, object.get("center"), object.get("scale")), object.get("rotation"));
    }

    @Builtin(
            name = "print.prcomp",
            args = "x, !print.x = FALSE, ...",
            help = "Prints the standard deviations and the loadings of principal components.")
    static void print(Context context, Lst x, Dots options) {
        context.out("Standard deviations (1, .., p=" + x.get("sdev").length() + "):\n");
        context.print(x.get("sdev"), options);
        context.out("\nRotation (n x k) = (" + x.vector("rotation").nrow() + " x "
                + x.vector("rotation").ncol() + "):\n");
        context.print(x.get("rotation"), options);
    }

    private static double[] variances(Lst x) {
        return Vectors.map(x.numbers("sdev"), deviation -> deviation * deviation);
    }

    @Builtin(
            name = "summary.prcomp",
            args = "object, ~...",
            help = "The share of the variance that each principal component has.")
    static Value summary(Lst object) {
        double[] variances = variances(object);
        int count = variances.length;
        double total = Vectors.sum(variances);
        Matrix shares = Matrix.ofRows(
                object.numbers("sdev"),
                Vectors.of(count, k -> Prose.round(variances[k] / total, 5)),
                Vectors.of(count, k -> Prose.round(Vectors.sum(variances, 0, k + 1) / total, 5)));
        return object.with(
                        "importance",
                        LabelledMatrices.value(
                                shares,
                                new String[] {"Standard deviation", "Proportion of Variance", "Cumulative Proportion"},
                                object.get("rotation").isMatrix()
                                        ? object.vector("rotation").dimnames(1)
                                        : names(count)))
                .withClass("summary.prcomp");
    }

    @Builtin(
            name = "print.summary.prcomp",
            args = "x, digits, ~...",
            help = "Prints the shares of principal components.")
    static void printSummary(Context context, Lst x, @Nullable Integer digits) {
        int shown = x.vector("rotation").ncol();
        int all = x.get("sdev").length();
        context.out("Importance of " + (shown < all ? "first k=" + shown + " (out of " + all + ") " : "")
                + "components:\n");
        Prose prose = new Prose(context);
        prose.print(
                Indexing.block(x.vector("importance"), Vectors.range(3), Vectors.range(shown)),
                prose.digits(digits, 3));
    }

    @Builtin(
            name = {"screeplot", "plot.prcomp", "plot.princomp"},
            args = "x, npcs = 10, type = c('barplot', 'lines'), ...",
            help = "Draws the variances of the first principal components.")
    static void scree(Context context, Lst x, int count, String type, Named options) {
        Dots variances = Dots.of(
                Dbl.of(variances(x)).slice(0, Math.min(count, x.get("sdev").length())));
        Named style = options.orElse("main", context.label("x")).orElse("ylab", "Variances");
        if (type.equals("barplot")) {
            context.invoke("barplot", variances.and(style.dots()));
        } else {
            context.invoke(
                    "plot",
                    variances.and(style.with("type", "b").orElse("xlab", "").dots()));
        }
    }

    @Builtin(
            name = "biplot",
            args = "x, choices = 1:2, scale = 1, ...",
            help = "Draws the rows of a principal component analysis as points and its variables as arrows.")
    static void biplot(Context context, Lst fit, int[] choices, double power, Dots options) {
        Lst x = fit.inherits("princomp") ? fit.with("x", fit.get("scores")).with("rotation", fit.get("loadings")) : fit;
        if (!x.has("rotation") || !x.has("x"))
            throw new EpiError("biplot() in epi takes the result of prcomp() or princomp(), with its scores");
        if (choices.length != 2) throw new EpiError("length of choices must be 2");
        int[] columns = ConfidenceIntervals.chosen(
                Int.of(choices), names(x.vector("rotation").ncol()));
        Matrix scores = LabelledMatrices.of(x.get("x")).selectColumns(columns);
        Matrix loadings = LabelledMatrices.of(x.get("rotation")).selectColumns(columns);
        double[] sizes = Vectors.of(2, k -> Math.pow(x.numbers("sdev")[columns[k]] * Math.sqrt(scores.rows()), power));
        Matrix points = Matrix.of(scores.rows(), 2, (i, k) -> scores.get(i, k) / sizes[k]);
        Matrix tips = Matrix.of(loadings.rows(), 2, (j, k) -> loadings.get(j, k) * sizes[k]);
        double reach = Vectors.maxAbs(points.data());
        tips = tips.scale(0.8 * reach / Vectors.maxAbs(tips.data()));
        context.invoke(
                "plot",
                Dots.of(Dbl.of(-reach, reach), Dbl.of(-reach, reach))
                        .and(new Named(options)
                                .with("type", "n")
                                .orElse("asp", 1)
                                .orElse("xlab", "PC" + choices[0])
                                .orElse("ylab", "PC" + choices[1])
                                .dots()));
        label(context, points, x.vector("x"), Dots.NONE.and("cex", options.get("cex")));
        Dots red = Dots.NONE.and("col", 2);
        context.invoke(
                "arrows",
                Dots.of(Dbl.of(0), Dbl.of(0), Dbl.of(tips.column(0)), Dbl.of(tips.column(1)))
                        .and("length", 0.1)
                        .and(red));
        label(context, tips.scale(1.15), x.vector("rotation"), red);
    }

    private static void label(Context context, Matrix at, Vector rows, Dots style) {
        context.invoke(
                "text",
                Dots.of(Dbl.of(at.column(0)), Dbl.of(at.column(1)), Str.of(rows.labelsOrNumbers(0)))
                        .and(style));
    }
}

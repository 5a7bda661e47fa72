package epi.library.mgcv;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.library.fit.Models;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.additive.SmoothTests;
import epi.model.design.Design;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** {@code predict} for additive models. */
final class GamPredictions {
    private GamPredictions() {}

    private record Arguments(
            @Nullable Value newdata,
            String type,
            boolean seFit,
            String @Nullable [] terms,
            String[] exclude,
            @Nullable Value naAction,
            boolean unconditional) {
        boolean keeps(String label) {
            return (terms == null || List.of(terms).contains(label))
                    && !List.of(exclude).contains(label);
        }
    }

    @Builtin(
            name = "predict.gam",
            args = """
            object, newdata, type = c('link', 'response', 'terms', 'iterms', 'lpmatrix'), se.fit = FALSE, terms = NULL, exclude = NULL,
            ~block.size, ~newdata.guaranteed, na.action, unconditional = FALSE, !iterms.type = NULL, ~...""",
            help = "Predictions of an additive model, its terms, or the matrix that gives them.")
    static Value predict(Context context, Lst object, Arguments args) {
        GamFit fit = GamFit.of(context, object);
        ModelFrame frame = args.newdata == null
                ? fit.frame()
                : Models.newFrame(
                        context,
                        fit.terms(),
                        object.get("xlevels"),
                        null,
                        completed(fit, args.newdata, args),
                        args.naAction);
        ModelMatrix matrix = fit.matrix(frame);
        String[] labels = fit.termLabels();
        for (String[] asked : Arrays.asList(args.terms, args.exclude)) {
            if (asked != null
                    && Items.any(
                            asked,
                            name -> !name.equals("(Intercept)")
                                    && !List.of(labels).contains(name))) {
                context.warn("non-existent terms requested - ignoring\nThe terms are " + Names.listed(labels));
            }
        }
        UnaryOperator<Vector> padded = x -> args.newdata == null ? fit.padded(x) : x;
        if (args.type.endsWith("terms")) return byTerm(fit, frame, matrix, args, padded);
        int[] columns = Vectors.which(
                matrix.names().length,
                j -> args.keeps(matrix.assign()[j] == 0 ? "(Intercept)" : labels[matrix.assign()[j] - 1]));
        double[] offset = formulaOffset(frame);
        if (args.type.equals("lpmatrix")) {
            Matrix all = matrix.design().toMatrix();
            for (int j : Positions.except(all.cols(), columns)) all.setColumn(j, new double[all.rows()]);
            return padded.apply(known(all.data())
                            .asMatrix(all.rows(), all.cols(), frame.rowLabels().data(), matrix.names()))
                    .withAttr("model.offset", frame.terms().offsets().length == 0 ? Dbl.of(0) : Dbl.of(offset));
        }
        Design x = matrix.design().select(columns);
        double[] eta = Vectors.along(x.times(Vectors.select(fit.numbers("coefficients"), columns)), offset, 1);
        boolean response = args.type.equals("response");
        Function<double[], Vector> shaped =
                values -> padded.apply(Dbl.tabulate(eta.length, i -> Double.isNaN(eta[i]) ? Na.DOUBLE : values[i])
                        .withAttr("names", frame.rowLabels()));
        Vector estimates = array(shaped.apply(response ? fit.family().link().inverse(eta) : eta));
        if (!args.seFit) return estimates;
        double[] errors =
                SmoothTests.standardErrors(x, fit.posterior(args.unconditional).select(columns, columns));
        double[] slope = response ? fit.family().link().slope(eta) : Vectors.filled(eta.length, 1);
        return Lst.builder()
                .add("fit", estimates)
                .add("se.fit", array(shaped.apply(Vectors.of(eta.length, i -> errors[i] * Math.abs(slope[i])))))
                .build();
    }

    /** R gives predictions as an array of one dimension. */
    private static Vector array(Vector named) {
        return named.bare().withDim(named.length()).withAttr("dimnames", Lst.of(Null.or(named.namesVector())));
    }

    private static Dbl known(double[] values) {
        return Dbl.of(Vectors.missingAs(values, Na.DOUBLE));
    }

    /** The covariates of smooths that are left out need not be given, nor be levels that the fit knows. */
    private static Value completed(GamFit fit, Value newdata, Arguments args) {
        if (!(newdata instanceof Lst given) || !given.isFrame()) return newdata;
        Set<String> needed = new HashSet<>(
                Formulas.variableNames(Formulas.right(fit.parametricTerms().formula())));
        for (int v : fit.terms().offsets())
            needed.addAll(Formulas.variableNames(fit.terms().variables()[v]));
        Set<String> spare = new TreeSet<>();
        for (StoredSmooth smooth : fit.smooths()) {
            for (String text : Combining.concat(
                            smooth.value().vector("term"), smooth.value().vector("by"))
                    .strings()) {
                (args.keeps(smooth.label()) ? needed : spare).addAll(Formulas.variableNames(GamFormula.variable(text)));
            }
        }
        spare.removeAll(needed);
        Lst rows = fit.frame().value();
        Lst result = given;
        for (String name : spare) {
            if (rows.has(name)) result = result.with(name, Frames.rowsOf(rows.vector(name), new int[given.nrow()]));
        }
        return result;
    }

    /** As in R, an offset that was given as an argument plays no part in predictions. */
    private static double[] formulaOffset(ModelFrame frame) {
        double[] sum = new double[frame.rows()];
        for (int v : frame.terms().offsets())
            sum = Vectors.along(sum, frame.variable(v).doubles(), 1);
        return sum;
    }

    private static Value byTerm(
            GamFit fit, ModelFrame frame, ModelMatrix matrix, Arguments args, UnaryOperator<Vector> padded) {
        String[] labels = fit.termLabels();
        int[] chosen = Vectors.which(labels.length, t -> args.keeps(labels[t]));
        Matrix effects = Matrix.zeros(frame.rows(), chosen.length);
        Matrix errors = effects.copy();
        Matrix covariance = fit.posterior(args.unconditional);
        for (int k = 0; k < chosen.length; k++) {
            int[] columns = matrix.columnsOf(chosen[k]);
            Design x = matrix.design().select(columns);
            effects.setColumn(k, x.times(Vectors.select(fit.numbers("coefficients"), columns)));
            if (!args.seFit) continue;
            int smooth = chosen[k] - fit.parametricTerms().size();
            errors.setColumn(
                    k,
                    args.type.equals("iterms")
                                    && smooth >= 0
                                    && !fit.smooths().get(smooth).isRandom()
                            ? errorsWithMean(fit, x.toMatrix(), columns, covariance)
                            : SmoothTests.standardErrors(x, covariance.select(columns, columns)));
        }
        Function<Matrix, Vector> shaped = x -> padded.apply(
                known(x.data()).asMatrix(x.rows(), x.cols(), frame.rowLabels().data(), Positions.pick(labels, chosen)));
        Value result = args.seFit
                ? Lst.builder()
                        .add("fit", shaped.apply(effects))
                        .add("se.fit", shaped.apply(errors))
                        .build()
                : shaped.apply(effects);
        return fit.parametricTerms().hasIntercept()
                ? result.withAttr("constant", Indexing.named(fit.value().vector("coefficients"), new int[] {0}))
                : result;
    }

    /** The standard errors of a term plus the mean of all the others (Marra and Wood 2012). */
    static double[] errorsWithMean(GamFit fit, Matrix own, int[] columns, Matrix covariance) {
        double[] means = fit.matrix().design().cross(Vectors.filled(fit.rows(), 1.0 / fit.rows()));
        Matrix x = Matrix.of(own.rows(), means.length, (i, j) -> {
            int at = j - columns[0];
            return at >= 0 && at < columns.length ? own.get(i, at) : means[j];
        });
        return SmoothTests.standardErrors(Design.of(x), covariance);
    }

    @Builtin(
            name = "model.matrix.gam",
            args = "object, ...",
            help = "The design of an additive model, with the columns of its smooths.")
    static Value design(Context context, Lst object, Dots dots) {
        return context.invoke(
                "predict.gam", Dots.of(object).and("type", "lpmatrix").and(dots));
    }
}

package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.library.fit.DataArguments;
import epi.library.fit.FitFields;
import epi.library.fit.Models;
import epi.library.stats.formulas.ModelFrameFunctions;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.design.LinearModel;
import epi.model.design.Solution;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Fitting linear models. */
public final class LmFunctions {
    private LmFunctions() {}

    @Builtin(name = "lm", args = """
            formula, data, subset, weights, na.action, method = 'qr', model = TRUE, x = FALSE, y = FALSE, ~qr, singular.ok = TRUE,
            contrasts = NULL, offset, ...""", help = "Fits a linear model by least squares.")
    static Value lm(
            Context context,
            Value formula,
            DataArguments source,
            @Nullable Lazy weights,
            String method,
            boolean keepModel,
            boolean keepX,
            boolean keepY,
            boolean singularOk,
            Value contrasts,
            @Nullable Lazy offset,
            Dots dots) {
        ModelFrame frame = source.frame(context, formula)
                .extra("weights", Models.expr(weights))
                .extra("offset", Models.expr(offset))
                .build();
        if (method.equals("model.frame")) return frame.value();
        if (!method.equals("qr")) context.warn("method = '" + method + "' is not supported. Using 'qr'");
        Dots unused = dots.without("tol");
        for (int k = 0; k < unused.size(); k++) {
            context.warn("extra argument ‘" + unused.name(k) + "’ will be disregarded"
                    + (unused.name(k).equals("family") ? "\nThis is a linear model: for a family, use glm()" : ""));
        }
        Vector response = numericResponse(context, frame);
        ModelMatrix matrix = Models.matrix(context, frame, contrasts);
        double tolerance = dots.get("tol") instanceof Vector given ? given.doubles()[0] : Qr.DEFAULT_TOLERANCE;
        double[] offsets = frame.offset();
        Problem problem = new Problem(
                matrix.design(),
                matrix.names(),
                Int.of(matrix.assign()),
                frame.rowLabels(),
                frame.weights(),
                offsets,
                tolerance,
                singularOk,
                true);
        Lst fields;
        try {
            fields = problem.fit(context, response);
        } catch (IllegalArgumentException failure) {
            Models.requireFinite(frame);
            throw failure;
        }
        return Lst.builder()
                .addAll(fields)
                .addIfPresent("na.action", frame.naAction())
                .addIfPresent("offset", offsets == null ? null : Dbl.of(offsets))
                .addIfPresent("contrasts", matrix.contrasts())
                .add("xlevels", frame.levels())
                .add("call", context.matchedCall())
                .add("terms", frame.terms().value())
                .addIfPresent("model", keepModel ? frame.value() : null)
                .addIfPresent("x", keepX ? matrix.toValue(frame.rowLabels()) : null)
                .addIfPresent("y", keepY ? ModelFrameFunctions.response(frame.value(), "numeric") : null)
                .build(response.ncol() > 1 ? new String[] {"mlm", "lm"} : new String[] {"lm"});
    }

    private static Vector numericResponse(Context context, ModelFrame frame) {
        Vector y = frame.response();
        if (frame.rows() == 0) {
            throw new EpiError("0 (non-NA) cases\nEvery row was dropped, by 'subset' or for a missing value");
        }
        String advice = "\n'" + frame.value().name(0) + "' is " + y.describe()
                + ". For a binary outcome use glm(family = binomial)";
        if (y instanceof Str && Dbl.of(y.doubles()).anyNa()) throw new EpiError("NA/NaN/Inf in 'y'" + advice);
        if (y.isFactor()) context.warn("using type = \"numeric\" with a factor response will be ignored" + advice);
        return y.as(Type.DOUBLE).withAttributes(y.attributes().only("dim", "dimnames"));
    }

    static void requireRows(int rows, Vector y, List<double @Nullable []> others) {
        boolean equal = y.nrow() == rows;
        for (double[] other : others) equal &= other == null || other.length == rows;
        if (!equal) {
            throw new EpiError(
                    "incompatible dimensions\nThe response, weights and offset need one value for each of the " + rows
                            + " rows of 'x'");
        }
    }

    private record Problem(
            Design x,
            String[] names,
            Value assign,
            Value rowLabels,
            double @Nullable [] weights,
            double @Nullable [] offset,
            double tolerance,
            boolean singularOk,
            boolean explainsAliases) {
        Lst fit(Context context, Vector y) {
            Matrix responses = LabelledMatrices.of(y);
            if (y.ncol() == 1) return fitOne(context, responses.data());
            List<Lst> fits = Positions.each(y.ncol(), j -> fitOne(context, responses.column(j)));
            Lst result = fits.get(0);
            for (String field : List.of("coefficients", "residuals", "effects", "fitted.values")) {
                Vector first = result.vector(field);
                result = result.with(
                        field,
                        LabelledMatrices.value(
                                Matrix.ofColumns(first.length(), Items.map(fits, fit -> fit.numbers(field))),
                                first.names(),
                                y.dimnames(1)));
            }
            return result;
        }

        private Lst fitOne(Context context, double[] y) {
            int n = y.length;
            double[] w = weights == null ? Vectors.filled(n, 1) : weights;
            for (double weight : w) if (!(weight >= 0)) throw new EpiError("missing or negative weights not allowed");
            double[] shift = offset;
            double[] z = shift == null ? y : Vectors.of(n, i -> y[i] - shift[i]);
            LinearModel fit = LinearModel.of(x, w, z, tolerance);
            Solution solution = fit.solution();
            if (!singularOk && solution.rank() < names.length) throw new EpiError("singular fit encountered");
            if (explainsAliases) FitAdvice.explainAliases(context, x, w, solution, names);
            FitFields shared = new FitFields(x, names, rowLabels, w, z, solution, tolerance);
            Lst.Builder fields = Lst.builder()
                    .add("coefficients", shared.coefficients())
                    .add("residuals", shared.byRow(fit.residuals()));
            Supplier<Value> fitted = () -> shared.byRow(Vectors.of(n, i -> y[i] - fit.residuals()[i]));
            if (weights == null) {
                fields.lazy("effects", shared::effects)
                        .add("rank", solution.rank())
                        .lazy("fitted.values", fitted);
            } else {
                fields.lazy("fitted.values", fitted)
                        .lazy("effects", shared::effects)
                        .add("weights", weights)
                        .add("rank", solution.rank());
            }
            return fields.add("assign", assign)
                    .lazy("qr", shared::qr)
                    .add("df.residual", Vectors.count(n, i -> w[i] > 0) - solution.rank())
                    .build();
        }
    }

    @Builtin(
            name = "lm.fit",
            args = "x, y, offset = NULL, ~method, tol = 1e-7, singular.ok = TRUE, !...",
            help = "Least squares on a design matrix.")
    static Value lmFit(
            Context context, Vector x, Vector y, double @Nullable [] offset, double tol, boolean singularOk) {
        return weighted(context, x, y, null, offset, tol, singularOk);
    }

    @Builtin(
            name = "lm.wfit",
            args = "x, y, w, offset = NULL, ~method, tol = 1e-7, singular.ok = TRUE, !...",
            help = "Weighted least squares on a design matrix.")
    static Value weighted(
            Context context,
            Vector x,
            Vector y,
            double @Nullable [] w,
            double @Nullable [] offset,
            double tol,
            boolean singularOk) {
        if (!x.isMatrix()) throw new EpiError("'x' must be a matrix");
        requireRows(x.nrow(), y, Arrays.asList(w, offset));
        String[] names = Objects.requireNonNullElse(x.dimnames(1), Str.array(x.ncol(), j -> "x" + (j + 1)));
        return new Problem(
                        Design.of(LabelledMatrices.of(x)),
                        names,
                        x.attrOrNull("assign"),
                        Null.or(y.namesVector()),
                        w,
                        offset,
                        tol,
                        singularOk,
                        false)
                .fit(context, y);
    }

    @Builtin(name = "print.lm", args = "x, digits, ~...", help = "Prints the call and coefficients of a linear model.")
    static void print(Context context, Lst x, @Nullable Integer digits) {
        Prose prose = new Prose(context);
        context.out("\nCall:\n" + Deparser.text(x.get("call")) + "\n\n");
        if (!prose.coefficients(x.vector("coefficients"), prose.digits(digits, 3))) {
            context.out("No coefficients\n");
        }
        context.out("\n");
    }

    /** The separate fits of a model with several responses. */
    public static Lst byResponse(Lst fit) {
        Vector coefficients = fit.vector("coefficients");
        String[] names = Objects.requireNonNullElse(coefficients.dimnames(1), new String[coefficients.ncol()]);
        Lst.Builder fits = Lst.builder();
        for (int j = 0; j < names.length; j++) {
            Lst one = fit.withClass("lm");
            for (String field : List.of("coefficients", "residuals", "effects", "fitted.values")) {
                one = one.with(
                        field,
                        Frames.column(fit.vector(field), j)
                                .withNames(fit.vector(field).dimnames(0)));
            }
            String name = names[j] == null || names[j].isEmpty() ? "Y" + (j + 1) : names[j];
            if (Models.call(fit).arg("formula") instanceof Call formula && Formulas.isFormula(formula)) {
                one = one.with(
                        "call",
                        Models.call(fit).withArg("formula", Call.of("~", Symbol.of(name), Formulas.right(formula))));
            }
            fits.add("Response " + name, one);
        }
        return fits.build();
    }
}

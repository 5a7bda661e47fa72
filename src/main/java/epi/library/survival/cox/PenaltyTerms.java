package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.support.LabelledMatrices;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.spline.BSplines;
import epi.model.survival.Cox;
import epi.model.survival.PenalisedCox;
import epi.model.survival.SmoothingSearch;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The terms pspline() and ridge(), and what they add to a survival model and to its printing. */
public final class PenaltyTerms {
    private final SurvivalFrame frame;
    private final ModelMatrix matrix;

    /** By the position of their term. */
    private final Map<Integer, PenalisedCox.Penalty> splines = new LinkedHashMap<>();

    private final String[] names;
    private final Map<Integer, Double> spacings = new HashMap<>();

    public PenaltyTerms(SurvivalFrame frame, ModelMatrix matrix) {
        this.frame = frame;
        this.matrix = matrix;
        names = matrix.names().clone();
        Terms terms = frame.frame().terms();
        for (int variable : variables(frame)) {
            int[] holding = terms.termsWith(variable);
            if (holding.length != 1 || terms.variablesOf(holding[0]).length > 1) {
                throw new EpiError("Penalty terms cannot be in an interaction");
            }
            Vector basis = frame.frame().unfiltered().get(variable).asVector();
            if (!(basis.attr("cparm") instanceof Lst wanted)) {
                throw new EpiError("this term has lost its penalty; write it in the formula itself");
            }
            int[] columns = matrix.columnsOf(holding[0]);
            for (int k = 0; k < columns.length; k++)
                names[columns[k]] = basis.attrOrNull("varname").strings()[k];
            if (wanted.has("scales")) {
                splines.put(
                        holding[0],
                        PenalisedCox.Penalty.ofRidge(
                                columns,
                                wanted.numbers("scales"),
                                wanted.has("theta")
                                        ? SmoothingSearch.fixedAt(wanted.number("theta"))
                                        : SmoothingSearch.ofRidge(
                                                wanted.number("df"), wanted.number("eps"), columns.length)));
                continue;
            }
            int intervals = basis.attrOrNull("nterm").ints()[0];
            double[] ends = basis.attrOrNull("Boundary.knots").doubles();
            spacings.put(holding[0], (ends[1] - ends[0]) / intervals);
            splines.put(
                    holding[0],
                    PenalisedCox.Penalty.ofSpline(
                            columns,
                            wanted.has("theta")
                                    ? SmoothingSearch.fixedAt(wanted.number("theta"))
                                    : SmoothingSearch.ofSpline(wanted.number("df"), wanted.number("eps"), intervals)));
        }
    }

    private static int[] variables(SurvivalFrame frame) {
        Value[] variables = frame.frame().terms().variables();
        return Vectors.which(
                variables.length,
                v -> frame.frame().unfiltered().get(v).inherits("coxph.penalty")
                        || (variables[v] instanceof Call call
                                && List.of("pspline", "ridge").contains(call.functionName())));
    }

    public static boolean occurIn(SurvivalFrame frame) {
        return variables(frame).length > 0;
    }

    @Builtin(
            name = "pspline",
            args =
                    "x, df = 4, theta, nterm = 2.5 * df, degree = 3, eps = 0.1, !method, Boundary.knots, !intercept = FALSE, !penalty = TRUE, !combine, !...",
            help = "A smoothing spline in a Cox model, with about df degrees of freedom.")
    static Value basis(
            Context context,
            Vector given,
            double df,
            @Nullable Double theta,
            double count,
            int degree,
            double eps,
            double @Nullable [] boundary) {
        if (given.isFactor() || given instanceof Str) throw new EpiError("pspline needs a numeric variable");
        int intervals = (int) Math.rint(count);
        if (theta != null && !(theta > 0 && theta < 1)) throw new EpiError("Invalid value for theta");
        if (theta == null && df <= 1) {
            throw new EpiError("Too few degrees of freedom\nepi does not choose them by AIC (df = 0)");
        }
        if (intervals < 3 || degree < 1 || (theta == null && df >= intervals)) {
            throw new EpiError("'nterm' must be at least 3, and more than 'df'");
        }
        double[] x = given.doubles();
        DoubleSummaryStatistics range = Arrays.stream(boundary != null ? boundary : x)
                .filter(value -> !Double.isNaN(value))
                .summaryStatistics();
        double low = range.getMin();
        double high = range.getMax();
        if (!(low < high && Double.isFinite(high - low))) {
            throw new EpiError("pspline needs finite values that are not all the same");
        }
        BSplines splines = new BSplines(
                Vectors.of(
                        intervals + 2 * degree + 1,
                        k -> k == intervals + degree ? high : low + (high - low) / intervals * (k - degree)),
                degree + 1);
        Matrix basis = Matrix.zeros(x.length, splines.size() - 1);
        for (int i = 0; i < x.length; i++) {
            double inside = Double.isNaN(x[i]) ? low : Math.max(low, Math.min(high, x[i]));
            double[] values = splines.at(inside, 0);
            double[] slopes = inside == x[i] ? values : splines.at(inside, 1);
            for (int j = 0; j < basis.cols(); j++) {
                basis.set(i, j, Double.isNaN(x[i]) ? Na.DOUBLE : values[j + 1] + (x[i] - inside) * slopes[j + 1]);
            }
        }
        return LabelledMatrices.value(basis)
                .withAttr(
                        "cparm",
                        (theta != null
                                        ? Lst.builder().add("theta", theta)
                                        : Lst.builder().add("df", df).add("eps", eps))
                                .build())
                .withAttr("varname", Str.tabulate(basis.cols(), j -> "ps(" + context.label("x") + ")" + (j + 3)))
                .withAttr("nterm", Dbl.of(intervals))
                .withAttr("degree", Dbl.of(degree))
                .withAttr("Boundary.knots", Dbl.of(low, high))
                .withClass("pspline", "coxph.penalty");
    }

    @Builtin(
            name = "ridge",
            args = "..., theta, df, eps = 0.1, scale = TRUE",
            help = "Covariates whose coefficients are shrunk towards zero, in a survival model.")
    static Value ridge(
            Context context, Dots covariates, @Nullable Double theta, @Nullable Double df, double eps, boolean scaled) {
        Vector x = context.invoke("cbind", covariates).asVector();
        if (!x.isMatrix() || x instanceof Str || x instanceof Lst)
            throw new EpiError("ridge() needs numeric covariates");
        if (theta != null && df != null) throw new EpiError("Only one of df or theta can be specified");
        double target = df != null ? df : x.ncol() / 2.0;
        if (theta != null ? !(theta >= 0) : !(target > 0 && target < x.ncol())) {
            throw new EpiError("'theta' cannot be negative, and 'df' must be between 0 and the number of covariates");
        }
        Matrix columns = LabelledMatrices.of(x);
        String[] names = x.dimnames(1);
        return LabelledMatrices.value(columns)
                .withAttr(
                        "cparm",
                        (theta != null
                                        ? Lst.builder().add("theta", theta)
                                        : Lst.builder().add("df", target).add("eps", eps))
                                .add(
                                        "scales",
                                        Vectors.of(
                                                x.ncol(),
                                                j -> scaled ? Vectors.variance(Vectors.present(columns.column(j))) : 1))
                                .build())
                .withAttr(
                        "varname",
                        Str.tabulate(
                                x.ncol(),
                                j -> "ridge("
                                        + (covariates.size() == x.ncol()
                                                ? Deparser.label(covariates.expr(j))
                                                : names != null
                                                        ? names[j]
                                                        : Deparser.label(covariates.expr(0)) + (j + 1))
                                        + ")"))
                .withClass("coxph.penalty");
    }

    public List<PenalisedCox.Penalty> penalties() {
        return List.copyOf(splines.values());
    }

    public String[] names() {
        return names;
    }

    PenalisedCox fit(Cox cox, Cox.Control control) {
        return PenalisedCox.of(cox, names.length, penalties(), control);
    }

    /** The fields that only a penalised fit has. */
    public Lst fields(PenalisedCox found) {
        String[] labels = frame.frame().terms().labels();
        int[] terms = Vectors.which(labels.length, term -> matrix.columnsOf(term).length > 0);
        Lst.Builder history = Lst.builder();
        splines.forEach((term, spline) -> history.add(
                labels[term],
                Lst.builder()
                        .add("theta", spline.search().theta())
                        .addIfPresent("spacing", spacings.containsKey(term) ? Dbl.of(spacings.get(term)) : null)
                        .build()));
        return Lst.builder()
                .add("var2", LabelledMatrices.value(found.sandwich()))
                .add("df", Vectors.of(terms.length, k -> found.degreesOfFreedom(matrix.columnsOf(terms[k]))))
                .add("history", history.build())
                .build();
    }
}

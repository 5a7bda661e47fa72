package epi.library.epi.cohorts;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.epi.intervals.GlmRecords;
import epi.library.epi.intervals.Intervals;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.describe.Quantiles;
import epi.model.glm.GlmFit;
import epi.model.rates.AgePeriodCohort;
import epi.model.rates.EffectCurve;
import epi.model.rates.RateCells;
import epi.model.rates.TimeEffect;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;

/** {@code apc.fit}. */
final class CohortModels {
    private static final String[] SCALES = {"A", "P", "C"};

    private CohortModels() {}

    /** The table of rates, given as a data frame or as its four columns. */
    static RateCells cells(Named given, boolean binomial) {
        Named source = given.get("data") instanceof Lst data ? Named.of(data) : given;
        double[][] columns = new double[4][];
        for (int j = 0; j < 4; j++) {
            String name = "APDY".substring(j, j + 1);
            if (!source.has(name))
                throw new EpiError(
                        "Variable " + name + " is missing from input\nThe data need the columns A, P, D and Y");
            columns[j] = source.numbers(name);
            if (columns[j].length != columns[0].length || !Vectors.allFinite(columns[j])) {
                throw new EpiError("A, P, D and Y must be equally long, without missing values\nSee " + name);
            }
        }
        if (Vectors.any(columns[3].length, i -> columns[3][i] <= 0 || columns[2][i] < 0)) {
            throw new EpiError(
                    "every cell must have Y above 0, and D of 0 or more\nLeave out the cells without person-time");
        }
        return new RateCells(columns[0], columns[1], columns[2], columns[3], binomial);
    }

    /** The number of parameters of each scale, or its knots. */
    private static double[][] sizes(Context context, Vector given) {
        if (given.length() == 0) throw new EpiError("'npar' is empty");
        Vector sizes = given;
        if (given.length() != 3) {
            sizes = given.recycled(3).withNames(SCALES);
            context.out("NOTE: npar is specified as:\n");
            context.print(sizes);
        }
        Str names = Str.tabulate(
                3,
                k -> given.length() == 3 && !given.name(k).isEmpty()
                        ? given.name(k).substring(0, 1).toUpperCase(Locale.ROOT)
                        : "");
        double[][] result = new double[3][];
        for (int k = 0; k < 3; k++)
            result[k] = sizes.element(names.indexOf(SCALES[k]) >= 0 ? names.indexOf(SCALES[k]) : k)
                    .doubles();
        return result;
    }

    private static double[] knots(RateCells cells, String kind, double[] x, double[] size) {
        if (size.length > 1) return RadixOrder.distinct(size);
        int count = (int) size[0];
        if (count < (kind.equals("bs") ? 3 : 2) || count > 1000)
            throw new EpiError("'npar' is too small or too large for these splines");
        if (kind.equals("ns")) return cells.knots(x, count);
        double[] sorted = Vectors.sorted(x);
        int pieces = kind.equals("bs") ? count - 2 : count;
        return Vectors.of(pieces + 1, k -> Quantiles.ofSorted(sorted, (double) k / pieces, 7));
    }

    private record Weights(String label, double[] values) {
        static Weights of(Context context, RateCells cells, Value given) {
            double[] d = cells.events();
            double[] y = cells.exposure();
            if (given instanceof Str text && !text.text(0).isEmpty()) {
                return switch (Character.toUpperCase(text.text(0).charAt(0))) {
                    case 'Y' -> new Weights("Y-weights", y);
                    case 'D', 'T' -> new Weights("D-weights", d);
                    case 'R', 'L' -> new Weights("Y^2/D-weights", Vectors.of(d.length, i -> y[i] * y[i] / d[i]));
                    default -> new Weights("1-weights", Vectors.filled(d.length, 1));
                };
            }
            double[] own = given.doubles();
            if (own.length == 1)
                return new Weights(
                        "D+" + new Prose(context).number(own[0]) + "*Y weights", Vectors.along(d, y, own[0]));
            if (own.length != d.length)
                throw new EpiError("'dr.extr' must be a letter, a number, or a weight for each row");
            return new Weights("extn-weights", own);
        }
    }

    @Builtin(
            name = "apc.fit",
            args = """
            data, A, P, D, Y, ref.c, ref.p, dist = 'poisson', model = 'ns', dr.extr = 'Y', parm = 'ACP', npar = c(5, 5, 5), scale = 1,
            alpha = 0.05, print.AOV = TRUE""",
            help = "Fits the age-period-cohort model and its submodels to a table of rates.")
    static Value fit(Context context, Named options) {
        RateCells cells =
                cells(options, options.choice("dist", "poisson", "binomial").equals("binomial"));
        String kind = options.choice("model", "ns", "bs", "ls", "factor");
        String parm = options.choice("parm", "ACP", "APC", "AdCP", "AdPC", "Ad-P-C", "Ad-C-P", "AC-P", "AP-C");
        double[][] values = {cells.age(), cells.period(), cells.cohort()};
        double[][] knots = values.clone();
        double[][] sizes = kind.equals("factor")
                ? values
                : sizes(context, options.required("npar").asVector());
        TimeEffect[] effects = new TimeEffect[3];
        for (int k = 0; k < 3; k++) {
            if (!kind.equals("factor")) knots[k] = knots(cells, kind, values[k], sizes[k]);
            effects[k] = switch (kind) {
                case "ns" -> TimeEffect.natural(knots[k], false);
                case "factor" -> TimeEffect.steps(values[k]);
                default -> TimeEffect.pieces(knots[k], kind.equals("bs") ? 4 : 2);
            };
        }
        AgePeriodCohort.Scale period = new AgePeriodCohort.Scale(
                values[1], effects[1], options.number("ref.p", cells.quantile(values[1], 0.5)), options.has("ref.p"));
        AgePeriodCohort.Scale cohort = new AgePeriodCohort.Scale(
                values[2], effects[2], options.number("ref.c", cells.quantile(values[2], 0.5)), options.has("ref.c"));
        boolean byCohort = parm.indexOf('C') < parm.indexOf('P');
        boolean joint = !parm.contains("-");
        AgePeriodCohort model =
                new AgePeriodCohort(cells, effects[0], byCohort ? cohort : period, byCohort ? period : cohort);
        Weights weights = Weights.of(context, cells, options.required("dr.extr"));
        if (!Vectors.allFinite(weights.values))
            throw new EpiError("the weights of 'dr.extr' are not finite, as a cell has no events");
        AgePeriodCohort.Effects full = model.joint(weights.values, parm.startsWith("Ad"));
        AgePeriodCohort.Effects shown = joint ? full : model.sequential(weights.values, parm.startsWith("Ad"));
        if (parm.equals("Ad-C-P"))
            context.note(
                    "the period effects are fitted to what the cohort effects leave; R fits them to the age-drift model.");
        GlmFit drift = model.withDrift();
        Lst anova = anova(
                List.of(model.ageAlone(), drift, model.with(cohort), full.fits().get(0), model.with(period), drift));
        Str type = Str.of((joint ? "ML of APC-model " : "Sequential modelling ")
                + (cells.binomial() ? "Binomial regression (logistic) of D/Y" : "Poisson with log(Y) offset") + " : ( "
                + parm + " ):\n");
        if (options.flag("print.AOV", true)) {
            context.print(type);
            context.print(anova);
        }
        double reference = model.major().reference();
        if (joint && !model.major().pinned()) {
            context.out((byCohort
                            ? "No reference cohort given;  reference cohort for age-effects is chosen as\n the median date of birth for persons  with event:  "
                            : "No reference period given;  reference period for age-effects is chosen as\n the median date of event:  ")
                    + new Prose(context).number(reference) + " .\n");
        }
        double alpha = options.number("alpha", 0.05);
        double scale = options.number("scale", 1);
        boolean numbered = kind.equals("factor");
        DoubleUnaryOperator rate = eta -> scale * (cells.binomial() ? 1 / (1 + Math.exp(-eta)) : Math.exp(eta));
        List<Value> models = Items.map(shown.fits(), one -> GlmRecords.of(context, one, null));
        double declared = parm.startsWith("Ad-") ? Na.DOUBLE : reference;
        return Lst.builder()
                .add("Type", type)
                .add("Model", joint ? models.get(0) : Lst.of(models))
                .add("Age", table(shown.age(), "Age", joint ? "Rate" : "A.eff", rate, alpha, numbered))
                .add(
                        "Per",
                        table(
                                byCohort ? shown.minor() : shown.major(),
                                "Per",
                                joint ? "P-RR" : "P.eff",
                                Math::exp,
                                alpha,
                                numbered))
                .add(
                        "Coh",
                        table(
                                byCohort ? shown.major() : shown.minor(),
                                joint ? "Coh" : "Cph",
                                joint ? "C-RR" : "C.eff",
                                Math::exp,
                                alpha,
                                numbered))
                .add(
                        "Drift",
                        drifts(
                                joint ? List.of(full.drift(), model.drift(drift)) : List.of(shown.drift()),
                                weights.label,
                                alpha))
                .add(
                        "Ref",
                        Dbl.of(byCohort ? Na.DOUBLE : declared, byCohort ? declared : Na.DOUBLE)
                                .withNames("Per", "Coh"))
                .add("Anova", anova)
                .addIfPresent(
                        "Knots",
                        kind.endsWith("ns") || kind.equals("bs")
                                ? Lst.tabulate(3, k -> Dbl.of(knots[k])).withNames("Age", "Per", "Coh")
                                : null)
                .build("apc");
    }

    private static Matrix limits(EffectCurve curve, DoubleUnaryOperator scale, double alpha) {
        return Intervals.limits(
                curve.estimates(), curve.errors(), Intervals.quantile(alpha, Double.POSITIVE_INFINITY), scale);
    }

    private static Value table(
            EffectCurve curve,
            String point,
            String estimate,
            DoubleUnaryOperator scale,
            double alpha,
            boolean numbered) {
        return LabelledMatrices.value(
                Matrix.ofColumn(curve.points()).beside(limits(curve, scale, alpha)),
                numbered ? Int.range(1, curve.points().length).strings() : null,
                Str.array(4, j -> j == 0 ? point : Intervals.headings(estimate, alpha)[j - 1]));
    }

    private static Value drifts(List<EffectCurve> drifts, String weights, double alpha) {
        return LabelledMatrices.value(
                Matrix.of(
                        drifts.size(),
                        3,
                        (i, j) -> limits(drifts.get(i), Math::exp, alpha).get(0, j)),
                Str.array(drifts.size(), i -> i + 1 < drifts.size() ? "APC (" + weights + ")" : "A-d"),
                Intervals.headings("exp(Est.)", alpha));
    }

    private static Lst anova(List<GlmFit> fits) {
        int n = fits.size();
        double[] df = Vectors.of(
                n,
                k -> k == 0
                        ? Na.DOUBLE
                        : Math.abs(fits.get(k).residualDf() - fits.get(k - 1).residualDf()));
        double[] change = Vectors.of(
                n,
                k -> k == 0
                        ? Na.DOUBLE
                        : Math.abs(fits.get(k).deviance() - fits.get(k - 1).deviance()));
        return Lst.builder()
                .add("Model", Str.of("Age", "Age-drift", "Age-Cohort", "Age-Period-Cohort", "Age-Period", "Age-drift"))
                .add("AIC", Vectors.of(n, k -> fits.get(k).aic()))
                .add("Mod. df.", Vectors.of(n, k -> fits.get(k).residualDf()))
                .add("Mod. dev.", Vectors.of(n, k -> fits.get(k).deviance()))
                .add("Test df.", df)
                .add("Test dev.", change)
                .add("Pr(>Chi)", Vectors.of(n, k -> k == 0 ? Na.DOUBLE : PValues.chiSquared(change[k], df[k])))
                .add("Test dev/df", Vectors.of(n, k -> k == 0 ? Na.DOUBLE : change[k] / df[k]))
                .add("H0      ", Str.of("", "zero drift ", "Coh eff|dr.", "Per eff|Coh", "Coh eff|Per", "Per eff|dr."))
                .frame();
    }
}

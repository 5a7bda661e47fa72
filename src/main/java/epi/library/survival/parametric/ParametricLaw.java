package epi.library.survival.parametric;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Elementwise;
import epi.library.survival.Outcome;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Vectors;
import epi.model.survival.parametric.AcceleratedFailure;
import epi.model.survival.parametric.ErrorLaw;
import epi.model.survival.parametric.ErrorLaws;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** A distribution of survreg: an error law, for some function of the time. */
record ParametricLaw(String title, ErrorLaw law, TimeScale scale, double fixedScale) {
    private static final String[] NAMES = {
        "weibull",
        "exponential",
        "rayleigh",
        "loggaussian",
        "lognormal",
        "loglogistic",
        "extreme",
        "logistic",
        "gaussian",
        "t"
    };

    /** A function of time, with its inverse and its derivative. */
    record TimeScale(DoubleUnaryOperator forward, DoubleUnaryOperator back, DoubleUnaryOperator slope) {
        static final TimeScale PLAIN = new TimeScale(t -> t, y -> y, t -> 1);
        static final TimeScale LOG = new TimeScale(Math::log, Math::exp, t -> 1 / t);
    }

    /** The degrees of freedom are those of Student's t. */
    static ParametricLaw of(String name, @Nullable Double df) {
        if (name.equals("t") && df != null && !(df > 2)) throw new EpiError("Degrees of freedom must be >=3");
        return switch (name) {
            case "weibull" -> new ParametricLaw("Weibull", ErrorLaws.EXTREME, TimeScale.LOG, 0);
            case "exponential" -> new ParametricLaw("Exponential", ErrorLaws.EXTREME, TimeScale.LOG, 1);
            case "rayleigh" -> new ParametricLaw("Rayleigh", ErrorLaws.EXTREME, TimeScale.LOG, 0.5);
            case "loggaussian", "lognormal" -> new ParametricLaw("Log Normal", ErrorLaws.GAUSSIAN, TimeScale.LOG, 0);
            case "loglogistic" -> new ParametricLaw("Log logistic", ErrorLaws.LOGISTIC, TimeScale.LOG, 0);
            case "extreme" -> new ParametricLaw("Extreme value", ErrorLaws.EXTREME, TimeScale.PLAIN, 0);
            case "logistic" -> new ParametricLaw("Logistic", ErrorLaws.LOGISTIC, TimeScale.PLAIN, 0);
            case "t" -> new ParametricLaw("Student-t", ErrorLaws.student(df != null ? df : 4), TimeScale.PLAIN, 0);
            default -> new ParametricLaw("Gaussian", ErrorLaws.GAUSSIAN, TimeScale.PLAIN, 0);
        };
    }

    /** A list as it is, or a name in full. */
    static Value resolved(Value dist) {
        return dist instanceof Lst ? dist : Str.of(Context.choose("dist", dist, NAMES));
    }

    static ParametricLaw of(Context context, Value dist, Value parms) {
        if (dist instanceof Lst list) return LawLists.read(context, list, parms);
        String name = resolved(dist).strings()[0];
        if (parms.length() > 0 && !name.equals("t"))
            throw new EpiError("the " + name + " distribution has no optional parameters");
        return of(name, parms.length() == 0 ? null : parms.doubles()[0]);
    }

    static ParametricLaw of(Context context, Lst fit) {
        return of(context, fit.get("dist"), fit.get("parms"));
    }

    boolean logged() {
        return scale.equals(TimeScale.LOG);
    }

    double toLinear(double time) {
        return scale.forward.applyAsDouble(time);
    }

    double toTime(double linear) {
        return Double.isNaN(linear) ? Na.DOUBLE : scale.back.applyAsDouble(linear);
    }

    double slope(double time) {
        return scale.slope.applyAsDouble(time);
    }

    /** The estimator for a frame; a scale of zero is to be estimated. */
    AcceleratedFailure model(SurvivalFrame frame, double scale) {
        Outcome outcome = frame.outcome();
        if (outcome.hasEntry()) throw new EpiError("start-stop type Surv objects are not supported");
        if (outcome.isMultiState()) throw new EpiError("multi-state survival is not supported");
        double[] time = Vectors.map(outcome.time(), this::toLinear);
        if (!Vectors.allFinite(time)) {
            throw new EpiError("Invalid survival times for this distribution\nIt needs times above zero");
        }
        boolean left = outcome.type().equals("left");
        double[] status = Vectors.map(outcome.status(), code -> left ? 2 - code : code);
        double[] second = outcome.column(1);
        int n = time.length;
        Int strata = frame.strata();
        return new AcceleratedFailure(
                law,
                Vectors.of(n, i -> status[i] == 2 ? Double.NEGATIVE_INFINITY : time[i]),
                Vectors.of(
                        n,
                        i -> status[i] == 0
                                ? Double.POSITIVE_INFINITY
                                : status[i] == 3 ? toLinear(second[i]) : time[i]),
                frame.frame().weightsOrOnes(),
                frame.frame().offsetOrZeros(),
                strata == null ? new int[n] : Factors.positions(strata),
                fixedScale > 0 ? fixedScale : scale);
    }

    /** What turns the log-likelihood of the transformed times into that of the times. */
    double jacobian(AcceleratedFailure model) {
        double[] y = model.lower();
        return Vectors.sum(
                y.length,
                i -> y[i] == model.upper()[i]
                        ? model.weights()[i] * (logged() ? -y[i] : Math.log(slope(toTime(y[i]))))
                        : 0);
    }

    @Builtin(
            name = "dsurvreg",
            args = "x, mean, scale = 1, distribution = 'weibull', parms = NULL",
            help = "The density of a survreg distribution.")
    static Value density(Context context, Vector x, Vector mean, Vector scale, Value dist, Value parms) {
        ParametricLaw d = of(context, dist, parms);
        return Elementwise.map(
                context, (t, m, s, unused) -> d.law.density((d.toLinear(t) - m) / s) / s * d.slope(t), x, mean, scale);
    }

    @Builtin(
            name = "psurvreg",
            args = "q, mean, scale = 1, distribution = 'weibull', parms = NULL",
            help = "The cumulative probability of a survreg distribution.")
    static Value cdf(Context context, Vector q, Vector mean, Vector scale, Value dist, Value parms) {
        ParametricLaw d = of(context, dist, parms);
        return Elementwise.map(context, (t, m, s, unused) -> d.law.cdf((d.toLinear(t) - m) / s), q, mean, scale);
    }

    @Builtin(
            name = "qsurvreg",
            args = "p, mean, scale = 1, distribution = 'weibull', parms = NULL",
            help = "Quantiles of a survreg distribution.")
    static Value quantile(Context context, Vector p, Vector mean, Vector scale, Value dist, Value parms) {
        ParametricLaw d = of(context, dist, parms);
        return Elementwise.map(
                context, (share, m, s, unused) -> d.toTime(m + s * d.law.quantile(share)), p, mean, scale);
    }

    @Builtin(
            name = "rsurvreg",
            args = "n, mean, scale = 1, distribution = 'weibull', parms = NULL",
            help = "Random draws from a survreg distribution.")
    static Value draw(Context context, Value count, Vector mean, Vector scale, Value dist, Value parms) {
        return quantile(context, context.invoke("runif", count).asVector(), mean, scale, dist, parms);
    }
}

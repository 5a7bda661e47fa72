package epi.library.stats.optimise;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.support.RandomState;
import epi.library.support.SearchProgress;
import epi.math.linear.Vectors;
import epi.math.optimise.Annealing;
import epi.math.optimise.BoundedBfgs;
import epi.math.optimise.Brent;
import epi.math.optimise.ConjugateGradients;
import epi.math.optimise.Minimum;
import epi.math.optimise.NelderMead;
import epi.math.optimise.Objective;
import epi.math.optimise.VariableMetric;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Minima of functions of several variables. */
final class Optimisation {
    private static final Set<String> CONTROLS = Set.of(
            "trace",
            "fnscale",
            "parscale",
            "ndeps",
            "maxit",
            "abstol",
            "reltol",
            "alpha",
            "beta",
            "gamma",
            "REPORT",
            "warn.1d.NelderMead",
            "type",
            "lmm",
            "factr",
            "pgtol",
            "tmax",
            "temp");

    private final Context context;
    private final Vector start;
    private final Lst control;
    private final double functionScale;
    private final double[] scales;

    private Optimisation(Context context, Vector start, Lst control) {
        this.context = context;
        this.start = start;
        this.control = control;
        functionScale = setting("fnscale", 1);
        scales = settings("parscale", 1);
    }

    private double setting(String name, double fallback) {
        return control.has(name) ? control.number(name) : fallback;
    }

    private double[] settings(String name, double fallback) {
        if (control.has(name) && control.get(name).length() != start.length()) {
            throw new EpiError("'" + name + "' is of the wrong length");
        }
        return control.has(name) ? control.numbers(name) : Vectors.filled(start.length(), fallback);
    }

    private double[] scaled(double[] x) {
        return Vectors.of(scales.length, i -> x[i % x.length] / scales[i]);
    }

    private Vector parameters(double[] x) {
        return Dbl.tabulate(x.length, i -> x[i] * scales[i]).withNames(start.names());
    }

    private Objective objective(Function f, @Nullable Function gradient, Dots extra, double[] lower, double[] upper) {
        ToDoubleFunction<double[]> value =
                x -> RootFinding.scalar(context.invoke(f, Dots.of(parameters(x)).and(extra))) / functionScale;
        if (gradient == null) {
            return Objective.differenced(value, settings("ndeps", 1e-3), scaled(lower), scaled(upper));
        }
        return new Objective(value, x -> {
            double[] slopes =
                    context.invoke(gradient, Dots.of(parameters(x)).and(extra)).doubles();
            if (slopes.length != x.length) {
                throw new EpiError("gradient evaluated to length " + slopes.length + " not " + x.length);
            }
            return Vectors.of(x.length, i -> slopes[i] * scales[i] / functionScale);
        });
    }

    private Vector hessian(Function f, @Nullable Function gradient, Dots extra, Vector at) {
        Objective free = objective(
                f, gradient, extra, new double[] {Double.NEGATIVE_INFINITY}, new double[] {Double.POSITIVE_INFINITY});
        double[] cells = free.hessian(scaled(at.doubles()), scaled(settings("ndeps", 1e-3)));
        int n = scales.length;
        return Dbl.tabulate(n * n, k -> cells[k] * functionScale / (scales[k % n] * scales[k / n]))
                .asMatrix(n, n, start.names(), start.names());
    }

    private Lst.Builder result(Minimum minimum, int failure) {
        return Lst.builder()
                .add("par", parameters(minimum.x()))
                .add("value", minimum.value() * functionScale)
                .add(
                        "counts",
                        Int.of(minimum.evaluations(), minimum.gradients() == 0 ? Na.INT : minimum.gradients())
                                .withNames("function", "gradient"))
                .add("convergence", minimum.converged() ? 0 : failure);
    }

    private Lst.Builder bounded(Objective f, double[] lower, double[] upper) {
        BoundedBfgs search = new BoundedBfgs(f, scaled(start.doubles()), scaled(lower), scaled(upper));
        BoundedBfgs.Ending ending = search.run(
                (int) setting("lmm", 5), setting("factr", 1e7), setting("pgtol", 0), (int) setting("maxit", 100));
        return result(search.result(ending), ending == BoundedBfgs.Ending.ITERATIONS ? 1 : 52)
                .add(
                        "message",
                        switch (ending) {
                            case FLAT_GRADIENT -> "CONVERGENCE: NORM OF PROJECTED GRADIENT <= PGTOL";
                            case SMALL_GAIN -> "CONVERGENCE: REL_REDUCTION_OF_F <= FACTR*EPSMCH";
                            case ITERATIONS -> "NEW_X";
                            case LINE_SEARCH -> "ERROR: ABNORMAL_TERMINATION_IN_LNSRCH";
                        });
    }

    private Lst.Builder free(Objective f, String method, double[] lower, double[] upper) {
        double absolute = setting("abstol", Double.NEGATIVE_INFINITY);
        double relative = setting("reltol", 0x1p-26);
        double[] from = scaled(start.doubles());
        if (method.equals("Brent")) {
            if (from.length != 1 || !Double.isFinite(upper[0] - lower[0])) {
                throw new EpiError("method = \"Brent\" needs one parameter, and finite 'lower' and 'upper'");
            }
            double best = Brent.minimum(x -> f.value(scaled(new double[] {x})), lower[0], upper[0], relative);
            return Lst.builder()
                    .add("par", best)
                    .add("value", f.value(scaled(new double[] {best})) * functionScale)
                    .add("counts", Lgl.NA.recycled(2).withNames("function", "gradient"))
                    .add("convergence", 0);
        }
        if (method.equals("BFGS")) {
            Minimum found = VariableMetric.minimise(
                    f,
                    from,
                    absolute,
                    relative,
                    (int) setting("maxit", 100),
                    setting("trace", 0) > 0
                            ? new SearchProgress(context, (int) setting("REPORT", 10))
                            : VariableMetric.Observer.NONE);
            return result(found, 1);
        }
        if (method.equals("CG")) {
            ConjugateGradients update =
                    switch ((int) setting("type", 1)) {
                        case 1 -> ConjugateGradients.FLETCHER_REEVES;
                        case 2 -> ConjugateGradients.POLAK_RIBIERE;
                        case 3 -> ConjugateGradients.BEALE_SORENSON;
                        default -> throw new EpiError("unknown 'type' in \"CG\" method");
                    };
            return result(update.minimise(f, from, absolute, relative, (int) setting("maxit", 100)), 1);
        }
        if (method.equals("SANN"))
            return result(
                    new Annealing(setting("temp", 10), (int) setting("tmax", 10))
                            .minimise(f, from, (int) setting("maxit", 10000), RandomState.stream(context)),
                    1);
        if (from.length == 1 && setting("warn.1d.NelderMead", 1) != 0) {
            context.warn(
                    "one-dimensional optimization by Nelder-Mead is unreliable: use \"Brent\" or optimize() directly");
        }
        NelderMead simplex = new NelderMead(setting("alpha", 1), setting("beta", 0.5), setting("gamma", 2));
        return result(simplex.minimise(f, from, absolute, relative, (int) setting("maxit", 500)), 1);
    }

    @Builtin(
            name = "optim",
            args =
                    "par, fn, gr = NULL, ..., method = c(\"Nelder-Mead\", \"BFGS\", \"CG\", \"L-BFGS-B\", \"SANN\", \"Brent\"), lower = -Inf, upper = Inf, control = list(), hessian = FALSE",
            help = "Minimises a function of several parameters; control = list(fnscale = -1) maximises.")
    static Value optim(
            Context context,
            Vector par,
            Function f,
            @Nullable Function gradient,
            Dots extra,
            String method,
            double[] lower,
            double[] upper,
            Lst control,
            boolean hessian) {
        for (int i = 0; i < control.length(); i++) {
            if (!CONTROLS.contains(control.name(i))) context.warn("unknown name in control: " + control.name(i));
        }
        boolean bounds = !method.equals("Brent")
                && DoubleStream.concat(Arrays.stream(lower), Arrays.stream(upper))
                        .anyMatch(Double::isFinite);
        if (bounds && !method.equals("L-BFGS-B")) {
            context.warn("bounds can only be used with method L-BFGS-B (or Brent)");
        }
        Optimisation problem = new Optimisation(context, par, control);
        if (problem.setting("trace", 0) > 0 && (bounds || !method.equals("BFGS")))
            context.note("optim() in epi traces only the method BFGS.");
        if (method.equals("SANN") && gradient != null)
            throw new EpiError("optim() in epi does not support 'gr' as a source of candidates for \"SANN\"");
        Objective objective = problem.objective(f, gradient, extra, lower, upper);
        Lst.Builder result = bounds || method.equals("L-BFGS-B")
                ? problem.bounded(objective, lower, upper)
                : problem.free(objective, method, lower, upper).add("message", Null.VALUE);
        return (hessian
                        ? result.add(
                                "hessian",
                                problem.hessian(
                                        f, gradient, extra, result.build().vector("par")))
                        : result)
                .build();
    }

    @Builtin(
            name = "optimHess",
            args = "par, fn, gr = NULL, ..., control = list()",
            help = "The matrix of second derivatives of a function, by differences.")
    static Value optimHess(
            Context context, Vector par, Function f, @Nullable Function gradient, Dots extra, Lst control) {
        return new Optimisation(context, par, control).hessian(f, gradient, extra, par);
    }

    /** Differences and stopping rule fine enough that the method does not show in the digits that are printed. */
    private static Optimisation precise(Context context, Vector start, int limit) {
        double[] x = start.doubles();
        return new Optimisation(
                context,
                start,
                Lst.builder()
                        .add("ndeps", Vectors.of(x.length, i -> 1e-6 * Math.max(1, Math.abs(x[i]))))
                        .add("factr", 10.0)
                        .add("lmm", 20)
                        .add("maxit", 10 * limit)
                        .build());
    }

    private Minimum polished(Objective f, double[] lower, double[] upper) {
        // A step into a region where the function is undefined must count as a bad step, not as an error.
        double atStart = f.value(start.doubles());
        if (!Double.isFinite(atStart)) throw new EpiError("the function is not finite at the starting values");
        double penalty = atStart + 1 + Math.abs(atStart);
        Objective safe = new Objective(
                x -> {
                    double value = f.value(x);
                    return Double.isFinite(value) ? value : penalty;
                },
                x -> Double.isFinite(f.value(x)) ? f.gradient(x) : new double[x.length]);
        BoundedBfgs search = new BoundedBfgs(safe, start.doubles(), scaled(lower), scaled(upper));
        BoundedBfgs.Ending ending = search.run(20, setting("factr", 0), 0, (int) setting("maxit", 0));
        return search.result(ending == BoundedBfgs.Ending.LINE_SEARCH ? BoundedBfgs.Ending.SMALL_GAIN : ending);
    }

    @Builtin(
            name = "nlm",
            args =
                    "f, p, ..., hessian = FALSE, !typsize, !fscale = 1, !print.level = 0, !ndigit = 12, !gradtol = 1e-06, !stepmax, !steptol = 1e-06, iterlim = 100, ~check.analyticals",
            help = "Minimises a smooth function of several parameters.")
    static Value nlm(Context context, Function f, Vector p, Dots extra, boolean hessian, int limit) {
        double[] lower = {Double.NEGATIVE_INFINITY};
        double[] upper = {Double.POSITIVE_INFINITY};
        context.note("nlm() searches by L-BFGS-B, so the last digits and the iterations differ from R's.");
        Optimisation problem = precise(context, p.bare(), limit);
        Objective objective = problem.objective(f, null, extra, lower, upper);
        Minimum minimum = problem.polished(objective, lower, upper);
        Lst.Builder result = Lst.builder()
                .add("minimum", minimum.value())
                .add("estimate", minimum.x())
                .add("gradient", objective.gradient(minimum.x()));
        if (hessian) {
            Lst steps = Lst.builder()
                    .add("ndeps", Vectors.of(p.length(), i -> 1e-4 * Math.max(1, Math.abs(minimum.x()[i]))))
                    .build();
            result.add("hessian", optimHess(context, Dbl.of(minimum.x()), f, null, extra, steps));
        }
        return result.add("code", minimum.converged() ? 1 : 4)
                .add("iterations", minimum.gradients())
                .build();
    }

    @Builtin(
            name = "nlminb",
            args =
                    "start, objective, gradient = NULL, !hessian = NULL, ..., !scale = 1, control = list(), lower = -Inf, upper = Inf",
            help = "Minimises a smooth function of several parameters within bounds.")
    static Value nlminb(
            Context context,
            Vector start,
            Function f,
            @Nullable Function gradient,
            Dots extra,
            Lst control,
            double[] lower,
            double[] upper) {
        for (int k = 0; k < control.length(); k++) {
            if (!control.name(k).equals("iter.max")) {
                throw new EpiError("nlminb() in epi does not support the control '" + control.name(k)
                        + "'\nIt takes only iter.max, and runs to full precision");
            }
        }
        context.note("nlminb() searches by L-BFGS-B, so the last digits and the iterations differ from R's.");
        Optimisation problem = precise(context, start, Named.of(control).integer("iter.max", 150));
        Minimum minimum = problem.polished(problem.objective(f, gradient, extra, lower, upper), lower, upper);
        return Lst.builder()
                .add("par", problem.parameters(minimum.x()))
                .add("objective", minimum.value())
                .add("convergence", minimum.converged() ? 0 : 1)
                .add("iterations", minimum.gradients())
                .add(
                        "evaluations",
                        Int.of(minimum.evaluations(), minimum.gradients()).withNames("function", "gradient"))
                .add(
                        "message",
                        minimum.converged()
                                ? "relative convergence (4)"
                                : "iteration limit reached without convergence (10)")
                .build();
    }
}

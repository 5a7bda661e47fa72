package epi.library.epi.cohorts;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.epi.intervals.GlmRecords;
import epi.library.epi.intervals.Intervals;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.rates.LeeCarter;
import epi.model.rates.RateCells;
import epi.model.rates.TimeEffect;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code LCa.fit} and its methods. */
final class LeeCarterModels {
    private static final List<String> KNOTS = List.of("a", "p", "c", "pi", "ci");

    private static final String[] MODELS = {"APa", "ACa", "APaC", "APCa", "APaCa"};

    private LeeCarterModels() {}

    /** "p", "c" or both. */
    private static List<String> scales(String model) {
        return Stream.of("p", "c")
                .filter(scale -> model.contains(scale.toUpperCase(Locale.ROOT)))
                .toList();
    }

    private static boolean interacts(String model, String scale) {
        return model.contains(scale.toUpperCase(Locale.ROOT) + "a");
    }

    private static LeeCarter shape(String model, Lst knots, Lst references) {
        Function<String, TimeEffect> effect = name ->
                TimeEffect.natural(knots.numbers(name + ".kn"), false).relativeTo(references.number(name + ".ref"));
        return new LeeCarter(
                TimeEffect.natural(knots.numbers("a.kn"), true),
                Items.map(
                        scales(model),
                        scale -> new LeeCarter.Product(
                                scale.equals("c"),
                                effect.apply(scale),
                                interacts(model, scale) ? effect.apply(scale + "i") : x -> Matrix.zeros(x.length, 0))));
    }

    private static LeeCarter shape(Lst fit) {
        return shape(fit.text("model"), fit.list("knots"), fit.list("refs"));
    }

    private static Lst knots(RateCells cells, Vector given) {
        Lst.Builder knots = Lst.builder();
        for (String name : List.of("a", "pi", "p", "ci", "c")) {
            int at = given.names() != null
                    ? Str.of(LabelledMatrices.names(given)).indexOf(name)
                    : KNOTS.indexOf(name) % given.length();
            double[] size = at < 0 ? new double[] {6} : given.element(at).doubles();
            int count = (int) size[0];
            double[] x = name.equals("p") ? cells.period() : name.equals("c") ? cells.cohort() : cells.age();
            knots.add(
                    name + ".kn",
                    size.length > 1
                            ? Dbl.of(size)
                            : Dbl.tabulate(count, k -> cells.quantile(x, Prose.round((k + 0.5) / count, 2)))
                                    .withNames(Str.array(count, k -> Digits.fixed(100 * (k + 0.5) / count, 0) + "%")));
        }
        return knots.build();
    }

    @Builtin(
            name = "LCa.fit",
            args = """
            data, A, P, D, Y, model = 'APa', a.ref, pi.ref, ci.ref, p.ref, c.ref, npar = c(6, 6, 6, 6, 6), ~VC, alpha = 0.05, eps = 1e-6,
            maxit = 100, ~quiet""",
            help = "Fits a Lee-Carter model with smooth effects, in which age modifies those of period or cohort.")
    static Value fit(Context context, Named o) {
        RateCells cells = CohortModels.cells(o, false);
        String model = o.choice("model", MODELS);
        if (o.required("npar").length() == 0) throw new EpiError("'npar' is empty");
        Lst knots = knots(cells, o.required("npar").asVector());
        double age = o.number("a.ref", cells.quantile(cells.age(), 0.5));
        Lst references = Lst.builder()
                .add("pi.ref", o.number("pi.ref", age))
                .add("p.ref", o.number("p.ref", cells.quantile(cells.period(), 0.5)))
                .add("ci.ref", o.number("ci.ref", age))
                .add("c.ref", o.number("c.ref", cells.quantile(cells.cohort(), 0.5)))
                .build();
        LeeCarter shape = shape(model, knots, references);
        LeeCarter.Result result = shape.fit(cells, o.number("eps", 1e-6), o.integer("maxit", 100));
        int df = cells.size() - result.coefficients().length;
        context.out("LCa.fit " + (result.converged() ? "convergence" : "*not* converged") + " in  " + result.rounds()
                + "  iterations, deviance: "
                + new Prose(context).number(result.fit().deviance()) + " on " + df + " d.f.\n");
        context.note(
                "all limits come from the joint covariance, and 'a.ref' is used. R's limits hold the other functions fixed, and it ignores 'a.ref'.");
        if (result.shortfall() > 1) {
            context.note("the fit stopped, as R's does, with a deviance about " + Digits.fixed(result.shortfall(), 0)
                    + " above its minimum. Lower 'eps' and raise 'maxit'.");
        }
        Lst.Builder fields = Lst.builder().add("model", model);
        double alpha = o.number("alpha", 0.05);
        fields.add("ax", curve(result, 0, shape.age(), cells.age(), Math::exp, alpha));
        List<String> scales = scales(model);
        for (int t = 0; t < scales.size(); t++) {
            LeeCarter.Product product = shape.products().get(t);
            if (interacts(model, scales.get(t))) {
                fields.add(
                        scales.get(t) + "i",
                        curve(
                                result,
                                shape.start(1 + scales.size() + t),
                                product.age(),
                                cells.age(),
                                b -> 1 + b,
                                alpha));
            }
            fields.add(
                    "k" + scales.get(t),
                    curve(
                            result,
                            shape.start(1 + t),
                            product.time(),
                            product.byCohort() ? cells.cohort() : cells.period(),
                            Math::exp,
                            alpha));
        }
        return context.invisible(fields.add("mod.at", GlmRecords.of(context, result.timeFit(), null))
                .add("mod.b", GlmRecords.of(context, result.fit(), null))
                .add("coef", result.coefficients())
                .add("vcov", LabelledMatrices.value(result.covariance()))
                .add("knots", knots)
                .add("refs", references)
                .add("deviance", result.fit().deviance())
                .add("df.residual", df)
                .add("iter", result.rounds())
                .build("LCa"));
    }

    @Builtin(
            name = "apc.LCa",
            args = "data, keep.models = FALSE, ...",
            help = "Deviances of the age-period-cohort models and of their Lee-Carter extensions, on the same knots.")
    static Value compare(Context context, Lst data, boolean keep, Dots options) {
        Lst.Builder extensions = Lst.builder();
        for (String model : MODELS) {
            context.out(model + " :\n");
            extensions.add(
                    model, context.invoke("LCa.fit", options.and("data", data).and("model", model)));
        }
        Lst fits = extensions.build();
        Lst knots = fits.get(0).asList().list("knots");
        Lst apc = context.invoke(
                        "apc.fit",
                        Dots.of(data)
                                .and(
                                        "npar",
                                        Lst.of(knots.get("a.kn"), knots.get("p.kn"), knots.get("c.kn"))
                                                .withNames("A", "P", "C")))
                .asList();
        Lst anova = apc.list("Anova");
        int[] rows = {1, 4, 2, 3};
        String[] names = Stream.concat(Stream.of("Ad", "AP", "AC", "APC"), Stream.of(MODELS))
                .toArray(String[]::new);
        Value table = LabelledMatrices.value(
                Matrix.of(
                        names.length,
                        2,
                        (i, j) -> i < rows.length
                                ? anova.numbers(j == 0 ? "Mod. dev." : "Mod. df.")[rows[i]]
                                : fits.list(names[i]).number(j == 0 ? "deviance" : "df.residual")),
                names,
                new String[] {"dev", "df"});
        return keep
                ? Lst.builder()
                        .add("dev", table)
                        .add("apc", apc)
                        .add("LCa", fits)
                        .build()
                : table;
    }

    private static Value curve(
            LeeCarter.Result result,
            int first,
            TimeEffect effect,
            double[] values,
            DoubleUnaryOperator scale,
            double alpha) {
        double[] points = RadixOrder.distinct(values);
        Matrix basis = effect.at(points);
        int[] own = Positions.range(first, first + basis.cols());
        return limits(
                        basis.times(Vectors.select(result.coefficients(), own)),
                        basis,
                        result.covariance().select(own, own),
                        scale,
                        alpha)
                .asMatrix(points.length, 3, Dbl.of(points).strings(), Intervals.headings("Estimate", alpha));
    }

    private static Dbl limits(
            double[] estimates, Matrix slopes, Matrix covariance, DoubleUnaryOperator scale, double alpha) {
        double[] errors =
                Vectors.of(estimates.length, i -> Math.sqrt(Math.max(0, covariance.quadraticForm(slopes.row(i)))));
        return Dbl.of(Intervals.limits(estimates, errors, Intervals.quantile(alpha, Double.POSITIVE_INFINITY), scale)
                .data());
    }

    @Builtin(
            name = {"print.LCa", "summary.LCa"},
            args = "x, show.est = FALSE, ~...",
            help = "Describes a Lee-Carter model.")
    static Value print(Context context, Lst x, boolean showEstimates) {
        String model = x.text("model");
        LeeCarter shape = shape(x);
        StringBuilder formula = new StringBuilder("ax(Age)");
        List<String> sizes = new ArrayList<>(List.of(Integer.toString(shape.start(1))));
        List<String> used = new ArrayList<>(List.of("a.kn"));
        for (LeeCarter.Product product : shape.products()) {
            String scale = product.byCohort() ? "c" : "p";
            formula.append(" + ");
            if (interacts(model, scale)) {
                formula.append(scale).append("i(Age)");
                sizes.add(Integer.toString(product.age().at(0).cols()));
                used.add(scale + "i.kn");
            }
            formula.append(product.byCohort() ? "kc(Coh)" : "kp(Per)");
            sizes.add(Integer.toString(product.time().at(0).cols()));
            used.add(scale + ".kn");
        }
        context.out(model + ": Lee-Carter model with natural splines:\n  log(Rate) = " + formula + "\nwith "
                + String.join(", ", sizes.subList(0, sizes.size() - 1)) + " and " + sizes.get(sizes.size() - 1)
                + " parameters respectively.\nDeviance: "
                + new Prose(context).rounded(x.number("deviance"), 3) + " on "
                + x.texts("df.residual")[0] + " d.f.\n");
        if (context.name().startsWith("print")) return context.invisible(x);
        context.out("\nKnots used:\n");
        for (String name : used) {
            context.out(name + " \n");
            context.print(x.list("knots").get(name));
        }
        Vector table = LabelledMatrices.table(
                null,
                new String[] {"Estimate", "StdErr"},
                x.numbers("coef"),
                LabelledMatrices.standardErrors(x.get("vcov")));
        if (showEstimates) context.print(table);
        return context.invisible(table);
    }

    @Builtin(
            name = "predict.LCa",
            args = "object, newdata, alpha = 0.05, level, ~sim, ~...",
            help = "Rates from a Lee-Carter model, with limits.")
    static Value predict(Context context, Lst x, Lst newdata, double alpha, @Nullable Double level) {
        if (!newdata.has("A") || !newdata.has("P")) throw new EpiError("'newdata' needs the columns A and P");
        context.note("the limits are by the delta method; R simulates them.");
        LeeCarter.Linearised at = shape(x).at(x.numbers("coef"), newdata.numbers("A"), newdata.numbers("P"));
        double tail = level != null ? 1 - level : alpha;
        return limits(at.values(), at.slopes(), LabelledMatrices.of(x.get("vcov")), Math::exp, tail)
                .asMatrix(
                        at.values().length,
                        3,
                        Frames.rowLabels(newdata).data(),
                        Intervals.headings("Joint est.", tail));
    }

    @Builtin(name = "plot.LCa", args = "x, ~...", help = "Plots each function of a Lee-Carter model.")
    static void plot(Context context, Lst x) {
        for (String part : List.of("ax", "pi", "kp", "ci", "kc")) {
            if (!x.has(part)) continue;
            boolean modifier = part.endsWith("i");
            context.invoke(
                    "matshade",
                    Dots.of(Dbl.of(Str.labels(x.vector(part).dimnames(0)).doubles()), x.get(part))
                            .and("plot", true)
                            .and("log", modifier ? "" : "y")
                            .and("xlab", part.equals("kp") ? "Period" : part.equals("kc") ? "Cohort" : "Age")
                            .and("ylab", modifier ? "Relative log-effect" : part.equals("ax") ? "Rate" : "Rate ratio"));
        }
    }
}

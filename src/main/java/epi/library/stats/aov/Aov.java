package epi.library.stats.aov;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.Families;
import epi.library.fit.Models;
import epi.library.stats.linear.Anovas;
import epi.library.stats.linear.LinearFit;
import epi.library.stats.linear.LmFunctions;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.support.RandomState;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.Family;
import epi.model.glm.StandardErrors;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Analysis of variance as {@code aov} presents it. */
final class Aov {
    private Aov() {}

    @Builtin(
            name = "aov",
            args = "formula, data = NULL, !projections = FALSE, ~qr, contrasts = NULL, ...",
            help = "Fits a linear model for an analysis of variance.")
    static Value aov(Context context, Value formula, Value data, Value contrasts, Dots dots) {
        if (formula instanceof Call call) {
            Terms terms = Terms.of(call, Models.data(context, data), "Error");
            if (terms.special("Error").length > 0) {
                return ErrorStrata.fit(context, terms, Models.data(context, data), contrasts, dots);
            }
        }
        Dots arguments = Dots.of(formula)
                .and("data", data.isNull() ? null : data)
                .and("contrasts", contrasts)
                .and(dots);
        Lst fit = formula.inherits("lm") && !formula.inherits("glm")
                ? formula.asList()
                : context.invoke("lm", arguments).asList();
        return fit.with("call", context.matchedCall())
                .withClass(
                        fit.inherits("mlm") ? new String[] {"maov", "aov", "mlm", "lm"} : new String[] {"aov", "lm"});
    }

    @Builtin(
            name = "print.aov",
            args = "x, intercept = FALSE, tol = 2^-26, ~...",
            help = "Prints the sums of squares of an analysis of variance.")
    static Value print(Context context, Lst x, boolean intercept, double tolerance) {
        Lst responses = x.inherits("mlm") ? LmFunctions.byResponse(x) : Lst.of(x);
        List<LinearFit> each = Items.map(responses.data(), one -> LinearFit.of(context, one.asList()));
        LinearFit fit = each.get(0);
        Prose prose = new Prose(context);
        Lst table = table(fit, intercept);
        int count = table.nrow();
        int last = each.size();
        String[] squares = prose.format(
                context.digits(),
                prose.zap(
                        context.digits(),
                        each.stream()
                                .flatMapToDouble(one ->
                                        Arrays.stream(table(one, intercept).numbers("Sum Sq")))
                                .toArray()));
        String[] df = prose.format(context.digits(), table.numbers("Df"));
        if (x.has("call")) context.out("Call:\n   " + Deparser.text(x.get("call")) + "\n");
        context.out("\nTerms:\n");
        Str rows = Str.tabulate(last + 1, k -> {
            if (k == last) return "Deg. of Freedom";
            return last == 1 ? "Sum of Squares" : responses.name(k).replaceFirst("Response ", "");
        });
        prose.plain(
                Str.tabulate(
                                (last + 1) * count,
                                at -> at % (last + 1) == last
                                        ? df[at / (last + 1)]
                                        : squares[at % (last + 1) * count + at / (last + 1)])
                        .asMatrix(
                                last + 1,
                                count,
                                rows.data(),
                                Frames.rowLabels(table).data()),
                true,
                1);
        context.out("\n");
        if (fit.residualDf() > 0)
            context.out("Residual standard error" + (last > 1 ? "s: " : ": ")
                    + Items.joined(each, one -> prose.number(Math.sqrt(one.dispersion())), " ")
                    + "\n");
        int lost = fit.names().length - fit.rank();
        if (lost > 0) context.out(lost + " out of " + fit.names().length + " effects not estimable\n");
        if (fit.terms().size() > 0 && fit.rank() > 0) {
            Matrix r = fit.solution().triangle();
            double diagonal = Vectors.sum(r.cols(), k -> Math.abs(r.get(k, k)));
            boolean balanced = Arrays.stream(r.data()).map(Math::abs).sum() - diagonal <= tolerance * diagonal;
            context.out(balanced ? "Estimated effects are balanced\n" : "Estimated effects may be unbalanced\n");
        }
        if (x.has("na.action")) context.out(Prose.missingness(x.get("na.action")) + "\n");
        return context.invisible(x);
    }

    /** With no residual degrees of freedom there is no row for them, and no test. */
    private static Lst table(LinearFit fit, boolean intercept) {
        Lst table = Anovas.sumsOfSquares(fit, intercept);
        return fit.residualDf() > 0
                ? table
                : Frames.rows(table, Positions.range(0, table.nrow() - 1))
                        .with("F value", Null.VALUE)
                        .with("Pr(>F)", Null.VALUE);
    }

    @Builtin(
            name = "summary.aov",
            args = "object, intercept = FALSE, split, expand.split = TRUE, !keep.zero.df = TRUE, ~...",
            help = "The analysis of variance table of a fit; split gives rows to chosen contrasts of a factor.")
    static Value summary(Context context, Lst object, boolean intercept, @Nullable Lst split, boolean expand) {
        if (object.inherits("mlm")) {
            Lst each = LmFunctions.byResponse(object);
            return each.map(one -> summary(context, one.asList(), intercept, split, expand)
                            .asList()
                            .get(0))
                    .withNames(Str.array(each.length(), j -> " " + each.name(j)))
                    .withClass("summary.aov", "listof");
        }
        LinearFit fit = LinearFit.of(context, object);
        Lst table =
                split == null ? table(fit, intercept) : SplitTerms.divide(fit, table(fit, intercept), split, expand);
        String[] rows = Frames.rowLabels(table).data();
        int width =
                Math.max(Text.widest(rows), List.of(fit.names()).contains("(Intercept)") ? "(Intercept)".length() : 0);
        return Lst.of(table.withAttr("row.names", Str.tabulate(rows.length, i -> Text.padRight(rows[i], width))))
                .withClass("summary.aov", "listof")
                .withAttr("na.action", object.get("na.action"));
    }

    @Builtin(
            name = "print.summary.aov",
            args = "x, digits, ~symbolic.cor, signif.stars, ...",
            help = "Prints an analysis of variance table.")
    static void printSummary(Context context, Lst x, @Nullable Integer digits, @Nullable Boolean stars, Dots dots) {
        if (x.length() == 1) {
            AnovaTable.print(context, x.get(0).asVector(), new Prose(context).digits(digits, 3), stars, dots);
        } else {
            context.invoke("print.listof", x);
        }
        if (x.attr("na.action") instanceof Vector dropped) context.out(Prose.missingness(dropped) + "\n");
    }

    @Builtin(
            name = "alias",
            args = "object, data, !complete = TRUE, !partial = FALSE, !partial.pattern = FALSE, ~...",
            help = "What each aliased coefficient is a combination of.")
    static Value alias(Context context, Value object, @Nullable Value data) {
        LinearFit fit = LinearFit.of(
                context,
                (object instanceof Lst
                                ? object
                                : context.invoke("lm", Dots.of(object).and("data", data)))
                        .asList());
        int[] aliased = Positions.except(fit.names().length, fit.kept());
        Lst.Builder result = Lst.builder().add("Model", fit.terms().formula());
        if (aliased.length > 0) {
            Matrix combinations = fit.solution()
                    .combinations(fit.matrix().design(), fit.weights(), aliased)
                    .transpose();
            Matrix tidy = new Matrix(
                    aliased.length, fit.rank(), new Prose(context).zap(context.digits(), combinations.data()));
            result.add(
                    "Complete",
                    LabelledMatrices.value(tidy, Positions.pick(fit.names(), aliased), fit.keptNames())
                            .withClass("aliases"));
        }
        return result.build("listof");
    }

    @Builtin(
            name = "print.aliases",
            args = "x, ~...",
            help = "Prints the combinations that aliased coefficients equal.")
    static void printAliases(Context context, Vector x) {
        context.print(context.invoke("fractions", x.withAttr("class", null)));
    }

    @Builtin(
            name = "simulate.lm",
            args = "object, nsim = 1, seed = NULL, ~...",
            help = "Draws new responses from a fitted model.")
    static Value simulate(Context context, Lst object, int count, Value seed) {
        LinearFit fit = LinearFit.of(context, object);
        if (object.get("na.action").inherits("exclude")
                && Arrays.stream(fit.priorWeights()).distinct().count() > 1) {
            context.note(
                    "each row is drawn with its own weight or total; under na.exclude R pairs them with other rows.");
        }
        int[] before = RandomState.stream(context).snapshot();
        if (!seed.isNull()) context.invoke("set.seed", seed);
        Lst.Builder draws = Lst.builder();
        Vector mixed = object.inherits("negbin")
                ? context.invoke(
                                "rnegbin",
                                Dots.of(object.vector("fitted.values").recycled(count * fit.rows()))
                                        .and("theta", object.get("theta")))
                        .asVector()
                : null;
        for (int s = 1; s <= count; s++)
            draws.add(
                    "sim_" + s,
                    fit.padded(
                            mixed == null
                                    ? draw(context, fit).asVector()
                                    : mixed.slice((s - 1) * fit.rows(), s * fit.rows())));
        // A seed of its own leaves the session's stream where it was.
        if (!seed.isNull()) RandomState.stream(context).restore(before);
        return Frames.of(draws.build(), Str.of(LabelledMatrices.names(fit.padded(object.vector("fitted.values")))))
                .withAttr(
                        "seed",
                        seed.isNull()
                                ? Int.of(before)
                                : seed.withAttr("kind", context.invoke("as.list", context.invoke("RNGkind"))));
    }

    private static Value draw(Context context, LinearFit fit) {
        Family family = fit.family();
        Value n = Int.of(fit.rows());
        Value mu = Dbl.of(fit.numbers("fitted.values"));
        double[] weights = fit.priorWeights();
        if (family.errors() == StandardErrors.GAUSSIAN) {
            return context.invoke(
                    "rnorm",
                    n,
                    mu,
                    Dbl.tabulate(weights.length, i -> Math.sqrt(fit.deviance() / fit.residualDf() / weights[i])));
        }
        if (family.kind() == Family.Kind.FULL
                && family.errors() == StandardErrors.POISSON
                && !Families.isPoisreg(fit.familyObject())) {
            return context.invoke("rpois", n, mu);
        }
        if (family.errors() == StandardErrors.GAMMA && family.kind() == Family.Kind.FULL) {
            double shape = context.invoke("gamma.shape", fit.value()).asList().number("alpha");
            Value shapes = Dbl.tabulate(weights.length, i -> shape * weights[i]);
            return context.invoke("rgamma", n, shapes, context.invoke("/", shapes, mu));
        }

        if (family.kind() != Family.Kind.FULL || family.errors() != StandardErrors.BINOMIAL)
            throw new EpiError(
                    "simulate() in epi supports the gaussian, binomial, poisson, Gamma and negative binomial families");
        double[] events = context.invoke("rbinom", n, Dbl.of(weights), mu).doubles();
        Vector y = fit.frame().response();
        if (y.isFactor()) {
            return Factors.of(
                    Positions.of(events.length, i -> (int) events[i] + 1), Arrays.copyOf(Factors.levels(y), 2));
        }
        if (y.ncol() == 2) {
            return LabelledMatrices.value(
                    Matrix.of(events.length, 2, (i, j) -> j == 0 ? events[i] : weights[i] - events[i]),
                    null,
                    y.dimnames(1));
        }
        return Dbl.tabulate(events.length, i -> events[i] / weights[i]);
    }
}

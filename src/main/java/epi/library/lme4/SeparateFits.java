package epi.library.lme4;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.support.Variables;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code lmList}: the same regression in each group. */
final class SeparateFits {
    private SeparateFits() {}

    @Builtin(
            name = "lmList",
            args = "formula, data, family, !subset, !weights, !na.action, !offset, pool = TRUE, ~warn",
            help = "Fits y ~ x | group by lm or glm in each group.")
    static Value fit(Context context, Value given, Value data, @Nullable Value family, boolean pool) {
        Call formula = Models.formula(context, given);
        if (!(Formulas.right(formula) instanceof Call bar)
                || !bar.functionName().equals("|")
                || !data.isFrame())
            throw new EpiError("lmList() needs a formula such as y ~ x | group, and a data frame");
        Call each = Formulas.of(Formulas.left(formula), bar.arg(0), formula.attr(".Environment"));
        Value groups = context.eval(bar.arg(1), Variables.scope(context, data, context.env()));
        Lst parts =
                context.invoke("split", Dots.of(data, groups).and("drop", true)).asList();
        if (parts.length() == 0) throw new EpiError("no row belongs to a group");
        return Lst.named(
                        LabelledMatrices.names(parts),
                        g -> context.invoke(
                                family == null ? "lm" : "glm",
                                Dots.of(each)
                                        .and("data", context.labelled(Symbol.of("data"), parts.get(g)))
                                        .and("family", family)))
                .withAttr("call", context.matchedCall())
                .withAttr("pool", Lgl.of(pool && family == null))
                .withClass("lmList4");
    }

    private static List<Fitted> fits(Context context, Lst all) {
        return Positions.each(all.length(), g -> Fitted.of(context, all.get(g)));
    }

    private static String[] terms(List<Fitted> fits) {
        return fits.stream().flatMap(fit -> Stream.of(fit.names())).distinct().toArray(String[]::new);
    }

    /** One number of each group's estimate of a term; NA where the group lacks it. */
    private static double[] across(
            List<Fitted> fits, String term, java.util.function.Function<Fitted, double[]> numbers) {
        return Items.doubles(fits, fit -> {
            int j = List.of(fit.names()).indexOf(term);
            return j < 0 ? Na.DOUBLE : numbers.apply(fit)[j];
        });
    }

    @Builtin(name = "coef.lmList4", args = "object, !...", help = "The coefficients of each group, as a data frame.")
    static Value coefficients(Context context, Lst object) {
        List<Fitted> fits = fits(context, object);
        String[] terms = terms(fits);
        return Frames.of(
                Lst.named(
                        terms,
                        j -> Dbl.of(
                                across(fits, terms[j], fit -> fit.coefficients().doubles()))),
                Str.of(LabelledMatrices.names(object)));
    }

    private static boolean isPooled(Lst object) {
        return object.attrOrNull("pool").isTrue();
    }

    /** The residual standard error of all groups together, with its degrees of freedom. */
    private static Fitted.Size pooledError(List<Fitted> fits) {
        double df = Vectors.sum(fits.size(), g -> fits.get(g).declaredDf());
        return new Fitted.Size(
                Math.sqrt(Vectors.sum(
                                fits.size(), g -> fits.get(g).ask("deviance").doubles()[0])
                        / df),
                df);
    }

    @Builtin(name = "print.lmList4", args = "x, ~...", help = "Prints the coefficients of each group.")
    static void print(Context context, Lst x) {
        context.out("Call: " + Deparser.line(x.attrOrNull("call")) + " \nCoefficients:\n");
        context.print(coefficients(context, x));
        if (!isPooled(x)) return;
        List<Fitted> fits = fits(context, x);
        Fitted.Size error = pooledError(fits);
        context.out("\nDegrees of freedom: " + Items.total(fits, Fitted::rows) + " total; " + (long) error.df()
                + " residual\nResidual standard error: " + new Prose(context).number(error.value()) + "\n");
    }

    @Builtin(
            name = {"fitted.lmList4", "residuals.lmList4"},
            args = "object, !...",
            help = "The fitted values or residuals, group after group.")
    static Value byRow(Context context, Lst object) {
        return context.invoke(
                "unlist",
                Lst.tabulate(
                        object.length(), g -> context.invoke(context.name().replace(".lmList4", ""), object.get(g))));
    }

    @Builtin(
            name = "summary.lmList4",
            args = "object, !...",
            help = "Each group's estimates, tested against the pooled residual error.")
    static Value summary(Context context, Lst object) {
        if (!isPooled(object))
            throw new EpiError(
                    "summary() of lmList in epi needs linear models and pool = TRUE\nUse lapply(fits, summary)");
        List<Fitted> fits = fits(context, object);
        Fitted.Size error = pooledError(fits);
        String[] terms = terms(fits);
        List<Value> tables = Positions.each(terms.length, j -> {
            double[] variances = across(
                    fits,
                    terms[j],
                    fit -> Vectors.map(
                            LabelledMatrices.of(fit.ask("vcov")).diagonal(),
                            v -> v * Math.pow(error.value() / fit.ask("sigma").doubles()[0], 2)));
            return new Estimates(
                            LabelledMatrices.names(object),
                            across(fits, terms[j], fit -> fit.coefficients().doubles()),
                            Matrix.of(fits.size(), fits.size(), (a, b) -> a == b ? variances[a] : 0))
                    .waldTable(error.df());
        });
        return Lst.builder()
                .add("call", object.attrOrNull("call"))
                .add("tables", Lst.of(tables).withNames(terms))
                .add("RSE", error.value())
                .add("df.residual", error.df())
                .build("summary.lmList");
    }

    @Builtin(name = "print.summary.lmList", args = "x, ~...", help = "Prints each group's estimates with their tests.")
    static void printSummary(Context context, Lst x) {
        Call call = Models.call(x);
        context.out("Call:\n  Model: " + Deparser.line(Null.or(call.arg("formula"))) + " \n   Data: "
                + Deparser.line(Null.or(call.arg("data"))) + " \n\nCoefficients:\n");
        Lst tables = x.list("tables");
        for (int j = 0; j < tables.length(); j++) {
            context.out("   " + tables.name(j) + " \n");
            context.print(tables.get(j));
        }
        context.out("\nResidual standard error: " + new Prose(context).number(x.number("RSE")) + " on "
                + x.text("df.residual") + " degrees of freedom\n\n");
    }
}

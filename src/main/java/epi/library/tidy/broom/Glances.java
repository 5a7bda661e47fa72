package epi.library.tidy.broom;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Fitted;
import epi.library.stats.linear.LinearFit;
import epi.library.support.PValues;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;

/** {@code glance} of models: one row for the whole fit. */
public final class Glances {
    private static final String HELP = "A model in one row of a tibble.";

    private Glances() {}

    /** Adds the result of each of these generics under its own name. */
    public static TidyColumns measures(TidyColumns table, Fitted fit, String... generics) {
        for (String generic : generics)
            table.add(generic, fit.ask(generic).asVector().bare());
        return table;
    }

    private static TidyColumns likelihood(TidyColumns table, Fitted fit) {
        return measures(table, fit, "logLik", "AIC", "BIC");
    }

    /** One element, which keeps its name; NA if there is no such field. */
    private static Value element(Lst summary, String field, int position) {
        return summary.has(field) ? Indexing.named(summary.vector(field), new int[] {position}) : Dbl.of(Na.DOUBLE);
    }

    @Builtin(name = "glance", args = "x, ~...", generic = true, help = "A model or test in one row of a tibble.")
    static Value any(Context context, Value x) {
        TidyColumns table = new TidyColumns();
        if (x.isNull()) return table.build();
        if (DataTidiers.isOptimum(x)) {
            Vector counts = x.asList().vector("counts").bare();
            return table.fields(x.asList(), "value")
                    .add("function.count", counts.slice(0, 1))
                    .add("gradient.count", counts.slice(1, 2))
                    .fields(x.asList(), "convergence")
                    .build();
        }
        Fitted fit = Fitted.of(context, x);
        if (!fit.hasAdapter()) throw CoefficientTidiers.noMethod("glance", x);
        for (String generic : List.of("logLik", "AIC", "BIC", "deviance", "df.residual", "nobs")) {
            table.add(
                    generic,
                    Null.or(context.attempt(() -> fit.ask(generic).asVector().bare())));
        }
        if (table.build().length() == 0) throw CoefficientTidiers.noMethod("glance", x);
        return table.build();
    }

    private static TidyColumns explained(Lst summary) {
        Value p = Dbl.of(Na.DOUBLE);
        if (summary.has("fstatistic")) {
            double[] f = summary.numbers("fstatistic");
            p = Dbl.of(PValues.f(f[0], f[1], f[2])).withNames("value");
        }
        return new TidyColumns()
                .fields(summary, "r.squared", "adj.r.squared", "sigma")
                .add("statistic", element(summary, "fstatistic", 0))
                .add("p.value", p)
                .add("df", element(summary, "fstatistic", 1));
    }

    @Builtin(name = "glance.lm", args = "x, ~...", help = HELP)
    static Value linear(Context context, Lst x) {
        Fitted fit = LinearFit.of(context, x);
        return measures(likelihood(explained(fit.ask("summary").asList()), fit), fit, "deviance", "df.residual", "nobs")
                .build();
    }

    @Builtin(name = "glance.summary.lm", args = "x, ~...", help = HELP)
    static Value summary(Lst x) {
        int[] df = x.vector("df").ints();
        return explained(x)
                .add("df.residual", Int.of(df[1]))
                .add("nobs", df[0] + df[1])
                .build();
    }

    @Builtin(name = "glance.aov", args = "x, ~...", help = HELP)
    static Value variance(Context context, Lst x) {
        Fitted fit = LinearFit.of(context, x);
        return measures(likelihood(new TidyColumns(), fit), fit, "deviance", "nobs")
                .fields(context.invoke("summary.lm", x).asList(), "r.squared")
                .build();
    }

    @Builtin(
            name = {"glance.glm", "glance.negbin"},
            args = "x, ~...",
            help = HELP)
    static Value generalised(Context context, Lst x) {
        Fitted fit = Fitted.of(context, x);
        if (!x.has("null.deviance")) return any(context, x);
        TidyColumns table = likelihood(new TidyColumns().fields(x, "null.deviance", "df.null"), fit);
        if (context.name().equals("glance.negbin")) table.add("logLik", fit.ask("logLik"));
        return measures(table, fit, "deviance", "df.residual", "nobs").build();
    }

    @Builtin(name = "glance.rlm", args = "x, ~...", help = HELP)
    static Value robust(Context context, Lst x) {
        Fitted fit = Fitted.of(context, x);
        TidyColumns table = likelihood(new TidyColumns().fields(x, "sigma=s", "converged"), fit)
                .add("logLik", fit.ask("logLik"));
        return measures(table, fit, "deviance", "nobs").build();
    }

    @Builtin(name = "glance.nls", args = "x, ~...", help = HELP)
    static Value curve(Context context, Lst x) {
        Fitted fit = Fitted.of(context, x);
        TidyColumns table = measures(new TidyColumns(), fit, "sigma").fields(x.list("convInfo"), "isConv", "finTol");
        return measures(likelihood(table, fit), fit, "deviance", "df.residual", "nobs")
                .build();
    }

    @Builtin(name = "glance.polr", args = "x, ~...", help = HELP)
    static Value ordinal(Context context, Lst x) {
        Fitted fit = Fitted.of(context, x);
        return measures(likelihood(new TidyColumns().fields(x, "edf"), fit), fit, "deviance", "df.residual", "nobs")
                .build();
    }

    @Builtin(name = "glance.multinom", args = "x, ~...", help = HELP)
    static Value multinomial(Context context, Lst x) {
        return measures(new TidyColumns().fields(x, "edf", "deviance", "AIC"), Fitted.of(context, x), "nobs")
                .build();
    }

    @Builtin(name = "glance.fitdistr", args = "x, ~...", help = HELP)
    static Value distribution(Context context, Lst x) {
        Fitted fit = Fitted.of(context, x);
        return likelihood(new TidyColumns(), fit)
                .add("logLik", fit.ask("logLik"))
                .fields(x, "nobs=n")
                .build();
    }

    @Builtin(name = "glance.coeftest", args = "x, ~...", help = HELP)
    static Value tested(Context context, Vector x) {
        Fitted fit = Fitted.of(context, x);
        TidyColumns table = likelihood(new TidyColumns(), fit)
                .add("logLik", Str.of(Digits.fixed(fit.likelihood().value(), 3)));
        return measures(table, fit, "nobs").build();
    }

    @Builtin(name = "glance.geeglm", args = "x, ~...", help = HELP)
    static Value marginal(Lst x) {
        Lst details = x.list("geese");
        int[] sizes = details.vector("clusz").ints();
        Vector alpha = details.vector("alpha");
        return new TidyColumns()
                .fields(x, "df.residual")
                .add("n.clusters", Int.of(sizes.length))
                .add("max.cluster.size", Int.of(Arrays.stream(sizes).max().orElseThrow()))
                .add("alpha", alpha.length() == 0 ? Dbl.of(Na.DOUBLE) : alpha.length() == 1 ? alpha : Lst.of(alpha))
                .add("gamma", details.get("gamma"))
                .build();
    }

    @Builtin(name = "glance.coxph", args = "x, ~...", help = HELP)
    static Value cox(Context context, Lst x) {
        Fitted fit = Fitted.of(context, x);
        Lst summary = fit.ask("summary").asList();
        TidyColumns table = new TidyColumns().fields(x, "n", "nevent");
        for (String test : List.of("log", "sc", "wald", "robust")) {
            String field = test.equals("robust") ? "robscore" : test + "test";
            table.add("statistic." + test, element(summary, field, 0))
                    .add("p.value." + test, element(summary, field, 2));
        }
        // A model without terms is its own summary, whose concordance starts with the counts of pairs.
        int first = Math.max(0, summary.get("concordance").length() - 2);
        Lst unpenalised = summary.has("sctest") ? summary : Lst.EMPTY;
        table.add("r.squared", element(unpenalised, "rsq", 0))
                .add("r.squared.max", element(unpenalised, "rsq", 1))
                .add("concordance", element(summary, "concordance", first))
                .add("std.error.concordance", element(summary, "concordance", first + 1));
        if (first > 0) context.note("this is the concordance of a model without terms; R shows counts of pairs here.");
        return measures(likelihood(table, fit), fit, "nobs").build();
    }

    @Builtin(name = "glance.survreg", args = "x, ~...", help = HELP)
    static Value parametric(Context context, Lst x) {
        Fitted fit = Fitted.of(context, x);
        double ratio = 2 * (fit.numbers("loglik")[1] - fit.numbers("loglik")[0]);
        TidyColumns table = likelihood(new TidyColumns().fields(x, "iter", "df").add("statistic", ratio), fit);
        return measures(table, fit, "df.residual", "nobs")
                .add("p.value", PValues.chiSquared(ratio, fit.number("df") - fit.number("idf")))
                .build();
    }
}

package epi.library.mgcv;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.tidy.broom.Glances;
import epi.library.tidy.broom.TidyColumns;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;

/** broom's methods for additive models. */
final class GamTidiers {
    private GamTidiers() {}

    @Builtin(
            name = "broom::tidy.gam",
            args = "x, parametric = FALSE, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ~...",
            help = "The smooth terms of an additive model, or its parametric coefficients, as a tibble.")
    static Value tidy(Context context, Lst x, boolean parametric, boolean limits, double level, boolean exponentiate) {
        Vector table = GamSummaries.summary(context, x, null, false, true).vector(parametric ? "p.table" : "s.table");
        TidyColumns columns = new TidyColumns();
        if (table.isNull()) return columns.build();
        Matrix cells = LabelledMatrices.of(table);
        columns.add("term", Str.labels(table.dimnames(0)))
                .add(parametric ? "estimate" : "edf", cells.column(0))
                .add(parametric ? "std.error" : "ref.df", cells.column(1))
                .add("statistic", cells.column(2))
                .add("p.value", cells.column(3));
        if (!parametric && (limits || exponentiate))
            context.message("Limits and ratios are only for parametric = TRUE.\n");
        if (parametric && limits) {
            columns.add("conf.low", Vectors.along(cells.column(0), cells.column(1), -Wald.critical(level)))
                    .add("conf.high", Vectors.along(cells.column(0), cells.column(1), Wald.critical(level)));
        }
        return columns.exponentiate(exponentiate, "estimate", "conf.low", "conf.high")
                .build();
    }

    @Builtin(name = "broom::glance.gam", args = "x, ~...", help = "An additive model in one row of a tibble.")
    static Value glance(GamFit fit) {
        return Glances.measures(
                        new TidyColumns().add("df", fit.total("edf")),
                        fit,
                        "logLik",
                        "AIC",
                        "BIC",
                        "deviance",
                        "df.residual",
                        "nobs")
                .fields(fit.ask("summary").asList(), "adj.r.squared=r.sq", "npar=np")
                .build();
    }
}

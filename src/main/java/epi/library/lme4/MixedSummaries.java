package epi.library.lme4;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.CoefficientTable;
import epi.library.fit.Families;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.tidy.broom.Glances;
import epi.library.tidy.broom.TidyColumns;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The printed forms of a mixed model. */
public final class MixedSummaries {
    private static final int MOST_CORRELATED = 12;

    private MixedSummaries() {}

    private static String title(MixedView fit) {
        if (fit.isLinear()) return "Linear mixed model fit by " + (fit.isRestricted() ? "REML" : "maximum likelihood ");
        int nodes = (int) fit.number("nAGQ");
        return "Generalized linear mixed model fit by maximum likelihood ("
                + (nodes == 1 ? "Laplace Approximation" : "Adaptive Gauss-Hermite Quadrature, nAGQ = " + nodes) + ")";
    }

    @Builtin(
            name = "summary.merMod",
            args = "object, correlation, !use.hessian = NULL, ~...",
            help = "The fixed effects and variance components of a mixed model.")
    public static Lst summary(Context context, Lst object, @Nullable Boolean correlation) {
        MixedView fit = MixedView.of(context, object);
        Vector table = fit.estimates().waldTable(Double.POSITIVE_INFINITY);
        if (fit.isLinear()) {
            table = LabelledMatrices.value(
                    LabelledMatrices.of(table).selectColumns(Vectors.range(3)),
                    fit.names(),
                    new String[] {"Estimate", "Std. Error", "t value"});
        }
        LogLikelihood likelihood = fit.logLik();
        Vector criteria = fit.isRestricted()
                ? Dbl.of(likelihood.criterion(0)).withNames("REML")
                : Dbl.of(
                                likelihood.criterion(2),
                                likelihood.criterion(Math.log(fit.rows())),
                                likelihood.value(),
                                likelihood.criterion(0),
                                fit.number("df.residual"))
                        .withNames("AIC", "BIC", "logLik", "-2*log(L)", "df.resid");
        return Lst.builder()
                .add("methTitle", title(fit))
                .add("objClass", object.classes()[0])
                .add("nobs", fit.rows())
                .add("isLmer", fit.isLinear())
                .add("useScale", fit.isLinear())
                .add("logLik", likelihood.toValue())
                .add("family", fit.isLinear() ? Null.VALUE : Str.of(Families.name(fit.familyObject())))
                .add("link", fit.isLinear() ? Null.VALUE : Str.of(fit.link()))
                .add("ngrps", MixedParts.groups(context, object))
                .add("coefficients", table)
                .add("sigma", fit.number("sigma"))
                .add("vcov", object.get("vcov"))
                .add("varcor", VarianceComponents.of(context, object))
                .add("AICtab", criteria)
                .add("call", object.get("call"))
                .add("residuals", MixedParts.residuals(context, object, Str.of("pearson"), true))
                .add("fitMsgs", object.get("fitMsgs"))
                .add("singular", !fit.singularities(1e-4).isEmpty())
                .add("corrSet", correlation == null ? Lgl.NA : Lgl.of(correlation))
                .build("summary.merMod");
    }

    private static void heading(Context context, Lst summary) {
        String title = summary.text("methTitle");
        String kind = summary.text("objClass");
        int width = context.style().width();
        if (title.length() + kind.length() + 5 <= width) {
            context.out(title + " ['" + kind + "']\n");
        } else if (title.length() < width) {
            context.out(title + " [\n" + kind + "]\n");
        } else {
            context.out(String.join("\n", Text.wrap(title + " [" + kind + "]", width, 0, 2)) + "\n");
        }
        if (summary.has("family"))
            context.out(" Family: " + summary.text("family") + "  ( " + summary.text("link") + " )\n");
        Call call = Models.call(summary);
        for (String label : List.of("Formula", "Data", "Weights", "Offset", "Control", "Subset")) {
            Value given = call.arg(label.toLowerCase(Locale.ROOT));
            if (given == null || given.isNull() || (given instanceof Lst && label.equals("Data"))) continue;
            List<String> lines = Deparser.lines(given, Deparser.USUAL_WIDTH);
            boolean apart = lines.get(0).length() + 9 > width;
            context.out(Text.padLeft(label, 7) + ": " + (apart ? "\n" : "") + String.join(" \n", lines) + "\n");
        }
    }

    private static void criteria(Context context, Lst summary, int decimals) {
        Prose prose = new Prose(context);
        Vector table = summary.vector("AICtab");
        double[] values = table.doubles();
        if (values.length == 1) {
            context.out("REML criterion at convergence: " + prose.rounded(values[0], decimals) + "\n");
            return;
        }
        prose.plain(
                Str.tabulate(5, k -> Digits.fixed(values[k], k == 4 ? 0 : decimals))
                        .withNames(table.names()),
                true,
                1);
    }

    private static void randomEffects(Context context, Lst summary, int digits, String[] components) {
        context.out("Random effects:\n");
        VarianceComponents.print(context, summary.list("varcor"), digits, components);
        Vector groups = summary.vector("ngrps");
        context.out("Number of obs: " + summary.text("nobs") + ", groups:  "
                + Items.joined(groups.length(), g -> groups.name(g) + ", " + groups.ints()[g], "; ")
                + "\n");
    }

    /** The line that reports a singular fit is R's, with the name of R's usual optimiser. */
    private static void remarks(Context context, Lst summary, String singular) {
        if (summary.get("fitMsgs").length() > 0) context.out("fit warnings:\n" + summary.text("fitMsgs") + "\n");
        if (summary.number("singular") == 1)
            context.out("optimizer (" + (summary.has("family") ? "Nelder_Mead" : "nloptwrap")
                    + ") convergence code: 0 (OK)" + singular);
    }

    @Builtin(
            name = "print.merMod",
            args = "x, digits, ~correlation, ~symbolic.cor, ~signif.stars, ranef.comp = 'Std.Dev.', ~...",
            help = "Prints a mixed model.")
    static void print(Context context, Lst x, @Nullable Integer digitsGiven, String[] components) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        Lst summary = summary(context, x, null);
        heading(context, summary);
        criteria(context, summary, 4);
        randomEffects(context, summary, digits, components);
        context.out("Fixed Effects:\n");
        prose.plain(prose.format(digits, x.vector("beta")), false, 2);
        remarks(context, summary, " ; 0 optimizer warnings; 1 lme4 warnings \n");
    }

    @Builtin(
            name = "print.summary.merMod",
            args =
                    "x, digits, correlation = NULL, !symbolic.cor = FALSE, signif.stars, ranef.comp, show.resids = TRUE, ~...",
            help = "Prints the summary of a mixed model.")
    static void printSummary(
            Context context,
            Lst x,
            @Nullable Integer digitsGiven,
            @Nullable Boolean correlation,
            @Nullable Boolean stars,
            String @Nullable [] components,
            boolean residuals) {
        Prose prose = new Prose(context);
        int digits = prose.digits(digitsGiven, 3);
        heading(context, x);
        if (x.text("methTitle").contains("Laplace"))
            context.note(
                    "the modes are found exactly; lme4 stops sooner, so its standard errors can differ by about 1%.");
        context.out("\n");
        criteria(context, x, 1);
        context.out("\n");
        if (residuals) {
            context.out("Scaled residuals: \n");
            Vector five = prose.fiveNumbers(x.numbers("residuals"));
            prose.print(Dbl.named(prose.zap(digits + 1, five.doubles()), five.names()), digits);
            context.out("\n");
        }
        randomEffects(context, x, digits, components != null ? components : new String[] {"Variance", "Std.Dev."});
        context.out("\nFixed effects:\n");
        new CoefficientTable(context, x.vector("coefficients"), digits)
                .stars(stars)
                .print();
        int p = x.vector("vcov").nrow();
        Vector asked = correlation != null ? Lgl.of(correlation) : x.vector("corrSet");
        if (asked.isNa(0) && p > MOST_CORRELATED) {
            context.message("\nCorrelation matrix not shown by default, as p = " + p + " > " + MOST_CORRELATED
                    + ".\nUse print(x, correlation=TRUE) or vcov(x) if you need it\n");
        } else if (p > 1 && asked.logicals()[0] != 0) {
            correlations(prose, x.vector("vcov"));
        }
        remarks(context, x, "\n" + MixedFitting.SINGULAR + "\n\n");
    }

    private static void correlations(Prose prose, Vector covariance) {
        Context context = prose.context();
        int p = covariance.nrow();
        Value rows = context.invoke("abbreviate", Str.labels(covariance.dimnames(0)), Int.of(11));
        Value columns = context.invoke("abbreviate", rows, Int.of(6));
        double[] values = Prose.round(
                LabelledMatrices.correlation(LabelledMatrices.of(covariance)).data(), 3);
        String[] cells = context.invoke("format", Dots.of(Dbl.of(values)).and("nsmall", 3))
                .strings();
        Vector lower = Str.tabulate(p * p, k -> k % p > k / p ? cells[k] : "")
                .asMatrix(p, p, rows.strings(), columns.strings());
        context.out("\nCorrelation of Fixed Effects:\n");
        prose.plain(Indexing.block(lower, Positions.range(1, p), Positions.range(0, p - 1)), false, 1);
    }

    @Builtin(
            name = "tidy.merMod",
            args =
                    "x, effects = c('ran_pars', 'fixed'), conf.int = FALSE, conf.level = 0.95, conf.method = 'Wald', exponentiate = FALSE, !scales = NULL, ~...",
            help = "The fixed effects and variance components of a mixed model as a tibble.")
    static Value tidy(
            Context context, Lst x, Value effects, boolean limits, double level, String method, boolean exponentiate) {
        MixedView fit = MixedView.of(context, x);
        List<String> wanted = Arrays.asList(effects.strings());
        if (wanted.isEmpty() || !Arrays.asList("fixed", "ran_pars").containsAll(wanted))
            throw new EpiError(
                    "tidy() in epi has the effects \"fixed\" and \"ran_pars\"\nas.data.frame(ranef(x)) gives the others");
        Dots parts = Dots.NONE;
        Matrix ends = limits
                ? LabelledMatrices.of(MixedInference.confint(
                        context,
                        x,
                        wanted.contains("ran_pars") ? null : Str.of("beta_"),
                        level,
                        Context.choose("conf.method", method, "profile", "Wald"),
                        500,
                        "perc",
                        true,
                        Null.VALUE))
                : Matrix.zeros(0, 2);
        if (wanted.contains("fixed")) {
            Vector shown = fit.ask("summary").asList().vector("coefficients");
            Matrix cells = LabelledMatrices.of(shown);
            int p = cells.rows();
            boolean withDf = cells.cols() == 5;
            TidyColumns table = new TidyColumns().add("effect", Str.of("fixed"));
            if (wanted.contains("ran_pars")) table.add("group", Str.NA);
            table.add("term", fit.names())
                    .add("estimate", cells.column(0))
                    .add(
                            "std.error",
                            Vectors.of(p, j -> cells.get(j, 1) * (exponentiate ? Math.exp(cells.get(j, 0)) : 1)))
                    .add("statistic", cells.column(withDf ? 3 : 2));
            if (withDf) table.add("df", cells.column(2));
            if (cells.cols() > 3) table.add("p.value", cells.column(cells.cols() - 1));
            for (int side = 0; limits && side < 2; side++) {
                int end = side;
                table.add(
                        side == 0 ? "conf.low" : "conf.high",
                        Vectors.of(
                                p,
                                j -> withDf && method.equals("Wald")
                                        ? new Wald(cells.get(j, 0), cells.get(j, 1), cells.get(j, 2))
                                                .interval(level)
                                                .toArray()[end + 1]
                                        : ends.get(ends.rows() - p + j, end)));
            }
            parts = parts.and(table.exponentiate(exponentiate, "estimate", "conf.low", "conf.high")
                    .build());
        }
        if (wanted.contains("ran_pars")) {
            Lst rows = VarianceComponents.frame(VarianceComponents.of(context, x), "lower.tri");
            String[] first = rows.texts("var1");
            String[] second = rows.texts("var2");
            TidyColumns table = new TidyColumns()
                    .add("effect", Str.of("ran_pars"))
                    .add("group", rows.get("grp"))
                    .add(
                            "term",
                            Str.tabulate(
                                    first.length,
                                    i -> second[i] != null
                                            ? "cor__" + first[i] + "." + second[i]
                                            : "sd__" + (first[i] == null ? "Observation" : first[i])))
                    .add("estimate", rows.get("sdcor"));
            if (limits) {
                table.add("conf.low", Arrays.copyOf(ends.column(0), first.length))
                        .add("conf.high", Arrays.copyOf(ends.column(1), first.length));
            }
            parts = parts.and(table.build());
        }
        return context.invoke("dplyr::bind_rows", parts);
    }

    @Builtin(name = "glance.merMod", args = "x, ~...", help = "A mixed model in one row of a tibble.")
    static Value glance(MixedView fit) {
        return Glances.measures(
                        new TidyColumns(),
                        fit,
                        "nobs",
                        "sigma",
                        "logLik",
                        "AIC",
                        "BIC",
                        fit.isRestricted() ? "REMLcrit" : "deviance",
                        "df.residual")
                .build();
    }
}

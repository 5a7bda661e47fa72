package epi.library.cmprsk;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.library.tidy.broom.TidyColumns;
import epi.math.distribution.Normal;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.competing.SubdistributionModel;
import epi.model.inference.Wald;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code crr} and its methods. */
final class IncidenceRegression {
    private IncidenceRegression() {}

    @ModelClass(name = "crr")
    static final class SubdistributionFit extends Fitted {
        @Override
        public Vector coefficients() {
            return value().vector("coef");
        }

        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(value().get("var"));
        }

        @Override
        protected Value nobs() {
            return value().get("n");
        }
    }

    private record Arguments(
            @Nullable Vector cov1,
            @Nullable Vector cov2,
            @Nullable Value tf,
            @Nullable Vector cengroup,
            Vector failcode,
            Vector cencode,
            @Nullable Value subset,
            int maxiter,
            double @Nullable [] init) {}

    private static Vector matrix(Context context, @Nullable Value given, int rows) {
        if (given == null) return Dbl.of().withDim(rows, 0);
        Vector x = context.invoke("as.matrix", given).asVector();
        if (x instanceof Str)
            throw new EpiError("the covariates must be numbers\nCode factors with model.matrix(~ a + b)[, -1]");
        return x;
    }

    private static String[] names(Vector x, String prefix) {
        String[] given = x.dimnames(1);
        return Str.array(x.ncol(), j -> given == null || given[j].isEmpty() ? prefix + (j + 1) : given[j]);
    }

    @Builtin(
            name = "crr",
            args =
                    "ftime, fstatus, cov1, cov2, tf, cengroup, failcode = 1, cencode = 0, subset, ~na.action, ~gtol, maxiter = 10, init, ~variance",
            help = "Fine and Gray's regression for the cumulative incidence of one cause.")
    static Value fit(Context context, Vector times, Vector status, Arguments args) {
        int n = times.length();
        Vector fixed = matrix(context, args.cov1, n);
        Vector varying = matrix(context, args.cov2, n);
        int first = fixed.ncol();
        int p = first + varying.ncol();
        if (p == 0 || (args.cov2 == null) != (args.tf == null))
            throw new EpiError("give 'cov1', or 'cov2' with 'tf', or all three");
        if (args.init != null && args.init.length != p) throw new EpiError("'init' must have " + p + " values");
        Vector groups = IncidenceCurves.orSingle(args.cengroup, n);
        int[] rows = IncidenceCurves.complete(context, args.subset, times, status, fixed, varying, groups);
        double[] time = Vectors.select(times.doubles(), rows);
        String[] codes = context.strings(Frames.rowsOf(status, rows));
        String cause = context.strings(args.failcode)[0];
        IncidenceCurves.noteCensoring(context, codes, context.strings(args.cencode)[0]);
        int[] coded = IncidenceCurves.statuses(codes, cause, context.strings(args.cencode)[0]);
        double[] failures = SubdistributionModel.failureTimes(time, coded);
        if (failures.length == 0) throw new EpiError("no status is '" + cause + "'\nName the cause with 'failcode'");
        Vector functions = matrix(
                context,
                args.tf == null ? null : context.invoke(context.function(args.tf), Dbl.of(failures)),
                failures.length);
        if (functions.nrow() != failures.length || functions.ncol() != varying.ncol()) {
            throw new EpiError("'tf' must give a row for each time and a column for each of 'cov2'");
        }
        Matrix left = LabelledMatrices.of(fixed);
        Matrix right = LabelledMatrices.of(varying);
        Matrix factors = LabelledMatrices.of(functions);
        SubdistributionModel.Estimate fit = new SubdistributionModel(
                        time,
                        coded,
                        Groups.of(Frames.rowsOf(groups, rows)).codes(),
                        Matrix.of(
                                rows.length,
                                p,
                                (i, j) -> j < first ? left.get(rows[i], j) : right.get(rows[i], j - first)),
                        Matrix.of(failures.length, p, (k, j) -> j < first ? 1 : factors.get(k, j - first)))
                // A shortened step counts as an iteration here, and not in R.
                .fit(args.init != null ? args.init : new double[p], 2 * args.maxiter);
        if (!fit.converged() && args.maxiter > 0)
            context.note("the fit has not converged; a coefficient may be infinite.");
        String[] plain = first == 0 ? new String[0] : names(fixed, context.label("cov1"));
        String[] timed = first == p ? new String[0] : names(varying, context.label("cov2"));
        String[] names =
                Str.array(p, j -> j < first ? plain[j] : timed[j - first] + "*" + names(functions, "tf")[j - first]);
        return Lst.builder()
                .add("coef", Dbl.named(fit.beta(), names))
                .add("loglik", fit.at().logLikelihood())
                .add("score", fit.at().score())
                .add("inf", LabelledMatrices.value(fit.at().information()))
                .add("var", LabelledMatrices.value(fit.covariance()))
                .add("res", LabelledMatrices.value(fit.residuals()))
                .add("uftime", failures)
                .add("bfitj", fit.hazardSteps())
                .add("tfs", first == p ? Dbl.of(0).withDim(1, 1) : functions)
                .add("converged", fit.converged())
                .add("call", context.matchedCall())
                .add("n", rows.length)
                .add(
                        "n.missing",
                        (args.subset == null ? n : Subscripts.resolve(args.subset, n, null).length) - rows.length)
                .add("loglik.null", fit.nullLogLikelihood())
                .add("invinf", LabelledMatrices.value(fit.inverse()))
                .build("crr");
    }

    @Builtin(name = "print.crr", args = "x, ~...", help = "Prints a regression of cumulative incidence.")
    static Value print(Context context, Lst x) {
        Prose prose = new Prose(context);
        Estimates all = Fitted.of(context, x).estimates();
        double[] errors = all.standardErrors();
        context.out("convergence:  " + x.texts("converged")[0] + " \ncoefficients:\n");
        context.print(Dbl.named(prose.signif(4, all.values()), all.names()));
        context.out("standard errors:\n");
        context.print(Dbl.of(prose.signif(4, errors)));
        context.out("two-sided p-values:\n");
        context.print(Dbl.named(prose.signif(2, pValues(all)), all.names()));
        return context.invisible(Null.VALUE);
    }

    /** As R's are seen to be: zero once they are lost in rounding. */
    private static double[] pValues(Estimates all) {
        return Vectors.of(
                all.size(), j -> 2 * (1 - Normal.STANDARD.cdf(Math.abs(all.values()[j]) / all.standardErrors()[j])));
    }

    @Builtin(
            name = "summary.crr",
            args = "object, conf.int = 0.95, digits, ~...",
            help = "Subdistribution hazard ratios, with their limits.")
    static Lst summary(Context context, Lst x, double level, @Nullable Integer digits) {
        Estimates all = Fitted.of(context, x).estimates();
        double[] beta = all.values();
        double[] errors = all.standardErrors();
        double z = Wald.critical(level);
        String[] limits = new Prose(context).limitLabels(level);
        return Lst.builder()
                .addAll(x.pick(Stream.of("call", "converged", "n", "n.missing", "loglik")
                        .mapToInt(x::indexOf)
                        .toArray()))
                .add(
                        "coef",
                        LabelledMatrices.table(
                                all.names(),
                                new String[] {"coef", "exp(coef)", "se(coef)", "z", "p-value"},
                                beta,
                                Vectors.map(beta, Math::exp),
                                errors,
                                Vectors.of(beta.length, j -> beta[j] / errors[j]),
                                new Prose(context)
                                        .signif(
                                                digits != null ? digits : Math.max(context.digits() - 5, 2),
                                                pValues(all))))
                .add(
                        "conf.int",
                        LabelledMatrices.table(
                                all.names(),
                                new String[] {
                                    "exp(coef)", "exp(-coef)", limits[0].replace(" ", ""), limits[1].replace(" ", "")
                                },
                                Vectors.map(beta, Math::exp),
                                Vectors.map(beta, b -> Math.exp(-b)),
                                Vectors.map(Vectors.along(beta, errors, -z), Math::exp),
                                Vectors.map(Vectors.along(beta, errors, z), Math::exp)))
                .add(
                        "logtest",
                        Dbl.of(2 * (x.number("loglik") - x.number("loglik.null")), beta.length)
                                .withNames("test", "df"))
                .build("summary.crr");
    }

    @Builtin(
            name = "print.summary.crr",
            args = "x, digits, ~...",
            help = "Prints the summary of a regression of cumulative incidence.")
    static Value printSummary(Context context, Lst x, @Nullable Integer given) {
        Prose prose = new Prose(context);
        int digits = prose.digits(given, 4);
        context.out("Competing Risks Regression\n\nCall:\n" + Deparser.text(x.get("call")) + "\n\n");
        if (x.number("converged") == 0) {
            context.out("crr converged: FALSE \n");
            return context.invisible(Null.VALUE);
        }
        for (String table : List.of("coef", "conf.int")) {
            prose.print(x.get(table), digits);
            context.out("\n");
        }
        int missing = (int) x.number("n.missing");
        context.out("Num. cases = " + x.texts("n")[0]
                + (missing > 0 ? " (" + missing + " cases omitted due to missing values)" : "")
                + "\nPseudo Log-likelihood = " + prose.number(x.number("loglik"), digits)
                + " \nPseudo likelihood ratio test = "
                + prose.number(x.number("logtest"), digits) + "  on " + (int) x.numbers("logtest")[1] + " df,\n");
        return context.invisible(Null.VALUE);
    }

    @Builtin(
            name = "predict.crr",
            args = "object, cov1, cov2, ~...",
            help = "The cumulative incidence at each failure time, for rows of covariates.")
    static Value predict(Lst x, @Nullable Vector cov1, @Nullable Vector cov2) {
        double[] beta = x.numbers("coef");
        double[] times = x.numbers("uftime");
        double[] steps = x.numbers("bfitj");
        Matrix factors = LabelledMatrices.of(x.get("tfs"));
        int first = beta.length - (Arrays.equals(factors.data(), new double[] {0}) ? 0 : factors.cols());
        Matrix fixed = covariates(cov1, first, "cov1");
        Matrix varying = covariates(cov2, beta.length - first, "cov2");
        if (fixed.rows() != varying.rows() && fixed.rows() * varying.rows() > 0)
            throw new EpiError("'cov1' and 'cov2' must have as many rows");
        Matrix result = Matrix.zeros(times.length, 1 + Math.max(fixed.rows(), varying.rows()));
        result.setColumn(0, times);
        for (int r = 0; r + 1 < result.cols(); r++) {
            double hazard = 0;
            for (int k = 0; k < times.length; k++) {
                double eta = 0;
                for (int j = 0; j < beta.length; j++) {
                    eta += beta[j]
                            * (j < first ? fixed.get(r, j) : varying.get(r, j - first) * factors.get(k, j - first));
                }
                hazard += Math.exp(eta) * steps[k];
                result.set(k, r + 1, -Math.expm1(-hazard));
            }
        }
        return LabelledMatrices.value(result).withClass("predict.crr");
    }

    private static Matrix covariates(@Nullable Vector given, int width, String name) {
        if (width == 0) return Matrix.zeros(0, 0);
        Matrix x = given == null ? Matrix.zeros(0, 0) : LabelledMatrices.of(given);
        if (width > 1 && x.cols() == 1) x = x.transpose();
        if (x.cols() != width) throw new EpiError("'" + name + "' must have " + width + " columns, as in the fit");
        return x;
    }

    @Builtin(
            name = "plot.predict.crr",
            args = "x, lty, color = 1, ylim, xmin = 0, xmax, ...",
            help = "Plots predicted cumulative incidences.")
    static void plot(Context context, Vector x, Named rest) {
        Matrix table = LabelledMatrices.of(x);
        int n = table.rows();
        Named style = rest.orElse("lty", Int.range(1, table.cols() - 1)).using("col", "color");
        double[] ends = {style.number("xmin", 0), style.number("xmax", table.get(n - 1, 0))};
        Plot plot = Plot.of(context, style);
        plot.frame(ends, new double[] {0, Vectors.maxAbs(Arrays.copyOfRange(table.row(n - 1), 1, table.cols()))});
        for (int c = 1; c < table.cols(); c++) {
            double[] heights = table.column(c);
            plot.nth(c - 1)
                    .xy(
                            Vectors.of(n + 2, k -> k == 0 ? ends[0] : k > n ? ends[1] : table.get(k - 1, 0)),
                            Vectors.of(n + 2, k -> k == 0 ? 0 : heights[Math.min(k, n) - 1]),
                            "s");
        }
    }

    @Builtin(
            name = "broom::glance.crr",
            args = "x, ~...",
            help = "A regression of cumulative incidence in one row of a tibble.")
    static Value glance(Lst x) {
        return new TidyColumns()
                .fields(x, "converged", "logLik=loglik", "nobs=n")
                .add("df", x.numbers("coef").length)
                .add("statistic", 2 * (x.number("loglik") - x.number("loglik.null")))
                .build();
    }

    @Builtin(
            name = "broom::tidy.crr",
            args = "x, exponentiate = FALSE, conf.int = FALSE, conf.level = 0.95, ~...",
            help = "The coefficients of a regression of cumulative incidence, as a tibble.")
    static Value tidy(Context context, Lst x, boolean exponentiate, boolean limits, double level) {
        Fitted fit = Fitted.of(context, x);
        Matrix table = LabelledMatrices.of(summary(context, x, level, null).get("coef"));
        TidyColumns columns = new TidyColumns()
                .add("term", fit.names())
                .add("estimate", table.column(0))
                .add("std.error", table.column(2))
                .add("statistic", table.column(3))
                .add("p.value", table.column(4));
        for (int sign : limits ? new int[] {-1, 1} : new int[0]) {
            columns.add(
                    sign < 0 ? "conf.low" : "conf.high",
                    Vectors.along(table.column(0), table.column(2), sign * Wald.critical(level)));
        }
        return columns.exponentiate(exponentiate, "estimate", "conf.low", "conf.high")
                .build();
    }
}

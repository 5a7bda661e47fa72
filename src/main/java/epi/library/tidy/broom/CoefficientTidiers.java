package epi.library.tidy.broom;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.stats.linear.ConfidenceIntervals;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** {@code tidy} of models: a row for each estimate. */
public final class CoefficientTidiers {
    private static final String LIMITS = "conf.int = FALSE, conf.level = 0.95, ";
    private static final String HELP = "A model's estimates, with their tests and intervals, as a tibble.";

    private CoefficientTidiers() {}

    /** The arguments that the methods share. */
    public record Wanted(boolean confInt, double confLevel, boolean exponentiate) {}

    static EpiError noMethod(String generic, Value x) {
        return new EpiError("No " + generic + " method for objects of class " + x.classes()[0]);
    }

    private static TidyColumns wald(TidyColumns table, Estimates all, double df) {
        Matrix tests = LabelledMatrices.of(all.waldTable(df));
        return table.add("term", all.names())
                .add("estimate", tests.column(0))
                .add("std.error", tests.column(1))
                .add("statistic", Vectors.missingAs(tests.column(2), Na.DOUBLE))
                .add("p.value", Vectors.missingAs(tests.column(3), Na.DOUBLE));
    }

    private static Estimates parameters(Fitted fit) {
        return fit.names().length + fit.ancillary().length() == 0
                ? new Estimates(new String[0], new double[0], Matrix.zeros(0, 0))
                : Estimates.of(fit.parameters(), fit.ask("vcov"));
    }

    /** The limits that a method of {@code confint} gives to the coefficients, in the rows of these terms. */
    private static void addLimits(TidyColumns table, Fitted fit, String method, String[] terms, double level) {
        Context context = fit.context();
        double[] limits = context.muffling(
                        "message",
                        "muffleMessage",
                        () -> context.invoke(method, Dots.of(fit.value()).and("level", level)))
                .doubles();
        String[] names = fit.names();
        int[] at = Groups.match(terms, names);
        for (int side = 0; side < 2; side++) {
            int first = side * names.length;
            table.add(
                    side == 0 ? "conf.low" : "conf.high",
                    Vectors.of(
                            at.length,
                            i -> at[i] < 0
                                    ? Na.DOUBLE
                                    : limits[first + (i < names.length && names[i].equals(terms[i]) ? i : at[i])]));
        }
    }

    private static TidyColumns finish(TidyColumns table, Fitted fit, String method, String[] terms, Wanted wanted) {
        if (wanted.confInt) addLimits(table, fit, method, terms, wanted.confLevel);
        return table.exponentiate(wanted.exponentiate, "estimate", "conf.low", "conf.high");
    }

    /** The usual columns for any model, after those given. The limits are by the named method of {@code confint}. */
    public static TidyColumns columns(TidyColumns table, Fitted fit, String method, Wanted wanted) {
        Estimates all = parameters(fit);
        return finish(wald(table, all, fit.referenceDf()), fit, method, all.names(), wanted);
    }

    /** As in R, these methods give no ratios. */
    private static Wanted plain(Context context, boolean limits, double level, Dots others) {
        if (others.indexOf("exponentiate") >= 0) {
            context.warn(
                    "`exponentiate` is not supported for `" + context.name().substring("tidy.".length())
                            + "` objects and is ignored\nUse exp() on the estimates and limits");
        }
        return new Wanted(limits, level, false);
    }

    @Builtin(
            name = "tidy",
            args = "x, " + LIMITS + "exponentiate = FALSE, ~...",
            generic = true,
            help = "A model, test or curve as a tibble, with a row for each estimate.")
    static Value any(Context context, Value x, Wanted wanted) {
        Fitted fit = Fitted.of(context, x);
        return fit.hasAdapter()
                ? columns(new TidyColumns(), fit, "confint", wanted).build()
                : DataTidiers.unclassed(context, x);
    }

    @Builtin(
            name = {"tidy.nls", "tidy.rlm"},
            args = "x, " + LIMITS + "...",
            help = HELP)
    static Value withoutRatios(Context context, Fitted x, boolean limits, double level, Dots others) {
        boolean robust = context.name().equals("tidy.rlm");
        TidyColumns table = columns(
                new TidyColumns(), x, robust ? "confint.default" : "confint", plain(context, limits, level, others));
        return (robust ? table.without("p.value") : table).build();
    }

    @Builtin(name = "tidy.geeglm", args = "x, " + LIMITS + "exponentiate = FALSE, ~...", help = HELP)
    static Value marginal(Fitted fit, Wanted wanted) {
        return columns(new TidyColumns(), fit, "confint", wanted)
                .fields(fit.ask("summary").asList().list("coefficients"), "statistic=Wald", "p.value=Pr(>|W|)")
                .build();
    }

    @Builtin(name = "tidy.negbin", args = "x, " + LIMITS + "exponentiate = FALSE, ~...", help = HELP)
    static Value withNames(Fitted x, Wanted wanted) {
        TidyColumns table = columns(new TidyColumns(), x, "confint", wanted);
        Lst plain = table.build();
        for (int j = 1; j <= 4; j++) table.add(plain.name(j), plain.get(j).withAttr("names", plain.get("term")));
        return table.build();
    }

    @Builtin(name = "tidy.cch", args = "x, conf.level = 0.95, ...", help = HELP)
    static Value caseCohort(Context context, Fitted x, double level, Dots others) {
        TidyColumns table = columns(new TidyColumns(), x, "confint", plain(context, true, level, others));
        return table.add("statistic", context.invoke("abs", table.build().get("statistic")))
                .build();
    }

    @Builtin(name = "tidy.survreg", args = "x, conf.level = 0.95, conf.int = FALSE, ...", help = HELP)
    static Value parametric(Context context, Fitted fit, double level, boolean limits, Dots others) {
        return columns(new TidyColumns(), fit, "confint", plain(context, limits, level, others))
                .add(
                        "term",
                        Str.labels(fit.ask("summary").asList().vector("table").dimnames(0)))
                .build();
    }

    @Builtin(name = "tidy.coxph", args = "x, exponentiate = FALSE, " + LIMITS + "~...", help = HELP)
    static Value cox(Context context, Lst x, Wanted wanted) {
        Fitted fit = Fitted.of(context, x);
        if (!x.has("coefficients") && !x.has("frail"))
            return wald(new TidyColumns(), parameters(fit), 1).build();
        Vector shown = fit.ask("summary").asList().vector("coefficients");
        String[] terms = shown.labels(0);
        TidyColumns table = new TidyColumns().add("term", terms);
        Str headings = Str.of(shown.labels(1));
        for (String pair : List.of(
                "estimate=coef",
                "std.error=se(coef)",
                "robust.se=robust se",
                "statistic=z",
                "statistic=Chisq",
                "p.value=Pr(>|z|)",
                "p.value=p")) {
            int j = headings.indexOf(pair.substring(pair.indexOf('=') + 1));
            if (j >= 0)
                table.add(
                        pair.substring(0, pair.indexOf('=')),
                        Frames.column(shown, j).bare());
        }
        return finish(table, fit, "confint", terms, wanted).build();
    }

    @Builtin(name = "tidy.polr", args = "x, " + LIMITS + "exponentiate = FALSE, p.values = FALSE, ~...", help = HELP)
    static Value ordinal(Fitted fit, Wanted wanted, boolean tested) {
        Estimates all = parameters(fit);
        TidyColumns table =
                wald(new TidyColumns(), all, Double.POSITIVE_INFINITY).without("p.value");
        if (tested) table.add("p.value", ratioTests(fit, all.names()));
        int count = fit.names().length;
        return finish(table, fit, "confint", all.names(), wanted)
                .add("coef.type", Str.tabulate(all.size(), j -> j < count ? "coefficient" : "scale"))
                .build();
    }

    /** Each coefficient has a likelihood ratio test only if it is a term by itself. */
    private static Vector ratioTests(Fitted fit, String[] parameters) {
        if (fit.terms().size() != fit.names().length) {
            fit.context().message("p-values are given only for models whose terms have one coefficient each");
            return Lgl.NA;
        }
        Lst tests = fit.context()
                .invoke("drop1", Dots.of(fit.value()).and("test", "Chisq"))
                .asList();
        Str labels = Str.tabulate(
                parameters.length, j -> j < fit.names().length ? fit.terms().labels()[j] : "");
        return tests.vector("Pr(>Chi)").select(Groups.match(labels, Frames.rowLabels(tests)));
    }

    /** For coefficients that come in a block for each response or class. */
    private static Value inBlocks(
            Fitted fit, String heading, String[] blocks, String[] terms, String method, Wanted wanted) {
        int count = blocks.length * terms.length;
        return columns(
                        new TidyColumns().add(heading, Str.tabulate(count, j -> blocks[j / terms.length])),
                        fit,
                        method,
                        wanted)
                .add("term", Str.of(terms).recycled(count))
                .build();
    }

    @Builtin(name = "tidy.multinom", args = "x, " + LIMITS + "exponentiate = FALSE, ~...", help = HELP)
    static Value multinomial(Context context, Lst x, Wanted wanted) {
        String[] levels = x.texts("lev");
        String[] classes = Fitted.of(context, x).ask("coef").isMatrix()
                ? Arrays.copyOfRange(levels, 1, levels.length)
                : new String[] {"1"};
        return inBlocks(Fitted.of(context, x), "y.level", classes, x.texts("coefnames"), "confint.default", wanted);
    }

    @Builtin(name = "tidy.mlm", args = "x, " + LIMITS + "...", help = HELP)
    static Value severalResponses(Context context, Lst x, boolean limits, double level, Dots others) {
        Vector all = x.vector("coefficients");
        String[] responses = Objects.requireNonNullElse(all.dimnames(1), Str.array(all.ncol(), j -> "Y" + (j + 1)));
        return inBlocks(
                Fitted.of(context, x),
                "response",
                responses,
                all.labels(0),
                "confint",
                plain(context, limits, level, others));
    }

    @Builtin(name = "tidy.fitdistr", args = "x, ~...", help = "The estimates of a fitted distribution as a tibble.")
    static Value distribution(Context context, Lst x) {
        return new TidyColumns()
                .add("term", Fitted.of(context, x).names())
                .fields(x, "estimate", "std.error=sd")
                .build();
    }

    @Builtin(
            name = {"tidy.coeftest", "tidy.summary.lm"},
            args = "x, " + LIMITS + "...",
            help = "A table of coefficients as a tibble.")
    static Value table(Context context, Vector x, boolean limits, double level, Dots others) {
        Vector shown = x instanceof Lst summary ? summary.vector("coefficients") : x;
        if (x instanceof Lst && others.indexOf("exponentiate") >= 0)
            context.note("'exponentiate' has no effect on a summary; give tidy() the fit itself.");
        Wanted wanted = plain(context, limits, level, x instanceof Lst ? Dots.NONE : others);
        String[] terms = shown.labels(0);
        Matrix cells = LabelledMatrices.of(shown);
        TidyColumns table = new TidyColumns().add("term", terms);
        List<String> names = List.of("estimate", "std.error", "statistic", "p.value");
        for (int j = 0; j < names.size(); j++) table.add(names.get(j), cells.column(j));
        if (!wanted.confInt) return table.build();
        double df = x instanceof Lst summary
                ? summary.numbers("df")[1]
                : x.attrOrNull("df").doubles()[0];
        Matrix ends = LabelledMatrices.of(
                ConfidenceIntervals.wald(context, terms, cells.column(0), cells.column(1), df, null, level));
        return table.add("conf.low", ends.column(0))
                .add("conf.high", ends.column(1))
                .build();
    }
}

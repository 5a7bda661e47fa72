package epi.library.multcomp;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.library.fit.CoefficientTable;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.library.tidy.broom.TidyColumns;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.ChiSquare;
import epi.model.inference.CompatibleHypotheses;
import epi.model.inference.LargestStatistic;
import epi.model.inference.Wald;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** {@code glht}: tests and intervals that hold for a family of hypotheses together. */
final class SimultaneousInference {
    private SimultaneousInference() {}

    @Builtin(
            name = "glht",
            args = "model, linfct, alternative = c('two.sided', 'less', 'greater'), rhs, coef., vcov., df, !...",
            help = "Linear hypotheses about any model's coefficients: a matrix, text such as \"a - b = 0\", or mcp().")
    static Value glht(
            Context context,
            Value model,
            @Nullable Value wanted,
            String side,
            double @Nullable [] values,
            @Nullable Value coefficients,
            @Nullable Value covariance,
            @Nullable Double df) {
        Fitted fit = Fitted.of(context, model);
        Vector beta = coefficients == null
                ? fit.coefficients()
                : (coefficients instanceof Function f ? context.invoke(f, model) : coefficients).asVector();
        Estimates all = Estimates.of(beta, fit.covarianceFrom(covariance, Dots.NONE));
        LinearHypotheses hypotheses = LinearHypotheses.of(fit, all.names(), wanted);
        int k = hypotheses.rows().size();
        Matrix contrasts = Matrix.ofRows(all.size(), hypotheses.rows());
        if (Vectors.any(all.size(), j -> Double.isNaN(all.values()[j]) && Vectors.maxAbs(contrasts.column(j)) > 0))
            throw new EpiError("some linear functions are not estimable\nThey involve a coefficient that is NA");
        if (values != null && values.length != 1 && values.length != k)
            throw new EpiError("'rhs' needs a value for each hypothesis");
        Estimates known = all.aliasedAsZero();
        return Lst.builder()
                .add("model", model)
                .add(
                        "linfct",
                        LabelledMatrices.value(contrasts, hypotheses.labels().toArray(String[]::new), all.names()))
                .add(
                        "rhs",
                        Vectors.of(
                                k,
                                i -> values != null
                                        ? values[i % values.length]
                                        : hypotheses.values().get(i)))
                .add("coef", Dbl.named(known.values(), all.names()))
                .add("vcov", LabelledMatrices.value(known.covariance(), all.names(), all.names()))
                .add("df", df != null ? df : fit.isOrdinaryLinear() ? fit.declaredDf() : 0)
                .add("alternative", hypotheses.side().isEmpty() ? side : hypotheses.side())
                .add(
                        "type",
                        wanted instanceof Str || hypotheses.type().isEmpty() ? Null.VALUE : Str.of(hypotheses.type()))
                .addIfPresent(
                        "focus",
                        wanted != null && wanted.inherits("mcp")
                                ? Str.labels(wanted.asVector().names())
                                : null)
                .build("glht");
    }

    /** The linear functions as the coefficients of a model. */
    @ModelClass(name = "glht")
    static final class HypothesisView extends Fitted {
        @Override
        protected Matrix variance() {
            return functions(value()).covariance();
        }

        @Override
        public double referenceDf() {
            return df(value());
        }
    }

    private static Estimates functions(Lst x) {
        return Estimates.of(x.vector("coef"), x.get("vcov"))
                .combined(
                        LabelledMatrices.of(x.get("linfct")), x.vector("linfct").labels(0));
    }

    private static double df(Lst x) {
        return x.number("df") > 0 ? x.number("df") : Double.POSITIVE_INFINITY;
    }

    private static LargestStatistic largest(Lst x, Estimates some) {
        if (Vectors.any(some.standardErrors(), error -> !(error > 0)))
            throw new EpiError("a hypothesis has no variance: its row is all zeros");
        return new LargestStatistic(
                LabelledMatrices.correlation(some.covariance()),
                df(x),
                x.text("alternative").equals("two.sided"));
    }

    @Builtin(name = "coef.glht", args = "object, rhs = FALSE, ~...", help = "The estimates of the linear functions.")
    static Value coef(Lst object, boolean values) {
        Estimates all = functions(object);
        return values ? object.get("rhs") : Dbl.named(all.values(), all.names());
    }

    @Builtin(
            name = "adjusted",
            args =
                    "type = c('single-step', 'Shaffer', 'Westfall', 'free', 'holm', 'hochberg', 'hommel', 'bonferroni', 'BH', 'BY', 'fdr', 'none'), ~...",
            help = "How summary() of glht adjusts its P-values.")
    static Value adjusted(String type) {
        return Str.of(type).withClass("glht.choice");
    }

    @Builtin(
            name = {"univariate", "Ftest", "Chisqtest", "univariate_calpha", "adjusted_calpha"},
            args = "~...",
            help = "A kind of test for summary() of glht, or of critical value for its confint().")
    static Value choice(Context context) {
        return adjusted(context.name());
    }

    private static String chosen(@Nullable Value given, String usual) {
        if (given == null) return usual;
        if (!given.inherits("glht.choice"))
            throw new EpiError(
                    "epi takes the result of adjusted(), univariate(), Ftest(), Chisqtest() or univariate_calpha() here");
        return given.strings()[0];
    }

    @Builtin(
            name = "summary.glht",
            args = "object, test, ~...",
            help = "Tests of linear hypotheses, adjusted for their number.")
    static Lst summary(Context context, Lst object, @Nullable Value given) {
        String type = chosen(given, "single-step");
        Estimates all = functions(object);
        int k = all.size();
        double[] gaps = Vectors.along(all.values(), object.numbers("rhs"), -1);
        if (type.endsWith("test")) {
            ChiSquare joint = Wald.jointly(gaps, all.covariance());
            boolean f = type.equals("Ftest") && object.number("df") > 0;
            if (type.equals("Ftest") && !f)
                context.warn("‘df.residual’ is not available for ‘model’, so this is a chi-squared test");
            Lst test = Lst.builder()
                    .add("SSH", joint.statistic())
                    .add("fstat", joint.statistic() / joint.df())
                    .add("df", new double[] {joint.df(), object.number("df")})
                    .add(
                            "pvalue",
                            f ? PValues.f(joint.statistic() / joint.df(), joint.df(), object.number("df")) : joint.p())
                    .add("type", f ? "F" : "Chisq")
                    .build("gtest");
            return object.with("test", test).withClass("summary.gtest", "glht");
        }
        double[] t = Vectors.of(k, i -> gaps[i] / all.standardErrors()[i]);
        String side = object.text("alternative");
        double[] size = Vectors.map(t, v -> side.equals("less") ? -v : side.equals("greater") ? v : Math.abs(v));
        double[] p = Vectors.map(
                size,
                v -> (side.equals("two.sided") ? 2 : 1)
                        * Wald.reference(df(object)).upper(v));
        if (type.equals("single-step")) {
            p = Vectors.map(size, largest(object, all)::upper);
        } else if (type.equals("free")) {
            int[] order = Ordering.order(Dbl.of(p));
            for (int i = 0; i < k; i++)
                p[order[i]] = Math.max(
                        i == 0 ? 0 : p[order[i - 1]],
                        largest(object, all.select(Arrays.copyOfRange(order, i, k)))
                                .upper(size[order[i]]));
        } else if (type.equals("Shaffer") || type.equals("Westfall")) {
            p = constrained(object, all, size, p, type.equals("Westfall"));
        } else if (!type.equals("univariate")) {
            p = context.invoke("p.adjust", Dbl.of(p), Str.of(type)).doubles();
        }
        if (k > 2 && type.matches("single-step|free|Westfall")) noteRule(context);
        Lst test = Lst.builder()
                .add("coefficients", Dbl.named(all.values(), all.names()))
                .add("sigma", Dbl.named(all.standardErrors(), all.names()))
                .add("tstat", Dbl.named(t, all.names()))
                .add("pvalues", Dbl.named(p, type.matches("single-step|Shaffer|Westfall") ? null : all.names()))
                .add("type", type)
                .build("mtest");
        return object.with("test", test).withClass("summary.glht", "glht");
    }

    /** Step-down P-values that count only the hypotheses that could all still be true. */
    private static double[] constrained(Lst object, Estimates all, double[] size, double[] plain, boolean jointly) {
        int[] order = Ordering.order(Dbl.of(plain));
        double[] adjusted = new double[plain.length];
        double most = 0;
        for (int i = 0; i < order.length; i++) {
            for (int[] set : CompatibleHypotheses.largest(LabelledMatrices.of(object.get("linfct")), order, i)) {
                most = Math.max(
                        most,
                        jointly
                                ? largest(object, all.select(set)).upper(size[order[i]])
                                : set.length * plain[order[i]]);
            }
            adjusted[order[i]] = Math.min(1, most);
        }
        return adjusted;
    }

    private static void noteRule(Context context) {
        context.note(
                "the joint law is integrated by a fixed rule; R uses random points, so its last digits vary from run to run.");
    }

    @Builtin(
            name = "confint.glht",
            args = "object, !parm, level = 0.95, calpha, ~...",
            help = "Intervals that hold for all the linear functions at once.")
    static Lst confint(Context context, Lst object, double level, @Nullable Value given) {
        Estimates all = functions(object);
        String side = object.text("alternative");
        boolean joint = (given == null || !given.isNumeric() || given.isObject())
                && chosen(given, "adjusted_calpha").equals("adjusted_calpha");
        double critical = given != null && given.isNumeric()
                ? given.doubles()[0]
                : largest(object, joint ? all : all.select(new int[] {0})).critical(level);
        if (joint && all.size() > 2) noteRule(context);
        Vector table = LabelledMatrices.table(
                all.names(),
                new String[] {"Estimate", "lwr", "upr"},
                all.values(),
                Vectors.along(
                        all.values(), all.standardErrors(), side.equals("less") ? Double.NEGATIVE_INFINITY : -critical),
                Vectors.along(
                        all.values(),
                        all.standardErrors(),
                        side.equals("greater") ? Double.POSITIVE_INFINITY : critical));
        return object.with(
                        "confint", table.withAttr("conf.level", Dbl.of(level)).withAttr("calpha", Dbl.of(critical)))
                .withAttr("type", Str.of(joint ? "adjusted" : "univariate"))
                .withClass("confint.glht", "glht");
    }

    private static void heading(Context context, Lst x, String title, boolean withFit) {
        context.out("\n\t " + title + "\n\n"
                + (x.has("type") ? "Multiple Comparisons of Means: " + x.text("type") + " Contrasts\n\n\n" : ""));
        if (withFit && x.get("model") instanceof Lst model && model.has("call"))
            context.out("Fit: " + Deparser.text(model.get("call")) + "\n\n");
    }

    private static String[] statements(Lst x) {
        String sign = x.text("alternative").equals("less")
                ? " >= "
                : x.text("alternative").equals("greater") ? " <= " : " == ";
        String[] names = functions(x).names();
        return Str.array(names.length, i -> names[i] + sign + x.texts("rhs")[i]);
    }

    @Builtin(
            name = {"print.glht", "print.summary.gtest"},
            args = "x, digits, ~...",
            help = "Prints linear hypotheses, and any test of them all.")
    static void print(Context context, Lst x, @Nullable Integer given) {
        Prose prose = new Prose(context);
        int digits = prose.digits(given, 3);
        heading(context, x, "General Linear Hypotheses", false);
        context.out("Linear Hypotheses:\n");
        prose.print(
                LabelledMatrices.table(
                        statements(x), new String[] {"Estimate"}, functions(x).values()),
                digits);
        context.out("\n");
        if (x.get("test") instanceof Lst test && test.inherits("gtest")) {
            double[] df = test.numbers("df");
            Lst.Builder row = test.text("type").equals("F")
                    ? Lst.builder()
                            .add("F", test.get("fstat"))
                            .add("DF1", df[0])
                            .add("DF2", df[1])
                    : Lst.builder().add("Chisq", test.get("SSH")).add("DF", df[0]);
            context.out("Global Test:\n");
            prose.print(
                    row.add("Pr(>" + test.text("type") + ")", test.get("pvalue"))
                            .frame(),
                    digits);
        }
    }

    @Builtin(name = "print.summary.glht", args = "x, digits, ~...", help = "Prints simultaneous tests.")
    static void printTests(Context context, Lst x, @Nullable Integer digits) {
        heading(context, x, "Simultaneous Tests for General Linear Hypotheses", true);
        Lst test = x.list("test");
        String letter = x.number("df") > 0 ? "t" : "z";
        String tail = x.text("alternative").equals("less")
                ? "<" + letter
                : x.text("alternative").equals("greater") ? ">" + letter : ">|" + letter + "|";
        Vector table = LabelledMatrices.table(
                statements(x),
                new String[] {"Estimate", "Std. Error", letter + " value", "Pr(" + tail + ")"},
                test.numbers("coefficients"),
                test.numbers("sigma"),
                test.numbers("tstat"),
                test.numbers("pvalues"));
        String type = test.text("type");
        // No P-value is shown as smaller than the error of the integration.
        double least = !type.matches("single-step|free|Westfall") || table.nrow() == 1
                ? 0x1p-52
                : table.nrow() == 2 ? 1e-10 : 1e-4;
        context.out("Linear Hypotheses:\n");
        new CoefficientTable(context, table, new Prose(context).digits(digits, 3))
                .options(Dots.NONE.and("eps.Pvalue", least))
                .print();
        context.out(
                type.equals("univariate")
                        ? "(Univariate p values reported)\n\n"
                        : "(Adjusted p values reported -- " + type + " method)\n\n");
    }

    private static String coverage(Lst x) {
        return Dbl.of(100 * x.get("confint").attrOrNull("conf.level").doubles()[0])
                        .strings()[0] + "%"
                + (x.attrOrNull("type").strings()[0].equals("adjusted") ? " family-wise" : "") + " confidence level";
    }

    @Builtin(name = "print.confint.glht", args = "x, digits, ~...", help = "Prints simultaneous intervals.")
    static void printLimits(Context context, Lst x, @Nullable Integer given) {
        Prose prose = new Prose(context);
        int digits = prose.digits(given, 3);
        heading(context, x, "Simultaneous Confidence Intervals", true);
        Vector table = x.vector("confint");
        context.out("Quantile = "
                + prose.rounded(table.attrOrNull("calpha").doubles()[0], digits) + "\n"
                + coverage(x) + "\n \n\nLinear Hypotheses:\n");
        Vector cells = context.invoke(
                        "format", Dots.of(table.bare()).and("digits", digits).and("nsmall", digits))
                .asVector();
        prose.plain(cells.asMatrix(table.nrow(), 3, statements(x), table.dimnames(1)), false, 1);
        context.out("\n");
    }

    @Builtin(name = "plot.glht", args = "x, ...", help = "Draws simultaneous intervals.")
    static void plot(Context context, Lst x, Named options) {
        Lst found = x.has("confint") ? x : confint(context, x, 0.95, null);
        Matrix table = LabelledMatrices.of(found.get("confint"));
        int k = table.rows();
        double[] span = Vectors.finiteRange(table.data());
        double far = 10 * (span[1] - span[0]);
        double[] heights = Vectors.of(k, i -> k - i);
        Plot plot = Plot.of(
                context,
                options.orElse("main", coverage(found))
                        .orElse("xlab", "Linear Function")
                        .orElse("ylab", "")
                        .with("yaxt", "n"));
        plot.frame(span, new double[] {0.5, k + 0.5});
        Plot.of(context, Named.NONE.with("las", 1))
                .axis(2, heights, Str.of(functions(x).names()));
        plot.with("lty", 2).vertical(0);
        plot.segments(
                Vectors.map(table.column(1), v -> Math.max(v, span[0] - far)),
                heights,
                Vectors.map(table.column(2), v -> Math.min(v, span[1] + far)),
                heights);
        plot.orElse("pch", 20).points(table.column(0), heights);
    }

    @Builtin(
            name = "tidy.glht",
            args = "x, conf.int = FALSE, conf.level = 0.95, ...",
            help = "Linear hypotheses with their tests or intervals, as a tibble.")
    static Value tidy(Context context, Lst x, boolean limits, double level, Dots options) {
        Estimates all = functions(x);
        TidyColumns table = new TidyColumns();
        boolean several = x.get("focus").length() > 1;
        if (x.has("focus"))
            table.add(
                    "term",
                    Str.array(all.size(), i -> several ? all.names()[i].replaceFirst(": .*", "") : x.text("focus")));
        table.add(
                "contrast",
                Str.array(all.size(), i -> several ? all.names()[i].replaceFirst(".*?: ", "") : all.names()[i]));
        boolean tests = !x.inherits("confint.glht");
        Lst test = tests
                ? (x.inherits("summary.glht") ? x : summary(context, x, options.get("test"))).list("test")
                : Lst.EMPTY;
        if (tests) table.add("null.value", x.numbers("rhs"));
        table.add("estimate", all.values()).fields(test, "std.error=sigma");
        if (limits || !tests) {
            Matrix ends =
                    LabelledMatrices.of((tests ? confint(context, x, level, options.get("calpha")) : x).get("confint"));
            table.add("conf.low", ends.column(1)).add("conf.high", ends.column(2));
        }
        return table.fields(
                        test,
                        "statistic=tstat",
                        (tests && test.text("type").matches("none|univariate") ? "" : "adj.") + "p.value=pvalues")
                .build();
    }
}

package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.stats.tests.Htest;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.survey.RaoScott;
import epi.model.survey.WeightedSample;
import epi.model.table.Alternative;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Weighted tables, and tests of association and of means. */
final class SurveyTables {
    private static final String STATISTIC = "statistic = c('F', 'Chisq', 'Wald', 'adjWald')";

    private SurveyTables() {}

    @Builtin(
            name = "svytable",
            args = "formula, design, Ntotal = NULL, round = FALSE, ...",
            help = "A table of estimated population counts.")
    static Value table(
            Context context, Value given, Survey survey, @Nullable Double total, boolean round, Dots options) {
        Call formula = Models.formula(context, given);
        double scale = total == null ? 1 : total / Vectors.sum(survey.weights());
        Value left = Formulas.left(formula);
        Value counts = Symbol.of(".weights");
        Call weighted = Formulas.of(
                left == null ? counts : Call.of("I", Call.of("*", left, counts)),
                Formulas.right(formula),
                formula.attr(".Environment"));
        Lst data = survey.variables().with(".weights", Vectors.map(survey.weights(), w -> w * scale));
        Value table =
                context.invoke("xtabs", Dots.of(weighted).and("data", data).and(options));
        if (total != null && left == null)
            table = context.invoke("*", table, Dbl.of(total / Vectors.sum(table.doubles())));
        return (round ? context.invoke("round", table) : table)
                .withClass("svytable", "xtabs", "table")
                .withAttr("call", context.matchedCall());
    }

    @Builtin(
            name = "summary.svytable",
            args = "object, " + STATISTIC + ", ~...",
            help = "A weighted table with its test of association.")
    static Value summary(Context context, Value object, String statistic) {
        Call call = Models.call(object);
        Call test = new Call(
                Symbol.of("svychisq"),
                new Value[] {Null.or(call.arg("formula")), Null.or(call.arg("design")), Str.of(statistic)},
                new String[] {"", "design", "statistic"},
                null);
        return Lst.builder()
                .add("table", object)
                .add("statistic", context.eval(test, context.env()))
                .build("summary.svytable");
    }

    @Builtin(
            name = "print.summary.svytable",
            args = "x, digits = 0, ~...",
            help = "Prints a weighted table and its test.")
    static void print(Context context, Lst x, int digits) {
        context.print(context.invoke("round", x.get("table"), Int.of(digits)));
        context.print(x.get("statistic"));
    }

    @Builtin(
            name = "svychisq",
            args = "formula, design, " + STATISTIC + ", ~na.rm, ~...",
            help = "Rao and Scott's or Wald's test of association in a survey.")
    static Value association(Context context, Value formula, Survey whole, String statistic) {
        Lst variables = whole.variables(formula);
        if (variables.length() != 2) throw new EpiError("Only 2-way tables at the moment\nWrite the formula as ~a + b");
        int[] known = Vectors.which(
                whole.rows(),
                i -> !variables.get(0).asVector().isNa(i)
                        && !variables.get(1).asVector().isNa(i));
        IntFunction<Int> margin = k -> Factors.dropUnused(Frames.rowsOf(context.factor(variables.get(k)), known));
        int[] a = Factors.positions(margin.apply(0));
        int[] b = Factors.positions(margin.apply(1));
        int rows = Factors.levels(margin.apply(0)).length;
        int cols = Factors.levels(margin.apply(1)).length;
        if (rows < 2 || cols < 2) throw new EpiError("each variable needs at least two values");
        Matrix cells = Matrix.of(a.length, rows * cols, (i, k) -> a[i] + rows * b[i] == k ? 1 : 0);
        WeightedSample sample = whole.select(known).sample();
        int df = (rows - 1) * (cols - 1);
        double residual = whole.df();
        String data = Deparser.line(context.call());
        if (statistic.endsWith("Wald")) {
            double bottom = statistic.equals("Wald") ? residual : residual - df + 1;
            double f = RaoScott.independence(sample.total(cells), rows).statistic() / df * bottom / residual;
            return fTest(f, df, bottom)
                    .about("Design-based Wald test of association", data)
                    .build();
        }
        RaoScott.Association found = RaoScott.association(sample.mean(cells), rows, whole.rows());
        double effective = found.effects() * found.effects() / found.squaredEffects();
        Htest test = statistic.equals("F")
                ? fTest(found.pearson() / found.effects(), effective, effective * residual)
                : new Htest()
                        .statistic("X-squared", found.pearson())
                        .named("parameter", "df", df)
                        .p(PValues.chiSquared(found.pearson() * df / found.effects(), df));
        Lst result = test.about("Pearson's X^2: Rao & Scott adjustment", data).build();
        return result.with("p.value", result.vector("p.value").withNames("X-squared"));
    }

    private static Htest fTest(double f, double top, double bottom) {
        return new Htest()
                .statistic("F", f)
                .add("parameter", Dbl.of(top, bottom).withNames("ndf", "ddf"))
                .p(PValues.f(f, top, bottom));
    }

    @Builtin(
            name = "svyttest",
            args = "formula, design, ~na.rm, !...",
            help = "The design-based t test of one mean (y ~ 0) or of two.")
    static Value means(Context context, Value given, Survey survey) {
        Call formula = Models.formula(context, given);
        boolean single = Formulas.right(formula).isNumeric();
        Call model = single ? Formulas.of(Formulas.left(formula), Dbl.of(1), formula.attr(".Environment")) : formula;
        Lst fit = SurveyModels.fitGlm(context, model, survey, Str.of("gaussian"), true, Dots.NONE);
        Estimates all = Fitted.of(context, fit).estimates();
        if (!single
                && (all.size() != 2
                        || Groups.of(fit.list("model").get(1).asVector()).count() != 2))
            throw new EpiError("group must be binary");
        int last = all.size() - 1;
        Wald test = new Wald(
                all.values()[last], all.standardErrors()[last], single ? survey.df() - 1 : fit.number("df.residual"));
        return new Htest()
                .statistic("t", test.statistic())
                .named("parameter", "df", test.df())
                .p(test.p())
                .interval(test.limits(0.95, Alternative.TWO_SIDED), 0.95)
                .estimate(single ? "mean" : "difference in mean", test.estimate(), 0)
                .about(
                        "two.sided",
                        single ? "Design-based one-sample t-test" : "Design-based t-test",
                        Deparser.line(formula))
                .add("se", Dbl.of(test.error()).withNames(all.names()[last]))
                .build()
                .withClass("svyttest", "htest");
    }

    @Builtin(
            name = "confint.svyttest",
            args = "object, ~parm, level = 0.95, ~...",
            help = "The interval of a design-based t test.")
    static Value limits(Context context, Lst object, double level) {
        Dbl limits = Dbl.of(new Wald(object.number("estimate"), object.number("se"), object.number("parameter"))
                .limits(level, Alternative.TWO_SIDED));
        return (level == 0.95
                        ? limits.asMatrix(1, 2, object.vector("se").names(), new Prose(context).limitLabels(level))
                        : limits)
                .withAttr("conf.level", Dbl.of(level));
    }
}

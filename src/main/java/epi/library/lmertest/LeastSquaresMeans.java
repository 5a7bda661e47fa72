package epi.library.lmertest;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.lme4.MixedCall;
import epi.library.lme4.MixedView;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The means of the levels of factors in a mixed model, with other factors balanced and numbers at their means. */
final class LeastSquaresMeans {
    private LeastSquaresMeans() {}

    @Builtin(
            name = {"ls_means", "lsmeansLT", "difflsmeans"},
            args = "model, which = NULL, level = 0.95, " + MixedTests.DDF + ", pairwise = FALSE, ~...",
            help = "The least squares means of each term of factors, or their differences.")
    static Value means(
            Context context, Value model, String @Nullable [] which, double level, String method, boolean pairwise) {
        MixedView fit = MixedTests.linear(context, model);
        Terms terms = fit.terms();
        Lst frame = fit.frame().value();
        String[] columns = terms.columnNames();
        String[] variables = Arrays.copyOfRange(columns, 1, columns.length);
        Predicate<String> isFactor = name -> frame.get(name).isFactor() || frame.get(name) instanceof Str;
        if (Items.any(
                List.of(variables),
                name -> !isFactor.test(name)
                        && (frame.get(name).isMatrix() || !frame.get(name).isNumeric())))
            throw new EpiError(context.name() + "() in epi needs variables that are factors or plain numbers");
        Lst grid = context.invoke(
                        "expand.grid",
                        Dots.fromList(Lst.named(
                                variables,
                                v -> isFactor.test(variables[v])
                                        ? Str.of(Factors.levels(context.factor(frame.get(variables[v]))))
                                        : Dbl.of(Vectors.mean(frame.numbers(variables[v]))))))
                .asList();
        Matrix x = rows(fit, frame, variables, grid, isFactor);
        List<String> labels = new ArrayList<>();
        List<double[]> contrasts = new ArrayList<>();
        for (String label : which != null ? which : terms.labels()) {
            int t = List.of(terms.labels()).indexOf(label);
            String[] own = t < 0 ? new String[0] : Positions.pick(columns, terms.variablesOf(t));
            if (t < 0 || !Items.all(own, isFactor)) {
                if (which == null) continue;
                throw new EpiError(
                        "'which' must be terms of the model that are made of factors, and " + label + " is not");
            }
            Str cells = Str.tabulate(
                    x.rows(), i -> Items.joined(List.of(own), name -> name + context.strings(grid.get(name))[i], ":"));
            Groups groups = Groups.of(cells);
            int[][] members = groups.members();
            IntFunction<double[]> mean =
                    g -> Vectors.of(x.cols(), j -> Vectors.mean(Vectors.select(x.column(j), members[g])));
            for (int a = 0; a < members.length; a++) {
                if (!pairwise && !context.name().equals("difflsmeans")) {
                    labels.add(cells.text(members[a][0]));
                    contrasts.add(mean.apply(a));
                    continue;
                }
                for (int b = a + 1; b < members.length; b++) {
                    labels.add(cells.text(members[a][0]) + " - " + cells.text(members[b][0]));
                    contrasts.add(Vectors.along(mean.apply(a), mean.apply(b), -1));
                }
            }
        }
        List<Wald> tests = Items.map(contrasts, MixedTests.tests(fit, method)::test);
        return new AnovaTable(labels.toArray(String[]::new))
                .add("Estimate", i -> tests.get(i).estimate())
                .add("Std. Error", i -> tests.get(i).error())
                .add("df", i -> tests.get(i).df())
                .add("t value", i -> tests.get(i).statistic())
                .add("lower", i -> tests.get(i).interval(level).lower())
                .add("upper", i -> tests.get(i).interval(level).upper())
                .add("Pr(>|t|)", i -> tests.get(i).p())
                .build()
                .withAttr("confidence_level", Dbl.of(level))
                .withClass("ls_means", "data.frame");
    }

    /** The design of the grid, whose columns stand in for those of the model's frame. */
    private static Matrix rows(MixedView fit, Lst frame, String[] variables, Lst grid, Predicate<String> isFactor) {
        Lst changed = Frames.rows(frame, new int[grid.nrow()]);
        for (String name : variables) {
            Vector own = isFactor.test(name) ? fit.context().factor(frame.get(name)) : Dbl.of();
            changed = changed.with(name, grid.vector(name).withAttributes(own.attributes()));
        }
        ModelMatrix all = MixedCall.design(
                fit.context(),
                fit.terms(),
                new ModelFrame(changed.withAttr("terms", frame.attr("terms"))),
                fit.value().get("contrasts"));
        if (all.names().length != fit.names().length)
            throw new EpiError("epi has no least squares means where some cells are empty");
        return all.design().toMatrix();
    }

    @Builtin(name = "print.ls_means", args = "x, digits, ~...", help = "Prints least squares means.")
    static void print(Context context, Lst x, @Nullable Integer digits) {
        context.out("Least Squares Means table:\n\n");
        Lst shown = x.with("df", Vectors.map(x.numbers("df"), df -> Prose.round(df, 1)))
                .withClass("data.frame");
        context.invoke(
                "printCoefmat",
                Dots.of(shown)
                        .and("digits", new Prose(context).digits(digits, 2))
                        .and("cs.ind", Int.of(1, 2, 5, 6))
                        .and("tst.ind", 4)
                        .and("has.Pvalue", true)
                        .and("P.values", true));
        context.out("\n  Confidence level: "
                + Dbl.of(100 * x.attrOrNull("confidence_level").doubles()[0]).strings()[0]
                + "%\n  Degrees of freedom method: Satterthwaite \n");
    }
}

package epi.library.lme4;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.library.fit.Models;
import epi.library.graphics.Panels;
import epi.library.graphics.Plot;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Variables;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.mixed.MixedLeverage;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Checks of a mixed model, and the separate fits that come before one. */
final class MixedDiagnostics {
    private MixedDiagnostics() {}

    @Builtin(
            name = "plot.merMod",
            args = "x, form, abline, !id = NULL, ~grid, ...",
            help =
                    "Draws Pearson's residuals against the fitted values, or a formula in which a dot stands for the model.")
    static void plot(Context context, Lst x, @Nullable Value given, double @Nullable [] line, Dots options) {
        MixedView fit = MixedView.of(context, x);
        Call formula =
                Models.formula(context, given != null ? given : Str.of("resid(., type = \"pearson\") ~ fitted(.)"));
        Value left = Formulas.left(formula);
        if (left == null) throw new EpiError("'form' must be as resid(.) ~ fitted(.)");
        Value right = Formulas.right(formula);
        Call panels = right instanceof Call bar && bar.functionName().equals("|") ? bar : null;
        Value across = panels != null ? panels.arg(0) : right;
        Env scope = Env.of(
                fit.frame().value().with(".", x.with("na.action", Null.VALUE)),
                Variables.scope(context, usedRows(fit), context.env()));
        Vector u = context.eval(across, scope).asVector();
        Vector v = context.eval(left, scope).asVector();
        Named style = new Named(options)
                .without("type")
                .orElse("xlab", Deparser.line(across))
                .orElse("ylab", Deparser.line(left));
        if (v.isFactor()) {
            context.invoke("plot", Dots.of(v, u).and("horizontal", true).and(style.dots()));
            return;
        }
        BiConsumer<int[], Named> panel = (rows, looks) -> {
            Vector a = Frames.rowsOf(u, rows);
            Vector b = Frames.rowsOf(v, rows);
            context.invoke("plot", looks.after(a, b));
            if (List.of(new Named(options).texts("type")).contains("smooth"))
                context.invoke("lines", context.invoke("lowess", a, b));
            if (line != null && line.length == 2) context.invoke("abline", Dbl.of(line[0]), Dbl.of(line[1]));
            else if (line != null || given == null)
                context.invoke("abline", Dots.NONE.and("h", line != null ? line : new double[1]));
        };
        if (panels == null) {
            panel.accept(Vectors.range(u.length()), style);
            return;
        }
        Int groups = context.factor(context.eval(panels.arg(1), scope));
        String[] levels = Factors.levels(groups);
        int[][] members = Groups.members(Factors.positions(groups), levels.length);
        int columns = (int) Math.ceil(Math.sqrt(levels.length));
        Named shared = (u.isFactor() ? style : style.orElse("xlim", Vectors.finiteRange(u.doubles())))
                .orElse("ylim", Vectors.finiteRange(v.doubles()));
        Plot.of(context, Named.NONE).keepingLayout(() -> {
            context.invoke(
                    "par",
                    Dots.NONE
                            .and("mfrow", Int.of((levels.length + columns - 1) / columns, columns))
                            .and("mar", Dbl.of(2, 2, 1.5, 0.5)));
            for (int g = 0; g < levels.length; g++) panel.accept(members[g], shared.with("main", levels[g]));
        });
    }

    /** The rows of the data that the fit used, for variables outside the model; NULL if they cannot be found. */
    private static Value usedRows(MixedView fit) {
        Context context = fit.context();
        Value data = context.attempt(
                () -> context.eval(Null.or(Models.call(fit.value()).arg("data")), context.env()));
        if (data == null || !data.isFrame()) return Null.VALUE;
        int[] rows = Groups.match(fit.frame().rowLabels(), Frames.rowLabels(data.asList()));
        return Vectors.any(rows, row -> row < 0) ? Null.VALUE : Frames.rows(data.asList(), rows);
    }

    @Builtin(
            name = "qqmath",
            args = "x, ~data, !id = NULL, ...",
            help = "A normal quantile plot of a mixed model's residuals, or of each of its random effects.")
    static void quantiles(Context context, Value x, Named options) {
        if (!x.inherits("merMod") && !x.inherits("ranef.mer"))
            throw new EpiError("qqmath() in epi draws only a mixed model or its ranef()\nUse qqnorm()");
        Lst.Builder sets = Lst.builder();
        if (x.inherits("merMod"))
            sets.add(
                    "Standardized residuals",
                    context.invoke(
                            "residuals", Dots.of(x).and("type", "pearson").and("scaled", true)));
        else for (Value table : x.asList().data()) sets.addAll(table.asList());
        Lst all = sets.build();
        Panels.draw(context, all.length(), k -> {
            context.invoke(
                    "qqnorm",
                    options.orElse("ylab", all.name(k)).orElse("main", "").after(all.get(k)));
            context.invoke("qqline", all.get(k));
        });
    }

    @Builtin(
            name = {"hatvalues.merMod", "cooks.distance.merMod"},
            args = "model, !fullHatMatrix = FALSE, ~...",
            help = "The leverage or Cook's distance of each row in a linear mixed model.")
    static Value leverages(Context context, MixedView fit) {
        if (!fit.isLinear())
            throw new EpiError(context.name().replace(".merMod", "") + "() in epi needs a fit of lmer, not of glmer");
        double[] hat = MixedLeverage.of(
                fit.matrix().design().toMatrix(),
                fit.setup().model(false, 1).random().terms(),
                fit.point().factors(),
                fit.numbers("prior.weights"));
        if (context.name().startsWith("hat")) return fit.byRow(hat);
        double[] residuals = fit.residuals("pearson");
        return fit.byRow(Vectors.of(
                hat.length,
                i -> Math.pow(residuals[i] / (1 - hat[i]) / fit.number("sigma"), 2) * hat[i] / fit.names().length));
    }

    @Builtin(
            name = {"dotplot", "plot.ranef.mer"},
            args = "x, ~data, ~main, ~scales, ~strip, !transf, level = 0.95, ...",
            help = "Draws the random effects in order, with their intervals.")
    static void caterpillar(Context context, Value effects, double level, Named options) {
        if (!effects.inherits("ranef.mer"))
            throw new EpiError("dotplot() in epi draws only the result of ranef()\nUse dotchart() or ggplot()");
        Lst all = context.invoke("as.data.frame", effects).asList();
        String[] groups = context.strings(all.get("grpvar"));
        String[] terms = context.strings(all.get("term"));
        Groups panels = Groups.ofRows(List.of(Str.of(groups), Str.of(terms)), groups.length);
        int[][] members = panels.members();
        Panels.draw(context, members.length, k -> {
            int[] rows = Positions.pick(
                    members[k], Ordering.order(all.vector("condval").select(members[k])));
            double[] values = Vectors.select(all.numbers("condval"), rows);
            double[] errors = all.has("condsd") ? Vectors.select(all.numbers("condsd"), rows) : new double[rows.length];
            double[] lower = Vectors.along(values, errors, -Wald.critical(level));
            double[] upper = Vectors.along(values, errors, Wald.critical(level));
            double[] heights = Vectors.of(rows.length, i -> i + 1);
            Named style = options.orElse("xlab", terms[rows[0]])
                    .orElse("ylab", groups[rows[0]])
                    .orElse("pch", 19)
                    .orElse("xlim", Vectors.finiteRange(lower, upper))
                    .with("yaxt", "n");
            context.invoke("plot", style.after(Dbl.of(values), Dbl.of(heights)));
            Plot plot = Plot.of(context, Named.NONE.with("las", 1).with("cex.axis", 0.7));
            plot.segments(lower, heights, upper, heights);
            plot.with("lty", 3).vertical(0);
            plot.axis(2, heights, Str.of(context.strings(all.get("grp"))).select(rows));
        });
    }

    @Builtin(
            name = "rePCA",
            args = "x",
            help = "The principal components of each group's random effects, relative to the residual error.")
    static Value components(Context context, MixedView fit) {
        Str owners = Str.of(LabelledMatrices.names(fit.columns()));
        String[] groups = owners.select(Groups.of(owners).firsts()).strings();
        return Lst.named(groups, g -> {
                    List<Matrix> blocks = Items.map(
                            Arrays.stream(Vectors.which(
                                            owners.length(), t -> owners.text(t).equals(groups[g])))
                                    .boxed()
                                    .toList(),
                            fit.point().factors()::get);
                    int size = Items.total(blocks, Matrix::rows);
                    Matrix whole = Matrix.zeros(size, size);
                    int first = 0;
                    for (Matrix block : blocks) {
                        for (int i = 0; i < block.rows(); i++)
                            for (int j = 0; j < block.cols(); j++) whole.set(first + i, first + j, block.get(i, j));
                        first += block.rows();
                    }
                    Lst found =
                            context.invoke("svd", LabelledMatrices.value(whole)).asList();
                    return Lst.builder()
                            .add("sdev", found.get("d"))
                            .add("rotation", found.get("u"))
                            .add("center", false)
                            .add("scale", false)
                            .build("prcomp");
                })
                .withClass("prcomplist");
    }

    @Builtin(name = "summary.prcomplist", args = "object, ~...", help = "The share of variance in each component.")
    static Value summary(Context context, Lst object) {
        return Lst.named(LabelledMatrices.names(object), g -> context.invoke("summary", object.get(g)));
    }
}

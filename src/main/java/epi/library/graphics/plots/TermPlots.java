package epi.library.graphics.plots;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** {@code termplot}: each term's share of the linear predictor against its variable. */
final class TermPlots {
    private TermPlots() {}

    /** One term at each row; {@code errors} is empty unless they were asked for. */
    private record Term(String label, Vector x, String variable, double[] effects, double[] errors, double[] partial) {
        /** One row for each value of the variable, in order. */
        int[] distinct() {
            int[] firsts = Groups.of(x).firsts();
            return Vectors.filter(Positions.pick(firsts, Ordering.order(x.select(firsts))), i -> !x.isNa(i));
        }

        double[] band(int sign) {
            return Vectors.of(errors.length, i -> effects[i] + 2 * sign * errors[i]);
        }
    }

    @Builtin(
            name = "stats::termplot",
            args =
                    "model, data = NULL, !envir, partial.resid = FALSE, rug = FALSE, terms = NULL, se = FALSE, xlabs = NULL, ylabs = NULL, main = NULL, col.term = 2, lwd.term = 1.5, col.se = 'orange', "
                            + "lty.se = 2, lwd.se = 1, col.res = 'gray', col.smth = 'darkred', lty.smth = 2, span.smth = 2/3, ~ask, smooth = NULL, ylim = 'common', plot = TRUE, !transform.x = FALSE, !use.factor.levels = TRUE, ...",
            help = "Plots each term of a model against its variable.")
    static Value termplot(Context context, Lst model, Named options) {
        List<Term> terms = terms(context, model, options);
        if (!options.flag("plot", true)) {
            Lst.Builder tables = Lst.builder();
            for (Term term : terms) {
                int[] rows = term.distinct();
                tables.add(
                        term.variable,
                        Lst.builder()
                                .add("x", Frames.rowsOf(term.x, rows))
                                .add("y", Vectors.select(term.effects, rows))
                                .addIfPresent(
                                        "se",
                                        term.errors.length == 0
                                                ? null
                                                : Dbl.of(term.errors).select(rows))
                                .frame());
            }
            return tables.build()
                    .withAttr(
                            "constant",
                            context.invoke("predict", Dots.of(model).and("type", "terms"))
                                    .attr("constant"));
        }
        java.util.function.Function<Term, double[]> extent =
                term -> Vectors.finiteRange(term.effects, term.band(-1), term.band(1), term.partial);
        double[] common = Vectors.finiteRange(terms.stream().map(extent).toArray(double[][]::new));
        for (int k = 0; k < terms.size(); k++) {
            Term term = terms.get(k);
            double[] ylim = !(options.get("ylim") instanceof Str)
                    ? options.numbers("ylim", common)
                    : options.choice("ylim", "common", "free").equals("free") ? extent.apply(term) : common;
            String[] xLabels = options.texts("xlabs", term.variable);
            String[] yLabels = options.texts("ylabs", "Partial for " + term.label);
            draw(
                    Plot.of(
                            context,
                            options.with("ylim", ylim)
                                    .orElse("xlab", xLabels[k % xLabels.length])
                                    .orElse("ylab", yLabels[k % yLabels.length])),
                    term);
        }
        return context.invisible(Int.of(terms.size()));
    }

    private static List<Term> terms(Context context, Lst given, Named options) {
        Lst model = given.with("na.action", Null.VALUE);
        boolean withErrors = options.flag("se", false);
        Value predicted =
                context.invoke("predict", Dots.of(model).and("type", "terms").and("se.fit", withErrors));
        Vector effects = (predicted instanceof Lst parts ? parts.get("fit") : predicted).asVector();
        String[] labels = effects.labels(1);
        double[] residuals = options.flag("partial.resid", false)
                ? context.invoke("residuals", Dots.of(model).and("type", "working"))
                        .doubles()
                : new double[0];
        List<Term> terms = new ArrayList<>();
        for (int j : options.has("terms")
                ? Subscripts.bounded(options.required("terms"), effects, 1)
                : Positions.range(0, labels.length)) {
            Value expr = Context.parse(labels[j]);
            if (expr instanceof Call call && call.functionName().equals(":")) {
                context.warn("'model' appears to involve interactions, which are not drawn");
                continue;
            }
            Value carrier = expr;
            while (carrier instanceof Call call
                    && call.size() > 0
                    && !call.functionName().endsWith("factor")
                    && !call.functionName().equals("$")) {
                carrier = call.arg(0);
            }
            double[] effect = Frames.column(effects, j).doubles();
            terms.add(new Term(
                    labels[j],
                    variable(context, given, carrier, options, effect.length),
                    Deparser.label(carrier),
                    effect,
                    withErrors
                            ? Frames.column(predicted.asList().vector("se.fit"), j)
                                    .doubles()
                            : new double[0],
                    Vectors.of(residuals.length, i -> residuals[i] + effect[i])));
        }
        return terms;
    }

    /** A variable at the rows of the fit: from the model frame if it is there, and otherwise from the data. */
    private static Vector variable(Context context, Lst model, Value expr, Named options, int rows) {
        Lst frame = context.invoke("model.frame", model).asList();
        Value values = frame.get(Deparser.label(expr));
        if (values.isNull()) {
            Env env = context.invoke("formula", model).attr(".Environment") instanceof Env own ? own : context.env();
            Value data = options.or(
                    "data",
                    model.get("call") instanceof Call call ? context.eval(Null.or(call.arg("data")), env) : Null.VALUE);
            Vector all = context.eval(expr, data instanceof Lst columns ? Env.of(columns, env) : env)
                    .asVector();
            values = all.length() == rows
                    ? all
                    : Frames.rowsOf(
                            all,
                            Groups.match(
                                    Frames.rowLabels(frame),
                                    data.isFrame()
                                            ? Frames.rowLabels(data)
                                            : Str.of(Int.range(1, all.length()).strings())));
        }
        return values instanceof Str || values instanceof Lgl ? context.factor(values) : values.asVector();
    }

    private static void draw(Plot plot, Term term) {
        Named style = plot.style();
        double[] x = term.x.doubles();
        int[] rows = term.distinct();
        double[] at = Vectors.select(x, rows);
        boolean levels = term.x.isFactor();
        int count = levels ? Factors.levels(term.x).length : 0;
        (levels ? plot.with("xaxt", "n") : plot)
                .frame(levels ? new double[] {0.5, count + 0.5} : Vectors.finiteRange(x), style.numbers("ylim"));
        if (levels) plot.plain().axis(1, Int.range(1, count).doubles(), term.x.attrOrNull("levels"));
        BiConsumer<Plot, double[]> line = (pen, y) -> {
            double[] heights = Vectors.select(y, rows);
            if (levels) {
                pen.segments(
                        Vectors.of(at.length, i -> at[i] - 0.4),
                        heights,
                        Vectors.of(at.length, i -> at[i] + 0.4),
                        heights);
            } else {
                pen.lines(at, heights);
            }
        };
        line.accept(plot.using("col", "col.term").using("lwd", "lwd.term"), term.effects);
        for (int sign : term.errors.length == 0 ? new int[0] : new int[] {-1, 1}) {
            line.accept(plot.using("col", "col.se").using("lty", "lty.se").using("lwd", "lwd.se"), term.band(sign));
        }
        if (term.partial.length > 0) {
            plot.using("col", "col.res").points(x, term.partial);
            if (style.has("smooth") && !levels) {
                Smoothing.addLowess(
                        plot.using("col", "col.smth").using("lty", "lty.smth"),
                        x,
                        term.partial,
                        style.number("span.smth", 1),
                        3);
            }
        }
        if (style.flag("rug", false)) plot.context().invoke("rug", Dbl.of(at));
    }
}

package epi.library.proc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.graphics.FormulaData;
import epi.library.graphics.Plot;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.prediction.Roc;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Coercion;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Building ROC curves, and the areas under them. */
final class RocCurves {
    private RocCurves() {}

    @Builtin(
            name = "roc",
            args =
                    "response, predictor, controls, cases, !density.controls, !density.cases, levels, percent = FALSE, na.rm = TRUE, direction = c('auto', '<', '>'), ~algorithm, quiet = FALSE, smooth = FALSE, !smooth.method = 'binormal', smooth.n = 512, !density, auc = TRUE, ci = FALSE, "
                            + "plot = FALSE, ...",
            generic = true,
            help = "A receiver operating characteristic curve.")
    static Value roc(Context context, Named rest) {
        return build(context, rest, context.matchedCall().withFunction(Symbol.of("roc.default")));
    }

    @Builtin(name = "roc.formula", args = "formula, data, ...", help = "The ROC curve of each predictor in a formula.")
    static Value formula(Context context, Call formula, Named rest) {
        FormulaData data = FormulaData.of(context, formula, rest);
        Call call = context.matchedCall().withFunction(Symbol.of("roc.formula"));
        Lst.Builder curves = Lst.builder();
        for (FormulaData.Variable term : data.terms()) {
            Named options = rest.without("data", "subset")
                    .with("response", data.requiredResponse().values())
                    .with("predictor", term.values());
            curves.add(
                    term.label(),
                    build(
                                    context,
                                    options,
                                    data.terms().size() == 1
                                            ? call
                                            : call.withArg(
                                                    "formula",
                                                    Call.of("~", formula.arg(0), Context.parse(term.label()))))
                            .asList()
                            .with("predictor.name", term.label())
                            .with("response.name", data.requiredResponse().label()));
        }
        return curves.size() == 1 ? curves.build().get(0) : curves.build();
    }

    @Builtin(
            name = "roc.data.frame",
            args = "data, response, predictor, !ret = 'roc', ...",
            help = "The ROC curve of two columns of a data frame.")
    static Value frame(Context context, Lst data, Lazy response, Lazy predictor, Named rest) {
        java.util.function.Function<Lazy, Value> column = name -> data.vector(
                name.expr() instanceof Str text && text.length() == 1 ? text.text(0) : Deparser.label(name.expr()));
        return build(
                context,
                rest.with("response", column.apply(response)).with("predictor", column.apply(predictor)),
                context.matchedCall().withFunction(Symbol.of("roc.data.frame")));
    }

    private static Value build(Context context, Named given, Call call) {
        if (given.flag("smooth", false)) {
            if (given.flag("ci", false)
                    || Stream.of("density", "density.controls").anyMatch(given::has)
                    || !given.text("smooth.method", "binormal").equals("binormal"))
                throw new EpiError("epi smooths only by the binormal method, and without 'ci'");
            Lst smooth = BinormalCurves.smoothed(
                    context,
                    new Curve(build(context, given.without("smooth", "plot"), call)
                            .asList()),
                    given.integer("smooth.n", 512),
                    call);
            if (given.flag("plot", false))
                context.invoke(
                        "plot",
                        given.without("response", "predictor", "smooth", "plot", "")
                                .after(smooth));
            return smooth;
        }
        Named options = given.has("response") ? given : fromGroups(given);
        Vector response = options.required("response").asVector();
        Vector predictor = options.required("predictor").asVector();
        if (!predictor.isNumeric() && !predictor.inherits("ordered")) {
            throw new EpiError("Predictor must be numeric or ordered.");
        }
        if (predictor.isMatrix()) context.warn("the predictor is a matrix, and is used as a vector");
        if (response.length() != predictor.length()) {
            throw new EpiError("Response and predictor must be vectors of the same length.");
        }
        if (!options.flag("na.rm", true) && (response.anyNa() || predictor.anyNa())) return Lgl.NA;
        String[] levels = levels(context, options, response);
        String[] labels = context.strings(response);
        IntFunction<int[]> members =
                k -> Positions.where(labels.length, i -> levels[k].equals(labels[i]) && !predictor.isNa(i));
        Vector marker = Dbl.of(scores(context, predictor)).withAttr("names", predictor.namesVector());
        Vector controls = Frames.rowsOf(marker, members.apply(0));
        Vector cases = Frames.rowsOf(marker, members.apply(1));
        if (controls.length() == 0 || cases.length() == 0) {
            throw new EpiError(controls.length() == 0 ? "No control observation." : "No case observation.");
        }
        String direction = options.choice("direction", "auto", "<", ">");
        if (direction.equals("auto")) {
            direction = context.invoke("median", controls).doubles()[0]
                            <= context.invoke("median", cases).doubles()[0]
                    ? "<"
                    : ">";
            if (!options.flag("quiet", false)) context.message("Setting direction: controls " + direction + " cases");
        }
        int[] used = Arrays.stream(Positions.concat(members.apply(0), members.apply(1)))
                .sorted()
                .toArray();
        Lst fields = points(Lst.builder()
                .add("percent", options.flag("percent", false))
                .add("direction", direction)
                .add("cases", cases)
                .add("controls", controls)
                .build("roc"));
        fields = fields.with("auc", options.flag("auc", true) ? area(new Curve(fields), options) : Null.VALUE)
                .with("call", call)
                .with("original.predictor", predictor)
                .with("original.response", response)
                .with("predictor", Frames.rowsOf(predictor.isFactor() ? marker : predictor, used))
                .with("response", Frames.rowsOf(response, used))
                .with("levels", Str.of(levels));
        if (options.flag("ci", false)) {
            fields = fields.with(
                    "ci",
                    context.invoke(
                            "ci",
                            options.only(
                                            "conf.level",
                                            "boot.n",
                                            "of",
                                            "boot.stratified",
                                            "specificities",
                                            "sensitivities",
                                            "thresholds")
                                    .with("method", options.get("ci.method"))
                                    .after(fields)));
        }
        if (options.flag("plot", false)) {
            RocPlots.draw(Plot.of(context, options), new Curve(fields), options.flag("add", false));
        }
        return fields;
    }

    /** An ordered factor stands for its labels if they are numbers, and otherwise for their ranks. */
    private static double[] scores(Context context, Vector predictor) {
        if (!predictor.isFactor()) return predictor.doubles();
        double[] labels = Items.doubles(Factors.levels(predictor), Coercion::parseNumber);
        if (Vectors.allFinite(labels))
            return Dbl.of(labels).select(Factors.positions(predictor)).data();
        context.warn(
                "Ordered predictor converted to numeric vector. Threshold values will not correspond to values in predictor.");
        return predictor.doubles();
    }

    private static Named fromGroups(Named options) {
        Vector controls = options.required("controls").asVector();
        Vector all = Combining.concat(controls, options.required("cases").asVector());
        return options.with("predictor", all)
                .with("response", Dbl.tabulate(all.length(), i -> i < controls.length() ? 0 : 1))
                .with("levels", 0, 1);
    }

    private static String[] levels(Context context, Named options, Vector response) {
        String[] levels = options.has("levels")
                ? context.strings(options.required("levels"))
                : Factors.levels(context.factor(response));
        if (levels.length < 2 || (levels.length > 2 && options.has("levels"))) {
            throw new EpiError("'response' must have two levels");
        }
        if (levels.length > 2) {
            context.warn(
                    "'response' has more than two levels. Consider setting 'levels' explicitly\nThe first two are used");
        }
        if (!options.has("levels") && !options.flag("quiet", false)) {
            context.message("Setting levels: control = " + levels[0] + ", case = " + levels[1]);
        }
        return Arrays.copyOf(levels, 2);
    }

    /** With the points of the curve after the first field, from a sensitivity of one downwards. */
    static Lst points(Lst fields) {
        Curve curve = new Curve(fields);
        Roc model = curve.model();
        double[] cuts = model.thresholds();
        return Lst.builder()
                .add("percent", fields.get("percent"))
                .add("sensitivities", Vectors.of(cuts.length, i -> curve.scale() * model.sensitivity(cuts[i])))
                .add("specificities", Vectors.of(cuts.length, i -> curve.scale() * model.specificity(cuts[i])))
                .add("thresholds", Vectors.of(cuts.length, i -> curve.sign() * cuts[i]))
                .addAll(fields.with("percent", Null.VALUE))
                .build("roc");
    }

    @Builtin(
            name = "auc",
            args =
                    "x, ..., partial.auc = FALSE, partial.auc.focus = c('specificity', 'sensitivity'), partial.auc.correct = FALSE",
            help = "The area under a ROC curve, or under part of it.")
    static Value auc(Context context, Named options) {
        if (Curve.subject(options).inherits("smooth.roc") && options.numbers("partial.auc", 0).length == 1)
            return Curve.subject(options).asList().get("auc");
        return area(Curve.of(context, Curve.subject(options), options), options);
    }

    static Value area(Curve curve, Named options) {
        double[] bounds = options.numbers("partial.auc", 0);
        Value area = Dbl.of(curve.scale() * curve.model().area()).withAttr("partial.auc", Lgl.FALSE);
        if (bounds.length > 1) {
            String focus = options.choice("partial.auc.focus", "specificity", "sensitivity");
            double low = Math.min(bounds[0], bounds[1]) / curve.scale();
            double high = Math.max(bounds[0], bounds[1]) / curve.scale();
            double[] x = curve.numbers(focus.equals("specificity") ? "specificities" : "sensitivities");
            double[] y = curve.numbers(focus.equals("specificity") ? "sensitivities" : "specificities");
            double part =
                    Roc.areaBetween(x, y, low * curve.scale(), high * curve.scale()) / (curve.scale() * curve.scale());
            boolean corrected = options.flag("partial.auc.correct", false);
            // McClish (1989): chance is put at a half and perfection at one.
            double chance = (high - low) * (1 - (high + low) / 2);
            if (corrected) part = part < chance ? Na.DOUBLE : (1 + (part - chance) / (high - low - chance)) / 2;
            area = Dbl.of(curve.scale() * part)
                    .withAttr("partial.auc", Dbl.of(high * curve.scale(), low * curve.scale()))
                    .withAttr("partial.auc.focus", Str.of(focus))
                    .withAttr("partial.auc.correct", Lgl.of(corrected));
        }
        return area.withAttr("percent", curve.value().get("percent"))
                .withAttr("roc", curve.value())
                .withClass("auc", "numeric");
    }

    @Builtin(
            name = {"Ops.auc", "Math.auc", "Ops.ci.auc", "Math.ci.auc"},
            args = "...",
            help = "Computes with an area as a plain number.")
    static Value compute(Context context, Dots operands) {
        return context.invoke(
                context.generic(),
                Dots.fromList(operands.toList()
                        .map(x -> x.inherits("auc") || x.inherits("ci.auc")
                                ? x.asVector().bare()
                                : x)));
    }

    static String brief(Context context, double value, @Nullable Integer digits) {
        return Digits.text(value, digits != null ? digits : Math.max(3, context.digits() - 3), 0);
    }

    @Builtin(name = "print.auc", args = "x, digits = NULL, ~...", help = "Prints an area under a curve.")
    static void printArea(Context context, Vector x, @Nullable Integer digits) {
        String unit = x.attrOrNull("percent").isTrue() ? "%" : "";
        String label = "Area under the curve";
        if (x.attr("partial.auc") instanceof Dbl bounds) {
            label = (x.attrOrNull("partial.auc.correct").isTrue() ? "Corrected partial" : "Partial")
                    + " area under the curve (" + context.strings(x.attrOrNull("partial.auc.focus"))[0] + " "
                    + String.join(unit + "-", context.strings(bounds)) + unit + ")";
        }
        context.out(label + ": " + brief(context, x.doubles()[0], digits) + unit + "\n");
    }

    @Builtin(
            name = "print.roc",
            args = "x, digits = NULL, call = TRUE, ~...",
            help = "Prints a ROC curve's data and area.")
    static void print(Context context, Lst x, @Nullable Integer digits, boolean withCall) {
        if (withCall) printCall(context, x);
        printData(context, x);
        if (x.has("auc")) printArea(context, x.vector("auc"), digits);
        else context.out("Area under the curve not computed.\n");
        if (x.has("ci"))
            context.invoke("print", Dots.of(x.get("ci")).and("digits", digits == null ? null : Int.of(digits)));
    }

    static void printCall(Context context, Lst x) {
        context.out("\nCall:\n" + String.join("", Deparser.lines(x.get("call"), Deparser.USUAL_WIDTH)) + "\n\n");
    }

    static void printData(Context context, Lst x) {
        if (!(x.get("call") instanceof Call call)) throw new EpiError("this ROC curve has no call");
        UnaryOperator<String> name = role -> x.has(role + ".name")
                ? context.strings(x.get(role + ".name"))[0]
                : Deparser.label(Null.or(call.arg(role)));
        boolean groups = call.arg("cases") != null;
        IntFunction<String> level = k -> groups ? "" : " (" + name.apply("response") + " " + x.texts("levels")[k] + ")";
        context.out("Data: " + (groups ? "" : name.apply("predictor") + " in ")
                + x.get("controls").length() + " controls" + level.apply(0) + " "
                + x.text("direction") + " " + x.get("cases").length() + " cases" + level.apply(1)
                + ".\n");
    }
}

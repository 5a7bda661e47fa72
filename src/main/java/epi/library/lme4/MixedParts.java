package epi.library.lme4;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.fit.Families;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.mixed.LinearMixed;
import epi.model.mixed.RandomDesign;
import epi.print.Deparser;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is read off a mixed model. */
final class MixedParts {
    private MixedParts() {}

    @Builtin(
            name = "fixef",
            args = "object, add.dropped = FALSE, ~...",
            generic = true,
            help = "The fixed effects of a mixed model.")
    static Value fixef(Context context, MixedView fit, boolean dropped) {
        if (!dropped) return fit.coefficients();
        String[] all = MixedCall.design(
                        context, fit.terms(), fit.frame(), fit.value().get("contrasts"))
                .names();
        return fit.coefficients().select(Groups.match(all, fit.names())).withNames(all);
    }

    @Builtin(
            name = "ranef",
            args = "object, condVar = TRUE, drop = FALSE, whichel, ~...",
            generic = true,
            help = "The conditional modes of the random effects, with their variances.")
    static Lst ranef(Context context, Value object, boolean variances, boolean drop, String @Nullable [] which) {
        MixedView fit = MixedView.of(context, object);
        RandomDesign random = fit.setup().random();
        List<List<Matrix>> spreads =
                variances ? random.conditionalVariances(fit.numbers("working.weights"), fit.point()) : List.of();
        Lst names = fit.columns();
        Lst.Builder result = Lst.builder();
        for (String group : new LinkedHashSet<>(List.of(LabelledMatrices.names(names)))) {
            if (which != null && !Arrays.asList(which).contains(group)) continue;
            Lst.Builder columns = Lst.builder();
            Lst.Builder arrays = Lst.builder();
            String[] levels = Factors.levels(fit.value().list("flist").get(group));
            for (int t : Vectors.which(names.length(), k -> names.name(k).equals(group))) {
                Matrix modes = random.part(t, fit.numbers("b"));
                String[] labels = names.get(t).strings();
                for (int a = 0; a < labels.length; a++) columns.add(labels[a], modes.row(a));
                if (!variances) continue;
                double[] all = spreads.get(t).stream()
                        .flatMapToDouble(m -> Arrays.stream(m.data()))
                        .toArray();
                arrays.add(labels[0], Dbl.of(all).withDim(labels.length, labels.length, levels.length));
            }
            Value postVar =
                    !variances ? null : arrays.size() == 1 ? arrays.build().get(0) : arrays.build();
            result.add(
                    group,
                    drop && columns.size() == 1
                            ? columns.build()
                                    .get(0)
                                    .asVector()
                                    .withNames(levels)
                                    .withAttr(
                                            "postVar",
                                            postVar == null
                                                    ? null
                                                    : postVar.asVector().bare())
                            : Frames.of(columns.build(), Str.of(levels)).withAttr("postVar", postVar));
        }
        return result.build("ranef.mer");
    }

    @Builtin(name = "print.ranef.mer", args = "x, ...", help = "Prints random effects.")
    static void printEffects(Context context, Lst x, Dots options) {
        context.print(x.withAttr("class", null), options);
        List<String> known = Items.map(
                Positions.where(x.length(), k -> x.get(k).attr("postVar") != null), k -> "“" + x.name(k) + "” ");
        if (!known.isEmpty()) context.out("with conditional variances for " + String.join("", known) + "\n");
    }

    @Builtin(
            name = "as.data.frame.ranef.mer",
            args = "x, ~...",
            help = "Random effects with a row for each, and their standard deviations.")
    static Lst effectsFrame(Context context, Lst x) {
        Dots pieces = Dots.NONE;
        for (int g = 0; g < x.length(); g++) {
            Lst table = x.get(g).asList();
            Str levels = Frames.rowLabels(table);
            int n = levels.length();
            double[] values = Combining.flatten(table, true, false).doubles();
            Lst.Builder columns = Lst.builder()
                    .add("grpvar", Str.of(x.name(g)).recycled(values.length))
                    .add(
                            "term",
                            Factors.of(
                                    Int.tabulate(values.length, i -> i / n + 1).ints(), LabelledMatrices.names(table)))
                    .add(
                            "grp",
                            Factors.withLevels(
                                    Factors.from(levels.recycled(values.length)),
                                    levels.select(Ordering.order(table.get(0).asVector()))
                                            .data()))
                    .add("condval", values);
            if (table.attr("postVar") instanceof Vector stored) {
                DoubleStream.Builder errors = DoubleStream.builder();
                for (Value array : stored instanceof Lst several ? several.data() : new Value[] {stored}) {
                    int k = array.asVector().nrow();
                    double[] cells = array.doubles();
                    for (int i = 0; i < k * n; i++) errors.add(Math.sqrt(cells[i % n * k * k + i / n * (k + 1)]));
                }
                columns.add("condsd", errors.build().toArray());
            }
            pieces = pieces.and(columns.frame());
        }
        return context.invoke("rbind", pieces).asList();
    }

    @Builtin(
            name = "coef.merMod",
            args = "object, ~...",
            help = "For each group, the sums of the fixed and random effects.")
    static Value coef(Context context, Lst object) {
        Vector fixed = MixedView.of(context, object).coefficients();
        Lst random = ranef(context, object, false, false, null);
        Map<String, Double> base = new LinkedHashMap<>();
        for (Value table : random.data()) {
            for (String name : LabelledMatrices.names(table.asVector())) {
                if (!List.of(LabelledMatrices.names(fixed)).contains(name)) base.put(name, 0.0);
            }
        }
        for (int j = 0; j < fixed.length(); j++) base.put(fixed.name(j), fixed.doubles()[j]);
        return random.map(value -> {
                    Lst table = value.asList();
                    Lst.Builder columns = Lst.builder();
                    base.forEach((name, shared) -> columns.add(
                            name,
                            table.has(name)
                                    ? Vectors.map(table.numbers(name), own -> own + shared)
                                    : Vectors.filled(table.nrow(), shared)));
                    return Frames.of(columns.build(), Frames.rowNames(table));
                })
                .withClass("coef.mer");
    }

    @Builtin(
            name = "ngrps",
            args = "object, ~...",
            generic = true,
            help = "The number of levels of each grouping factor.")
    static Vector groups(Context context, Value object) {
        Lst factors = MixedView.of(context, object).value().list("flist");
        String[] names = Stream.of(LabelledMatrices.names(factors)).distinct().toArray(String[]::new);
        return Dbl.tabulate(names.length, g -> Factors.levels(factors.get(names[g])).length)
                .withNames(names);
    }

    @Builtin(
            name = "isSingular",
            args = "x, tol = 1e-4",
            help = "Whether a variance of a mixed model is zero, or a correlation perfect.")
    static boolean singular(MixedView x, double tolerance) {
        return !x.singularities(tolerance).isEmpty();
    }

    @Builtin(
            name = {"isREML", "isLMM", "isGLMM"},
            args = "x, ~...",
            help = "The kind of a mixed model.")
    static boolean kind(Context context, MixedView fit) {
        return context.name().equals("isREML")
                ? fit.isRestricted()
                : fit.isLinear() == context.name().equals("isLMM");
    }

    @Builtin(name = "refitML", args = "x, ~...", help = "A mixed model fitted again by maximum likelihood.")
    static Value refit(MixedView x) {
        return x.unrestricted().value();
    }

    @Builtin(name = "REMLcrit", args = "object", help = "Minus twice the restricted log-likelihood.")
    static double restrictedCriterion(MixedView object) {
        return criterion(object, true);
    }

    /** Either criterion, at the variances that were estimated. */
    private static double criterion(MixedView fit, boolean restricted) {
        if (restricted == fit.isRestricted()) return fit.number("criterion");
        if (!fit.isLinear()) throw new EpiError("a fit of glmer has no restricted likelihood");
        return ((LinearMixed) fit.setup().model(restricted, 1)).profiled(fit.point());
    }

    @Builtin(
            name = "logLik.merMod",
            args = "object, REML = NULL, ~...",
            help = "The log-likelihood of a mixed model, or the restricted one.")
    static Value logLik(MixedView fit, @Nullable Boolean restricted) {
        double criterion = criterion(fit, restricted == null ? fit.isRestricted() : restricted);
        return new LogLikelihood(-criterion / 2, fit.logLik().df(), fit.rows()).toValue();
    }

    @Builtin(
            name = "extractAIC.merMod",
            args = "fit, ~scale, k = 2, ~...",
            help = "The parameters and AIC of a mixed model, by maximum likelihood.")
    static double[] aic(MixedView object, double k) {
        LogLikelihood likelihood = object.unrestricted().logLik();
        return new double[] {likelihood.df(), likelihood.criterion(k)};
    }

    @Builtin(
            name = "deviance.merMod",
            args = "object, REML = NULL, ~...",
            help = "The deviance of a mixed model; for glmer, given the random effects.")
    static double deviance(Context context, Lst object, @Nullable Boolean restricted) {
        MixedView fit = MixedView.of(context, object);
        if (!fit.isLinear()) return Vectors.dot(fit.residuals("deviance"), fit.residuals("deviance"));
        if (restricted == null && fit.isRestricted())
            context.warn("deviance() is deprecated for REML fits\nThis is the REML criterion, which REMLcrit() gives");
        return criterion(fit, restricted == null ? fit.isRestricted() : restricted);
    }

    @Builtin(name = "sigma.merMod", args = "object, ~...", help = "The residual standard deviation of a mixed model.")
    static double sigma(Lst object) {
        return object.number("sigma");
    }

    @Builtin(
            name = "vcov.merMod",
            args = "object, ~correlation, !sigm, use.hessian = NULL, !full = FALSE, ~...",
            help = "The covariance of the fixed effects.")
    static Value vcov(Context context, Lst object, @Nullable Boolean hessian) {
        MixedView fit = MixedView.of(context, object);
        if (fit.isLinear() || hessian == null || hessian) return object.get("vcov");
        return LabelledMatrices.value(LabelledMatrices.of(object.get("RX")).inverseOfCross(), fit.names(), fit.names());
    }

    @Builtin(name = "family.merMod", args = "object, ~...", help = "The family of a mixed model.")
    static Value family(Context context, Lst object) {
        return object.has("family") ? object.get("family") : Families.resolve(context, Str.of("gaussian"));
    }

    @Builtin(
            name = "formula.merMod",
            args = "x, fixed.only = FALSE, !random.only = FALSE, ~...",
            help = "The formula of a mixed model.")
    static Value formula(MixedView x, boolean fixed) {
        MixedFormula formula = x.formula();
        return fixed ? formula.fixed() : formula.whole();
    }

    @Builtin(
            name = "model.matrix.merMod",
            args = "object, !type = 'fixed', ~...",
            help = "The design of the fixed effects.")
    static Value design(Context context, Lst object) {
        MixedView fit = MixedView.of(context, object);
        return fit.matrix().toValue(fit.frame().rowLabels());
    }

    @Builtin(
            name = "model.frame.merMod",
            args = "formula, !fixed.only = FALSE, ~...",
            help = "The variables of a mixed model.")
    static Value frame(Lst object) {
        return object.get("model");
    }

    @Builtin(name = "fitted.merMod", args = "object, ~...", help = "The fitted means, with the random effects.")
    static Value fitted(Context context, Lst object) {
        return MixedView.of(context, object).byRow(object.numbers("mu"));
    }

    @Builtin(
            name = "weights.merMod",
            args = "object, type = c('prior', 'working'), ~...",
            help = "The weights of a mixed model.")
    static Value weights(Lst object, String type) {
        return object.get(type + ".weights");
    }

    @Builtin(
            name = "residuals.merMod",
            args = "object, type, scaled = FALSE, ~...",
            help = "The residuals of a mixed model, given the random effects.")
    static Value residuals(Context context, Lst object, @Nullable Value type, boolean scaled) {
        MixedView fit = MixedView.of(context, object);
        String kind = type != null
                ? Context.choose("type", type, "deviance", "pearson", "working", "response")
                : fit.isLinear() ? "response" : "deviance";
        double scale = scaled ? fit.number("sigma") : 1;
        return fit.byRow(Vectors.map(fit.residuals(kind), r -> r / scale));
    }

    @Builtin(
            name = "base::@",
            args = "object, name",
            help = "A slot of a mixed model: beta, theta, call, frame, flist, cnms or lower. Other objects have none.")
    static Value slot(Context context, Value object, Lazy slot) {
        if (!object.inherits("merMod"))
            throw new EpiError("epi has no S4 objects, so @ has no use\nComponents are reached with $");
        String name = slot.expr() instanceof Str text ? text.text(0) : Deparser.label(slot.expr());
        return switch (name) {
            case "beta", "theta", "lower" ->
                part(context, object, name).asVector().bare();
            case "flist", "cnms" -> part(context, object, name);
            case "call" -> Models.call(object);
            case "frame" -> MixedView.of(context, object).frame().value();
            default ->
                throw new EpiError("a mixed model in epi has no slot '" + name
                        + "'\nIt has beta, theta, lower, flist, cnms, call and frame; see also getME()");
        };
    }

    @Builtin(
            name = "getME",
            args = "object, name, ~...",
            help = "A part of a mixed model: theta, beta, X, y, mu, b, RX, flist, cnms or a size.")
    static Value part(Context context, Value object, String name) {
        MixedView fit = MixedView.of(context, object);
        Lst fields = fit.value();
        return switch (name) {
            case "y", "mu", "RX", "cnms", "sigma", "flist" -> fields.get(name);
            case "glmer.nb.theta" -> fields.has(name) ? fields.get(name) : Dbl.of(Na.DOUBLE);
            case "offset" -> Dbl.of(fit.frame().offsetOrZeros());
            case "b" -> fields.vector("b").withDim(fields.get("b").length(), 1);
            case "Z" ->
                LabelledMatrices.value(
                        fit.setup().model(false, 1).random().toMatrix(),
                        fit.frame().rowLabels().data(),
                        null);
            case "fixef" -> fit.coefficients();
            case "beta" -> fit.coefficients().bare();
            case "X" -> design(context, fields);
            case "n", "N" -> Int.of(fit.rows());
            case "p" -> Int.of(fit.names().length);
            case "q" -> Int.of(fields.get("b").length());
            case "n_rtrms" -> Int.of(fit.columns().length());
            case "is_REML" -> fields.get("REML");
            case "theta" ->
                fields.vector("theta")
                        .withNames(Items.strings(
                                VarianceComponents.parameters(fit), entry -> entry.group() + "." + entry.columns()));
            case "lower" ->
                Dbl.of(Items.doubles(
                        VarianceComponents.parameters(fit),
                        entry -> entry.row() == entry.column() ? 0 : Double.NEGATIVE_INFINITY));
            default -> throw new EpiError("getME() in epi does not support name = \"" + name + "\"");
        };
    }
}

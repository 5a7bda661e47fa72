package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.AnovaTable;
import epi.library.fit.Families;
import epi.library.fit.Models;
import epi.library.fit.Refitting;
import epi.library.fit.Scopes;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.model.design.LinearModel;
import epi.model.glm.Glm;
import epi.model.glm.GlmFit;
import epi.model.glm.Response;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A model beside each of its neighbours with one term fewer or one more. Row 0 is the model itself.
 *
 * @param adding whether the neighbours are larger
 */
public record SingleTerms(Context context, Lst object, String[] labels, boolean adding, double scale, double k) {
    /** The scope is a formula or labels; when dropping it may be left out. */
    public static SingleTerms of(
            Context context, Lst object, @Nullable Value scope, boolean adding, double scale, double k) {
        Terms terms = Models.terms(context, object);
        if (scope == null && adding) throw new EpiError("no terms in scope");
        String[] labels;
        if (scope == null) {
            labels = Scopes.droppable(terms, null);
        } else if (scope instanceof Str given) {
            labels = given.data();
        } else if (adding) {
            labels = Scopes.addable(terms, Scopes.updated(context, terms, scope));
        } else {
            labels = Scopes.updated(context, terms, scope).labels();
        }
        if (adding && labels.length == 0) throw new EpiError("no terms in scope for adding to object");
        if (!adding && !Arrays.asList(terms.labels()).containsAll(Arrays.asList(labels))) {
            throw new EpiError("scope is not a subset of term labels\nThe terms are " + Names.listed(terms.labels()));
        }
        return new SingleTerms(context, object, labels, adding, scale, k);
    }

    private int size() {
        return labels.length + 1;
    }

    /** How much a quantity rises from the smaller model of a pair to the larger. */
    private double rise(double[] values, int row) {
        return adding ? values[row] - values[0] : values[0] - values[row];
    }

    private AnovaTable table(double[] ranks) {
        return new AnovaTable(Str.array(size(), i -> i == 0 ? "<none>" : labels[i - 1]))
                .addFromSecond("Df", i -> rise(ranks, i));
    }

    private Lst finish(AnovaTable table) {
        Prose prose = new Prose(context);
        List<String> heading = new ArrayList<>(List.of(
                "Single term " + (adding ? "additions" : "deletions"),
                "\nModel:",
                Deparser.text(context.invoke("formula", object))));
        if (scale > 0) heading.add("\nscale:  " + prose.number(scale) + " \n");
        return table.build(heading.toArray(new String[0]));
    }

    private void addChiSquared(AnovaTable table, @Nullable String name, double[] ranks, IntToDoubleFunction statistic) {
        if (name != null) table.addFromSecond(name, statistic);
        table.addFromSecond("Pr(>Chi)", i -> PValues.chiSquared(statistic.applyAsDouble(i), rise(ranks, i)));
    }

    private void addF(AnovaTable table, double[] ranks, double[] deviances, int observations) {
        IntToDoubleFunction df = i -> observations - ranks[adding ? i : 0];
        IntToDoubleFunction f = i -> rise(ranks, i) == 0
                ? Na.DOUBLE
                : Math.max(0, -rise(deviances, i)) / rise(ranks, i) / (deviances[adding ? i : 0] / df.applyAsDouble(i));
        table.addFromSecond("F value", f)
                .addFromSecond("Pr(>F)", i -> PValues.f(f.applyAsDouble(i), rise(ranks, i), df.applyAsDouble(i)));
    }

    /** Each model as a choice of columns from one design. */
    private List<Glm> models(LinearFit fit) {
        Terms own = fit.terms();
        Terms terms = adding ? own.rebuilt(Formulas.update(own.formula(), Scopes.change("+", labels))) : own;
        ModelFrame frame = adding ? Models.frameAgain(context, object, terms).build() : fit.frame();
        ModelMatrix matrix = Models.matrix(context, frame, object.get("contrasts"));
        Glm whole = fit.model(matrix.design());
        if (frame.rows() != fit.rows()) {
            context.warn("using the " + frame.rows() + "/" + fit.rows() + " rows from a combined fit");
            whole = GlmCall.of(context, frame, object.get("contrasts"), fit.familyObject(), whole.control())
                    .model();
        }
        int[] assign = matrix.assign();
        boolean[] present = new boolean[terms.size()];
        for (int t = 0; t < present.length; t++) present[t] = Scopes.find(own, terms, t) >= 0;
        if (Vectors.any(
                present.length,
                t -> present[t]
                        && terms.variablesOf(t).length > 2
                        && !List.of(own.labels()).contains(terms.labels()[t]))) {
            context.note(
                    "the larger models keep every term of this one; R loses an interaction whose variables change their order.");
        }
        List<Glm> models = new ArrayList<>();
        for (int row = 0; row < size(); row++) {
            int changed = row == 0
                    ? -1
                    : Scopes.find(terms, Terms.of(Formulas.of(null, Context.parse(labels[row - 1]), null), null), 0);
            models.add(whole.withDesign(matrix.design()
                    .select(Positions.where(
                            assign.length,
                            j -> assign[j] == 0 || (assign[j] - 1 == changed ? adding : present[assign[j] - 1])))));
        }
        return models;
    }

    /** The test is "none", "Chisq" or "F". */
    public Lst ofLm(String test) {
        List<Glm> models = models(LinearFit.of(context, object));
        Terms own = Models.terms(context, object);
        if (!adding && own.size() == 1 && !own.hasIntercept() && object.has("offset")) {
            context.note("the model without its only term keeps the offset; R drops that too.");
        }
        double[] ranks = new double[size()];
        double[] squares = new double[size()];
        Response response = models.get(0).response();
        int n = response.y().length;
        for (int row = 0; row < size(); row++) {
            Glm model = models.get(row);
            LinearModel fit = LinearModel.of(
                    model.x(),
                    response.weights(),
                    Vectors.of(n, i -> response.y()[i] - model.offsetAt(i)),
                    Qr.DEFAULT_TOLERANCE);
            ranks[row] = fit.solution().rank();
            squares[row] = Vectors.sum(n, i -> response.weights()[i] * fit.residuals()[i] * fit.residuals()[i]);
        }
        double[] misfit = Vectors.of(size(), i -> Likelihoods.gaussianFit(squares[i], n, scale));
        AnovaTable table = table(ranks)
                .addFromSecond("Sum of Sq", i -> -rise(squares, i))
                .add("RSS", squares)
                .add(scale > 0 ? "Cp" : "AIC", i -> misfit[i] + k * ranks[i]);
        if (test.equals("Chisq")) addChiSquared(table, null, ranks, i -> -rise(misfit, i));
        if (test.equals("F")) addF(table, ranks, squares, response.observations());
        return finish(table);
    }

    /** The test is "none", "Rao", "LRT", "Chisq" or "F". */
    public Lst ofGlm(String test) {
        LinearFit fit = LinearFit.of(context, object);
        List<Glm> models = models(fit);
        double[] ranks = Vectors.filled(size(), fit.rank());
        double[] deviances = Vectors.filled(size(), fit.deviance());
        double[] scores = new double[size()];
        noteDepartures(fit, test);
        GlmFit base = null;
        for (int row = adding ? 0 : 1; row < size(); row++) {
            GlmFit other = fit.refit(models.get(row));
            ranks[row] = other.solution().rank();
            deviances[row] = other.deviance();
            if (row == 0) base = other;
            GlmFit smaller = base != null ? base : other;
            if (test.equals("Rao")) {
                scores[row] = Anovas.score(
                        models.get(adding ? row : 0).x(),
                        smaller.weights(),
                        smaller.workingResiduals(),
                        fit.terms().hasIntercept());
            }
        }
        String family = Families.name(fit.familyObject());
        double dispersion = scale > 0 ? scale : fit.dispersion();
        Response response = models.get(0).response();
        double[] misfit = Vectors.of(
                size(),
                i -> family.equals("gaussian")
                        ? Likelihoods.gaussianFit(deviances[i], response.y().length, scale)
                        : deviances[i] / dispersion);
        double aic = extractAic(context, object, scale, k)[1];
        AnovaTable table = table(ranks).add("Deviance", deviances);
        if (!Double.isNaN(aic)) table.add("AIC", i -> aic + (misfit[i] - misfit[0]) + k * (ranks[i] - ranks[0]));
        switch (test) {
            case "LRT", "Chisq" ->
                addChiSquared(
                        table, dispersion == 1 ? "LRT" : "scaled dev.", ranks, i -> Math.max(0, -rise(misfit, i)));
            case "Rao" ->
                addChiSquared(
                        table,
                        dispersion == 1 ? "Rao score" : "scaled Rao sc.",
                        ranks,
                        i -> Math.max(0, scores[i]) / dispersion);
            case "F" -> {
                if (family.equals("binomial") || family.equals("poisson")) {
                    context.warn("F test assumes 'quasi" + family + "' family");
                }
                addF(table, ranks, deviances, response.observations());
            }
            default -> {}
        }
        return finish(table);
    }

    private void noteDepartures(LinearFit fit, String test) {
        if (adding && Families.isPoisreg(fit.familyObject())) {
            context.note(
                    "the larger models are fitted as rates; R takes the events and the time for binomial counts when it adds a term.");
        }
        if (test.equals("Rao") && adding && fit.offset() != null) {
            context.note("the score test keeps the offset, as in drop1() and anova(); R's add1() leaves it out.");
        }
        if (test.equals("Rao") && !adding && !fit.terms().hasIntercept()) {
            context.note("the score is not centred, as the model has no intercept; R centres it.");
        }
    }

    /** For any model that can be updated and has an AIC. The test is "none" or "Chisq". */
    public Lst byRefitting(String test) {
        double[] ranks = new double[size()];
        double[] aic = new double[size()];
        for (int row = 0; row < size(); row++) {
            Value other = row == 0
                    ? object
                    : Refitting.refit(context, object, Scopes.change(adding ? "+" : "-", labels[row - 1]));
            double[] both = extractAic(context, other, scale, k);
            ranks[row] = both[0];
            aic[row] = both[1];
        }
        AnovaTable table = table(ranks).add("AIC", aic);
        if (test.equals("Chisq")) addChiSquared(table, "LRT", ranks, i -> k * rise(ranks, i) - rise(aic, i));
        return finish(table);
    }

    static double[] extractAic(Context context, Value fit, double scale, double k) {
        return context.invoke("extractAIC", Dots.of(fit, Dbl.of(scale)).and("k", k))
                .doubles();
    }

    /** Each term after its sign and a gap, for reports of progress. */
    public List<String> changes(String gap) {
        return Items.map(labels, label -> (adding ? "+" : "-") + gap + label);
    }

    private static SingleTerms asked(Context context, Lst object, @Nullable Value scope, double scale, double k) {
        return of(context, object, scope, context.name().startsWith("add1"), scale, k);
    }

    @Builtin(
            name = {"drop1", "add1"},
            args = "object, scope, scale = 0, test = c('none', 'Chisq'), k = 2, trace = FALSE, ~...",
            generic = true,
            help = "Compares a model with each that has one term fewer, or one more.")
    static Value anyModel(
            Context context, Lst object, @Nullable Value scope, double scale, String test, double k, int trace) {
        SingleTerms neighbours = asked(context, object, scope, scale, k);
        if (trace > 1) neighbours.changes("").forEach(change -> context.out("trying " + change + "\n"));
        return neighbours.byRefitting(test);
    }

    @Builtin(
            name = "add1.lm",
            args = "object, scope, scale = 0, test = c('none', 'Chisq', 'F'), !x = NULL, k = 2, ~...",
            help = "Compares a linear model with each that has one more term.")
    static Value addToLinear(Context context, Lst object, @Nullable Value scope, double scale, String test, double k) {
        return linear(context, object, scope, scale, test, k);
    }

    @Builtin(
            name = "add1.glm",
            args = "object, scope, scale = 0, test = c('none', 'Rao', 'LRT', 'Chisq', 'F'), !x = NULL, k = 2, ~...",
            help = "Compares a generalised linear model with each that has one more term.")
    static Value addToGeneralised(
            Context context, Lst object, @Nullable Value scope, double scale, String test, double k) {
        return generalised(context, object, scope, scale, test, k);
    }

    @Builtin(
            name = "drop1.lm",
            args = "object, scope, scale = 0, !all.cols = TRUE, test = c('none', 'Chisq', 'F'), k = 2, ~...",
            help = "Compares a linear model with each that has one term fewer.")
    static Value linear(Context context, Lst object, @Nullable Value scope, double scale, String test, double k) {
        return asked(context, object, scope, scale, k).ofLm(test);
    }

    @Builtin(
            name = "drop1.glm",
            args = "object, scope, scale = 0, test = c('none', 'Rao', 'LRT', 'Chisq', 'F'), k = 2, ~...",
            help = "Compares a generalised linear model with each that has one term fewer.")
    static Value generalised(Context context, Lst object, @Nullable Value scope, double scale, String test, double k) {
        return asked(context, object, scope, scale, k).ofGlm(test);
    }
}

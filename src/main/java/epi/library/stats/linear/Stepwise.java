package epi.library.stats.linear;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Terms;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.fit.Refitting;
import epi.library.fit.Scopes;
import epi.library.support.Prose;
import epi.print.Deparser;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Drops or adds one term at a time while the AIC falls: {@code step}, and {@code stepAIC} of MASS. */
final class Stepwise {
    private final Context context;
    private final Prose prose;
    private final boolean mass;
    private final double scale;
    private final double k;
    private final boolean trace;
    private final Dots options;
    private final List<Visit> path = new ArrayList<>();

    private record Visit(String change, Lst fit, double df, double aic) {}

    private Stepwise(Context context, double scale, double k, boolean trace, Dots options) {
        this.context = context;
        this.prose = new Prose(context);
        this.mass = context.name().equals("stepAIC");
        this.scale = scale;
        this.k = k;
        this.trace = trace;
        this.options = options;
    }

    @Builtin(
            name = {"step", "MASS::stepAIC"},
            args =
                    "object, scope, scale = 0, direction = c('both', 'backward', 'forward'), trace = 1, keep = NULL, steps = 1000, k = 2, ...",
            help = "Chooses a model by AIC, dropping or adding one term at a time.")
    static Value step(
            Context context,
            Lst object,
            @Nullable Value scope,
            double scale,
            String direction,
            double trace,
            @Nullable Function keep,
            int steps,
            double k,
            Dots dots) {
        if (context.name().equals("step") && object.inherits("lmerModLmerTest"))
            return context.invoke(
                    "lmerTest::step.lmerModLmerTest",
                    Dots.of(object).and("keep", keep).and(dots));
        Terms terms = Models.terms(context, object);
        Value lowerGiven = scope instanceof Lst bounds ? bounds.get("lower") : Null.VALUE;
        Value upperGiven = scope instanceof Lst bounds ? bounds.get("upper") : Null.or(scope);
        Terms lower = lowerGiven.isNull() ? null : Scopes.updated(context, terms, lowerGiven);
        Terms upper = scope == null && context.has("direction")
                ? terms
                : upperGiven.isNull() ? null : Scopes.updated(context, terms, upperGiven);
        Lst start = object.with("call", Models.call(object).withArg("formula", terms.formula()));
        Stepwise search = new Stepwise(context, scale, k, trace > 0, dots.without("use.start"));
        Lst chosen = search.search(start, lower, upper, direction, steps);
        return keep == null ? chosen : chosen.with("keep", search.kept(keep));
    }

    /** A column for each model on the path, of what a function makes of it and its AIC. */
    private Value kept(Function keep) {
        List<Vector> columns = Items.map(
                path,
                visit -> context.invoke(keep, visit.fit, Dbl.of(visit.aic)).asVector());
        return Combining.concat(columns)
                .bare()
                .asMatrix(
                        columns.get(0).length(), columns.size(), columns.get(0).names(), null);
    }

    private Lst search(Lst start, @Nullable Terms lower, @Nullable Terms upper, String direction, int steps) {
        Visit current = visit("", start);
        if (!(current.aic > Double.NEGATIVE_INFINITY)) {
            throw new EpiError("AIC is " + (Double.isNaN(current.aic) ? "not defined" : "-infinity")
                    + " for this model, so '" + context.name() + "' cannot proceed");
        }
        path.add(current);
        announce("Start", current);
        for (int step = 0; step < steps; step++) {
            Terms terms = Models.terms(context, current.fit);
            List<String> strata = termsWithStrata(terms);
            String[] droppable = Items.kept(Scopes.droppable(terms, lower), label -> !mass || !strata.contains(label));
            String[] addable = upper == null ? new String[0] : Scopes.addable(terms, upper);
            String change = choose(
                    current.fit,
                    direction.equals("forward") ? new String[0] : droppable,
                    direction.equals("backward") ? new String[0] : addable);
            if (change == null) break;
            if (strata.contains(change.substring(2)) && !change.contains(":")) {
                context.note("as in R, step() drops " + change.substring(2)
                        + ", though the AICs with and without strata cannot be compared; stepAIC() keeps strata");
            }
            Visit next = visit(
                    change,
                    Refitting.refit(context, current.fit, Scopes.change(change.substring(0, 1), change.substring(2))));
            announce("\nStep", next);
            boolean better = next.aic < current.aic + 1e-7;
            current = next;
            if (!better) break;
            path.add(next);
        }
        return current.fit.with("anova", history(current.fit));
    }

    private static List<String> termsWithStrata(Terms terms) {
        return Items.map(terms.termsWith(terms.special("strata")), term -> terms.labels()[term]);
    }

    private Visit visit(String change, Lst fit) {
        double[] both = SingleTerms.extractAic(context, fit, scale, k);
        return new Visit(change, fit, both[0], both[1]);
    }

    private String formula(Lst fit) {
        return Deparser.text(context.invoke("formula", fit));
    }

    private void announce(String stage, Visit visit) {
        if (trace) {
            context.out(stage + ":  AIC=" + prose.rounded(visit.aic, 2) + "\n" + formula(visit.fit) + "\n\n");
        }
    }

    private Lst neighbours(Lst fit, String[] labels, String sign) {
        String function = sign.equals("-") ? mass ? "dropterm" : "drop1" : mass ? "addterm" : "add1";
        Lst table = context.invoke(
                        function,
                        Dots.of(fit, Str.of(labels))
                                .and("scale", scale)
                                .and("k", k)
                                .and(options))
                .asList();
        return table.withAttr("heading", null)
                .withAttr(
                        "row.names",
                        Str.tabulate(labels.length + 1, i -> i == 0 ? "<none>" : sign + " " + labels[i - 1]));
    }

    /** The best change, such as "- age", or null if there is none better than staying. */
    private @Nullable String choose(Lst fit, String[] droppable, String[] addable) {
        Lst table = droppable.length == 0 ? null : neighbours(fit, droppable, "-");
        if (table != null) {
            double[] df = table.numbers("Df");
            int[] redundant = Positions.where(df.length, i -> df[i] == 0);
            if (redundant.length > 0) return Frames.rowLabels(table).text(redundant[redundant.length - 1]);
        }
        if (addable.length > 0) {
            table = table == null ? neighbours(fit, addable, "+") : stacked(table, neighbours(fit, addable, "+"));
        }
        if (table == null) return null;
        double[] df = table.numbers("Df");
        Lst useful = Frames.rows(table, Positions.where(df.length, i -> df[i] != 0));
        int[] order = Ordering.order(useful.vector(useful.has("Cp") ? "Cp" : "AIC"));
        if (trace) context.print(Frames.rows(useful, order));
        return order[0] == 0 ? null : Frames.rowLabels(useful).text(order[0]);
    }

    /** The second table's first row repeats the first's. */
    private static Lst stacked(Lst top, Lst bottom) {
        Lst rest = Frames.rows(bottom, Positions.range(1, bottom.nrow()));
        return Lst.tabulate(
                        top.length(),
                        j -> Combining.concat(top.get(j).asVector(), rest.get(j).asVector()))
                .withAttributes(top.attributes()
                        .with("row.names", Combining.concat(Frames.rowNames(top), Frames.rowNames(rest))));
    }

    private Value history(Lst last) {
        if (!mass && last.inherits("coxph")) {
            context.note("'Resid. Dev' in $anova is minus twice the log-likelihood; R counts it from the null model.");
        }
        int count = path.size();
        double rows = context.invoke("nobs", last).doubles()[0];
        double[] deviances = Items.doubles(
                path,
                visit -> context.invoke("deviance", visit.fit) instanceof Dbl deviance
                        ? deviance.get(0)
                        : visit.aic - k * visit.df);
        Lst table = Lst.builder()
                .add("Step", Str.tabulate(count, i -> path.get(i).change))
                .add("Df", Dbl.tabulate(count, i -> {
                    if (i == 0) return Na.DOUBLE;
                    if (mass) return Math.abs(path.get(i - 1).df - path.get(i).df);
                    return path.get(i - 1).df - path.get(i).df;
                }))
                .add(
                        "Deviance",
                        Dbl.tabulate(count, i -> i == 0 ? Na.DOUBLE : Math.abs(deviances[i] - deviances[i - 1])))
                .add("Resid. Df", Dbl.tabulate(count, i -> rows - path.get(i).df))
                .add("Resid. Dev", deviances)
                .add(
                        scale > 0 && !(Fitted.of(context, last) instanceof GeneralisedFit) ? "Cp" : "AIC",
                        Dbl.tabulate(count, i -> path.get(i).aic))
                .frame();
        table = table.withAttr(
                "heading",
                Str.of(
                        "Stepwise Model Path \nAnalysis of Deviance Table",
                        "\nInitial Model:",
                        formula(path.get(0).fit),
                        "\nFinal Model:",
                        formula(last),
                        "\n"));
        return mass ? table.withClass("Anova", "data.frame") : table;
    }
}

package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Variables;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Describing how a sample was drawn. */
final class SurveyDesigns {
    private SurveyDesigns() {}

    /** The parts of a design, each a formula or the values themselves. */
    record Parts(
            Value ids,
            @Nullable Value probs,
            @Nullable Value strata,
            @Nullable Value variables,
            @Nullable Value fpc,
            @Nullable Value weights) {}

    @Builtin(
            name = "svydesign",
            args =
                    "ids, probs = NULL, strata = NULL, variables = NULL, fpc = NULL, data = NULL, nest = FALSE, ~check.strata, weights = NULL, "
                            + "!pps = FALSE, !calibrate.formula = NULL, ~variance, ~...",
            help = "A survey's data with its clusters, strata, weights and population sizes.")
    static Value design(Context context, Parts parts, @Nullable Value given, boolean nest) {
        Value data = Models.data(context, given);
        if (!data.isFrame() && parts.variables == null) throw new EpiError("svydesign() needs 'data', a data frame");
        Lst variables = Survey.variables(context, parts.variables != null ? parts.variables : data, data);
        variables = context.invoke("as.data.frame", variables).asList();
        int n = variables.nrow();
        if (n == 0) throw new EpiError("the data have no rows");
        BiFunction<String, @Nullable Value, Lst> read = (name, part) -> {
            Lst columns = Survey.variables(context, Null.or(part), data);
            for (Value column : columns.data()) {
                if (column.length() != n)
                    throw new EpiError("'" + name + "' must have a value for each of the " + n + " rows");
                if (column.asVector().anyNa()) throw new EpiError("missing values in `" + name + "'");
            }
            return columns;
        };
        Lst ids = read.apply("id", parts.ids);
        if (ids.length() == 0) ids = Lst.of(Int.range(1, n)).withNames("id");
        Lst strata = read.apply("strata", parts.strata);
        Lst fpc = read.apply("fpc", parts.fpc);
        int stages = ids.length();
        if (fpc.length() > 0 && fpc.length() != stages)
            throw new EpiError("'fpc' needs a variable for each of the " + stages + " stages of 'ids'");
        if (strata.length() > stages)
            throw new EpiError("'strata' has more variables than there are stages\nCross them with ~interaction(a, b)");
        Lst.Builder clusterColumns = Lst.builder();
        Lst.Builder strataColumns = Lst.builder();
        Matrix sampled = Matrix.zeros(n, stages);
        Matrix population = Matrix.zeros(n, stages);
        Vector parent = Int.of(1).recycled(n);
        for (int s = 0; s < stages; s++) {
            Vector stratum = s >= strata.length()
                    ? parent
                    : s == 0
                            ? strata.get(0).asVector()
                            : crossed(parent, strata.get(s).asVector());
            Vector own = ids.get(s).asVector();
            Vector within = crossed(stratum, own);
            boolean repeated = Groups.of(within).count() != Groups.of(own).count();
            if (s == 0 && repeated && !nest)
                throw new EpiError("Clusters not nested in strata at top level; you may want nest=TRUE.");
            int[] codes = Survey.codes(stratum);
            double[] counts = new double[n];
            for (int row : Groups.of(within).firsts()) counts[codes[row]]++;
            sampled.setColumn(s, Vectors.select(counts, codes));
            if (fpc.length() > 0) population.setColumn(s, population(context, fpc, s, sampled.column(s), codes));
            parent = repeated ? within : own;
            clusterColumns.add(ids.name(s), parent);
            strataColumns.add(s < strata.length() ? strata.name(s) : "V" + (s + 1), stratum);
        }
        if (parts.weights != null && parts.probs != null)
            throw new EpiError("Can't specify both sampling weights and probabilities");
        Lst factors = parts.weights != null ? read.apply("weights", parts.weights) : read.apply("probs", parts.probs);
        double[] prob = Vectors.filled(n, 1);
        for (Value factor : factors.data()) {
            double[] x = LabelledMatrices.of(factor).data();
            if (factor.isFactor() || Vectors.any(x, w -> w < 0))
                throw new EpiError("weights must be numbers, and not negative");
            for (int i = 0; i < n; i++) prob[i] *= parts.weights != null ? 1 / x[i] : x[i];
        }
        if (factors.length() == 0 && fpc.length() > 0) {
            for (int k = 0; k < n * stages; k++)
                prob[k % n] *= sampled.data()[k] / population.data()[k];
        } else if (factors.length() == 0 && parts.weights == null && parts.probs == null) {
            context.warn("No weights or probabilities supplied, assuming equal probability");
        }
        return Lst.builder()
                .add("cluster", clusterColumns.frame())
                .add("strata", strataColumns.frame())
                .add("has.strata", strata.length() > 0)
                .add("prob", Dbl.of(prob).withAttr("names", Frames.rowLabels(variables)))
                .add("call", context.call())
                .add("variables", variables)
                .add(
                        "fpc",
                        Lst.builder()
                                .add("popsize", fpc.length() == 0 ? Null.VALUE : LabelledMatrices.value(population))
                                .add("sampsize", LabelledMatrices.value(sampled))
                                .build("survey_fpc"))
                .add("pps", false)
                .build("survey.design2", "survey.design");
    }

    private static Vector crossed(Vector outer, Vector inner) {
        return Int.fromPositions(
                Groups.ofRows(List.of(outer, inner), outer.length()).codes());
    }

    /** Numbers that are all at most 1 are fractions sampled. */
    private static double[] population(Context context, Lst fpc, int stage, double[] sampled, int[] strata) {
        double[] given = fpc.get(stage).doubles();
        boolean fractions = Items.all(fpc.data(), column -> Vectors.maxAbs(column.doubles()) <= 1);
        double[] sizes = Vectors.of(given.length, i -> fractions ? sampled[i] / given[i] : given[i]);
        if (Vectors.any(sizes.length, i -> sizes[i] < sampled[i]))
            throw new EpiError(
                    "FPC implies >100% sampling in some strata\n'fpc' is the number of clusters in the population, or the fraction sampled");
        if (Groups.of(crossed(Int.of(strata), Dbl.of(sizes))).count()
                > Groups.of(Int.of(strata)).count()) context.warn("`fpc' varies within strata at stage " + (stage + 1));
        return sizes;
    }

    private static Call shown(Context context, String name) {
        return context.call().withFunction(Symbol.of(name));
    }

    @Builtin(
            name = {"subset.survey.design", "subset.svyrep.design"},
            args = "x, subset, ~...",
            help = "A domain of a survey, whose variances allow for the whole design.")
    static Value subset(Context context, Survey x, Lazy condition) {
        return x.where(condition).value().with("call", shown(context, "subset"));
    }

    @Builtin(
            name = {"[.survey.design2", "[.svyrep.design"},
            args = "x, i, ..., ~drop",
            help = "Some rows or variables of a survey.")
    static Value index(Context context, Survey survey, @Nullable Value rows, Dots columns) {
        if (rows != null) {
            int[] chosen = Subscripts.resolve(rows, survey.rows(), null);
            int n = survey.rows();
            survey = survey.select(Vectors.filter(chosen, i -> i >= 0 && i < n));
        }
        if (columns.size() == 0 || columns.isEmptyArgument(0)) return survey.value();
        return survey.value().with("variables", context.invoke("[", survey.variables(), columns.get(0)));
    }

    @Builtin(
            name = {"update.survey.design", "transform.survey.design", "update.svyrep.design", "transform.svyrep.design"
            },
            args = "object, ...",
            help = "A survey with new or changed variables.")
    static Value update(Context context, Survey survey, Dots changes) {
        Value variables = survey.variables();
        for (int k = 0; k < changes.size(); k++) {
            if (changes.name(k).isEmpty()) throw new EpiError("each new variable needs a name");
            Value column = context.eval(changes.expr(k), Variables.scope(context, variables, context.env()));
            variables = context.invoke(
                    "[[<-", Dots.of(variables, Str.of(changes.name(k))).and("value", column));
        }
        return survey.value().with("variables", variables).with("call", shown(context, "update"));
    }

    @Builtin(name = "weights.survey.design", args = "object, ~...", help = "The sampling weights.")
    static Value weights(Context context, Lst object) {
        return Dbl.named(
                Survey.of(context, object).weights(), object.vector("prob").names());
    }

    @Builtin(
            name = "degf",
            args = "design, ~...",
            generic = true,
            help = "The degrees of freedom of a design: clusters less strata.")
    static int df(Survey design) {
        return design.df();
    }

    @Builtin(
            name = {"dim.survey.design", "dimnames.survey.design", "dim.svyrep.design", "dimnames.svyrep.design"},
            args = "x",
            help = "The size or labels of a survey's data.")
    static Value shape(Context context, Survey x) {
        return context.invoke(context.name().replaceFirst("[.].*", ""), x.variables());
    }

    @Builtin(
            name = {"model.frame.survey.design", "model.frame.svyrep.design"},
            args = "formula, ~...",
            help = "A survey's data.")
    static Value frame(Survey design) {
        return design.variables();
    }

    @Builtin(name = "print.survey.design2", args = "x, ~...", help = "Prints the kind of a design.")
    static void print(Context context, Value x) {
        Survey survey = Survey.of(context, x);
        Lst clusters = survey.value().list("cluster");
        int[] counts = Items.ints(
                clusters.data(), column -> Groups.of(column.asVector()).count());
        String ending = "Sampling design" + (survey.sizes("popsize").isNull() ? " (with replacement)\n" : "\n");
        context.out(survey.value().number("has.strata") == 1 ? "Stratified " : "");
        context.out(
                counts.length == 1 && counts[0] == survey.rows()
                        ? "Independent " + ending
                        : counts.length + " - level Cluster " + ending + "With ("
                                + String.join(", ", Int.of(counts).strings()) + ") clusters.\n");
        context.print(survey.value().get("call"));
    }

    @Builtin(
            name = "summary.survey.design2",
            args = "object, ~...",
            help = "The probabilities, strata and variables of a design.")
    static Value summary(Survey object) {
        return object.value().withClass("summary.survey.design2", "survey.design2", "survey.design");
    }

    @Builtin(name = "print.summary.survey.design2", args = "x, ~...", help = "Prints the summary of a design.")
    static void printSummary(Context context, Value x) {
        Survey survey = Survey.of(context, x);
        print(context, x);
        context.out("Probabilities:\n");
        context.print(context.invoke("summary", survey.value().get("prob")));
        Int strata = Factors.dropUnused(context.factor(survey.column("strata", 0)));
        String[] levels = Factors.levels(strata);
        int[] first = Groups.match(levels, context.strings(strata));
        boolean stratified = survey.value().number("has.strata") == 1;
        if (stratified) {
            Matrix sizes = Matrix.ofRows(
                    Int.of(Factors.counts(strata)).doubles(),
                    Vectors.select(survey.sizes("sampsize").doubles(), first),
                    new double[levels.length]);
            for (int row : Groups.of(survey.column("cluster", 0)).firsts()) sizes.add(2, strata.ints()[row] - 1, 1);
            context.out("Stratum Sizes: \n");
            context.print(LabelledMatrices.value(sizes, new String[] {"obs", "design.PSU", "actual.PSU"}, levels));
        }
        if (!survey.sizes("popsize").isNull()) {
            double[] sizes = Vectors.select(survey.sizes("popsize").doubles(), first);
            context.out(
                    stratified
                            ? "Population stratum sizes (PSUs): \n"
                            : "Population size (PSUs): "
                                    + String.join(" ", Dbl.of(sizes).strings()) + " \n");
            if (stratified) context.print(Dbl.named(sizes, levels));
        }
        context.out("Data variables:\n");
        context.print(Str.labels(survey.variables().names()));
    }
}

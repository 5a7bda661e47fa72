package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survey.Calibration;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Adjusting the weights of a design to what is known of the population. */
final class SurveyCalibration {
    private SurveyCalibration() {}

    private static Survey plain(Context context, Value design) {
        Survey survey = Survey.of(context, design);
        if (survey.value().has("calibration"))
            throw new EpiError(
                    "epi adjusts a design only once\nGive all the totals to one call of rake() or calibrate()");
        return survey;
    }

    private static Lst reweighted(Survey survey, double[] weights) {
        return survey.value()
                .with(
                        "prob",
                        Dbl.named(
                                Vectors.map(weights, w -> 1 / w),
                                survey.value().vector("prob").names()))
                .with("call", survey.context().call());
    }

    private static Lst adjusted(Survey survey, Matrix x, UnaryOperator<double[]> change) {
        if (survey.isReplicated()) return survey.withEachChanged(change);
        double[] weights = change.apply(survey.weights());
        return reweighted(survey, weights)
                .with(
                        "calibration",
                        Lst.builder()
                                .add("whole", survey.value().with("variables", Null.VALUE))
                                .add("x", LabelledMatrices.value(x))
                                .add("weights", weights)
                                .add("rows", Int.range(1, survey.rows()))
                                .build());
    }

    private static Lst adjusted(Survey survey, List<Calibration.Margin> margins, UnaryOperator<double[]> change) {
        List<double[]> columns =
                margins.stream().flatMap(margin -> margin.indicators().stream()).toList();
        return adjusted(survey, Matrix.ofColumns(survey.rows(), columns), change);
    }

    /** The labels of each row, as one text. */
    private static Str keys(Context context, List<Value> columns) {
        List<String[]> labels = Items.map(columns, context::strings);
        return Str.tabulate(labels.get(0).length, i -> Items.joined(labels, one -> one[i], ", "));
    }

    private static Lst known(Survey survey, Value given) {
        Lst variables = survey.variables(given);
        for (int v = 0; v < variables.length(); v++) {
            if (variables.get(v).asVector().anyNa())
                throw new EpiError(
                        "missing values in " + variables.name(v) + "\nEach row needs a place in the population");
        }
        return variables;
    }

    private static Calibration.Margin margin(Survey survey, Value strata, Value population, boolean partial) {
        Context context = survey.context();
        Lst sample = known(survey, strata);
        Lst table = (population.isFrame() ? population : context.invoke("as.data.frame", population)).asList();
        List<String> names = List.of(sample.labels());
        int[] counts = Vectors.which(table.length(), j -> !names.contains(table.name(j)));
        if (counts.length != 1 || table.length() != names.size() + 1)
            throw new EpiError("Stratifying variables don't match\n'population' needs the columns "
                    + String.join(", ", names) + " and one of counts");
        double[] totals = table.get(counts[0]).doubles();
        Str listed = keys(context, Items.map(names, table::get));
        if (Groups.of(listed).count() < totals.length) throw new EpiError("'population' lists a stratum twice");
        Str own = keys(context, List.of(sample.data()));
        int[] cells = Groups.match(own, listed);
        for (int i = 0; i < cells.length; i++) {
            if (cells[i] < 0 || !(totals[cells[i]] > 0))
                throw new EpiError("Strata in sample absent from population\nThe first is " + own.text(i));
        }
        double[] weights = survey.weights();
        int[] found = Groups.match(listed, own.select(Vectors.which(weights.length, i -> weights[i] != 0)));
        int[] absent = Vectors.which(found.length, k -> found[k] < 0 && totals[k] != 0);
        if (absent.length > 0 && !partial)
            throw new EpiError("Some strata absent from sample: use partial=TRUE to ignore them.\nThe first is "
                    + listed.text(absent[0]));
        if (absent.length > 0) context.warn("Some strata absent from sample: ignored");
        return new Calibration.Margin(cells, totals);
    }

    @Builtin(
            name = "postStratify",
            args = "design, strata, population, partial = FALSE, ~...",
            help = "A design whose weights add up to the population's count in each group.")
    static Value postStratify(Context context, Value design, Value strata, Value population, boolean partial) {
        Survey survey = plain(context, design);
        Calibration.Margin margin = margin(survey, strata, population, partial);
        return adjusted(survey, List.of(margin), margin::scaled);
    }

    @Builtin(
            name = "rake",
            args = "design, sample.margins, population.margins, control, ~compress",
            help = "A design whose weights agree with several margins of the population.")
    static Value rake(Context context, Value design, Lst variables, Lst populations, @Nullable Lst control) {
        Survey survey = plain(context, design);
        if (variables.length() != populations.length() || variables.length() == 0)
            throw new EpiError("sample.margins and population.margins do not match.");
        List<Calibration.Margin> margins =
                Positions.each(variables.length(), k -> margin(survey, variables.get(k), populations.get(k), false));
        Named settings = control == null ? Named.NONE : Named.of(control);
        double epsilon = settings.number("epsilon", 1);
        List<Vector> cells = Items.map(margins, margin -> Int.of(margin.cells()));
        int[] crossed = Groups.ofRows(cells, survey.rows()).codes();
        if (!survey.isReplicated() && Groups.of(survey.value().vector("prob")).count() > 1)
            context.note(
                    "standard errors will be those of calibrate(calfun = \"raking\"); with unequal weights, R's after rake() differ a little.");
        return adjusted(survey, margins, weights -> {
            Calibration.Raked raked = Calibration.rake(
                    weights,
                    margins,
                    crossed,
                    epsilon < 1 ? epsilon * Vectors.sum(survey.weights()) : epsilon,
                    settings.integer("maxit", 10));
            if (!raked.converged())
                context.warn("Raking did not converge after " + settings.integer("maxit", 10) + " iterations.");
            return raked.weights();
        });
    }

    @Builtin(
            name = "calibrate",
            args =
                    "design, formula, population, !aggregate.stage = NULL, !stage = 0, !variance = NULL, !bounds = c(-Inf, Inf), calfun = c('linear', 'raking'), ~verbose, !...",
            help = "A design whose weights reproduce the population's totals of a model's columns.")
    static Value calibrate(Context context, Value design, Value formula, Value population, String kind) {
        Survey survey = plain(context, design);
        if (!population.isNumeric())
            throw new EpiError(
                    "calibrate() in epi takes a formula and a vector of totals\nFor a list of margins, use rake()");
        known(survey, formula);
        Vector columns =
                context.invoke("model.matrix", formula, survey.variables()).asVector();
        Str names = Str.of(columns.labels(1));
        double[] totals = population.doubles();
        if (totals.length != names.length())
            throw new EpiError("Population and sample totals are not the same length.\nThe columns are "
                    + String.join(", ", names.data()));
        String[] given = population.asVector().names();
        if (given != null) {
            int[] order = Groups.match(names, Str.of(given));
            if (Vectors.any(order, k -> k < 0)) {
                context.warn("Sampling and population totals have different names.\nThey are taken in the order "
                        + String.join(", ", names.data()));
            } else if (!Arrays.equals(given, names.data())) {
                context.warn("Sample and population totals reordered to make names agree: check results.");
                totals = Vectors.select(totals, order);
            }
        }
        Matrix x = LabelledMatrices.of(columns);
        double[] wanted = totals;
        return adjusted(survey, x, weights -> Calibration.weights(x, weights, wanted, kind.equals("raking")));
    }

    @Builtin(
            name = "trimWeights",
            args = "design, upper = Inf, lower = -Inf, strict = FALSE, ~...",
            help = "A design whose weights are cut to limits; the other rows share what is cut.")
    static Value trim(Survey survey, double upper, double lower, boolean strict) {
        if (survey.isReplicated())
            throw new EpiError(
                    "trimWeights() in epi does not support replicate weights\nTrim the design before as.svrepdesign()");
        return reweighted(survey, Calibration.trimmed(survey.weights(), lower, upper, strict));
    }

    @Builtin(
            name = "svystandardize",
            args = "design, by, over, population, excluding.missing = NULL",
            help = "A design in which each domain has the standard population's shares of 'by'.")
    static Value standardise(
            Context context, Value design, Value by, Value over, double[] population, @Nullable Value complete) {
        Survey all = plain(context, design);
        Survey survey = complete == null
                ? all
                : all.measure(all.columns(complete), true).survey();
        Int groups = (Int) context.invoke("interaction", known(survey, by));
        int count = Factors.levels(groups).length;
        if (population.length != count)
            throw new EpiError("'population' needs a number for each of the " + count + " groups of 'by'");
        int[] domains = Survey.variables(context, over, survey.variables()).length() == 0
                ? new int[survey.rows()]
                : Survey.codes(keys(context, List.of(known(survey, over).data())));
        double[] weights = survey.weights();
        double[] sizes = Vectors.sumsBy(domains, Vectors.max(domains, -1) + 1, weights);
        int[] positions = Factors.positions(groups);
        int[] cells = Positions.of(domains.length, i -> domains[i] * count + positions[i]);
        double whole = Vectors.sum(population);
        double[] totals = Vectors.of(sizes.length * count, k -> sizes[k / count] * population[k % count] / whole);
        if (IntStream.range(0, cells.length)
                        .filter(i -> weights[i] != 0)
                        .map(i -> cells[i])
                        .distinct()
                        .count()
                < Vectors.count(totals.length, k -> totals[k] != 0))
            throw new EpiError(
                    "Some strata absent from sample\nEach domain needs rows in every group of 'by': join some groups");
        Calibration.Margin margin = new Calibration.Margin(cells, totals);
        return adjusted(survey, List.of(margin), margin::scaled);
    }
}

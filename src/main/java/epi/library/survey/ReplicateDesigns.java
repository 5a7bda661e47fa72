package epi.library.survey;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.RandomState;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survey.Replication;
import epi.model.survey.SampleDesign;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Surveys with replicate weights. */
final class ReplicateDesigns {
    private ReplicateDesigns() {}

    /** How the deviations of the replicates are summed. */
    record Scaling(
            @Nullable Double rho,
            @Nullable Double bootstrapAverage,
            @Nullable Double scale,
            double @Nullable [] rscales,
            double @Nullable [] fpc,
            String fpctype) {}

    @Builtin(
            name = "svrepdesign",
            args = """
            variables = NULL, repweights = NULL, weights = NULL, data = NULL, degf = NULL,
            type = c('BRR', 'Fay', 'JK1', 'JKn', 'bootstrap', 'ACS', 'successive-difference', 'JK2', 'other'), combined.weights = TRUE,
            rho = NULL, bootstrap.average = NULL, scale = NULL, rscales = NULL, fpc = NULL, fpctype = c('fraction', 'correction'), mse, ~...""",
            help = "A survey's data with its sampling weights and replicate weights.")
    static Value design(
            Context context,
            @Nullable Value chosen,
            @Nullable Value replicates,
            @Nullable Value sampling,
            @Nullable Value given,
            @Nullable Double df,
            String type,
            boolean combined,
            Scaling scaling,
            @Nullable Boolean mse) {
        Value data = Models.data(context, given);
        if ((!data.isFrame() && chosen == null) || replicates == null)
            throw new EpiError("svrepdesign() needs 'data' and 'repweights'");
        Lst variables = context.invoke("as.data.frame", Survey.variables(context, chosen != null ? chosen : data, data))
                .asList();
        int n = variables.nrow();
        Matrix columns = LabelledMatrices.of(
                replicates instanceof Str pattern
                        ? context.invoke(
                                "[",
                                data,
                                context.invoke(
                                        "grep",
                                        pattern,
                                        Str.labels(data.asVector().names())))
                        : Frames.of(Survey.variables(context, replicates, data)));
        if (columns.cols() < 2 || columns.rows() != n)
            throw new EpiError(
                    "'repweights' must give at least two columns of " + n + " weights, and gives " + columns.cols());
        if (sampling == null) context.warn("No sampling weights provided: equal probability assumed");
        double[] weights = sampling == null
                ? Vectors.filled(n, 1)
                : LabelledMatrices.of(Frames.of(Survey.variables(context, sampling, data)))
                        .data();
        if (weights.length != n) throw new EpiError("'weights' must have a value for each of the " + n + " rows");
        if (Vectors.anyNaN(weights) || Vectors.anyNaN(columns.data()))
            throw new EpiError("Missing values not allowed in 'weights' or 'repweights'");
        // A rule of thumb: combined weights are about as large as the sampling weights, and bare factors about 1.
        double ratio = Vectors.mean(columns.data()) / Vectors.mean(weights);
        if (combined ? ratio < 0.2 : Vectors.mean(columns.data()) > 5) {
            context.warn(
                    "Data " + (combined ? "do not look" : "look")
                            + " like combined weights\nCheck 'combined.weights': it says whether the replicates include the sampling weights");
        }
        return described(
                        context,
                        "svrepdesign.default",
                        type,
                        scaling.rho,
                        mse,
                        variables,
                        weights,
                        combined,
                        scaled(context, type, columns, scaling))
                .with("degf", df == null ? Null.VALUE : Dbl.of(df));
    }

    private static Replication scaled(Context context, String type, Matrix columns, Scaling given) {
        int count = columns.cols();
        boolean fixed = type.matches("BRR|Fay|ACS|successive-difference|JK2");
        if (fixed && (given.scale != null || given.rscales != null))
            context.warn("type = \"" + type + "\" has its own scale: 'scale' and 'rscales' are ignored");
        if (type.equals("Fay") && given.rho == null)
            throw new EpiError("With type='Fay' you must supply the correct rho");
        if (type.equals("JKn") && given.rscales == null)
            throw new EpiError(
                    "Must provide rscales for JKn weights\nEach is (n - 1) / n for the n clusters of its stratum");
        if (type.equals("JK1") && given.scale == null)
            context.warn("scale (n-1)/n not provided: guessing n=number of replicates");
        if (type.equals("other") && (given.scale == null || given.rscales == null))
            context.warn("scale or rscales not specified, set to 1");
        double scale = !fixed && given.scale != null
                ? given.scale
                : switch (type) {
                    case "BRR" -> 1.0 / count;
                    case "Fay" -> 1 / (count * Math.pow(1 - Objects.requireNonNull(given.rho), 2));
                    case "JK1" -> (count - 1.0) / count;
                    case "bootstrap" -> Objects.requireNonNullElse(given.bootstrapAverage, 1.0) / (count - 1);
                    case "ACS", "successive-difference" -> 4.0 / count;
                    default -> 1;
                };
        double[] shares = fixed || given.rscales == null ? new double[] {1} : given.rscales;
        double[] fpc = given.fpc;
        if ((shares.length != 1 && shares.length != count) || (fpc != null && fpc.length != count))
            throw new EpiError("'rscales' and 'fpc' need a value for each of the " + count + " replicates");
        if (fpc != null && !type.matches("JK1|JKn|other"))
            throw new EpiError("'fpc' does not apply to type = \"" + type + "\"");
        return new Replication(
                columns,
                scale,
                Vectors.of(
                        count,
                        r -> shares[r % shares.length]
                                * (fpc == null ? 1 : given.fpctype.equals("fraction") ? 1 - fpc[r] : fpc[r])));
    }

    private static Lst described(
            Context context,
            String maker,
            String type,
            @Nullable Double rho,
            @Nullable Boolean mse,
            Lst variables,
            double[] weights,
            boolean combined,
            Replication made) {
        return Lst.builder()
                .add("type", type)
                .add("scale", made.scale())
                .add("rscales", made.shares())
                .add("rho", rho == null ? Null.VALUE : Dbl.of(rho))
                .add("call", context.call().withFunction(Symbol.of(maker)))
                .add("combined.weights", combined)
                .add("variables", variables)
                .add("pweights", Dbl.of(weights).withAttr("names", Frames.rowLabels(variables)))
                .add("repweights", LabelledMatrices.value(made.factors()))
                .add(
                        "mse",
                        mse != null
                                ? mse
                                : context.option("survey.replicates.mse").isTrue())
                .build(Survey.REPLICATED);
    }

    @Builtin(
            name = "as.svrepdesign",
            args = """
            design, type = c('auto', 'JK1', 'JKn', 'BRR', 'bootstrap', 'subbootstrap', 'Fay'), fay.rho = 0, !fpc = NULL, !fpctype = NULL, !...,
            replicates = 50, ~compress, mse""",
            help = "A design with jackknife, half-sample or bootstrap replicates of its clusters.")
    static Value replicated(
            Context context, Survey survey, String asked, double rho, int count, @Nullable Boolean mse) {
        if (survey.isReplicated() || survey.value().has("calibration"))
            throw new EpiError(
                    "as.svrepdesign() needs a design from svydesign() that has not been calibrated\nMake the replicates first, and then calibrate");
        if (count < 2 || rho < 0 || rho >= 1)
            throw new EpiError("'replicates' must be at least 2, and 'fay.rho' from 0 to below 1");
        boolean stratified = survey.value().number("has.strata") == 1;
        String type = asked.equals("auto") ? (stratified ? "JKn" : "JK1") : asked;
        if (type.equals("JK1") && stratified) throw new EpiError("Can't use JK1 for a stratified design");
        if (type.matches("JKn|BRR|Fay") && !stratified)
            throw new EpiError("Must use JK1 or bootstrap for an unstratified design");
        List<SampleDesign.Stage> stages = survey.design().stages();
        SampleDesign.Stage first = stages.get(0);
        if (stages.size() > 1) context.warn("Finite population corrections after first stage have been dropped");
        if (type.matches("BRR|Fay") && Double.isFinite(first.population()[0]))
            context.warn("Finite population correction dropped in conversion");
        if (type.endsWith("bootstrap"))
            context.note("epi draws its own replicates, so a seed gives other standard errors than in R.");
        Replication made =
                switch (type) {
                    case "JK1", "JKn" -> Replication.jackknife(first);
                    case "BRR", "Fay" ->
                        Replication.halves(
                                new SampleDesign.Stage(
                                        Factors.positions(
                                                Factors.dropUnused(context.factor(survey.column("strata", 0)))),
                                        first.clusters(),
                                        first.sampled(),
                                        first.population(),
                                        first.label()),
                                type.equals("Fay") ? rho : 0);
                    default ->
                        Replication.bootstrap(first, count, type.equals("subbootstrap"), RandomState.stream(context));
                };
        int columns = made.shares().length;
        if (type.matches("BRR|Fay")
                && columns > Groups.of(survey.column("strata", 0)).count() + 4)
            context.note(
                    "there are " + columns + " half samples; R may use fewer, which changes standard errors a little.");
        if (type.equals("JK1")) made = new Replication(made.factors(), made.shares()[0], Vectors.filled(columns, 1));
        return described(
                context, "as.svrepdesign.default", type, rho, mse, survey.variables(), survey.weights(), false, made);
    }

    @Builtin(name = "print.svyrep.design", args = "x, ~...", help = "Prints the kind of a design's replicates.")
    static void print(Context context, Lst x) {
        context.out("Call: ");
        context.print(x.get("call"));
        context.out(switch (x.text("type")) {
                    case "BRR" -> "Balanced Repeated Replicates ";
                    case "Fay" -> "Fay's variance method (rho= " + x.text("rho") + " ) ";
                    case "JK1" -> "Unstratified cluster jacknife (JK1) ";
                    case "JKn" -> "Stratified cluster jackknife (JKn) ";
                    case "bootstrap" -> "Survey bootstrap ";
                    case "subbootstrap" -> "(n-1) bootstrap ";
                    default -> "";
                }
                + "with " + x.get("rscales").length() + " replicates"
                + (x.number("mse") == 1 ? " and MSE variances" : "") + ".\n");
        if (!x.inherits("summary.svyrep.design")) return;
        context.out("Variables: \n");
        context.print(Str.labels(x.vector("variables").names()));
    }

    @Builtin(name = "summary.svyrep.design", args = "object, ~...", help = "The replicates and variables of a design.")
    static Value summary(Lst object) {
        return object.withClass("summary.svyrep.design", Survey.REPLICATED);
    }

    @Builtin(
            name = "weights.svyrep.design",
            args = "object, type = c('replication', 'sampling', 'analysis'), ~...",
            help = "The replicate weights as given, the sampling weights, or the two combined.")
    static Value weights(Context context, Lst object, String type) {
        return type.equals("analysis")
                ? LabelledMatrices.value(Survey.of(context, object).replicates().weights())
                : object.get(type.equals("sampling") ? "pweights" : "repweights");
    }

    @Builtin(
            name = "withReplicates",
            args = "design, theta, !rho = NULL, ..., !scale.weights = FALSE, return.replicates = FALSE",
            help = "Any statistic of the weights and the data, with the standard error that its replicates give.")
    static Value withReplicates(Context context, Value design, Value statistic, Dots more, boolean keep) {
        Survey survey = Survey.of(context, design);
        if (!survey.isReplicated())
            throw new EpiError(
                    "withReplicates() needs a design with replicate weights\nMake one with as.svrepdesign()");
        java.util.function.Function<double[], Vector> at = weights -> (statistic instanceof epi.value.Function function
                        ? context.invoke(
                                function,
                                Dots.of(Dbl.of(weights), survey.variables()).and(more))
                        : context.eval(
                                statistic instanceof Lst written && written.isExpression() ? written.get(0) : statistic,
                                Env.of(survey.variables().with(".weights", weights), context.env())))
                .asVector();
        Vector estimate = at.apply(survey.weights());
        List<double[]> found = new ArrayList<>();
        Matrix covariance = survey.replicates().covariance(estimate.doubles(), () -> Matrix.zeros(0, 0), weights -> {
            double[] own = at.apply(weights).doubles();
            if (own.length != estimate.length())
                throw new EpiError("'theta' must give as many numbers for every replicate");
            found.add(own);
            return own;
        });
        Value theta =
                survey.marked(SurveyStatistics.statistic(estimate.doubles(), covariance, estimate.labels(), "theta"));
        if (!keep) return theta;
        return Lst.builder()
                .add("theta", theta)
                .add("replicates", Indexing.drop(LabelledMatrices.value(Matrix.ofRows(estimate.length(), found))))
                .build();
    }
}

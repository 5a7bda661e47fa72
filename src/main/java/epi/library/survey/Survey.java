package epi.library.survey;

import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.eval.arguments.View;
import epi.formula.Formulas;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Variables;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survey.Calibration;
import epi.model.survey.ReplicateWeights;
import epi.model.survey.SampleDesign;
import epi.model.survey.WeightedSample;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A design object. A subset drops rows, and each row that stays remembers how many clusters its stratum had. */
record Survey(Context context, Lst value) implements View {
    static final String REPLICATED = "svyrep.design";

    static Survey of(Context context, Value design) {
        if (design.inherits(REPLICATED)
                && design instanceof Lst list
                && list.get("variables").isFrame()) {
            if (!list.get("repweights").isMatrix())
                throw new EpiError(
                        "epi cannot read replicate weights as R has stored them\nMake the design again here");
            return new Survey(context, list);
        }
        if (design.inherits("survey.design2")
                && design instanceof Lst list
                && list.get("variables").isFrame()) {
            if (list.has("postStrata"))
                throw new EpiError(
                        "epi cannot read the adjustment of a design that R has calibrated\nAdjust the design again here");
            return new Survey(context, list);
        }
        throw new EpiError("'design' must be made by svydesign() or svrepdesign(), and this is " + design.describe());
    }

    Lst variables() {
        return value.list("variables");
    }

    int rows() {
        return value.get(isReplicated() ? "pweights" : "prob").length();
    }

    boolean isReplicated() {
        return value.inherits(REPLICATED);
    }

    ReplicateWeights replicates() {
        Matrix given = LabelledMatrices.of(value.get("repweights"));
        double[] weights = weights();
        return new ReplicateWeights(
                value.number("combined.weights") == 1 ? given : given.sameShape((i, r) -> given.get(i, r) * weights[i]),
                Vectors.map(value.numbers("rscales"), share -> share * value.number("scale")),
                value.number("mse") == 1,
                count -> context.warn(count + " replicates gave NA results and were discarded."));
    }

    /** A design with replicates, after the same change to each set of its weights. */
    Lst withEachChanged(UnaryOperator<double[]> change) {
        Matrix old = replicates().weights();
        Matrix changed = Matrix.byColumns(rows(), old.cols(), r -> change.apply(old.column(r)));
        return value.with(
                        "pweights",
                        Dbl.named(
                                change.apply(weights()),
                                value.vector("pweights").names()))
                .with("repweights", LabelledMatrices.value(changed))
                .with("combined.weights", Lgl.TRUE)
                .with("degf", df())
                .with("call", context.call());
    }

    /** A statistic with the class that this kind of design gives it. */
    Vector marked(Vector statistic) {
        return isReplicated() ? statistic.withClass("svrepstat", "svystat") : statistic;
    }

    double[] weights() {
        return isReplicated() ? value.numbers("pweights") : Vectors.map(value.numbers("prob"), p -> 1 / p);
    }

    Vector column(String field, int stage) {
        return value.list(field).get(stage).asVector();
    }

    Value sizes(String field) {
        return value.list("fpc").get(field);
    }

    Survey select(int[] rows) {
        if (isReplicated()) {
            return new Survey(
                    context,
                    value.with("variables", Frames.rows(variables(), rows))
                            .with("pweights", Indexing.named(value.vector("pweights"), rows))
                            .with("repweights", Frames.rowsOf(value.vector("repweights"), rows)));
        }
        Lst result = value;
        for (String field : List.of("cluster", "strata", "variables"))
            result = result.with(field, Frames.rows(value.list(field), rows));
        if (value.get("calibration") instanceof Lst adjustment)
            result = result.with(
                    "calibration",
                    adjustment.with("rows", adjustment.vector("rows").select(rows)));
        Lst sizes = Lst.builder()
                .add(
                        "popsize",
                        sizes("popsize").isNull()
                                ? Null.VALUE
                                : Frames.rowsOf(sizes("popsize").asVector(), rows))
                .add("sampsize", Frames.rowsOf(sizes("sampsize").asVector(), rows))
                .build("survey_fpc");
        return new Survey(
                context,
                result.with("prob", Indexing.named(value.vector("prob"), rows)).with("fpc", sizes));
    }

    /** The rows where a condition among the variables is true. */
    Survey where(@Nullable Lazy condition) {
        if (condition == null) return this;
        Value found = context.eval(condition.expr(), Variables.scope(context, variables(), condition.env()));
        if (found.isNull()) return this;
        if (!(found instanceof Lgl flags) || (flags.length() != rows() && flags.length() != 1))
            throw new EpiError("'subset' must be TRUE or FALSE for each row of the design");
        return select(Vectors.which(rows(), i -> flags.isTrue(i % flags.length())));
    }

    /** The number of clusters less the number of strata, among rows that have weight. */
    int df() {
        if (isReplicated())
            return value.has("degf") ? (int) value.number("degf") : replicates().df();
        double[] weights = weights();
        int[] used = Vectors.which(rows(), i -> weights[i] != 0);
        return Groups.of(column("cluster", 0).select(used)).count()
                - Groups.of(column("strata", 0).select(used)).count();
    }

    static int[] codes(Vector x) {
        return Groups.of(x).codes();
    }

    WeightedSample sample() {
        if (isReplicated()) return new WeightedSample(replicates(), weights());
        if (!(value.get("calibration") instanceof Lst adjustment)) return new WeightedSample(design(), weights());
        Survey whole = new Survey(context, adjustment.list("whole"));
        SampleDesign drawn = whole.design();
        Calibration calibration = new Calibration(
                LabelledMatrices.of(adjustment.get("x")),
                whole.weights(),
                adjustment.numbers("weights"),
                Vectors.map(adjustment.get("rows").ints(), row -> row - 1));
        return new WeightedSample(new SampleDesign(drawn.stages(), drawn.lonely(), calibration), weights());
    }

    SampleDesign design() {
        Matrix sampled = LabelledMatrices.of(sizes("sampsize"));
        List<SampleDesign.Stage> stages = new ArrayList<>();
        boolean finite = !sizes("popsize").isNull();
        boolean firstOnly = !finite || context.option("survey.ultimate.cluster").isTrue();
        for (int s = 0; s < (firstOnly ? 1 : sampled.cols()); s++) {
            Vector strata = column("strata", s);
            stages.add(new SampleDesign.Stage(
                    codes(strata),
                    codes(column("cluster", s)),
                    sampled.column(s),
                    finite
                            ? LabelledMatrices.of(sizes("popsize")).column(s)
                            : Vectors.filled(rows(), Double.POSITIVE_INFINITY),
                    row -> context.strings(strata)[row]));
        }
        if (context.option("survey.adjust.domain.lonely").isTrue())
            throw new EpiError("epi does not support options(survey.adjust.domain.lonely = TRUE)");
        String rule = Context.choose(
                "survey.lonely.psu",
                context.option("survey.lonely.psu"),
                "fail",
                "remove",
                "certainty",
                "adjust",
                "average");
        return new SampleDesign(
                stages,
                SampleDesign.Lonely.valueOf(rule.replace("certainty", "remove").toUpperCase(Locale.ROOT)));
    }

    /** The variables that a formula names, or that were given as they are. */
    static Lst variables(Context context, Value given, Value data) {
        if (given instanceof Call formula && Formulas.isFormula(formula)) {
            if (Formulas.right(formula).isNumeric()) return Lst.EMPTY;
            return Models.builder(context, Terms.of(formula, data), data, Null.VALUE)
                    .build()
                    .value();
        }
        if (given.isFrame() || given.isNull()) return given.asList();
        return given.isMatrix()
                ? context.invoke("as.data.frame", given).asList()
                : Lst.of(given).withNames("");
    }

    Lst variables(Value given) {
        Lst found = variables(context, given, variables());
        if (found.length() == 0
                || Items.any(found.data(), column -> column.asVector().nrow() != rows()))
            throw new EpiError(
                    "the variables must have a value for each row of the design\nName them in a formula, as in ~age + sex");
        return found;
    }

    /** Numbers as they are, and a column of indicators for each level of anything else. */
    Vector columns(Value given) {
        Lst variables = variables(given);
        Lst.Builder columns = Lst.builder();
        for (int v = 0; v < variables.length(); v++) {
            Vector x = variables.get(v).asVector();
            String name = variables.name(v);
            if (x.isFactor() || x instanceof Str || (x instanceof Lgl && given instanceof Call)) {
                Int factor = x instanceof Lgl
                        ? Factors.withLevels(Factors.from(x.bare()), new String[] {"FALSE", "TRUE"})
                        : context.factor(x);
                int[] codes = Factors.positions(factor);
                String[] levels = Factors.levels(factor);
                for (int k : Vectors.range(levels.length))
                    columns.add(
                            name + levels[k],
                            Vectors.of(codes.length, i -> codes[i] < 0 ? Na.DOUBLE : codes[i] == k ? 1 : 0));
            } else {
                String[] labels = x.isMatrix() ? x.dimnames(1) : null;
                for (int j = 0; j < x.ncol(); j++)
                    columns.add(
                            name + (labels != null ? labels[j] : x.ncol() > 1 ? j + 1 : ""),
                            Frames.column(x, j).doubles());
            }
        }
        Lst all = columns.build();
        return LabelledMatrices.value(LabelledMatrices.of(Frames.of(all)), null, all.labels());
    }

    /** Columns with the design of their rows. */
    record Measured(Survey survey, Matrix x, String[] names) {}

    Measured measure(Vector columns, boolean complete) {
        Matrix x = LabelledMatrices.of(columns);
        String[] names = columns.labels(1);
        if (!complete) return new Measured(this, x, names);
        int[] rows = Vectors.which(x.rows(), i -> !Vectors.anyNaN(x.row(i)));
        return new Measured(select(rows), x.selectRows(rows), names);
    }
}

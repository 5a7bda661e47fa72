package epi.library.mass;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.library.stats.describe.Distances;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Eigen;
import epi.math.linear.Interruption;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.multivariate.Discriminants;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Linear and quadratic discriminant analysis. */
final class DiscriminantModels {
    private DiscriminantModels() {}

    private static Vector design(Context context, ModelFrame frame) {
        return Models.matrix(context, frame, null).withoutIntercept().toValue(frame.rowLabels());
    }

    @Builtin(
            name = {"lda", "qda"},
            args = "x, grouping, prior, data, subset, na.action, CV = FALSE, !method, !tol, !nu, formula",
            help =
                    "Discriminant analysis of classes, from class ~ variables or from a table and its classes. The discriminants' signs are arbitrary.")
    static Value fit(
            Context context,
            @Nullable Value first,
            @Nullable Value second,
            double @Nullable [] given,
            @Nullable Value data,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            boolean leftOut,
            @Nullable Value formula) {
        Value model = formula != null ? formula : Null.or(first);
        ModelFrame frame = model instanceof Call
                ? Models.frame(context, model, data != null ? data : formula != null ? first : second, subset, naAction)
                        .build()
                : null;
        if (frame == null && (second == null || subset != null))
            throw new EpiError("give a formula, or a table and its 'grouping' without 'subset'");
        Vector table = frame != null ? design(context, frame) : Distances.numbers(context, model);
        Int classes = Factors.dropUnused(context.factor(frame != null ? frame.response() : Null.or(second)));
        Matrix x = LabelledMatrices.of(table);
        String[] levels = Factors.levels(classes);
        if (classes.length() != x.rows()
                || classes.anyNa()
                || !Vectors.allFinite(x.data())
                || levels.length < 2
                || x.cols() == 0)
            throw new EpiError("each row needs finite values and a class, and there must be two or more classes");
        int[] counts = Factors.counts(classes);
        double[] priors = given != null ? given : Vectors.of(counts.length, c -> counts[c] / (double) x.rows());
        if (priors.length != levels.length
                || Math.abs(Vectors.sum(priors) - 1) > 1e-5
                || !Vectors.all(priors, p -> p > 0))
            throw new EpiError("invalid 'prior'\nGive a positive probability for each class, adding up to 1");
        boolean linear = context.name().equals("lda");
        int[] codes = Factors.positions(classes);
        if (leftOut) {
            Matrix posterior = Matrix.byRows(x.rows(), i -> {
                Interruption.check();
                int[] others = Positions.except(x.rows(), i);
                return Discriminants.fit(x.selectRows(others), Positions.pick(codes, others), priors, linear)
                        .posterior(x.selectRows(new int[] {i}))
                        .row(0);
            });
            return classified(posterior, table, levels)
                    .add("call", context.matchedCall())
                    .build();
        }
        Discriminants fit = Discriminants.fit(x, codes, priors, linear);
        Lst.Builder result = Lst.builder()
                .add("prior", Dbl.of(priors).withNames(levels))
                .add("counts", Int.of(counts).withNames(levels))
                .add("means", LabelledMatrices.value(fit.means(), levels, table.dimnames(1)));
        if (linear) {
            Eigen axes = fit.axes();
            result.add(
                            "scaling",
                            LabelledMatrices.value(
                                    axes.vectors(),
                                    table.dimnames(1),
                                    Str.array(axes.values().length, a -> "LD" + (a + 1))))
                    .add(
                            "svd",
                            Vectors.map(
                                    axes.values(), v -> Math.sqrt(Math.max(0, v) * x.rows() / (levels.length - 1))));
        }
        if (frame != null) result.add("terms", frame.terms().value()).add("xlevels", frame.levels());
        Call call = context.matchedCall();
        return result.add("lev", levels)
                .add("N", x.rows())
                .add("covariances", Lst.of(Items.map(fit.covariances(), c -> LabelledMatrices.value(c))))
                .add("x", table)
                .add(
                        "call",
                        Call.fromList(call.toList()
                                .withNames(Str.array(
                                        call.size() + 1,
                                        k -> k == 0
                                                        || call.name(k - 1).matches("x|formula")
                                                        || (frame == null && k == 2)
                                                ? ""
                                                : call.name(k - 1).replace("grouping", "data")))))
                .build(context.name());
    }

    private static Lst.Builder classified(Matrix posterior, Vector rows, String[] levels) {
        int[] best = Positions.of(
                posterior.rows(),
                i -> Vectors.anyNaN(posterior.row(i))
                        ? Na.INT
                        : 1
                                + Vectors.which(
                                        levels.length, c -> posterior.get(i, c) == Vectors.maxAbs(posterior.row(i)))[
                                        0]);
        return Lst.builder()
                .add("class", Factors.of(best, levels))
                .add("posterior", LabelledMatrices.value(posterior, rows.dimnames(0), levels));
    }

    @Builtin(
            name = {"predict.lda", "predict.qda"},
            args = "object, newdata, prior, !dimen, !method, ~...",
            help = "Each row's likeliest class, the probability of each, and for lda its discriminants.")
    static Value predict(Context context, Lst fit, @Nullable Value newdata, double @Nullable [] priors) {
        Vector table = newdata == null
                ? fit.vector("x")
                : fit.has("terms")
                        ? design(
                                context,
                                Models.newFrame(
                                        context, Models.terms(context, fit), fit.get("xlevels"), null, newdata, null))
                        : Distances.numbers(context, newdata);
        Matrix x = LabelledMatrices.of(table);
        Discriminants model = new Discriminants(
                priors != null ? priors : fit.numbers("prior"),
                LabelledMatrices.of(fit.get("means")),
                Items.map(fit.list("covariances").data(), LabelledMatrices::of));
        if (x.cols() != model.means().cols()
                || model.priors().length != model.means().rows())
            throw new EpiError("wrong number of variables, or of prior probabilities");
        if (table.dimnames(1) != null
                && fit.vector("means").dimnames(1) != null
                && !Arrays.equals(table.dimnames(1), fit.vector("means").dimnames(1)))
            context.warn("variable names in 'newdata' do not match those in 'object'");
        Lst.Builder result = classified(model.posterior(x), table, fit.texts("lev"));
        if (!fit.has("scaling")) return result.build();
        double[] centre = model.centre();
        return result.add(
                        "x",
                        LabelledMatrices.value(
                                Matrix.of(x.rows(), x.cols(), (i, j) -> x.get(i, j) - centre[j])
                                        .times(LabelledMatrices.of(fit.get("scaling"))),
                                table.dimnames(0),
                                fit.vector("scaling").dimnames(1)))
                .build();
    }

    @Builtin(
            name = {"print.lda", "print.qda"},
            args = "x, ~...",
            help = "Prints the classes' priors and means, and any discriminants.")
    static void print(Context context, Lst x) {
        context.out("Call:\n" + String.join("\n", Deparser.lines(x.get("call"), 70))
                + "\n\nPrior probabilities of groups:\n");
        context.print(x.get("prior"));
        context.out("\nGroup means:\n");
        context.print(x.get("means"));
        if (!x.has("scaling")) return;
        context.out("\nCoefficients of linear discriminants:\n");
        context.print(x.get("scaling"));
        double[] ratios = x.numbers("svd");
        if (ratios.length < 2) return;
        context.out("\nProportion of trace:\n");
        context.print(Dbl.tabulate(
                        ratios.length, a -> Prose.round(ratios[a] * ratios[a] / Vectors.dot(ratios, ratios), 4))
                .withNames(x.vector("scaling").dimnames(1)));
    }
}

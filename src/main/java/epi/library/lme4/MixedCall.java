package epi.library.lme4;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Families;
import epi.library.fit.Models;
import epi.library.stats.linear.GlmResponses;
import epi.math.linear.Vectors;
import epi.model.glm.Control;
import epi.model.glm.Family;
import epi.model.glm.Glm;
import epi.model.glm.NegativeBinomialErrors;
import epi.model.glm.Response;
import epi.model.mixed.GeneralisedMixed;
import epi.model.mixed.LinearMixed;
import epi.model.mixed.MixedModel;
import epi.model.mixed.RandomDesign;
import epi.model.mixed.RandomTerm;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A mixed model as a user has asked for it, on its frame.
 *
 * @param family null for a linear model
 */
public record MixedCall(
        Context context,
        ModelFrame frame,
        ModelMatrix matrix,
        List<Block> blocks,
        @Nullable Lst family) {

    /** A random term with its groups and the columns of its design. */
    public record Block(MixedFormula.Bar bar, Int groups, ModelMatrix columns) {
        RandomTerm term() {
            return new RandomTerm(
                    Factors.positions(groups), levels(), columns.design().toMatrix());
        }

        int levels() {
            return Factors.levels(groups).length;
        }
    }

    public static ModelMatrix design(Context context, Terms terms, ModelFrame rows, Value contrasts) {
        return ModelMatrix.of(Models.host(context), terms.withoutResponse(), rows, contrasts);
    }

    /** The terms are ordered by their number of groups, the most first. */
    public MixedCall with(List<MixedFormula.Bar> bars) {
        List<Block> made = new ArrayList<>();
        for (MixedFormula.Bar bar : bars) {
            Int groups = groups(context, bar, expr -> frame.value().get(Formulas.columnName(expr)));
            ModelMatrix columns = design(context, frame.terms().rebuilt(bar.columns()), frame, Null.VALUE);
            if (columns.names().length == 0)
                throw new EpiError("the random term (" + Deparser.line(bar.written()) + ") has no effects");
            if (groups.anyNa()) throw new EpiError("the grouping factor " + bar.groupLabel() + " has missing values");
            made.add(new Block(bar, groups, columns));
        }
        if (IntStream.range(1, made.size())
                .anyMatch(t -> made.get(t).levels() > made.get(t - 1).levels())) {
            made.sort(Comparator.comparingInt(Block::levels));
            Collections.reverse(made);
        }
        return new MixedCall(context, frame, matrix, made, family);
    }

    /** The combinations that occur, the first variable changing slowest. */
    static Int groups(Context context, MixedFormula.Bar bar, UnaryOperator<Value> variable) {
        Int joint = null;
        for (Value expr : bar.factors()) {
            Value values = variable.apply(expr);
            if (!values.isAtomic() || values.isNull() || values.isMatrix())
                throw new EpiError("invalid grouping factor " + Deparser.brief(expr) + "\nIt is " + values.describe());
            Int factor = Factors.dropUnused(context.factor(values));
            joint = joint == null ? factor : interaction(joint, factor);
        }
        return Objects.requireNonNull(joint);
    }

    private static Int interaction(Int outer, Int inner) {
        String[] first = Factors.levels(outer);
        String[] second = Factors.levels(inner);
        int[] a = Factors.positions(outer);
        int[] b = Factors.positions(inner);
        double[] keys =
                Vectors.of(a.length, i -> a[i] < 0 || b[i] < 0 ? Na.DOUBLE : (double) a[i] * second.length + b[i]);
        return Factors.from(
                Dbl.of(keys),
                sorted -> Items.strings(
                        sorted.doubles(),
                        key -> first[(int) (key / second.length)] + ":" + second[(int) (key % second.length)]));
    }

    MixedCall withColumns(int[] columns) {
        return new MixedCall(context, frame, matrix.select(columns), blocks, family);
    }

    MixedCall withFamily(Lst other) {
        return new MixedCall(context, frame, matrix, blocks, other);
    }

    RandomDesign random() {
        return new RandomDesign(frame.rows(), Items.map(blocks, Block::term));
    }

    Glm glm() {
        Lst object = family != null ? family : Families.resolve(context, Str.of("gaussian"));
        Family resolved = Families.of(context, object);
        Response response = GlmResponses.read(
                context,
                object,
                resolved,
                frame.response(),
                frame.weights(),
                frame.value().name(0));
        return new Glm(matrix.design(), response, frame.offset(), resolved, Control.DEFAULT);
    }

    public MixedModel model(boolean restricted, int nodes) {
        Glm glm = glm();
        if (family != null) return new GeneralisedMixed(random(), glm, nodes);
        if (Vectors.any(glm.response().weights(), w -> w == 0))
            throw new EpiError("the weights of lmer() must be positive\nLeave out rows of weight 0 with 'subset'");
        return new LinearMixed(
                random(),
                matrix.design().toMatrix(),
                glm.response().y(),
                Vectors.of(frame.rows(), glm::offsetAt),
                glm.response().weights(),
                restricted);
    }

    /** The number of parameters, with σ, or with a negative binomial shape even if it was given. */
    public int parameters() {
        return matrix.names().length
                + blocks.stream()
                        .mapToInt(block -> block.columns.names().length)
                        .map(k -> k * (k + 1) / 2)
                        .sum()
                + (family == null || Families.of(context, family).errors() instanceof NegativeBinomialErrors ? 1 : 0);
    }
}

package epi.library.survival.cox;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.survival.Cox;
import epi.model.survival.CoxBaseline;
import epi.model.survival.FollowUp;
import epi.model.survival.PartialLikelihood;
import epi.model.survival.RiskSets;
import epi.model.survival.Ties;
import epi.value.Call;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A fit of {@code coxph}, read back from its fields and the model frame that it carries. */
public final class CoxFit {
    final Context context;
    final Lst fit;
    final SurvivalFrame frame;
    final ModelMatrix matrix;
    final FollowUp data;

    /** Zero where aliased. */
    final double[] beta;

    /** The random effect of each record's group; null without a frailty. */
    final double @Nullable [] frailties;

    public CoxFit(Context context, Value value) {
        if (!value.inherits("coxph")) {
            throw new EpiError("argument must be the result of Cox model fit\nThis is " + value.describe());
        }
        if (value.inherits("coxphms"))
            throw new EpiError(
                    "for a multi-state Cox model, epi gives only the coefficients, their tests, cox.zph and survfit\nFor more, fit each cause by itself, as in Surv(time, status == \"dead\")");
        this.context = context;
        fit = value.asList();
        frame = new SurvivalFrame(context, Fitted.of(context, fit).frame());
        if (frame.frame().terms().special("tt").length > 0) {
            throw new EpiError("function not defined for models with tt() terms");
        }
        matrix = matrixOf(frame);
        FrailtyTerm random = fit.has("frail") ? FrailtyTerm.in(frame) : null;
        frailties = random == null ? null : Vectors.select(numbers("frail"), random.groups());
        data = frame.followUp(fit.vector("timefix").logicals()[0] == 1);
        beta = Vectors.missingAs(numbers("coefficients"), 0);
    }

    /** The columns that have coefficients. */
    ModelMatrix matrixOf(SurvivalFrame rows) {
        ModelMatrix all = rows.matrix(fit.get("contrasts"), false);
        return fit.has("frail")
                ? all.select(Vectors.which(all.names().length, j -> !all.names()[j].startsWith("frailty")))
                : all;
    }

    /** The offset of some rows; for the fit's own, with their random effects. */
    double @Nullable [] offset(ModelFrame rows) {
        double[] offset = rows.offset();
        if (frailties == null || !rows.equals(frame.frame())) return offset;
        return offset == null ? frailties : Vectors.along(offset, frailties, 1);
    }

    double[] numbers(String field) {
        return fit.get(field).doubles();
    }

    Matrix variance() {
        return new Matrix(beta.length, beta.length, numbers("var"));
    }

    Matrix naiveVariance() {
        return fit.has("naive.var") ? LabelledMatrices.of(fit.get("naive.var")) : variance();
    }

    Ties ties() {
        return CoxFitting.ties(fit.text("method"));
    }

    Cox estimator(Design x) {
        return new Cox(new RiskSets(data), x, offset(frame.frame()), ties());
    }

    /** The model with only some of its terms, counted from 1, on the same records. */
    public Cox.Fit refit(IntPredicate terms) {
        requireUnpenalised();
        return estimator(matrix.design().select(Vectors.which(beta.length, j -> terms.test(matrix.assign()[j]))))
                .fit();
    }

    /** Says how the smaller models of a table of tests differ from those that R fits. */
    public void noteRefitting() {
        if (frame.frame().offset() != null || Vectors.any(data.size(), i -> data.weight(i) != 1)) {
            context.note("the smaller models keep the weights and the offset; R fits them without.");
        }
        if (!Arrays.equals(data.stop(), data.withNearTiesJoined().stop())) {
            context.note("the smaller models keep timefix = FALSE; R fits them with close times tied.");
        }
    }

    /** The linear predictor of the reference person, on whom curves are centred. */
    double centre() {
        double[] offset = frame.frame().offset();
        double[] weights = Vectors.of(data.size(), data::weight);
        return Vectors.dot(numbers("means"), beta)
                + (offset == null ? 0 : Vectors.dot(offset, weights) / Vectors.sum(weights));
    }

    /** X beta plus the offset of a frame, less that of the reference person. As in R, curves leave out random effects. */
    double[] relative(ModelFrame rows, Design x) {
        double[] eta = x.times(beta);
        double[] offset = rows.offset();
        double centre = centre();
        return Vectors.of(eta.length, i -> eta[i] + (offset == null ? 0 : offset[i]) - centre);
    }

    CoxBaseline baseline(boolean efron) {
        return new CoxBaseline(
                new PartialLikelihood(
                        new RiskSets(data), matrix.design(), relative(frame.frame(), matrix.design()), efron),
                variance());
    }

    /** The frame of new data, with or without the strata terms. */
    SurvivalFrame newFrame(Value newdata, boolean strata, @Nullable Value naAction) {
        Terms terms = frame.frame().terms();
        int[] dropped = strata ? new int[0] : terms.termsWith(terms.special("strata"));
        if (Vectors.any(dropped, term -> terms.variablesOf(term).length > 1)) dropped = new int[0];
        if (frailties != null) {
            dropped = Positions.concat(
                    dropped, Vectors.which(terms.size(), t -> terms.labels()[t].startsWith("frailty")));
        }
        return new SurvivalFrame(
                context,
                Models.newFrame(
                        context,
                        dropped.length == 0 ? terms : terms.without(dropped),
                        fit.get("xlevels"),
                        null,
                        newdata,
                        naAction));
    }

    /** Whether new data hold the variables of the strata. R looks for them only if they are plain names. */
    boolean namesStrata(Value newdata) {
        Terms terms = frame.frame().terms();
        return IntStream.of(terms.special("strata"))
                .mapToObj(v -> (Call) terms.variables()[v])
                .allMatch(strata -> Vectors.all(strata.size(), k -> !(strata.arg(k) instanceof Call))
                        && Items.all(Formulas.variableNames(strata), newdata.asList()::has));
    }

    /** The fit's stratum of each row of a frame, from 0; -1 where it is missing. */
    int[] strataOf(SurvivalFrame rows) {
        Int known = frame.strata();
        Int found = rows.strata();
        if (known == null || found == null) return new int[rows.frame().rows()];
        int[] positions = Groups.match(found, Str.of(Factors.levels(known)));
        for (int i = 0; i < positions.length; i++) {
            if (positions[i] < 0 && !found.isNa(i)) {
                throw new EpiError("New data has a strata not found in the original model: " + found.strings()[i]);
            }
        }
        return positions;
    }

    Vector padded(Vector byRow) {
        return Models.padded(fit.get("na.action"), byRow);
    }

    void requireUnpenalised() {
        if (fit.inherits("coxph.penal")) {
            throw new EpiError("epi does not make this test for a penalised model\nCompare two fits with anova(a, b)");
        }
    }
}

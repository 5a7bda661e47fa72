package epi.library.survival;

import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.formula.FrameBuilder;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The model frame of a formula whose response is a survival outcome, and whose terms may include strata. */
public record SurvivalFrame(Context context, ModelFrame frame) {
    static final String[] SPECIALS = {"strata", "tt", "cluster", "frailty", "ridge", "pspline"};

    /** Unused levels are kept, as the survival package keeps them. */
    public static FrameBuilder builder(
            Context context, Value formula, @Nullable Value data, @Nullable Lazy subset, @Nullable Value naAction) {
        return Models.frame(context, formula, data, subset, naAction, SPECIALS).dropUnusedLevels(false);
    }

    public SurvivalFrame {
        if (frame.terms().hasResponse() && frame.rows() == 0) {
            throw new EpiError("No (non-missing) observations\n" + frame.missingValues());
        }
    }

    public Outcome outcome() {
        return Outcome.of(frame.terms().hasResponse() ? frame.response() : Null.VALUE);
    }

    private Lst variables(int[] positions) {
        return frame.value().pick(positions);
    }

    /** The combinations of the strata terms that occur, or null if there are no such terms. */
    @Nullable
    public Int strata() {
        int[] special = frame.terms().special("strata");
        if (special.length == 1) return Factors.dropUnused(frame.variable(special[0]));
        return special.length == 0 ? null : SurvFunctions.combine(context, variables(special), true, ", ");
    }

    /** The variables on the right of the formula, but for offsets and the named special terms. */
    public Lst predictors(String... without) {
        Terms terms = frame.terms();
        int[] skipped = IntStream.concat(
                        IntStream.of(terms.offsets()),
                        Stream.of(without).flatMapToInt(name -> IntStream.of(terms.special(name))))
                .toArray();
        return variables(Vectors.which(terms.variables().length, v -> v > 0 && !Vectors.any(skipped, k -> k == v)));
    }

    /** The groups that those variables form, or null if there are none. */
    @Nullable
    public Int groups(String... without) {
        Terms terms = frame.terms();
        for (int term = 0; term < terms.size(); term++) {
            if (terms.variablesOf(term).length > 1) {
                throw new EpiError(
                        "Interaction terms are not valid for this function\nJoin the variables with + to get a group for each combination");
            }
        }
        Lst predictors = predictors(without);
        return predictors.length() == 0 ? null : SurvFunctions.combine(context, predictors, false, ", ");
    }

    /** Numbers from 0 for the values of an argument such as id, or null if it was not given. */
    public int @Nullable [] codes(String argument) {
        int[] special = argument.equals("cluster") ? frame.terms().special("cluster") : new int[0];
        Vector values = special.length > 0 ? frame.variable(special[0]) : frame.extra(argument);
        return values == null ? null : Groups.of(values).codes();
    }

    /** The clusters for a robust variance, or null for none: by default if there are clusters, repeated events or fractional weights. */
    public int @Nullable [] robustClusters(FollowUp data, @Nullable Boolean wanted) {
        int[] ids = codes("id");
        int[] clusters = codes("cluster");
        boolean repeated = ids != null
                && Groups.of(Int.of(ids).select(Vectors.which(ids.length, i -> data.status()[i] > 0)))
                                .count()
                        < data.events();
        boolean fractional =
                data.weights() != null && Vectors.any(data.size(), i -> data.weight(i) != Math.rint(data.weight(i)));
        if (wanted != null ? !wanted : clusters == null && !repeated && !fractional) return null;
        return clusters != null ? clusters : ids != null ? ids : Vectors.range(data.size());
    }

    public FollowUp followUp(boolean joinNearTies) {
        Int strata = strata();
        FollowUp data = outcome()
                .followUp()
                .withWeights(frame.weights())
                .withStrata(strata == null ? null : Factors.positions(strata));
        for (int i = 0; i < data.size(); i++) {
            if (Double.isNaN(data.stop()[i]) || data.status()[i] < 0) {
                throw new EpiError("the survival times have missing values, which 'na.action' has not removed");
            }
        }
        return joinNearTies ? data.withNearTiesJoined() : data;
    }

    /** The design without the main effects of strata; factors are coded as beside an intercept unless the terms decide that. */
    public ModelMatrix matrix(Value contrasts, boolean keepIntercept) {
        Terms terms = keepIntercept ? frame.terms() : frame.terms().withIntercept(true);
        int[] special = terms.special("strata");
        int[] involved = terms.termsWith(special);
        int[] alone = Vectors.filter(involved, term -> terms.variablesOf(term).length == 1);
        boolean interacts = alone.length < involved.length;
        ModelMatrix full = ModelMatrix.of(
                Models.host(context), interacts || alone.length == 0 ? terms : terms.without(alone), frame, contrasts);
        int[] remaining = Vectors.which(terms.size(), term -> interacts || !Vectors.any(alone, k -> k == term));
        int[] assign = Vectors.map(full.assign(), term -> term == 0 ? 0 : remaining[term - 1] + 1);
        return new ModelMatrix(full.design(), full.names(), assign, full.contrasts())
                .select(Vectors.which(
                        assign.length,
                        j -> assign[j] == 0 ? keepIntercept : !Vectors.any(alone, k -> k + 1 == assign[j])));
    }

    /** The columns of each term that has any, counted from 1. */
    public static Lst columnsByTerm(Terms terms, ModelMatrix matrix) {
        Lst.Builder assign = Lst.builder();
        for (int term = 0; term < terms.size(); term++) {
            int[] columns = matrix.columnsOf(term);
            if (columns.length > 0) assign.add(terms.labels()[term], Int.fromPositions(columns));
        }
        return assign.build();
    }

    /** Notes the groups in which nobody has an event. */
    public void noteEventless(Int groups, int[] status, String consequence) {
        String[] levels = Factors.levels(groups);
        boolean[] any = new boolean[levels.length];
        for (int i = 0; i < status.length; i++) any[groups.get(i) - 1] |= status[i] > 0;
        int[] none = Vectors.which(levels.length, g -> !any[g]);
        if (none.length > 0) {
            context.note(
                    "there are no events in " + Names.listed(Positions.pick(levels, none)) + ", so " + consequence);
        }
    }
}

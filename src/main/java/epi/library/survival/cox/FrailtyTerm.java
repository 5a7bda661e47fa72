package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.survival.Cox;
import epi.model.survival.Frailty;
import epi.model.survival.RadixOrder;
import epi.model.survival.RiskSets;
import epi.model.survival.Ties;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The term frailty() of a Cox model: its position among the terms, each record's group from 0, and its law. */
public record FrailtyTerm(int term, int[] groups, Frailty.Law law) {
    private static final int MOST_GROUPS = 1000;
    private static final int MOST_GROUPS_IN_FULL = 5;

    @Builtin(
            name = {"frailty", "frailty.gamma", "frailty.gaussian"},
            args = "x, distribution = c('gamma', 'gaussian'), sparse, theta, df, eps = 1e-05, method, !...",
            help = "A random effect that the members of a group share, in a Cox model.")
    static Value mark(
            Context context,
            Value x,
            String distribution,
            @Nullable Boolean sparse,
            @Nullable Double theta,
            @Nullable Double df,
            double tolerance,
            @Nullable String method) {
        if (theta != null && df != null) throw new EpiError("Cannot give both a df and theta argument");
        if (df != null && !(df > 0))
            throw new EpiError("'df' must be positive\nepi does not choose it by AIC (df = 0)");
        if (method != null
                && !(theta != null ? List.of("fixed") : df != null ? List.of("df") : List.of("em", "reml"))
                        .contains(method)) {
            throw new EpiError(
                    "method = \"" + method + "\" is not supported with these arguments\nGive 'theta', 'df' or neither");
        }
        if (theta != null && !(theta > 0)) throw new EpiError("'theta' is a variance, and must be positive");
        Int groups = context.factor(x);
        return Dbl.of(groups.doubles())
                .withAttr(
                        "frailty",
                        Lst.builder()
                                .add(
                                        "gamma",
                                        distribution.equals("gamma")
                                                && !context.name().endsWith("gaussian"))
                                .add("theta", theta != null ? theta : Double.NaN)
                                .add(
                                        "sparse",
                                        sparse != null ? sparse : Factors.levels(groups).length > MOST_GROUPS_IN_FULL)
                                .add("df", df != null ? df : Double.NaN)
                                .add("eps", tolerance)
                                .build());
    }

    public static @Nullable FrailtyTerm in(SurvivalFrame frame) {
        Terms terms = frame.frame().terms();
        int[] marked = Vectors.which(
                terms.variables().length,
                v -> terms.variables()[v] instanceof Call call
                        && call.functionName().startsWith("frailty"));
        if (marked.length == 0) return null;
        int[] holding = terms.termsWith(marked);
        if (holding.length != 1 || terms.variablesOf(holding[0]).length > 1)
            throw new EpiError("a model may have one frailty(), which cannot be in an interaction");
        Int groups = Factors.from(frame.frame().variable(marked[0]).bare());
        // Subsetting drops the column's attributes, so the term is evaluated again on the records that are left.
        Call again =
                Call.fromList(((Call) terms.variables()[marked[0]]).toList().with(1, groups));
        Env home = terms.formula().attr(".Environment") instanceof Env env
                ? env
                : frame.context().env();
        Named law =
                Named.of(frame.context().eval(again, home).attrOrNull("frailty").asList());
        if (Factors.levels(groups).length > MOST_GROUPS)
            throw new EpiError("epi fits a frailty for at most " + MOST_GROUPS
                    + " groups\nWith more, use cluster = for robust standard errors");
        return new FrailtyTerm(
                holding[0],
                Factors.positions(groups),
                new Frailty.Law(
                        law.flag("gamma", true),
                        law.number("theta", Double.NaN),
                        law.number("df", Double.NaN),
                        frame.frame().unfiltered().nrow(),
                        law.flag("sparse", true),
                        law.number("eps", 0)));
    }

    /** The design without this term. */
    ModelMatrix fixedPart(ModelMatrix matrix) {
        return matrix.select(Positions.except(matrix.names().length, matrix.columnsOf(term)));
    }

    Frailty fit(RiskSets sets, ModelMatrix fixed, double @Nullable [] offset, Ties ties, Cox.Control control) {
        int width = fixed.names().length;
        if (width == 0 || sets.data().weights() != null)
            throw new EpiError("epi fits frailty() only beside other covariates, and without weights");
        double[] events = new double[RadixOrder.groupCount(groups)];
        if (law.df() >= events.length - 1) throw new EpiError("'df' must be less than the number of groups, less one");
        for (int i = 0; i < groups.length; i++) events[groups[i]] += sets.data().status()[i];
        Design design = Design.ofTerms(
                groups.length,
                List.of(
                        List.of(new Design.Part.Numbers(fixed.design().toMatrix())),
                        List.of(new Design.Part.Factor(
                                Int.fromPositions(groups).data(), Matrix.identity(events.length)))));
        return Frailty.of(new Cox(sets, design, offset, ties), width, events, law, control);
    }

    /** The fields that only a fit with a frailty has. */
    Lst fields(Frailty found, Terms terms, ModelMatrix fixed) {
        int[] others = Vectors.which(terms.size(), t -> fixed.columnsOf(t).length > 0);
        Lst history = Lst.builder()
                .add("theta", found.theta())
                .add("chisq", found.chiSquared())
                .addIfPresent("c.loglik", law.gamma() ? Dbl.of(found.marginal()) : null)
                .build();
        return Lst.builder()
                .add("var2", LabelledMatrices.value(found.fixed().sandwich()))
                .add("frail", found.effects())
                .add("fvar", found.effectVariances())
                .add(
                        "df",
                        Vectors.of(
                                others.length + 1,
                                k -> k < others.length
                                        ? found.fixed().degreesOfFreedom(fixed.columnsOf(others[k]))
                                        : found.degreesOfFreedom()))
                .add("history", Lst.single(terms.labels()[term], history))
                .build();
    }
}

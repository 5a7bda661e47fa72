package epi.library.survival.helpers;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.FrameBuilder;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.survival.Outcome;
import epi.library.survival.SurvivalFrame;
import epi.library.survival.curves.Curves;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.hazards.CensoringWeights;
import epi.model.rank.Ranks;
import epi.model.survival.FollowUp;
import epi.model.survival.RiskSets;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Weights, scores and shorter or longer forms of survival data. */
final class SurvivalRecords {
    private SurvivalRecords() {}

    private record Rows(
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction) {
        FrameBuilder frame(Context context, Value formula) {
            return SurvivalFrame.builder(context, formula, data, subset, naAction)
                    .extra("weights", Models.expr(weights));
        }
    }

    @Builtin(
            name = "rttright",
            args = "formula, data, weights, subset, na.action, times, !id, timefix = TRUE, renorm = TRUE",
            help = "Weights that pass each censored person's share to those followed for longer.")
    static Value redistribute(
            Context context, Value formula, Rows rows, double @Nullable [] times, boolean timefix, boolean normalise) {
        SurvivalFrame frame =
                new SurvivalFrame(context, rows.frame(context, formula).build());
        if (frame.outcome().hasEntry()) throw new EpiError("rttright() in epi does not support delayed entry");
        Int groups = frame.groups();
        FollowUp data = frame.followUp(timefix).withStrata(groups == null ? null : Factors.positions(groups));
        double[] totals = new double[data.size()];
        for (int i = 0; i < totals.length; i++) totals[data.stratum(i)] += data.weight(i);
        double[] at = times != null ? times : new double[] {Double.POSITIVE_INFINITY};
        Matrix weights = Matrix.byColumns(data.size(), at.length, t -> {
            double[] own = CensoringWeights.before(data, at[t]);
            return Vectors.of(own.length, i -> own[i] / (normalise ? totals[data.stratum(i)] : 1));
        });
        return at.length == 1
                ? Dbl.of(weights.data())
                : LabelledMatrices.value(weights, null, Dbl.of(at).strings());
    }

    @Builtin(
            name = "survcondense",
            args = "formula, data, subset, weights, na.action, id, start = 'tstart', end = 'tstop', event = 'event'",
            help = "Joins a person's adjacent intervals that have the same covariates and no event between them.")
    static Value condense(Context context, Value formula, Rows rows, Lazy id, String start, String end, String event) {
        SurvivalFrame frame = new SurvivalFrame(
                context,
                rows.frame(context, formula)
                        .naAction(Objects.requireNonNullElse(rows.naAction, Null.VALUE))
                        .extra("id", id.expr())
                        .build());
        Outcome outcome = frame.outcome();
        if (!outcome.hasEntry()) throw new EpiError("survcondense() needs Surv(start, stop, event)");
        Lst columns = Lst.builder()
                .addAll(frame.predictors())
                .addIfPresent(
                        rows.weights == null ? "" : Deparser.label(rows.weights.expr()),
                        frame.frame().extra("weights"))
                .add(Deparser.label(id.expr()), frame.frame().extra("id"))
                .build();
        double[] entry = outcome.column(0);
        double[] exit = outcome.time();
        double[] status = outcome.status();
        int[] kinds = Groups.ofRows(Items.map(columns.data(), Value::asVector), entry.length)
                .codes();
        int[] order = Ordering.order(columns.get(columns.length() - 1).asVector(), Dbl.of(exit));
        IntPredicate continued = k -> k >= 0
                && k + 1 < order.length
                && kinds[order[k]] == kinds[order[k + 1]]
                && status[order[k]] == 0
                && exit[order[k]] == entry[order[k + 1]];
        int[] firsts = Positions.pick(order, Vectors.which(order.length, k -> !continued.test(k - 1)));
        int[] lasts = Positions.pick(order, Vectors.which(order.length, continued.negate()));
        int[] back = Ordering.order(Int.of(lasts));
        int[] kept = Positions.pick(lasts, back);
        String[] names = {start, end, event};
        if (frame.frame().terms().variables()[0] instanceof Call surv && surv.size() >= 3) {
            for (int k = 0; k < 3; k++) if (surv.arg(k) instanceof Symbol name) names[k] = name.name();
        }
        Dbl ends = Dbl.of(status).select(kept);
        return Lst.builder()
                .addAll(columns.map(column -> Frames.rowsOf(column.asVector(), kept)))
                .add(names[0], Vectors.select(entry, Positions.pick(firsts, back)))
                .add(names[1], Vectors.select(exit, kept))
                .add(
                        names[2],
                        outcome.isMultiState()
                                ? Factors.of(
                                        Vectors.map(ends.ints(), code -> code + 1),
                                        Str.array(
                                                outcome.states().length + 1,
                                                s -> s == 0 ? "censor" : outcome.states()[s - 1]))
                                : ends)
                .frame();
    }

    @Builtin(
            name = "survobrien",
            args = "formula, data, subset, na.action, transform",
            help =
                    "A stratum for each event time, with each numeric covariate as the logit of its rank among those at risk.")
    static Value ranked(
            Context context,
            Value formula,
            Lst data,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            @Nullable Value transform) {
        SurvivalFrame frame = new SurvivalFrame(
                context,
                SurvivalFrame.builder(context, formula, data, subset, naAction).build());
        FollowUp records = frame.followUp(false);
        RiskSets sets = new RiskSets(records);
        List<int[]> members =
                Items.map(sets.members(), set -> IntStream.of(set).sorted().toArray());
        int[] rows = members.stream().flatMapToInt(IntStream::of).toArray();
        int[] slots = Positions.repeated(members.size(), k -> members.get(k).length);
        int[] source = Positions.pick(Groups.match(frame.frame().rowLabels(), Frames.rowLabels(data)), rows);
        Lst.Builder columns = Lst.builder();
        if (records.start() != null) columns.add("start", Vectors.of(rows.length, i -> records.entry(rows[i])));
        columns.add(records.start() != null ? "stop" : "time", Vectors.select(records.stop(), rows))
                .add(
                        "status",
                        Vectors.of(
                                rows.length,
                                i -> records.stop()[rows[i]] == sets.time(slots[i]) ? records.status()[rows[i]] : 0));
        Lst.Builder scores = Lst.builder();
        Value[] variables = frame.frame().terms().variables();
        for (int v = 1; v < variables.length; v++) {
            Vector column = frame.frame().variable(v);
            if (!column.isNumeric()
                    || (variables[v] instanceof Call call
                            && List.of("I", "cluster").contains(call.functionName()))) {
                for (String name : Formulas.variableNames(variables[v])) {
                    if (data.has(name)) columns.add(name, Frames.rowsOf(data.vector(name), source));
                }
                continue;
            }
            scores.add(frame.frame().value().name(v), Curves.joined(members, set -> {
                double[] x = Vectors.select(column.doubles(), set);
                return transform != null
                        ? context.invoke(context.function(transform), Dbl.of(x)).doubles()
                        : Vectors.map(Ranks.of(x).values(), rank -> Math.log((rank - 0.5) / (x.length + 0.5 - rank)));
            }));
        }
        if (scores.size() == 0) throw new EpiError("No continuous variables to modify");
        Lst all = columns.add(".id.", Int.fromPositions(rows))
                .addAll(scores.build())
                .add(".strata.", Int.fromPositions(slots))
                .build();
        return Frames.of(all.withNames(Names.validAndUnique(LabelledMatrices.names(all))));
    }

    @Builtin(
            name = "aeqSurv",
            args = "x, !tolerance",
            help = "Survival times with those that differ only by rounding made equal.")
    static Value joinNearTies(Value x) {
        Outcome outcome = Outcome.of(x);
        FollowUp joined = outcome.followUp().withNearTiesJoined();
        return Curves.joined(
                        Stream.of(joined.start(), joined.stop(), outcome.status())
                                .filter(Objects::nonNull)
                                .toList(),
                        column -> column)
                .withAttributes(x.attributes());
    }
}

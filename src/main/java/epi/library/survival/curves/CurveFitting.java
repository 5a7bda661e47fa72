package epi.library.survival.curves;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.survival.StatePaths;
import epi.library.survival.SurvivalFrame;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.KaplanMeier;
import epi.model.survival.RadixOrder;
import epi.model.survival.RiskTable;
import epi.model.survival.curves.AalenJohansen;
import epi.model.survival.curves.CurveInfluence;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Estimating survival curves and state probabilities from a formula. */
final class CurveFitting {
    private final SurvivalFrame frame;
    private final FollowUp data;
    private final String @Nullable [] names;

    /** The records of each curve. */
    private final List<int[]> members;

    private final double origin;
    private final boolean startGiven;

    private CurveFitting(SurvivalFrame frame, boolean timefix, @Nullable Double start) {
        this.frame = frame;
        data = frame.followUp(timefix).withStrata(null);
        if (Vectors.any(data.size(), i -> !(data.weight(i) >= 0))) {
            throw new EpiError("weights must be non-negative");
        }
        Int groups = frame.groups("cluster");
        names = groups == null || Factors.levels(groups).length == 1 ? null : Factors.levels(groups);
        int[] codes = Positions.of(
                data.size(),
                i -> start != null && data.stop()[i] < start ? -1 : groups == null ? 0 : groups.get(i) - 1);
        members = List.of(Groups.members(codes, names == null ? 1 : names.length));
        if (Items.any(members, rows -> rows.length == 0)) {
            throw new EpiError("start.time has removed all the observations from at least one curve");
        }
        startGiven = start != null;
        origin = start != null
                ? start
                : Arrays.stream(data.start() != null ? data.start() : data.stop())
                        .reduce(0, Math::min);
        if (groups != null) {
            frame.noteEventless(
                    groups, data.status(), "the curve stays at 1, with no median and an interval of no width");
        }
    }

    @Builtin(
            name = "survfit",
            generic = true,
            args = "formula, ~...",
            help = "Survival curves: Kaplan-Meier or Aalen-Johansen for a formula, or predicted from a Cox model.")
    static Value survfit(Context context, Value formula) {
        String advice = formula.inherits("Surv")
                ? "For one curve, write survfit(" + context.label("formula") + " ~ 1)"
                : "This is " + formula.describe();
        throw new EpiError("the survfit function requires a formula as its first argument\n" + advice);
    }

    private record Arguments(
            @Nullable Value data,
            @Nullable Lazy weights,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            int stype,
            int ctype,
            @Nullable Lazy id,
            @Nullable Lazy cluster,
            @Nullable Boolean robust,
            @Nullable Lazy istate,
            boolean timefix,
            boolean model,
            boolean time0,
            boolean seFit,
            Vector confInt,
            String confType,
            String confLower,
            @Nullable Double startTime,
            String type,
            int influence) {}

    @Builtin(
            name = "survfit.formula",
            args =
                    "formula, data, weights, subset, na.action, stype = 1, ctype = 1, id, cluster, robust, istate, timefix = TRUE, !etype, model = FALSE, ~error, !entry = FALSE, time0 = FALSE,  "
                            + "se.fit = TRUE, conf.int = 0.95, " + Curves.BANDS
                            + ", conf.lower = c('usual', 'peto', 'modified'), start.time, type = c('kaplan-meier', 'fleming-harrington', 'fh2'), influence = FALSE",
            help = "Kaplan-Meier curves, or Aalen-Johansen curves if the status is a factor.")
    static Value formula(Context context, Value formula, Arguments args) {
        SurvivalFrame frame = new SurvivalFrame(
                context,
                SurvivalFrame.builder(context, formula, args.data(), args.subset(), args.naAction())
                        .extra("weights", Models.expr(args.weights()))
                        .extra("id", Models.expr(args.id()))
                        .extra("cluster", Models.expr(args.cluster()))
                        .extra("istate", Models.expr(args.istate()))
                        .build());
        if (args.stype() < 1 || args.stype() > 2 || args.ctype() < 1 || args.ctype() > 2)
            throw new EpiError("stype and ctype must be 1 or 2");
        double level = args.confInt() instanceof Lgl ? 0.95 : args.confInt().doubles()[0];
        String scale = args.confInt() instanceof Lgl wanted && !wanted.isTrue(0) ? "none" : args.confType();
        Call call = Curves.call(
                context, "se.fit", "conf.int", "conf.type", "conf.lower", "start.time", "type", "influence");
        if (List.of("left", "interval").contains(frame.outcome().type())) {
            for (String name : List.of(
                    "stype",
                    "ctype",
                    "id",
                    "cluster",
                    "robust",
                    "istate",
                    "start.time",
                    "type",
                    "conf.lower",
                    "influence",
                    "time0")) {
                if (context.has(name))
                    throw new EpiError("'" + name + "' does not apply to left- or interval-censored times");
            }
            return IntervalCurves.fields(frame, scale, level)
                    .addIfPresent("na.action", frame.frame().naAction())
                    .add("call", call)
                    .build("survfit");
        }
        CurveFitting fitting = new CurveFitting(frame, args.timefix(), args.startTime());
        boolean multi = frame.outcome().isMultiState();
        if (multi && (args.stype() > 1 || args.ctype() > 1)) {
            throw new EpiError("multi-state curves are available only with stype = 1 and ctype = 1");
        }
        Lst.Builder fields = multi
                ? fitting.states(level, scale)
                : fitting.survival(
                        args.stype() == 1 && args.type().equals("kaplan-meier"),
                        args.ctype() == 2 || args.type().equals("fh2"),
                        (args.influence() != 0 && args.robust() == null) ? Boolean.TRUE : args.robust(),
                        level,
                        scale);
        if (args.influence() != 0) {
            if (!frame.outcome().type().equals("right")
                    || Stream.of("weights", "id", "cluster", "stype", "ctype", "type")
                            .anyMatch(context::has)) {
                throw new EpiError("epi gives 'influence' only for plain Kaplan-Meier curves of right-censored times");
            }
            boolean both = args.influence() == 3 || context.arguments().get("influence") instanceof Lgl;
            if (both || args.influence() == 1) fields.add("influence.surv", fitting.influences(false));
            if (both || args.influence() == 2) fields.add("influence.chaz", fitting.influences(true));
        }
        Lst fit = fields.addIfPresent("model", args.model() ? frame.frame().value() : null)
                .addIfPresent("na.action", frame.frame().naAction())
                .add("call", call)
                .build(multi ? new String[] {"survfitms", "survfit"} : new String[] {"survfit"});
        if (!args.confLower().equals("usual") && fit.has("lower"))
            fit = fit.with(
                    "lower", cautiousLimit(new Curves(fit), args.confLower().equals("peto"), scale, level));
        if (!args.seFit()) {
            for (String field :
                    List.of("std.err", "std.chaz", "std.auc", "logse", "conf.int", "conf.type", "lower", "upper")) {
                fit = fit.with(field, Null.VALUE);
            }
        }
        return args.time0() && multi ? withOrigin(fit).withClass(fit.classes()) : fit;
    }

    /** A lower limit that widens with each censoring: Peto's, or Dorey and Korn's. */
    private static Value cautiousLimit(Curves curves, boolean peto, String band, double level) {
        Lst fit = curves.value();
        if (curves.isMultiState() || fit.vector("logse").logicals()[0] == 0)
            throw new EpiError("'conf.lower' applies only to plain survival curves");
        double[] survival = fit.numbers("surv");
        double[] atRisk = fit.numbers("n.risk");
        double[] events = fit.numbers("n.event");
        double[] errors = fit.numbers("std.err").clone();
        for (int g = 0; g < curves.strata(); g++) {
            int[] rows = curves.rows(g);
            int latest = rows[0];
            for (int k : rows) {
                if (events[k] > 0) latest = k;
                errors[k] = peto
                        ? Math.sqrt((1 - survival[k]) / atRisk[k])
                        : errors[k] * Math.sqrt(atRisk[latest] / atRisk[k]);
            }
        }
        return Curves.bands(fit.vector("surv"), errors, band, level).get("lower");
    }

    @Builtin(name = "survfit0", args = "x, ~...", help = "Curves with their starting point as a first row.")
    static Value withOrigin(Value x) {
        Curves curves = Curves.of(x);
        if (x.inherits("survfit0")) return x;
        IntUnaryOperator added = g -> curves.times(g)[0] > curves.origin() ? 1 : 0;
        Lst result = curves.value();
        for (String field : Curves.BY_TIME) {
            if (!result.has(field)) continue;
            Vector old = result.vector(field);
            DoubleStream.Builder values = DoubleStream.builder();
            for (int column = 0; column < old.ncol(); column++) {
                for (int g = 0; g < curves.strata(); g++) {
                    double[] part = curves.part(field, g, column);
                    if (added.applyAsInt(g) > 0)
                        values.add(
                                switch (field) {
                                    case "time" -> curves.origin();
                                    case "n.risk" -> part[0];
                                    default -> curves.initial(field, g, column);
                                });
                    Arrays.stream(part).forEach(values);
                }
            }
            Dbl longer = Dbl.of(values.build().toArray());
            result = result.with(
                    field,
                    old.isMatrix()
                            ? longer.asMatrix(longer.length() / old.ncol(), old.ncol(), null, old.dimnames(1))
                            : longer);
        }
        if (result.has("strata"))
            result = result.with(
                    "strata",
                    Int.tabulate(curves.strata(), g -> curves.rows(g).length + added.applyAsInt(g))
                            .withNames(curves.strataNames()));
        return result.withClass(Items.concat(new String[] {"survfit0"}, x.classes()));
    }

    /** Each record's influence on its curve, or on its cumulative hazard, at each time. */
    private Value influences(boolean onHazard) {
        Lst each = Lst.tabulate(members.size(), g -> {
            FollowUp own = data.select(members.get(g));
            KaplanMeier curve = KaplanMeier.of(own);
            List<double[]> columns = Arrays.stream(curve.table().time())
                    .mapToObj(time -> (onHazard
                                    ? CurveInfluence.onHazard(own, curve, time)
                                    : CurveInfluence.onSurvival(own, curve, time))
                            .influence())
                    .toList();
            return LabelledMatrices.value(
                    Matrix.ofColumns(own.size(), columns),
                    Int.fromPositions(members.get(g)).strings(),
                    null);
        });
        return names == null ? each.get(0) : each;
    }

    private Int sizes() {
        return Int.tabulate(members.size(), g -> members.get(g).length);
    }

    private static int[] renumbered(int[] codes, int[] rows) {
        return Groups.of(Int.of(codes).select(rows)).codes();
    }

    private Int persons(int[] ids) {
        return Int.tabulate(members.size(), g -> RadixOrder.groupCount(renumbered(ids, members.get(g))));
    }

    private Lst.Builder survival(
            boolean productLimit, boolean spreadTies, @Nullable Boolean robust, double level, String band) {
        int[] ids = frame.codes("id");
        int[] clusters = frame.robustClusters(data, robust);
        List<KaplanMeier> curves = new ArrayList<>();
        for (int[] rows : members) {
            FollowUp own = data.select(rows);
            RiskTable table = ids == null
                    ? RiskTable.of(own)
                    : RiskTable.of(own, RiskTable.continued(own, renumbered(ids, rows)));
            KaplanMeier curve = KaplanMeier.of(own, table, productLimit, spreadTies);
            curves.add(clusters == null ? curve : curve.robust(own, renumbered(clusters, rows), productLimit));
        }
        Dbl survival = Curves.joined(curves, KaplanMeier::survival);
        Dbl logErrors = Curves.joined(curves, KaplanMeier::logError);
        if (clusters != null && !productLimit) {
            frame.context()
                    .note(
                            "the robust standard errors are those of survival; with stype = 2, R reports those of the cumulative hazard.");
        }
        boolean logged = clusters == null || !productLimit;
        return Lst.builder()
                .add("n", sizes())
                .addAll(Curves.counts(Items.map(curves, KaplanMeier::table)))
                .add("surv", survival)
                .add(
                        "std.err",
                        logged ? logErrors : Dbl.tabulate(survival.length(), k -> survival.get(k) * logErrors.get(k)))
                .add("cumhaz", Curves.joined(curves, KaplanMeier::hazard))
                .add("std.chaz", Curves.joined(curves, KaplanMeier::hazardError))
                .addIfPresent(
                        "strata",
                        names == null
                                ? null
                                : Int.tabulate(names.length, g -> curves.get(g).survival().length)
                                        .withNames(names))
                .addIfPresent("n.id", ids == null ? null : persons(ids))
                .add("type", frame.outcome().type())
                .add("logse", logged)
                .add("conf.int", level)
                .add("conf.type", band)
                .addAll(Curves.bands(survival, logErrors.data(), band, level))
                .add("t0", origin);
    }

    /** The first entry if everyone enters in one state; otherwise the first event, when the mix of states is better known. */
    private double usualStart(StatePaths paths, int[] ids) {
        double firstEntry = Vectors.min(Vectors.of(data.size(), data::entry), 0);
        if (Stream.of(data.withStrata(ids).byExit())
                        .map(rows -> paths.from()[rows[0]])
                        .distinct()
                        .count()
                == 1) return firstEntry;
        double firstEvent = IntStream.range(0, data.size())
                .filter(i -> data.status()[i] > 0)
                .mapToDouble(i -> data.stop()[i])
                .min()
                .orElse(firstEntry);
        for (int[] rows : members) {
            if (!Vectors.any(rows, i -> data.entry(i) <= firstEvent && data.stop()[i] >= firstEvent)) {
                throw new EpiError("no obs overlap the default start time of "
                        + Dbl.of(firstEvent).strings()[0] + " in at least one curve; specify a start.time");
            }
        }
        return firstEvent;
    }

    private Lst.Builder states(double level, String band) {
        int[] given = frame.codes("id");
        if (given == null && data.start() != null) {
            throw new EpiError("an id statement is required for start,stop data");
        }
        int[] ids = given != null ? given : Vectors.range(data.size());
        int[] clusters = Objects.requireNonNullElse(frame.codes("cluster"), ids);
        StatePaths paths = StatePaths.of(frame, data, ids);
        String[] states = paths.states();
        double start = startGiven || data.start() == null ? origin : usualStart(paths, ids);
        List<AalenJohansen> curves = members.stream()
                .map(rows -> Vectors.filter(rows, i -> data.stop()[i] >= start))
                .map(rows -> AalenJohansen.of(
                        paths.data().select(rows),
                        Vectors.select(paths.from(), rows),
                        states.length,
                        paths.transitions(),
                        renumbered(clusters, rows),
                        start))
                .toList();
        String[] moves = Items.strings(paths.transitions(), move -> (move.from() + 1) + ":" + (move.to() + 1));
        Vector probability = stacked(curves, curve -> curve.probability, states);
        Vector errors = stacked(curves, curve -> curve.error, null);
        double[] logErrors = Vectors.of(
                errors.length(), k -> errors.doubles()[k] / probability.doubles()[k]);
        Matrix initial = Matrix.of(curves.size(), states.length, (g, s) -> curves.get(g).initial[s]);
        return Lst.builder()
                .add("n", sizes())
                .add("time", Curves.joined(curves, curve -> curve.time))
                .add("n.risk", stacked(curves, curve -> curve.atRisk, states))
                .add("n.event", stacked(curves, curve -> curve.arrivals, states))
                .add("n.censor", stacked(curves, curve -> curve.censored, states))
                .add("pstate", probability)
                .add("n.transition", stacked(curves, curve -> curve.moves, moves))
                .add("n.id", persons(ids))
                .add("cumhaz", stacked(curves, curve -> curve.hazard, moves))
                .add(
                        "p0",
                        names == null
                                ? Dbl.named(initial.data(), states)
                                : LabelledMatrices.value(initial, names, states))
                .addIfPresent(
                        "strata",
                        names == null
                                ? null
                                : Int.tabulate(names.length, g -> curves.get(g).time.length)
                                        .withNames(names))
                .add("std.err", errors)
                .add("std.chaz", stacked(curves, curve -> curve.hazardError, null))
                .add("std.auc", stacked(curves, curve -> curve.areaError, null))
                .add("logse", false)
                .add("transitions", paths.table(ids))
                .addAll(Curves.bands(probability, logErrors, band, level))
                .add("conf.type", band)
                .add("conf.int", level)
                .add("states", states)
                .add("type", frame.outcome().type())
                .add("t0", start);
    }

    private static Vector stacked(
            List<AalenJohansen> curves,
            java.util.function.Function<AalenJohansen, Matrix> field,
            String @Nullable [] names) {
        int columns = field.apply(curves.get(0)).cols();
        List<double[]> all = Positions.each(
                columns,
                j -> Curves.joined(curves, curve -> field.apply(curve).column(j))
                        .data());
        return LabelledMatrices.value(
                Matrix.ofColumns(Items.total(curves, curve -> curve.time.length), all), null, names);
    }
}

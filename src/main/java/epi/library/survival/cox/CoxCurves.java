package epi.library.survival.cox;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.survival.Outcome;
import epi.library.survival.SurvivalFrame;
import epi.library.survival.curves.CurveSummaries;
import epi.library.survival.curves.Curves;
import epi.math.interpolate.Linear;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.hazards.CensoringWeights;
import epi.model.survival.CoxBaseline;
import epi.model.survival.FollowUp;
import epi.model.survival.KaplanMeier;
import epi.model.survival.RiskTable;
import epi.model.survival.Ties;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The survival curves and baseline hazards that a Cox model predicts. */
final class CoxCurves {
    private final CoxFit fit;
    private final CoxBaseline baseline;
    private final double start;

    /** The times of each stratum. */
    private final List<RiskTable> tables = new ArrayList<>();

    private final int[] sizes;

    private CoxCurves(CoxFit fit, boolean efron, boolean censorings, double start) {
        this.fit = fit;
        this.start = start;
        if (Vectors.maxAbs(fit.numbers("linear.predictors")) > 100) {
            fit.context.note(
                    "these curves are the same as with centred covariates; R's go wrong when linear predictors are in the hundreds.");
        }
        baseline = fit.baseline(efron);
        int[][] strata = fit.data.byExit();
        sizes = Items.ints(strata, rows ->
                (int) Vectors.count(rows, row -> fit.data.stop()[row] >= start));
        for (int[] rows : strata) {
            RiskTable all = RiskTable.of(fit.data.select(rows));
            int[] kept = Vectors.which(
                    all.time().length, k -> all.time()[k] >= start && (censorings || all.events()[k] > 0));
            tables.add(new RiskTable(
                    Vectors.select(all.time(), kept),
                    Vectors.select(all.atRisk(), kept),
                    Vectors.select(all.events(), kept),
                    Vectors.select(all.censored(), kept)));
        }
    }

    /** Survival, cumulative hazard and its standard error, as three columns. */
    private Matrix curve(int stratum, double[] x, double eta) {
        double[] time = tables.get(stratum).time();
        Matrix values = Matrix.zeros(time.length, 3);
        CoxBaseline.Course course = baseline.course();
        for (int k = 0; k < time.length; k++) {
            course.advance(stratum, k == 0 ? Math.nextDown(start) : time[k - 1], time[k], x, eta);
            values.set(k, 0, course.survival());
            values.set(k, 1, course.hazard());
            values.set(k, 2, course.standardError());
        }
        return values;
    }

    @Builtin(
            name = "survfit.coxph",
            args = "formula, newdata, se.fit = TRUE, conf.int = 0.95, !individual = FALSE, stype = 2, ctype, "
                    + Curves.BANDS
                    + ", censor = TRUE, start.time, id, !influence = FALSE, ~na.action, type = c('aalen', 'breslow', 'tsiatis', 'fleming-harrington', 'efron', "
                    + "'kalbfleisch-prentice', 'kaplan-meier', 'greenwood', 'exact'), !time0 = FALSE, ...",
            help = "The survival curves that a Cox model predicts for each row of new data.")
    static Lst survfit(
            Context context,
            Value object,
            @Nullable Value newdata,
            boolean errors,
            double level,
            int stype,
            @Nullable Integer ctype,
            String band,
            boolean censor,
            @Nullable Double start,
            @Nullable Lazy id,
            String type,
            Dots ignored) {
        CoxFit fit = new CoxFit(context, object);
        if (ignored.indexOf("data") >= 0 && newdata == null) {
            context.note(
                    "survfit ignores 'data' for a Cox model, and gives the curve at the mean covariates; use 'newdata' for others");
        }
        boolean efron = context.has("type")
                ? type.equals("efron") || type.equals("fleming-harrington")
                : ctype != null ? ctype == 2 : fit.ties() == Ties.EFRON;
        boolean productLimit = stype == 1 || type.startsWith("k") || type.equals("greenwood");
        CoxCurves curves =
                new CoxCurves(fit, efron && !productLimit, censor, start == null ? Double.NEGATIVE_INFINITY : start);
        if (productLimit) curves.baseline.useProductLimit();
        Value table = newdata == null || newdata instanceof Lst ? newdata : Frames.of(newdata.asList());
        Lst.Builder fields = id == null
                ? curves.fields(table, errors, band, level)
                : curves.alongPaths(Null.or(table).asList(), id, errors, band, level);
        if (productLimit && Vectors.any(fields.build().numbers("surv"), survival -> survival == 0)) {
            context.note("the curve is 0 once all at risk have died; R may give NaN.");
        }
        if (start != null) fields.add("start.time", start);
        return fields.addIfPresent("newdata", newdata)
                .add("call", Curves.call(context))
                .build("survfitcox", "survfit");
    }

    private Lst.Builder fields(@Nullable Value newdata, boolean errors, String band, double level) {
        Int known = fit.frame.strata();
        boolean placed = newdata != null && known != null && fit.namesStrata(newdata);
        Matrix x = Matrix.ofRows(fit.numbers("means"));
        double[] eta = {0};
        int[] strata = Vectors.range(tables.size());
        String[] labels = null;
        if (newdata != null) {
            SurvivalFrame rows = fit.newFrame(newdata, placed, Str.of("na.omit"));
            Design design = fit.matrixOf(rows).design();
            x = design.toMatrix();
            eta = fit.relative(rows.frame(), design);
            labels = rows.frame().rowLabels().data();
            if (eta.length == 0) throw new EpiError("all rows of newdata have missing values");
            if (placed) strata = fit.strataOf(rows);
        } else if (Vectors.any(
                fit.frame.frame().terms().size(),
                term -> fit.frame.frame().terms().variablesOf(term).length > 1)) {
            fit.context.warn(
                    "the model contains interactions; the default curve based on column means of the X matrix is almost certainly not useful\nGive 'newdata'");
        }
        int columns = placed ? 1 : eta.length;
        List<Matrix> pieces = new ArrayList<>();
        for (int column = 0; column < columns; column++) {
            for (int s = 0; s < strata.length; s++) {
                pieces.add(curve(strata[s], x.row(placed ? s : column), eta[placed ? s : column]));
            }
        }
        List<RiskTable> shown = Items.map(strata, tables::get);
        String[] headings = labels;
        IntFunction<Vector> field = j -> {
            Dbl values = Curves.joined(pieces, piece -> piece.column(j));
            return columns == 1 ? values : values.asMatrix(values.length() / columns, columns, null, headings);
        };
        Lst.Builder fields =
                Lst.builder().add("n", Vectors.select(sizes, strata)).addAll(Curves.counts(shown));
        if (known != null && (placed || strata.length > 1)) {
            fields.add(
                    "strata",
                    Int.tabulate(strata.length, s -> shown.get(s).time().length)
                            .withNames(placed ? labels : Factors.levels(known)));
        }
        return withEstimates(fields, field, errors, band, level);
    }

    /** A curve for each id, whose covariates change from one row of the new data to the next. */
    private Lst.Builder alongPaths(Lst newdata, Lazy id, boolean errors, String band, double level) {
        if (!newdata.isFrame() || fit.data.start() == null)
            throw new EpiError("'id' needs 'newdata', and a model for (start, stop] data");
        Env scope = Env.of(newdata, id.env());
        FollowUp spells = Outcome.of(fit.context.eval(fit.frame.frame().terms().variables()[0], scope))
                .followUp();
        SurvivalFrame rows = fit.newFrame(newdata, true, Str.of("na.fail"));
        Design design = fit.matrixOf(rows).design();
        Matrix x = design.toMatrix();
        double[] eta = fit.relative(rows.frame(), design);
        int[] strata = fit.strataOf(rows);
        Vector labels = fit.context.eval(id.expr(), scope).asVector().recycled(eta.length);
        Groups persons = Groups.of(labels);
        List<double[]> steps = new ArrayList<>();
        int[] lengths = new int[persons.count()];
        for (int[] own : persons.members()) {
            CoxBaseline.Course course = baseline.course();
            double clock = spells.entry(own[0]);
            for (int i : own) {
                RiskTable table = tables.get(strata[i]);
                double from = spells.entry(i);
                for (int k : Vectors.which(
                        table.time().length,
                        t -> table.time()[t] > spells.entry(i) && table.time()[t] <= spells.stop()[i])) {
                    course.advance(strata[i], from, table.time()[k], x.row(i), eta[i]);
                    from = table.time()[k];
                    steps.add(new double[] {
                        course.survival(),
                        course.hazard(),
                        course.standardError(),
                        from + (clock - spells.entry(i)),
                        table.atRisk()[k],
                        table.events()[k],
                        table.censored()[k]
                    });
                    lengths[persons.codes()[i]]++;
                }
                clock += spells.stop()[i] - spells.entry(i);
            }
        }
        IntFunction<double[]> column = j -> Items.doubles(steps, step -> step[j]);
        Lst.Builder fields = Lst.builder()
                .add("n", Vectors.select(sizes, Vectors.select(strata, persons.firsts())))
                .addAll(Curves.counts(
                        List.of(new RiskTable(column.apply(3), column.apply(4), column.apply(5), column.apply(6)))))
                .addIfPresent(
                        "strata",
                        lengths.length == 1
                                ? null
                                : Int.of(lengths)
                                        .withNames(Frames.rowsOf(labels, persons.firsts())
                                                .strings()));
        return withEstimates(fields, j -> Dbl.of(column.apply(j)), errors, band, level);
    }

    /** Adds the columns of {@link #curve} and the confidence limits. */
    private static Lst.Builder withEstimates(
            Lst.Builder fields, IntFunction<Vector> field, boolean errors, String band, double level) {
        Vector survival = field.apply(0);
        fields.add("surv", survival).add("cumhaz", field.apply(1));
        if (!errors) return fields;
        Vector spread = field.apply(2);
        fields.add("std.err", spread)
                .add("logse", true)
                .add("std.chaz", spread)
                .addAll(Curves.bands(survival, spread.doubles(), band, level));
        return band.equals("none") ? fields : fields.add("conf.type", band).add("conf.int", level);
    }

    @Builtin(
            name = "aggregate.survfit",
            args = "x, by = NULL, FUN, ~...",
            help = "The mean of the curves that a Cox model predicts, over all rows of the new data or in groups.")
    static Value average(Context context, Lst x, @Nullable Vector by, @Nullable Value function) {
        if (!x.get("surv").isMatrix()) throw new EpiError("survfit object does not have a 'data' margin");
        Matrix each = LabelledMatrices.of(x.get("surv"));
        Vector given =
                by instanceof Lst list && list.length() == 1 ? list.get(0).asVector() : by;
        if (given != null && (given instanceof Lst || given.length() != each.cols() || given.anyNa()))
            throw new EpiError("'by' must be one variable, with a value for each curve");
        Int groups = given == null
                ? Factors.from(Int.of(1).recycled(each.cols()))
                : Factors.dropUnused(context.factor(given));
        int[][] members = Factors.members(groups);
        Matrix means = Matrix.of(
                each.rows(),
                members.length,
                (k, g) -> function != null
                        ? context.invoke(
                                        context.function(function),
                                        Dbl.of(each.row(k)).select(members[g]))
                                .doubles()[0]
                        : Vectors.sum(members[g].length, i -> each.get(k, members[g][i])) / members[g].length);
        Lst result = x.with(
                "surv",
                members.length == 1
                        ? Dbl.of(means.data())
                        : LabelledMatrices.value(
                                means, null, Int.range(1, members.length).strings()));
        for (String field :
                List.of("cumhaz", "std.err", "std.chaz", "logse", "lower", "upper", "conf.type", "conf.int"))
            result = result.with(field, Null.VALUE);
        String name = by instanceof Lst list && !list.name(0).isEmpty() ? list.name(0) : "aggregate";
        return result.with(
                "newdata",
                given == null
                        ? Null.VALUE
                        : Lst.builder().add(name, Factors.levels(groups)).frame());
    }

    @Builtin(
            name = "brier",
            args = "fit, times, newdata, !ties = TRUE, !detail = FALSE, !timefix = TRUE, !efron = FALSE",
            help =
                    "The Brier score of a Cox model at some times, and the share of the Kaplan-Meier curve's score that it removes.")
    static Value brier(Context context, Value object, double @Nullable [] given, @Nullable Lst newdata) {
        CoxFit fit = new CoxFit(context, object);
        if (fit.data.start() != null) throw new EpiError("brier() in epi does not support delayed entry");
        SurvivalFrame rows = newdata == null
                ? fit.frame
                : new SurvivalFrame(
                        context,
                        Models.builder(context, fit.frame.frame().terms(), newdata, Str.of("na.omit"))
                                .levels(fit.fit.get("xlevels"))
                                .build());
        FollowUp data = rows.followUp(true).withStrata(null);
        double[] eta = fit.relative(rows.frame(), fit.matrixOf(rows).design());
        int[] strata = fit.strataOf(rows);
        CoxBaseline baseline = fit.baseline(fit.ties() == Ties.EFRON);
        KaplanMeier plain = KaplanMeier.of(data);
        double[] steps = plain.table().time();
        double[] times = given != null
                ? given
                : Vectors.select(
                        steps, Vectors.which(steps.length, k -> plain.table().events()[k] > 0));
        double[] scores = Vectors.map(
                times,
                time -> CensoringWeights.brier(data, time, i -> {
                    CoxBaseline.Course course = baseline.course();
                    course.advance(strata[i], Double.NEGATIVE_INFINITY, time, new double[0], eta[i]);
                    return 1 - course.survival();
                }));
        return Lst.builder()
                .add("rsquared", Vectors.of(times.length, t -> {
                    int k = Linear.interval(steps, times[t]);
                    return 1
                            - scores[t]
                                    / CensoringWeights.brier(data, times[t], i -> k < 0 ? 0 : 1 - plain.survival()[k]);
                }))
                .add("brier", scores)
                .add("times", times)
                .build();
    }

    @Builtin(
            name = "basehaz",
            args = "fit, newdata, centered = TRUE",
            help = "The cumulative baseline hazard of a Cox model, at the mean covariates or at zero.")
    static Value baselineHazard(Context context, Value object, @Nullable Value newdata, boolean centred) {
        CoxFit fit = new CoxFit(context, object);
        CoxCurves estimator = new CoxCurves(fit, fit.ties() == Ties.EFRON, true, Double.NEGATIVE_INFINITY);
        Lst curves = estimator.fields(newdata, false, "none", 0.95).build();
        double factor = centred || newdata != null ? 1 : Math.exp(-Vectors.dot(fit.numbers("means"), fit.beta));
        Dots columns = Dots.NONE
                .and("hazard", context.invoke("*", curves.get("cumhaz"), Dbl.of(factor)))
                .and("time", curves.get("time"));
        return context.invoke(
                "data.frame",
                columns.and(
                        "strata",
                        curves.has("strata")
                                ? CurveSummaries.strataFactor(
                                        new Curves(curves),
                                        curves.vector("strata").ints())
                                : null));
    }
}

package epi.library.epi.lexis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.model.rates.DrugUse;
import epi.model.survival.RadixOrder;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Exposure to drugs over follow-up, from records of purchases. */
final class DrugExposure {
    private DrugExposure() {}

    private static double[] column(Lst frame, String name) {
        if (!frame.has(name))
            throw new EpiError(
                    "there is no column '" + name + "' among " + Names.listed(LabelledMatrices.names(frame)));
        double[] values = frame.numbers(name);
        if (Vectors.anyNaN(values)) throw new EpiError("'" + name + "' has missing values");
        return values;
    }

    /** The purchases of each person, in order of time. */
    private static int[][] byPerson(int[] persons, int count, double[] dates) {
        int[] order = RadixOrder.of(dates);
        return Stream.of(Groups.members(Positions.pick(persons, order), count))
                .map(places -> Positions.pick(order, places))
                .toArray(int[][]::new);
    }

    private record Coverage(String amt, Vector dpt, String method, double[] maxt, double[] grace) {
        /** How long each of a person's purchases would last. */
        double[] lasting(Lst purchases, int drug, int[] rows, double[] dates, double[] amounts) {
            double extra = grace[drug % grace.length];
            double[] doses = !method.equals("dos")
                    ? amounts
                    : dpt instanceof Str name
                            ? Vectors.select(column(purchases, name.text(0)), rows)
                            : Vectors.filled(rows.length, dpt.doubles()[drug % dpt.length()]);
            return Vectors.of(rows.length, k -> {
                if (method.equals("fix")) return maxt[drug % maxt.length];
                if (method.equals("dos")) return amounts[k] / doses[k] + extra;
                if (k == 0) return rows.length > 1 ? dates[1] - dates[0] : extra;
                return amounts[k] / amounts[k - 1] * (dates[k] - dates[k - 1]) + extra;
            });
        }

        void announce(Context context, int drugs) {
            if (drugs > 1 && context.has("grace") && grace.length < drugs)
                context.out("Values of grace has been recycled across " + drugs + " drugs\n");
            if (drugs > 1 && method.equals("fix") && maxt.length < drugs)
                context.out("Values of maxt has been recycled across " + drugs + " drugs\n");
            context.out("NOTE: end of exposure based on "
                    + switch (method) {
                        case "ext" -> "differences in purchase times (per)\n and amount purchased (amt).\n";
                        case "dos" -> "purchase and dosage (dpt).\n";
                        default -> "fixed coverage time of " + new Prose(context).number(maxt[0]) + " .\n";
                    });
        }
    }

    @Builtin(
            name = {"addDrug.Lexis", "addDrug"},
            args = """
            Lx, pdat, amt = 'amt', dpt = 'dpt', !apt = NULL, method = c('ext', 'dos', 'fix'), maxt = NULL, grace = 0, tnam, prefix = TRUE,
            sepfix = '.', verbose = TRUE, ~...""",
            help = "Cuts follow-up where drugs are bought and run out, and adds the exposure to each.")
    static Value addDrugs(
            Context context,
            LexisTable table,
            Lst drugs,
            Coverage coverage,
            @Nullable String given,
            boolean prefix,
            String separator,
            boolean verbose) {
        if (drugs.isFrame()
                || drugs.names() == null
                || !Items.all(drugs.data(), one -> one.isFrame() && one.asList().has("lex.id"))) {
            throw new EpiError("'pdat' must be a named list of data frames, each with lex.id");
        }
        if (coverage.grace.length == 0 || (coverage.method.equals("fix") && coverage.maxt.length == 0)) {
            throw new EpiError("method = \"fix\" needs 'maxt', and the others 'grace'");
        }
        String scale = table.scale(Str.of(
                given != null
                        ? given
                        : Items.first(table.scales(), drugs.get(0).asList()::has, "the date of purchase")));
        if (verbose && given == null) context.out("NOTE: timescale taken as '" + scale + "'\n");
        if (verbose) coverage.announce(context, drugs.length());
        Groups persons = Groups.of(table.column("lex.id"));
        DrugUse[][] uses = new DrugUse[persons.count()][drugs.length()];
        for (int d = 0; d < drugs.length(); d++) {
            Lst purchases = drugs.get(d).asList();
            double[] dates = column(purchases, scale);
            double[] amounts = column(purchases, coverage.amt);
            int[][] rows = byPerson(table.personsOf(purchases.vector("lex.id")), persons.count(), dates);
            for (int i = 0; i < rows.length; i++) {
                double[] when = Vectors.select(dates, rows[i]);
                double[] much = Vectors.select(amounts, rows[i]);
                uses[i][d] = DrugUse.untilNext(when, much, coverage.lasting(purchases, d, rows[i], when, much));
                if (rows[i].length == 1 && coverage.method.equals("ext")) {
                    context.note(
                            "a single purchase gives no rate of use, and lasts only for 'grace'. R lets it last for ever.");
                }
            }
        }
        context.note(
                "follow-up is cut exactly at purchases and their ends. R may move such times slightly, and add tiny records.");
        double[] entry = table.numbers(scale);
        double[] exit = table.exits(scale);
        List<LexisCombining.Spell> spells = new ArrayList<>();
        for (int row : table.order()) {
            double start = entry[row];
            for (double cut : Stream.of(uses[persons.codes()[row]])
                    .flatMapToDouble(DrugUse::changes)
                    .sorted()
                    .toArray()) {
                if (cut <= start + 1e-9 || cut >= exit[row] - 1e-9) continue;
                spells.add(new LexisCombining.Spell(row, start, cut, -1, 0));
                start = cut;
            }
            spells.add(new LexisCombining.Spell(row, start, exit[row], -1, 0));
        }
        for (int[] rows : table.persons()) {
            if (Items.any(uses[persons.codes()[rows[0]]], use -> use.sinceFirst(entry[rows[0]]) > 0)) {
                context.note("time since the first purchase includes any before entry; R counts it from entry.");
            }
        }
        Lst.Builder columns = LexisCombining.followUp(table, spells, entry);
        for (int d = 0; d < drugs.length(); d++) {
            int drug = d;
            UnaryOperator<String> name =
                    part -> prefix ? drugs.name(drug) + separator + part : part + separator + drugs.name(drug);
            IntFunction<DrugUse> use = k -> uses[persons.codes()[spells.get(k).row()]][drug];
            int n = spells.size();
            columns.add(
                            name.apply("ex"),
                            Lgl.tabulate(n, k -> use.apply(k).isOn(spells.get(k).start())))
                    .add(
                            name.apply("tf"),
                            Vectors.of(
                                    n,
                                    k -> use.apply(k).sinceFirst(spells.get(k).start())))
                    .add(
                            name.apply("ct"),
                            Vectors.of(n, k -> use.apply(k).timeOn(spells.get(k).start())))
                    .add(
                            name.apply("cd"),
                            Vectors.of(n, k -> use.apply(k).dose(spells.get(k).start())));
        }
        return table.adopt(columns.frame());
    }

    /** One row of gen.exp: the start and length of an interval of one person's follow-up. */
    private record Interval(int person, String label, double start, double length, DrugUse use) {}

    @Builtin(
            name = "gen.exp",
            args = """
            purchase, id = 'id', dop = 'dop', amt = 'amt', dpt = 'dpt', fu, doe = 'doe', dox = 'dox', breaks, use.dpt, push.max = Inf,
            rm.dose = FALSE, lags = NULL, lag.dec = 1, lag.pre = 'lag.', pred.win = Inf""",
            help = "The time on a drug and its cumulative dose at given dates, from records of purchases.")
    static Value exposures(Context context, Lst purchases, Named o) {
        Lst followUp = o.required("fu").asList();
        String id = o.text("id", "id");
        if (!purchases.has(id) || !followUp.has(id))
            throw new EpiError("both data frames need the column '" + id + "'");
        Int ids = context.factor(purchases.get(id));
        String[] labels = Factors.levels(ids);
        double[] dates = column(purchases, o.text("dop", "dop"));
        double[] amounts = column(purchases, o.text("amt", "amt"));
        double[] doses =
                o.flag("use.dpt", purchases.has(o.text("dpt", "dpt"))) ? column(purchases, o.text("dpt", "dpt")) : null;
        double[] entry = column(followUp, o.text("doe", "doe"));
        double[] exit = column(followUp, o.text("dox", "dox"));
        double[] breaks = RadixOrder.distinct(o.required("breaks").doubles());
        if (breaks.length < 2) throw new EpiError("'breaks' must have at least two dates");
        int[][] bought = byPerson(Factors.positions(ids), labels.length, dates);
        int[][] followed = Groups.members(Groups.match(context.strings(followUp.get(id)), labels), labels.length);
        List<Interval> intervals = new ArrayList<>();
        for (int i = 0; i < labels.length; i++) {
            int[] rows = bought[i];
            if (rows.length < (doses == null ? 2 : 1)) continue;
            double[] when = Vectors.select(dates, rows);
            double[] much = Vectors.select(amounts, rows);
            DrugUse use = doses == null
                    ? DrugUse.untilNext(when, much, lastingAtPastRate(when, much, o.number("pred.win", 0)))
                    : DrugUse.stacked(
                            when,
                            much,
                            Vectors.of(rows.length, k -> much[k] / doses[rows[k]]),
                            o.number("push.max", 0),
                            o.flag("rm.dose", false));
            for (int record : followed[i]) {
                double from = Math.max(entry[record], breaks[0]);
                double to = Math.min(exit[record], breaks[breaks.length - 1]);
                if (from >= to) continue;
                double[] ends = RadixOrder.distinct(DoubleStream.concat(
                                DoubleStream.of(from, to), Arrays.stream(breaks).filter(b -> b > from && b < to))
                        .toArray());
                double[] all = RadixOrder.distinct(
                        DoubleStream.concat(Arrays.stream(ends), use.changes()).toArray());
                for (int k = 0; k + 1 < ends.length; k++) {
                    intervals.add(new Interval(
                            rows[0],
                            labels[i] + "." + (Arrays.binarySearch(all, ends[k]) + 1),
                            ends[k],
                            ends[k + 1] - ends[k],
                            use));
                }
            }
        }
        Function<ToDoubleFunction<Interval>, double[]> each = value -> Items.doubles(intervals, value);
        Lst.Builder columns = Lst.builder()
                .add("id", Frames.rowsOf(purchases.vector(id), Items.ints(intervals, Interval::person)))
                .add("dof", each.apply(Interval::start))
                .add("dur", each.apply(Interval::length))
                .add(
                        "off",
                        Lgl.tabulate(
                                intervals.size(), k -> !intervals.get(k).use.isOn(intervals.get(k).start)))
                .add("doff", Vectors.missingAs(each.apply(at -> at.use.lastStop(at.start)), Na.DOUBLE))
                .add(
                        "tfc",
                        each.apply(at -> at.use.isOn(at.start) || Double.isNaN(at.use.lastStop(at.start))
                                ? 0
                                : at.start - at.use.lastStop(at.start)))
                .add("tfi", each.apply(at -> at.use.sinceFirst(at.start)))
                .add("ctim", each.apply(at -> at.use.timeOn(at.start)))
                .add("cdos", each.apply(at -> at.use.dose(at.start)));
        for (double lag : o.numbers("lags")) {
            columns.add(
                    o.text("lag.pre", "") + Digits.fixed(lag, o.integer("lag.dec", 1)),
                    each.apply(at -> at.use.dose(at.start - lag)));
        }
        if (IntStream.range(1, intervals.size()).anyMatch(k -> isUnseenPause(intervals.get(k - 1), intervals.get(k)))) {
            context.note("'doff' includes pauses that lie between two breaks, which R passes over.");
        }
        return Frames.of(columns.build(), Str.of(Names.unique(Items.strings(intervals, Interval::label), ".")));
    }

    private static boolean isUnseenPause(Interval before, Interval at) {
        return before.person == at.person && at.use.isOn(at.start) && at.use.lastStop(at.start) > before.start;
    }

    /** Each purchase lasts until the next, and the last at the rate of use within a window before it. */
    private static double[] lastingAtPastRate(double[] dates, double[] amounts, double window) {
        int last = dates.length - 1;
        double[] lasting = Vectors.of(dates.length, k -> k < last ? dates[k + 1] - dates[k] : 0);
        DrugUse past = DrugUse.untilNext(dates, Vectors.of(dates.length, k -> k < last ? amounts[k] : 0), lasting);
        double span = Math.min(window, dates[last] - dates[0]);
        lasting[last] = span > 0 ? amounts[last] * span / (past.dose(dates[last]) - past.dose(dates[last] - span)) : 0;
        return lasting;
    }
}

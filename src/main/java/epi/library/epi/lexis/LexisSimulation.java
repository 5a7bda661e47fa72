package epi.library.epi.lexis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Fitted;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Follow-up drawn from models for the rates of its transitions (Carstensen and Plummer, 2011). */
final class LexisSimulation {
    private final Context context;
    private final Lst models;
    private final String[] scales;
    private final String[] since;
    private final String[] states;

    /** The times after entry to a state at which its rates are computed. */
    private final double[] grid;

    private LexisSimulation(Context context, Lst models, Lst start, double[] grid) {
        this.context = context;
        this.models = models;
        this.grid = grid;
        scales = start.attrOrNull("time.scales").strings();
        since = start.attr("time.since") instanceof Str given
                ? given.data()
                : Str.of("").recycled(scales.length).strings();
        if (!start.isFrame()
                || scales.length == 0
                || !start.get("lex.Cst").isFactor()
                || !Items.all(scales, start::has)) {
            throw new EpiError("'init' must be rows of a Lexis object, with its time scales and the factor lex.Cst");
        }
        if (grid.length < 2 || grid[0] != 0 || RadixOrder.distinct(grid).length != grid.length)
            throw new EpiError("'time.pts' must start at 0 and increase");
        Set<String> all = new LinkedHashSet<>(List.of(Factors.levels(start.get("lex.Cst"))));
        for (Value exits : models.data()) {
            if (models.names() == null || exits.asList().names() == null)
                throw new EpiError("'Tr' must be a named list of named lists of models");
            all.addAll(List.of(exits.asList().names()));
        }
        states = all.toArray(String[]::new);
    }

    @Builtin(
            name = "simLexis",
            args = "Tr, init, N = 1, lex.id, t.range = 20, n.int = 101, time.pts",
            help = "Simulates the course of persons through states, from models or functions for the rates.")
    static Value simulate(
            Context context,
            Lst models,
            Lst start,
            int[] copies,
            @Nullable Vector ids,
            double range,
            int count,
            double @Nullable [] points) {
        LexisSimulation simulation = new LexisSimulation(
                context, models, start, points != null ? points : Vectors.of(count, k -> range * k / (count - 1)));
        Lst persons = Frames.rows(
                new LexisTable(start).plain(), Positions.repeated(start.nrow(), i -> copies[i % copies.length]));
        int n = persons.nrow();
        Vector labels = ids != null ? ids : Int.range(1, n);
        if (Groups.of(labels).count() != n || labels.length() != n)
            throw new EpiError("'lex.id' must have a different value for each of the " + n + " persons");
        double[] entry = persons.numbers(simulation.scales[0]);
        Lst all = simulation.run(persons.with("lex.id", labels)
                .with("lex.Cst", Factors.withLevels(persons.vector("lex.Cst"), simulation.states))
                .with("cens", Dbl.tabulate(n, i -> entry[i] + simulation.grid[simulation.grid.length - 1])));
        LexisTable table = new LexisTable(all.withAttr("breaks", Lst.named(simulation.scales, k -> Null.VALUE))
                .withAttr("time.scales", Str.of(simulation.scales))
                .withAttr("time.since", Str.of(simulation.since))
                .withClass("Lexis", "data.frame"));
        return table.adopt(Frames.of(
                        Frames.rows(table.plain(), table.order()).pick(table.standardOrder()),
                        Int.range(1, table.rows()))
                .withAttr("breaks", table.breaks()));
    }

    /** In each round, everyone moves once or stays to the end. As in Epi, those who moved too late still take draws, but here only for as many rounds as a path without cycles can have. */
    private Lst run(Lst persons) {
        List<Value> records = new ArrayList<>();
        int round = 0;
        for (List<Value> waiting = List.of(Frames.rows(persons, Ordering.order(persons.vector("lex.Cst"))));
                !waiting.isEmpty();
                round++) {
            Lst current = joined(waiting);
            waiting = new ArrayList<>();
            int[][] members = Groups.members(Factors.positions(current.vector("lex.Cst")), states.length);
            for (int s : IntStream.of(Factors.positions(current.vector("lex.Cst")))
                    .filter(state -> state >= 0)
                    .distinct()
                    .toArray()) {
                if (!(models.get(states[s]) instanceof Lst exits)) continue;
                Lst stays = stay(Frames.rows(current, members[s]), s, exits);
                records.add(censored(inTime(stays)));
                if (round >= states.length && inTime(stays).nrow() < stays.nrow()) {
                    context.note(
                            "a state can be entered again, so the draws for a seed differ from R's, with the same distribution.");
                }
                waiting.add(moved(round < states.length ? stays : inTime(stays), s));
            }
        }
        if (records.isEmpty()) throw new EpiError("nobody starts in a state that 'Tr' has models for");
        return joined(records);
    }

    private Lst joined(List<Value> frames) {
        return context.invoke(
                        "rbind.data.frame",
                        Dots.of(frames.toArray(Value[]::new)).and("make.row.names", false))
                .asList();
    }

    /** With the length and the end of each person's stay in a state, before censoring. */
    private Lst stay(Lst persons, int state, Lst exits) {
        int n = persons.nrow();
        double[] draws = context.invoke("runif", Int.of(n * exits.length())).doubles();
        double[] length = Vectors.filled(n, Double.POSITIVE_INFINITY);
        int[] outcome = Positions.of(n, i -> state + 1);
        for (int k = 0; k < exits.length(); k++) {
            double[] hazards = hazards(persons, exits.get(k));
            for (int i = 0; i < n; i++) {
                double time = reaching(hazards, i * grid.length, -Math.log(draws[i * exits.length() + k]));
                if (time >= length[i]) continue;
                length[i] = time;
                outcome[i] = Str.of(states).indexOf(exits.name(k)) + 1;
            }
        }
        return persons.with("lex.dur", length).with("lex.Xst", Factors.of(outcome, states));
    }

    private double[] timeLeft(Lst stays) {
        double[] entry = stays.numbers(scales[0]);
        double[] end = stays.numbers("cens");
        return Vectors.of(entry.length, i -> end[i] - entry[i]);
    }

    private Lst inTime(Lst stays) {
        double[] left = timeLeft(stays);
        return Frames.rows(stays, Vectors.which(left.length, i -> left[i] > 0));
    }

    private Lst censored(Lst stays) {
        double[] left = timeLeft(stays);
        double[] length = stays.numbers("lex.dur");
        int[] from = stays.vector("lex.Cst").ints();
        int[] to = stays.vector("lex.Xst").ints();
        return stays.with("lex.dur", Dbl.tabulate(left.length, i -> Math.min(left[i], length[i])))
                .with(
                        "lex.Xst",
                        Factors.of(Positions.of(left.length, i -> length[i] < left[i] ? to[i] : from[i]), states));
    }

    private double width(int step) {
        int inside = Math.min(step % grid.length, grid.length - 2);
        return grid[inside + 1] - grid[inside];
    }

    /** For each person, the hazard in each step of the grid. As in Epi, a model is taken at the middle of a step, and a function at its start. */
    private double[] hazards(Lst persons, Value model) {
        if (!(model instanceof Function) && !model.inherits("glm") && !model.inherits("coxph"))
            throw new EpiError(
                    "epi simulates from Poisson models, Cox models and functions, not from " + model.describe());
        int size = persons.nrow() * grid.length;
        Lst steps = Frames.of(
                        persons.withAttributes(persons.attributes().only("names"))
                                .map(column ->
                                        Frames.rowsOf(column.asVector(), Positions.of(size, k -> k / grid.length))),
                        Int.range(1, size))
                .with("lex.dur", Dbl.tabulate(size, this::width));
        steps = steps.with("lex.Xst", steps.get("lex.Cst"));
        for (String scale : scales) {
            double[] origin = steps.numbers(scale);
            steps = steps.with(
                    scale,
                    Dbl.tabulate(
                            size, k -> origin[k] + grid[k % grid.length] + (model.inherits("glm") ? width(k) / 2 : 0)));
        }
        double[] values = (model instanceof Function rule
                        ? context.invoke(rule, steps)
                        : context.invoke(
                                "predict",
                                Dots.of(model, steps)
                                        .and(
                                                "type",
                                                Fitted.of(context, model).modelsHazard() ? "expected" : "response")))
                .doubles();
        if (values.length != size || Vectors.any(values, value -> !(value >= 0)))
            throw new EpiError(
                    "a transition's rates are missing or negative\nCheck that 'init' has values for all its variables");
        boolean rates = model instanceof Lst fit
                && fit.inherits("glm")
                && Vectors.maxAbs(fit.get("offset").doubles()) == 0;
        return rates ? Vectors.of(size, k -> values[k] * width(k)) : values;
    }

    /** When one person's cumulative hazard reaches a level. */
    private double reaching(double[] hazards, int first, double level) {
        double left = level;
        for (int k = 0; k + 1 < grid.length; k++) {
            if (left < hazards[first + k]) return grid[k] + width(k) * left / hazards[first + k];
            left -= hazards[first + k];
        }
        return Double.POSITIVE_INFINITY;
    }

    /** Those who left a state, as they enter the next. */
    private Lst moved(Lst stays, int state) {
        int[] exits = Factors.positions(stays.vector("lex.Xst"));
        Lst movers = Frames.rows(stays, Vectors.which(exits.length, i -> exits[i] != state));
        double[] length = movers.numbers("lex.dur");
        String[] entered = movers.texts("lex.Xst");
        for (int k = 0; k < scales.length; k++) {
            double[] before = movers.numbers(scales[k]);
            String origin = since[k];
            movers = movers.with(
                    scales[k], Dbl.tabulate(length.length, i -> origin.equals(entered[i]) ? 0 : before[i] + length[i]));
        }
        return movers.with("lex.Cst", movers.get("lex.Xst"));
    }
}

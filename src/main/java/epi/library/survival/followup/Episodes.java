package epi.library.survival.followup;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.ArgumentMatcher;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.library.survival.Outcome;
import epi.library.survival.SurvivalFrame;
import epi.math.interpolate.Linear;
import epi.math.linear.Vectors;
import epi.model.survival.FollowUp;
import epi.model.survival.RadixOrder;
import epi.model.survival.followup.Pieces;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Cutting follow-up into episodes. */
final class Episodes {
    private Episodes() {}

    @Builtin(
            name = "survSplit",
            args =
                    "formula, data, subset, na.action, cut, start = 'tstart', id, zero = 0, episode, end = 'tstop', event = 'event'",
            help = "Cuts each record's follow-up at the given times, into a record for each episode.")
    static Value survSplit(
            Context context,
            @Nullable Value formula,
            @Nullable Value data,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            double[] cut,
            String start,
            @Nullable String id,
            double zero,
            @Nullable String episode,
            String end,
            String event) {
        if (!Vectors.allFinite(cut)) throw new EpiError("cut must be a vector of finite numbers");
        Value table = data == null && formula != null && formula.isFrame() ? formula : data;
        Call model = formula == null || formula.isFrame()
                ? formulaOf(context, table, start, end, event)
                : Models.formula(context, formula);
        ModelFrame frame = SurvivalFrame.builder(
                        context, model, table, subset, naAction == null ? Null.VALUE : naAction)
                .build();
        Outcome outcome = Outcome.of(frame.response());
        FollowUp records = outcome.followUp();
        double[] entry = outcome.hasEntry() ? outcome.column(0) : Vectors.filled(records.size(), zero);
        if (!outcome.hasEntry() && Vectors.any(entry.length, i -> records.stop()[i] <= zero)) {
            throw new EpiError(
                    "'zero' parameter must be less than any observed times\nSome follow-up has length zero; give zero = -1, or add a little time to it");
        }
        double[] breaks = RadixOrder.distinct(cut);
        Pieces pieces = Pieces.of(
                entry,
                Vectors.of(entry.length, i -> records.stop()[i] - entry[i]),
                breaks,
                1e-12 * Vectors.maxAbs(breaks));
        int[] source = pieces.source();
        Lst variables = new SurvivalFrame(context, frame).predictors();
        Lst result = variables.map(column -> Frames.rowsOf(column.asVector(), source));
        if (id != null && !result.has(id)) result = result.with(id, Int.fromPositions(source));
        String[] names = responseNames(context, model, outcome.hasEntry(), new String[] {start, end, event});
        double[] status = outcome.status();
        Vector ending = Dbl.tabulate(source.length, k -> pieces.isLast(k) ? status[source[k]] : 0);
        if (outcome.isMultiState()) {
            ending = Factors.of(
                    Vectors.map(ending.ints(), code -> code == Na.INT ? code : code + 1),
                    Combining.concat(Str.of("censor"), Str.of(outcome.states())).strings());
        }
        Dbl starts = Dbl.of(pieces.start());
        Dbl stops =
                Dbl.tabulate(source.length, k -> pieces.isLast(k) ? records.stop()[source[k]] : pieces.start()[k + 1]);
        result = Formulas.left(model) instanceof Symbol column
                ? result.with(column.name(), context.invoke("Surv", starts, stops, ending))
                : result.with(names[0], starts).with(names[1], stops).with(names[2], ending);
        if (episode != null) {
            result = result.with(
                    episode, Dbl.tabulate(source.length, k -> Linear.interval(breaks, pieces.start()[k]) + 2));
        }
        return Frames.of(result);
    }

    /** The formula that the older form, with the names of the columns, stands for. */
    private static Call formulaOf(Context context, @Nullable Value data, String start, String end, String event) {
        if (!(data instanceof Lst table) || !table.has(end) || !table.has(event)) {
            throw new EpiError(
                    "either a formula or the end and event arguments are required\n'end' and 'event' must name columns of the data");
        }
        Value[] columns =
                Stream.of(start, end, event).filter(table::has).map(Symbol::of).toArray(Value[]::new);
        return Formulas.of(Call.of("Surv", columns), Symbol.of("."), context.env());
    }

    /** The names of the start, end and event: as given, or else those of the variables in the call of Surv. */
    private static String[] responseNames(Context context, Call formula, boolean hasEntry, String[] given) {
        String[] names = given.clone();
        if (!(Formulas.left(formula) instanceof Call surv && surv.functionName().equals("Surv"))) return names;
        Symbol[] formals = Stream.of("time", "time2", "event", "type", "origin")
                .map(Symbol::of)
                .toArray(Symbol[]::new);
        Call matched =
                ArgumentMatcher.standardised(surv.function(), formals, new Dots(surv.args(), surv.names()), true);
        String[] arguments = {"start", "end", "event"};
        for (int k = hasEntry ? 0 : 1; k < 3; k++) {
            int position = hasEntry ? k : k - 1;
            if (!context.has(arguments[k])
                    && position < matched.size()
                    && matched.arg(position) instanceof Symbol variable) {
                names[k] = variable.name();
            }
        }
        return names;
    }
}

package epi.library.survival.followup;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds (start, stop] records with time-dependent covariates and events, one variable at a time. */
final class TimeMerge {
    private static final String[] COUNTS = {
        "early", "late", "gap", "within", "boundary", "leading", "trailing", "tied", "missid"
    };
    private static final String[] OPTIONS = {"idname", "tstartname", "tstopname", "delay", "na.rm", "tdcstart"};

    private TimeMerge() {}

    @Builtin(
            name = "tmerge",
            args = "data1, data2, id, ..., tstart, tstop, options",
            help =
                    "Adds events, as event(time, value), and time-dependent covariates, as tdc(time, value), splitting records where they change.")
    static Value tmerge(
            Context context,
            Lst first,
            Lst second,
            Lazy id,
            Dots operations,
            @Nullable Lazy tstart,
            @Nullable Lazy tstop,
            @Nullable Lst settings) {
        Named options = options(settings != null ? settings : Lst.EMPTY);
        MergedRecords.Settings adding = new MergedRecords.Settings(
                options.number("delay", 0),
                options.flag("na.rm", true),
                options.or("tdcstart", Lgl.NA).asVector());
        if (!(adding.delay() >= 0)) throw new EpiError("delay option must be a number >= 0");
        if (adding.tdcStart().length() != 1) throw new EpiError("tdcstart must be a single value");
        Env scope = Env.of(second, context.env());
        Vector ids = context.eval(id.expr(), scope).asVector();
        if (ids.anyNa()) throw new EpiError("id variable cannot have missing values");
        List<MergedVariable> variables = Positions.each(
                operations.size(),
                k -> MergedVariable.of(context, operations.name(k), operations.expr(k), scope, ids.length()));
        MergedRecords records;
        Value earlier = null;
        if (first.inherits("tmerge") && first.attr("tm.retain") instanceof Lst retained) {
            if (tstart != null || tstop != null) {
                throw new EpiError("tstart and tstop arguments only apply to the first call");
            }
            records = MergedRecords.resume(
                    first, retained, keys(options, retained.list("tname").strings()));
            earlier = first.attr("tcount");
        } else {
            String idName = id.expr() instanceof Symbol name ? name.name() : "id";
            MergedRecords.Keys keys = keys(options, idName, "tstart", "tstop");
            if (!first.has(keys.id()) && !first.has(idName)) throw new EpiError("id variable not found in data1");
            records = MergedRecords.begin(
                    first.has(keys.id()) ? first : first.with(keys.id(), first.get(idName)),
                    keys,
                    ids,
                    span(
                            "tstart",
                            tstart != null ? context.eval(tstart.expr(), scope).asVector() : Dbl.of(0),
                            ids),
                    span(
                            "tstop",
                            tstop != null ? context.eval(tstop.expr(), scope).asVector() : firstEvent(variables),
                            ids));
        }
        int n = variables.size();
        int[][] counts = new int[n][];
        for (int k = 0; k < n; k++) counts[k] = records.add(context, variables.get(k), ids, adding);
        Value table = Int.tabulate(n * COUNTS.length, k -> counts[k % n][k / n])
                .asMatrix(n, COUNTS.length, n == 0 ? null : operations.names(), COUNTS);
        return records.frame()
                .withAttr("tcount", earlier == null ? table : context.invoke("rbind", earlier, table))
                .withAttr("call", context.matchedCall());
    }

    private static Named options(Lst given) {
        Str names = Str.tabulate(given.length(), k -> {
            int option = given.name(k).isEmpty() ? -1 : Names.partialMatch(given.name(k), OPTIONS);
            if (option < 0) {
                throw new EpiError(
                        "unrecognized option(s): " + given.name(k) + "\nThe options are " + Names.listed(OPTIONS));
            }
            return OPTIONS[option];
        });
        return Named.of(given.withNames(names.data()));
    }

    private static MergedRecords.Keys keys(Named options, String... usual) {
        return new MergedRecords.Keys(
                options.text("idname", usual[0]),
                options.text("tstartname", usual[1]),
                options.text("tstopname", usual[2]));
    }

    private static Vector firstEvent(List<MergedVariable> variables) {
        if (variables.isEmpty() || !variables.get(0).kind().isEvent()) {
            throw new EpiError("neither a tstop argument nor an initial event argument was found");
        }
        return variables.get(0).times();
    }

    private static Vector span(String name, Vector times, Vector ids) {
        MergedVariable.checkedTimes(times, name);
        if (times.length() == 1) return MergedVariable.repeated(times, ids.length());
        if (times.length() != ids.length()) throw new EpiError(name + " and id must be the same length");
        return times;
    }

    @Builtin(name = "[.tmerge", args = "...", help = "Part of a result of tmerge, as a plain data frame.")
    static Value part(Context context, Dots arguments) {
        Value whole = arguments.get(0);
        Value plain = whole.withAttributes(whole.attributes().without("tm.retain", "tcount", "call"));
        return context.invoke("[", arguments.with(0, plain.withClass("data.frame")));
    }

    @Builtin(
            name = "summary.tmerge",
            args = "object, ~...",
            help = "Prints where the merged times fell in the follow-up.")
    static void summary(Context context, Lst x) {
        new Prose(context).call("Call:\n", x.attrOrNull("call"));
        context.out("\n");
        context.print(x.attrOrNull("tcount"));
    }
}

package epi.library.survival;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.formula.Formulas;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.print.Deparser;
import epi.print.Layout;
import epi.print.Text;
import epi.value.Attributes;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import org.jspecify.annotations.Nullable;

/** Making survival outcomes, and the special terms of survival formulas. */
public final class SurvFunctions {
    private SurvFunctions() {}

    @Builtin(
            name = "Surv",
            args =
                    "time, time2, event, type = c('right', 'left', 'interval', 'counting', 'interval2', 'mstate'), origin = 0",
            help = "A time-to-event outcome: Surv(time, status), or Surv(entry, exit, status).")
    static Value surv(
            Context context,
            Vector time,
            @KeepsNull @Nullable Vector time2,
            @KeepsNull @Nullable Vector event,
            String type,
            double[] origin) {
        double[] first = times(time, origin, "Time");
        boolean three = time2 != null && event != null;
        boolean stated = context.has("type") && !type.equals("mstate");
        if (stated && three != (type.equals("counting") || type.equals("interval"))) {
            throw new EpiError("Wrong number of args for this type of survival data");
        }
        if (type.equals("interval2")) {
            return intervals(context, first, times(Null.or(time2).asVector(), origin, "Time2"));
        }
        Vector status =
                event != null ? event : time2 != null ? time2 : Dbl.of(1).recycled(first.length);
        if (status.length() != first.length) {
            throw new EpiError("Time and status are different lengths\nThere are " + first.length + " times and "
                    + status.length() + " status values");
        }
        if (time2 != null && type.equals("interval")) {
            double[] codes = status.doubles();
            double[] second = times(time2, origin, "Time2");
            return Outcome.of("interval", first, Vectors.of(codes.length, i -> codes[i] == 3 ? second[i] : 1), codes)
                    .value();
        }
        Int states = status.isFactor() || type.equals("mstate") ? context.factor(status) : null;
        double[] codes = states != null
                ? Vectors.of(first.length, i -> states.isNa(i) ? Na.DOUBLE : states.get(i) - 1)
                : statusCodes(context, status);
        String prefix = states == null ? "" : "m";
        Outcome outcome = Outcome.of(type.equals("left") ? "left" : prefix + "right", first, codes);
        if (time2 != null && event != null) {
            double[] exit = times(time2, origin, "Stop time");
            outcome = Outcome.of(prefix + "counting", validEntries(context, first, exit), exit, codes);
        }
        if (states == null) return outcome.value();
        Str levels = Str.of(Factors.levels(states));
        return outcome.value()
                .withAttr("class", null)
                .withAttr("states", levels.slice(1, levels.length()))
                .withAttr(
                        "inputAttributes",
                        Lst.single("event", states.attributes().toList()))
                .withClass("Surv");
    }

    private static double[] times(Vector x, double[] origin, String role) {
        if (!x.isNumeric() || x.inherits("Date")) {
            throw new EpiError(role + " variable is not numeric\nIt is "
                    + (x.inherits("Date") ? "a date: subtract the date of entry" : x.describe()));
        }
        double[] values = x.doubles();
        return origin.length == 1 && origin[0] == 0
                ? values
                : Vectors.of(values.length, i -> values[i] - origin[i % origin.length]);
    }

    private static double[] statusCodes(Context context, Vector status) {
        if (!status.isNumeric() && !(status instanceof Lgl)) {
            throw new EpiError(
                    "Invalid status value, must be logical or numeric\nSay which value is the event, as in Surv(time, status == \"dead\")");
        }
        double[] given = status.doubles();
        double most = 0;
        boolean plain = true;
        for (double code : given) {
            if (code > most) most = code;
            plain &= code == 0 || code == 1 || Double.isNaN(code);
        }
        if (plain) return given;
        double shift = most == 2 ? 1 : 0;
        double[] codes = Vectors.of(
                given.length, i -> given[i] == shift || given[i] == shift + 1 ? given[i] - shift : Na.DOUBLE);
        int[] lost = Vectors.which(given.length, i -> Double.isNaN(codes[i]) && !Double.isNaN(given[i]));
        if (lost.length > 0) {
            context.warn(
                    "Invalid status value, converted to NA\nThe status is read as "
                            + (shift == 1 ? "1 = censored, 2 = event" : "0 = censored, 1 = event")
                            + ", so the " + lost.length + " records coded "
                            + Names.listed(Dbl.of(RadixOrder.distinct(Vectors.select(given, lost)))
                                    .strings())
                            + " are lost. Say which code is the event, as in Surv(time, status == 2), or use factor(status) for competing risks");
        }
        return codes;
    }

    private static double[] validEntries(Context context, double[] entry, double[] exit) {
        if (entry.length != exit.length) throw new EpiError("Start and stop are different lengths");
        int[] invalid = Vectors.which(entry.length, i -> entry[i] >= exit[i]);
        if (invalid.length == 0) return entry;
        int backwards = Vectors.count(entry.length, i -> entry[i] > exit[i]);
        context.warn("Stop time must be > start time, NA created\nExit is before entry in " + backwards
                + " and equal to it in " + (invalid.length - backwards) + " records (the first is record "
                + (invalid[0] + 1) + "). They are left out of any fit, with their events");
        return Vectors.of(entry.length, i -> entry[i] >= exit[i] ? Na.DOUBLE : entry[i]);
    }

    private static Value intervals(Context context, double[] from, double[] to) {
        if (from.length != to.length) throw new EpiError("Start and stop are different lengths");
        double[] codes = Vectors.of(from.length, i -> {
            if (!Double.isFinite(from[i])) return Double.isFinite(to[i]) ? 2 : Na.DOUBLE;
            if (!Double.isFinite(to[i])) return 0;
            if (from[i] == to[i]) return 1;
            if (from[i] < to[i]) return 3;
            return Na.DOUBLE;
        });
        if (Vectors.any(from.length, i -> from[i] > to[i])) {
            context.warn("Invalid interval: start > stop, NA created");
        }
        return Outcome.of(
                        "interval",
                        Vectors.of(from.length, i -> codes[i] == 2 ? to[i] : from[i]),
                        Vectors.of(from.length, i -> codes[i] == 3 ? to[i] : 1),
                        codes)
                .value();
    }

    @Builtin(
            name = "strata",
            args = "..., na.group = FALSE, shortlabel, sep = ', '",
            help = "The combinations of some variables, each of which gets its own baseline hazard.")
    static Value strata(Context context, Dots given, boolean naGroup, @Nullable Boolean shortLabel, String sep) {
        Lst variables = given.size() == 1 && given.get(0) instanceof Lst list
                ? list
                : Lst.of(
                        given.values(),
                        Str.array(
                                given.size(),
                                i -> given.name(i).isEmpty() ? Deparser.label(given.expr(i)) : given.name(i)));
        boolean brief = shortLabel != null
                ? shortLabel
                : Vectors.all(
                        given.size(),
                        i -> given.name(i).isEmpty() && (given.get(i).isFactor() || given.get(i) instanceof Str));
        return combine(
                context,
                naGroup ? variables.map(x -> context.invoke("addNA", Dots.of(x).and("ifany", true))) : variables,
                brief,
                sep);
    }

    /** The combinations that occur, the last variable changing fastest, labelled "a=1, b=2" or, if brief, "1, 2". */
    public static Int combine(Context context, Lst variables, boolean brief, String sep) {
        if (variables.length() == 0) throw new EpiError("strata() needs at least one variable");
        int n = variables.get(0).length();
        Int joint = Factors.of(Int.of(1).recycled(n).ints(), new String[] {""});
        for (int v = 0; v < variables.length(); v++) {
            Int factor = context.factor(variables.get(v));
            if (factor.length() != n) throw new EpiError("all arguments must be the same length");
            String[] levels = Factors.levels(factor);
            String[] earlier = Factors.levels(joint);
            Int before = joint;
            Int both = Factors.from(Dbl.tabulate(
                    n,
                    i -> before.isNa(i) || factor.isNa(i)
                            ? Na.DOUBLE
                            : (before.get(i) - 1.0) * levels.length + factor.get(i) - 1));
            String prefix = (v > 0 ? sep : "") + (brief ? "" : variables.name(v) + "=");
            int width = v > 0 && !brief ? Text.widest(levels) : 0;
            double[] cells = Str.of(Factors.levels(both)).doubles();
            joint = Factors.of(
                    both.data(),
                    Str.array(
                            cells.length,
                            k -> earlier[(int) (cells[k] / levels.length)]
                                    + prefix
                                    + Text.padRight(
                                            String.valueOf(levels[(int) (cells[k] % levels.length)])
                                                    .replaceFirst("^null$", "NA"),
                                            width)));
        }
        return joint;
    }

    @Builtin(
            name = {"cluster", "tt"},
            args = "x",
            help = "Marks a term of a Cox model as naming clusters, or as depending on time.")
    static Value mark(Value x) {
        return x;
    }

    @Builtin(name = "is.Surv", args = "x", help = "Whether x is a survival outcome.")
    static boolean isSurv(Value x) {
        return x.inherits("Surv");
    }

    @Builtin(name = "as.character.Surv", args = "x, ~...", help = "Survival times as text, with + for censored.")
    static Str text(Context context, Vector x) {
        return text(context, x, context.digits());
    }

    private static Str text(Context context, Vector x, int digits) {
        Outcome outcome = new Outcome(x);
        Prose prose = new Prose(context);
        String[] first = prose.format(digits, outcome.column(0));
        String[] second = prose.format(digits, outcome.column(1));
        double[] status = outcome.status();
        String type = outcome.type();
        String[] states = outcome.states();
        return Str.tabulate(status.length, i -> {
            String mark;
            if (Double.isNaN(status[i])) {
                mark = "?";
            } else if (status[i] == 0) {
                mark = type.equals("left") ? "-" : "+";
            } else if (states.length > 0) {
                mark = ":" + states[(int) status[i] - 1];
            } else if (status[i] == 2) {
                mark = "-";
            } else {
                mark = "";
            }
            if (type.equals("interval")) {
                return status[i] == 3
                        ? "[" + first[i] + ", " + second[i] + "]"
                        : Double.isNaN(status[i]) ? "NA" : first[i] + mark;
            }
            return type.endsWith("counting") ? "(" + first[i] + "," + second[i] + mark + "]" : first[i] + mark;
        });
    }

    @Builtin(name = "print.Surv", args = "x, quote = FALSE, ~...", help = "Prints survival times, with + for censored.")
    static void print(Context context, Vector x, boolean quote) {
        context.out(Layout.of(
                text(context, x).withNames(x.dimnames(0)), context.style().withQuote(quote)));
    }

    @Builtin(name = "summary.Surv", args = "object, ...", help = "Summarises the times and the status.")
    static Value summary(Context context, Vector x, Dots options) {
        return context.invoke("summary.matrix", Dots.of(new Outcome(x).plain()).and(options));
    }

    @Builtin(
            name = "[.Surv",
            args = "x, ..., drop = TRUE",
            help = "Some survival times, or with two indices a part of their matrix.")
    static Value subset(Vector x, Dots indices, boolean drop) {
        Value rows = indices.size() == 0 || indices.isEmptyArgument(0) ? Symbol.MISSING : indices.get(0);
        boolean whole = indices.size() < 2 || indices.isEmptyArgument(1);
        Value part = Indexing.subset(
                new Outcome(x).plain(), new Value[] {rows, whole ? Symbol.MISSING : indices.get(1)}, drop && !whole);
        return whole ? part.withAttributes(part.attributes().plus(x.attributes().withoutShape())) : part;
    }

    @Builtin(name = "format.Surv", args = "x, ...", help = "Survival times as text of equal width.")
    static Value format(Context context, Vector x, Dots options) {
        // A data frame, which says how to justify, aligns the column itself.
        // As in R, 'digits' is passed over; str asks for fewer by '.digits'.
        Str text = text(context, x, new Named(options).integer(".digits", context.digits()));
        return options.indexOf("justify") >= 0 ? text : context.invoke("format", text);
    }

    @Builtin(name = "c.Surv", args = "...", help = "Joins survival times of one type.")
    static Value join(Context context, Dots parts) {
        Attributes kind = parts.get(0).attributes().withoutShape();
        for (Value part : parts.values()) {
            if (!part.inherits("Surv")
                    || !Equality.identical(
                            part.attributes().only("type", "states").toList(),
                            kind.only("type", "states").toList())) {
                throw new EpiError("all elements must be of the same Surv type");
            }
        }
        Value rows =
                context.invoke("rbind", Items.values(parts.values(), part -> new Outcome(part.asVector()).plain()));
        return rows.withAttributes(rows.attributes().plus(kind));
    }

    @Builtin(name = "length.Surv", args = "x", help = "The number of survival times.")
    static int length(Vector x) {
        return x.nrow();
    }

    @Builtin(name = "is.na.Surv", args = "x", help = "Whether each survival time or its status is missing.")
    static Value isNa(Vector x) {
        boolean[] missing = new boolean[x.nrow()];
        for (int k = 0; k < x.length(); k++) missing[k % missing.length] |= x.isNa(k);
        return Lgl.of(missing);
    }

    @Builtin(name = "as.matrix.Surv", args = "x, ~...", help = "The times and status as a plain matrix.")
    static Value asMatrix(Vector x) {
        return new Outcome(x).plain();
    }

    @Builtin(
            name = {"head.Surv", "tail.Surv", "rev.Surv", "rep.Surv"},
            args = "x, ...",
            help = "The first, last, reversed or repeated survival times.")
    static Value rearranged(Context context, Vector x, Dots options) {
        return subset(
                x,
                Dots.of(context.invoke(
                        context.name().replace(".Surv", ""),
                        Dots.of(Int.range(1, x.nrow())).and(options))),
                false);
    }

    @Builtin(name = "xtfrm.Surv", args = "x", help = "Ranks that sort survival times, events before censorings.")
    static Value rank(Vector x) {
        Outcome outcome = new Outcome(x);
        double[] status = outcome.status();
        return Int.fromPositions(Ordering.order(Int.of(
                Ordering.order(Dbl.of(outcome.time()), Lgl.tabulate(status.length, i -> status[i] == 0)))));
    }

    @Builtin(name = "sort.Surv", args = "x, decreasing = FALSE, ~...", help = "Survival times in order.")
    static Value sort(Context context, Vector x, boolean decreasing) {
        Outcome outcome = new Outcome(x);
        double[] known = Vectors.along(outcome.time(), outcome.status(), 1);
        int[] order = context.invoke("order", Dots.of(rank(x)).and("decreasing", decreasing))
                .ints();
        return subset(x, Dots.of(Int.of(Vectors.filter(order, row -> !Double.isNaN(known[row - 1])))), false);
    }

    @Builtin(name = "levels.Surv", args = "x", help = "The states of a multi-state outcome.")
    static Value states(Value x) {
        return x.attrOrNull("states");
    }

    @Builtin(
            name = {"median.Surv", "quantile.Surv", "plot.Surv"},
            args = "x, ...",
            help = "The median, quantiles or plot of the Kaplan-Meier curve of survival times.")
    static Value ofCurve(Context context, Vector x, Dots options) {
        Value curve =
                context.invoke("survfit", Formulas.of(Symbol.of("y"), Dbl.of(1), context.env()), Lst.single("y", x));
        if (context.name().startsWith("plot")) {
            return context.invisible(context.invoke("plot", Dots.of(curve).and(options)));
        }
        return context.invoke(
                "quantile",
                (context.name().startsWith("median") ? Dots.of(curve, Dbl.of(0.5)) : Dots.of(curve))
                        .and(options.without("na.rm")));
    }

    @Builtin(
            name = {"Ops.Surv", "Math.Surv", "Summary.Surv"},
            args = "~...",
            help = "Refuses arithmetic on survival times, which would ignore censoring.")
    static Value refuse(Context context) {
        String cause = "'" + context.generic() + "' would ignore the censoring";
        throw new EpiError(
                "Invalid operation on a survival time\n" + cause + "; take the times alone with x[, \"time\"]");
    }
}

package epi.library.survival.expected;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.Lazy;
import epi.formula.FrameBuilder;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.library.survival.SurvFunctions;
import epi.library.survival.SurvivalFrame;
import epi.math.interpolate.Linear;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.survival.RadixOrder;
import epi.model.survival.followup.RateTable;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The survival that a cohort would have at the death rates of a population. */
final class ExpectedSurvival {
    private static final int LEVELS = 1;
    private static final int YEAR_FROM_BIRTHDAY = 4;
    private static final double YEAR = 365.25;

    final RateTable table;
    final List<double[]> starts;
    final String description;

    ExpectedSurvival(Context context, Vector rates, ModelFrame frame) {
        String[] names = dimensions(rates);
        int[] types = rates.attrOrNull("type").ints();
        Lst cutpoints = rates.attrOrNull("cutpoints").asList();
        double[][] cuts = new double[names.length][];
        Matrix places = Matrix.zeros(frame.rows(), names.length);
        for (int d = 0; d < names.length; d++) {
            Vector given = Objects.requireNonNull(frame.extra(names[d]));
            if (types[d] > 2 && given.inherits("POSIXt"))
                given = context.invoke("as.Date", given).asVector();
            if (types[d] == LEVELS) {
                places.setColumn(d, levels(context, given, rates.labels(d), names[d]));
                continue;
            }
            if (given.isFactor()
                    || given instanceof Str
                    || given.inherits("POSIXt")
                    || (types[d] > 2) != given.inherits("Date")) {
                throw new EpiError("for this rate table, '" + names[d] + "' must be "
                        + (types[d] > 2 ? "a Date" : "a number of days"));
            }
            cuts[d] = cutpoints.get(d).doubles();
            places.setColumn(d, given.doubles());
        }
        int age = Arrays.asList(names).indexOf("age");
        if (age >= 0
                && Vectors.maxAbs(places.column(age)) < 150
                && Vectors.maxAbs(Objects.requireNonNull(cuts[age])) > 150 * 10) {
            context.note(
                    "the rate table takes age in days, and nobody here is older than 150 days; multiply years by 365.25");
        }
        description = List.of(names).equals(List.of("age", "sex", "year")) ? describe(new Prose(context), places) : "";
        for (int d = 0; d < names.length; d++) {
            // In the American tables, the rates of a calendar year start on one's birthday in that year.
            for (int i = 0; types[d] == YEAR_FROM_BIRTHDAY && age >= 0 && i < places.rows(); i++) {
                double birth = places.get(i, d) - places.get(i, age);
                places.add(
                        i,
                        d,
                        LocalDate.ofEpochDay((long) Math.floor(birth))
                                        .withDayOfYear(1)
                                        .toEpochDay()
                                - birth);
            }
        }
        table = new RateTable(rates.doubles(), Objects.requireNonNull(rates.dim()), cuts);
        starts = Positions.each(places.rows(), places::row);
    }

    private static String[] dimensions(Value rates) {
        String[] names = rates.inherits("ratetable") ? rates.asVector().dimensionNames() : null;
        if (names == null) throw new EpiError("'ratetable' must be a rate table, such as survexp.us");
        return names;
    }

    /** Levels are given by number, or by the start of their names in any case. */
    private static double[] levels(Context context, Vector given, String[] levels, String name) {
        String[] texts = context.strings(given);
        return Vectors.of(texts.length, i -> {
            int[] found = Vectors.which(
                    levels.length,
                    k -> (given.isFactor() || given instanceof Str)
                            ? levels[k].regionMatches(true, 0, texts[i], 0, texts[i].length())
                            : texts[i].equals(Integer.toString(k + 1)));
            if (found.length != 1) {
                throw new EpiError("Levels do not match for ratetable() variable " + name + "\n'" + texts[i]
                        + "' is not one of " + Names.listed(levels));
            }
            return found[0];
        });
    }

    private static String describe(Prose prose, Matrix places) {
        DoubleSummaryStatistics ages = Arrays.stream(places.column(0)).summaryStatistics();
        DoubleSummaryStatistics dates = Arrays.stream(places.column(2)).summaryStatistics();
        int women = (int) Vectors.sum(places.column(1));
        return " age ranges from " + prose.rounded(ages.getMin() / YEAR, 1) + " to "
                + prose.rounded(ages.getMax() / YEAR, 1)
                + " years\n    male: " + (places.rows() - women) + "  female: " + women + " \n    date of entry from "
                + LocalDate.ofEpochDay((long) Math.floor(dates.getMin())) + " to "
                + LocalDate.ofEpochDay((long) Math.floor(dates.getMax())) + " \n";
    }

    @Builtin(
            name = "survexp",
            args =
                    "formula, data, !weights, subset, na.action, rmap, times, method = c('ederer', 'hakulinen', 'conditional', 'individual.h', 'individual.s'), cohort = TRUE, conditional = FALSE, ratetable = survival::survexp.us, scale = 1, !se.fit = FALSE, !model = FALSE, !x = FALSE, !y = FALSE",
            help = "The survival expected from population death rates, for groups or for each person.")
    static Value expected(
            Context context,
            Value formula,
            @Nullable Value data,
            @Nullable Lazy subset,
            @KeepsNull @Nullable Value naAction,
            @Nullable Lazy map,
            double @Nullable [] times,
            String chosen,
            boolean cohort,
            boolean conditional,
            Value rates,
            double scale) {
        FrameBuilder builder = SurvivalFrame.builder(context, formula, data, subset, naAction);
        if (rates.inherits("coxph")) {
            if (data == null || subset != null || map != null || !chosen.equals("ederer") || !cohort || conditional)
                throw new EpiError(
                        "with a Cox model as 'ratetable', epi takes only the formula, 'data', 'times' and 'scale'");
            return standardised(context, builder.build(), rates, data, times, scale);
        }
        ModelFrame frame = frame(builder, Models.expr(map), rates);
        boolean followed = frame.terms().hasResponse();
        String method;
        if (context.has("method")) {
            method = chosen;
        } else if (!cohort) {
            method = "individual.s";
        } else if (conditional) {
            method = "conditional";
        } else if (followed) {
            method = "hakulinen";
        } else {
            method = "ederer";
        }
        if (!followed && !method.equals("ederer")) {
            throw new EpiError("a response is required in the formula unless method='ederer'");
        }
        if (!followed && times == null) throw new EpiError("either a times argument or a response is needed");
        if (followed && frame.response().ncol() > 2) throw new EpiError("Illegal response value");
        double[] exits = followed ? Arrays.copyOf(frame.response().doubles(), frame.rows()) : new double[0];
        if (!Vectors.all(exits, t -> t >= 0 && Double.isFinite(t))) {
            throw new EpiError("Negative follow up time");
        }
        if (times != null
                && (times.length == 0
                        || !Vectors.allFinite(times)
                        || Vectors.any(times.length, k -> times[k] < (k == 0 ? 0 : times[k - 1])))) {
            throw new EpiError("Times must be in increasing order, and not negative");
        }
        ExpectedSurvival model = new ExpectedSurvival(context, rates.asVector(), frame);
        if (method.startsWith("individual")) {
            return Models.padded(
                    frame.naAction(),
                    Dbl.tabulate(exits.length, i -> {
                                double hazard = model.table.hazard(model.starts.get(i), 0, exits[i]);
                                return method.endsWith("h") ? hazard : Math.exp(-hazard);
                            })
                            .withAttr("names", frame.rowLabels()));
        }
        double[] shown = times != null ? times : RadixOrder.distinct(exits);
        Lst curves = model.curves(
                groups(context, frame),
                followed ? exits : Vectors.filled(frame.rows(), Double.POSITIVE_INFINITY),
                shown,
                method.equals("conditional"));
        if (curves.vector("surv").anyNa()) {
            context.note("expected survival is NaN after the last follow-up in a group; R gives 0.");
        }
        return Lst.builder()
                .add("call", context.matchedCall())
                .addAll(curves)
                .add("time", Vectors.of(shown.length, k -> shown[k] / scale))
                .add("summ", model.description)
                .add("method", !followed ? "Ederer" : method.equals("conditional") ? method : "cohort")
                .addIfPresent("na.action", frame.naAction())
                .build("survexp", "survfit");
    }

    /** The mean in each group of the curves that a Cox model predicts for its members. */
    private static Value standardised(
            Context context, ModelFrame all, Value model, Value data, double @Nullable [] wanted, double scale) {
        Lst given = Frames.rows(data.asList(), Groups.match(all.rowLabels(), Frames.rowLabels(data)));
        double[] predicted = context.invoke("predict", model, given).doubles();
        int[] complete = Vectors.which(predicted.length, i -> !Double.isNaN(predicted[i]));
        ModelFrame frame = new ModelFrame(
                Frames.rows(all.value(), complete).withAttr("terms", all.value().attr("terms")));
        Lst present = Frames.rows(given, complete);
        Lst curves = context.invoke(
                        "survfit", Dots.of(model, present).and("se.fit", false).and("censor", false))
                .asList();
        if (frame.terms().hasResponse()
                || curves.has("strata")
                || curves.vector("surv").ncol() != frame.rows()) {
            throw new EpiError("with a Cox model as 'ratetable', epi takes no response or strata");
        }
        Matrix each = LabelledMatrices.of(curves.get("surv"));
        double[] steps = curves.numbers("time");
        double[] times = wanted != null ? wanted : steps;
        Int groups = groups(context, frame);
        String[] labels = groups == null ? new String[1] : Factors.levels(groups);
        int[][] members =
                Groups.members(groups == null ? new int[frame.rows()] : Factors.positions(groups), labels.length);
        Matrix means = Matrix.of(times.length, labels.length, (t, g) -> {
            int k = Linear.interval(steps, times[t]);
            return k < 0 ? 1 : Vectors.sum(members[g].length, i -> each.get(k, members[g][i])) / members[g].length;
        });
        return Lst.builder()
                .add("call", context.matchedCall())
                .addAll(fields(
                        means, Positions.of(means.data().length, cell -> members[cell / times.length].length), labels))
                .add("time", Vectors.of(times.length, k -> times[k] / scale))
                .add("method", "Ederer")
                .build("survexp", "survfit");
    }

    @Builtin(name = "is.ratetable", args = "x, ~verbose", help = "Whether this is a table of population rates.")
    static boolean isRateTable(Value x) {
        return x.inherits("ratetable") && x.attr("cutpoints") != null;
    }

    @Builtin(
            name = "summary.ratetable",
            args = "object, ~...",
            help = "Prints the dimensions of a table of population rates.")
    static Value describeTable(Context context, Vector rates) {
        String[] names = dimensions(rates);
        int[] types = rates.attrOrNull("type").ints();
        context.out(" Rate table with " + names.length + " dimensions:\n");
        for (int d = 0; d < names.length; d++) {
            String[] cuts =
                    context.strings(rates.attrOrNull("cutpoints").asList().get(d));
            context.out("\t" + names[d]
                    + (types[d] == LEVELS
                            ? " has levels of: " + String.join(" ", rates.labels(d))
                            : " ranges from " + cuts[0] + " to " + cuts[cuts.length - 1] + "; with " + cuts.length
                                    + " categories")
                    + "\n");
        }
        return context.invisible(rates);
    }

    private static @Nullable Int groups(Context context, ModelFrame frame) {
        int[] variables = Positions.range(
                frame.terms().hasResponse() ? 1 : 0, frame.terms().variables().length);
        return variables.length == 0
                ? null
                : SurvFunctions.combine(context, frame.value().pick(variables), false, ", ");
    }

    /** The frame, with a further column for each dimension of the rate table. */
    static ModelFrame frame(FrameBuilder builder, @Nullable Value map, Value rates) {
        List<String> names = List.of(dimensions(rates));
        Call given = map == null
                ? Call.of("list")
                : map instanceof Call call && call.functionName().equals("list") ? call : null;
        if (given == null) {
            throw new EpiError("Invalid rcall argument\nWrite it as rmap = list(age = ..., sex = ..., year = ...)");
        }
        if (Vectors.any(given.size(), k -> !names.contains(given.name(k)))) {
            throw new EpiError(
                    "Variable not found in the ratetable\nIt has " + Names.listed(names.toArray(String[]::new)));
        }
        Call columns = Call.of("data.frame");
        for (String name : names) {
            columns = columns.withArg(name, Objects.requireNonNullElse(given.arg(name), Symbol.of(name)));
        }
        for (String name : names) builder.extra(name, Call.of("[[", columns, Str.of(name)));
        return builder.build();
    }

    private Lst curves(@Nullable Int groups, double[] exits, double[] shown, boolean conditional) {
        String[] labels = groups == null ? new String[1] : Factors.levels(groups);
        double[] steps = DoubleStream.concat(
                        Arrays.stream(shown), Arrays.stream(exits).filter(t -> t < shown[shown.length - 1]))
                .distinct()
                .sorted()
                .toArray();
        Matrix survival = Matrix.zeros(shown.length, labels.length);
        int[] atRisk = new int[shown.length * labels.length];
        int[][] members =
                Groups.members(groups == null ? new int[exits.length] : Factors.positions(groups), labels.length);
        for (int g = 0; g < labels.length; g++) {
            double[] own = Vectors.select(exits, members[g]);
            double[] curve = table.survival(Items.map(members[g], starts::get), own, steps, conditional);
            for (int k = 0; k < shown.length; k++) {
                double time = shown[k];
                survival.set(k, g, curve[Linear.interval(steps, time)]);
                atRisk[g * shown.length + k] = Vectors.count(own.length, i -> own[i] >= time && own[i] > 0);
            }
        }
        return fields(survival, atRisk, labels);
    }

    private static Lst fields(Matrix survival, int[] atRisk, String[] labels) {
        return Lst.builder()
                .add(
                        "surv",
                        labels.length == 1 ? Dbl.of(survival.data()) : LabelledMatrices.value(survival, null, labels))
                .add(
                        "n.risk",
                        labels.length == 1 ? Int.of(atRisk) : Int.of(atRisk).withDim(survival.rows(), labels.length))
                .build();
    }
}

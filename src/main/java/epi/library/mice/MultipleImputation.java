package epi.library.mice;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.missing.PairwiseCorrelation;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code mice}, and the completed data sets. */
final class MultipleImputation {
    private MultipleImputation() {}

    /** How the chains run. */
    record Run(
            int m,
            @Nullable Vector visitSequence,
            int maxit,
            boolean printFlag,
            Vector seed,
            int donors,
            @Nullable Vector post) {}

    @Builtin(
            name = "mice",
            args =
                    "data, m = 5, method = NULL, predictorMatrix, !ignore = NULL, !where = NULL, !blocks, visitSequence = NULL, !formulas, !blots = NULL, "
                            + "post = NULL, defaultMethod, maxit = 5, printFlag = TRUE, seed = NA, !data.init = NULL, !..., donors = 5, remove.constant = TRUE, remove.collinear = TRUE",
            help = "Imputes missing values several times, by chained equations.")
    static Value mice(
            Context context,
            Value given,
            Run run,
            @Nullable Vector method,
            @Nullable Vector matrix,
            String @Nullable [] usual,
            boolean constants,
            boolean collinear) {
        Lst data = ImputationPlan.data(context, given);
        if (run.m < 1 || run.maxit < 0 || run.donors < 1)
            throw new EpiError("'m' and 'donors' must be at least 1, and 'maxit' at least 0");
        ImputationPlan plan =
                ImputationPlan.of(context, data, method, matrix, usual != null ? usual : ImputationPlan.USUAL);
        plan.prune(constants, collinear);
        if (run.seed.length() > 0 && !run.seed.isNa(0)) context.invoke("set.seed", run.seed);
        return iterated(
                context,
                plan,
                run,
                Positions.each(run.m, k -> new ImputationChain(context, plan, run.donors)),
                Lst.EMPTY);
    }

    @Builtin(
            name = "mice.mids",
            args = "obj, !newdata = NULL, maxit = 1, printFlag = TRUE, !...",
            help = "Runs the chains of mice() further.")
    static Value resume(Context context, Lst earlier, int more, boolean printing) {
        if (!earlier.inherits("mids") || more < 0)
            throw new EpiError("mice.mids() needs a result of mice(), and 'maxit' at least 0");
        ImputationPlan plan = ImputationPlan.of(
                context,
                earlier.list("data"),
                earlier.vector("method"),
                earlier.vector("predictorMatrix"),
                ImputationPlan.USUAL);
        Run run = new Run(
                (int) earlier.number("m"),
                earlier.has("visitSequence") ? earlier.vector("visitSequence") : null,
                more,
                printing,
                earlier.has("seed") ? earlier.vector("seed") : Lgl.NA,
                earlier.has("donors") ? (int) earlier.number("donors") : 5,
                earlier.has("post") ? earlier.vector("post") : null);
        return iterated(
                context,
                plan,
                run,
                Positions.each(
                        run.m,
                        k -> new ImputationChain(context, plan, run.donors).from(completed(context, earlier, k + 1))),
                earlier);
    }

    /** The statistics of earlier iterations, with room for more. */
    private static double[] history(Value earlier, int p, int m, int done, int all, double blank) {
        double[] old = earlier.doubles();
        return Vectors.of(
                Math.multiplyExact(p * m, all),
                at -> at / p % all < done && old.length > 0
                        ? old[at % p + p * (at / p % all + done * (at / p / all))]
                        : blank);
    }

    private static Value iterated(
            Context context, ImputationPlan plan, Run run, List<ImputationChain> chains, Lst earlier) {
        Lst data = plan.data();
        int p = data.length();
        int done = earlier.has("iteration") ? (int) earlier.number("iteration") : 0;
        int last = done + run.maxit;
        int[] sequence = sequence(data, run.visitSequence);
        Vector post = run.post != null ? run.post : Str.of("").recycled(p).withNames(data.names());
        if (!(post instanceof Str) || post.length() != p)
            throw new EpiError("'post' needs a command, or \"\", for each column\nStart from make.post(data)");
        String[] commands = Positions.pick(
                post.strings(), ImputationPlan.positions(LabelledMatrices.names(data), post.names(), "post"));
        double[] means = history(earlier.get("chainMean"), p, run.m, done, last, Double.NaN);
        double[] variances = history(earlier.get("chainVar"), p, run.m, done, last, Na.DOUBLE);
        Consumer<String> report = text -> context.out(run.printFlag && run.maxit > 0 ? text : "");
        report.accept("\n iter imp variable");
        for (int iteration = done + 1; iteration <= last; iteration++) {
            for (int k = 0; k < run.m; k++) {
                report.accept("\n  " + iteration + "   " + (k + 1));
                for (int j : Vectors.filter(sequence, v -> !plan.methods()[v].isEmpty())) {
                    report.accept("  " + data.name(j));
                    chains.get(k).visit(j, iteration, k + 1);
                    if (!commands[j].isBlank())
                        chains.get(k).postProcess(j, k + 1, Context.parse("{" + commands[j] + "}"));
                    double[] drawn = Vectors.present(chains.get(k).imputed(j));
                    int at = j + p * (iteration - 1 + last * k);
                    means[at] = Vectors.mean(drawn);
                    if (drawn.length > 1) variances[at] = Vectors.variance(drawn);
                }
            }
        }
        report.accept("\n");
        if (run.maxit > 0)
            context.note(
                    "epi makes its own draws, so a seed gives other imputations than in R; pooled results agree within their Monte Carlo error.");
        if (!plan.events().isEmpty())
            context.warn("Number of logged events: " + plan.events().size()
                    + "\nSome variables were left out: see $loggedEvents");
        Lst labels = Lst.of(
                Str.labels(data.names()),
                last == 0 ? Null.VALUE : Str.tabulate(last, i -> String.valueOf(i + 1)),
                Str.tabulate(run.m, k -> "Chain " + (k + 1)));
        return fields(context, plan, run.m, (j, k) -> chains.get(k).column(j))
                .add("visitSequence", Str.of(LabelledMatrices.names(data)).select(sequence))
                .add("seed", run.seed)
                .add("iteration", (double) last)
                .add("post", post)
                .add("donors", run.donors)
                .add("chainMean", Dbl.of(means).withDim(p, last, run.m).withAttr("dimnames", labels))
                .add("chainVar", Dbl.of(variances).withDim(p, last, run.m).withAttr("dimnames", labels))
                .add("loggedEvents", plan.loggedEvents())
                .build("mids");
    }

    private static int[] sequence(Lst data, @Nullable Vector given) {
        int p = data.length();
        if (given == null) return Vectors.range(p);
        int[] order = Subscripts.resolve(given, p, data.namesVector());
        if (Vectors.all(order, j -> j >= 0 && j < p)) return order;
        String rule = Context.choose("visitSequence", given, "roman", "arabic", "monotone", "revmonotone");
        int[] forward = rule.endsWith("monotone") ? Ordering.order(missingCounts(data)) : Vectors.range(p);
        return rule.equals("roman") || rule.equals("monotone")
                ? forward
                : Vectors.map(Vectors.range(p), j -> forward[p - 1 - j]);
    }

    static Vector missingCounts(Lst data) {
        return Int.tabulate(data.length(), j -> ImputationChain.missing(data, j).length)
                .withNames(data.names());
    }

    private static Lst.Builder fields(
            Context context, ImputationPlan plan, int m, BiFunction<Integer, Integer, Vector> completed) {
        Lst data = plan.data();
        Lst imputations = Lst.tabulate(data.length(), j -> {
            int[] rows = ImputationChain.missing(data, j);
            Lst columns = Lst.tabulate(m, k -> Frames.rowsOf(completed.apply(j, k), rows))
                    .withNames(Int.range(1, m).strings());
            return Frames.of(columns, Frames.rowLabels(data).select(rows));
        });
        return Lst.builder()
                .add("data", data)
                .add("imp", imputations.withNames(data.names()))
                .add("m", (double) m)
                .add("where", context.invoke("is.na", data))
                .add("call", context.matchedCall())
                .add("nmis", missingCounts(data))
                .add("method", Str.of(plan.methods()).withNames(data.names()))
                .add("predictorMatrix", LabelledMatrices.value(plan.predictors(), data.names(), data.names()));
    }

    @Builtin(
            name = "as.mids",
            args = "long, !where = NULL, .imp = '.imp', .id = '.id'",
            help = "Imputations from a long data frame, in which .imp = 0 marks the original.")
    static Value fromLong(Context context, Value given, Value which, Value id) {
        Lst all = ImputationPlan.data(context, given);
        String number = which instanceof Str name ? name.text(0) : all.name(which.ints()[0] - 1);
        String label = id instanceof Str name ? name.text(0) : id.isNumeric() ? all.name(id.ints()[0] - 1) : "";
        if (!all.has(number)) throw new EpiError("Imputation index `" + number + "` not found");
        double[] index = Str.of(context.strings(all.get(number))).doubles();
        int[][] rows = Arrays.stream(index)
                .distinct()
                .sorted()
                .mapToObj(k -> Vectors.which(index.length, i -> index[i] == k))
                .toArray(int[][]::new);
        if (rows.length < 2 || rows[0].length == 0 || index[rows[0][0]] != 0)
            throw new EpiError(
                    "Original data not found.\nUse complete(..., action = \"long\", include = TRUE) to keep them");
        if (Items.any(rows, set -> set.length != rows[0].length))
            throw new EpiError("Unequal group sizes in imputation index `" + number + "`");
        if (all.has(label)) {
            Vector ids = all.vector(label);
            for (int k = 1; k < rows.length; k++) {
                int[] at = Groups.match(Frames.rowsOf(ids, rows[0]), Frames.rowsOf(ids, rows[k]));
                if (Arrays.stream(at).filter(i -> i >= 0).distinct().count() != at.length)
                    throw new EpiError("each imputation needs every value of `" + label + "` once");
                rows[k] = Positions.pick(rows[k], at);
            }
        }
        Lst variables = all.pick(
                Vectors.which(all.length(), j -> !List.of(number, label).contains(all.name(j))));
        Vector ids = all.has(label) ? Frames.rowsOf(all.vector(label), rows[0]) : Int.range(1, rows[0].length);
        Lst data = Frames.of(
                variables.map(column -> Frames.rowsOf(column.asVector(), rows[0])),
                ids instanceof Int && !ids.isFactor() ? ids : Str.of(context.strings(ids)));
        ImputationPlan plan = ImputationPlan.of(context, data, null, null, ImputationPlan.USUAL);
        return fields(
                        context,
                        plan,
                        rows.length - 1,
                        (j, k) -> Frames.rowsOf(variables.get(j).asVector(), rows[k + 1]))
                .add("iteration", 0.0)
                .build("mids");
    }

    /** Number 0 is the original. */
    static Lst completed(Context context, Lst mids, int number) {
        if (number < 0 || number > mids.number("m"))
            throw new EpiError("there are " + mids.text("m") + " imputations, and no number " + number);
        Lst data = mids.list("data");
        for (int j = 0; j < data.length() && number > 0; j++) {
            if (!(mids.list("imp").get(data.name(j)) instanceof Lst drawn) || drawn.nrow() == 0) continue;
            Dots change = Dots.of(data.get(j), Int.fromPositions(ImputationChain.missing(data, j)))
                    .and("value", drawn.get(number - 1));
            data = data.with(j, context.invoke("[<-", change));
        }
        return data;
    }

    @Builtin(
            name = "complete.mids",
            args = "data, action = 1L, include = FALSE, mild = FALSE, order = c('last', 'first'), ~...",
            help =
                    "A completed data set by its number, or all of them: \"long\", \"all\", \"stacked\", \"broad\" or \"repeated\".")
    static Value complete(Context context, Lst mids, Vector action, boolean include, boolean mild, String order) {
        String shape = mild
                ? "all"
                : action instanceof Str
                        ? Context.choose("action", action, "all", "long", "broad", "repeated", "stacked")
                        : "stacked";
        int[] asked =
                action instanceof Str ? Int.range(1, (int) mids.number("m")).ints() : action.ints();
        int[] numbers = include ? Positions.concat(new int[] {0}, Vectors.filter(asked, k -> k != 0)) : asked;
        Lst sets = Lst.tabulate(numbers.length, k -> completed(context, mids, numbers[k]));
        if (shape.equals("all"))
            return sets.withNames(Int.of(numbers).strings()).withClass("mild", "list");
        if (shape.equals("stacked") && numbers.length == 1) return sets.get(0);
        Lst data = mids.list("data");
        int n = data.nrow();
        int p = data.length();
        Lst.Builder columns = Lst.builder();
        if (shape.equals("broad") || shape.equals("repeated")) {
            for (int c = 0; c < p * numbers.length; c++) {
                int j = shape.equals("broad") ? c % p : c / numbers.length;
                int k = shape.equals("broad") ? c / p : c % numbers.length;
                columns.add(
                        data.name(j) + "." + numbers[k], sets.get(k).asList().get(j));
            }
            return Frames.of(columns.build(), Frames.rowNames(data));
        }
        Lst stacked = context.invoke("rbind", Dots.fromList(sets).and("make.row.names", false))
                .asList();
        if (shape.equals("stacked")) return stacked;
        Lst index = Lst.builder()
                .add(".imp", Int.tabulate(n * numbers.length, i -> numbers[i / n]))
                .add(".id", Frames.rowNames(data).recycled(n * numbers.length))
                .build();
        return (order.equals("first")
                        ? columns.addAll(index).addAll(stacked)
                        : columns.addAll(stacked).addAll(index))
                .frame();
    }

    @Builtin(
            name = {"print.mids", "summary.mids"},
            args = "x, ~...",
            help = "Prints the methods and predictors of imputations.")
    static Value print(Context context, Lst x) {
        context.out("Class: mids\nNumber of multiple imputations:  " + x.text("m") + " \nImputation methods:\n");
        context.print(x.get("method"));
        context.out("PredictorMatrix:\n");
        context.print(context.invoke("head", x.get("predictorMatrix")));
        if (x.has("loggedEvents")) {
            context.out("Number of logged events:  " + x.vector("loggedEvents").nrow() + " \n");
            context.print(context.invoke("head", x.get("loggedEvents")));
        }
        return context.invisible(x);
    }

    @Builtin(
            name = "make.method",
            args = "data, !where, !blocks, defaultMethod",
            help = "The method that mice() would use for each variable.")
    static Value methods(Context context, Value given, String @Nullable [] usual) {
        Lst data = ImputationPlan.data(context, given);
        return Str.of(ImputationPlan.defaults(data, usual != null ? usual : ImputationPlan.USUAL))
                .withNames(data.names());
    }

    @Builtin(
            name = "make.predictorMatrix",
            args = "data, !blocks, !predictorMatrix = NULL",
            help = "The matrix by which every variable predicts every other.")
    static Value predictors(Context context, Value given) {
        Lst data = ImputationPlan.data(context, given);
        return LabelledMatrices.value(ImputationPlan.allOthers(data.length()), data.names(), data.names());
    }

    @Builtin(
            name = "quickpred",
            args = "data, mincor = 0.1, minpuc = 0, include = '', exclude = '', !method = 'pearson'",
            help = "A predictor matrix of the variables that correlate with each other or with its being missing.")
    static Value quick(
            Context context, Value given, double[] least, double[] usable, String[] include, String[] exclude) {
        Lst data = ImputationPlan.data(context, given);
        Matrix x = LabelledMatrices.of(context.invoke("data.matrix", data));
        int p = x.cols();
        if (least.length == 0 || usable.length == 0) throw new EpiError("'mincor' and 'minpuc' must be numbers");
        Matrix chosen = Matrix.of(p, p, (i, j) -> {
            int[] missing = ImputationChain.missing(data, i);
            if (i == j || missing.length == 0) return 0;
            if (Arrays.asList(include).contains(data.name(j))) return 1;
            double strength = Math.max(
                    Math.abs(PairwiseCorrelation.of(x.column(i), x.column(j))),
                    Math.abs(PairwiseCorrelation.of(
                            Vectors.map(x.column(i), v -> Double.isNaN(v) ? 0 : 1), x.column(j))));
            double share =
                    (double) Vectors.filter(missing, row -> !Double.isNaN(x.get(row, j))).length / missing.length;
            int cell = i + p * j;
            return strength > least[cell % least.length]
                            && share >= usable[cell % usable.length]
                            && !Arrays.asList(exclude).contains(data.name(j))
                    ? 1
                    : 0;
        });
        return LabelledMatrices.value(chosen, data.names(), data.names());
    }
}

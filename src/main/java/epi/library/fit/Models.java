package epi.library.fit;

import epi.eval.BuiltinFunction;
import epi.eval.Context;
import epi.eval.Evaluator;
import epi.eval.arguments.Lazy;
import epi.formula.Formulas;
import epi.formula.FrameBuilder;
import epi.formula.Host;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The way from a modelling function's arguments to its model frame and design matrix. */
public final class Models {
    private static final Set<String> DRAWING =
            Set.of("sample", "sample.int", "runif", "rnorm", "rbinom", "rpois", "rexp");

    private Models() {}

    private record Session(Context context) implements Host {
        @Override
        public Value eval(Value expr, Env env) {
            return context.eval(expr, env);
        }

        @Override
        public void warn(String message) {
            context.warn(message);
        }

        @Override
        public Value call(String function, Dots arguments) {
            return context.invoke(context.function(Str.of(function)), arguments);
        }

        @Override
        public Value option(String name) {
            return context.option(name);
        }
    }

    public static Host host(Context context) {
        return new Session(context);
    }

    /** A formula, or the one that a text, a data frame or a fit stands for. */
    public static Call formula(Context context, Value given) {
        if (given.inherits("formula") && Formulas.isFormula(given)) return (Call) given;
        return asFormula(context, given, context.env());
    }

    /** The data as a list, an environment or NULL. */
    public static Value data(Context context, @Nullable Value given) {
        if (given == null || given.isNull() || given instanceof Lst || given instanceof Env) return Null.or(given);
        if (given instanceof Function) {
            String name = given instanceof BuiltinFunction builtin
                    ? "'" + builtin.name() + "' is a built-in function here"
                    : "It is a function";
            throw new EpiError("'data' must be a data.frame, environment, or list\n" + name
                    + ": has your data frame been assigned?");
        }
        if (given.isObject()) return context.invoke("as.data.frame", given);
        throw new EpiError("'data' must be a data.frame, not " + given.describe()
                + (given.isMatrix() ? "\nConvert it with as.data.frame()" : ""));
    }

    /** What the caller wrote for an optional argument such as weights, which is evaluated among the data. */
    public static @Nullable Value expr(@Nullable Lazy argument) {
        return argument == null ? null : argument.expr();
    }

    /** A builder for the frame of a fit, which drops unused levels. Calls of the specials are recorded in its terms. */
    public static FrameBuilder frame(
            Context context,
            Value formula,
            @Nullable Value data,
            @Nullable Lazy subset,
            @Nullable Value naAction,
            String... specials) {
        Value table = data == null && formula.isFrame() ? formula : data(context, data);
        Terms terms = Terms.of(formula(context, formula), table, specials);
        return builder(context, terms, table, naAction).subset(expr(subset)).dropUnusedLevels(true);
    }

    public static FrameBuilder builder(Context context, Terms terms, Value data, @Nullable Value naAction) {
        FrameBuilder builder = new FrameBuilder(host(context), terms, data, context.env());
        return naAction == null
                ? builder
                : builder.naAction(naAction instanceof BuiltinFunction builtin ? Str.of(builtin.name()) : naAction);
    }

    public static ModelMatrix matrix(Context context, ModelFrame frame, @Nullable Value contrasts) {
        return ModelMatrix.of(host(context), frame.terms(), frame, Null.or(contrasts));
    }

    /** The fields by which {@link Fitted} reads a model with a coefficient for each column of its design. */
    public static Lst.Builder fields(Context context, ModelFrame frame, ModelMatrix matrix, double[] coefficients) {
        return Lst.builder()
                .add("coefficients", Dbl.named(coefficients, matrix.names()))
                .add("nobs", frame.rows())
                .add("call", context.matchedCall())
                .add("terms", frame.terms().value())
                .addIfPresent("contrasts", matrix.contrasts())
                .add("xlevels", frame.levels())
                .addIfPresent("na.action", frame.naAction())
                .add("model", frame.value());
    }

    public static Terms terms(Context context, Value fit) {
        if (context.invoke("terms", fit) instanceof Call terms) return new Terms(terms);
        throw new EpiError(fit.describe() + " has no terms");
    }

    public static EpiError noMethod(String generic, Value object) {
        return new EpiError("no applicable method for '" + generic + "' applied to an object of class \""
                + object.classes()[0] + "\"");
    }

    public static Call call(Value fit) {
        Value call = fit instanceof Lst list ? list.get("call") : fit.attrOrNull("call");
        if (call instanceof Call found) return found;
        throw new EpiError("need an object with call component\nThis is " + fit.describe() + ", not a fitted model");
    }

    /** A builder for the frame of any terms, on the data, subset, weights and offset named in a fit's call. */
    public static FrameBuilder frameAgain(Context context, Value fit, Terms terms) {
        Call call = call(fit);
        Env env = Objects.requireNonNullElse(terms.environment(), context.env());
        Value naAction = call.arg("na.action");
        FrameBuilder builder = builder(
                context,
                terms,
                data(context, context.eval(Null.or(call.arg("data")), env)),
                naAction == null ? null : context.eval(naAction, env));
        for (String extra : List.of("weights", "etastart", "mustart", "offset")) builder.extra(extra, call.arg(extra));
        return builder.subset(call.arg("subset")).dropUnusedLevels(true);
    }

    /** The frame that a fit has kept, or else the same made again from its call. */
    public static ModelFrame frameOf(Context context, Lst fit) {
        if (fit.get("model") instanceof Lst kept && kept.isFrame()) return new ModelFrame(kept);
        return frameAgain(context, fit, terms(context, fit))
                .levels(fit.get("xlevels"))
                .build();
    }

    /** The frame for predicting from a fit: with its levels, knots and offset argument, and keeping missing values. */
    public static ModelFrame newFrame(
            Context context,
            Terms terms,
            Value levels,
            @Nullable Value offset,
            Value newdata,
            @Nullable Value naAction) {
        Value data = data(context, newdata);
        ModelFrame frame = builder(context, terms.withoutResponse(), data, naAction == null ? Null.VALUE : naAction)
                .levels(levels)
                .extra("offset", offset)
                .build();
        if (data.isFrame() && data.asVector().nrow() != frame.unfiltered().nrow()) {
            context.warn(
                    "'newdata' had " + data.asVector().nrow() + " rows but variables found have " + frame.rows()
                            + " rows\nThe formula does not take its variables from 'newdata'. Write y ~ x with data = d, rather than d$y ~ d$x");
        }
        if (learntBases(terms).anyMatch(basis -> basis.functionName().equals("Ns"))) {
            context.note(
                    "Ns() keeps the knots of the fit; R takes new ones from the new data. With 'knots' both agree.");
        }
        if (terms.value().attr("dataClasses") instanceof Str fitted) checkClasses(fitted, frame.value());
        return frame;
    }

    private static void checkClasses(Str fitted, Lst frame) {
        Set<String> categorical = Set.of("factor", "ordered", "character");
        for (int v = 0; v < fitted.length(); v++) {
            if (!frame.has(fitted.name(v))) continue;
            String now = FrameBuilder.dataClass(frame.vector(fitted.name(v)));
            if (!now.equals(fitted.text(v)) && !(categorical.contains(now) && categorical.contains(fitted.text(v)))) {
                throw new EpiError("variable '" + fitted.name(v) + "' was fitted with type \"" + fitted.text(v)
                        + "\" but type \"" + now + "\" was supplied");
            }
        }
    }

    /** Names the variable and the rows of any infinite or missing number in a frame. */
    public static void requireFinite(ModelFrame frame) {
        int[] offsets = frame.terms().offsets();
        for (int j = 0; j < frame.value().length(); j++) {
            Vector column = frame.variable(j);
            int position = j;
            String name = frame.value().name(j);
            boolean offset = name.equals("(offset)") || Vectors.any(offsets, k -> k == position);
            int n = frame.rows();
            double[] values = column instanceof Str ? new double[0] : column.doubles();
            int[] rows = IntStream.range(0, values.length)
                    .filter(i -> !Double.isFinite(values[i]))
                    .map(i -> i % n)
                    .distinct()
                    .toArray();
            if (rows.length > 0) {
                throw new EpiError("NA/NaN/Inf in '" + (offset || j == 0 ? "y" : "x") + "'\n" + name
                        + " is not finite in " + frame.describeRows(rows)
                        + (offset
                                ? ". Rows with no person-time carry no information: leave them out with 'subset'"
                                : ""));
            }
        }
    }

    /** Rows that were excluded for missing values come back as NA. */
    public static Vector padded(Value naAction, Vector x) {
        if (!naAction.inherits("exclude") || x.isNull()) return x;
        Vector dropped = naAction.asVector();
        int[] source = new int[x.nrow() + dropped.length()];
        for (int row : dropped.ints()) source[row - 1] = -1;
        String[] old = x.isMatrix() ? x.dimnames(0) : x.names();
        String[] names = new String[source.length];
        for (int i = 0, next = 0; i < source.length; i++) {
            names[i] = source[i] < 0 ? dropped.name(i - next) : old == null ? "" : old[next];
            source[i] = source[i] < 0 ? -1 : next++;
        }
        Vector result = Frames.rowsOf(x, source);
        if (old == null) return result;
        return x.isMatrix()
                ? result.withAttr("dimnames", Lst.of(Str.of(names), Str.labels(x.dimnames(1))))
                : result.withNames(names);
    }

    /** For the functions that in R make a spline, polynomial or scale afresh from the new rows. */
    public static void noteBasisOfFit(Context context, Terms terms) {
        if (learntBases(terms).anyMatch(basis -> !basis.functionName().equals("Ns"))) {
            context.note("the new rows use the basis of the fit, as in predict(); R makes a new one from them.");
        }
    }

    /** The variables whose columns depend on the rows from which they were made. */
    private static Stream<Call> learntBases(Terms terms) {
        return Stream.of(terms.variables())
                .filter(Call.class::isInstance)
                .map(Call.class::cast)
                .filter(call -> switch (call.functionName()) {
                    case "Ns" -> call.arg("df") != null && call.arg("knots") == null;
                    case "ns", "bs" -> call.arg("knots") == null || call.arg("Boundary.knots") == null;
                    case "poly" -> call.arg("raw") == null && call.arg("coefs") == null;
                    case "scale" -> call.arg("center") == null || call.arg("scale") == null;
                    default -> false;
                });
    }

    public static Call asFormula(Context context, Value x, Value env) {
        if (x.inherits("formula") && x instanceof Call formula) return Formulas.plain(formula);
        if (x instanceof Call call && Formulas.isFormula(call)) {
            return Formulas.of(Formulas.left(call), Formulas.right(call), env);
        }
        if (x instanceof Str text
                && text.length() > 0
                && Context.parse(String.join(" ", text.data())) instanceof Call parsed
                && Formulas.isFormula(parsed)) {
            return asFormula(context, parsed, env);
        }
        if (x instanceof Lst list) {
            if (list.attr("terms") instanceof Call terms) return Formulas.plain(terms);
            if (list.isFrame() && list.length() > 0) {
                List<Value> columns = Items.map(LabelledMatrices.names(list), Symbol::of);
                return columns.size() == 1
                        ? Formulas.of(null, columns.get(0), env)
                        : Formulas.of(columns.get(0), Formulas.join("+", columns.subList(1, columns.size())), env);
            }
            for (String field : list.inherits("lm") ? List.of("terms") : List.of("formula", "terms")) {
                if (list.get(field) instanceof Call formula) return asFormula(context, formula, env);
            }
            if (list.get("call") instanceof Call call && call.arg("formula") != null) {
                return asFormula(context, context.eval(Null.or(call.arg("formula")), context.env()), env);
            }
        }
        throw new EpiError("invalid formula\nA formula is written as outcome ~ exposure, and this is "
                + (x instanceof Str ? Deparser.brief(x) : x.describe()));
    }

    /** Some of R's functions evaluate their argument 'data' twice. That shows only if it may draw random numbers, and only then is it done here. */
    public static @Nullable Value dataAgain(Context context, @Nullable Value data) {
        return mayDraw(context.expr("data"), context.env()) ? context.eval(context.expr("data"), context.env()) : data;
    }

    private static boolean mayDraw(Value expr, Env env) {
        if (!(expr instanceof Call call)) return false;
        return DRAWING.contains(call.functionName())
                || Evaluator.findFunction(Symbol.of(call.functionName()), env) instanceof Closure
                || Items.any(call.args(), argument -> mayDraw(argument, env));
    }
}

package epi.library.effects;

import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.FrameBuilder;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The untransformed predictors of a fit, and its design with some of them varied and the rest held at typical values. */
final class Predictors {
    private final Context context;
    private final Fitted fit;
    private final Terms terms;
    private final Map<String, Vector> columns = new LinkedHashMap<>();

    Predictors(Fitted fit) {
        this.context = fit.context();
        this.fit = fit;
        if (!fit.value().has("family") && fit.tests() != Fitted.Tests.F) {
            throw new EpiError("a linear model or one with a family is needed here, not "
                    + fit.value().describe());
        }
        Terms all = fit.terms();
        terms = withoutOffsets(all);
        Env env = Objects.requireNonNullElse(all.environment(), context.env());
        Value data = Models.data(
                context, context.eval(Null.or(Models.call(fit.value()).arg("data")), env));
        Env scope = data instanceof Env own ? own : Env.of(data.asList(), env);
        int length = context.eval(all.variables()[0], scope).asVector().nrow();
        List<String> names = Items.where(
                Formulas.variableNames(terms.value()),
                name -> scope.lookup(name) instanceof Vector x && x.isAtomic() && x.length() == length);
        FrameBuilder builder = Models.frameAgain(context, fit.value(), all);
        names.forEach(name -> builder.extra(" " + name, Symbol.of(name)));
        ModelFrame frame = builder.build();
        for (String name : names) columns.put(name, Objects.requireNonNull(frame.extra(" " + name)));
    }

    /** Adding and removing the variables first keeps their order, and so the order of the columns of interactions. */
    private static Terms withoutOffsets(Terms terms) {
        Value right = Dbl.of(terms.hasIntercept() ? 1 : 0);
        for (int v : Positions.except(terms.variables().length, Positions.concat(terms.offsets(), 0))) {
            right = Call.of("-", Call.of("+", right, terms.variables()[v]), terms.variables()[v]);
        }
        for (int t = 0; t < terms.size(); t++) right = Call.of("+", right, terms.expression(t));
        return terms.rebuilt(Formulas.of(null, right, terms.environment()));
    }

    List<String> names() {
        return List.copyOf(columns.keySet());
    }

    /** The predictors that an expression uses. */
    List<String> in(Value expr) {
        return Items.where(Formulas.variableNames(expr), columns::containsKey);
    }

    Vector values(String name) {
        Vector values = columns.get(name);
        if (values == null) {
            throw new EpiError(
                    "the following predictor is not in the model: " + name + Names.suggestion(name, columns.keySet()));
        }
        return values;
    }

    boolean isCategorical(String name) {
        return !values(name).isNumeric()
                || Items.any(
                        terms.variables(),
                        variable -> variable instanceof Call call
                                && List.of("factor", "as.factor", "ordered", "as.ordered")
                                        .contains(call.functionName())
                                && call.size() > 0
                                && call.arg(0) == Symbol.of(name));
    }

    /** Each distinct value once, in order. */
    Vector categories(String name) {
        Vector distinct = Frames.rowsOf(values(name), Groups.of(values(name)).firsts());
        return Frames.rowsOf(distinct, Ordering.order(distinct));
    }

    /** The share of the rows in each category, unless it is given under the name of its coefficient. */
    private double[] shares(String name, Vector given) {
        Vector categories = categories(name);
        double[] shares = new double[categories.length()];
        for (int category : Groups.match(values(name), categories)) {
            shares[category] += 1.0 / values(name).length();
        }
        for (int c = 1; c < shares.length; c++) {
            int at = Str.of(LabelledMatrices.names(given))
                    .indexOf(name + categories.strings()[c]);
            if (at >= 0) {
                shares[0] += shares[c] - given.doubles()[at];
                shares[c] = given.doubles()[at];
            }
        }
        return shares;
    }

    /** Every combination of the values, the first varying fastest. */
    static Lst grid(Lst values) {
        int rows = Arrays.stream(values.data()).mapToInt(Value::length).reduce(1, Math::multiplyExact);
        Lst.Builder grid = Lst.builder();
        for (int v = 0, run = 1; v < values.length(); run *= values.get(v++).length()) {
            int stride = run;
            Vector own = values.get(v).asVector();
            grid.add(values.name(v), Frames.rowsOf(own, Positions.of(rows, i -> i / stride % own.length())));
        }
        return Frames.of(grid.build(), Int.range(1, rows));
    }

    /** A row for each combination of the focal values. Each term is averaged over the categories of its other predictors. */
    Matrix design(Lst focal, Function typical, Vector given) {
        int rows = grid(focal).nrow();
        Lst.Builder held = Lst.builder();
        for (String name : names()) {
            int at = Str.of(LabelledMatrices.names(given)).indexOf(name);
            held.add(
                    name,
                    isCategorical(name)
                            ? Frames.rowsOf(categories(name), new int[1])
                            : at >= 0 ? given.slice(at, at + 1) : context.invoke(typical, values(name)));
        }
        Lst constants = held.build();
        Matrix design = Matrix.zeros(rows, fit.names().length);
        if (terms.hasIntercept()) design.setColumn(0, Vectors.filled(rows, 1));
        for (int t = 0; t < terms.size(); t++) {
            Lst.Builder varied = Lst.builder().addAll(focal);
            double[] weights = {1};
            for (String name : in(terms.expression(t))) {
                if (focal.has(name) || !isCategorical(name)) continue;
                varied.add(name, categories(name));
                weights = Matrix.ofColumn(weights)
                        .times(Matrix.ofColumn(shares(name, given)).transpose())
                        .data();
            }
            Lst chosen = varied.build();
            for (String name : names()) if (!chosen.has(name)) varied.add(name, constants.get(name));
            ModelMatrix matrix = fit.matrix(
                    Models.newFrame(context, terms, fit.value().get("xlevels"), null, grid(varied.build()), null));
            for (int column : matrix.columnsOf(t)) {
                design.setColumn(
                        column, new Matrix(rows, weights.length, matrix.design().column(column)).times(weights));
            }
        }
        return design;
    }
}

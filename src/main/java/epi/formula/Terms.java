package epi.formula;

import epi.math.linear.Vectors;
import epi.value.Attributes;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** R's terms object: a formula with its expansion in attributes. Variables and terms are counted from zero. */
public record Terms(Call value) {
    /** The terms of a formula, where a dot stands for the other columns of the data. Terms already expanded are kept. */
    public static Terms of(Call formula, @Nullable Value data, String... specials) {
        return formula.inherits("terms") && specials.length == 0
                ? new Terms(formula)
                : expand(formula, data, specials, false);
    }

    public static Terms expand(Call formula, @Nullable Value data, String[] specials, boolean keepOrder) {
        Value left = Formulas.left(formula);
        List<Value> dot = otherColumns(data, left);
        TermAlgebra algebra = new TermAlgebra(dot);
        if (left != null) algebra.variable(left);
        List<BitSet> terms = new ArrayList<>(algebra.expand(Formulas.right(formula)));
        List<Value> variables = algebra.variables();
        int[] offsets = calling("offset", variables);
        for (int offset : offsets) terms.removeIf(term -> term.get(offset));
        if (!keepOrder && terms.size() > 1) terms.sort(Comparator.comparingInt(BitSet::cardinality));
        String[] labels = new String[terms.size()];
        int[] order = new int[terms.size()];
        for (int t = 0; t < labels.length; t++) {
            StringJoiner label = new StringJoiner(":");
            BitSet term = terms.get(t);
            for (int v = term.nextSetBit(0); v >= 0; v = term.nextSetBit(v + 1)) {
                label.add(algebra.labels().get(v));
            }
            labels[t] = label.toString();
            order[t] = term.cardinality();
        }
        Lst found = Lst.forNames(specials, special -> positionsOrNull(calling(special, variables)));
        Value right = dot == null || dot.isEmpty()
                ? Formulas.right(formula)
                : writeOutDots(Formulas.right(formula), Formulas.join("+", dot), false);
        return new Terms(Formulas.of(left, right, null)
                .withAttributes(Attributes.NONE
                        .with("variables", Call.of("list", variables.toArray(new Value[0])))
                        .with("offset", positionsOrNull(offsets))
                        .with(
                                "factors",
                                terms.isEmpty()
                                        ? Int.of()
                                        : Int.of(codings(terms, variables.size()))
                                                .asMatrix(
                                                        variables.size(),
                                                        labels.length,
                                                        algebra.labels().toArray(new String[0]),
                                                        labels))
                        .with("term.labels", Str.of(labels))
                        .with("specials", specials.length == 0 ? null : found)
                        .with("order", Int.of(order))
                        .with("intercept", Int.of(algebra.hasIntercept() ? 1 : 0))
                        .with("response", Int.of(left == null ? 0 : 1))
                        .with("class", Str.of("terms", "formula"))
                        .with(".Environment", formula.attr(".Environment"))));
    }

    private static Value positionsOrNull(int[] positions) {
        return positions.length == 0 ? Null.VALUE : Int.fromPositions(positions);
    }

    private static int[] calling(String function, List<Value> variables) {
        return Positions.where(
                variables.size(),
                v -> variables.get(v) instanceof Call call
                        && (call.functionName().equals(function)
                                || (!function.equals("offset")
                                        && call.function() instanceof Call qualified
                                        && qualified.functionName().equals("::")
                                        && qualified.arg(1) == Symbol.of(function))));
    }

    private static @Nullable List<Value> otherColumns(@Nullable Value data, @Nullable Value response) {
        if (!(data instanceof Lst columns)) return null;
        Set<String> used = response == null ? Set.of() : Formulas.variableNames(response);
        List<Value> others = new ArrayList<>();
        for (int j = 0; j < columns.length(); j++) {
            if (!used.contains(columns.name(j)) && !columns.name(j).isEmpty()) others.add(Symbol.of(columns.name(j)));
        }
        return others;
    }

    private static Value writeOutDots(Value expr, Value sum, boolean inside) {
        if (expr == Symbol.of(".")) return inside && sum instanceof Call ? Call.of("(", sum) : sum;
        if (!(expr instanceof Call call) || !TermAlgebra.isOperator(call)) return expr;
        return call.mapArgs(part -> writeOutDots(part, sum, !call.functionName().equals("(")));
    }

    /** A variable has contrasts (1) in a term if the rest of that term lies within an earlier one, and otherwise all its levels (2). */
    private static int[] codings(List<BitSet> terms, int variables) {
        int[] codes = new int[variables * terms.size()];
        Set<BitSet> earlier = new HashSet<>();
        for (int t = 0; t < terms.size(); t++) {
            BitSet term = terms.get(t);
            for (int v = term.nextSetBit(0); v >= 0; v = term.nextSetBit(v + 1)) {
                BitSet rest = (BitSet) term.clone();
                rest.clear(v);
                boolean covered =
                        rest.isEmpty() || earlier.contains(rest) || Items.any(earlier, other -> isWithin(rest, other));
                codes[v + t * variables] = covered ? 1 : 2;
            }
            earlier.add(term);
        }
        return codes;
    }

    private static boolean isWithin(BitSet part, BitSet whole) {
        for (int v = part.nextSetBit(0); v >= 0; v = part.nextSetBit(v + 1)) if (!whole.get(v)) return false;
        return true;
    }

    private Vector attribute(String name) {
        return value.attrOrNull(name).asVector();
    }

    private static int[] fromZero(Value positions) {
        int[] result = positions.ints().clone();
        for (int k = 0; k < result.length; k++) result[k]--;
        return result;
    }

    /** The expressions of the variables: the response first, if there is one. */
    public Value[] variables() {
        if (value.attr("variables") instanceof Call list) return list.args();
        throw new EpiError("invalid terms object: it has no variables");
    }

    /** The variables as they are evaluated for new data, with their knots and centres fixed. */
    public Value[] predictionVariables() {
        return value.attr("predvars") instanceof Call list ? list.args() : variables();
    }

    /** The names of the variables in a model frame. */
    public String[] columnNames() {
        Value[] variables = variables();
        return Str.array(variables.length, v -> Formulas.columnName(variables[v]));
    }

    public String[] labels() {
        return attribute("term.labels").strings();
    }

    public int size() {
        return attribute("term.labels").length();
    }

    public boolean hasIntercept() {
        return attribute("intercept").ints()[0] != 0;
    }

    public boolean hasResponse() {
        return attribute("response").ints()[0] != 0;
    }

    public @Nullable Env environment() {
        return value.attr(".Environment") instanceof Env env ? env : null;
    }

    /** The variables that are offsets. */
    public int[] offsets() {
        return fromZero(attribute("offset"));
    }

    /** The variables that call this special function, which must have been named when the terms were made. */
    public int[] special(String function) {
        return fromZero(attribute("specials").asList().get(function));
    }

    /** 0 if the variable is not in the term, 1 if it has contrasts there, 2 if all its levels. */
    public int coding(int variable, int term) {
        Vector factors = attribute("factors");
        return factors.ints()[variable + term * factors.nrow()];
    }

    public int[] variablesOf(int term) {
        Vector factors = attribute("factors");
        int[] codes = factors.ints();
        int count = factors.nrow();
        return Positions.where(count, v -> codes[v + term * count] != 0);
    }

    /** The labels of a term's variables, which identify it whatever their order. */
    public Set<String> members(int term) {
        Set<String> labels = new LinkedHashSet<>();
        for (int v : variablesOf(term)) labels.add(Formulas.label(variables()[v]));
        return labels;
    }

    /** Whether the first term is a margin of the second, such as a of a:b. */
    public boolean isMarginal(int term, int other) {
        return term != other && members(other).containsAll(members(term));
    }

    /** The terms in which any of these variables takes part. */
    public int[] termsWith(int... variables) {
        return Positions.where(size(), t -> Vectors.any(variables, v -> coding(v, t) != 0));
    }

    public Value expression(int term) {
        List<Value> parts = Items.map(variablesOf(term), v -> variables()[v]);
        return parts.size() == 1 ? parts.get(0) : Formulas.join(":", parts);
    }

    public Call formula() {
        return Formulas.plain(value);
    }

    /** The formula as a plain sum of its terms. */
    public Call simplified() {
        return formulaOf(Positions.range(0, size()), hasResponse());
    }

    /** The formula of these terms, with the offsets. */
    public Call formulaOf(int[] terms, boolean response) {
        List<Value> parts = new ArrayList<>();
        for (int term : terms) parts.add(expression(term));
        for (int offset : offsets()) parts.add(variables()[offset]);
        Value right = parts.isEmpty() ? Dbl.of(1) : Formulas.join("+", parts);
        return Formulas.of(
                response ? Formulas.left(value) : null,
                hasIntercept() ? right : Call.of("-", right, Dbl.of(1)),
                environment());
    }

    /** Without these terms, and without variables that only they use. */
    public Terms without(int... terms) {
        return rebuilt(formulaOf(Positions.except(size(), terms), hasResponse()));
    }

    public Terms withoutResponse() {
        if (!hasResponse()) return this;
        int[] kept = Positions.where(size(), t -> !Arrays.equals(variablesOf(t), new int[1]));
        // A response that is also a predictor is still needed.
        if (termsWith(0).length > 0) return rebuilt(formulaOf(kept, false));
        Vector factors = attribute("factors");
        Lst specials = attribute("specials").asList();
        return new Terms(Call.of("~", Formulas.right(value)).withAttributes(value.attributes()))
                .with("variables", afterFirst(variables()))
                .with("predvars", value.attr("predvars") == null ? null : afterFirst(predictionVariables()))
                .with(
                        "factors",
                        size() == 0 ? factors : Indexing.block(factors, Positions.range(1, factors.nrow()), kept))
                .with("offset", oneEarlier(attribute("offset")))
                .with("specials", specials.length() == 0 ? null : specials.map(Terms::oneEarlier))
                .with("response", Int.of(0));
    }

    private static Call afterFirst(Value[] variables) {
        return Call.of("list", Arrays.copyOfRange(variables, 1, variables.length));
    }

    private static Value oneEarlier(Value positions) {
        return positions.isNull() ? positions : Int.of(fromZero(positions));
    }

    public Terms withIntercept(boolean intercept) {
        return with("intercept", Int.of(intercept ? 1 : 0));
    }

    Terms with(String attribute, @Nullable Value setting) {
        return new Terms(value.withAttr(attribute, setting));
    }

    /** The terms of a formula over some of these variables, which keep what they have learnt from the data. */
    public Terms rebuilt(Call formula) {
        String[] specials = attribute("specials").names();
        Terms result = expand(formula, null, specials == null ? new String[0] : specials, false);
        if (value.attr("predvars") == null) return result;
        int[] old = Groups.match(result.columnNames(), columnNames());
        Value[] learnt = result.variables().clone();
        for (int v = 0; v < old.length; v++) if (old[v] >= 0) learnt[v] = predictionVariables()[old[v]];
        Vector classes = attribute("dataClasses");
        int[] known = Groups.match(
                Str.of(result.columnNames()), Str.labels(classes.names()).asVector());
        return result.with("predvars", Call.of("list", learnt))
                .with("dataClasses", Indexing.named(classes, Vectors.filter(known, k -> k >= 0)));
    }
}

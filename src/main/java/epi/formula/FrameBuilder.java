package epi.formula;

import epi.math.linear.Vectors;
import epi.value.Attributes;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import epi.value.Whole;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Evaluates the variables of a formula in the data and then in the formula's environment, and chooses the rows to use. */
public final class FrameBuilder {
    private final Host host;
    private final Terms terms;
    private final Value data;
    private final Env scope;
    private final Map<String, Value> extras = new LinkedHashMap<>();
    private Value subset = Null.VALUE;
    private Value naAction;
    private Lst knownLevels = Lst.EMPTY;
    private boolean dropUnused;

    /** The data are a list, an environment or NULL. The fallback serves a formula that has no environment. */
    public FrameBuilder(Host host, Terms terms, Value data, Env fallback) {
        this.host = host;
        this.terms = terms;
        this.data = data;
        Env enclosure = Objects.requireNonNullElse(terms.environment(), fallback);
        scope = data instanceof Env env ? env : data instanceof Lst list ? Env.of(list, enclosure) : enclosure;
        naAction = host.option("na.action");
    }

    /** Carries along an argument such as weights, given as its expression. Null is no argument. */
    public FrameBuilder extra(String name, @Nullable Value expr) {
        if (expr != null) extras.put("(" + name + ")", expr);
        return this;
    }

    public FrameBuilder subset(@Nullable Value expr) {
        subset = Null.or(expr);
        return this;
    }

    /** A function or its name; NULL keeps every row. */
    public FrameBuilder naAction(Value action) {
        naAction = action;
        return this;
    }

    /** Gives factors the levels that they had in a fit. */
    public FrameBuilder levels(Value levels) {
        knownLevels = levels.asList();
        return this;
    }

    public FrameBuilder dropUnusedLevels(boolean drop) {
        dropUnused = drop;
        return this;
    }

    public ModelFrame build() {
        Value[] expressions = terms.predictionVariables();
        String[] names = terms.columnNames();
        Lst.Builder columns = Lst.builder();
        for (int v = 0; v < names.length; v++) columns.add(names[v], checked(names[v], evaluate(expressions[v])));
        for (Map.Entry<String, Value> extra : extras.entrySet()) {
            Value column = evaluate(extra.getValue());
            if (!column.isNull()) columns.add(extra.getKey(), checked(extra.getKey(), column));
        }
        Lst all = columns.build();
        Lst whole = Frames.of(all, rowNames(all, commonLength(all)));
        Value chosen = evaluate(subset);
        Lst unfiltered = chosen.isNull()
                ? whole
                : Frames.rows(whole, Subscripts.resolve(chosen, whole.nrow(), Frames.rowLabels(whole)));
        Lst frame = withoutMissing(unfiltered);
        Value[] classes = new Value[frame.length()];
        for (int j = 0; j < classes.length; j++) {
            Vector column = frame.get(j).asVector();
            Vector settled = knownLevels.has(frame.name(j))
                    ? withKnownLevels(frame.name(j), column)
                    : dropUnused ? withUsedLevels(frame.name(j), column) : column;
            if (settled != column) frame = frame.with(j, settled);
            classes[j] = Str.of(dataClass(settled));
        }
        Terms learnt = terms.with("predvars", predictionCalls(all))
                .with("dataClasses", Str.of(Lst.of(classes).strings()).withNames(frame.names()));
        return new ModelFrame(
                frame.withAttributes(frame.attributes()
                        .only("names")
                        .with("terms", learnt.value())
                        .plus(frame.attributes().only("row.names", "class", "na.action"))),
                unfiltered);
    }

    private Value evaluate(Value expr) {
        return host.eval(expr, scope);
    }

    private Call predictionCalls(Lst columns) {
        if (terms.value().attr("predvars") instanceof Call known) return known;
        Value[] calls = terms.variables().clone();
        for (int v = 0; v < calls.length; v++) {
            Value column = columns.get(v);
            if (calls[v] instanceof Call
                    && column.isMatrix()
                    && !column.attributes().withoutShape().equals(Attributes.NONE)) {
                calls[v] = host.call("makepredictcall", Dots.of(column, calls[v]));
            }
        }
        return Call.of("list", calls);
    }

    private Vector checked(String name, Value column) {
        if (column.isAtomic()) return column.asVector();
        String cause = "";
        if (column instanceof Function) {
            cause = "\nThat is a function here, and no column of the data" + Names.suggestion(name, dataNames());
        } else if (column.isNull() && name.contains("$")) {
            cause = "\n" + name.substring(0, name.lastIndexOf('$')) + " has no such column";
        }
        throw new EpiError("invalid type (" + column.typeName() + ") for variable '" + name + "'" + cause);
    }

    private List<String> dataNames() {
        return data instanceof Lst list && list.names() != null ? Arrays.asList(list.names()) : List.of();
    }

    private int commonLength(Lst columns) {
        if (columns.length() == 0) return data.isFrame() ? data.asVector().nrow() : 0;
        int rows = columns.get(0).asVector().nrow();
        for (int j = 1; j < columns.length(); j++) {
            if (columns.get(j).asVector().nrow() != rows) {
                throw new EpiError("variable lengths differ (found for '" + columns.name(j) + "')\n"
                        + origin(columns, j) + ", but " + origin(columns, 0)
                        + ". Put both in one data frame, and give it as 'data'");
            }
        }
        return rows;
    }

    private String origin(Lst columns, int j) {
        String name = columns.name(j);
        Value expr = j < terms.variables().length ? terms.variables()[j] : Null.or(extras.get(name));
        boolean inData = Items.any(Formulas.variableNames(expr), dataNames()::contains) && !name.contains("$");
        String place =
                inData ? "in the data" : data.isNull() ? "in the workspace" : "in the workspace, not in the data";
        return "'" + name + "' has " + columns.get(j).asVector().nrow() + " values (found " + place + ")";
    }

    private Vector rowNames(Lst columns, int rows) {
        if (data.isFrame()) return data.asVector().nrow() == rows ? Frames.rowNames(data) : Int.range(1, rows);
        if (terms.hasResponse()) {
            Vector response = columns.get(0).asVector();
            Value labels = response.isMatrix() ? Str.labels(response.dimnames(0)) : Null.or(response.namesVector());
            if (labels instanceof Str names) return names;
        }
        return Int.range(1, rows);
    }

    private Lst withoutMissing(Lst frame) {
        String action = naAction instanceof Str name ? name.text(0) : "";
        if (naAction.isNull() || action.equals("na.pass")) return frame;
        if (!List.of("na.omit", "na.exclude", "na.fail").contains(action)) {
            Value result = host.call("do.call", Dots.of(naAction, Lst.of(frame)));
            if (!result.isFrame() || result.length() != frame.length()) {
                throw new EpiError("invalid result from na.action");
            }
            return result.asList();
        }
        boolean[] missing = new boolean[frame.nrow()];
        boolean any = false;
        for (Value column : frame.data()) {
            Value known = column.inherits("haven_labelled_spss") ? host.call("zap_labels", Dots.of(column)) : column;
            any |= markMissing(known.asVector(), missing);
        }
        if (!any) return frame;
        if (action.equals("na.fail")) {
            throw new EpiError("missing values in object\nThey are in " + new ModelFrame(frame).missingValues());
        }
        int[] dropped = Vectors.which(missing.length, i -> missing[i]);
        Vector rowNames = Frames.rowNames(frame);
        Vector record = Int.fromPositions(dropped)
                .withAttr(
                        "names",
                        Str.lazy(dropped.length, () -> rowNames.select(dropped).strings()));
        return Frames.rows(frame, Vectors.which(missing.length, i -> !missing[i]))
                .withAttr("na.action", record.withClass(action.substring(3)));
    }

    private static boolean markMissing(Vector column, boolean[] missing) {
        if (!mayBeMissing(column)) return false;
        boolean any = false;
        for (int i = 0; i < column.length(); i++) {
            if (column.isNa(i)) {
                missing[i % missing.length] = true;
                any = true;
            }
        }
        return any;
    }

    /** A quick pass that clears most columns. */
    private static boolean mayBeMissing(Vector column) {
        if (column instanceof Dbl numbers) {
            return Vectors.anyNaN(numbers.data());
        }
        if (column instanceof Whole whole) {
            for (int x : whole.data()) if (x == Na.INT) return true;
            return false;
        }
        return true;
    }

    private Vector withUsedLevels(String name, Vector column) {
        if (!column.isFactor()) return column;
        Vector used = Factors.dropUnused(column);
        if (used == column) return column;
        if (column.attr("contrasts") != null) {
            host.warn("contrasts dropped from factor " + name + " due to missing levels");
        }
        return used.withAttr("contrasts", null);
    }

    private Vector withKnownLevels(String name, Vector column) {
        if (!column.isFactor() && !(column instanceof Str)) {
            host.warn("variable '" + name + "' is not a factor");
            return column;
        }
        String[] known = knownLevels.texts(name);
        Vector factor = Factors.from(column);
        String[] fresh = Items.kept(
                Factors.levels(Factors.dropUnused(factor)),
                level -> Str.of(known).indexOf(level) < 0);
        if (fresh.length > 0) {
            throw new EpiError("factor " + name + " has new level" + (fresh.length > 1 ? "s " : " ")
                    + String.join(", ", fresh) + "\nThe model knows only the levels " + Names.listed(known));
        }
        if (column.attr("contrasts") != null) host.warn("contrasts dropped from factor " + name);
        return Factors.withLevels(factor, known).withAttr("contrasts", null);
    }

    /** The kind of a variable, as a fit records it. */
    public static String dataClass(Vector column) {
        if (column instanceof Lgl) return "logical";
        if (column.isFactor()) return column.inherits("ordered") ? "ordered" : "factor";
        if (column instanceof Str) return "character";
        if (column.inherits("Date") || column.inherits("difftime") || column.inherits("POSIXct")) return "other";
        return column.isMatrix() ? "nmatrix." + column.ncol() : "numeric";
    }
}

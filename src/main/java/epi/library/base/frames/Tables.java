package epi.library.base.frames;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.Registry;
import epi.eval.arguments.KeepsNull;
import epi.library.base.arrays.Margins;
import epi.library.base.arrays.Matrices;
import epi.library.base.factors.FactorFunctions;
import epi.library.base.text.PrintOptions;
import epi.library.base.vectors.Shapes;
import epi.library.support.ArrayShapes;
import epi.library.support.CrossClassification;
import epi.print.Deparser;
import epi.print.Printer;
import epi.print.Style;
import epi.value.Call;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tables of counts, their margins and their proportions. */
public final class Tables {
    private Tables() {}

    @Builtin(
            name = "table",
            args = "..., exclude, useNA = c(\"no\", \"ifany\", \"always\"), dnn, deparse.level = 1",
            help = "Counts of each combination of levels; useNA = \"ifany\" counts the missing too.")
    static Vector table(
            Context context,
            Dots dots,
            @KeepsNull String @Nullable [] exclude,
            String useNa,
            String @Nullable [] dnn,
            int deparseLevel) {
        if (dots.size() == 0) throw new EpiError("nothing to tabulate");
        Lst variables = dots.size() == 1 && dots.get(0) instanceof Lst list && !list.inherits("POSIXlt")
                ? named(list, dots)
                : dots.toList().withNames(Str.array(dots.size(), k -> {
                    if (!dots.name(k).isEmpty()) return dots.name(k);
                    if (deparseLevel == 2 || (deparseLevel == 1 && dots.expr(k) instanceof Symbol)) {
                        return Deparser.label(dots.expr(k));
                    }
                    return "";
                }));
        List<String> excluded =
                exclude != null ? Arrays.asList(exclude) : !useNa.equals("no") ? List.of() : Arrays.asList(null, "NaN");
        String missing =
                exclude != null && !context.has("useNA") && !Items.any(excluded, Objects::isNull) ? "ifany" : useNa;
        Lst factors = Lst.tabulate(variables.length(), k -> {
            Vector factor = FactorFunctions.asFactor(context, variables.get(k).asVector());
            if (!missing.equals("no")) factor = FactorFunctions.addNa(context, factor, missing.equals("ifany"));
            String[] kept = Items.kept(
                    Factors.levels(factor),
                    level -> (exclude == null && variables.get(k).isFactor())
                            || !Items.any(excluded, out -> Objects.equals(out, level)));
            return kept.length == Factors.levels(factor).length ? factor : Factors.withLevels(factor, kept);
        });
        CrossClassification cross = CrossClassification.of(factors.withNames(
                context.has("dnn")
                        ? (dnn == null ? null : Arrays.copyOf(dnn, factors.length()))
                        : Str.array(factors.length(), variables::name)));
        return cross.array(cross.counts()).withClass("table");
    }

    /** Several unnamed variables are numbered after the list that holds them. */
    private static Lst named(Lst variables, Dots dots) {
        if (variables.names() != null || variables.length() < 2) return variables;
        String stem = dots.name(0).isEmpty() && dots.expr(0) instanceof Symbol name ? name.name() : dots.name(0);
        return variables.withNames(Str.array(variables.length(), k -> stem + "." + (k + 1)));
    }

    @Builtin(name = "as.table", args = "x, ~...", generic = true, help = "A matrix or array of counts as a table.")
    public static Vector asTable(Vector x) {
        if (x.inherits("table")) return x;
        if (!x.isAtomic()) throw new EpiError("cannot coerce to a table\nUse as.matrix() on a data frame first");
        return ArrayShapes.labelled(Matrices.asArray(x)).withClass("table");
    }

    @Builtin(
            name = {"print.table", "print.xtabs"},
            args =
                    "x, digits = NULL, quote = FALSE, na.print = \"\", zero.print = \"0\", right, justify = \"none\", ~..., "
                            + PrintOptions.FORMALS,
            help = "Shows a table.")
    static void print(
            Context context,
            Vector x,
            @Nullable Integer digits,
            boolean quote,
            String naPrint,
            String zeroPrint,
            @Nullable Boolean right,
            String justify,
            PrintOptions options) {
        if (x.length() == 0) {
            context.out("< table of extent "
                    + String.join(" x ", x.attrOrNull("dim").strings()) + " >\n");
            return;
        }
        Style style = options.on(context.style())
                .withDigits(digits)
                .withQuote(quote)
                .withRight(right != null ? right : x.isNumeric());
        String[] formatted = context.invoke(
                        "format",
                        Dots.of(x.bare()).and("digits", style.digits()).and("justify", justify))
                .strings();
        double[] numbers = x.isNumeric() && !zeroPrint.equals("0") ? x.doubles() : null;
        Vector cells = Str.tabulate(
                x.length(), i -> x.isNa(i) ? naPrint : numbers != null && numbers[i] == 0 ? zeroPrint : formatted[i]);
        new Printer(style, context::out, context::print)
                .print(cells.withAttributes(x.attributes().without("class", "call")));
    }

    @Builtin(
            name = {"margin.table", "marginSums"},
            args = "x, margin = NULL",
            help = "The totals of a table over all but the given dimensions.")
    public static Vector marginSums(Context context, Vector x, @Nullable Vector margin) {
        if (x.dim() == null && (x.isFrame() || margin != null)) throw new EpiError("'x' is not an array");
        if (margin == null || margin.length() == 0)
            return context.invoke("sum", x).asVector();
        Vector sums =
                Margins.apply(context, x, margin, context.function(Null.or(Registry.find("sum"))), Dots.NONE, true);
        return ArrayShapes.asArray(sums.bare(), x, Margins.margins(x, margin))
                .withAttr("class", x.inherits("table") ? Str.of("table") : null);
    }

    @Builtin(
            name = {"prop.table", "proportions"},
            args = "x, margin = NULL",
            help = "Each cell over the total, or over that of its row (1) or column (2).")
    static Value proportions(Context context, Vector x, @Nullable Vector margin) {
        if (margin == null) return context.invoke("/", x, context.invoke("sum", x));
        return context.invoke("sweep", x, margin, marginSums(context, x, margin), Null.or(Registry.find("/")));
    }

    @Builtin(
            name = "stats::addmargins",
            args = "A, margin, FUN, quiet = FALSE",
            help = "A table with totals, or other summaries, added along its dimensions.")
    static Value addMargins(Context context, Vector a, @Nullable Vector margin, @Nullable Value fun, boolean quiet) {
        if (a.dim() == null) throw new EpiError("'A' must be an array or table");
        int[] dimensions =
                margin == null ? Positions.range(0, a.attrOrNull("dim").length()) : Margins.margins(a, margin);
        Lst functions =
                fun == null ? Lst.single("Sum", Registry.find("sum")) : namedFunctions(fun, context.expr("FUN"));
        boolean perDimension =
                functions.length() == dimensions.length && (dimensions.length > 1 || functions.get(0) instanceof Lst);
        if (fun != null && !quiet && dimensions.length > 1) {
            context.out("Margins computed over dimensions\nin the following order:\n");
            String[] titles = a.dimensionNames();
            for (int k = 0; k < dimensions.length; k++) {
                context.out((k + 1) + ": " + (titles == null ? "" : titles[dimensions[k]]) + "\n");
            }
        }
        Vector result = a;
        for (int k = 0; k < dimensions.length; k++) {
            Lst own = !perDimension
                    ? functions
                    : functions.get(k) instanceof Lst inner ? inner : functions.pick(new int[] {k});
            result = extended(context, result, dimensions[k], own);
        }
        return result.withAttr("class", a.inherits("table") ? Str.of("table") : null);
    }

    /** Functions under the names given to them, or else under the names that they were written with. */
    private static Lst namedFunctions(Value functions, Value written) {
        if (!(functions instanceof Lst list)) return Lst.single(nameOf(written), functions);
        Lst.Builder named = Lst.builder();
        for (int i = 0; i < list.length(); i++) {
            Value expr = written instanceof Call call && call.size() == list.length() ? call.arg(i) : Symbol.MISSING;
            named.add(
                    list.name(i).isEmpty() ? nameOf(expr) : list.name(i),
                    list.get(i) instanceof Lst ? namedFunctions(list.get(i), expr) : list.get(i));
        }
        return named.build();
    }

    private static String nameOf(Value written) {
        return written instanceof Str name ? name.text(0) : Deparser.label(written);
    }

    private static Vector extended(Context context, Vector array, int d, Lst functions) {
        int[] dim = Objects.requireNonNull(array.dim()).clone();
        int[] others = Positions.except(dim.length, d);
        int[] order = Positions.concat(new int[] {d}, others);
        int extent = dim[d];
        Vector lines = array.select(Positions.permuted(dim, order));
        List<Vector> parts = new ArrayList<>();
        for (int k = 0; k < Positions.product(Positions.pick(dim, others)); k++) {
            Vector line = lines.slice(k * extent, (k + 1) * extent);
            parts.add(line);
            for (Value function : functions.data()) {
                parts.add(context.invoke(context.function(function), line)
                        .asVector()
                        .as(Type.DOUBLE)
                        .slice(0, 1));
            }
        }
        dim[d] += functions.length();
        Vector cells = Combining.concat(parts)
                .select(Positions.permuted(Positions.pick(dim, order), Ordering.order(Int.of(order))));
        String[] old = array.dimnames(d);
        Str labels = Str.tabulate(dim[d], i -> i >= extent ? functions.name(i - extent) : old == null ? "" : old[i]);
        return cells.withDim(dim)
                .withAttr(
                        "dimnames",
                        (array.attr("dimnames") instanceof Lst all ? all : (Lst) Type.LIST.missing(dim.length))
                                .with(d, labels));
    }

    @Builtin(
            name = "as.data.frame.table",
            args = "x, row.names = NULL, ~..., responseName = \"Freq\", stringsAsFactors = TRUE, !sep = \"\", !base",
            help = "A table as a data frame with a row for each cell.")
    static Value toFrame(Context context, Vector x, Value rowNames, String responseName, boolean stringsAsFactors) {
        Lst levels = ArrayShapes.labelled(Matrices.asArray(x))
                .attrOrNull("dimnames")
                .asList()
                .map(labels -> labels.asVector().as(Type.CHARACTER));
        Lst grid = FrameMaking.expandGrid(context, Dots.fromList(levels), false, stringsAsFactors);
        Lst columns = Lst.builder().addAll(grid).add(responseName, x.bare()).build();
        return Shapes.setFrameRowNames(
                context,
                Frames.of(columns.withNames(Names.validAndUnique(Objects.requireNonNull(columns.names())))),
                rowNames);
    }
}

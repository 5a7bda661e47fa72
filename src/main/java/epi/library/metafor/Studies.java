package epi.library.metafor;

import epi.eval.Context;
import epi.library.fit.Models;
import epi.library.support.Named;
import epi.library.support.Variables;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.meta.EffectSize;
import epi.model.strata.Fourfold;
import epi.model.strata.Measure;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The arguments that describe a set of studies, each evaluated among the data. */
record Studies(Context context, Dots arguments, Value data) {
    static final String COUNTS = "ai, bi, ci, di, n1i, n2i, x1i, x2i, t1i, t2i, ";
    static final String SUMMARIES = COUNTS + "m1i, m2i, sd1i, sd2i, xi, mi, ri, ti, !fi, !pi, sdi, !r2i, ni, ";

    static final Map<String, Measure> TABLES = Map.of(
            "RR",
            Measure.RISK_RATIO,
            "OR",
            Measure.ODDS_RATIO,
            "RD",
            Measure.RISK_DIFFERENCE,
            "IRR",
            Measure.RATE_RATIO,
            "IRD",
            Measure.RATE_DIFFERENCE);

    static Studies of(Context context, Dots arguments) {
        return new Studies(context, arguments, Models.data(context, arguments.get("data")));
    }

    Named options() {
        return new Named(arguments);
    }

    Value get(String name) {
        if (arguments.indexOf(name) < 0 || !context.has(name)) return Null.VALUE;
        if (data.isNull()) return Null.or(arguments.get(name));
        return context.eval(context.expr(name), Variables.scope(context, data, context.env()));
    }

    boolean has(String name) {
        return !get(name).isNull();
    }

    /** Columns that must all be given, with as many values each. */
    Matrix columns(String... names) {
        List<double[]> columns = new ArrayList<>();
        for (String name : names) {
            Value column = get(name);
            if (column.isNull())
                throw new EpiError("Cannot compute outcomes\nThis measure needs " + Names.listed(names) + ", and '"
                        + name + "' is not given");
            if (!column.isNumeric()) throw new EpiError("'" + name + "' must be numeric, and is " + column.describe());
            if (!name.matches("[yr]i|m[12]i") && Vectors.any(column.doubles(), x -> x < 0))
                throw new EpiError("'" + name + "' has negative values");
            columns.add(column.doubles());
        }
        int n = Items.most(columns, column -> column.length, 0);
        if (Items.any(columns, column -> column.length != n && column.length != 1))
            throw new EpiError("Supplied data vectors are not all of the same length.");
        return Matrix.of(n, names.length, (i, j) -> columns.get(j)[i % columns.get(j).length]);
    }

    /** A row of a, b, c and d for each study, without any correction. */
    Matrix tables(boolean time) {
        if (time) return columns("x1i", "t1i", "x2i", "t2i");
        boolean first = has("bi");
        boolean second = has("di");
        Matrix given = columns("ai", first ? "bi" : "n1i", "ci", second ? "di" : "n2i");
        Matrix cells = Matrix.of(
                given.rows(),
                4,
                (i, j) -> given.get(i, j) - ((j == 1 && !first) || (j == 3 && !second) ? given.get(i, j - 1) : 0));
        if (Vectors.any(cells.data(), x -> x < 0))
            throw new EpiError("One or more counts are negative\nA study has more events than people");
        return cells;
    }

    /** With a constant added to the counts, as 'add' and 'to' say; person-time is every second column. */
    Matrix corrected(Matrix cells, boolean time) {
        if (options().numbers("add", 0.5).length != 1 || options().texts("to", "only0").length != 1)
            throw new EpiError("epi takes one value each for 'add' and 'to'");
        String rule = options().choice("to", "only0", "all", "if0all", "none");
        double add = options().number("add", 0.5);
        IntPredicate zero = i -> Vectors.any(cells.cols(), j -> cells.get(i, j) == 0);
        boolean every = rule.equals("all") || (rule.equals("if0all") && Vectors.any(subset(cells.rows()), zero));
        boolean drop = options().flag("drop00", false) && cells.cols() == 4;
        return cells.sameShape((i, j) -> {
            if (drop && (cells.get(i, 0) + cells.get(i, 2) == 0 || cells.get(i, 1) + cells.get(i, 3) == 0))
                return Na.DOUBLE;
            return cells.get(i, j)
                    + ((every || (rule.equals("only0") && zero.test(i))) && !(time && j % 2 == 1) ? add : 0);
        });
    }

    static Fourfold fourfold(double[] cells) {
        return new Fourfold(cells[0], cells[1], cells[2], cells[3]);
    }

    private static List<EffectSize> each(Matrix rows, java.util.function.Function<double[], EffectSize> effect) {
        return IntStream.range(0, rows.rows())
                .mapToObj(rows::row)
                .map(row -> Vectors.anyNaN(row) ? new EffectSize(Na.DOUBLE, Na.DOUBLE) : effect.apply(row))
                .toList();
    }

    List<EffectSize> effects(String measure) {
        if (has("yi")) {
            boolean variance = has("vi");
            if (!variance && !has("sei")) throw new EpiError("Must specify the 'vi' or 'sei' argument.");
            return each(
                    columns("yi", variance ? "vi" : "sei"),
                    row -> new EffectSize(row[0], variance ? row[1] : row[1] * row[1]));
        }
        Measure kind = TABLES.get(measure);
        if (kind != null)
            return each(corrected(tables(kind.usesTime()), kind.usesTime()), row -> EffectSize.of(kind, fourfold(row)));
        return switch (measure) {
            case "PETO" -> each(corrected(tables(false), false), row -> EffectSize.peto(fourfold(row)));
            case "MD", "SMD", "ROM" ->
                each(
                        columns("m1i", "sd1i", "n1i", "m2i", "sd2i", "n2i"),
                        row -> EffectSize.ofMeans(
                                measure,
                                new EffectSize.Sample(row[0], row[1], row[2]),
                                new EffectSize.Sample(row[3], row[4], row[5])));
            case "MN" -> each(columns("mi", "sdi", "ni"), row -> new EffectSize(row[0], row[1] * row[1] / row[2]));
            case "PR", "PLN", "PLO", "PAS", "PFT" -> {
                boolean others = has("mi");
                Matrix given = columns("xi", others ? "mi" : "ni");
                Matrix cells = Matrix.of(
                        given.rows(), 2, (i, j) -> given.get(i, j) - (j == 1 && !others ? given.get(i, 0) : 0));
                if (Vectors.any(cells.data(), x -> x < 0)) throw new EpiError("A study has more events than people");
                boolean plain = measure.matches("PAS|PFT") && !context.has("add");
                yield each(
                        plain ? cells : corrected(cells, false),
                        row -> EffectSize.ofOneGroup(measure, row[0], row[0] + row[1]));
            }
            case "IR", "IRLN" ->
                each(corrected(columns("xi", "ti"), true), row -> EffectSize.ofOneGroup(measure, row[0], row[1]));
            case "COR", "ZCOR" -> each(columns("ri", "ni"), row -> EffectSize.ofOneGroup(measure, row[0], row[1]));
            case "GEN" -> throw new EpiError("Must specify 'yi' and 'vi', or a 'measure' with the data that it needs");
            default ->
                throw new EpiError(
                        "epi does not support measure = \"" + measure
                                + "\"\nIt has RR, OR, RD, PETO, IRR, IRD, MD, SMD, ROM, MN, PR, PLN, PLO, PAS, PFT, IR, IRLN, COR and ZCOR");
        };
    }

    int[] subset(int count) {
        return has("subset")
                ? Vectors.filter(Subscripts.resolve(get("subset"), count, null), i -> i >= 0 && i < count)
                : Vectors.range(count);
    }

    /** Null if the studies have no names. Those of an earlier escalc() follow the rows of its data frame. */
    String @Nullable [] labels(int count) {
        Value given = has("slab") ? get("slab") : get("yi").attrOrNull("slab");
        if (has("slab") && given.length() != count)
            throw new EpiError("'slab' must have a label for each of the " + count + " studies");
        if (given.length() != count) return null;
        String[] labels = context.strings(given);
        Map<String, Integer> seen = new HashMap<>();
        return Str.array(
                count,
                i -> Collections.frequency(Arrays.asList(labels), labels[i]) == 1
                        ? labels[i]
                        : labels[i] + "." + seen.merge(labels[i], 1, Integer::sum));
    }

    /** As a share; metafor takes a percentage too. */
    static double level(double given) {
        return given >= 1 ? given / 100 : given > 0.5 ? given : 1 - given;
    }
}

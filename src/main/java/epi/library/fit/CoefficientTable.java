package epi.library.fit;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.value.Coercion;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The layout of a table of estimates and tests: which columns are rounded together, and the stars beside its p-values. */
public final class CoefficientTable {
    private static final double EPSILON = 0x1p-52;

    private final Prose prose;
    private final Vector table;
    private final Matrix numbers;
    private final int digits;
    private int testDigits;
    private int[] estimates;
    private int[] tests;
    private int[] zapped = {};
    private boolean hasP;
    private boolean asP;
    private boolean stars;
    private boolean legend = true;
    private double smallestP = EPSILON;
    private String missing = "NA";

    /** By default: estimates and standard errors, then a statistic, then a p-value if the last heading says so. */
    public CoefficientTable(Context context, Vector table, int digits) {
        if (!table.isMatrix() && !table.isFrame()) throw new EpiError("'x' must be coefficient matrix/data frame");
        this.prose = new Prose(context);
        this.table = table;
        this.numbers = LabelledMatrices.of(table);
        this.digits = digits;
        testDigits = Math.max(1, Math.min(5, digits - 1));
        stars = prose.stars(null);
        estimates = new int[0];
        tests = new int[0];
        String[] headings = headings();
        pValues(headings.length >= 4
                && (headings[headings.length - 1].startsWith("Pr(")
                        || headings[headings.length - 1].startsWith("p-v")));
    }

    private String[] headings() {
        return Objects.requireNonNullElse(table.isFrame() ? table.names() : table.dimnames(1), new String[0]);
    }

    /** Says whether the last column holds p-values, and sets the other columns to the default. */
    public CoefficientTable pValues(boolean last) {
        hasP = last;
        asP = last;
        int statistic = numbers.cols() - (last ? 2 : 1);
        return columns(Positions.range(0, Math.max(0, statistic)), statistic < 0 ? new int[0] : new int[] {statistic});
    }

    /** Columns are counted from zero. */
    public CoefficientTable columns(int[] estimateColumns, int[] testColumns) {
        estimates = estimateColumns;
        tests = testColumns;
        return this;
    }

    public CoefficientTable stars(@Nullable Boolean show) {
        stars = prose.stars(show);
        return this;
    }

    public CoefficientTable legend(boolean show) {
        legend = show;
        return this;
    }

    /** Takes the further arguments of a print method, as printCoefmat would. */
    public CoefficientTable options(Dots dots) {
        if (option(dots, "signif.legend") instanceof Vector show) legend = show.logicals()[0] == 1;
        if (option(dots, "dig.tst") instanceof Vector count) testDigits = count.ints()[0];
        if (option(dots, "eps.Pvalue") instanceof Vector least) smallestP = least.doubles()[0];
        if (option(dots, "zap.ind") instanceof Vector columns) zapped = fromZero(columns);
        if (option(dots, "na.print") instanceof Vector text) missing = text.strings()[0];
        return this;
    }

    /** The argument whose name is this one, or the start of it. */
    private static Value option(Dots dots, String name) {
        int[] found = Positions.where(dots.size(), k -> !dots.name(k).isEmpty() && name.startsWith(dots.name(k)));
        return found.length == 0 ? Symbol.MISSING : dots.get(found[0]);
    }

    private int[] fromZero(Value columns) {
        int[] positions = Subscripts.resolve(columns, numbers.cols(), null);
        if (Vectors.any(positions, j -> j < 0 || j >= numbers.cols())) {
            throw new EpiError("wrong k / cs.ind\nThe table has " + numbers.cols() + " columns");
        }
        return positions;
    }

    private CoefficientTable withoutPValues(Context context) {
        return new CoefficientTable(
                context,
                LabelledMatrices.value(
                        numbers.selectColumns(Vectors.range(numbers.cols() - 1)),
                        table.dimnames(0),
                        Arrays.copyOf(headings(), numbers.cols() - 1)),
                digits);
    }

    /** As an analysis of variance or deviance, whose headings tell the kinds of its columns. */
    public CoefficientTable asAnova() {
        String[] headings = headings();
        if (headings.length == 0) throw new EpiError("'anova' object must have colnames");
        pValues(headings[headings.length - 1].startsWith("Pr(") || headings[headings.length - 1].startsWith("P("));
        columns(
                new int[0],
                Positions.where(
                        headings.length,
                        j -> headings[j].startsWith(" value", 1)
                                || List.of("F", "Cp", "Chisq").contains(headings[j])));
        zapped = Positions.where(
                headings.length - (hasP ? 1 : 0),
                j -> !headings[j].endsWith("Df") && Arrays.binarySearch(tests, j) < 0);
        missing = "";
        return this;
    }

    public void print() {
        int rows = numbers.rows();
        int last = numbers.cols() - 1;
        Matrix x = numbers.copy();
        for (int j : zapped) x.setColumn(j, prose.zap(digits, x.column(j)));
        String[] cells = new String[x.data().length];
        for (int j = 0; j <= last; j++) put(cells, new int[] {j}, prose.format(digits, x.column(j)));
        double[] sizes = Arrays.stream(x.selectColumns(estimates).data())
                .filter(v -> Double.isFinite(v) && v != 0)
                .map(Math::abs)
                .sorted()
                .toArray();
        int leading = 1 + (sizes.length == 0 ? 0 : (int) Math.floor(Math.log10(sizes[0])));
        put(
                cells,
                estimates,
                prose.format(digits, Prose.round(x.selectColumns(estimates).data(), Math.max(1, digits - leading))));
        put(
                cells,
                tests,
                prose.format(digits, Prose.round(x.selectColumns(tests).data(), testDigits)));
        double[] values = x.data();
        int[] lost = Vectors.which(
                values.length - (hasP ? rows : 0),
                k -> Double.isFinite(values[k])
                        && values[k] != 0
                        && Coercion.parseNumber(cells[k]) == 0
                        && !Vectors.any(tests, j -> j == k / rows));
        putAt(cells, lost, prose.format(Math.max(1, digits - 1), Vectors.select(values, lost)));
        for (int k = 0; k < cells.length; k++) {
            if (Double.isNaN(values[k])) cells[k] = Na.is(values[k]) ? missing : "NaN";
        }
        int[] tested =
                asP ? Vectors.which(values.length, k -> k / rows == last && !Double.isNaN(values[k])) : new int[0];
        putAt(
                cells,
                tested,
                PValues.format(prose.context(), Vectors.select(values, tested), testDigits, smallestP, Dots.NONE));
        show(cells, stars && Vectors.any(tested, k -> values[k] < 0.1));
    }

    private void put(String[] cells, int[] columns, String[] text) {
        for (int c = 0; c < columns.length; c++) {
            System.arraycopy(text, c * numbers.rows(), cells, columns[c] * numbers.rows(), numbers.rows());
        }
    }

    private static void putAt(String[] cells, int[] positions, String[] text) {
        for (int k = 0; k < positions.length; k++) cells[positions[k]] = text[k];
    }

    private void show(String[] cells, boolean starred) {
        int rows = numbers.rows();
        int cols = numbers.cols() + (starred ? 1 : 0);
        String[] all = Arrays.copyOf(cells, rows * cols);
        String[] headings = headings();
        if (starred) {
            String[] marks = Items.strings(numbers.column(cols - 2), PValues::stars);
            int width = Items.most(marks, String::length, 0);
            for (int i = 0; i < rows; i++) all[cells.length + i] = marks[i] + " ".repeat(width - marks[i].length());
        }
        String[] rowNames;
        if (!table.isFrame()) {
            rowNames = table.dimnames(0);
        } else if (Frames.hasAutomaticRowNames(table)) {
            rowNames = null;
        } else {
            rowNames = Frames.rowLabels(table).data();
        }
        Vector text = Str.of(all)
                .asMatrix(
                        rows,
                        cols,
                        rowNames,
                        headings.length == 0 ? null : Str.array(cols, j -> j < headings.length ? headings[j] : ""));
        if (text.attr("dimnames") instanceof Lst labels)
            text = text.withAttr("dimnames", labels.withNames(table.dimensionNames()));
        prose.plain(text, true, 1);
        if (starred && legend) prose.context().out(PValues.legend(prose.context()));
    }

    @Builtin(
            name = "printCoefmat",
            args =
                    "x, digits, signif.stars, signif.legend, dig.tst, cs.ind, tst.ind, zap.ind, P.values = NULL, has.Pvalue, ...",
            help = "Prints a table of estimates, tests and p-values.")
    static Value printCoefmat(
            Context context,
            Vector x,
            @Nullable Integer digits,
            @Nullable Boolean stars,
            @Nullable Value legend,
            @Nullable Value testDigits,
            @Nullable Value estimates,
            @Nullable Value tests,
            @Nullable Value zapped,
            @Nullable Boolean pValues,
            @Nullable Boolean hasP,
            Dots dots) {
        CoefficientTable table = new CoefficientTable(context, x, new Prose(context).digits(digits, 2))
                .stars(stars)
                .options(dots.and("signif.legend", legend)
                        .and("dig.tst", testDigits)
                        .and("zap.ind", zapped));
        if (hasP != null) table.pValues(hasP);
        if (Boolean.TRUE.equals(pValues) && !table.hasP) {
            throw new EpiError("'P.values' is TRUE, but 'has.Pvalue' is not");
        }
        if (pValues != null) table.asP = pValues;
        if (pValues == null && table.hasP && !context.options().flag("show.coef.Pvalues", true))
            table = table.withoutPValues(context);
        if (context.has("tst.ind")) {
            table.tests = table.fromZero(Null.or(tests));
            table.estimates = Positions.range(0, table.numbers.cols() - (table.hasP ? 1 : 0) - table.tests.length);
        }
        if (context.has("cs.ind")) table.estimates = table.fromZero(Null.or(estimates));
        table.print();
        return context.invisible(x);
    }
}

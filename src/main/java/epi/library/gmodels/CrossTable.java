package epi.library.gmodels;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.Printf;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A two-way table with proportions and tests in its cells, as SAS or SPSS lays one out. */
final class CrossTable {
    private static final int NARROWEST = 9;
    private static final int LEGEND_WIDTH = 23;
    private static final String RULE = "-".repeat(60) + "\n";

    private final Context context;
    private final Named options;
    private final Vector table;
    private final Matrix counts;
    private final double total;
    private final boolean spss;
    private final StringBuilder out = new StringBuilder();
    private int width;

    /** One line of every cell. */
    private record Content(String name, Matrix.Cell value, DoubleFunction<String> text, boolean showsRowShare) {}

    private CrossTable(Context context, Named options, Vector table) {
        this.context = context;
        this.options = options;
        this.table = table;
        this.counts = table.isMatrix() ? LabelledMatrices.of(table) : new Matrix(1, table.length(), table.doubles());
        this.total = Vectors.sum(counts.data());
        this.spss = options.choice("format", "SAS", "SPSS").equals("SPSS");
    }

    @Builtin(
            name = "CrossTable",
            args =
                    "x, y, digits = 3, max.width = 5, expected = FALSE, prop.r = TRUE, prop.c = TRUE, prop.t = TRUE, prop.chisq = TRUE, chisq = FALSE, fisher = FALSE, mcnemar = FALSE, "
                            + "resid = FALSE, sresid = FALSE, asresid = FALSE, missing.include = FALSE, format = c('SAS', 'SPSS'), dnn = NULL, !...",
            help = "Prints a cross-tabulation with row, column and table proportions, and tests.")
    static Value crossTable(Context context, Vector x, @Nullable Vector y, Named options) {
        Dots factors = (y == null ? Dots.of(x) : Dots.of(x, y))
                .and("useNA", options.flag("missing.include", false) ? "ifany" : "no");
        Vector table = y == null && x.dim() != null
                ? x
                : context.invoke("table", factors).asVector();
        if (!table.isNumeric()
                || table.length() == 0
                || Objects.requireNonNull(table.dim()).length > 2
                || !Vectors.all(table.doubles(), count -> count >= 0)) {
            throw new EpiError("all entries of x must be nonnegative and finite, in a table of one or two dimensions");
        }
        String[] titles = options.texts(
                "dnn",
                y != null
                        ? new String[] {context.label("x"), context.label("y")}
                        : Objects.requireNonNullElse(table.dimensionNames(), new String[] {"", ""}));
        return context.invisible(new CrossTable(context, options, table).show(titles));
    }

    private double row(int i) {
        return Vectors.sum(counts.row(i));
    }

    private double column(int j) {
        return Vectors.sum(counts.column(j));
    }

    private double expected(int i, int j) {
        return row(i) * column(j) / total;
    }

    private String fixed(double value) {
        return Printf.fixed(value, 0, options.integer("digits", 3));
    }

    private String share(double value) {
        return spss ? fixed(100 * value) + "%" : fixed(value);
    }

    private static String count(double value) {
        return Digits.text(value, 7, 15);
    }

    private List<Content> contents() {
        List<Content> contents =
                new ArrayList<>(List.of(new Content(spss ? "Count" : "N", counts::get, CrossTable::count, false)));
        Matrix.Cell residual = (i, j) -> counts.get(i, j) - expected(i, j);
        BiConsumer<String, Content> optional = (flag, content) -> {
            if (options.flag(flag, false) && (table.isMatrix() || flag.equals("prop.t"))) contents.add(content);
        };
        optional.accept(
                "expected", new Content(spss ? "Expected Values" : "Expected N", this::expected, this::fixed, false));
        optional.accept(
                "prop.chisq",
                new Content(
                        "Chi-square contribution",
                        (i, j) -> Math.pow(counts.get(i, j) - expected(i, j), 2) / expected(i, j),
                        this::fixed,
                        false));
        optional.accept(
                "prop.r",
                new Content(
                        spss ? "Row Percent" : "N / Row Total",
                        (i, j) -> counts.get(i, j) / row(i),
                        this::share,
                        true));
        optional.accept(
                "prop.c",
                new Content(
                        spss ? "Column Percent" : "N / Col Total",
                        (i, j) -> counts.get(i, j) / column(j),
                        this::share,
                        false));
        optional.accept(
                "prop.t",
                new Content(
                        spss ? "Total Percent" : "N / Table Total",
                        (i, j) -> counts.get(i, j) / total,
                        this::share,
                        false));
        optional.accept("resid", new Content("Residual", residual, this::fixed, false));
        optional.accept(
                "sresid",
                new Content(
                        "Std Residual",
                        (i, j) -> (counts.get(i, j) - expected(i, j)) / Math.sqrt(expected(i, j)),
                        this::fixed,
                        false));
        optional.accept(
                "asresid",
                new Content(
                        "Adj Std Resid",
                        (i, j) -> (counts.get(i, j) - expected(i, j))
                                / Math.sqrt(expected(i, j) * (1 - row(i) / total) * (1 - column(j) / total)),
                        this::fixed,
                        false));
        return contents;
    }

    private String[] labels(int dimension, int size) {
        String[] given = table.dimnames(dimension);
        return Str.array(
                size,
                i -> given != null
                        ? Objects.requireNonNullElse(given[i], "NA")
                        : dimension == 0 ? "[" + (i + 1) + ",]" : "[," + (i + 1) + "]");
    }

    private Value show(String[] titles) {
        List<Content> contents = contents();
        String border = "|" + "-".repeat(LEGEND_WIDTH + 2) + "|\n";
        out.append(spss ? "\n" : "\n \n").append("   Cell Contents\n").append(border);
        contents.forEach(content -> out.append("| ")
                .append(Text.padLeft(content.name, LEGEND_WIDTH))
                .append(" |\n"));
        out.append(border)
                .append(spss ? "\n" : "\n \n")
                .append("Total Observations in Table:  ")
                .append(count(total))
                .append(spss ? " \n\n" : " \n\n \n");
        String[] columns = labels(table.isMatrix() ? 1 : 0, counts.cols());
        width = Math.max(
                Math.max(NARROWEST, Text.widest(columns) + (spss ? 1 : 0)),
                contents.stream()
                        .flatMap(content -> Arrays.stream(
                                        counts.sameShape(content.value).data())
                                .mapToObj(content.text))
                        .mapToInt(text -> text.length() + (spss && !text.endsWith("%") ? 1 : 0))
                        .max()
                        .orElse(0));
        if (table.isMatrix()) {
            twoWay(contents, titles, columns);
        } else {
            oneWay(contents, columns);
        }
        Lst.Builder result = Lst.builder()
                .add("t", table)
                .add("prop.row", shaped((i, j) -> counts.get(i, j) / row(i)))
                .add("prop.col", shaped((i, j) -> counts.get(i, j) / column(j)))
                .add("prop.tbl", shaped((i, j) -> counts.get(i, j) / total));
        if (table.isMatrix()) tests(result);
        if (table.isMatrix()
                && spss
                && Stream.of("chisq", "expected", "fisher", "mcnemar").anyMatch(flag -> options.flag(flag, false))) {
            smallCells();
        }
        context.out(out.toString());
        return result.build();
    }

    private Value shaped(Matrix.Cell cell) {
        return Dbl.of(counts.sameShape(cell).data()).withAttributes(table.attributes());
    }

    private void line(String start, IntStream columns, IntFunction<String> cell) {
        out.append(start).append(" | ");
        // The SPSS layout keeps the last place of each cell for a percent sign.
        columns.mapToObj(cell)
                .forEach(text -> out.append(Text.padLeft(
                                spss && !text.endsWith("%") && !text.equals("Row Total") ? text + " " : text, width))
                        .append(" | "));
        out.append('\n');
    }

    private void twoWay(List<Content> contents, String[] titles, String[] columns) {
        String[] rows = labels(0, counts.rows());
        int stub = Math.max(Text.widest(rows), Text.widest(titles[0], "Column Total"));
        int last = columns.length;
        String rule = "-".repeat(stub + 1) + "|" + ("-".repeat(width + 2) + "|").repeat(last + 1) + "\n";
        out.append(Text.spaces(stub))
                .append(" | ")
                .append(titles[titles.length - 1])
                .append(" \n");
        line(Text.padLeft(titles[0], stub), IntStream.rangeClosed(0, last), j -> j < last ? columns[j] : "Row Total");
        out.append(rule);
        for (int i = 0; i < rows.length; i++) {
            int at = i;
            for (Content content : contents) {
                boolean first = content == contents.get(0);
                double[] values = Matrix.of(counts.rows(), last, content.value).row(i);
                line(Text.padLeft(first ? rows[i] : "", stub), IntStream.rangeClosed(0, last), j -> {
                    if (j < last) return content.text.apply(values[j]);
                    if (first) return count(row(at));
                    if (content.showsRowShare) return share(row(at) / total);
                    return "";
                });
            }
            out.append(rule);
        }
        line(
                Text.padLeft("Column Total", stub),
                IntStream.rangeClosed(0, last),
                j -> count(j < last ? column(j) : total));
        if (options.flag("prop.c", true)) {
            line(Text.spaces(stub), IntStream.rangeClosed(0, last), j -> j < last ? share(column(j) / total) : "");
        }
        out.append(rule).append("\n \n");
    }

    private void oneWay(List<Content> contents, String[] columns) {
        int most = Math.max(1, options.integer("max.width", 5));
        String stub = Text.spaces(width);
        for (int from = 0; from < columns.length; from += most) {
            int to = Math.min(columns.length, from + most);
            String rule = stub + " |" + ("-".repeat(width + 2) + "|").repeat(to - from) + "\n";
            line(stub, IntStream.range(from, to), j -> columns[j]);
            out.append(rule);
            for (Content content : contents) {
                double[] values = Matrix.of(1, columns.length, content.value).data();
                line(stub, IntStream.range(from, to), j -> content.text.apply(values[j]));
            }
            out.append(rule).append("\n\n");
        }
        out.append("\n \n");
    }

    private void tests(Lst.Builder result) {
        boolean square = counts.rows() == 2 && counts.cols() == 2;
        if (options.flag("chisq", false) || options.flag("expected", false)) {
            out.append("Statistics for All Table Factors\n\n\n");
            chiSquared(result, "chisq", square);
        }
        if (options.flag("mcnemar", false)) chiSquared(result, "mcnemar", square);
        if (!options.flag("fisher", false)) return;
        out.append("Fisher's Exact Test for Count Data\n").append(RULE);
        for (String side : square ? List.of("two.sided", "less", "greater") : List.of("two.sided")) {
            Lst test = context.invoke("fisher.test", Dots.of(table).and("alternative", side))
                    .asList();
            boolean both = side.equals("two.sided");
            result.add("fisher." + (both ? "ts" : side.charAt(0) + "t"), test);
            if (square && both) {
                out.append("Sample estimate odds ratio:  ")
                        .append(numbers(test, "estimate"))
                        .append(" \n\n");
            }
            out.append("Alternative hypothesis: ")
                    .append(!square ? side : "true odds ratio is " + (both ? "not equal to 1" : side + " than 1"))
                    .append("\np =  ")
                    .append(numbers(test, "p.value"))
                    .append(" \n");
            out.append(square ? "95% confidence interval:  " + numbers(test, "conf.int") + " \n\n" : "");
        }
        out.append("\n \n");
    }

    private void chiSquared(Lst.Builder result, String kind, boolean square) {
        for (boolean corrected : square ? List.of(false, true) : List.of(false)) {
            Lst test = context.invoke(kind + ".test", Dots.of(table).and("correct", corrected))
                    .asList();
            result.add(kind + (corrected ? ".corr" : ""), test);
            out.append(context.strings(test.get("method"))[0])
                    .append(" \n")
                    .append(RULE)
                    .append("Chi^2 =  ")
                    .append(numbers(test, "statistic"))
                    .append("     d.f. =  ")
                    .append(numbers(test, "parameter"))
                    .append("     p =  ")
                    .append(numbers(test, "p.value"))
                    .append(" \n\n");
        }
        out.append(square ? " \n" : "\n \n");
    }

    private String numbers(Lst test, String field) {
        return String.join(" ", Items.strings(test.numbers(field), new Prose(context)::number));
    }

    private void smallCells() {
        double[] all = counts.sameShape(this::expected).data();
        int small = Vectors.count(all.length, k -> all[k] < 5);
        Prose prose = new Prose(context);
        out.append("       Minimum expected frequency: " + prose.number(Vectors.min(all, 0)) + " \n");
        if (small > 0) {
            out.append("Cells with Expected Frequency < 5: " + small + " of " + all.length + " ("
                    + prose.number(100.0 * small / all.length) + "%)\n");
        }
        out.append('\n');
    }
}

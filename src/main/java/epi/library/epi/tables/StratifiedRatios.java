package epi.library.epi.tables;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Prose;
import epi.math.distribution.ChiSquared;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.ChiSquare;
import epi.model.inference.Interval;
import epi.model.strata.RatioScore;
import epi.value.Attributes;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Epi's Mantel-Haenszel comparison of rates or odds, and its table of percentages. */
final class StratifiedRatios {
    private StratifiedRatios() {}

    /** The positions, from 0, that some names or numbers choose among labels. */
    private static int[] chosen(Vector which, String @Nullable [] labels, int count, String argument) {
        int[] positions = which instanceof Str && labels != null
                ? Groups.match(which, Str.of(labels))
                : Vectors.map(which.ints(), i -> i == Na.INT ? -1 : i - 1);
        for (int position : positions) {
            if (position < 0 || position >= count) throw new EpiError("'" + argument + "' names nothing in the table");
        }
        return positions;
    }

    @Builtin(
            name = "mh",
            args =
                    "cases, denom, compare = 1, levels = c(1, 2), by = NULL, cohort = !is.integer(denom), confidence = 0.9",
            help = "Mantel-Haenszel rate or odds ratios from tables of cases and of person-time or controls.")
    static Value mh(
            Context context,
            Vector cases,
            Vector denom,
            Vector compare,
            Vector levels,
            @Nullable Vector by,
            boolean cohort,
            double confidence) {
        int[] dim = cases.dim();
        if (dim == null || !Arrays.equals(dim, denom.dim())) {
            throw new EpiError("'cases' and 'denom' must be tables of the same shape");
        }
        String[] variables = cases.dimensionNames();
        int compared = chosen(compare, variables, dim.length, "compare")[0];
        int[] pair = chosen(levels, cases.dimnames(compared), dim[compared], "levels");
        int[] kept = by == null ? new int[0] : chosen(by, variables, dim.length, "by");
        if (pair.length != 2) throw new EpiError("'levels' must name two groups");
        int[] strides = new int[dim.length];
        for (int d = 0; d < dim.length; d++) strides[d] = d == 0 ? 1 : strides[d - 1] * dim[d - 1];
        int size = IntStream.of(kept).map(d -> dim[d]).reduce(1, (a, b) -> a * b);
        RatioScore[] sums = new RatioScore[size];
        Arrays.fill(sums, RatioScore.NONE);
        double[] events = cases.doubles();
        double[] bases = denom.doubles();
        for (int cell = 0; cell < events.length; cell++) {
            if (cell / strides[compared] % dim[compared] != pair[0]) continue;
            int other = cell + (pair[1] - pair[0]) * strides[compared];
            int target = 0;
            for (int k = kept.length - 1; k >= 0; k--) {
                target = target * dim[kept[k]] + cell / strides[kept[k]] % dim[kept[k]];
            }
            sums[target] = sums[target].plus(events[cell], events[other], bases[cell], bases[other], cohort);
        }
        String[] names = variables != null ? variables : Str.array(dim.length, d -> "Dimension " + (d + 1));
        Vector groups = Str.labels(cases.dimnames(compared)).asVector();
        String[] two = (groups.isNull() ? Int.range(1, dim[compared]) : groups)
                .select(pair)
                .strings();
        Attributes shape = kept.length == 0
                ? Attributes.NONE
                : context.invoke("apply", cases, Int.fromPositions(kept), Str.of("sum"))
                        .attributes();
        Lst.Builder result = Lst.builder()
                .add("groups", new String[] {names[compared], two[0], two[1]})
                .add(
                        "control",
                        Str.of(names)
                                .select(Vectors.which(
                                        dim.length, d -> d != compared && !Vectors.any(kept, k -> k == d))))
                .add("type", cohort ? "Rate ratio" : "Odds ratio");

        String[] fields = {"q", "r", "u", "v", "ratio", "se.log.ratio", "cl.lower", "cl.upper", "chisq", "p.value"};
        Matrix all = Matrix.ofRows(
                Stream.of(sums).map(sum -> estimates(sum, confidence)).toArray(double[][]::new));
        for (int f = 0; f < fields.length; f++) {
            result.add(fields[f], Dbl.of(all.column(f)).withAttributes(shape));
        }
        if (Vectors.any(all.column(fields.length - 1), p -> p > 0 && p < 1e-13)) {
            context.note("a P-value below 1e-13 keeps its digits; R loses them, or prints 0.");
        }
        return result.build("mh");
    }

    private static double[] estimates(RatioScore s, double level) {
        Interval ratio = s.logRatio().interval(level).map(Math::exp);
        return new double[] {
            s.q(),
            s.r(),
            s.q() - s.r(),
            s.v(),
            s.q() / s.r(),
            s.logRatio().error(),
            ratio.lower(),
            ratio.upper(),
            s.association().statistic(),
            s.association().p()
        };
    }

    @Builtin(name = "print.mh", args = "x, ~...", help = "Prints Mantel-Haenszel comparisons.")
    static void print(Context context, Lst x) {
        Prose prose = new Prose(context);
        String[] groups = x.texts("groups");
        String[] control = x.texts("control");
        String type = x.text("type");
        prose.line((control.length > 0 ? "\n\nMantel-Haenszel comparison" : "\nComparison") + " for: " + groups[0]
                + "  ( " + groups[1] + " versus " + groups[2] + " )");
        if (control.length > 0) prose.line("controlled for: " + String.join(" ", control) + " ");
        int n = x.get("ratio").length();
        Vector cells = Combining.concat(Stream.of("ratio", "cl.lower", "cl.upper", "chisq", "p.value")
                .map(x::vector)
                .toList());
        context.print(cells.asMatrix(
                n, 5, n == 1 ? new String[] {""} : x.vector("ratio").names(), new String[] {
                    type, "CL (lower)", "CL (upper)", "Chisq (1 df)", "p-value"
                }));
        if (n > 1) {
            double[] q = x.numbers("q");
            double[] r = x.numbers("r");
            double common = Vectors.sum(q) / Vectors.sum(r);
            ChiSquare test = RatioScore.heterogeneity(q, r, x.numbers("v"));
            prose.line("\nOverall Mantel-Haenszel estimate of " + type + " : " + prose.number(common)
                    + "\nChi-squared test of heterogeneity: " + prose.number(test.statistic()) + " ( " + (int) test.df()
                    + "  df), p = " + prose.number(new ChiSquared(test.df()).upper(test.statistic())) + " ");
        }
        prose.line("");
    }

    @Builtin(
            name = "pctab",
            args = "TT, margin = length(dim(TT)), dec = 1",
            help = "Percentages along one dimension of a table, with their totals.")
    static Value percentages(Context context, Vector table, int margin, int dec) {
        int[] dim = table.dim();
        if (dim == null || margin < 1 || margin > dim.length) {
            throw new EpiError("'TT' must be a table, and 'margin' one of its dimensions");
        }
        int size = dim[margin - 1];
        int stride = IntStream.of(dim).limit(margin - 1L).reduce(1, (a, b) -> a * b);
        double[] counts = table.doubles();
        Vector cells = Dbl.tabulate(counts.length / size * (size + 2), k -> {
            int level = k / stride % (size + 2);
            int first = k % stride + k / (stride * (size + 2)) * stride * size;
            double total = Vectors.sum(size, j -> counts[first + j * stride]);
            return total == 0
                    ? Double.NaN
                    : level > size ? total : 100 * (level == size ? total : counts[first + level * stride]) / total;
        });
        int[] wider = dim.clone();
        wider[margin - 1] += 2;
        Lst labels =
                context.invoke("dimnames", context.invoke("as.table", table)).asList();
        Vector result = cells.withDim(wider)
                .withAttr(
                        "dimnames",
                        labels.with(
                                margin - 1,
                                Combining.concat(labels.get(margin - 1).asVector(), Str.of("All", "N"))))
                .withClass(
                        dim.length == 2 ? new String[] {"table", "matrix", "array"} : new String[] {"table", "array"});
        if (dec > 0) context.print(Prose.round(result, dec));
        return context.invisible(result);
    }
}

package epi.library.stats.multivariate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.multivariate.ClusterTree;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Hierarchical clustering, and its pictures. */
final class ClusterTrees {
    private ClusterTrees() {}

    static ClusterTree tree(Lst fit) {
        Vector merge = fit.vector("merge");
        if (merge.ncol() != 2) throw new EpiError("invalid 'tree' ('merge' component)");
        return new ClusterTree(
                Frames.column(merge, 0).ints(), Frames.column(merge, 1).ints(), fit.numbers("height"));
    }

    private static String @Nullable [] labels(Lst fit) {
        return fit.get("labels").isNull() ? null : fit.texts("labels");
    }

    @Builtin(
            name = "hclust",
            args = "d, method = 'complete', members = NULL",
            help = "Joins objects into clusters two at a time, from their distances.")
    static Value cluster(Context context, Vector d, String wanted, double @Nullable [] members) {
        if (wanted.equals("ward"))
            context.message("The \"ward\" method has been renamed to \"ward.D\"; note new \"ward.D2\"");
        String method = wanted.equals("ward")
                ? "ward.D"
                : Context.choose(
                        "method",
                        Str.of(wanted),
                        "ward.D",
                        "ward.D2",
                        "single",
                        "complete",
                        "average",
                        "mcquitty",
                        "median",
                        "centroid");
        int n = d.attr("Size") instanceof Vector size && size.length() == 1 ? size.ints()[0] : -1;
        if (n < 0 || d.length() != n * (n - 1L) / 2)
            throw new EpiError("invalid dissimilarities\nGive the result of dist() or as.dist()");
        if (n < 2) throw new EpiError("must have n >= 2 objects to cluster");
        if (!Vectors.allFinite(d.doubles())) throw new EpiError("the distances have missing or infinite values");
        if (members != null && members.length != n) throw new EpiError("invalid length of members");
        ClusterTree tree = ClusterTree.grow(d.doubles(), n, method, members != null ? members : Vectors.filled(n, 1));
        return Lst.builder()
                .add(
                        "merge",
                        Int.of(Positions.concat(tree.left(), tree.right())).withDim(n - 1, 2))
                .add("height", tree.heights())
                .add("order", Int.fromPositions(tree.leaves(n - 1)))
                .add("labels", d.attrOrNull("Labels"))
                .add("method", method)
                .add("call", context.matchedCall())
                .add("dist.method", d.attrOrNull("method"))
                .build("hclust");
    }

    @Builtin(name = "print.hclust", args = "x, ~...", help = "Prints how a tree of clusters was made.")
    static void print(Context context, Lst x) {
        context.out("\nCall:\n" + String.join("", Deparser.lines(x.get("call"), 60)) + "\n\nCluster method   : "
                + x.text("method") + " \n"
                + (x.get("dist.method").isNull() ? "" : "Distance         : " + x.text("dist.method") + " \n")
                + "Number of objects: " + tree(x).size() + " \n\n");
    }

    @Builtin(
            name = "cutree",
            args = "tree, k = NULL, h = NULL",
            help = "Each object's cluster, when a tree is cut into k or at the height h.")
    static Vector cut(Lst fit, @Nullable Vector counts, @Nullable Vector heights) {
        ClusterTree tree = tree(fit);
        Vector asked = counts != null ? counts : heights;
        if (asked == null || asked.length() == 0) throw new EpiError("either 'k' or 'h' must be specified");
        int[] k = counts != null
                ? counts.ints()
                : Arrays.stream(asked.doubles()).mapToInt(tree::clustersAt).toArray();
        Int all = Int.of(
                Arrays.stream(k).flatMap(one -> Arrays.stream(tree.cut(one))).toArray());
        return k.length == 1
                ? all.withNames(labels(fit))
                : all.asMatrix(tree.size(), k.length, labels(fit), asked.strings());
    }

    @Builtin(
            name = "cophenetic",
            args = "x",
            help = "The height at which each two objects join in a tree, as distances.")
    static Value cophenetic(Lst fit) {
        ClusterTree tree = tree(fit);
        return Dbl.of(tree.cophenetic())
                .withAttr("Labels", fit.get("labels"))
                .withAttr("Size", Int.of(tree.size()))
                .withAttr("Diag", Lgl.FALSE)
                .withAttr("Upper", Lgl.FALSE)
                .withClass("dist");
    }

    /** The three strokes of each join: where they start and end along the row of objects, and in height. */
    record Branches(Dbl from, Dbl low, Dbl to, Dbl high) {
        void draw(Context context, boolean sideways) {
            context.invoke("segments", sideways ? Dots.of(low, from, high, to) : Dots.of(from, low, to, high));
        }

        static Branches of(ClusterTree tree, int[] order, DoubleUnaryOperator foot) {
            int n = tree.size();
            double[] places = new double[n];
            for (int k = 0; k < n; k++) places[order[k]] = k + 1;
            double[] middles = new double[n - 1];
            Matrix strokes = Matrix.zeros(4, 3 * (n - 1));
            for (int step = 0; step < n - 1; step++) {
                double top = tree.heights()[step];
                double[] ends = new double[2];
                for (int side = 0; side < 2; side++) {
                    int part = (side == 0 ? tree.left() : tree.right())[step];
                    ends[side] = part < 0 ? places[-part - 1] : middles[part - 1];
                    strokes.setColumn(3 * step + side, new double[] {
                        ends[side], part < 0 ? foot.applyAsDouble(top) : tree.heights()[part - 1], ends[side], top
                    });
                }
                strokes.setColumn(3 * step + 2, new double[] {ends[0], top, ends[1], top});
                middles[step] = Vectors.mean(ends);
            }
            return new Branches(
                    Dbl.of(strokes.row(0)), Dbl.of(strokes.row(1)), Dbl.of(strokes.row(2)), Dbl.of(strokes.row(3)));
        }
    }

    @Builtin(
            name = "plot.hclust",
            args =
                    "x, labels = NULL, hang = 0.1, ~check, axes = TRUE, frame.plot = FALSE, ann = TRUE, main = 'Cluster Dendrogram', sub = NULL, xlab = NULL, ylab = 'Height', ...",
            help = "Draws a tree of clusters.")
    static void plot(
            Context context,
            Lst fit,
            @Nullable Vector given,
            double hang,
            boolean axes,
            boolean framed,
            boolean annotated,
            @Nullable Value main,
            @Nullable Value sub,
            @Nullable Value xlab,
            @Nullable Value ylab,
            Named style) {
        ClusterTree tree = tree(fit);
        int n = tree.size();
        int[] order = tree.leaves(n - 1);
        double[] span = Vectors.finiteRange(tree.heights());
        DoubleUnaryOperator foot = top -> hang < 0 ? 0 : top - hang * (span[1] - span[0]);
        Branches branches = Branches.of(tree, order, foot);
        boolean named = !(given instanceof Lgl);
        String[] names = named && given != null
                ? context.strings(given)
                : Objects.requireNonNullElse(labels(fit), Int.range(1, n).strings());
        if (names.length != n) throw new EpiError("invalid dendrogram input\nThere must be a label for each object");
        double bottom = foot.applyAsDouble(span[0]);
        double room =
                named ? Math.min(0.6, 0.025 * Text.widest(names) * style.number("cex", 1)) * (span[1] - bottom) : 0;
        Value distances = fit.get("call") instanceof Call call && call.size() > 0
                ? Str.of(Deparser.line(call.arg(0)))
                : Str.of("");
        context.invoke(
                "plot",
                Dots.of(Dbl.of(0.5, n + 0.5), Dbl.of(bottom - room, span[1]))
                        .and("type", "n")
                        .and("axes", false)
                        .and("frame.plot", framed)
                        .and("ann", annotated)
                        .and("main", main)
                        .and("sub", sub != null ? sub : Str.of("hclust (*, \"" + fit.text("method") + "\")"))
                        .and("xlab", xlab != null ? xlab : distances)
                        .and("ylab", ylab != null ? ylab : Str.of(""))
                        .and(style.without("cex").dots()));
        if (axes) context.invoke("axis", Int.of(2), context.invoke("pretty", Dbl.of(Math.max(0, bottom), span[1])));
        context.invoke(
                "segments",
                style.only("col", "lty", "lwd").after(branches.from, branches.low, branches.to, branches.high));
        if (!named) return;
        double[] feet = new double[n];
        for (int step = 0; step < n - 1; step++) {
            for (int part : new int[] {tree.left()[step], tree.right()[step]}) {
                if (part < 0) feet[-part - 1] = foot.applyAsDouble(tree.heights()[step]) - 0.01 * (span[1] - bottom);
            }
        }
        context.invoke(
                "text",
                Dots.of(Int.range(1, n), Dbl.of(Vectors.select(feet, order)), Str.of(Positions.pick(names, order)))
                        .and("srt", 90)
                        .and("adj", Dbl.of(1, 0.5))
                        .and("xpd", Lgl.NA)
                        .and(style.only("cex", "col", "font").dots()));
    }

    @Builtin(
            name = "rect.hclust",
            args = "tree, k = NULL, which = NULL, !x = NULL, h = NULL, border = 2, ~cluster",
            help = "Frames the clusters in a drawn tree, and returns their members.")
    static Value frame(
            Context context,
            Lst fit,
            @Nullable Integer count,
            int @Nullable [] which,
            @Nullable Double height,
            Vector border) {
        ClusterTree tree = tree(fit);
        int n = tree.size();
        int k = count != null ? count : height != null ? Math.max(2, tree.clustersAt(height)) : -1;
        if (k < 2 || k >= n) throw new EpiError("give 'h', or a 'k' between 2 and " + (n - 1));
        int[] clusters = tree.cut(k);
        int[] along = Positions.pick(clusters, tree.leaves(n - 1));
        int[] leftToRight = Arrays.stream(along).distinct().toArray();
        int[] chosen = which != null ? which : Int.range(1, k).ints();
        if (Vectors.any(chosen, c -> c < 1 || c > k))
            throw new EpiError("all elements of 'which' must be between 1 and " + k);
        Dbl top = Dbl.of((tree.heights()[n - k - 1] + tree.heights()[n - k]) / 2);
        Dbl bottom = Dbl.of(context.invoke("par", Str.of("usr")).doubles()[2]);
        List<Value> members = new ArrayList<>();
        for (int c = 0; c < chosen.length; c++) {
            int own = leftToRight[chosen[c] - 1];
            int[] places = Positions.where(n, i -> along[i] == own);
            context.invoke(
                    "rect",
                    Dots.of(Dbl.of(places[0] + 0.6), bottom, Dbl.of(places[places.length - 1] + 1.4), top)
                            .and("border", border.recycled(chosen.length).element(c)));
            members.add(Indexing.named(
                    Int.range(1, n).withNames(labels(fit)), Positions.where(n, i -> clusters[i] == own)));
        }
        return context.invisible(Lst.of(members));
    }

    /** The tree with the lighter branch of each join first. */
    private static ClusterTree byWeight(ClusterTree tree, double[] weights) {
        int[] left = tree.left().clone();
        int[] right = tree.right().clone();
        double[] sums = new double[left.length];
        for (int step = 0; step < left.length; step++) {
            double a = left[step] < 0 ? weights[-left[step] - 1] : sums[left[step] - 1];
            double b = right[step] < 0 ? weights[-right[step] - 1] : sums[right[step] - 1];
            sums[step] = a + b;
            if (a <= b) continue;
            left[step] = tree.right()[step];
            right[step] = tree.left()[step];
        }
        return new ClusterTree(left, right, tree.heights());
    }

    private static @Nullable ClusterTree ofRows(Context context, Value rows, Named options, @Nullable Value weights) {
        if (weights instanceof Lgl flag && flag.anyNa()) return null;
        Value distances = context.invoke(context.function(options.or("distfun", Str.of("dist"))), rows);
        ClusterTree tree = tree(context.invoke(context.function(options.or("hclustfun", Str.of("hclust"))), distances)
                .asList());
        if (weights instanceof Lgl flag && !flag.isTrue(0)) return tree;
        return byWeight(
                tree,
                (weights != null && weights.isNumeric() ? weights : context.invoke("rowMeans", rows, Lgl.TRUE))
                        .asVector()
                        .recycled(tree.size())
                        .doubles());
    }

    @Builtin(
            name = "heatmap",
            args =
                    "x, Rowv = NULL, Colv = NULL, distfun, hclustfun, !reorderfun, !add.expr, symm = FALSE, revC, scale, ~na.rm, margins = c(5, 5), !ColSideColors, !RowSideColors, cexRow, cexCol, labRow = NULL, labCol = NULL, main = NULL, xlab = NULL, ylab = NULL, ~keep.dendro, ~verbose, col, breaks, zlim",
            help =
                    "Draws a matrix in colours, with its rows and columns in the order of their clusters; NA as Rowv or Colv keeps the order.")
    static Value heatmap(Context context, Vector x, @Nullable Value byRow, @Nullable Value byColumn, Named options) {
        if (!x.isMatrix() || !x.isNumeric() || x.nrow() < 2 || x.ncol() < 2)
            throw new EpiError("'x' must be a numeric matrix with at least 2 rows and 2 columns");
        boolean symmetric = options.flag("symm", false);
        boolean alike = byColumn instanceof Str || (symmetric && byColumn == null);
        if (alike && x.nrow() != x.ncol()) throw new EpiError("Colv = \"Rowv\" but nrow(x) != ncol(x)");
        ClusterTree down = ofRows(context, x, options, byRow);
        ClusterTree across = alike ? down : ofRows(context, context.invoke("t", x), options, byColumn);
        int[] rows = down == null ? Vectors.range(x.nrow()) : down.leaves(x.nrow() - 1);
        int[] columns = across == null ? Vectors.range(x.ncol()) : across.leaves(x.ncol() - 1);
        int[] upwards = options.flag("revC", alike) ? Positions.of(rows.length, k -> rows[rows.length - 1 - k]) : rows;
        String scale = options.has("scale") || !symmetric ? options.choice("scale", "row", "column", "none") : "none";
        Value cells = Indexing.block(x, upwards, columns);
        cells = context.invoke("t", scale.equals("column") ? context.invoke("scale", cells) : cells);
        double[] margins = Dbl.of(options.numbers("margins", 5, 5)).recycled(2).doubles();
        Value before = context.invoke("par", Dots.NONE.and("no.readonly", true));
        try {
            context.invoke(
                    "layout",
                    Int.of(0, 2, 3, 1).withDim(2, 2),
                    Dbl.of(down == null ? 0.1 : 1, 4),
                    Dbl.of(across == null ? 0.4 : 1, 4));
            context.invoke("par", Dots.NONE.and("mar", Dbl.of(margins[0], 0, 0, margins[1])));
            context.invoke(
                    "image",
                    Dots.of(
                                    Int.range(1, x.ncol()),
                                    Int.range(1, x.nrow()),
                                    scale.equals("row") ? context.invoke("scale", cells) : cells)
                            .and("axes", false)
                            .and("xlab", "")
                            .and("ylab", "")
                            .and(options.only("col", "breaks", "zlim").dots()));
            for (int margin = 0; margin < 2; margin++) {
                int[] order = margin == 0 ? upwards : columns;
                String own = margin == 0 ? "Row" : "Col";
                String[] names = Str.of(options.texts("lab" + own, x.labelsOrNumbers(margin)))
                        .select(order)
                        .strings();
                Int side = Int.of(margin == 0 ? 4 : 1);
                context.invoke(
                        "axis",
                        Dots.of(side, Int.range(1, order.length), Str.of(names))
                                .and("las", 2)
                                .and("tick", false)
                                .and("line", -0.5)
                                .and(
                                        "cex.axis",
                                        Dbl.of(options.number("cex" + own, 0.2 + 1 / Math.log10(order.length)))));
                context.invoke(
                        "mtext",
                        Dots.of(
                                options.or(margin == 0 ? "ylab" : "xlab", Str.of("")),
                                side,
                                Dbl.of(margins[1 - margin] - 1.25)));
            }
            beside(context, down, upwards, Dbl.of(margins[0], 0, 0, 0), true);
            beside(context, across, columns, Dbl.of(0, 0, options.has("main") ? 2 : 0, margins[1]), false);
            context.invoke("title", Dots.NONE.and("main", options.get("main")));
        } finally {
            context.invoke("layout", Int.of(1));
            context.invoke("par", before);
        }
        return context.invisible(Lst.builder()
                .add("rowInd", Int.fromPositions(rows))
                .add("colInd", Int.fromPositions(columns))
                .add("Rowv", Null.VALUE)
                .add("Colv", Null.VALUE)
                .build());
    }

    private static void beside(
            Context context, @Nullable ClusterTree tree, int[] order, Dbl margins, boolean sideways) {
        context.invoke("par", Dots.NONE.and("mar", margins));
        context.invoke("plot.new");
        if (tree == null) return;
        double top = 1.04 * Vectors.maxAbs(tree.heights());
        Dbl along = Dbl.of(0.5, order.length + 0.5);
        context.invoke(
                "plot.window",
                (sideways ? Dots.of(Dbl.of(top, 0), along) : Dots.of(along, Dbl.of(0, top)))
                        .and("xaxs", "i")
                        .and("yaxs", "i"));
        Branches.of(tree, order, height -> 0).draw(context, sideways);
    }
}

package epi.library.stats.multivariate;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.support.Prose;
import epi.math.linear.Vectors;
import epi.model.multivariate.ClusterTree;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.IntFunction;

/** A tree of clusters as nested lists. */
final class Dendrograms {
    private Dendrograms() {}

    @Builtin(
            name = "as.dendrogram",
            args = "object, !hang = -1, ~...",
            help = "A tree from hclust() as nested lists, with the objects as leaves.")
    static Value nested(Lst fit) {
        if (fit.inherits("dendrogram")) return fit;
        ClusterTree tree = ClusterTrees.tree(fit);
        Vector labels = fit.get("labels").isNull() ? Int.range(1, tree.size()) : fit.vector("labels");
        List<Value> joins = new ArrayList<>();
        IntFunction<Value> branch = part -> part > 0
                ? joins.get(part - 1)
                : Int.of(-part)
                        .withAttr("label", labels.element(-part - 1))
                        .withAttr("members", Int.of(1))
                        .withAttr("height", Dbl.of(0))
                        .withAttr("leaf", Lgl.TRUE);
        for (int step = 0; step < tree.size() - 1; step++) {
            Value left = branch.apply(tree.left()[step]);
            Value right = branch.apply(tree.right()[step]);
            joins.add(Lst.of(left, right)
                    .withAttr("members", Int.of((int) (number(left, "members") + number(right, "members"))))
                    .withAttr(
                            "midpoint",
                            Dbl.of((number(left, "members") + number(left, "midpoint") + number(right, "midpoint"))
                                    / 2))
                    .withAttr("height", Dbl.of(tree.heights()[step])));
        }
        return joins.get(joins.size() - 1).withClass("dendrogram");
    }

    private static double number(Value node, String name) {
        return node.attr(name) instanceof Vector given && given.length() == 1 ? given.doubles()[0] : 0;
    }

    /** Parents before their children, and left before right. */
    private static List<Value> nodes(Value top) {
        List<Value> found = new ArrayList<>();
        for (Deque<Value> waiting = new ArrayDeque<>(List.of(top)); !waiting.isEmpty(); ) {
            Value node = waiting.pop();
            found.add(node);
            if (node.length() != (node instanceof Lst ? 2 : 1))
                throw new EpiError("this is not a dendrogram with two branches at each join");
            if (!(node instanceof Lst pair)) continue;
            waiting.push(pair.get(1));
            waiting.push(pair.get(0));
        }
        return found;
    }

    @Builtin(
            name = {"order.dendrogram", "labels.dendrogram"},
            args = "x, ~...",
            help = "The positions, or the labels, of a dendrogram's leaves from left to right.")
    static Vector leaves(Context context, Value x) {
        return Combining.concat(Items.map(
                Items.where(nodes(x), Value::isAtomic),
                leaf -> (context.name().startsWith("labels") ? leaf.attrOrNull("label") : leaf)
                        .asVector()
                        .bare()));
    }

    @Builtin(name = "print.dendrogram", args = "x, ~...", help = "Prints the size and height of a dendrogram.")
    static void print(Context context, Value x) {
        Prose prose = new Prose(context);
        prose.line("'dendrogram' with " + x.length() + " branches and " + prose.number(number(x, "members"))
                + " members total, at height " + prose.number(number(x, "height")) + " ");
    }

    @Builtin(
            name = "plot.dendrogram",
            args =
                    "x, !type = 'rectangle', leaflab = c('perpendicular', 'none'), horiz = FALSE, !nodePar = NULL, !edgePar, ...",
            help = "Draws a dendrogram, upright or on its side.")
    static void plot(Context context, Lst x, String labelling, boolean sideways, Named style) {
        List<Value> nodes = nodes(x);
        List<Value> leaves = Items.where(nodes, Value::isAtomic);
        int n = leaves.size();
        int[] left = new int[n - 1];
        int[] right = new int[n - 1];
        double[] heights = new double[n - 1];
        Deque<Integer> done = new ArrayDeque<>();
        for (int k = nodes.size() - 1, leaf = n, step = 0; k >= 0; k--) {
            if (nodes.get(k) instanceof Lst join) {
                left[step] = done.pop();
                right[step] = done.pop();
                heights[step] = number(join, "height");
                done.push(++step);
            } else {
                done.push(-leaf--);
            }
        }
        Dbl along = Dbl.of(0.5, n + 0.5);
        double top = Vectors.maxAbs(heights);
        context.invoke(
                "plot",
                (sideways ? Dots.of(Dbl.of(top, 0), along) : Dots.of(along, Dbl.of(0, top)))
                        .and(style.with("type", "n")
                                .with(sideways ? "yaxt" : "xaxt", "n")
                                .orElse("bty", "n")
                                .orElse("xlab", "")
                                .orElse("ylab", "")
                                .orElse("xlim", sideways ? Dbl.of(top, 0) : along)
                                .dots()));
        ClusterTrees.Branches.of(new ClusterTree(left, right, heights), Vectors.range(n), height -> 0)
                .draw(context, sideways);
        if (labelling.equals("none")) return;
        Dots places = sideways
                ? Dots.of(Dbl.of(-0.02 * top).recycled(n), Int.range(1, n))
                : Dots.of(Int.range(1, n), Dbl.of(-0.02 * top).recycled(n));
        context.invoke(
                "text",
                places.and("labels", context.invoke("labels.dendrogram", x))
                        .and("srt", sideways ? 0 : 90)
                        .and("adj", Dbl.of(sideways ? 0 : 1, 0.5))
                        .and("xpd", Lgl.NA)
                        .and(style.only("cex").dots()));
    }
}

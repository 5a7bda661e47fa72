package epi.library.mice;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;

/** Small helpers around {@code mice}: limits on imputed values, and the joining of results. */
final class ImputationTools {
    private ImputationTools() {}

    @Builtin(
            name = "make.post",
            args = "data",
            help = "An empty command for each variable, for the argument 'post' of mice().")
    static Value commands(Context context, Value given) {
        Lst data = ImputationPlan.data(context, given);
        return Str.of("").recycled(data.length()).withNames(data.names());
    }

    @Builtin(
            name = "make.where",
            args = "data, keyword = c('missing', 'all', 'none', 'observed')",
            help = "A logical matrix of the cells of a data set.")
    static Value cells(Context context, Value given, String keyword) {
        Lst data = ImputationPlan.data(context, given);
        Vector missing = context.invoke("is.na", data).asVector();
        int[] flags = missing.logicals();
        return Lgl.tabulate(
                        flags.length,
                        k -> keyword.equals("all") || keyword.equals(flags[k] == 1 ? "missing" : "observed"))
                .asMatrix(data.nrow(), data.length(), Frames.rowLabels(data).data(), data.names());
    }

    @Builtin(
            name = {"is.mids", "is.mira", "is.mipo"},
            args = "x",
            help = "Whether an object is a result of mice(), with() or pool().")
    static boolean isOfClass(Context context, Value x) {
        return x.inherits(context.name().substring("is.".length()));
    }

    @Builtin(name = "fico", args = "data", help = "The share of incomplete rows among those that have each variable.")
    static Value incompleteShares(Context context, Value data) {
        Lst flux = context.invoke("mice::flux", data).asList();
        return Dbl.named(flux.numbers("fico"), Frames.rowLabels(flux).data());
    }

    @Builtin(name = "squeeze", args = "x, bounds, !r, ~...", help = "Values moved to within two bounds.")
    static Value squeeze(Context context, Value x, double[] bounds) {
        if (bounds.length != 2) throw new EpiError("'bounds' must be two numbers");
        return context.invoke("pmin", context.invoke("pmax", x, Dbl.of(bounds[0])), Dbl.of(bounds[1]));
    }

    @Builtin(name = "ibind", args = "x, y", help = "The imputations of two runs of mice() on the same data.")
    static Value joined(Context context, Lst x, Lst y) {
        if (!x.inherits("mids") || !y.inherits("mids")) throw new EpiError("Arguments `x` and `y` not of class `mids`");
        for (String field : List.of("data", "method", "predictorMatrix", "iteration")) {
            if (!Equality.identical(x.get(field), y.get(field)))
                throw new EpiError("Differences detected between `x$" + field + "` and `y$" + field + "`");
        }
        int m = (int) (x.number("m") + y.number("m"));
        Lst own = x.list("imp");
        Lst result = x.with("m", m)
                .with("call", context.matchedCall())
                .with(
                        "imp",
                        Lst.named(
                                LabelledMatrices.names(own),
                                j -> Frames.of(
                                        own.get(j)
                                                .asList()
                                                .plus(y.list("imp").get(j).asList())
                                                .withNames(Int.range(1, m).strings()),
                                        Frames.rowNames(own.get(j).asList()))));
        for (String field : List.of("chainMean", "chainVar")) {
            if (!x.has(field)) continue;
            Lst labels = x.get(field).attrOrNull("dimnames").asList().with(2, Str.tabulate(m, k -> "Chain " + (k + 1)));
            result = result.with(
                    field,
                    Dbl.of(Vectors.concat(x.numbers(field), y.numbers(field)))
                            .withDim(own.length(), (int) x.number("iteration"), m)
                            .withAttr("dimnames", labels));
        }
        return result;
    }

    @Builtin(
            name = "fluxplot",
            args = "data, !local, plot = TRUE, labels = TRUE, ~eqscplot, ...",
            help = "Plots each variable's outflux against its influx.")
    static Value fluxPlot(Context context, Value data, boolean draw, boolean labelled, Named style) {
        Lst flux = context.invoke("mice::flux", data).asList();
        if (draw) {
            Named looks = style.orElse("xlim", 0, 1)
                    .orElse("ylim", 0, 1)
                    .orElse("xlab", "Influx")
                    .orElse("ylab", "Outflux")
                    .orElse("main", "Influx-outflux pattern for " + context.label("data"))
                    .with("type", labelled ? "n" : "p");
            context.invoke("plot", looks.after(flux.get("influx"), flux.get("outflux")));
            context.invoke("abline", Dots.of(Dbl.of(1), Dbl.of(-1)).and("lty", 2));
            if (labelled) context.invoke("text", flux.get("influx"), flux.get("outflux"), Frames.rowLabels(flux));
        }
        return context.invisible(flux);
    }
}

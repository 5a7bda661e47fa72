package epi.library.metafor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.fit.Models;
import epi.library.support.PValues;
import epi.library.support.Variables;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Meta-analyses side by side: nested models, and studies added in turn. */
final class MetaComparisons {
    private MetaComparisons() {}

    static Value ratioTest(Context context, Lst one, Lst other) {
        if (one.number("parms") < other.number("parms")) return ratioTest(context, other, one);
        if (!Arrays.equals(one.numbers("yi"), other.numbers("yi"))
                || !Arrays.equals(one.numbers("vi"), other.numbers("vi")))
            throw new EpiError("Observed outcomes and/or sampling variances not equal in the full and reduced model.");
        double df = one.number("parms") - other.number("parms");
        if (df == 0) throw new EpiError("Models have the same number of parameters. LRT not meaningful.");
        boolean restricted = one.text("method").equals("REML");
        if (restricted != other.text("method").equals("REML"))
            throw new EpiError("Mismatch between the use of REML and ML estimation.\nFit both with method = \"ML\"");
        if (restricted && one.number("p") != other.number("p"))
            context.warn(
                    "REML comparisons not meaningful for models with different fixed effects\nFit both with method = \"ML\"");
        Lst full = MetaPrinting.fitStatistics(context, one);
        Lst reduced = MetaPrinting.fitStatistics(context, other);
        double statistic = Math.max(0, 2 * (full.number("logLik") - reduced.number("logLik")));
        Lst.Builder result = Lst.builder()
                .add("fit.stats.f", full)
                .add("fit.stats.r", reduced)
                .add("parms.f", one.get("parms"))
                .add("parms.r", other.get("parms"))
                .add("LRT", statistic)
                .add("pval", PValues.chiSquared(statistic, df))
                .add("QE.f", one.get("QE"))
                .add("QE.r", other.get("QE"));
        boolean common = MetaFitting.isCommon(one.text("method"));
        if (!common) result.add("tau2.f", one.get("tau2")).add("tau2.r", other.get("tau2"));
        String left = common ? "H2" : "tau2";
        if (other.number(left) > 0) result.add("R2", Math.max(0, 100 - 100 * one.number(left) / other.number(left)));
        return result.add("digits", one.get("digits")).build("anova.rma.ratio", "anova.rma");
    }

    @Builtin(
            name = "print.anova.rma.ratio",
            args = "x, digits, ~...",
            help = "Prints the comparison of two meta-analyses.")
    static void print(Context context, Lst x, @Nullable Integer given) {
        int digits = MetaPrinting.digits(x, given);
        Lst.Builder columns = Lst.builder().add("df", Str.of(x.text("parms.f"), x.text("parms.r")));
        for (String name : List.of("AIC", "BIC", "AICc", "logLik"))
            columns.add(
                    name,
                    MetaPrinting.fixed(
                            new double[] {
                                x.list("fit.stats.f").number(name),
                                x.list("fit.stats.r").number(name)
                            },
                            digits));
        columns.add("LRT", Str.of("", MetaPrinting.fixed(x.number("LRT"), digits)))
                .add(
                        "pval",
                        Str.of(
                                "",
                                MetaPrinting.pValues(x.numbers("pval"), digits).text(0)))
                .add("QE", MetaPrinting.fixed(new double[] {x.number("QE.f"), x.number("QE.r")}, digits));
        if (x.has("tau2.f"))
            columns.add("tau^2", MetaPrinting.fixed(new double[] {x.number("tau2.f"), x.number("tau2.r")}, digits));
        if (x.has("R2")) columns.add("R^2", Str.of("", MetaPrinting.fixed(x.number("R2"), digits) + "%"));
        context.out("\n" + MetaPrinting.table(context, columns.build(), new String[] {"Full", "Reduced"}, 1) + "\n");
    }

    @Builtin(
            name = "fitstats",
            args = "object, ..., !REML",
            help = "The log-likelihood and information criteria of meta-analyses.")
    static Value fitStatistics(Context context, Value object, Dots others) {
        Lst fits = Dots.of(object).and(others).toList();
        String[] names = Str.array(
                fits.length(),
                k -> fits.length() == 1
                        ? (MetaMethods.fit(object).text("method").equals("REML") ? "REML" : "ML")
                        : k == 0 ? context.label("object") : Deparser.line(others.expr(k - 1)));
        return Frames.of(
                Lst.named(
                        names,
                        k -> Dbl.of(MetaPrinting.fitStatistics(context, MetaMethods.fit(fits.get(k)))
                                .doubles())),
                Str.of("logLik:", "deviance:", "AIC:", "BIC:", "AICc:"));
    }

    @Builtin(name = "deviance.rma", args = "object, !REML, ~...", help = "The deviance of a meta-analysis.")
    static Value deviance(Context context, Value object) {
        return MetaPrinting.fitStatistics(context, MetaMethods.fit(object)).get("deviance");
    }

    @Builtin(
            name = "cumul",
            args = "x, order, digits, transf, !targs, !collapse = FALSE, ~progbar, ~...",
            help = "The meta-analysis after each study, in the order of a variable such as the year.")
    static Value cumulative(
            Context context, Value x, @Nullable Lazy by, @Nullable Value digits, @Nullable Value transform) {
        Lst fit = PublicationBias.withoutModerators(x);
        int k = (int) fit.number("k");
        Vector key = Int.range(1, k);
        if (by != null) {
            Value written = Models.call(fit).arg("data");
            Value data = written == null ? Null.VALUE : context.eval(written, by.env());
            key = context.eval(by.expr(), Variables.scope(context, data, by.env()))
                    .asVector();
            if (fit.has("ids") && key.length() == fit.number("k.all"))
                key = key.select(Vectors.map(fit.vector("ids").ints(), id -> id - 1));
            if (key.length() != k) throw new EpiError("'order' must have a value for each study of the data");
        }
        int[] order = Ordering.order(key);
        List<Lst> fits = Positions.each(k, i -> MetaMethods.refitted(fit, Arrays.copyOf(order, i + 1)));
        return MetaMethods.series(context, fit, fits, Lst.builder().add("k", Int.range(1, k)), transform)
                .add("slab", fit.vector("slab").select(order))
                .add("digits", digits != null ? digits : fit.get("digits"))
                .add("measure", fit.get("measure"))
                .build("list.rma", "cumul.rma");
    }
}

package epi.library.metafor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.meta.EffectSize;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code escalc}: each study's estimate and variance, beside its data. */
final class EffectSizeTables {
    private EffectSizeTables() {}

    @Builtin(
            name = "escalc",
            args = "measure, " + Studies.SUMMARIES
                    + "yi, vi, sei, data, slab, !flip, subset, !include, add = 0.5, to = 'only0', drop00 = FALSE, !vtype = 'LS', "
                    + "!correct = TRUE, var.names, !add.measure = FALSE, append = TRUE, !replace = TRUE, digits, !...",
            help = "Log risk ratios, odds ratios, mean differences and other effect sizes, with their variances.")
    static Value escalc(Context context, Dots arguments) {
        Studies studies = Studies.of(context, arguments);
        Named options = studies.options();
        String measure = options.text("measure", "GEN");
        List<EffectSize> all = studies.effects(measure);
        int[] rows = studies.subset(all.size());
        if (Items.any(all, effect -> Double.isInfinite(effect.value() + effect.variance())))
            context.warn("Some 'yi' and/or 'vi' values equal to +-Inf. Recoded to NAs.");
        String[] labels = studies.labels(all.size());
        String[] names = options.texts("var.names", "yi", "vi");
        if (names.length != 2) throw new EpiError("Argument 'var.names' must be of length 2.");
        Value values = Dbl.tabulate(
                        rows.length,
                        i -> all.get(rows[i]).isKnown() ? all.get(rows[i]).value() : Na.DOUBLE)
                .withAttr("measure", Str.of(measure))
                .withAttr("slab", labels == null ? null : Str.of(labels).select(rows));
        Lst table = Frames.of(Lst.EMPTY, Int.range(1, rows.length));
        if (studies.data().isFrame() && options.flag("append", true)) {
            if (studies.data().asVector().nrow() != all.size())
                throw new EpiError("'data' must have a row for each study");
            table = context.invoke("as.data.frame", studies.data()).asList();
            if (studies.has("subset")) table = Frames.rows(table, rows);
        }
        return table.with(names[0], values)
                .with(
                        names[1],
                        Dbl.tabulate(
                                rows.length,
                                i -> all.get(rows[i]).isKnown()
                                        ? all.get(rows[i]).variance()
                                        : Na.DOUBLE))
                .withAttr("digits", Int.of(options.integer("digits", 4)))
                .withAttr("yi.names", Str.of(names[0]))
                .withAttr("vi.names", Str.of(names[1]))
                .withClass("escalc", "data.frame");
    }

    @Builtin(
            name = "[.escalc",
            args = "x, ..., drop",
            help = "Part of a table of effect sizes, whose labels follow its rows.")
    static Value index(Context context, Lst x, Dots indices, @Nullable Value drop) {
        Lst plain = x.withClass("data.frame");
        Value part = context.invoke("[", Dots.of(plain).and(indices).and("drop", drop));
        if (!(part instanceof Lst found) || !part.isFrame()) return part;
        Lst table = found;
        String name = x.attrOrNull("yi.names") instanceof Str given ? given.text(0) : "yi";
        if (table.has(name) && indices.size() == 2) {
            Value column = table.get(name).withAttr("measure", x.get(name).attr("measure"));
            if (x.get(name).attr("slab") instanceof Str labels && labels.length() == x.nrow()) {
                Lst marked = Frames.of(Lst.of(labels).withNames("slab"), Frames.rowNames(x));
                column = column.withAttr(
                        "slab",
                        indices.isEmptyArgument(0) ? labels : context.invoke("[", marked, indices.get(0), Int.of(1)));
            }
            table = table.with(name, column);
        }
        return table.withAttributes(
                table.attributes().plus(x.attributes().only("digits", "yi.names", "vi.names", "class")));
    }

    @Builtin(
            name = "summary.escalc",
            args =
                    "object, !out.names, !var.names, H0 = 0, !append = TRUE, !replace = TRUE, level = 95, !olim, digits, transf, ~...",
            help = "Each study's test and interval.")
    static Value summary(
            Context context,
            Lst object,
            double hypothesis,
            double level,
            @Nullable Value digits,
            @Nullable Value transform) {
        String name = object.attrOrNull("yi.names") instanceof Str given ? given.text(0) : "yi";
        String variance = object.attrOrNull("vi.names") instanceof Str given ? given.text(0) : "vi";
        double[] y = object.numbers(name);
        double[] se = Vectors.map(object.numbers(variance), Math::sqrt);
        double z = Wald.critical(Studies.level(level));
        Matrix shown =
                MetaMethods.transformed(context, transform, y, Vectors.along(y, se, -z), Vectors.along(y, se, z));
        Lst table = transform != null
                ? context.invoke("[[<-", Dots.of(object, Str.of(variance)).and("value", Null.VALUE))
                        .asList()
                        .with(name, shown.column(0))
                : object.with("sei", se)
                        .with("zi", Dbl.tabulate(y.length, i -> (y[i] - hypothesis) / se[i]))
                        .with("pval", Dbl.tabulate(y.length, i -> new Wald(y[i] - hypothesis, se[i]).p()));
        table = table.with("ci.lb", shown.column(1)).with("ci.ub", shown.column(2));
        return digits == null ? table : table.withAttr("digits", digits);
    }

    @Builtin(name = "print.escalc", args = "x, digits, ~...", help = "Prints a table of effect sizes.")
    static void print(Context context, Lst x, @Nullable Integer given) {
        int digits = given != null ? given : x.attr("digits") instanceof Vector stored ? stored.ints()[0] : 4;
        List<String> rounded = new ArrayList<>(List.of("sei", "zi", "ci.lb", "ci.ub"));
        for (String kind : List.of("yi.names", "vi.names"))
            rounded.addAll(List.of(x.attrOrNull(kind).strings()));
        Lst shown = x.withClass("data.frame");
        for (int j = 0; j < x.length(); j++) {
            if (!x.get(j).isNumeric()) continue;
            if (rounded.contains(x.name(j)))
                shown = shown.with(j, MetaPrinting.fixed(x.get(j).doubles(), digits));
            if (x.name(j).equals("pval"))
                shown = shown.with(j, MetaPrinting.pValues(x.get(j).doubles(), digits));
        }
        Lst text = context.invoke("format", shown).asList();
        context.out("\n" + MetaPrinting.table(context, text, Frames.rowLabels(x).data(), 1) + "\n");
    }

    @Builtin(
            name = {"transf.ipft", "transf.ipft.hm"},
            args = "xi, ni, targs",
            help =
                    "From Freeman and Tukey's double arcsine back to a proportion, for each size or for their harmonic mean.")
    static double[] fromDoubleArcsine(Context context, double[] x, @Nullable Value first, @Nullable Value named) {
        Value given = first != null ? first : Null.or(named);
        double[] sizes = (given instanceof Lst list ? list.get("ni") : given).doubles();
        if (sizes.length == 0)
            throw new EpiError("the sizes of the studies are needed\nWith predict(), give targs = list(ni = ...)");
        double harmonic = sizes.length / Vectors.sum(Vectors.map(sizes, n -> 1 / n));
        return Vectors.of(
                x.length,
                i -> EffectSize.proportionOfDoubleArcsine(
                        x[i], context.name().endsWith(".hm") ? harmonic : sizes[i % sizes.length]));
    }

    @Builtin(
            name = {"transf.ilogit", "transf.ztor", "transf.iarcsin"},
            args = "xi",
            help = "From a logit, Fisher's z or an arcsine back to a proportion or correlation.")
    static double[] back(Context context, double[] x) {
        return Vectors.map(x, v -> switch (context.name()) {
            case "transf.ilogit" -> 1 / (1 + Math.exp(-v));
            case "transf.ztor" -> Math.tanh(v);
            default -> Math.pow(Math.sin(Math.max(0, Math.min(Math.PI / 2, v))), 2);
        });
    }
}

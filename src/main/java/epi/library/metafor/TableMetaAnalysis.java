package epi.library.metafor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Estimates;
import epi.library.support.Named;
import epi.library.support.PValues;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.ChiSquare;
import epi.model.inference.Interval;
import epi.model.inference.Wald;
import epi.model.meta.EffectSize;
import epi.model.meta.MetaRegression;
import epi.model.strata.Measure;
import epi.model.strata.Strata;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.List;

/** Tables pooled by Mantel and Haenszel's weights, or by Peto's. */
public final class TableMetaAnalysis {
    private TableMetaAnalysis() {}

    @Builtin(
            name = "rma.peto",
            args =
                    "ai, bi, ci, di, n1i, n2i, data, slab, subset, add = 0.5, to = 'only0', drop00 = TRUE, level = 95, ~verbose, digits, !...",
            help = "Peto's meta-analysis of two by two tables, for rare events.")
    static Value peto(Context context, Dots arguments) {
        Studies studies = Studies.of(context, arguments);
        Matrix cells = studies.tables(false);
        int[] chosen = studies.subset(cells.rows());
        List<EffectSize> effects = Positions.each(cells.rows(), i -> EffectSize.peto(Studies.fourfold(cells.row(i))));
        int[] known = Vectors.filter(chosen, i -> !Vectors.anyNaN(cells.row(i)));
        int[] rows = Vectors.filter(known, i -> Double.isFinite(effects.get(i).variance()));
        if (rows.length == 0) throw new EpiError("Processing terminated since k = 0.");
        if (rows.length < chosen.length)
            context.warn("Some yi/vi values are NA.\nTables with missing counts or without events take no part");
        MetaRegression.Weighted pooled = new MetaRegression(
                        Matrix.filled(rows.length, 1, 1),
                        Vectors.of(rows.length, i -> effects.get(rows[i]).value()),
                        Vectors.of(rows.length, i -> effects.get(rows[i]).variance()))
                .at(0);
        List<EffectSize> shown = studies.effects("PETO");
        return fields(
                        studies,
                        "OR",
                        new EffectSize(pooled.beta()[0], pooled.covariance().get(0, 0)),
                        pooled.q(),
                        known.length,
                        shown,
                        rows)
                .add("weights", pooled.weights())
                .build("rma.peto", "rma");
    }

    /** Of a pooled estimate from k tables, of which those in the rows have estimates of their own. */
    private static Lst.Builder fields(
            Studies studies, String measure, EffectSize pooled, double q, int k, List<EffectSize> effects, int[] rows) {
        int df = rows.length - 1;
        double level = Studies.level(studies.options().number("level", 95));
        String[] labels = studies.labels(effects.size());
        Estimates estimate = new Estimates(
                new String[] {MetaFitting.INTERCEPT},
                new double[] {pooled.value()},
                Matrix.ofColumn(pooled.variance()));
        return MetaFitting.coefficients(estimate, Double.POSITIVE_INFINITY, level)
                .add("tau2", 0.0)
                .add("k", k)
                .add("p", 1)
                .add("int.only", true)
                .add("QE", q)
                .add("QEp", df == 0 ? 1 : PValues.chiSquared(q, df))
                .add("I2", df == 0 ? 0 : Math.max(0, 100 - 100 * df / q))
                .add("H2", df == 0 ? 1 : q / df)
                .add("yi", Vectors.of(rows.length, i -> effects.get(rows[i]).value()))
                .add("vi", Vectors.of(rows.length, i -> effects.get(rows[i]).variance()))
                .add(
                        "slab",
                        labels == null
                                ? Int.fromPositions(rows)
                                : Str.of(labels).select(rows))
                .add("measure", measure)
                .add("method", "EE")
                .add("level", 1 - level)
                .add("digits", studies.options().integer("digits", 4))
                .add("call", studies.context().matchedCall());
    }

    @Builtin(
            name = "rma.mh",
            args =
                    Studies.COUNTS
                            + "measure = 'OR', data, slab, subset, add = 0.5, to = 'only0', drop00 = TRUE, correct = TRUE, level = 95, ~verbose, digits, !...",
            help = "The Mantel-Haenszel meta-analysis of two by two tables or of rates.")
    static Value mantelHaenszel(Context context, Dots arguments) {
        Studies studies = Studies.of(context, arguments);
        Named options = studies.options();
        String name = options.text("measure", "OR");
        Measure measure = Studies.TABLES.get(name);
        if (measure == null)
            throw new EpiError("Mantel-Haenszel method can only be used with measures OR, RR, RD, IRR, and IRD.");
        Matrix cells = studies.tables(measure.usesTime());
        int[] chosen = studies.subset(cells.rows());
        int[] rows = Vectors.filter(chosen, i -> !Vectors.anyNaN(cells.row(i)));
        if (rows.length == 0) throw new EpiError("Processing terminated since k = 0.");
        if (rows.length < chosen.length) context.warn("Tables with NAs omitted from model fitting.");
        Strata strata = new Strata(Items.map(rows, i -> Studies.fourfold(cells.row(i))), measure);
        Interval pooled = strata.mantelHaenszel(0.95).map(x -> measure.isRatio() ? Math.log(x) : x);
        double error = (pooled.upper() - pooled.estimate()) / Wald.critical(0.95);
        List<EffectSize> effects = studies.effects(name);
        int[] usable = Vectors.filter(rows, i -> effects.get(i).isKnown());
        if (usable.length < rows.length)
            context.warn("Some yi/vi values are NA.\nStudies without events take no part in the test of heterogeneity");
        double[] y = Vectors.of(usable.length, i -> effects.get(usable[i]).value());
        double[] v = Vectors.of(usable.length, i -> effects.get(usable[i]).variance());
        double q = Vectors.sum(y.length, i -> Math.pow(y[i] - pooled.estimate(), 2) / v[i]);
        Lst.Builder fields = fields(
                        studies,
                        name,
                        new EffectSize(pooled.estimate(), error * error),
                        q,
                        rows.length,
                        effects,
                        usable)
                .add("weights", Vectors.of(usable.length, i -> strata.share(Studies.fourfold(cells.row(usable[i])))));
        if (measure == Measure.ODDS_RATIO || measure == Measure.RATE_RATIO) {
            ChiSquare test = options.flag("correct", true) ? strata.correctedAssociation() : strata.association();
            fields.add("MH", test.statistic()).add("MHp", test.p());
        }
        if (measure == Measure.ODDS_RATIO) {
            ChiSquare tarone = strata.breslowDay(true);
            fields.add("TA", tarone.statistic()).add("TAdf", tarone.df()).add("TAp", tarone.p());
        }
        return fields.build("rma.mh", "rma");
    }
}

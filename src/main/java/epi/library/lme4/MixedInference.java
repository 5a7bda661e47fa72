package epi.library.lme4;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.AnovaTable;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.fit.Refitting;
import epi.library.stats.linear.SingleTerms;
import epi.library.support.LabelledMatrices;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.mixed.MixedModel;
import epi.model.mixed.MixedProfile;
import epi.model.table.Alternative;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Intervals for a mixed model, and its comparison with others. */
public final class MixedInference {
    private MixedInference() {}

    @Builtin(
            name = "confint.merMod",
            args =
                    "object, parm, level = 0.95, method = c('profile', 'Wald', 'boot'), !zeta, nsim = 500, boot.type = c('perc', 'basic', 'norm'), !FUN = NULL, ~quiet, oldNames = TRUE, ~..., seed = NULL, !use.u = FALSE, !type = 'parametric', !re.form = NA",
            help = "Profile-likelihood, Wald or bootstrap intervals for the parameters of a mixed model.")
    static Value confint(
            Context context,
            Lst object,
            @Nullable Value parm,
            double level,
            String method,
            int count,
            String bootType,
            boolean oldNames,
            Value seed) {
        MixedView fit = MixedView.of(context, object);
        List<VarianceComponents.Entry> entries = VarianceComponents.parameters(fit);
        List<String> names = new ArrayList<>();
        for (VarianceComponents.Entry entry : entries) {
            names.add(
                    oldNames
                            ? String.format(Locale.ROOT, ".sig%02d", names.size() + 1)
                            : (entry.row() == entry.column() ? "sd_" : "cor_") + entry.columns() + "|" + entry.group());
        }
        if (fit.isLinear()) names.add(oldNames ? ".sigma" : "sigma");
        int first = names.size();
        names.addAll(List.of(fit.names()));
        int[] asked = chosen(parm, names, first);
        int[] rows =
                method.equals("Wald") ? asked : Arrays.stream(asked).sorted().toArray();
        IntFunction<double[]> limits;
        if (method.equals("Wald")) {
            Estimates all = fit.estimates();
            limits = k -> k < first
                    ? new double[] {Na.DOUBLE, Na.DOUBLE}
                    : new Wald(all.values()[k - first], all.standardErrors()[k - first])
                            .limits(level, Alternative.TWO_SIDED);
        } else if (method.equals("boot")) {
            limits = MixedBootstrap.limits(fit, count, bootType, level, seed);
        } else {
            context.message("Computing profile confidence intervals ...");
            MixedModel model = fit.setup().model(false, Math.max(1, (int) fit.number("nAGQ")));
            MixedProfile profile = new MixedProfile(model, model.fit(), level);
            limits = k -> k >= first
                    ? profile.coefficient(k - first)
                    : k == entries.size()
                            ? profile.sigma()
                            : profile.variation(
                                    entries.get(k).term(),
                                    entries.get(k).column(),
                                    entries.get(k).row());
        }
        Matrix table = Matrix.ofRows(2, Items.map(rows, limits));
        if (method.equals("profile") && Vectors.anyNaN(table.data()))
            context.warn("the profile could not be followed to every limit");
        return LabelledMatrices.value(table, Str.of(names).select(rows).data(), new Prose(context).limitLabels(level));
    }

    private static int[] chosen(@Nullable Value parm, List<String> names, int first) {
        if (parm == null) return Vectors.range(names.size());
        if (parm instanceof Str word && word.indexOf("beta_") == 0) return Positions.range(first, names.size());
        if (parm instanceof Str word && word.indexOf("theta_") == 0) return Positions.range(0, first);
        int[] rows = parm instanceof Str wanted
                ? Groups.match(wanted, Str.of(names))
                : Subscripts.resolve(parm, names.size(), null);
        if (Vectors.any(rows, k -> k < 0 || k >= names.size()))
            throw new EpiError(
                    "'parm' is not among the parameters\nThey are " + Names.listed(names.toArray(String[]::new)));
        return rows;
    }

    @Builtin(
            name = "anova.merMod",
            args = "object, ..., refit = TRUE, model.names = NULL",
            help = "The sequential sums of squares of a mixed model, or likelihood ratio tests between several.")
    public static Value anova(Context context, Lst object, Dots dots, boolean refit, String @Nullable [] names) {
        Dots others = dots.without("test");
        if (others.size() == 0) return sequential(MixedView.of(context, object));
        List<Fitted> fits = Items.map(Dots.of(object).and(others).values(), fit -> Fitted.of(context, fit));
        if (!Items.all(fits, Fitted::hasAdapter))
            throw new EpiError(
                    "anova() compares fitted models\nFor tests of type II or III, use library(lmerTest) before lmer(), or car::Anova()");
        String[] labels = names != null
                ? names
                : Str.array(fits.size(), m -> Deparser.label(m == 0 ? context.expr("object") : others.expr(m - 1)));
        if (labels.length != fits.size())
            throw new EpiError("model.names vector and model list have different lengths");
        return compare(context, fits, Names.unique(labels, "."), refit);
    }

    private static Value compare(Context context, List<Fitted> fits, String[] labels, boolean refit) {
        for (Fitted fit : fits) {
            if (fit.rows() != fits.get(0).rows())
                throw Refitting.differentRows(
                        context, fits.get(0).value(), fits.get(0).rows(), fit.value(), fit.rows());
        }
        if (fits.stream()
                        .map(fit -> fit instanceof MixedView && fit.number("nAGQ") > 1)
                        .distinct()
                        .count()
                > 1) {
            throw new EpiError(
                    "likelihoods with nAGQ > 1 cannot be compared with the others\nFit every model with the same nAGQ");
        }
        long restricted = Items.count(fits, fit -> fit instanceof MixedView view && view.isRestricted());
        if (restricted > 0 && refit) context.message("refitting model(s) with ML (instead of REML)");
        if (!refit && restricted > 0 && restricted < fits.size())
            context.warn("some models fit with REML = TRUE, some not");
        List<LogLikelihood> found = Items.map(
                fits, fit -> (refit && fit instanceof MixedView view ? view.unrestricted() : fit).likelihood());
        int[] order =
                Ordering.order(Dbl.tabulate(found.size(), m -> found.get(m).df()));
        IntFunction<LogLikelihood> at = m -> found.get(order[m]);
        IntToDoubleFunction ratio =
                m -> Math.max(0, 2 * (at.apply(m).value() - at.apply(m - 1).value()));
        IntToDoubleFunction df = m -> at.apply(m).df() - at.apply(m - 1).df();
        List<String> heading = new ArrayList<>();
        Call call = Models.call(fits.get(0).value());
        heading.add("Data: " + Deparser.brief(Null.or(call.arg("data"))));
        if (call.arg("subset") != null) heading.add("Subset: " + Deparser.brief(Null.or(call.arg("subset"))));
        heading.add("Models:");
        for (int m : order)
            heading.add(labels[m] + ": " + Deparser.line(fits.get(m).ask("formula")));
        return new AnovaTable(Positions.pick(labels, order))
                .add("npar", m -> at.apply(m).df())
                .add("AIC", m -> at.apply(m).criterion(2))
                .add("BIC", m -> at.apply(m).criterion(Math.log(fits.get(0).rows())))
                .add("logLik", m -> at.apply(m).value())
                .add("-2*log(L)", m -> at.apply(m).criterion(0))
                .addFromSecond("Chisq", ratio)
                .addFromSecond("Df", df)
                .addFromSecond("Pr(>Chisq)", m -> PValues.chiSquared(ratio.applyAsDouble(m), df.applyAsDouble(m)))
                .build(heading.toArray(String[]::new));
    }

    private static Value sequential(MixedView fit) {
        int[] assign = fit.assignment();
        int[] terms = Arrays.stream(assign).filter(t -> t > 0).distinct().toArray();
        double[] effects = LabelledMatrices.of(fit.value().get("RX")).times(fit.numbers("beta"));
        double[] df = Vectors.of(terms.length, t -> Vectors.count(assign.length, j -> assign[j] == terms[t]));
        double[] squares = Vectors.of(
                terms.length,
                t -> Vectors.sum(assign.length, j -> assign[j] == terms[t] ? effects[j] * effects[j] : 0));
        return new AnovaTable(Str.array(terms.length, t -> fit.terms().labels()[terms[t] - 1]))
                .addCounts("npar", df)
                .add("Sum Sq", squares)
                .add("Mean Sq", t -> squares[t] / df[t])
                .add("F value", t -> squares[t] / df[t] / Math.pow(fit.number("sigma"), 2))
                .build("Analysis of Variance Table");
    }

    @Builtin(
            name = "drop1.merMod",
            args = "object, scope, ~scale, test = c('none', 'Chisq'), k = 2, ~trace, !sumFun, ~...",
            help = "Compares a mixed model, by maximum likelihood, with each that has one fixed term fewer.")
    public static Value drop(Context context, Lst object, @Nullable Value scope, String test, double k) {
        MixedView fit = MixedView.of(context, object).unrestricted();
        String[] labels = SingleTerms.of(context, object, scope, false, 0, k).labels();
        List<Fitted.Size> sizes = new ArrayList<>(
                List.of(new Fitted.Size(fit.number("criterion"), -fit.logLik().df())));
        for (String label : labels) {
            int term = List.of(fit.terms().labels()).indexOf(label) + 1;
            sizes.add(fit.without(other -> other == term));
        }
        IntToDoubleFunction df = i -> sizes.get(i).df() - sizes.get(0).df();
        IntToDoubleFunction ratio = i -> sizes.get(i).value() - sizes.get(0).value();
        AnovaTable table = new AnovaTable(Str.array(sizes.size(), i -> i == 0 ? "<none>" : labels[i - 1]))
                .addFromSecond("npar", df)
                .add("AIC", i -> sizes.get(i).value() - k * sizes.get(i).df());
        if (test.equals("Chisq")) {
            table.addFromSecond("LRT", ratio)
                    .addFromSecond("Pr(Chi)", i -> PValues.chiSquared(ratio.applyAsDouble(i), df.applyAsDouble(i)));
        }
        return table.build("Single term deletions", "\nModel:", Deparser.text(object.get("formula")));
    }
}

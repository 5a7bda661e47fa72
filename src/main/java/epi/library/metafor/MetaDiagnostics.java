package epi.library.metafor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.fit.Fitted;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.meta.MetaRegression;
import epi.model.meta.StudyInfluence;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** How each study lies in a meta-analysis: residuals, influence and shrunken estimates. */
final class MetaDiagnostics {
    private MetaDiagnostics() {}

    private static StudyInfluence.Summary summary(Lst fit) {
        Matrix covariance = LabelledMatrices.of(fit.get("vb"));
        double plain =
                MetaFitting.model(fit).at(fit.number("tau2")).covariance().get(0, 0);
        return new StudyInfluence.Summary(
                fit.numbers("beta"), covariance, fit.number("tau2"), covariance.get(0, 0) / plain);
    }

    /** The fits without each study, and what they show. */
    record Deletions(Lst fit, List<Lst> fits, List<StudyInfluence> studies) {
        static Deletions of(Lst fit) {
            int k = (int) fit.number("k");
            if (k <= fit.number("p") + 1) throw new EpiError("there are too few studies to leave one out");
            List<Lst> fits = Positions.each(k, i -> MetaMethods.refitted(fit, Positions.except(k, i)));
            MetaRegression model = MetaFitting.model(fit);
            StudyInfluence.Summary all = summary(fit);
            return new Deletions(
                    fit, fits, Positions.each(k, i -> StudyInfluence.of(model, i, all, summary(fits.get(i)))));
        }

        double[] each(ToDoubleFunction<StudyInfluence> measure) {
            return Items.doubles(studies, measure);
        }

        Lst.Builder shifts() {
            String[] names = fit.vector("X").labels(1);
            Lst.Builder columns = Lst.builder();
            for (int j : Vectors.range(names.length))
                columns.add(names[j].replaceAll("[^\\p{L}\\p{N}_]", "."), each(study -> study.shifts()[j]));
            return columns;
        }
    }

    private static Lst listed(Lst.Builder columns, Lst fit, @Nullable Value digits) {
        return columns.add("slab", fit.get("slab"))
                .add("digits", digits != null ? digits : fit.get("digits"))
                .build("list.rma");
    }

    /** The variance of each fitted value. */
    private static double[] fittedVariances(Lst fit) {
        Matrix x = LabelledMatrices.of(fit.get("X"));
        Matrix covariance = LabelledMatrices.of(fit.get("vb"));
        return covariance.quadraticForms(x);
    }

    @Builtin(
            name = {"rstandard.rma.uni", "rstudent.rma.uni"},
            args = "model, digits, !type = 'marginal', ~...",
            help = "Each study's residual with its standard error, from the whole fit or from that of the others.")
    static Lst residuals(Context context, Lst fit, @Nullable Value digits) {
        return standardised(fit, context.name().startsWith("rstudent"), digits);
    }

    static Lst standardised(Lst fit, boolean deleted, @Nullable Value digits) {
        double[] residuals;
        double[] errors;
        if (deleted) {
            Deletions all = Deletions.of(fit);
            residuals = all.each(StudyInfluence::residual);
            errors = all.each(StudyInfluence::error);
        } else {
            residuals = MetaFitting.model(fit).at(fit.number("tau2")).residuals();
            double[] fitted = fittedVariances(fit);
            double scale = summary(fit).scale();
            errors = Vectors.of(
                    fitted.length, i -> Math.sqrt(fit.numbers("vi")[i] + fit.number("tau2") - fitted[i] / scale));
        }
        return listed(
                Lst.builder()
                        .add("resid", residuals)
                        .add("se", errors)
                        .add("z", Vectors.of(errors.length, i -> residuals[i] / errors[i])),
                fit,
                digits);
    }

    @Builtin(
            name = {"cooks.distance.rma.uni", "hatvalues.rma.uni"},
            args = "model, !type = 'diagonal', ~...",
            help = "Each study's Cook's distance or leverage.")
    static Value measure(Context context, Lst fit) {
        return Dbl.named(
                Deletions.of(fit)
                        .each(context.name().startsWith("hat") ? StudyInfluence::leverage : StudyInfluence::cook),
                fit.texts("slab"));
    }

    @Builtin(
            name = "influence.rma.uni",
            args = "model, digits, ~...",
            help = "What leaving out each study does to a meta-analysis.")
    static Value influence(Lst fit, @Nullable Value digits) {
        Deletions all = Deletions.of(fit);
        int k = all.fits.size();
        Lgl large = Lgl.tabulate(k, i -> all.studies.get(i).isLarge(k));
        Lst.Builder columns = Lst.builder()
                .add("rstudent", all.each(study -> study.residual() / study.error()))
                .add("dffits", all.each(StudyInfluence::fitShift))
                .add("cook.d", all.each(StudyInfluence::cook))
                .add("cov.r", all.each(StudyInfluence::covarianceRatio))
                .add("tau2.del", Vectors.of(k, i -> all.fits.get(i).number("tau2")))
                .add("QE.del", Vectors.of(k, i -> all.fits.get(i).number("QE")))
                .add("hat", all.each(StudyInfluence::leverage))
                .add("weight", MetaMethods.weights(fit).doubles())
                .add("inf", Str.tabulate(k, i -> large.isTrue(i) ? "*" : ""));
        return Lst.builder()
                .add("inf", listed(columns, fit, digits))
                .add("dfbs", listed(all.shifts(), fit, digits))
                .add("is.infl", large)
                .build("infl.rma.uni");
    }

    @Builtin(
            name = "print.infl.rma.uni",
            args = "x, digits, !infonly = FALSE, ~...",
            help = "Prints the influence of each study.")
    static void print(Context context, Lst x, @Nullable Value digits) {
        Lst measures = x.list("inf")
                .with("digits", digits != null ? digits : x.list("inf").get("digits"));
        Lst shifts = x.list("dfbs").with("digits", measures.get("digits"));
        if (shifts.indexOf("slab") == 1) {
            Lst.Builder columns = Lst.builder().addAll(measures.where(j -> j < measures.indexOf("inf")));
            context.print(listed(columns.add("dfbs", shifts.get(0)).add("inf", measures.get("inf")), measures, null));
            return;
        }
        context.out("$inf\n");
        context.print(measures);
        context.out("$dfbs\n");
        context.print(shifts);
    }

    @Builtin(
            name = {"blup", "ranef.rma.uni"},
            args = "x, level, digits, transf, !targs, ~...",
            help = "Each study's true effect, or its distance from the mean, as the others shrink it.")
    static Value shrunken(
            Context context, Value x, @Nullable Double level, @Nullable Value digits, @Nullable Value transform) {
        Lst fit = MetaMethods.fit(x);
        boolean whole = context.name().equals("blup");
        double tau2 = fit.number("tau2");
        double[] y = fit.numbers("yi");
        double[] v = fit.numbers("vi");
        double[] residuals = MetaFitting.model(fit).at(tau2).residuals();
        double[] fitted = fittedVariances(fit);
        double[] share = Vectors.map(v, own -> tau2 / (tau2 + own));
        double[] estimates = Vectors.of(y.length, i -> share[i] * residuals[i] + (whole ? y[i] - residuals[i] : 0));
        double[] errors = Vectors.of(
                y.length, i -> Math.sqrt(share[i] * v[i] + Math.pow(whole ? 1 - share[i] : share[i], 2) * fitted[i]));
        double critical = Wald.critical(
                level == null ? 1 - fit.number("level") : Studies.level(level),
                Fitted.of(context, fit).referenceDf());
        Matrix shown = MetaMethods.transformed(
                context,
                transform,
                estimates,
                Vectors.along(estimates, errors, -critical),
                Vectors.along(estimates, errors, critical));
        Lst.Builder columns = Lst.builder().add("pred", shown.column(0));
        if (transform == null) columns.add("se", errors);
        return listed(columns.add("pi.lb", shown.column(1)).add("pi.ub", shown.column(2)), fit, digits);
    }
}

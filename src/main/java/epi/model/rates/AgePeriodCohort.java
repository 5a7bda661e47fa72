package epi.model.rates;

import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.GlmFit;
import java.util.ArrayList;
import java.util.List;

/**
 * The age-period-cohort model and its submodels, in the parametrisations of Carstensen (2007). The major scale is the one, period or
 * cohort, that carries the drift and to whose reference point the age effects refer; the minor is the other.
 */
public record AgePeriodCohort(RateCells cells, TimeEffect age, Scale major, Scale minor) {
    /** Period or cohort. If it is pinned, its curvature is zero at the reference, and otherwise on average. */
    public record Scale(double[] values, TimeEffect effect, double reference, boolean pinned) {
        TimeEffect line() {
            return x -> Matrix.ofColumn(Vectors.map(x, value -> value - reference));
        }

        /** What is left of the effect without its trend. */
        TimeEffect curvature(double[] weights) {
            TimeEffect flat = effect.detrended(values, weights);
            return pinned ? flat.relativeTo(reference) : flat;
        }

        /** The drift and then the curvature. */
        TimeEffect whole(double[] weights) {
            TimeEffect bend = curvature(weights);
            return x -> line().at(x).beside(bend.at(x));
        }

        Matrix columns() {
            return effect.at(values);
        }
    }

    public record Effects(
            List<GlmFit> fits, EffectCurve age, EffectCurve major, EffectCurve minor, EffectCurve drift) {}

    private Matrix ages() {
        return age.withConstant().at(cells.age());
    }

    public GlmFit ageAlone() {
        return cells.fit(null, ages());
    }

    public GlmFit withDrift() {
        return cells.fit(null, ages(), major.line().at(major.values));
    }

    public GlmFit with(Scale scale) {
        return cells.fit(null, ages(), scale.columns());
    }

    /** The drift of a fit whose first column after the ages is a straight line. */
    public EffectCurve drift(GlmFit fit) {
        return EffectCurve.of(fit, ages().cols(), Matrix::ofColumn, new double[] {1});
    }

    /** By maximum likelihood. The weights define what it is for an effect to have no trend. */
    public Effects joint(double[] weights, boolean driftApart) {
        TimeEffect bend = major.curvature(weights);
        TimeEffect whole = major.whole(weights);
        TimeEffect other = minor.curvature(weights);
        int first = ages().cols();
        Matrix columns = whole.at(major.values);
        GlmFit fit = cells.fit(null, ages(), columns, other.at(minor.values));
        return new Effects(
                List.of(fit),
                EffectCurve.of(fit, 0, age.withConstant(), cells.age()),
                driftApart
                        ? EffectCurve.of(fit, first + 1, bend, major.values)
                        : EffectCurve.of(fit, first, whole, major.values),
                EffectCurve.of(fit, first + columns.cols(), other, minor.values),
                drift(fit));
    }

    /** Each scale fitted to what those before it leave; the first model has age with the major scale, or with its drift alone. */
    public Effects sequential(double[] weights, boolean driftFirst) {
        List<GlmFit> fits = new ArrayList<>();
        TimeEffect relative = major.whole(weights);
        GlmFit base = driftFirst ? withDrift() : cells.fit(null, ages(), relative.at(major.values));
        fits.add(base);
        EffectCurve second =
                driftFirst ? residual(fits, major) : EffectCurve.of(base, ages().cols(), relative, major.values);
        EffectCurve third = residual(fits, minor);
        return new Effects(
                fits, EffectCurve.of(base, 0, age.withConstant(), cells.age()), second, third, drift(withDrift()));
    }

    private EffectCurve residual(List<GlmFit> fits, Scale scale) {
        TimeEffect effect = scale.effect.withConstant();
        GlmFit fit = cells.fit(cells.predictor(fits.get(fits.size() - 1)), effect.at(scale.values));
        fits.add(fit);
        return EffectCurve.of(fit, 0, effect, scale.values);
    }
}

package epi.library.epi.intervals;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.fit.Families;
import epi.library.splines.SplineBases;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.math.spline.NaturalSplines;
import epi.model.design.Projections;
import epi.model.glm.Family;
import epi.model.glm.StandardErrors;
import epi.model.survival.RadixOrder;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The Epi package's family, splines and harmonics for models of rates. */
final class RateModelTerms {
    private RateModelTerms() {}

    @Builtin(
            name = "poisreg",
            args = "link = 'log'",
            help = "The Poisson family for a response cbind(events, time), whose fitted values are rates.")
    static Value poisreg(Context context, Lazy link) {
        Lst chosen = Families.link(context, link, "poisreg", "log", "identity", "sqrt", "inverse");
        return Families.object(context, "poisson", "poisreg", StandardErrors.POISSON, Family.Kind.FULL, chosen);
    }

    @Builtin(
            name = "Ns",
            args =
                    "x, ref = NULL, df = NULL, knots = NULL, intercept = FALSE, Boundary.knots = NULL, fixsl = c(FALSE, FALSE), detrend = FALSE",
            help = "Natural splines whose outer knots are the boundary, optionally zero at a reference point.")
    static Value splines(
            Context context,
            Vector x,
            @Nullable Double ref,
            @Nullable Integer df,
            @Nullable Vector knots,
            boolean interceptGiven,
            @Nullable Vector boundaryGiven,
            boolean[] flat,
            Vector detrend) {
        if (flat.length != 2) throw new EpiError("'fixsl' must be two logical values, for the lower and the upper end");
        boolean detrended = !(detrend instanceof Lgl flag) || flag.isTrue(0);
        boolean intercept = interceptGiven && ref == null && !detrended;
        Vector inner = knots;
        Vector boundary = boundaryGiven;
        if (knots != null && boundary == null) {
            double[] sorted = RadixOrder.distinct(knots.doubles());
            if (sorted.length < 2) {
                throw new EpiError("'knots' must hold at least two different values: the outer ones are the boundary");
            }
            inner = Dbl.of(sorted).slice(1, sorted.length - 1);
            boundary = Dbl.of(sorted[0], sorted[sorted.length - 1]);
        }
        Vector basis = SplineBases.natural(context, x, df, inner, intercept, boundary);
        double[] placed = basis.attrOrNull("knots").doubles();
        double[] ends = basis.attrOrNull("Boundary.knots").doubles();
        boolean clamped = !detrended && (flat[0] || flat[1]);
        java.util.function.Function<double[], Matrix> at = points -> NaturalSplines.basis(
                points, placed, ends[0], ends[1], intercept, clamped && flat[0], clamped && flat[1]);
        Matrix columns = clamped ? at.apply(x.doubles()) : LabelledMatrices.of(basis);
        double[] weights = detrend instanceof Lgl ? Vectors.filled(x.length(), 1) : detrend.doubles();
        if (detrended) columns = Projections.withoutTrend(columns, x.doubles(), weights);
        if (ref != null && !detrended) {
            double[] atReference = at.apply(new double[] {ref}).data();
            Matrix plain = columns;
            columns = plain.sameShape((i, j) -> plain.get(i, j) - atReference[j]);
        } else if (ref != null) {
            context.warn("ref= is ignored when detrend= is given");
        }
        Vector result = LabelledMatrices.value(
                columns, x.names(), Int.range(1, columns.cols()).strings());
        result = result.withAttributes(
                        result.attributes().plus(basis.attributes().withoutShape()))
                .withClass("cns", "basis", "matrix");
        return detrended ? result.withAttr("detrend", Lgl.TRUE).withAttr("proj.wt", Dbl.of(weights)) : result;
    }

    @Builtin(
            name = "detrend",
            args = "M, t, weight",
            help = "The columns of a matrix with the intercept and the trend in t projected out.")
    static Value detrend(Vector m, double[] time, double @Nullable [] weights) {
        Matrix left = Projections.withoutTrend(
                LabelledMatrices.of(m), time, weights != null ? weights : Vectors.filled(time.length, 1));
        String[] names = m.dimnames(1);
        return LabelledMatrices.value(left, null, names == null ? null : Arrays.copyOf(names, left.cols()));
    }

    @Builtin(
            name = "harm",
            args = "x, ord = 1, per = 1, verbose",
            help = "Sines and cosines for a periodic effect, such as the season.")
    static Value harmonics(Context context, Vector x, int order, double periodGiven, @Nullable Boolean verbose) {
        boolean dates = x.inherits("Date");
        if (!dates && !x.isNumeric()) throw new EpiError("'x' must be numeric or dates, not " + x.describe());
        if (order < 1) throw new EpiError("'ord' must be at least 1");
        double period = dates && !context.has("per") ? 365.25 : periodGiven;
        if (verbose != null ? verbose : dates) {
            if (dates) context.out("Note: Date variable " + context.label("x") + " was converted to days.\n");
            context.out("Note: Period taken to be " + Dbl.of(period).strings()[0] + " \n");
        }
        double[] times = x.doubles();
        Matrix basis = Matrix.of(times.length, Positions.size(2.0 * order), (i, j) -> {
            int harmonic = j / 2 + 1;
            double angle = 2 * Math.PI * harmonic * times[i] / period;
            return j % 2 == 0 ? Math.sin(angle) : Math.cos(angle);
        });
        return LabelledMatrices.value(
                basis, null, Str.array(basis.cols(), j -> (j % 2 == 0 ? "sin" : "cos") + (j / 2 + 1)));
    }
}

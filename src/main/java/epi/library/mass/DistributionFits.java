package epi.library.mass;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.support.LabelledMatrices;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.describe.LawFit;
import epi.model.inference.CovarianceAlgebra;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Maximum likelihood for the parameters of a distribution, from one sample. */
final class DistributionFits {
    private DistributionFits() {}

    /** The density is a builtin that takes the estimates by these names. */
    private record Estimate(String density, LawFit fit, String... names) {
        /** With the parameters that starting values name, in their order; null unless they name each once. */
        @Nullable
        Estimate inTermsOf(String[] wanted) {
            double[] p = fit.parameters();
            boolean scale = density.equals("dgamma") && List.of(wanted).contains("scale");
            boolean prob = density.equals("dnbinom") && List.of(wanted).contains("prob");
            double chance = prob ? p[0] / (p[0] + p[1]) : 0;
            LawFit moved = scale
                    ? fit.withSecond(1 / p[1], 0, -p[1] * p[1])
                    : prob ? fit.withSecond(chance, p[1] / p[0], -p[0] / (chance * chance)) : fit;
            Str known = scale || prob ? Str.of(names[0], scale ? "scale" : "prob") : Str.of(names);
            int[] order = Groups.match(Str.of(wanted), known);
            if (!Arrays.equals(Arrays.stream(order).sorted().toArray(), Vectors.range(names.length))) return null;
            return new Estimate(
                    density,
                    new LawFit(
                            Vectors.select(moved.parameters(), order),
                            moved.information().select(order, order)),
                    wanted);
        }
    }

    @Builtin(
            name = "fitdistr",
            args = "x, densfun, start, !...",
            help = "Fits a named distribution to a sample by maximum likelihood.")
    static Value fit(Context context, Vector x, Value densfun, @Nullable Vector start) {
        if (!x.isNumeric() || x.length() == 0) throw new EpiError("'x' must be a non-empty numeric vector");
        if (!Vectors.allFinite(x.doubles())) throw new EpiError("'x' contains missing or infinite values");
        Estimate usual =
                estimate(x.doubles(), densfun instanceof Str name ? name.text(0).toLowerCase(Locale.ROOT) : "");
        Estimate estimate = start == null ? usual : started(context, usual, x.doubles(), LabelledMatrices.names(start));
        Vector values = Dbl.named(estimate.fit.parameters(), estimate.names);
        if (!Vectors.allFinite(estimate.fit.information().data())) {
            throw new EpiError("the sample does not vary, so the estimates have no standard errors");
        }
        if (List.of("dgamma", "dweibull", "dnbinom").contains(estimate.density)) {
            context.note("fitdistr() converges fully; R stops its search early, so its last digits differ.");
        }
        Dots arguments = Dots.of(x)
                .and(Dots.fromList(context.invoke("as.list", values).asList()))
                .and("log", true);
        String[] names = estimate.names;
        Matrix covariance = CovarianceAlgebra.ofInformation(estimate.fit.information());
        return Lst.builder()
                .add("estimate", values)
                .add("sd", Dbl.named(LabelledMatrices.standardErrors(covariance), names))
                .add("vcov", LabelledMatrices.value(covariance, names, names))
                .add("n", x.length())
                .add(
                        "loglik",
                        Vectors.sum(context.invoke(estimate.density, arguments).doubles()))
                .build("fitdistr");
    }

    /** As in R, a parameter without a starting value keeps the density's default, if it has one. */
    private static Estimate started(Context context, Estimate usual, double[] x, String[] named) {
        Estimate whole = usual.inTermsOf(named);
        if (whole != null) return whole;
        if (List.of(named).equals(List.of("shape")) && usual.names[0].equals("shape")) {
            context.note("'start' names only the shape, so the " + usual.names[1] + " is held at 1, as in R.");
            return new Estimate(
                    usual.density,
                    usual.density.equals("dgamma") ? LawFit.gammaShape(x) : LawFit.weibullShape(x),
                    "shape");
        }
        context.note("'start' does not name " + Names.listed(usual.names) + ", so it is passed over; R would stop.");
        return usual;
    }

    private static Estimate estimate(double[] x, String name) {
        double least = Arrays.stream(x).min().orElseThrow();
        if (List.of("lognormal", "log-normal", "gamma", "weibull").contains(name)
                ? least <= 0
                : least < 0 && !name.equals("normal")) {
            throw new EpiError("'x' has values that the " + name + " distribution cannot take");
        }
        return switch (name) {
            case "normal" -> new Estimate("dnorm", LawFit.normal(x), "mean", "sd");
            case "lognormal", "log-normal" ->
                new Estimate("dlnorm", LawFit.normal(Vectors.map(x, Math::log)), "meanlog", "sdlog");
            case "poisson" -> new Estimate("dpois", LawFit.poisson(x), "lambda");
            case "exponential" -> new Estimate("dexp", LawFit.exponential(x), "rate");
            case "geometric" -> new Estimate("dgeom", LawFit.geometric(x), "prob");
            case "gamma" -> new Estimate("dgamma", LawFit.gamma(x), "shape", "rate");
            case "weibull" -> new Estimate("dweibull", LawFit.weibull(x), "shape", "scale");
            case "negative binomial" -> new Estimate("dnbinom", LawFit.negativeBinomial(x), "size", "mu");
            default ->
                throw new EpiError(
                        "unsupported distribution\nfitdistr() in epi takes \"normal\", \"lognormal\", \"Poisson\", \"exponential\", \"geometric\", \"gamma\", \"Weibull\" or \"negative binomial\"");
        };
    }

    @Builtin(
            name = "print.fitdistr",
            args = "x, digits = NULL, ~...",
            help = "Prints estimates above their standard errors.")
    static void print(Context context, Lst x, @Nullable Integer digits) {
        Prose prose = new Prose(context);
        String[] names = LabelledMatrices.names(x.vector("estimate"));
        double[] both = Matrix.ofRows(x.numbers("estimate"), x.numbers("sd")).data();
        String[] text = prose.format(Objects.requireNonNullElse(digits, context.digits()), both);
        int width = text[0].length() + 2;
        String[] headings = Items.strings(names, name -> " ".repeat(Math.max(0, width + 2 - name.length()) / 2) + name);
        prose.plain(
                Str.tabulate(text.length, k -> k % 2 == 0 ? " " + text[k] + " " : "(" + text[k] + ")")
                        .asMatrix(2, names.length, new String[] {"", ""}, headings),
                false,
                1);
    }

    @Builtin(name = "coef.fitdistr", args = "object, ~...", help = "The estimates of a fitted distribution.")
    static Value coefficients(Lst object) {
        return object.get("estimate");
    }

    @ModelClass(
            name = "fitdistr",
            methods = {"vcov", "logLik"})
    static final class FittedLaw extends Fitted {
        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(value().get("vcov"));
        }

        @Override
        protected LogLikelihood logLik() {
            return new LogLikelihood(number("loglik"), names().length, rows());
        }
    }
}

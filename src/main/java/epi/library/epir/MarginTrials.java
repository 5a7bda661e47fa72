package epi.library.epir;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.stats.tests.Htest;
import epi.math.distribution.Normal;
import epi.math.linear.Vectors;
import epi.model.inference.Wald;
import epi.model.planning.PlannedTest;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Value;
import epi.value.Vector;

/** Trials against a margin, after Chow, Shao and Wang (2008), and surveys that estimate to a given precision. */
final class MarginTrials {
    private static final String TRIAL = "delta, n, power, r = 1, nfractional = FALSE, alpha";
    private static final String EQUIVALENCE =
            "delta, n, power, r = 1, !type = 'equivalence', nfractional = FALSE, alpha";

    private MarginTrials() {}

    record Trial(double delta, Vector n, Vector power, double r, boolean nfractional, double alpha) {
        Value plan(Context context, double difference, double treatedVariance, double controlVariance) {
            String design = context.name();
            if (!(delta >= 0 && r > 0 && alpha > 0 && alpha < 1))
                throw new EpiError("'delta' must not be negative, 'r' must be positive, and 'alpha' between 0 and 1");
            boolean both = design.contains("equ");
            double gap = both
                    ? delta - Math.abs(difference)
                    : design.contains("ninf") ? difference + delta : difference - delta;
            if (!(gap > 0))
                throw new EpiError(
                        "the expected difference is not on the right side of the margin 'delta', so no size would show it");
            double critical = Normal.standardQuantile(1 - alpha);
            double total = StudySizes.number(n);
            double achieved = StudySizes.number(power);
            double controls;
            if (StudySizes.isSizeSought(total, achieved)) {
                double unit = PlannedTest.ofVariance(gap, treatedVariance / r + controlVariance)
                        .size(critical, both ? (1 + achieved) / 2 : achieved);
                controls = whole(unit);
                total = controls + whole(r * (r == Math.rint(r) ? controls : unit));
            } else {
                controls = whole(total / (1 + r));
                double treated = design.endsWith("b") || both ? total - controls : r * controls;
                double z = gap / Math.sqrt(treatedVariance / treated + controlVariance / controls);
                achieved = Normal.STANDARD.cdf(z - critical)
                        + (design.contains("ninf") ? 0 : Normal.STANDARD.cdf(-z - critical));
                if (both) achieved = Math.max(0, 2 * achieved - 1);
                if (design.equals("epi.ssequb") || (design.equals("epi.sssupb") && r != 1))
                    context.note(StudySizes.INVERSE);
            }
            return Lst.builder()
                    .add("n.total", total)
                    .add("n.treat", total - controls)
                    .add("n.control", controls)
                    .add("delta", delta)
                    .add("power", achieved)
                    .build();
        }

        private double whole(double size) {
            return nfractional ? size : Math.ceil(size);
        }
    }

    @Builtin(
            name = {"epi.ssninfb", "epi.sssupb"},
            args = "treat, control, " + TRIAL,
            help =
                    "The size or the power of a trial to show that a proportion is not inferior, or is superior, by the margin delta.")
    static Value binary(Context context, Vector treated, Vector controls, Trial trial) {
        double p1 = StudySizes.proportion(treated);
        double p0 = StudySizes.proportion(controls);
        return trial.plan(context, p1 - p0, p1 * (1 - p1), p0 * (1 - p0));
    }

    @Builtin(
            name = {"epi.ssninfc", "epi.sssupc"},
            args = "treat, control, sigma, " + TRIAL,
            help =
                    "The size or the power of a trial to show that a mean is not inferior, or is superior, by the margin delta.")
    static Value continuous(Context context, double treated, double controls, double sd, Trial trial) {
        return trial.plan(context, treated - controls, sd * sd, sd * sd);
    }

    @Builtin(
            name = "epi.ssequb",
            args = "treat, control, " + EQUIVALENCE,
            help = "The size or the power of a trial to show that two proportions are within delta.")
    static Value equivalentBinary(Context context, Vector treated, Vector controls, Trial trial) {
        return binary(context, treated, controls, trial);
    }

    @Builtin(
            name = "epi.ssequc",
            args = "treat, control, sigma, " + EQUIVALENCE,
            help = "The size or the power of a trial to show that two means are within delta.")
    static Value equivalentContinuous(Context context, double treated, double controls, double sd, Trial trial) {
        return continuous(context, treated, controls, sd, trial);
    }

    record Precision(double epsilon, String error, boolean nfractional, double confLevel) {
        double size(double estimate, double variance) {
            Htest.checkLevel(confLevel);
            return variance
                    * Math.pow(Wald.critical(confLevel) / (error.equals("relative") ? epsilon * estimate : epsilon), 2);
        }

        double whole(double size) {
            return nfractional ? size : Math.ceil(size);
        }
    }

    @Builtin(
            name = "epi.sssimpleestb",
            args =
                    "N = NA, Py, epsilon, error = c('relative', 'absolute'), se, sp, nfractional = FALSE, conf.level = 0.95",
            help =
                    "The size of a random sample that estimates a prevalence to within epsilon, with a test of this sensitivity and specificity.")
    static double prevalence(
            Vector population, Vector expected, Precision precision, double sensitivity, double specificity) {
        double p = StudySizes.proportion(expected);
        double apparent = p * sensitivity + (1 - p) * (1 - specificity);
        return precision.whole(PlannedTest.fromPopulation(
                precision.size(p, apparent * (1 - apparent) / Math.pow(sensitivity + specificity - 1, 2)),
                StudySizes.number(population)));
    }

    @Builtin(
            name = "epi.sssimpleestc",
            args =
                    "N = NA, xbar, sigma, epsilon, error = c('relative', 'absolute'), nfractional = FALSE, conf.level = 0.95",
            help = "The size of a random sample that estimates a mean to within epsilon.")
    static double mean(Vector population, double expected, double sd, Precision precision) {
        // epiR's sizes show that it takes ten million for a population of unknown size.
        return precision.whole(PlannedTest.fromPopulation(
                precision.size(expected, sd * sd), population.anyNa() ? 1e7 : StudySizes.number(population)));
    }

    @Builtin(
            name = "epi.ssclus1estb",
            args =
                    "!N.psu = NA, b, Py, epsilon, error = c('relative', 'absolute'), rho, nfractional = FALSE, conf.level = 0.95",
            help =
                    "The clusters of b people, or of mean and standard deviation b, that estimate a prevalence to within epsilon.")
    static Value clusters(Context context, double[] sizes, Vector expected, Precision precision, double correlation) {
        if (sizes.length != 1 && sizes.length != 2)
            throw new EpiError("'b' must be the size of a cluster, or the mean and standard deviation of the sizes");
        double p = StudySizes.proportion(expected);
        double effect = 1 + (Vectors.dot(sizes, sizes) / sizes[0] - 1) * correlation;
        double people = precision.size(p, p * (1 - p) * effect);
        if (people / sizes[0] <= 24)
            context.warn("At least 25 primary sampling units are recommended for one-stage cluster sampling designs.");
        return Lst.builder()
                .add("n.psu", precision.whole(people / sizes[0]))
                .add("n.ssu", precision.whole(people))
                .add("DEF", effect)
                .add("rho", correlation)
                .build();
    }

    @Builtin(
            name = "epi.ssdxsesp",
            args =
                    "test, type = c('se', 'sp'), Py, epsilon, error = c('relative', 'absolute'), nfractional = FALSE, conf.level = 0.95",
            help =
                    "How many people estimate a test's sensitivity or specificity to within epsilon, at the prevalence Py. As in epiR, a relative error is a share of Py.")
    static double accuracy(Vector expected, String type, Vector prevalence, Precision precision) {
        double p = StudySizes.proportion(expected);
        double ill = StudySizes.proportion(prevalence);
        return precision.whole(precision.size(ill, p * (1 - p)) / (type.equals("se") ? ill : 1 - ill));
    }
}

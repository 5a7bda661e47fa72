package epi.library.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import epi.Session;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Each analysis against published figures, a closed form or a model that must agree with it. */
class AnalysesTest {
    private static final String ALCOHOL = "cbind(ncases, ncontrols) ~ I(alcgp >= '80-119') | agegp, esoph";
    private static final String DOCTORS = "cbind(y, n) ~ smoke | age, boot::breslow";

    private final Session session = new Session();

    @AfterEach
    void close() {
        session.close();
    }

    private void expect(String code, double tolerance, double... values) {
        assertThat(session.numbers(code)).as(code).containsExactly(values, within(tolerance));
    }

    private void agree(String code, String other) {
        expect(code, 1e-6, session.numbers(other));
    }

    /** Breslow and Day (1980), chapter 4, with the limits of Robins, Breslow and Greenland. Two strata have a zero. */
    @Test
    void oesophagealCancer() {
        session.value("s <- strat2by2(" + ALCOHOL + ", measure = 'OR')");
        expect("s$summary['Mantel-Haenszel', ]", 0.005, 5.158, 3.56, 7.47);
        expect("s$tests[c(1, 3, 4), 'Chisq']", 0.01, 85.01, 9.32, 9.30);
        expect("or.trend(" + ALCOHOL + ")$tests['Trend', 'Chisq']", 0.01, 0.44);
        agree("or.trend(" + ALCOHOL + ")$tests", "or.trend(" + ALCOHOL + ", scores = seq(30, 80, 10))$tests");
        agree("s$summary[3, 2]", "s$summary[2, 1] ^ (1 - qnorm(0.975) / sqrt(s$tests[1, 1]))");
    }

    @Test
    void britishDoctors() {
        expect(
                "strat2by2(" + DOCTORS + ", measure = 'IRR')$summary['Mantel-Haenszel', ]",
                0.0005,
                1.4247,
                1.1547,
                1.7578);
        session.value(
                "b <- boot::breslow; s <- b[b$smoke == 1, ]; u <- b[b$smoke == 0, ]; expected <- sum(s$n * u$y / u$n)");
        agree(
                "std.ratio(" + DOCTORS + ", measure = 'IRR')$summary[2:3, 1]",
                "c(sum(s$y) / expected, sum(u$n * s$y / s$n) / sum(u$y))");
        agree(
                "smr(" + DOCTORS + ", std = '0')$ratios[2, 3:6]",
                "with(poisson.test(sum(s$y), expected), c(estimate, conf.int, p.value))");
        agree("smr(cbind(y, n) ~ 1 | age, s, std = 1000 * u$y / u$n, scale = 1000)$ratios[, 'Expected']", "expected");
        agree(
                "std.rate(" + DOCTORS + ", std = 5:1, scale = 1e5)$rates[2, c(3, 5:7)]",
                "1e5 * ageadjust.direct(s$y, s$n, stdpop = 5:1)");
        agree(
                "std.rate(" + DOCTORS + ", std = '0')$ratios[, 1:3]",
                "std.ratio(" + DOCTORS + ", measure = 'IRR')$summary[3, ]");
    }

    @Test
    void risksAgreeWithEpiRAndWithWeightedLeastSquares() {
        session.value(
                "s <- strat2by2(low ~ smoke | race, MASS::birthwt); y <- log(s$strata[, 'RR']); w <- (qnorm(0.975) / log(s$strata[, 7] / s$strata[, 5]))^2");
        expect(
                "c(s$summary[2, ], s$tests[2, 1], s$change[, 'Ratio'])",
                1e-6,
                2.151392,
                1.292761,
                3.580311,
                3.861529,
                1.607642 / 2.151392);
        agree("s$summary[4, 1]", "exp(weighted.mean(y, w))");
        agree("strat2by2(with(MASS::birthwt, table(-smoke, -low, race)))$summary", "s$summary");
        agree(
                "strat2by2(low ~ smoke | race, as.data.frame(xtabs(~ low + smoke + race, MASS::birthwt)), weights = Freq)$summary",
                "s$summary");
    }

    @Test
    void theTrendOfOneTableIsArmitagesWithOneLess() {
        session.value("cases <- c(0, 9, 20); n <- c(30, 50, 60)");
        agree("mh.trend(cbind(cases, n - cases))$tests[, 'Chisq']", "prop.trend.test(cases, n)$statistic * 139 / 140");
        agree("mh.trend(" + ALCOHOL + ")$tests[, 'Chisq']", "strat2by2(" + ALCOHOL + ", 'OR')$tests[1, 1]");
    }

    @Test
    void matchedPairsHaveClosedForms() {
        session.value("pairs <- matrix(c(27, 3, 29, 4), 2); z <- qnorm(0.975) * c(0, -1, 1)");
        agree("matched(pairs)$summary[, 3:5]", "29 / 3 * exp(z * sqrt(1 / 29 + 1 / 3))");
        agree("matched(pairs, measure = 'RR')$summary[, 3:5]", "56 / 30 * exp(z * sqrt(32 / (56 * 30)))");
        agree("matched(pairs)$tests[, 1]", "mcnemar.test(pairs, correct = FALSE)$statistic");
        agree(
                "matched(array(c(pairs, 5, 8, 10, 2), c(2, 2, 2)))$tests['Interaction', 1]",
                "suppressWarnings(chisq.test(matrix(c(29, 3, 10, 8), 2), correct = FALSE))$statistic");
        expect(
                "matched(matrix(c(5, 0, 6, 2), 2))$exact[, c(2, 4)]",
                1e-6,
                1 / (Math.pow(0.025, -1.0 / 6) - 1),
                2 / 64.0);
    }

    /** The endometrial cancer study of Breslow and Day (1980), chapter 5, with four controls for each case. */
    @Test
    void matchedSets() {
        session.value("m <- matched(d ~ est | set, Epi::bdendo)");
        expect("c(m$summary[, 'OR'], m$tests[, 1])", 0.005, 8.46, 31.16);
        agree("m$exact[, 'OR']", "exp(coef(clogit(d ~ est + strata(set), Epi::bdendo)))");
    }

    /** From epiR 2.0.80's epi.interaction. */
    @Test
    void additiveInteraction() {
        expect(
                "t(ci.reri(glm(low ~ smoke * ui + age, binomial, MASS::birthwt))$interaction[1:3, ])",
                2e-6,
                -0.7579515,
                -6.203942,
                4.688039,
                -0.2069286,
                -1.860546,
                1.446689,
                0.7784297,
                0.1232408,
                4.916819);
        session.value("d <- transform(survival::lung, a = sex == 1, b = age > 65)");
        agree(
                "ci.reri(coxph(Surv(time, status) ~ a * b, d))$interaction",
                "ci.reri(coxph(Surv(time, status) ~ interaction(a, b), d), 1:3, joint = TRUE)$interaction");
    }

    @Test
    void calibrationAndDiscrimination() {
        session.value(
                "m <- glm(low ~ lwt + age, binomial, MASS::birthwt); lung <- survival::lung; f <- coxph(Surv(time, status) ~ age + sex, lung)");
        agree("calibration(m)$tests[, c(1, 3)]", "with(hoslem.test(m$y, fitted(m)), c(statistic, p.value))");
        agree(
                "calibration(f, time = 365)$overall[, 2:3]",
                "1 - c(mean(summary(survfit(f, lung), times = 365)$surv), summary(survfit(Surv(time, status) ~ 1, lung), times = 365)$surv)");
        agree("cstat(m)$summary[, c(2, 1, 3)]", "ci.auc(m$y, m$linear.predictors, quiet = TRUE)");
        agree("cstat(f, lung)$summary[, 1]", "rep(f$concordance['concordance'], 2)");
    }

    @Test
    void validationExposesAModelOfNoise() {
        session.value(
                "set.seed(1); d <- data.frame(y = rep(0:1, 50), matrix(rnorm(1200), 100)); m <- glm(y ~ ., binomial, d)");
        assertThat(session.number("cstat(m)$summary[, 1]")).isGreaterThan(0.6);
        for (String how : List.of("'split', times = 20", "'cv', times = 2", "'boot', times = 20")) {
            assertThat(session.number("cstat(m, validate = " + how + ")$validation[, 'Optimism']"))
                    .as(how)
                    .isBetween(0.07, 0.3);
        }
    }

    @Test
    void rubinsRules() {
        // Within 1, between 1, so the total is 1 + 4/3 and the degrees of freedom 2 (1 + 3/4)^2.
        expect("ci.pool(1:3, c(1, 1, 1))[, c('Estimate', 'StdErr', 'df')]", 1e-9, 2, Math.sqrt(7.0 / 3), 6.125);
        session.value("m <- glm(am ~ wt, binomial, mtcars)");
        agree("ci.pool(list(m, m))[, 1:3]", "cbind(coef(m), confint.default(m))");
    }

    @Test
    void whatCannotBeAnalysedIsRefusedByName() {
        Map.of(
                        "strat2by2(ptl ~ smoke, MASS::birthwt)",
                        "must be 0 or 1",
                        "strat2by2(low ~ race, MASS::birthwt)",
                        "3 levels",
                        "strat2by2(low ~ smoke + race, MASS::birthwt)",
                        "after a bar",
                        "strat2by2(low ~ smoke, MASS::birthwt, 'IRR')",
                        "person-time",
                        "smr(3, 0)",
                        "positive expected",
                        "matched(diag(2))",
                        "discordant",
                        "std.rate(cbind(c(1, 0, 2, 3), c(9, 0, 9, 9)) ~ c(1, 1, 2, 2) | c(1, 2, 1, 2))",
                        "no person-time",
                        "std.ratio(array(c(1, 0, 2, 0, 1, 1, 1, 1), c(2, 2, 2)))",
                        "empty denominator",
                        "ci.reri(lm(mpg ~ am * vs, mtcars))",
                        "linear model")
                .forEach((code, cause) ->
                        assertThat(session.run(code).err()).as(code).contains("Error", cause));
        expect("smr(0, 2)$ratios[, 3:5]", 1e-9, 0, 0, -Math.log(0.025) / 2);
    }

    @Test
    void crossTableShowsEachProportion() {
        assertThat(session.run("CrossTable(matrix(c(10, 30, 40, 20), 2), prop.chisq = FALSE, chisq = TRUE)")
                        .out())
                .contains("""
                        [1,] |        10 |        40 |        50 |\s
                             |     0.200 |     0.800 |     0.500 |\s
                             |     0.250 |     0.667 |           |\s
                             |     0.100 |     0.400 |           |\s
                """, "Chi^2 =  16.66667     d.f. =  1");
    }

    @Test
    void imputationKeepsWhatWasSeenAndTheKindOfEachVariable() {
        session.value(
                "set.seed(1); d <- transform(airquality, Month = factor(Month)); d$Month[1:9] <- NA; d$Day[20:29] <- NA");
        session.value(
                "x <- amelia(d, 1, p2s = 0, logs = 'Ozone', noms = 'Month', ords = 'Day', bounds = cbind(2, 0, 340))$imputations$imp1");
        expect(
                "c(anyNA(x), min(x$Ozone) > 0, max(x$Solar.R) <= 340, is.factor(x$Month), all(x$Day %in% 1:31), all(x == d, na.rm = TRUE))",
                0, 0, 1, 1, 1, 1, 1);
    }

    @Test
    void crossTableKeepsAPlaceForPercentSignsInTheSpssLayout() {
        assertThat(session.run(
                                "CrossTable(matrix(c(2, 6, 8, 4), 2), prop.chisq = FALSE, chisq = TRUE, format = 'SPSS')")
                        .out())
                .contains(
                        "[1,] |        2  |        8  |       10  | \n",
                        "|   20.000% |   80.000% |   50.000% | \n",
                        "Minimum expected frequency: 4 \n",
                        "Cells with Expected Frequency < 5: 2 of 4 (50%)");
    }

    @Test
    void aDataFrameIsNeverTakenForATableOfCounts() {
        for (String function :
                List.of("epi.2by2", "epi.tests", "epi.kappa", "riskratio", "oddsratio", "epitab", "epitable")) {
            assertThat(session.run(function + "(data.frame(ill = c(13, 5), well = c(216, 334)))")
                            .err())
                    .as(function)
                    .contains("Error: a data frame is not a table of counts");
        }
    }

    @Test
    void epitabHonoursTheLevelOfARiskRatio() {
        assertThat(session.run(
                                "m <- matrix(c(80, 55, 20, 45), 2); cat(round(epitab(m, method = 'riskratio', conf.level = 0.9)$tab[2, 'upper'] - 2.25 * exp(qnorm(0.95) * sqrt(1/45 + 1/20 - 2/100)), 8))")
                        .out())
                .isEqualTo("0");
    }
}

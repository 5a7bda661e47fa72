package epi.library.gtsummary;

import static org.assertj.core.api.Assertions.assertThat;

import epi.Session;
import java.util.List;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The reference has no gtsummary, so each number is held against the function that defines it. */
class SummaryTablesTest {
    private final Session session = new Session();

    @BeforeEach
    void makeData() {
        session.value(
                "d <- transform(MASS::birthwt, race = factor(race), kg = bwt / 1000); d$age[1:3] <- NA; cells <- function(x) as.data.frame(x, col_labels = FALSE)");
    }

    @AfterEach
    void close() {
        session.close();
    }

    private void same(String ours, String expected) {
        assertThat(session.numbers("na.omit(" + ours + ")"))
                .containsExactly(session.numbers(expected), Offset.offset(1e-10));
    }

    @Test
    void describesEachTypeOfVariable() {
        assertThat(session.value(
                                "cells(tbl_summary(data.frame(x = c(1:12, NA), y = c(rep(0:1, 6), 1), z = rep(c('a', 'b', 'b'), length.out = 13))))$stat_0")
                        .strings())
                .containsExactly("7 (4, 10)", "1", "7 (54%)", null, "5 (38%)", "8 (62%)");
        assertThat(session.value(
                                "cells(tbl_summary(d, by = smoke, include = c(kg, low), percent = 'row', statistic = list(all_continuous() ~ '{mean} ({sd})', low ~ '{n}/{N} {p}'), digits = kg ~ c(1, 3)))$stat_2")
                        .strings())
                .containsExactly("2.8 (0.660)", "30/59 51");
    }

    @Test
    void crossesTwoVariables() {
        assertThat(session.value("cells(tbl_cross(d, smoke, low, percent = 'row'))$stat_2")
                        .strings())
                .containsExactly(null, "29 (25%)", "30 (41%)", "59 (31%)");
        same("add_p(tbl_cross(d, race, low))$table_body$p.value", "chisq.test(d$race, d$low)$p.value");
    }

    @Test
    void tabulatesSurvival() {
        session.value(
                "km <- survfit(Surv(time, status) ~ sex, lung); s <- summary(km, 365); t <- tbl_survfit(km, times = c(365, 5000))");
        assertThat(session.value("c(inline_text(t, level = '2', time = 365), cells(t)$stat_2[3])")
                        .strings())
                .containsExactly(
                        session.value(
                                        "sprintf('%.0f%% (%.0f%%, %.0f%%)', 100 * s$surv[2], 100 * s$lower[2], 100 * s$upper[2])")
                                .strings()[0],
                        "— (—, —)");
        assertThat(session.value(
                                "cells(tbl_survfit(list(survfit(Surv(time, status) ~ 1, lung), km), probs = 0.5))$stat_1")
                        .strings())
                .containsExactly("310 (285, 363)", null, "270 (212, 310)", "426 (348, 550)");
        same("add_p(t)$table_body$p.value", "survdiff(Surv(time, status) ~ sex, lung)$pvalue");
    }

    @Test
    void readsCellsBackIntoText() {
        session.value(
                "t <- add_q(add_p(tbl_summary(d, by = smoke, include = c(kg, race)))); r <- tbl_regression(glm(low ~ smoke, binomial, d), exponentiate = TRUE)");
        assertThat(session.value(
                                "c(inline_text(t, race, level = '2', column = '1'), inline_text(t, race, column = p.value), inline_text(r, smoke), cells(add_stat_label(t))$label[2])")
                        .strings())
                .containsExactly("10 (14%)", "p<0.001", "2.02 (95% CI 1.08, 3.80; p=0.028)", "race, n (%)");
        same("t$table_body$q.value", "p.adjust(na.omit(t$table_body$p.value), 'fdr')");
    }

    @Test
    void choosesTestsByTypeAndExpectedCounts() {
        same(
                "add_p(tbl_summary(d, by = smoke, include = c(age, race, ht)))$table_body$p.value",
                "c(wilcox.test(age ~ smoke, d)$p.value, chisq.test(d$race, d$smoke)$p.value, fisher.test(d$ht, d$smoke)$p.value)");
        same(
                "add_p(tbl_summary(d, by = race, include = c(age, kg, low)), test = kg ~ 'aov')$table_body$p.value",
                "c(kruskal.test(age ~ race, d)$p.value, anova(lm(kg ~ race, d))[1, 5], chisq.test(d$low, d$race)$p.value)");
    }

    @Test
    void regressionsKeepEveryCoefficientInItsRow() {
        session.value(
                "fit <- glm(low ~ race * smoke + poly(lwt, 2), binomial, d); t <- tbl_regression(fit, exponentiate = TRUE, conf.level = 0.9)");
        same("t$table_body$estimate", "exp(coef(fit))[-1]");
        same("t$table_body$conf.high", "exp(confint(fit, level = 0.9))[-1, 2]");
        assertThat(session.value("cells(t)$label").strings())
                .containsSubsequence("race", "1", "2", "3", "smoke", "race * smoke", "2 * smoke");
        same(
                "add_global_p(tbl_regression(lm(kg ~ race + lwt, d)))$table_body$p.value",
                "drop1(lm(kg ~ race + lwt, d), test = 'F')[-1, 6]");
        same(
                "tbl_uvregression(lung, y = Surv(time, status), method = coxph, include = c(age, wt.loss))$table_body$estimate",
                "c(coef(coxph(Surv(time, status) ~ age, lung)), coef(coxph(Surv(time, status) ~ wt.loss, lung)))");
    }

    @Test
    void onlyTreatmentContrastsHaveAReferenceRow() {
        assertThat(session.value("cells(tbl_regression(lm(kg ~ race, d, contrasts = list(race = 'contr.sum'))))$label")
                        .strings())
                .containsExactly("race", "race1", "race2");
        assertThat(session.value(
                                "cells(tbl_regression(lm(kg ~ race, d, contrasts = list(race = 'contr.SAS'))))$estimate")
                        .strings()[3])
                .isEqualTo("—");
    }

    @Test
    void mergingMatchesRowsByVariableAndLevel() {
        session.value(
                "t <- tbl_merge(list(tbl_regression(lm(kg ~ smoke, d)), tbl_regression(lm(kg ~ race + smoke, d))))$table_body");
        assertThat(session.value("t$label").strings()).containsExactly("smoke", "race", "1", "2", "3");
        same("t$estimate_2", "coef(lm(kg ~ smoke + race, d))[-1]");
    }

    @Test
    void onlyCoefficientsAreShownAsEffects() {
        for (String fit : List.of(
                "lme4::glmer(low ~ smoke + (1 | race) + (1 | ftv), d, binomial)",
                "MASS::polr(race ~ smoke, d, Hess = TRUE)",
                "survreg(Surv(kg) ~ smoke, d)")) {
            assertThat(session.value("cells(tbl_regression(" + fit + ", exponentiate = TRUE))$label")
                            .strings())
                    .containsExactly("smoke");
        }
    }

    @Test
    void aLevelDoesNotTakeItsNamesakesCoefficient() {
        session.value("fit <- lm(kg ~ race + race1, transform(d, race1 = lwt))");
        same("tbl_regression(fit)$table_body$estimate", "coef(fit)[-1]");
    }

    @Test
    void refusesWhatItWouldGetWrong() {
        session.value("n <- 7; t <- tbl_summary(d, by = smoke, include = age)");
        for (String code : List.of(
                "modify_header(tbl_merge(list(t, t)), all_stat_cols() ~ '{n}')",
                "tbl_summary(d, include = age, statistic = age ~ c('{mean}', '{sd}'))",
                "tableone::ShowRegTable(MASS::rlm(kg ~ smoke, d), ciFun = confint.default)")) {
            assertThat(session.value("tryCatch({" + code + "; 'accepted'}, error = conditionMessage)")
                            .strings()[0])
                    .containsAnyOf("is not known", "several statistics", "a test for each");
        }
    }

    @Test
    void aMissingCategoryStillCountsAsMissing() {
        assertThat(session.value(
                                "print(tableone::CreateTableOne(data = data.frame(x = c('a', 'b', 'b', NA)), includeNA = TRUE), missing = TRUE, printToggle = FALSE)[2, 'Missing']")
                        .strings())
                .containsExactly("25.0");
    }

    @Test
    void roundsForPublication() {
        assertThat(session.value(
                                "c(style_pvalue(c(0.95, 0.197, 0.12, 0.06, 0.0009)), style_ratio(c(0.123, 9.996, 123.4)), style_percent(c(0.0004, 0.055, 0.5)), style_number(1234.5))")
                        .strings())
                .containsExactly(
                        ">0.9", "0.2", "0.12", "0.060", "<0.001", "0.12", "10.0", "123", "<0.1", "5.5", "50", "1,235");
    }
}

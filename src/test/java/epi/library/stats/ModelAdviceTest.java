package epi.library.stats;

import static org.assertj.core.api.Assertions.assertThat;

import epi.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each common mistake with a model is explained in terms of the user's own variables. */
class ModelAdviceTest {
    private static final String DATA = """
            d <- data.frame(y = c(0, 1, 0, 1, 1, 0, 1, 0), x = c(1, 2, 3, 4, 5, 6, 7, 9), g = c('a', 'a', 'a', 'a', 'a', 'b', 'b', 'b'),
                            z = c(2, 1, 4, 3, 6, NA, NA, NA), Y = c(1, 2, 0, 1, 0, 2, 3, 1), alc = c(0, 0, 1, 1, 0, 1, 1, 0))
            short <- 1:3
            m <- glm(y ~ x + g, binomial, d)
            """;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            lm(y ~ short, d) | Error | 'short' has 3 values (found in the workspace, not in the data), but 'y' has 8
            glm(y ~ x, binomial, d, weights = short) | Error | '(weights)' has 3 values
            glm(y ~ g + z, binomial, d) | Error | 'g' has only the level 'a' once the rows with missing values in 'z' (3 NA)
            lm(y ~ g, d, subset = x < 4) | Error | 'g' has only the level 'a' in the rows used
            anova(lm(x ~ y, d), lm(x ~ y + z, d)) | Error | One has 8 rows and another 5, because of missing values in 'z'
            lmtest::lrtest(lm(x ~ y + z, d), lm(x ~ y, d)) | Error | because of missing values in 'z'
            anova(m, glm(y ~ x, binomial('probit'), d)) | Note | different links
            anova(m, glm(y ~ alc, binomial, d)) | Note | not nested
            anova(lm(y ~ x, d[1:6, ]), lm(y ~ x + alc, d[2:7, ])) | Note | different rows
            glm(y + 1 ~ x, binomial, d) | Error | 'y + 1' has the values 1, 2. Code it 0/1
            glm(g ~ x, binomial, d) | Error | 'g' is a character vector with the values a, b
            glm(y ~ x + offset(log(Y)), poisson, d) | Error | offset(log(Y)) is not finite in rows 3, 5
            glm(y ~ x, poisson, d, offset = log(Y)) | Error | not finite in rows 3, 5
            lm(y ~ log(Y), d) | Error | log(Y) is not finite in rows 3, 5
            glm(y ~ I(x == 9), binomial, d) | Note | 'I(x == 9)TRUE' is infinite
            glm(y ~ I(x == 9) + alc, poisson, d) | Note | 'I(x == 9)TRUE' is infinite
            glm(x > 4 ~ x, binomial, d) | Warning | '(Intercept)', 'x' are infinite
            lm(y ~ x + alc + I(2 * x - alc), d) | Note | 'I(2 * x - alc)' is a combination of 'x', 'alc'
            glm(y ~ x + I(x > 99), binomial, d) | Note | 'I(x > 99)TRUE' is zero in every row
            ci.exp(m, subset = 'nope') | Note | The coefficients are '(Intercept)', 'x', 'gb'
            glm(y ~ a1c, binomial, d) | Error | 'alc'
            glm(d$y ~ d$a1c, binomial) | Note | 'alc'
            glm(y ~ x, binomial, d, wieghts = x) | Error | 'weights'
            lm(y ~ x, data = df) | Error | 'df' is a built-in function here
            predict(m, data.frame(x = 1, g = 'c')) | Error | The model knows only the levels 'a', 'b'
            predict(m, data = d[1, ]) | Note | 'newdata'
            gee::gee(y ~ x, id = alc, data = d) | Beginning | Sort the data by id
            """)
    void namesTheCause(String command, String kind, String explanation) {
        assertThat(Session.once(DATA + command).err()).startsWith(kind).contains(explanation);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            anova(glm(y ~ x, binomial, d), m)
            anova(lm(y ~ x, d), lm(y ~ splines::ns(x, 3), d))
            anova(lm(y ~ offset(x), d), lm(y ~ x, d))
            glm(y ~ x, binomial, d, control = list(epsilon = 0.01))
            options(epi.notes = FALSE); glm(y ~ I(x == 9) + x + I(2 * x), binomial, d)
            """)
    void staysQuietOtherwise(String command) {
        assertThat(Session.once(DATA + command).err()).isEmpty();
    }

    @Test
    void aNoteIsNotRepeatedByALoopOrByProfiling() {
        String err = Session.once(DATA + "for (i in 1:3) suppressWarnings(confint(glm(y ~ x + I(2 * x), binomial, d)))")
                .err();
        assertThat(err.lines().filter(line -> line.startsWith("Note"))).hasSize(1);
    }
}

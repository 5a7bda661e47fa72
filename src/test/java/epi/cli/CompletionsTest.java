package epi.cli;

import static org.assertj.core.api.Assertions.assertThat;

import epi.Session;
import epi.library.utils.Completions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompletionsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            quoteCharacter = '`',
            value = {
                "ci.ex|;ci.exp",
                "coho|;cohort",
                "cohort$sm|;smoker",
                "glm(ill ~ smo|;smoker",
                "glm(ill ~ smo|, data = cohort);smoker",
                "glm(ill ~ age, fam|;`family = `",
                "glm(ill ~ log(ag|), binomial, cohort);age",
                "with(cohort, mean(smok|;smoker",
                "read.csv('da|;data/",
                "read.csv(\"data/a |;data/a b.csv",
                "cohort %>% filter(smok|;smoker",
                "cohort %>% mutate(decade = age / 10) %>% count(deca|;decade",
                "dplyr::slice_mi|;slice_min",
                "fit$inner$v|;value"
            })
    void offersTheOneWordThatFits(String line, String word, @TempDir Path folder) throws IOException {
        Files.createFile(Files.createDirectory(folder.resolve("data")).resolve("a b.csv"));
        try (Session session = new Session(folder)) {
            session.run("cohort <- data.frame(ill = 1, smoker = 0, age = 50); fit <- list(inner = list(value = 1))");
            assertThat(new Completions(session.interpreter())
                            .at(line.replace("|", ""), line.indexOf('|'))
                            .words())
                    .containsExactly(word);
        }
    }
}

package epi.eval;

import static org.assertj.core.api.Assertions.assertThat;

import epi.Session;
import epi.value.KnownFunctions;
import epi.value.Symbol;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the transcript {@code language/search-path} cannot show, because R differs or has one session. */
class NamespacesTest {
    @Test
    void attachingSaysWhatItMasks() {
        assertThat(Session.once("library(car); logit <- function() 1; library(boot)")
                        .err())
                .isEqualTo("""

                    Attaching package: ‘boot’

                    The following object is masked _by_ ‘.GlobalEnv’:

                        logit

                    The following object is masked from ‘package:car’:

                        logit

                    """);
        assertThat(Session.once("library(car); suppressPackageStartupMessages(library(boot))")
                        .err())
                .isEmpty();
    }

    @Test
    void aSharedNameKeepsItsReleasedMeaningUntilAnotherPackageIsAttached() {
        try (Session session = new Session()) {
            String owner = "cat(environmentName(environment(logit)))";
            assertThat(session.run(owner).out()).isEqualTo("car");
            assertThat(session.run("library(boot);" + owner).out()).isEqualTo("boot");
            assertThat(session.run("?logit").out()).contains("{boot}", "car::logit");
            assertThat(session.run("?car::logit").out()).contains("{car}");
            assertThat(session.run("cat(environmentName(environment(evalq(logit, baseenv()))))")
                            .out())
                    .isEqualTo("car");
        }
    }

    @Test
    void oneSessionsNamesAreNothingToAnother() {
        try (Session one = new Session();
                Session other = new Session()) {
            one.run("sqrt <- function(x) 0; summary.numeric <- function(x) 0; library(boot)");
            assertThat(other.number("sqrt(4)")).isEqualTo(2);
            KnownFunctions known = other.interpreter().global().known();
            assertThat(known.get(Symbol.of("sqrt"))).isNotNull();
            assertThat(known.mayHaveMethodsOfPlainVectors()).isFalse();
            assertThat(one.number("sqrt(4) + summary(1)")).isZero();
        }
    }

    @Test
    void aSavedFunctionIsStillItsOwnPackages(@TempDir Path folder) {
        try (Session session = new Session(folder)) {
            assertThat(session.number("saveRDS(boot::logit, 'f.rds'); readRDS('f.rds')(1)"))
                    .isInfinite();
        }
    }

    @Test
    void noFunctionStandsInSilentlyForItsNamesakeInAnotherPackage() {
        for (String lacking :
                List.of("psych::rescale", "Hmisc::deff", "mgcv::multinom", "metafor::vif", "scales::discard")) {
            String[] parts = lacking.split("::", -1);
            assertThat(Session.once(lacking).err()).contains("epi lacks it");
            assertThat(Session.once("library(" + parts[0] + "); " + parts[1] + "(1:3)")
                            .err())
                    .contains("epi lacks " + lacking);
        }
        assertThat(Session.once("library(scales); library(psych); rescale(1:3)").err())
                .contains("Note: ", "so this is scales::rescale");
        assertThat(Session.once("library(psych); library(scales); rescale(1:3)").err())
                .doesNotContain("lacks");
    }
}

package epi.eval;

import static org.assertj.core.api.Assertions.assertThat;

import epi.Session;
import epi.eval.session.Source;
import epi.print.Deparser;
import epi.value.EpiError;
import epi.value.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.TimeZone;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Nothing that a user types ends the session, loses the workspace or shows Java's own words. */
class RobustnessTest {
    private static final String[] AWKWARD = {
        "NULL",
        "NA",
        "numeric(0)",
        "character(0)",
        "'a'",
        "-1",
        "0",
        "2",
        "NaN",
        "c(1, NA, 3)",
        "TRUE",
        "list()",
        "list(1, 'b')",
        "factor(c('u', NA))",
        "matrix(1:4, 2)",
        "data.frame(x = 1:2, y = c(0, 1))",
        "y ~ x",
        "identity"
    };

    /** These would end the test rather than answer it. */
    private static final Set<String> LEAVING = Set.of("q", "quit", "Sys.sleep", "repeat", "while", "gc", "setwd");

    private static final String JAVA_WORDS =
            "(?s).*(java\\.|Exception|nested too deeply|out of bounds for length|(?<![\\w.])null\\b(?! (device|model|hypothesis|deviance))|\\bepi\\.[a-z]+\\.[A-Z]).*";

    /** {@code -Dpackages=REGEX} tries only those packages. */
    @Test
    void everyBuiltinAnswersAwkwardArgumentsInItsOwnWords(@TempDir Path scratch) throws IOException {
        List<String> leaks = new ArrayList<>();
        for (Registry.Entry entry : Registry.entries()) {
            if (LEAVING.contains(entry.name()) || !entry.packageName().matches(System.getProperty("packages", ".*")))
                continue;
            // A seed for each function, so that adding one changes no other's trials.
            Random random = new Random(Long.getLong("seed", 1) + entry.name().hashCode());
            try (Session session = new Session(Files.createTempDirectory(scratch, "call"))) {
                for (int trial = 0; trial < Integer.getInteger("trials", 6); trial++) {
                    String call = entry.packageName() + "::`" + entry.name() + "`("
                            + random.ints(1 + trial % 3, 0, AWKWARD.length)
                                    .mapToObj(k -> AWKWARD[k])
                                    .collect(Collectors.joining(", "))
                            + ")";
                    String said = session.run(call).err();
                    if (said.matches(JAVA_WORDS))
                        leaks.add(call + ": " + said.lines().findFirst().orElse(""));
                }
            }
        }
        assertThat(String.join("\n", leaks)).isEmpty();
    }

    @Test
    void theParserAcceptsOrRejectsAnyText() {
        String alphabet = "ab1.eL_x0 \n\t\"'`\\#%()[]{},;<->=+*^!&|~?:$@r“é\0";
        Random random = new Random(2);
        int rejected = 0;
        for (int trial = 0; trial < 50_000; trial++) {
            String text = random.ints(random.nextInt(12), 0, alphabet.length())
                    .mapToObj(k -> alphabet.substring(k, k + 1))
                    .collect(Collectors.joining());
            try {
                for (Value command : new Source("fuzz", text).parse()) {
                    assertThat(Deparser.line(command)).isNotEmpty();
                }
            } catch (EpiError expected) {
                rejected++;
            }
        }
        assertThat(rejected).isBetween(1, 49_999);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "f <- function() f(); f()|nested too deeply",
                "numeric(1e12)|cannot allocate",
                "1:1e12|cannot allocate",
                "x <- 1; x[1e10] <- 2|cannot allocate",
                "matrix(0, 1e6, 1e6)|cannot allocate",
                "rep(1:1e5, 1e5)|cannot allocate",
                "table(1:1e5, 1:1e5)|2^31",
                "g <- function(x = x) x; g()|already under evaluation",
                "e <- quote(eval(e)); eval(e)|nested too deeply",
                "print.a <- function(x) print(x); structure(1, class = 'a')|nested too deeply"
            })
    void beyondALimitComesAnErrorAndTheWorkspaceSurvives(String code, String cause) {
        try (Session session = new Session()) {
            assertThat(session.run("kept <- 7; " + code).err())
                    .startsWith("Error")
                    .contains(cause)
                    .hasSizeLessThan(2000);
            assertThat(session.number("kept")).isEqualTo(7);
        }
    }

    @Test
    void deepNestingIsRefusedAndLongWorkIsNot() {
        assertThat(Session.once("(".repeat(100_000) + "1" + ")".repeat(100_000)).err())
                .contains("nested too deeply")
                .hasSizeLessThan(1000);
        assertThat(Session.once("f <- function(n) if (n == 0) 0 else 1 + f(n - 1); f(1000)")
                        .out())
                .isEqualTo("[1] 1000\n");
        assertThat(Session.once("x <- 0\n" + "x <- x + 1\n".repeat(100_000) + "x")
                        .out())
                .isEqualTo("[1] 1e+05\n");
        assertThat(Session.once("1" + " + 1".repeat(4000)).out()).isEqualTo("[1] 4001\n");
    }

    @Test
    void aPatternThatBacktracksWithoutEndCanBeStopped() throws InterruptedException {
        try (Session session = new Session()) {
            List<String> said = new CopyOnWriteArrayList<>();
            Thread user = new Thread(
                    () -> said.add(session.run("grepl('^(a+)+\\\\1(.*){30}b', strrep('a', 500), perl = TRUE)")
                            .err()));
            user.start();
            Thread.sleep(200);
            user.interrupt();
            user.join();
            assertThat(said).containsExactly("Error: interrupted\n");
        }
    }

    @Test
    void resultsDoNotDependOnTheLocaleOrTheTimeZone() {
        String code =
                "toupper('i'); tolower('I'); sort(c('Aa', 'z', 'å', 'I')); sprintf('%.2f', 1234.5); format(as.Date('2020-03-29'), '%b %a'); as.Date('2020-03-30') - as.Date('2020-03-28'); as.numeric('INF'); coef(lm(mpg ~ wt, mtcars))";
        Session.Result usual = Session.once(code);
        Locale locale = Locale.getDefault();
        TimeZone zone = TimeZone.getDefault();
        try {
            for (String place : List.of("da-DK Europe/Copenhagen", "tr-TR Pacific/Auckland")) {
                Locale.setDefault(Locale.forLanguageTag(place.substring(0, 5)));
                TimeZone.setDefault(TimeZone.getTimeZone(place.substring(6)));
                assertThat(Session.once(code))
                        .isEqualTo(usual)
                        .extracting(Session.Result::clean)
                        .isEqualTo(true);
            }
        } finally {
            Locale.setDefault(locale);
            TimeZone.setDefault(zone);
        }
    }
}

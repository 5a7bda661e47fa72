package epi.library.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import epi.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MethodsPageTest {
    @Test
    void everyExampleInTheTablesRuns(@TempDir Path scratch) throws IOException {
        List<String> examples = java.util.regex.Pattern.compile("(?s)```r\n(.*?)```|\\| `([^`]+)` \\|\n")
                .matcher(Files.readString(Path.of("docs/methods.md")))
                .results()
                .map(found -> Objects.requireNonNullElse(found.group(1), found.group(2))
                        .replace("\\|", "|"))
                .toList();
        assertThat(examples).hasSizeGreaterThan(40);
        try (Session session = new Session(scratch)) {
            for (String example : examples) {
                assertThat(session.run(example).err()).as(example).doesNotContain("Error", "Warning");
            }
        }
    }
}

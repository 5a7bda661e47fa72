package epi.library.base;

import static org.assertj.core.api.Assertions.assertThat;

import epi.Session;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchivesTest {
    @Test
    void whatIsZippedComesBack(@TempDir Path folder) {
        try (Session session = new Session(folder)) {
            Session.Result result = session.run("""
                    dir.create("data"); write.csv(women, "data/w.csv", row.names = FALSE); zip("course", "data")
                    cat(unzip("course.zip", list = TRUE)$Name, unzip("course.zip", exdir = "out"), all(read.csv("out/data/w.csv") == women))
                    """);
            assertThat(result.out()).as(result.err()).isEqualTo("data/w.csv out/data/w.csv TRUE");
        }
    }

    private static void write(Path file, String... names) throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
            for (String name : names) {
                zip.putNextEntry(new ZipEntry(name));
                zip.write("id,age\n1,40\n2,51\n".getBytes(StandardCharsets.UTF_8));
            }
        }
    }

    @Test
    void nothingIsWrittenOutsideTheFolder(@TempDir Path folder) throws IOException {
        write(folder.resolve("a.zip"), "fine.csv", "../stray.csv");
        try (Session session = new Session(folder)) {
            assertThat(session.run("unzip('a.zip', exdir = 'out')").err()).contains("outside 'out'");
        }
        assertThat(folder.resolve("stray.csv")).doesNotExist();
        assertThat(folder.resolve("out")).doesNotExist();
    }

    @Test
    void aDamagedArchiveNeverLeavesAWrongFile(@TempDir Path folder) throws IOException {
        write(folder.resolve("a.zip"), "a.csv");
        byte[] whole = Files.readAllBytes(folder.resolve("a.zip"));
        try (Session session = new Session(folder)) {
            session.run("unzip('a.zip')");
            String right = Files.readString(folder.resolve("a.csv"));
            for (int at = 0; at < whole.length; at++) {
                byte[] damaged = whole.clone();
                damaged[at] ^= 0x10;
                Files.write(folder.resolve("a.zip"), damaged);
                assertThat(session.run("unzip('a.zip'); unzip('a.zip', list = TRUE)")
                                .err())
                        .doesNotContain("bug in epi");
                assertThat(folder.resolve("a.csv")).hasContent(right);
            }
        }
    }
}

package epi.differential;

import epi.Session;
import epi.Transcript;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Runs commands of one line each, in R or in epi, and gives what each printed and whether it failed or warned. */
final class Engines {
    private static final String PACKAGES = "library(survival); library(splines); library(Epi); library(geepack)";

    private Engines() {}

    static List<Transcript.Step> inR(String rscript, List<String> commands) throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory("differential");
        Path driver = Files.writeString(folder.resolve("driver.R"), PACKAGES + "\n" + Rules.resource("driver.R"));
        Path input = Files.write(folder.resolve("commands.txt"), commands);
        try {
            Process r = new ProcessBuilder(rscript, driver.toString(), input.toString())
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            String text = new String(r.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            List<Transcript.Step> steps =
                    Transcript.parse(text.replaceAll("\n?\n@@\n", "\n")).steps();
            if (r.waitFor() != 0 || steps.size() != commands.size()) {
                throw new IOException("R ran " + steps.size() + " of " + commands.size() + " commands");
            }
            return steps;
        } finally {
            for (Path made : List.of(driver, input, folder)) {
                Files.delete(made);
            }
        }
    }

    static List<Transcript.Step> inEpi(List<String> commands) {
        try (Session session = new Session()) {
            session.run(PACKAGES);
            return commands.stream()
                    .map(command -> Transcript.Step.of(command, session.run(command)))
                    .toList();
        }
    }
}

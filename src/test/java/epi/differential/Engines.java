package epi.differential;

import epi.Session;
import epi.Transcript;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs commands of one line each, in R or in epi, and gives what each printed and whether it failed or warned. */
final class Engines {
    private static final String PACKAGES = "library(survival); library(splines); library(Epi); library(geepack)";

    private static final String ABANDONED = "abandoned <- stop('R did not finish')";
    private static final int PATIENCE_SECONDS = 15;

    private Engines() {}

    /** A command on which R hangs or crashes counts as an error, and the whole is run again without it. */
    static List<Transcript.Step> inR(String rscript, List<String> commands) throws IOException, InterruptedException {
        List<String> runnable = new ArrayList<>(commands);
        while (true) {
            String text = transcript(rscript, runnable);
            List<Transcript.Step> steps =
                    Transcript.parse(text.replaceAll("\n?\n@@\n", "\n")).steps();
            if (steps.size() == commands.size() && text.lastIndexOf("\n@@\n") > text.lastIndexOf("\n> ")) {
                return steps;
            }
            if (steps.isEmpty() || runnable.get(steps.size() - 1).equals(ABANDONED)) {
                throw new IOException("R ran " + steps.size() + " of " + commands.size() + " commands");
            }
            System.err.println("Note: R did not finish " + runnable.set(steps.size() - 1, ABANDONED));
        }
    }

    private static String transcript(String rscript, List<String> commands) throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory("differential");
        Path driver = Files.writeString(folder.resolve("driver.R"), PACKAGES + "\n" + Rules.resource("driver.R"));
        Path input = Files.write(folder.resolve("commands.txt"), commands);
        Path output = Files.createFile(folder.resolve("output.txt"));
        try {
            Process r = new ProcessBuilder(rscript, driver.toString(), input.toString())
                    .redirectOutput(output.toFile())
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            for (long written = 0; !r.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS); written = Files.size(output)) {
                if (Files.size(output) == written) {
                    r.descendants().forEach(ProcessHandle::destroyForcibly);
                    r.destroyForcibly();
                }
            }
            return Files.readString(output);
        } finally {
            for (Path made : List.of(driver, input, output, folder)) Files.delete(made);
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

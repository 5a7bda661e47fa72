package epi.differential;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** The command {@code scripts/differential}: compares epi with R on drawn scripts. See docs/testing.md. */
public final class Differential {
    private static final int SCRIPTS_PER_RUN = 50;

    private Differential() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Map<String, String> options = new TreeMap<>(Map.of(
                "--rscript",
                "Rscript",
                "--seed",
                "1",
                "--scripts",
                "100",
                "--topic",
                "scene",
                "--shrink",
                "30",
                "--out",
                "target/differential"));
        for (int i = 0; i < arguments.length; i += 2) {
            if (i + 1 == arguments.length || options.replace(arguments[i], arguments[i + 1]) == null) {
                System.err.println("Error: the options, with their defaults, are " + options);
                System.exit(2);
            }
        }
        Trial trial = new Trial(commands -> Engines.inR(options.get("--rscript"), commands));
        Rules rules = new Rules();
        long first = Long.parseLong(options.get("--seed"));
        long end = first + Long.parseLong(options.get("--scripts"));
        Map<Verdict, Integer> counts = new EnumMap<>(Verdict.class);
        List<Trial.Finding> found = new ArrayList<>();
        for (long seed = first; seed < end; seed += SCRIPTS_PER_RUN) {
            for (Trial.Finding finding : trial.judge(LongStream.range(seed, Math.min(end, seed + SCRIPTS_PER_RUN))
                    .mapToObj(each -> Script.draw(rules, options.get("--topic"), each))
                    .toList())) {
                if (!finding.isSilent()) counts.merge(finding.verdict(), 1, Integer::sum);
                if (finding.verdict().disagrees()) found.add(finding);
            }
        }
        found.sort(Comparator.comparing(
                        (Trial.Finding finding) -> !finding.verdict().isUnexplained())
                .thenComparing(Trial.Finding::verdict));
        int shrunk = Math.min(found.size(), Integer.parseInt(options.get("--shrink")));
        Collections.copy(found, trial.shrink(found.subList(0, shrunk)));
        write(found, Path.of(options.get("--out")));
        System.out.println(counts.values().stream().mapToInt(n -> n).sum() + " commands printed, warned or failed");
        counts.forEach((verdict, n) -> System.out.println("  " + n + " " + verdict.meaning));
        System.exit(counts.containsKey(Verdict.NUMBER) ? 1 : 0);
    }

    /** For each finding, a script that ends with the command, and what R and epi made of that command. */
    private static void write(List<Trial.Finding> findings, Path folder) throws IOException {
        Files.createDirectories(folder);
        for (int i = 0; i < findings.size(); i++) {
            Trial.Finding finding = findings.get(i);
            String stem = finding.verdict().name().toLowerCase(Locale.ROOT) + "-"
                    + finding.script().seed() + "-" + i;
            Files.write(folder.resolve(stem + ".epi"), finding.script().commands(false));
            Files.writeString(folder.resolve(stem + ".want"), finding.r().text());
            Files.writeString(folder.resolve(stem + ".got"), finding.epi().text());
        }
    }
}

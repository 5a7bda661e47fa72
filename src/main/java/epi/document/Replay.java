package epi.document;

import epi.eval.session.Source;
import epi.value.EpiError;
import epi.value.Items;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Runs a document as it is, and checks the output that it shows. */
public final class Replay {
    private enum Verdict {
        AGREED,
        DIFFERING,
        FAILED,
        UNCHECKED
    }

    private final Document document;
    private final Consumer<String> report;
    private final Map<Verdict, Integer> counts = new EnumMap<>(Verdict.class);
    private final List<Edit> edits = new ArrayList<>();
    private final MissingObjects missing = new MissingObjects();

    /** Lines to put in place of others in the updated copy. */
    private record Edit(int start, int end, List<String> lines) {}

    private Replay(Document document, Consumer<String> report) {
        this.document = document;
        this.report = report;
    }

    /** Runs the setup code and then the document, in the folder, reporting a line for each disagreement and a summary. */
    public static Replay run(Document document, String setup, Path folder, Consumer<String> report) {
        Replay replay = new Replay(document, report);
        try (Player player = new Player(folder, false)) {
            Player.Outcome prepared = player.play(new Source("the setup script", setup));
            if (!prepared.clean())
                throw new EpiError("the setup script failed\n" + prepared.err().strip());
            for (Document.Command command : document.commands()) {
                if (!command.isOff("eval") && !command.code().matches("(\\s*(#.*)?\n?)*+")) {
                    replay.counts.merge(
                            replay.judge(command, player.play(document.source(command.code(), command.start()))),
                            1,
                            Integer::sum);
                }
                // A brace left over from LaTeX has been reported; without it, the commands that follow can be checked.
                String trimmed = command.code().replaceFirst("}\\s*$", "");
                if (!command.isOff("eval")
                        && Pasted.state(command.code()) == Pasted.State.INVALID
                        && Pasted.state(trimmed) == Pasted.State.COMPLETE) {
                    player.play(document.source(trimmed, command.start()));
                }
            }
        }
        replay.missing.summarise(replay::say);
        report.accept(document.name() + ": "
                + Items.joined(
                        Verdict.values(),
                        verdict -> replay.counts.getOrDefault(verdict, 0) + " "
                                + verdict.name().toLowerCase(Locale.ROOT),
                        ", ")
                + "\n");
        return replay;
    }

    /** Whether nothing differed or failed. */
    public boolean isClean() {
        return !counts.containsKey(Verdict.DIFFERING) && !counts.containsKey(Verdict.FAILED);
    }

    private void say(int line, String text) {
        report.accept(document.place(line) + ": " + text + "\n");
    }

    private Verdict judge(Document.Command command, Player.Outcome outcome) {
        Document.Shown shown = command.shown();
        List<String> lines = Items.map(
                document.lines().subList(shown.start(), shown.end()), line -> line.replaceFirst("^(##|#>) ?", ""));
        boolean expectsError = Items.any(lines, line -> line.matches("Error( in |:| :).*"))
                || command.options().matches(".*error\\s*[=:]\\s*(T|true).*");
        if (!outcome.clean() && !expectsError) {
            if (!missing.explains(command, outcome.err())) say(command.start(), "failed: " + errorMessage(outcome));
            return Verdict.FAILED;
        }
        if (outcome.clean()
                && Items.any(lines, line -> line.matches("Error( in |:).*"))
                && !outcome.err().contains("Error")) {
            say(shown.start(), "the document shows an error, and epi gives none");
            return Verdict.DIFFERING;
        }
        List<String> printed = withoutComplaints(lines);
        String messages =
                outcome.err().lines().filter(line -> !line.startsWith(" ")).collect(Collectors.joining("\n"));
        Comparison comparison = Comparison.of(printed, shown.start(), outcome.out() + messages);
        boolean unrelated = !shown.isEmpty()
                && (outcome.out().isBlank()
                        || (!shown.certain() && 2 * comparison.differences().size() > comparison.compared()));
        Verdict verdict;
        if (shown.isEmpty() || unrelated) {
            verdict = outcome.clean() || shown.isEmpty() ? Verdict.UNCHECKED : Verdict.AGREED;
        } else {
            verdict = comparison.compared() > 0 ? byNumbers(comparison) : byWords(printed, shown, outcome);
        }
        if (!unrelated && outcome.clean() && (verdict == Verdict.DIFFERING || shown.isEmpty())) {
            edit(command, outcome.out().lines().map(String::stripTrailing).toList());
        }
        return verdict;
    }

    private static String errorMessage(Player.Outcome outcome) {
        return outcome.err()
                .lines()
                .dropWhile(line -> !line.startsWith("Error"))
                .takeWhile(line -> !line.startsWith("  at "))
                .map(String::strip)
                .collect(Collectors.joining(". "))
                .replaceFirst("^Error: ", "");
    }

    /** With R's errors, warnings and messages blanked, since their wording is not compared. */
    private static List<String> withoutComplaints(List<String> lines) {
        List<String> kept = new ArrayList<>();
        boolean complaining = false;
        for (String line : lines) {
            complaining = line.matches(
                            "(Error( in |:| :)|Warning( in |:| message)|Note: |Unjudged|Waiting for profiling|Loading required|Attaching package).*")
                    || (complaining && line.matches("(\\d+: )?In .*|  \\D.*|    .*[a-z^].*"));
            kept.add(complaining ? "" : line);
        }
        return kept;
    }

    private Verdict byNumbers(Comparison comparison) {
        for (Comparison.Difference difference : comparison.differences()) {
            say(
                    difference.line(),
                    "the document has " + difference.shown() + ", "
                            + (difference.ours() == null
                                    ? "which epi does not print"
                                    : "epi gives " + difference.ours()));
        }
        return comparison.differences().isEmpty() ? Verdict.AGREED : Verdict.DIFFERING;
    }

    /** Output without numbers agrees if its quoted strings do. */
    private Verdict byWords(List<String> printed, Document.Shown shown, Player.Outcome outcome) {
        String text = String.join(" ", printed);
        Optional<String> absent = Pattern.compile("\"[^\"]*\"")
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .filter(word -> !outcome.out().contains(word))
                .findFirst();
        if (absent.isPresent()) {
            say(
                    shown.start(),
                    "the document has " + absent.get() + ", epi gives "
                            + outcome.out().strip().lines().findFirst().orElse(""));
            return Verdict.DIFFERING;
        }
        if (outcome.out().replaceAll("\\s", "").contains(text.replaceAll("\\s", ""))) return Verdict.AGREED;
        return Verdict.UNCHECKED;
    }

    private void edit(Document.Command command, List<String> output) {
        Document.Shown shown = command.shown();
        if (output.isEmpty() || (shown.isEmpty() && command.setting() == Document.Setting.CHUNK)) return;
        String first = shown.isEmpty() ? "" : document.lines().get(shown.start());
        boolean commented = shown.isEmpty()
                ? command.setting() == Document.Setting.FENCED_CODE
                : first.startsWith("#>") || first.startsWith("##");
        boolean bare = !commented
                && (shown.isEmpty()
                        ? command.setting() == Document.Setting.PROSE
                        : !shown.certain()
                                && !document.lines()
                                        .get(shown.start() - 1)
                                        .strip()
                                        .matches("(```|~~~).*"));
        List<String> lines = new ArrayList<>(
                Items.map(output, line -> (commented ? (first.startsWith("##") ? "## " : "#> ") : "") + line));
        if (bare) {
            lines.add(0, "```");
            lines.add("```");
        }
        edits.add(new Edit(shown.start(), shown.end(), lines));
    }

    /** The document with fresh output wherever it differed or showed none. */
    public String updated() {
        List<String> lines = new ArrayList<>(document.lines());
        for (int k = edits.size() - 1; k >= 0; k--) {
            lines.subList(edits.get(k).start, edits.get(k).end).clear();
            lines.addAll(edits.get(k).start, edits.get(k).lines);
        }
        return String.join("\n", lines) + "\n";
    }
}

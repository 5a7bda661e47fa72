package epi.differential;

import epi.Transcript;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** A difference from R that is meant: the scenes in which it arises, and the lines of output that it may change. */
record Departure(Pattern scene, Pattern lines) {
    private static final List<Departure> ALL = Rules.resource("departures.tsv")
            .lines()
            .filter(line -> !line.startsWith("#"))
            .map(line -> line.split("\t", -1))
            .map(fields -> new Departure(Pattern.compile(fields[0], Pattern.DOTALL), Pattern.compile(fields[1])))
            .toList();

    /** Whether the two agree on the last command of a script, but for lines that are meant to differ. */
    static boolean explains(Script script, Transcript.Step r, Transcript.Step epi) {
        String commands = String.join("\n", script.scenes().get(0));
        Predicate<String> kept = line -> ALL.stream()
                .noneMatch(meant -> meant.scene.matcher(commands).find()
                        && meant.lines.matcher(line).find());
        UnaryOperator<Transcript.Step> rest = step -> new Transcript.Step(
                step.code(),
                step.output().stream().filter(kept).toList(),
                step.complaints().stream().filter(kept).toList());
        return !Verdict.of(rest.apply(r), rest.apply(epi)).disagrees();
    }
}

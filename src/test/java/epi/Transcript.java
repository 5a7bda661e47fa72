package epi;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Commands with the output that GNU R gave, and whether it failed or warned at each. */
public record Transcript(List<Step> steps) {
    private static final Pattern NUMBER = Pattern.compile("(?<![\\w.])-?\\d+\\.?\\d*(?:e[-+]\\d+)?");

    private static final Pattern FIGURE = Pattern.compile(NUMBER.pattern() + "|\\b(?:NA|NaN|Inf|TRUE|FALSE)\\b");

    /** One command of a transcript. */
    public record Step(List<String> code, List<String> output, List<String> complaints) {
        /** What epi made of a command. */
        public static Step of(String code, Session.Result result) {
            return new Step(
                    code.lines().toList(),
                    result.out().lines().toList(),
                    result.err().lines().toList());
        }

        public boolean has(String kind) {
            return complaints.stream().anyMatch(line -> line.startsWith(kind));
        }

        /** Whether another run of the command printed what this one did. */
        public boolean printsAs(Step other) {
            return agree(tidied(output.stream()), tidied(other.output.stream()));
        }

        /** The numbers and other values printed, without their layout. */
        public List<String> figures() {
            return FIGURE.matcher(String.join("\n", output))
                    .results()
                    .map(MatchResult::group)
                    .toList();
        }

        public String text() {
            return tidied(Stream.concat(output.stream(), complaints.stream()));
        }
    }

    public static Transcript parse(String text) {
        List<Step> steps = new ArrayList<>();
        for (String line : text.lines().toList()) {
            if (line.startsWith("> ")) steps.add(new Step(new ArrayList<>(), new ArrayList<>(), new ArrayList<>()));
            Step last = steps.get(steps.size() - 1);
            if (line.startsWith("> ") || (line.startsWith("+ ") && last.output.isEmpty())) {
                last.code.add(line.substring(2));
            } else {
                last.output.add(line);
            }
        }
        for (Step step : steps) {
            while (!step.output.isEmpty()
                    && step.output.get(step.output.size() - 1).matches("(Error: |Warning: |Unjudged).*")) {
                step.complaints.add(step.output.remove(step.output.size() - 1));
            }
        }
        return new Transcript(steps);
    }

    /** What the session does otherwise than R did, a paragraph for each command. */
    public List<String> disagreements(Session session) {
        List<String> found = new ArrayList<>();
        for (Step step : steps) {
            String code = String.join("\n", step.code);
            Step ours = Step.of(code, session.run(code));
            boolean failed = ours.has("Error");
            boolean complains = failed == step.has("Error") && (failed || ours.has("Warning") == step.has("Warning"));
            if (!step.has("Unjudged") && !(complains && step.printsAs(ours))) {
                found.add("> " + code + "\nR:\n" + step.text() + "epi:\n" + ours.text());
            }
        }
        return found;
    }

    private static String tidied(Stream<String> lines) {
        return lines.map(line -> line.stripTrailing() + "\n").collect(Collectors.joining());
    }

    /** The same text, but a long number may be off by one in its last digit, and a deviance or residual of zero may be noise. */
    private static boolean agree(String want, String got) {
        List<String> wanted =
                NUMBER.matcher(want).results().map(MatchResult::group).toList();
        List<String> given =
                NUMBER.matcher(got).results().map(MatchResult::group).toList();
        if (wanted.size() != given.size()) return false;
        boolean mayBeNoisy = Pattern.compile("(?i)deviance|resid").matcher(want).find();
        IntPredicate noise = i -> mayBeNoisy
                && !wanted.get(i).equals(given.get(i))
                && Math.max(size(wanted.get(i)), size(given.get(i))) < 1e-9;
        boolean noisy = IntStream.range(0, wanted.size()).anyMatch(noise);
        UnaryOperator<String> frame =
                text -> NUMBER.matcher(text).replaceAll("#").replace(noisy ? " " : "\0", "");
        return frame.apply(want).equals(frame.apply(got))
                && IntStream.range(0, wanted.size())
                        .allMatch(
                                i -> noise.test(i) || close(wanted.get(i), given.get(i), want.contains("Inf"), noisy));
    }

    private static double size(String number) {
        return Math.abs(Double.parseDouble(number));
    }

    private static boolean close(String want, String got, boolean separated, boolean noisy) {
        BigDecimal exact = new BigDecimal(want);
        double gap = Math.abs(exact.doubleValue() - Double.parseDouble(got));
        if (noisy && want.contains("e") != got.contains("e")) {
            return gap <= 0.51 * exact.ulp().max(new BigDecimal(got).ulp()).doubleValue();
        }
        double relative = separated && size(want) > 1e8 ? 1e-3 : 1e-11;
        return want.equals(got)
                || (want.contains(".")
                        && exact.precision() >= 5
                        && gap > 0
                        && gap <= Math.max(1.01 * exact.ulp().doubleValue(), size(want) * relative));
    }
}

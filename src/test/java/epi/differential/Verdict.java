package epi.differential;

import epi.Transcript;
import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.IntStream;

/** How one command in epi compares with the same command in R. */
enum Verdict {
    AGREES("print the same, and warn alike"),
    BOTH_FAIL("fail in both"),
    NUMBER("print a different number"),
    LAST_DIGIT("differ by one in the last decimal, or past the eighth digit"),
    LISTED("differ as docs/differences.md says they do"),
    DOUBTFUL("differ for a fit about which both warned"),
    ROUNDING("differ where R differs from itself when the rows are reversed"),
    LAYOUT("print the same numbers in different text"),
    WARNING("warn in only one"),
    REFUSES("fail only in epi"),
    ACCEPTS("fail only in R"),
    FOLLOWS("differ after a command that failed in only one");

    final String meaning;

    Verdict(String meaning) {
        this.meaning = meaning;
    }

    boolean disagrees() {
        return this != AGREES && this != BOTH_FAIL;
    }

    boolean isUnexplained() {
        return EnumSet.of(NUMBER, LAYOUT, WARNING, REFUSES, ACCEPTS).contains(this);
    }

    /** Whether a command warned that its estimates are infinite or not final. */
    static boolean doubtsFit(Transcript.Step step) {
        return step.complaints().stream()
                .anyMatch(line -> line.matches("Warning.*(converge|numerically 0|limit reached|boundary).*"));
    }

    static Verdict of(Transcript.Step r, Transcript.Step epi) {
        if (r.has("Error") || epi.has("Error")) {
            return !r.has("Error") ? REFUSES : epi.has("Error") ? BOTH_FAIL : ACCEPTS;
        }
        if (!r.printsAs(epi)) {
            List<String> want = r.figures();
            List<String> got = epi.figures();
            boolean near = want.size() == got.size()
                    && IntStream.range(0, want.size()).allMatch(i -> isNear(want.get(i), got.get(i)));
            return want.equals(got) ? LAYOUT : near ? LAST_DIGIT : NUMBER;
        }
        return r.has("Warning") == epi.has("Warning") ? AGREES : WARNING;
    }

    private static boolean isNear(String want, String got) {
        if (want.equals(got) || !want.contains(".") || !got.contains(".")) return want.equals(got);
        BigDecimal exact = new BigDecimal(want);
        return exact.subtract(new BigDecimal(got))
                        .abs()
                        .compareTo(exact.ulp().max(exact.abs().movePointLeft(8)))
                <= 0;
    }
}

package epi.differential;

import epi.Transcript;
import java.util.EnumSet;

/** How one command in epi compares with the same command in R. */
enum Verdict {
    AGREES("print the same, and warn alike"),
    BOTH_FAIL("fail in both"),
    NUMBER("print a different number"),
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
            return r.figures().equals(epi.figures()) ? LAYOUT : NUMBER;
        }
        return r.has("Warning") == epi.has("Warning") ? AGREES : WARNING;
    }
}

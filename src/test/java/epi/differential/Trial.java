package epi.differential;

import epi.Transcript;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Judges scripts against a reference, many to each of its runs, and shrinks those that disagree. */
record Trial(Reference reference) {
    /** What the commands give in R. */
    interface Reference {
        List<Transcript.Step> run(List<String> commands) throws IOException, InterruptedException;
    }

    /** The verdict on the last command of a script. */
    record Finding(Script script, Verdict verdict, Transcript.Step r, Transcript.Step epi) {
        boolean isSilent() {
            return verdict == Verdict.AGREES
                    && r.output().isEmpty()
                    && r.complaints().isEmpty();
        }
    }

    /** A finding for each command of each scene. */
    List<Finding> judge(List<Script> scripts) throws IOException, InterruptedException {
        List<Finding> findings = new ArrayList<>();
        Iterator<Transcript.Step> reference = inR(scripts, false).iterator();
        for (Script script : scripts) {
            Iterator<Transcript.Step> ours =
                    Engines.inEpi(script.commands(false)).iterator();
            for (int i = 0; i < script.data().size() + 2; i++) {
                reference.next();
                ours.next();
            }
            for (int scene = 0; scene < script.scenes().size(); scene++) {
                reference.next();
                ours.next();
                boolean parted = false;
                boolean warned = false;
                for (int i = 0; i < script.scenes().get(scene).size(); i++) {
                    Transcript.Step r = reference.next();
                    Transcript.Step epi = ours.next();
                    Script upTo = script.upTo(scene, i);
                    boolean assigns = r.code().get(0).matches("\\w+ <- .*");
                    Verdict verdict = Verdict.of(r, epi);
                    if (verdict.disagrees()) {
                        verdict = parted
                                ? Verdict.FOLLOWS
                                : Departure.explains(upTo, r, epi)
                                        ? Verdict.LISTED
                                        : warned ? Verdict.DOUBTFUL : verdict;
                    }
                    findings.add(new Finding(upTo, verdict, r, epi));
                    parted |= assigns && r.has("Error") != epi.has("Error");
                    warned |= assigns && Verdict.doubtsFit(r) && Verdict.doubtsFit(epi);
                }
            }
        }
        return withRoundingToldApart(findings);
    }

    private List<Transcript.Step> inR(List<Script> scripts, boolean backwards)
            throws IOException, InterruptedException {
        return scripts.isEmpty()
                ? List.of()
                : reference.run(scripts.stream()
                        .flatMap(script -> script.commands(backwards).stream())
                        .toList());
    }

    private List<Finding> withRoundingToldApart(List<Finding> findings) throws IOException, InterruptedException {
        Predicate<Finding> inDoubt = finding -> finding.verdict.isUnexplained();
        List<Transcript.Step> again =
                inR(findings.stream().filter(inDoubt).map(Finding::script).toList(), true);
        List<Finding> settled = new ArrayList<>();
        int end = 0;
        for (Finding finding : findings) {
            boolean unsteady = false;
            if (inDoubt.test(finding)) {
                end += finding.script.commands(true).size();
                unsteady = Verdict.of(finding.r, again.get(end - 1)).disagrees();
            }
            settled.add(unsteady ? new Finding(finding.script, Verdict.ROUNDING, finding.r, finding.epi) : finding);
        }
        return settled;
    }

    /** Each finding in its shortest form that has the same verdict. */
    List<Finding> shrink(List<Finding> findings) throws IOException, InterruptedException {
        Map<Script, Finding> tried = new HashMap<>();
        judge(findings.stream()
                        .flatMap(finding -> finding.script.shorter().stream())
                        .toList())
                .forEach(finding -> tried.put(finding.script, finding));
        return findings.stream()
                .map(finding -> finding.script.shorter().stream()
                        .map(tried::get)
                        .filter(shorter -> shorter.verdict == finding.verdict)
                        .findFirst()
                        .orElse(finding))
                .toList();
    }
}

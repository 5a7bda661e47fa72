package epi.library.analysis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.strata.Fourfold;
import epi.model.strata.MatchedInteraction;
import epi.model.strata.Measure;
import epi.model.strata.Strata;
import epi.model.table.Alternative;
import epi.model.table.ConditionalOddsRatio;
import epi.value.Call;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** Matched pairs and sets, each of which is a stratum. */
final class MatchedAnalysis {
    private MatchedAnalysis() {}

    @Builtin(
            name = "matched",
            args = "x, data = NULL, measure = c('OR', 'RR'), by, subset, alpha = 0.05",
            help =
                    "The odds or risk ratio of matched pairs or sets, from case ~ exposure | set or a table of pairs; 'by' tests for interaction with a matching variable.")
    static Value matched(Context context, Value x, Named options) {
        String code = options.choice("measure", "OR", "RR");
        Measure measure = StratifiedAnalysis.measure(code);
        double level = Findings.level(options.number("alpha", 0.05));
        String title = "Matched analysis of the " + StratifiedAnalysis.words(code);
        Findings findings;
        Map<String, List<Fourfold>> groups = new LinkedHashMap<>();
        if (x instanceof Call formula) {
            if (!(formula.arg(formula.size() - 1) instanceof Call right
                    && right.functionName().equals("|"))) {
                throw new EpiError("name the matched sets after a bar, as in case ~ exposure | set");
            }
            Counts counts = Counts.of(context, x, options, true);
            findings = counts.findings(title);
            if (context.has("by")) {
                subgroups(context, formula, options, counts, groups);
            } else {
                groups.put("All", counts.tables());
            }
        } else {
            findings = new Findings(
                    title,
                    measure == Measure.ODDS_RATIO
                            ? "Rows: the case is exposed, or not.  Columns: the control is"
                            : "Rows: the exposed member is a case, or not.  Columns: the unexposed member is");
            pairs(context, x.asVector(), measure, groups);
        }
        List<Fourfold> all = groups.values().stream().flatMap(List::stream).toList();
        Findings.Rows rows = new Findings.Rows();
        if (groups.size() > 1) groups.forEach((name, sets) -> describe(rows, name, new Strata(sets, measure), level));
        describe(rows, "All", new Strata(all, measure), level);
        boolean paired = Items.all(all, t -> t.total() == 2);
        Findings.Rows tests = new Findings.Rows()
                .add(
                        "Association (" + (paired ? "McNemar" : "Mantel-Haenszel") + ")",
                        new Strata(all, measure).association());
        if (groups.size() > 1) {
            tests.add(
                    "Interaction",
                    paired && measure == Measure.ODDS_RATIO
                            ? MatchedInteraction.ofPairs(groups.values())
                            : MatchedInteraction.ofSets(groups.values(), measure));
        }
        findings.add("summary", rows.table(Findings.names("Sets", "Discordant"), Findings.limits(code, level)));
        if (measure == Measure.ODDS_RATIO) findings.add("exact", exact(all, level));
        return findings.tests(tests).build("matched");
    }

    private static void describe(Findings.Rows rows, String name, Strata sets, double level) {
        rows.add(
                name,
                Findings.numbers(
                        sets.tables().size(), (double) Items.count(sets.tables(), t -> t.smallestExpected() > 0)),
                sets.mantelHaenszel(level).toArray());
    }

    /** The conditional estimate, whose interval holds however few sets are discordant. */
    private static Vector exact(List<Fourfold> sets, double level) {
        double[] cells = sets.stream()
                .filter(t -> t.smallestExpected() > 0)
                .flatMapToDouble(t -> DoubleStream.of(t.a(), t.c(), t.b(), t.d()))
                .toArray();
        if (cells.length == 0) {
            throw new EpiError(
                    "no matched set is discordant in both exposure and outcome, so there is nothing to compare");
        }
        ConditionalOddsRatio exact = new ConditionalOddsRatio(cells, 1e-12);
        return new Findings.Rows()
                .add(
                        "Conditional, exact",
                        Findings.numbers(exact.estimate()),
                        exact.interval(level, Alternative.TWO_SIDED),
                        Findings.numbers(exact.pValue(1, Alternative.TWO_SIDED)))
                .table(Findings.limits("OR", level), Findings.names("P"));
    }

    private static void subgroups(
            Context context, Call formula, Named options, Counts all, Map<String, List<Fourfold>> groups) {
        Call right = (Call) formula.arg(1);
        Counts split = Counts.of(
                context,
                formula.withArgs(
                        formula.arg(0),
                        right.withArgs(
                                right.arg(0),
                                Call.of("+", Call.of("paste0", context.expr("by"), Str.of("\t")), right.arg(1)))),
                options,
                true);
        if (split.strata().length != all.strata().length) {
            throw new EpiError("'by' must be the same for everyone in a matched set");
        }
        List<Fourfold> tables = split.tables();
        for (int s = 0; s < tables.size(); s++) {
            groups.computeIfAbsent(
                            split.strata()[s].substring(0, split.strata()[s].indexOf('\t')), name -> new ArrayList<>())
                    .add(tables.get(s));
        }
    }

    private static void pairs(Context context, Vector table, Measure measure, Map<String, List<Fourfold>> groups) {
        int[] dim = table.dim();
        if (dim == null
                || dim.length < 2
                || dim.length > 3
                || dim[0] != 2
                || dim[1] != 2
                || !Vectors.all(table.doubles(), count -> count >= 0 && count == Math.rint(count))) {
            throw new EpiError("give a formula such as case ~ exposure | set, or a 2 by 2 table that counts pairs");
        }
        String[] rows = table.dimnames(0);
        if (rows != null && String.valueOf(rows[0]).matches("(?i)0|false|no")) {
            context.note("the first row and column, '" + rows[0]
                    + "', are taken for yes; reverse them with x[2:1, 2:1] if that is wrong");
        }
        int[] counts = table.ints();
        String[] names = dim.length == 3 ? table.dimnames(2) : null;
        for (int cell = 0; cell < counts.length; cell++) {
            int index = 1 - cell % 2;
            int partner = 1 - cell / 2 % 2;
            Fourfold pair = measure == Measure.ODDS_RATIO
                    ? new Fourfold(index, partner, 1 - index, 1 - partner)
                    : new Fourfold(index, 1 - index, partner, 1 - partner);
            groups.computeIfAbsent(
                            names != null ? names[cell / 4] : Integer.toString(cell / 4 + 1), name -> new ArrayList<>())
                    .addAll(Collections.nCopies(counts[cell], pair));
        }
    }
}

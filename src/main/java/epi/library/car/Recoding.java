package epi.library.car;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** New values for old ones. */
final class Recoding {
    private Recoding() {}

    @Builtin(
            name = {"recode", "Recode"},
            args =
                    "var, recodes, as.factor, as.numeric = TRUE, levels, !to.value = '=', !interval = ':', !separator = ';', ...",
            help =
                    "Replaces values by rules such as \"1:2 = 'low'; c(3, 7) = 'mid'; else = NA\"; the first rule that fits wins.")
    static Value recode(
            Context context,
            Vector x,
            @Nullable String rules,
            @Nullable Boolean asFactor,
            boolean asNumeric,
            @Nullable Value levels,
            Dots others) {
        if (rules == null || !rules.contains("=") || others.size() > 0) {
            throw new EpiError(
                    "recode() needs one string of rules, such as \"1:2 = 'low'; else = 'high'\"\nIt is car's function; epi lacks dplyr's");
        }
        Vector old = x.isFactor() ? Str.of(context.strings(x)) : x;
        Env scope = Env.of(
                Lst.builder()
                        .add("lo", Double.NEGATIVE_INFINITY)
                        .add("hi", Double.POSITIVE_INFINITY)
                        .build(),
                context.env());
        Value result = old;
        String[] each = rules.strip().split(";", -1);
        for (int k = each.length - 1; k >= 0; k--) {
            if (each[k].isBlank()) continue;
            String[] sides = each[k].split("=", -1);
            if (sides.length != 2) throw new EpiError("in recode term: " + each[k].strip() + "\nA rule has one '='");
            result = context.invoke(
                    "replace",
                    result,
                    chosen(context, old, sides[0].strip(), scope),
                    context.eval(Context.parse(sides[1].strip()), scope));
        }
        if (Objects.requireNonNullElse(asFactor, x.isFactor())) {
            return context.invoke("factor", Dots.of(result).and("levels", levels));
        }
        if (!asNumeric || !(result instanceof Str text)) return result;
        Vector numbers =
                context.invoke("type.convert", Dots.of(text).and("as.is", true)).asVector();
        return numbers.isNumeric() ? numbers.as(Type.DOUBLE) : text;
    }

    private static Value chosen(Context context, Vector old, String source, Env scope) {
        if (source.equals("else")) return Lgl.tabulate(old.length(), i -> true);
        Value expr = Context.parse(source);
        if (!(expr instanceof Call range && range.functionName().equals(":"))) {
            return context.invoke("%in%", old, context.eval(expr, scope));
        }
        return context.invoke(
                "which",
                context.invoke(
                        "&",
                        context.invoke(">=", old, context.eval(range.arg(0), scope)),
                        context.invoke("<=", old, context.eval(range.arg(1), scope))));
    }

    @Builtin(
            name = "logit",
            args = "p, percents, adjust",
            help = "The log odds of proportions or percentages, moved inwards if any is 0 or 1.")
    static Value logit(Context context, Vector p, @Nullable Boolean percents, @Nullable Double adjust) {
        DoubleSummaryStatistics range =
                Arrays.stream(p.doubles()).filter(value -> !Double.isNaN(value)).summaryStatistics();
        if (percents == null && range.getMax() > 1) {
            context.note("the largest value is above 1, so the values are taken as percentages");
        }
        double whole = Objects.requireNonNullElse(percents, range.getMax() > 1) ? 100 : 1;
        if (range.getMin() < 0 || range.getMax() > whole) {
            throw new EpiError("p must be in the range 0 to " + (int) whole);
        }
        boolean extreme = range.getMin() == 0 || range.getMax() == whole;
        if (adjust == null && extreme) context.warn("proportions remapped to (0.025, 0.975)");
        double shrink = 1 - 2 * Objects.requireNonNullElse(adjust, extreme ? 0.025 : 0);
        double[] values = p.doubles();
        return context.invoke(
                "qlogis",
                Dbl.tabulate(
                                values.length,
                                i -> shrink == 1 ? values[i] / whole : 0.5 + shrink * (values[i] / whole - 0.5))
                        .withAttributes(p.attributes()));
    }

    @Builtin(
            name = {"contr.Treatment", "contr.Sum"},
            args = "n, ...",
            help = "As contr.treatment() and contr.sum(), with the kind of coding in the name of each column.")
    static Value labelledContrasts(Context context, Vector n, Dots options) {
        Vector coding = context.invoke(
                        context.name().toLowerCase(Locale.ROOT), Dots.of(n).and(options))
                .asVector();
        String[] levels = coding.labels(0);
        String[] columns = Objects.requireNonNullElse(coding.dimnames(1), levels);
        String prefix = context.name().equals("contr.Sum") ? "[S." : "[T.";
        return coding.asMatrix(
                coding.nrow(), coding.ncol(), levels, Str.array(coding.ncol(), j -> prefix + columns[j] + "]"));
    }
}

package epi.library.base.vectors;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.print.Deparser;
import epi.print.NumberFormat;
import epi.value.Equality;
import epi.value.Indexing;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Ordering;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Whether two values are the same, or nearly. */
final class Comparing {
    private record Rules(
            @Nullable Double tolerance,
            @Nullable Double scale,
            boolean checkAttributes,
            boolean checkNames,
            boolean useNames) {
        /** Times are compared to the millisecond, since a relative difference from 1970 means nothing. */
        double toleranceFor(Vector x) {
            return tolerance != null ? tolerance : x.inherits("POSIXt") ? 1e-3 : Math.sqrt(Math.ulp(1.0));
        }
    }

    private Comparing() {}

    @Builtin(
            name = "identical",
            args =
                    "x, y, !num.eq = TRUE, !single.NA = TRUE, !attrib.as.set = TRUE, ~ignore.bytecode, !ignore.environment = FALSE, ~ignore.srcref",
            help = "Whether two values are exactly the same.")
    static boolean identical(Value x, Value y) {
        return Equality.identical(x, y);
    }

    @Builtin(
            name = "all.equal",
            args =
                    "target, current, tolerance, scale = NULL, !..., !countEQ = FALSE, check.attributes = TRUE, check.names = TRUE, use.names = TRUE",
            generic = true,
            help = "TRUE if two values are the same but for rounding, and otherwise how they differ.")
    static Value allEqual(Context context, Value target, Value current, Rules rules) {
        List<String> found = differences(context, target, current, rules);
        return found.isEmpty() ? Lgl.TRUE : Str.of(found);
    }

    private static List<String> differences(Context context, Value target, Value current, Rules rules) {
        if (!(target instanceof Vector a) || !(current instanceof Vector b)) {
            return Deparser.line(target).equals(Deparser.line(current))
                    ? List.of()
                    : List.of(
                            target.inherits("formula") && current.inherits("formula")
                                    ? "formulas differ in contents"
                                    : "target, current do not match when deparsed");
        }
        if (a.isFactor() && !b.isFactor()) return List.of("'current' is not a factor");
        List<String> found = new ArrayList<>();
        if (rules.checkAttributes && !a.isNull()) attributeDifferences(context, a, b, rules, found);
        if (!kind(a).equals(kind(b))
                && (rules.checkAttributes || !Types.mode(a).equals(Types.mode(b)))
                && !(a instanceof Lst && (b instanceof Lst || !found.isEmpty()))) {
            found.add("target is " + kind(a) + ", current is " + kind(b));
        } else if (a instanceof Lst) {
            if (a.length() != b.length()) {
                found.add("Length mismatch: comparison on first " + Math.min(a.length(), b.length()) + " components");
            }
            for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
                String label =
                        !rules.useNames || a.name(i).isEmpty() || !a.name(i).equals(b.name(i))
                                ? Integer.toString(i + 1)
                                : "“" + a.name(i) + "”";
                differences(context, a.element(i), b.element(i), rules)
                        .forEach(text -> found.add("Component " + label + ": " + text));
            }
        } else if (a.length() != b.length()) {
            String lengths = "(" + a.length() + ", " + b.length() + ") differ";
            found.add(
                    a.isNumeric()
                            ? "Numeric: lengths " + lengths
                            : "Lengths " + lengths + " ("
                                    + (a instanceof Lgl
                                            ? "comparison on first " + Math.min(a.length(), b.length()) + " components)"
                                            : "string compare on first " + Math.min(a.length(), b.length()) + ")"));
            int common = Math.min(a.length(), b.length());
            if (a instanceof Str) elementDifferences(a.slice(0, common), b.slice(0, common), rules, found);
        } else {
            elementDifferences(a, b, rules, found);
        }
        return found;
    }

    private static String kind(Value x) {
        if (x.isFactor()) return "factor";
        return x.isObject() || x.dim() != null ? x.classes()[0] : Types.mode(x);
    }

    private static void attributeDifferences(Context context, Vector a, Vector b, Rules rules, List<String> found) {
        if (!Types.mode(a).equals(Types.mode(b))) found.add("Modes: " + Types.mode(a) + ", " + Types.mode(b));
        if (a.length() != b.length()
                && !(a instanceof Lst)
                && (!a.isNumeric() || !b.isNumeric())
                && !(a instanceof Str && b instanceof Str)) {
            found.add("Lengths: " + a.length() + ", " + b.length());
        }
        if (rules.checkNames && (a.names() == null) != (b.names() == null)) {
            found.add(
                    a.names() == null
                            ? "names for current but not for target"
                            : "names for target but not for current");
        } else if (rules.checkNames && a.names() != null) {
            int common = Math.min(a.length(), b.length());
            differences(context, namesOf(a, common), namesOf(b, common), rules)
                    .forEach(text -> found.add("Names: " + text));
        }
        Lst first = sortedAttributes(a);
        Lst second = sortedAttributes(b);
        List<String> inner;
        if (first.length() == 0) {
            inner = second.length() == 0 ? List.of() : List.of("target is NULL, current is list");
        } else if (second.length() == 0) {
            inner = List.of(
                    "Modes: list, NULL",
                    "Lengths: " + first.length() + ", 0",
                    "names for target but not for current",
                    "current is not list-like");
        } else {
            inner = differences(context, first, second, rules);
        }
        inner.forEach(text -> found.add("Attributes: < " + text + " >"));
    }

    private static Str namesOf(Vector x, int count) {
        return Str.tabulate(count, x::name);
    }

    private static Lst sortedAttributes(Value x) {
        Lst all = x.attributes().without("names").toList();
        return (Lst)
                Indexing.named(all, Ordering.order(Null.or(all.namesVector()).asVector()));
    }

    private static void elementDifferences(Vector a, Vector b, Rules rules, List<String> found) {
        int n = a.length();
        if (Positions.where(n, i -> a.isNa(i) != b.isNa(i)).length > 0) {
            found.add("'is.NA' value mismatch: " + Positions.where(n, b::isNa).length + " in current "
                    + Positions.where(n, a::isNa).length + " in target");
            return;
        }
        if (!a.isNumeric()) {
            String[] x = a.strings();
            String[] y = b.strings();
            int count = Positions.where(n, i -> !Objects.equals(x[i], y[i])).length;
            if (count > 0) {
                found.add(count
                        + (a instanceof Lgl ? " element" : " string")
                        + (count == 1 ? " mismatch" : " mismatches"));
            }
            return;
        }
        double[] x = a.doubles();
        double[] y = b.doubles();
        int[] unequal = Positions.where(n, i -> x[i] != y[i] && !Double.isNaN(x[i]));
        double difference = Arrays.stream(unequal)
                .mapToDouble(i -> Math.abs(x[i] - y[i]))
                .average()
                .orElse(0);
        double size = Arrays.stream(unequal)
                .mapToDouble(i -> Math.abs(x[i]))
                .average()
                .orElse(0);
        Double scale = rules.scale == null && a.inherits("POSIXt") ? Double.valueOf(1) : rules.scale;
        double tolerance = rules.toleranceFor(a);
        boolean relative = scale == null && Double.isFinite(size) && size > tolerance;
        difference /= scale != null ? scale : relative ? size : 1;
        if (!(difference <= tolerance)) {
            found.add("Mean " + (relative ? "relative" : scale == null || scale == 1 ? "absolute" : "scaled")
                    + " difference: " + NumberFormat.format(difference, 7, 0));
        }
    }
}

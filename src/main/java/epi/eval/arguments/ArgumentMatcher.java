package epi.eval.arguments;

import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Arrays;
import java.util.StringJoiner;

/** Matches actual to formal arguments: by exact name, then by the start of a name, then by position. */
public final class ArgumentMatcher {
    private ArgumentMatcher() {}

    /** For each formal its argument or the missing symbol, and for {@code ...} a {@link Dots}. */
    public static Value[] match(Symbol[] formals, Dots arguments) {
        Value[] matched = new Value[formals.length];
        int dots = 0;
        while (dots < formals.length && formals[dots] != Symbol.DOTS) dots++;
        if (arguments.names() == null && arguments.size() <= dots) {
            for (int i = 0; i < matched.length; i++) {
                matched[i] = i < arguments.size() ? arguments.raw(i) : i == dots ? Dots.NONE : Symbol.MISSING;
            }
            return matched;
        }
        boolean[] used = new boolean[arguments.size()];
        if (arguments.names() != null) matchNames(formals, dots, arguments, matched, used);
        int[] rest = new int[used.length];
        int left = 0;
        for (int a = 0, f = 0; a < used.length; a++) {
            while (f < dots && matched[f] != null) f++;
            if (!used[a] && f < dots && arguments.name(a).isEmpty()) {
                matched[f] = arguments.raw(a);
            } else if (!used[a]) {
                rest[left++] = a;
            }
        }
        Dots others = left == used.length ? arguments : arguments.select(Arrays.copyOf(rest, left));
        if (dots < formals.length) {
            matched[dots] = others;
        } else if (left > 0) {
            throw unused(others, formals);
        }
        for (int i = 0; i < matched.length; i++) {
            if (matched[i] == null) matched[i] = Symbol.MISSING;
        }
        return matched;
    }

    private static void matchNames(Symbol[] formals, int dots, Dots arguments, Value[] matched, boolean[] used) {
        for (int a = 0; a < used.length; a++) {
            for (int f = 0; f < formals.length && !used[a]; f++) {
                if (f != dots && formals[f].name().equals(arguments.name(a))) {
                    bind(formals, f, arguments.raw(a), matched);
                    used[a] = true;
                }
            }
        }
        Value[] exact = matched.clone();
        for (int a = 0; a < used.length; a++) {
            String name = arguments.name(a);
            for (int f = used[a] || name.isEmpty() ? dots : 0; f < dots; f++) {
                if (exact[f] == null && formals[f].name().startsWith(name)) {
                    if (used[a]) {
                        throw new EpiError("argument " + (a + 1) + " matches multiple formal arguments\nWrite '" + name
                                + "' in full");
                    }
                    bind(formals, f, arguments.raw(a), matched);
                    used[a] = true;
                }
            }
        }
    }

    private static void bind(Symbol[] formals, int f, Value argument, Value[] matched) {
        if (matched[f] != null) {
            throw new EpiError("formal argument \"" + formals[f] + "\" matched by multiple actual arguments");
        }
        matched[f] = argument;
    }

    static EpiError unused(Dots others, Symbol[] formals) {
        StringJoiner list = new StringJoiner(", ", "(", ")");
        for (int i = 0; i < others.size(); i++) {
            list.add((others.name(i).isEmpty() ? "" : others.name(i) + " = ") + Deparser.brief(others.expr(i)));
        }
        return new EpiError(
                "unused argument" + (others.size() > 1 ? "s " : " ") + list + suggestion(others.name(0), formals));
    }

    public static String suggestion(String name, Symbol[] formals) {
        return name.isEmpty() ? "" : Names.suggestion(name, Items.map(formals, Symbol::name));
    }

    /** The call with each argument under its full name, in the order of the formals, as {@code match.call} gives it. */
    public static Call standardised(Value function, Symbol[] formals, Dots arguments, boolean expandDots) {
        Dots matched = new Dots(match(formals, arguments), null);
        Lst.Builder parts = Lst.builder().add("", function);
        for (int f = 0; f < formals.length; f++) {
            if (matched.raw(f) instanceof Dots others) {
                Lst written = Lst.tabulate(others.size(), others::expr).withNames(others.names());
                if (expandDots) {
                    parts.addAll(written);
                } else if (others.size() > 0) {
                    parts.add("...", written);
                }
            } else if (!matched.isEmptyArgument(f)) {
                parts.add(formals[f].name(), matched.expr(f));
            }
        }
        return Call.fromList(parts.build());
    }
}

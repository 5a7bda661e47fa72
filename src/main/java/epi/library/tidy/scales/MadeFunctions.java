package epi.library.tidy.scales;

import epi.eval.Context;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dots;
import epi.value.Symbol;
import epi.value.Value;

/** The functions that {@code breaks_pretty()} and its like return. Each is a closure over plain values, so it can be saved. */
final class MadeFunctions {
    private MadeFunctions() {}

    /** A function of one argument that calls a builtin, named as {@code package::name}, with it and with these others. */
    static Value calling(Context context, String formal, String builtin, Dots others) {
        String[] name = builtin.split("::", -1);
        return Closure.of(
                formal,
                Call.of(
                        Call.qualified(name[0], name[1]),
                        Dots.of(Symbol.of(formal)).and(Dots.fromList(others.toList()))),
                context.base());
    }
}

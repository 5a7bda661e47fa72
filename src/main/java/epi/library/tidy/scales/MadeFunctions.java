package epi.library.tidy.scales;

import epi.eval.Context;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dots;
import epi.value.Lst;
import epi.value.Symbol;
import epi.value.Value;

/** The functions that {@code breaks_pretty()} and its like return. Each is a closure over plain values, so it can be saved. */
final class MadeFunctions {
    private MadeFunctions() {}

    /** A function of one argument that calls a builtin, named as {@code package::name}, with it and with these others. */
    static Value calling(Context context, String formal, String builtin, Dots others) {
        String[] name = builtin.split("::", -1);
        Lst parts = Lst.builder()
                .add("", Call.of("::", Symbol.of(name[0]), Symbol.of(name[1])))
                .add("", Symbol.of(formal))
                .addAll(others.toList())
                .build();
        return Closure.of(formal, Call.fromList(parts), context.base());
    }
}

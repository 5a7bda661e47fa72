package epi.library.tidy.scales;

import epi.eval.Context;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Lst;
import epi.value.Symbol;
import epi.value.Value;

/** The functions that {@code breaks_pretty()} and its like return. Each is a closure over plain values, so it can be saved. */
final class MadeFunctions {
    private MadeFunctions() {}

    /** A function of one argument that calls a builtin with it and with these others. */
    static Value calling(Context context, String formal, String builtin, Lst others) {
        Call body = Call.fromList(Lst.builder()
                .add("", Call.of("::", Symbol.of("scales"), Symbol.of(builtin)))
                .add("", Symbol.of(formal))
                .addAll(others)
                .build());
        return Closure.of(formal, body, context.base());
    }
}

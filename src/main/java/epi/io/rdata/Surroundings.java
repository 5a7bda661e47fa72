package epi.io.rdata;

import epi.value.Env;

/** The environments that a saved value refers to by name rather than by content. */
public record Surroundings(Env global, Env base, Env empty) {
    /** Those at the two ends of the search path. */
    public static Surroundings of(Env global) {
        Env base = global;
        Env empty = global;
        for (Env env = global.parent(); env != null; env = env.parent()) {
            base = empty;
            empty = env;
        }
        return new Surroundings(global, base, empty);
    }
}

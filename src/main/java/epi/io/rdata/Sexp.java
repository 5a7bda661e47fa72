package epi.io.rdata;

/** The type codes and flags of R's serialisation, as the manual "R Internals" describes it. */
public final class Sexp {
    static final int SYMBOL = 1;
    static final int PAIRLIST = 2;
    static final int CLOSURE = 3;
    static final int ENVIRONMENT = 4;
    static final int PROMISE = 5;
    static final int CALL = 6;
    static final int SPECIAL = 7;
    static final int BUILTIN = 8;
    static final int CHARS = 9;
    static final int LOGICAL = 10;
    static final int INTEGER = 13;
    static final int REAL = 14;
    static final int COMPLEX = 15;
    static final int STRINGS = 16;
    static final int DOTS = 17;
    static final int LIST = 19;
    static final int EXPRESSION = 20;
    static final int BYTECODE = 21;
    static final int POINTER = 22;
    static final int WEAK_REFERENCE = 23;
    static final int RAW = 24;
    static final int S4 = 25;
    static final int ALTERNATIVE = 238;
    static final int PAIRLIST_WITH_ATTRIBUTES = 239;
    static final int CALL_WITH_ATTRIBUTES = 240;
    static final int BASE_ENV = 241;
    static final int EMPTY_ENV = 242;
    static final int SHARED_CODE_USE = 243;
    static final int SHARED_CODE = 244;
    static final int PACKAGE = 248;
    static final int NAMESPACE = 249;
    static final int BASE_NAMESPACE = 250;
    static final int MISSING_ARGUMENT = 251;
    static final int UNBOUND = 252;
    static final int GLOBAL_ENV = 253;
    static final int NIL = 254;
    static final int REFERENCE = 255;

    static final int IS_OBJECT = 1 << 8;
    static final int HAS_ATTRIBUTES = 1 << 9;
    static final int HAS_TAG = 1 << 10;
    static final int LATIN1 = 1 << 14;
    static final int UTF8 = 1 << 15;
    static final int ASCII = 1 << 18;
    static final int ACTIVE_BINDING = 1 << 27;

    private Sexp() {}
}

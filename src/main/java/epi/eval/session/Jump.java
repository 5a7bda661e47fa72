package epi.eval.session;

import epi.value.Env;
import epi.value.Value;

/** A transfer of control. It carries no stack trace, and is caught by whoever holds its target. */
public final class Jump extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Why control moves. */
    public enum Kind {
        RETURN,
        BREAK,
        NEXT,
        HANDLER,
        RESTART,
        QUIT
    }

    private final Kind kind;
    private final transient Value target;
    private final transient Value value;
    private final boolean visible;

    /** The target is compared by identity: an environment, or a token that the catcher made. */
    public Jump(Kind kind, Value target, Value value) {
        this(kind, target, value, true);
    }

    /** A return carries its value's visibility past whatever is evaluated on the way out. */
    public static Jump returning(Env from, Value value, boolean visible) {
        return new Jump(Kind.RETURN, from, value, visible);
    }

    private Jump(Kind kind, Value target, Value value, boolean visible) {
        super(null, null, false, false);
        this.visible = visible;
        this.kind = kind;
        this.target = target;
        this.value = value;
    }

    public boolean visible() {
        return visible;
    }

    public Kind kind() {
        return kind;
    }

    public Value target() {
        return target;
    }

    public Value value() {
        return value;
    }
}

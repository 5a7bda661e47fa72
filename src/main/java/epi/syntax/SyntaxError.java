package epi.syntax;

/** Text that is not R, or not yet. */
public final class SyntaxError extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int offset;
    private final boolean incomplete;

    SyntaxError(String message, int offset, boolean incomplete) {
        super(message, null, false, false);
        this.offset = offset;
        this.incomplete = incomplete;
    }

    public int offset() {
        return offset;
    }

    /** Whether more text could mend it, so that a console should read on. */
    public boolean incomplete() {
        return incomplete;
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}

package epi.eval.session;

/** An error that no handler took, on its way to the top level. The message is the whole report. */
public final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public Failure(String report) {
        super(report, null, false, false);
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}

package epi.value;

/** Receives the warnings of an operation on values. */
@FunctionalInterface
public interface Warner {
    void warn(String message);
}

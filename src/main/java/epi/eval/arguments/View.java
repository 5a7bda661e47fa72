package epi.eval.arguments;

/**
 * A Java reading of an R object, such as a fitted model, that a builtin may take as a parameter. The class has a static
 * {@code of(Context, Value)} or {@code of(Value)}, which checks the argument and makes the view.
 */
public interface View {
    /** One that stands in the place of a {@code Dots} parameter. */
    interface OfDots extends View {}
}

package epi.eval;

import epi.eval.arguments.KeepsNull;
import epi.eval.arguments.View;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Value;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The Java side of a builtin, as a row of slots to fill: the method's parameters, followed by the components of those
 * that are records.
 */
final class Parameters {
    /** In the index, marks a slot that is null for NULL or a missing argument. */
    static final char NULLABLE = '?';

    /** In the index, marks a slot that is null only for a missing argument. */
    static final char KEEPS_NULL = '=';

    private static final char REQUIRED = '-';

    /**
     * From Java 18, reflection makes classes at a method's first call, which costs a short script a quarter of its time. The
     * launcher turns that off, so a builtin that is called often is given a handle here. Java 17 does the like by itself.
     */
    private static final boolean REFLECTS_NATIVELY =
            Runtime.version().feature() > 17 && Boolean.getBoolean("jdk.reflect.useNativeAccessorOnly");

    private static final int OFTEN = 5000;

    /** A parameter that is made from the slots from {@code first} on. */
    private record Bundle(int parameter, int first, Constructor<?> maker) {}

    /** A parameter that is a {@link View} of its argument. */
    private record Viewed(int parameter, Method maker) {}

    final Method method;

    /** How many of the slots are the method's own parameters. */
    final int count;

    final List<Class<?>> types;
    private final List<String> components = new ArrayList<>();
    private final Bundle[] bundles;
    private final List<Viewed> views = new ArrayList<>();
    private int calls;
    private volatile @Nullable MethodHandle handle;

    Parameters(Method method) {
        this.method = method;
        count = method.getParameterCount();
        types = new ArrayList<>(Arrays.asList(method.getParameterTypes()));
        List<Bundle> found = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            if (isBundle(i)) found.add(bundle(i));
            if (View.class.isAssignableFrom(types.get(i))) views.add(viewed(i));
        }
        bundles = found.toArray(new Bundle[0]);
    }

    boolean isBundle(int slot) {
        Class<?> type = types.get(slot);
        return slot < count
                && type.isRecord()
                && !Value.class.isAssignableFrom(type)
                && !View.class.isAssignableFrom(type);
    }

    boolean takesDots(int slot) {
        return types.get(slot) == Dots.class || View.OfDots.class.isAssignableFrom(types.get(slot));
    }

    private Viewed viewed(int parameter) {
        for (Method maker : types.get(parameter).getDeclaredMethods()) {
            List<Class<?>> takes = List.of(maker.getParameterTypes());
            if (maker.getName().equals("of")
                    && (takes.equals(List.of(Context.class, Value.class)) || takes.equals(List.of(Value.class)))) {
                maker.setAccessible(true);
                return new Viewed(parameter, maker);
            }
        }
        throw new EpiError(
                "the view " + types.get(parameter).getSimpleName() + " needs a method of(Context, Value) or of(Value)");
    }

    private Bundle bundle(int parameter) {
        int first = types.size();
        for (RecordComponent component : types.get(parameter).getRecordComponents()) {
            types.add(component.getType());
            components.add(component.getName());
        }
        try {
            Constructor<?> maker = types.get(parameter)
                    .getDeclaredConstructor(types.subList(first, types.size()).toArray(new Class<?>[0]));
            maker.setAccessible(true);
            return new Bundle(parameter, first, maker);
        } catch (NoSuchMethodException e) {
            throw new LinkageError("a record without its constructor", e);
        }
    }

    /** The slot of the component named after a formal ({@code naRm} for {@code na.rm}, {@code dots} for {@code ...}), or -1. */
    int componentFor(String formal) {
        if (components.isEmpty()) return -1;
        String letters = formal.equals("...") ? "dots" : formal.replace(".", "").replace("_", "");
        for (int i = 0; i < components.size(); i++) {
            // N and n are often two formals of one function.
            if (letters.equals("N")
                    ? components.get(i).equals(letters)
                    : components.get(i).equalsIgnoreCase(letters)) return count + i;
        }
        return -1;
    }

    String componentAt(int slot) {
        return components.get(slot - count);
    }

    /** A mark for each slot, up to the last that may be null. Only the build asks: reading annotations is slow. */
    String marks() {
        StringBuilder marks = new StringBuilder();
        for (Parameter parameter : method.getParameters()) {
            marks.append(mark(parameter.getAnnotatedType(), parameter.isAnnotationPresent(KeepsNull.class)));
        }
        for (Bundle bundle : bundles) {
            for (RecordComponent component : types.get(bundle.parameter).getRecordComponents()) {
                marks.append(mark(component.getAnnotatedType(), component.isAnnotationPresent(KeepsNull.class)));
            }
        }
        return marks.toString().replaceAll(REQUIRED + "+$", "");
    }

    private static char mark(AnnotatedType type, boolean keepsNull) {
        boolean nullable = type.isAnnotationPresent(Nullable.class);
        if (keepsNull && !nullable) throw new EpiError("@KeepsNull goes with @Nullable");
        return keepsNull ? KEEPS_NULL : nullable ? NULLABLE : REQUIRED;
    }

    void makeHandle() throws IllegalAccessException {
        handle = MethodHandles.lookup()
                .unreflect(method)
                .asFixedArity()
                .asType(MethodType.genericMethodType(count))
                .asSpreader(Object[].class, count);
    }

    private @Nullable Object call(Object[] arguments) throws ReflectiveOperationException {
        MethodHandle quick = handle;
        if (quick == null) {
            if (REFLECTS_NATIVELY && ++calls == OFTEN) makeHandle();
            return method.invoke(null, arguments);
        }
        try {
            return (Object) quick.invokeExact(arguments);
        } catch (Throwable fault) {
            throw new InvocationTargetException(fault);
        }
    }

    /** Replaces the arguments that the method takes views of. */
    void makeViews(Context context, Object[] slots) {
        try {
            for (int k = 0; k < views.size(); k++) {
                Viewed view = views.get(k);
                Object given = slots[view.parameter];
                if (given == null) continue;
                slots[view.parameter] = view.maker.getParameterCount() == 1
                        ? view.maker.invoke(null, given)
                        : view.maker.invoke(null, context, given);
            }
        } catch (ReflectiveOperationException e) {
            throw unwrapped(e);
        }
    }

    /** Makes the records, and calls the method. */
    @Nullable
    Object invoke(Object[] slots) {
        try {
            for (Bundle bundle : bundles) {
                slots[bundle.parameter] = bundle.maker.newInstance(
                        Arrays.copyOfRange(slots, bundle.first, bundle.first + bundle.maker.getParameterCount()));
            }
            return call(bundles.length == 0 ? slots : Arrays.copyOf(slots, count));
        } catch (ReflectiveOperationException e) {
            throw unwrapped(e);
        }
    }

    private RuntimeException unwrapped(ReflectiveOperationException e) {
        if (!(e instanceof InvocationTargetException)) throw new LinkageError(method.getName(), e);
        if (e.getCause() instanceof Error fault) throw fault;
        return e.getCause() instanceof RuntimeException fault
                ? fault
                : new EpiError(String.valueOf(
                        Objects.requireNonNullElse(e.getCause(), e).getMessage()));
    }
}

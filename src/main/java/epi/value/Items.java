package epi.value;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** One step over a Java collection or array, for which a stream would be long to write and slow to start. The lists that result cannot be changed. */
public final class Items {
    private Items() {}

    public static <T, R> List<R> map(Collection<T> items, Function<? super T, ? extends R> change) {
        List<R> changed = new ArrayList<>(items.size());
        for (T item : items) changed.add(change.apply(item));
        return Collections.unmodifiableList(changed);
    }

    public static <T, R> List<R> map(T[] items, Function<? super T, ? extends R> change) {
        return map(Arrays.asList(items), change);
    }

    public static <R> List<R> map(int[] items, IntFunction<? extends R> change) {
        return Positions.each(items.length, i -> change.apply(items[i]));
    }

    public static <T> double[] doubles(Collection<T> items, ToDoubleFunction<? super T> measure) {
        double[] measures = new double[items.size()];
        int at = 0;
        for (T item : items) measures[at++] = measure.applyAsDouble(item);
        return measures;
    }

    public static <T> double[] doubles(T[] items, ToDoubleFunction<? super T> measure) {
        return doubles(Arrays.asList(items), measure);
    }

    public static <T> int[] ints(Collection<T> items, ToIntFunction<? super T> measure) {
        int[] measures = new int[items.size()];
        int at = 0;
        for (T item : items) measures[at++] = measure.applyAsInt(item);
        return measures;
    }

    public static <T> int[] ints(T[] items, ToIntFunction<? super T> measure) {
        return ints(Arrays.asList(items), measure);
    }

    public static <T> String[] strings(Collection<T> items, Function<? super T, @Nullable String> text) {
        return map(items, text).toArray(new String[0]);
    }

    public static <T> String[] strings(T[] items, Function<? super T, @Nullable String> text) {
        return strings(Arrays.asList(items), text);
    }

    public static String[] strings(int[] items, IntFunction<@Nullable String> text) {
        return Str.array(items.length, i -> text.apply(items[i]));
    }

    public static String[] strings(double[] items, DoubleFunction<@Nullable String> text) {
        return Str.array(items.length, i -> text.apply(items[i]));
    }

    public static <T> String joined(Collection<T> items, Function<? super T, @Nullable String> text, String separator) {
        return String.join(separator, strings(items, text));
    }

    public static <T> String joined(T[] items, Function<? super T, @Nullable String> text, String separator) {
        return String.join(separator, strings(items, text));
    }

    public static String joined(int count, IntFunction<@Nullable String> text, String separator) {
        return String.join(separator, Str.array(count, text));
    }

    public static <T> Value[] values(Collection<T> items, Function<? super T, ? extends Value> change) {
        return map(items, change).toArray(new Value[0]);
    }

    public static <T> Value[] values(T[] items, Function<? super T, ? extends Value> change) {
        return values(Arrays.asList(items), change);
    }

    /** The greatest measure, or {@code ifNone} if there are no items. */
    public static <T> int most(Collection<T> items, ToIntFunction<? super T> measure, int ifNone) {
        int most = items.isEmpty() ? ifNone : Integer.MIN_VALUE;
        for (T item : items) most = Math.max(most, measure.applyAsInt(item));
        return most;
    }

    public static <T> int most(T[] items, ToIntFunction<? super T> measure, int ifNone) {
        return most(Arrays.asList(items), measure, ifNone);
    }

    public static <T> double greatest(Collection<T> items, ToDoubleFunction<? super T> measure, double ifNone) {
        return items.stream().mapToDouble(measure).max().orElse(ifNone);
    }

    public static <T> double greatest(T[] items, ToDoubleFunction<? super T> measure, double ifNone) {
        return greatest(Arrays.asList(items), measure, ifNone);
    }

    public static <T> int total(Collection<T> items, ToIntFunction<? super T> measure) {
        return items.stream().mapToInt(measure).sum();
    }

    public static <T> int count(Collection<T> items, Predicate<? super T> test) {
        return where(items, test).size();
    }

    public static <T> int count(T[] items, Predicate<? super T> test) {
        return where(items, test).size();
    }

    public static <T> List<T> where(Collection<T> items, Predicate<? super T> test) {
        List<T> passing = new ArrayList<>();
        for (T item : items) if (test.test(item)) passing.add(item);
        return Collections.unmodifiableList(passing);
    }

    public static <T> List<T> where(T[] items, Predicate<? super T> test) {
        return where(Arrays.asList(items), test);
    }

    /** The items that pass, as an array of the same type. */
    public static <T> T[] kept(T[] items, Predicate<? super T> test) {
        return where(items, test).toArray(Arrays.copyOf(items, 0));
    }

    public static <T> @Nullable T first(Collection<T> items, Predicate<? super T> test) {
        for (T item : items) if (test.test(item)) return item;
        return null;
    }

    public static <T> @Nullable T first(T[] items, Predicate<? super T> test) {
        return first(Arrays.asList(items), test);
    }

    public static <T> T first(Collection<T> items, Predicate<? super T> test, T ifNone) {
        return items.stream().filter(test).findFirst().orElse(ifNone);
    }

    public static <T> T first(T[] items, Predicate<? super T> test, T ifNone) {
        return first(Arrays.asList(items), test, ifNone);
    }

    public static <T> boolean any(Collection<T> items, Predicate<? super T> test) {
        for (T item : items) if (test.test(item)) return true;
        return false;
    }

    public static <T> boolean any(T[] items, Predicate<? super T> test) {
        return any(Arrays.asList(items), test);
    }

    public static <T> boolean all(Collection<T> items, Predicate<? super T> test) {
        return !any(items, test.negate());
    }

    public static <T> boolean all(T[] items, Predicate<? super T> test) {
        return !any(items, test.negate());
    }

    public static <T> List<T> concat(Collection<? extends T> first, Collection<? extends T> second) {
        List<T> both = new ArrayList<>(first);
        both.addAll(second);
        return Collections.unmodifiableList(both);
    }

    public static String[] concat(String[] first, String... second) {
        String[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }
}

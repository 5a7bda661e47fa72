package epi.library.tidy.stringr;

import epi.eval.Context;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Strings, brought to the length of the other arguments. Only arguments of length one are recycled. */
record Recycled(String[] texts, int size) {
    static Recycled of(Context context, Value string, int... others) {
        if (!(string instanceof Vector))
            throw new EpiError("`string` must be a vector, not " + string.describe() + ".");
        if (string instanceof Lst list && Items.any(list.data(), element -> element.length() != 1)) {
            context.warn("argument is not an atomic vector; coercing");
        }
        String[] texts = context.strings(string);
        return new Recycled(texts, common(Positions.concat(new int[] {texts.length}, others)));
    }

    static int common(int... lengths) {
        int size = IntStream.of(lengths).filter(n -> n != 1).findFirst().orElse(1);
        for (int n : lengths) {
            if (n != 1 && n != size)
                throw new EpiError("Can't recycle an argument of size " + size + " to match another of size " + n
                        + ".\nOnly a single value is recycled");
        }
        return size;
    }

    @Nullable
    String get(int i) {
        return texts[i % texts.length];
    }

    /** The result for each string, or the one for NA. */
    <T> List<T> each(@Nullable TextPattern pattern, T missing, BiFunction<Integer, String, T> body) {
        List<T> results = new ArrayList<>(size);
        for (int i = 0; i < size; i++) {
            String text = get(i);
            results.add(text == null || (pattern != null && pattern.isNa(i)) ? missing : body.apply(i, text));
        }
        return results;
    }

    Str map(BiFunction<Integer, String, @Nullable String> body) {
        return Str.tabulate(size, i -> get(i) == null ? null : body.apply(i, texts[i % texts.length]));
    }

    int[] codes(@Nullable TextPattern pattern, BiFunction<Integer, String, Integer> body) {
        return Items.ints(each(pattern, Na.INT, body), Integer::intValue);
    }
}

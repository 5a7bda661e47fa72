package epi.library.knitr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.math.linear.Vectors;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@code opts_chunk} and its kin hold, which a report reads before each chunk. */
public final class ChunkDefaults {
    private static final Lst USUAL = Lst.builder()
            .add("eval", Lgl.TRUE)
            .add("echo", Lgl.TRUE)
            .add("include", Lgl.TRUE)
            .add("results", "markup")
            .add("warning", Lgl.TRUE)
            .add("message", Lgl.TRUE)
            .add("error", Lgl.FALSE)
            .add("collapse", Lgl.FALSE)
            .add("comment", "##")
            .add("fig.width", Dbl.of(7))
            .add("fig.height", Dbl.of(5))
            .build();

    private final Map<String, Lst> settings = new HashMap<>();

    /** The settings of "opts_chunk", "opts_knit" or "opts_current". */
    public Lst get(String store) {
        return settings.getOrDefault(store, store.equals("opts_chunk") ? USUAL : Lst.EMPTY);
    }

    public void replace(String store, Lst values) {
        settings.put(store, values);
    }

    public static Lst merged(Lst old, Lst changes) {
        Lst.Builder all = Lst.builder();
        for (int i = 0; i < old.length(); i++) {
            if (changes.indexOf(old.name(i)) < 0) all.add(old.name(i), old.get(i));
        }
        return all.addAll(changes).build();
    }

    @Builtin(
            name = {"opts_chunk", "opts_knit", "opts_current"},
            constant = true,
            args = "",
            help =
                    "Settings of a report: $set(echo = FALSE) changes them for the chunks that follow, and $get() reads them.")
    static Value store(Context context) {
        return Lst.forNames(
                List.of("get", "set"),
                verb -> Closure.of(
                        "...", Call.of("." + verb + "_settings", Str.of(context.name()), Symbol.DOTS), context.base()));
    }

    @Builtin(name = ".get_settings", args = ".store, name = NULL, !...", help = "The body of opts_chunk$get.")
    static Value read(Context context, String store, String @Nullable [] names) {
        Lst all = context.state(ChunkDefaults.class, ChunkDefaults::new).get(store);
        return names == null ? all : names.length == 1 ? all.get(names[0]) : Lst.named(names, k -> all.get(names[k]));
    }

    @Builtin(name = ".set_settings", args = ".store, ...", help = "The body of opts_chunk$set.")
    static void change(Context context, String store, Dots dots) {
        Lst changes =
                dots.size() == 1 && dots.name(0).isEmpty() && dots.get(0) instanceof Lst list ? list : dots.toList();
        if (Vectors.any(changes.length(), i -> changes.name(i).isEmpty()))
            throw new EpiError("every setting must have a name, as in echo = FALSE");
        ChunkDefaults defaults = context.state(ChunkDefaults.class, ChunkDefaults::new);
        defaults.replace(store, merged(defaults.get(store), changes));
    }
}

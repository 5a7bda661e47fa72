package epi.library.tidy.pacman;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.packages.PackageTable;
import epi.value.Dots;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Str;
import epi.value.Value;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Attaching several packages at once. */
final class Loading {
    private Loading() {}

    @Builtin(
            name = "p_load",
            args = "..., char, ~install, ~update, character.only = FALSE",
            help = "Attaches each of the packages that epi has, and warns of the others.")
    static Value load(Context context, Dots dots, String @Nullable [] given, boolean characterOnly) {
        String[] names = given != null
                ? given
                : IntStream.range(0, dots.size())
                        .filter(i -> !dots.isEmptyArgument(i))
                        .boxed()
                        .flatMap(i -> Stream.of(context.strings(characterOnly ? dots.get(i) : dots.expr(i))))
                        .toArray(String[]::new);
        Lgl loaded = Lgl.tabulate(names.length, k -> PackageTable.has(names[k]));
        for (int k = 0; k < names.length; k++) {
            if (loaded.isTrue(k))
                context.invoke("library", Dots.of(Str.of(names[k])).and("warn.conflicts", Lgl.FALSE));
        }
        String[] lacking = Items.kept(names, name -> !PackageTable.has(name));
        if (lacking.length > 0)
            context.warn("Failed to install/load: " + String.join(", ", lacking)
                    + "\nepi lacks them. The script goes on, but a call of one of their functions will fail");
        return context.invisible(loaded.withNames(names));
    }
}

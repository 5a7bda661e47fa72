package epi.library.tidy.tidyselect;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.Lifecycle;
import epi.print.Text;
import epi.value.Combining;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Locale;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions that choose columns by their names or contents, inside a selection. */
final class SelectionHelpers {
    private SelectionHelpers() {}

    private static Lst candidates(Context context, String @Nullable [] vars) {
        Lst data = vars != null ? Lst.named(vars, i -> Null.VALUE) : Selector.currentData(context);
        if (data == null) {
            throw new EpiError(
                    "`" + context.name()
                            + "()` must be used within a *selecting* function.\nIn mutate(), filter() or summarise(), put it inside across() or pick()");
        }
        return data;
    }

    private static Value matching(Lst data, String[] patterns, BiPredicate<String, String> matches) {
        return Int.fromPositions(Stream.of(patterns)
                .flatMapToInt(pattern -> {
                    if (pattern == null || pattern.isEmpty())
                        throw new EpiError("`match` must be a character vector of non empty strings.");
                    return IntStream.range(0, data.length()).filter(j -> matches.test(data.name(j), pattern));
                })
                .distinct()
                .toArray());
    }

    @Builtin(
            name = {"starts_with", "ends_with", "contains"},
            args = "match, ignore.case = TRUE, vars = NULL",
            help = "The columns whose names have this text.")
    static Value withText(Context context, String[] match, boolean ignoreCase, String @Nullable [] vars) {
        return matching(candidates(context, vars), match, (given, pattern) -> {
            String name = ignoreCase ? given.toLowerCase(Locale.ROOT) : given;
            String part = ignoreCase ? pattern.toLowerCase(Locale.ROOT) : pattern;
            return switch (context.name()) {
                case "starts_with" -> name.startsWith(part);
                case "ends_with" -> name.endsWith(part);
                default -> name.contains(part);
            };
        });
    }

    @Builtin(
            name = "matches",
            args = "match, ignore.case = TRUE, perl = FALSE, vars = NULL",
            help = "The columns whose names match a regular expression.")
    static Value matches(Context context, String[] match, boolean ignoreCase, boolean perl, String @Nullable [] vars) {
        return matching(
                candidates(context, vars),
                match,
                (name, pattern) ->
                        context.invoke("grepl", Str.of(pattern), Str.of(name), Lgl.of(ignoreCase), Lgl.of(perl))
                                        .asVector()
                                        .logicals()[0]
                                == 1);
    }

    @Builtin(
            name = "num_range",
            args = "prefix, range, suffix = \"\", width = NULL, vars = NULL",
            help = "The columns named like x1, x2, x3.")
    static Value numbered(
            Context context,
            String prefix,
            Vector range,
            String suffix,
            @Nullable Integer width,
            String @Nullable [] vars) {
        String[] names = Items.strings(
                range.ints(),
                k -> prefix
                        + Text.padLeft(Integer.toString(k), width == null ? 0 : width)
                                .replace(' ', '0')
                        + suffix);
        return matching(candidates(context, vars), names, String::equals);
    }

    @Builtin(name = "everything", args = "vars = NULL", help = "All the columns.")
    static Value everything(Context context, String @Nullable [] vars) {
        return Int.range(1, candidates(context, vars).length());
    }

    @Builtin(name = "last_col", args = "offset = 0L, vars = NULL", help = "The last column, or one so many before it.")
    static int last(Context context, int offset, String @Nullable [] vars) {
        int count = candidates(context, vars).length();
        if (offset >= count)
            throw new EpiError("`offset` (" + offset + ") must be smaller than the number of columns (" + count + ").");
        return count - offset;
    }

    @Builtin(name = "all_of", args = "x", help = "The columns that a vector names, all of which must exist.")
    static Value allOf(Context context, Value x) {
        Lst data = Selector.currentData(context);
        if (data == null)
            Lifecycle.deprecated(
                    context, "Using `all_of()` outside of a selecting function", "tidyselect 1.2.0", "Leave it out");
        return data == null || !(x instanceof Str names)
                ? x
                : Int.of(Selector.positionsOf(data, names, true)).withNames(names.names());
    }

    @Builtin(
            name = "any_of",
            args = "x, !..., vars = NULL",
            help = "The columns that a vector names, as far as they exist.")
    static Value anyOf(Context context, Vector x, String @Nullable [] vars) {
        int[] found = Selector.positionsOf(candidates(context, vars), x, false);
        return Indexing.named(Int.of(found).withNames(x.names()), Positions.where(found.length, i -> found[i] != 0));
    }

    @Builtin(
            name = "one_of",
            args = "..., .vars = NULL",
            help = "As any_of, with a warning for names that do not exist.")
    static Value oneOf(Context context, Dots dots, String @Nullable [] vars) {
        Vector names = Combining.flatten(dots.toList(), true, false);
        Value found = anyOf(context, names, vars);
        if (found.length() < names.length()) {
            int[] at = Selector.positionsOf(candidates(context, vars), names, false);
            context.warn("Unknown columns: "
                    + Names.listed(names.select(Positions.where(at.length, i -> at[i] == 0))
                            .strings()));
        }
        return found;
    }

    @Builtin(name = "where", args = "fn", help = "The columns for which a function gives TRUE.")
    static Value where(Context context, Value fn) {
        return Lambdas.of(context, fn, "fn");
    }
}

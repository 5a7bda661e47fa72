package epi.library.tidy.ggplot2;

import epi.chart.data.Aesthetics;
import epi.chart.data.Remarks;
import epi.chart.scale.ScaleBasics;
import epi.draw.Label;
import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.PlotMath;
import epi.library.tidy.rlang.DynamicDots;
import epi.library.tidy.rlang.Lambdas;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What the functions that make parts of a plot share: reading their arguments, and the lists that they return. */
public final class PlotParts {
    private PlotParts() {}

    /** The slip of a pipe in place of a plus puts the plot among a part's arguments. */
    static void refusePiped(Context context, @Nullable Value argument) {
        if (argument != null && argument.inherits("ggplot")) {
            throw new EpiError(
                    "`" + context.name()
                            + "()` was given a plot as an argument.\nDid you use %>% or |> instead of +? The parts of a plot are joined with +");
        }
    }

    /** The values of the dots, without those that are {@code waiver()}. */
    public static Lst given(Context context, Dots dots) {
        Lst all = DynamicDots.values(context, dots);
        if (all.length() > 0) refusePiped(context, all.get(0));
        return all;
    }

    /** Matches arguments to formals as R does: by name, by a unique start of a name, and then by position. A waiver is left out. */
    static Lst matched(Context context, Dots dots, String formals) {
        Lst given = given(context, dots);
        List<String> free = new ArrayList<>(List.of(formals.split(" ", -1)));
        String[] names = new String[given.length()];
        for (int pass = 0; pass < 3; pass++) {
            for (int i = 0; i < names.length; i++) {
                String name = given.name(i);
                if (names[i] != null || name.isEmpty() != (pass == 2)) continue;
                List<String> fits = pass == 0
                        ? free.contains(name) ? List.of(name) : List.of()
                        : Items.where(free, formal -> formal.startsWith(name));
                if (fits.size() == 1 || (pass == 2 && !fits.isEmpty())) {
                    names[i] = fits.get(0);
                    free.remove(names[i]);
                } else if (pass > 0) {
                    throw new EpiError("unused argument (" + (name.isEmpty() ? "" : name + " = ")
                            + Deparser.brief(given.get(i)) + ")" + Names.suggestion(name, free));
                }
            }
        }
        return Lst.of(given.data(), names).where(i -> !given.get(i).inherits("waiver"));
    }

    /** With an element set in place or at the end. Unlike {@code Lst.with}, it keeps a NULL. */
    public static Lst put(Lst list, String name, Value value) {
        int at = list.indexOf(name);
        return at >= 0
                ? list.with(at, value)
                : Lst.builder().addAll(list).add(name, value).build(list.isObject() ? list.classes() : new String[0]);
    }

    public static Lst putAll(Lst list, Lst more) {
        Lst result = list;
        for (int i = 0; i < more.length(); i++) result = put(result, more.name(i), more.get(i));
        return result;
    }

    public static Lst appended(Value list, Value element) {
        return Lst.builder().addAll(listOf(list)).add("", element).build();
    }

    /** A list, of which NULL is an empty one. */
    public static Lst listOf(Value value) {
        return value instanceof Lst list
                ? list
                : value instanceof Vector vector && !value.isNull()
                        ? Lst.of(vector.elements(), vector.names())
                        : Lst.EMPTY;
    }

    static Lst withStandardNames(Lst list) {
        return list.length() == 0
                ? list
                : list.withNames(Str.array(list.length(), i -> Aesthetics.standard(list.name(i))));
    }

    /** A title, which NULL removes. Of several strings the first is used. */
    public static Label title(Context context, Value value) {
        return value.length() == 0
                ? ScaleBasics.UNTITLED
                : PlotMath.labels(context, value).get(0);
    }

    /** A function of numbers, from a function or a formula. */
    static UnaryOperator<double[]> numeric(Context context, Value function, String formal, Dots more) {
        Function callee = Lambdas.of(context, function, formal);
        return x -> context.invoke(callee, Dots.of(Dbl.of(x)).and(more)).doubles();
    }

    /** Strings as the expressions that they spell. */
    static Lst parsed(Context context, Value texts) {
        return Lst.expression(Items.values(
                context.strings(texts), text -> text == null || text.isBlank() ? Str.of("") : Context.parse(text)));
    }

    public static Remarks remarks(Context context) {
        return new Remarks() {
            @Override
            public void warn(String text) {
                context.warn(text);
            }

            @Override
            public void message(String text) {
                context.message(text);
            }

            @Override
            public void note(String text) {
                context.note(text);
            }
        };
    }

    @Builtin(
            name = {"waiver", "derive"},
            args = "",
            help = "Stands for an argument's default.")
    static Value waiver(Context context) {
        return Lst.builder().build(context.name().equals("derive") ? "derived" : "waiver");
    }
}

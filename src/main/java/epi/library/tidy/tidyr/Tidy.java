package epi.library.tidy.tidyr;

import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.frame.CommonType;
import epi.frame.Rows;
import epi.library.support.Regex;
import epi.library.tidy.dplyr.Grouped;
import epi.library.tidy.rlang.Lambdas;
import epi.library.tidy.rlang.NameRepair;
import epi.library.tidy.rlang.Quosure;
import epi.library.tidy.tibble.Tibbles;
import epi.print.Deparser;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** What tidyr's functions share: the kind of frame that they give, and arguments that hold a setting for each column. */
final class Tidy {
    private Tidy() {}

    /** A tibble, in whichever of the data's groups are left. */
    static Lst tibble(Context context, Grouped data, Lst columns, int rows) {
        List<String> left = Items.where(data.vars, name -> columns.indexOf(name) >= 0);
        Lst result = Tibbles.of(columns, rows);
        return data.kind == Grouped.Kind.GROUPS ? Grouped.grouped(context, result, left, data.drop) : result;
    }

    static Lst repaired(Context context, Lst columns, Value how) {
        return columns.withNames(NameRepair.of(context, columns.labels(), how));
    }

    static Lst without(Lst columns, int... positions) {
        return columns.pick(Positions.except(columns.length(), positions));
    }

    static Lst sliced(Lst columns, int[] rows) {
        return Lst.along(columns, j -> Rows.slice(columns.get(j).asVector(), rows));
    }

    /** With other columns at the place of one, or after it. */
    static Lst inserted(Lst columns, int at, Lst added, boolean remove) {
        Lst.Builder all = Lst.builder();
        for (int j = 0; j < columns.length(); j++) {
            if (j != at || !remove) all.add(columns.name(j), columns.get(j));
            if (j == at) all.addAll(added);
        }
        return all.build();
    }

    /** Each position so many times. */
    static int[] repeated(int[] times, int columns, String what) {
        Rows.feasible(Arrays.stream(times).asDoubleStream().sum(), columns, what);
        return Positions.repeated(times.length, i -> times[i]);
    }

    /** The setting for one column, from one for all of them or a named list; NULL if there is none. */
    static Value settingFor(Value setting, String column) {
        return setting instanceof Lst list && !list.isFrame() && list.names() != null
                ? list.get(column)
                : setting instanceof Lst list && list.length() == 0 && !list.isFrame() ? Null.VALUE : setting;
    }

    static Vector transformed(Context context, Vector x, Value transforms, String column) {
        Value function = settingFor(transforms, column);
        return function.isNull()
                ? x
                : context.invoke(Lambdas.of(context, function, "transform"), x).asVector();
    }

    static Vector typed(Vector x, Value types, String column) {
        Value type = settingFor(types, column);
        return type.isNull() ? x : CommonType.cast(x, type.asVector(), "`" + column + "`");
    }

    static Vector converted(Context context, Vector x, boolean convert) {
        return convert && x instanceof Str
                ? context.invoke("type.convert", Dots.of(x).and("as.is", true)).asVector()
                : x;
    }

    /** The name of a column that is to be made, written bare or in quotes. */
    static String newName(Context context, Lazy argument) {
        Value written = Quosure.of(context, argument).expr();
        if (written instanceof Symbol || (written instanceof Str && written.length() == 1))
            return context.strings(written)[0];
        throw new EpiError("A column's name must be a string or a bare name, not " + Deparser.brief(written) + ".");
    }

    static Pattern pattern(Context context, String regex) {
        return Regex.of(regex, false, true, false, context).pattern();
    }
}

package epi.library.epi.tables;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.print.Text;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.Env;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;

/** Epi's functions that list and empty the workspace. */
final class Workspace {
    private static final int SIZE_WIDTH = 14;

    private Workspace() {}

    @Builtin(
            name = "lls",
            args = "pos = 1, pat = '', all = FALSE, print = TRUE",
            help = "Lists the variables with their mode, class, dimensions and size.")
    static Value list(Context context, Value pos, String pattern, boolean all, boolean print) {
        Env place = (Env) context.invoke("as.environment", pos);
        Str names = Str.of(context.invoke(
                        "ls",
                        Dots.NONE.and("envir", place).and("all.names", all).and("pattern", pattern))
                .strings());
        Lst values = Lst.tabulate(names.length(), i -> Null.or(place.get(names.text(i))));
        Lst table = Lst.builder()
                .add("name", names)
                .add("mode", Str.tabulate(names.length(), i -> joined(context, "mode", values.get(i))))
                .add("class", Str.tabulate(names.length(), i -> joined(context, "class", values.get(i))))
                .add("dim", Str.tabulate(names.length(), i -> dimensions(context, values.get(i))))
                .add(
                        Text.padLeft("size(Kb)", SIZE_WIDTH),
                        Str.tabulate(names.length(), i -> kilobytes(context, values.get(i))))
                .frame();
        if (print && names.length() > 0) context.invoke("print", Dots.of(table).and("right", false));
        return context.invisible(table);
    }

    private static String joined(Context context, String function, Value x) {
        return String.join(" ", context.invoke(function, x).strings());
    }

    private static String kilobytes(Context context, Value x) {
        double bytes = context.invoke("object.size", x).doubles()[0];
        return Text.padLeft(Digits.fixed(bytes / 1024, 1), SIZE_WIDTH);
    }

    private static String dimensions(Context context, Value x) {
        return joined(context, context.invoke("dim", x).isNull() ? "length" : "dim", x);
    }

    @Builtin(name = "clear", args = "", help = "Removes every variable, and detaches all attached data.")
    static void clear(Context context) {
        for (String name : context.global().names())
            if (!name.startsWith(".")) context.global().remove(name);
        String[] path = context.invoke("search").strings();
        for (int at = path.length - 1; at > 0; at--) {
            if (!path[at].startsWith("package:") && !path[at].equals("Autoloads"))
                context.invoke("detach", Dots.NONE.and("pos", at + 1));
        }
    }
}

package epi.library.base.language;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.session.Options;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;

/** Options, environment variables and the locale. */
final class Settings {
    private Settings() {}

    @Builtin(name = "options", args = "...", help = "Sets or shows options, such as digits, scipen and width.")
    static Value options(Context context, Dots dots) {
        Options options = context.options();
        Lst given;
        if (dots.size() == 0) {
            given = Str.of(new TreeSet<>(options.names())).asList();
        } else if (dots.size() == 1 && dots.names() == null && !(dots.get(0) instanceof Str)) {
            given = dots.get(0).asList();
        } else {
            given = dots.toList();
        }
        Lst.Builder previous = Lst.builder();
        for (int i = 0; i < given.length(); i++) {
            String name = given.name(i).isEmpty() ? context.strings(given.get(i))[0] : given.name(i);
            previous.add(name, options.get(name));
            if (!given.name(i).isEmpty()) options.set(name, checked(name, given.get(i)));
        }
        return given.names() == null && given.length() > 0 ? previous.build() : context.invisible(previous.build());
    }

    private static Value checked(String name, Value value) {
        return switch (name) {
            case "digits" -> within(name, value, 0, 22);
            case "width" -> within(name, value, 10, 10000);
            case "max.print" -> within(name, value, 1, Integer.MAX_VALUE);
            case "OutDec" -> {
                if (!Equality.identical(value, Str.of("."))) {
                    throw new EpiError("epi does not support the option 'OutDec'\nformat() takes decimal.mark");
                }
                yield value;
            }
            default -> value;
        };
    }

    private static Value within(String name, Value value, int least, int most) {
        int number = value.isAtomic() && value.length() == 1 ? value.ints()[0] : Na.INT;
        if (number < least || number > most) {
            throw new EpiError("invalid '" + name + "' parameter, allowed " + least + "..." + most);
        }
        return Int.of(number);
    }

    @Builtin(name = "getOption", args = "x, default = NULL", help = "The value of one option.")
    static Value getOption(Context context, String x, Value otherwise) {
        return context.option(x).isNull() ? otherwise : context.option(x);
    }

    private static final class Variables {
        final Map<String, String> set = new HashMap<>(System.getenv());
    }

    @Builtin(name = "Sys.getenv", args = "x, unset = \"\", names = NA", help = "The values of environment variables.")
    static Value getenv(Context context, String[] x, Vector unset, Vector names) {
        Map<String, String> set = context.state(Variables.class, Variables::new).set;
        boolean named = (names.length() == 0 || names.isNa(0)) ? x.length > 1 : names.logicals()[0] == 1;
        return Str.tabulate(x.length, i -> set.getOrDefault(x[i], unset.strings()[0]))
                .withNames(named ? x : null);
    }

    @Builtin(name = "Sys.setenv", args = "...", help = "Sets environment variables, for Sys.getenv to read.")
    static Value setenv(Context context, Dots dots) {
        for (int i = 0; i < dots.size(); i++) {
            context.state(Variables.class, Variables::new).set.put(dots.name(i), context.strings(dots.get(i))[0]);
        }
        return context.invisible(Lgl.tabulate(dots.size(), i -> true));
    }

    @Builtin(name = "Sys.unsetenv", args = "x", help = "Removes environment variables, as Sys.getenv sees them.")
    static Value unsetenv(Context context, String[] x) {
        for (String name : x) context.state(Variables.class, Variables::new).set.remove(name);
        return Lgl.tabulate(x.length, i -> true);
    }

    @Builtin(
            name = "Sys.getlocale",
            args = "~category",
            help = "The locale whose sorting and names of months epi uses on every computer.")
    static String locale() {
        return "en_US.UTF-8";
    }

    @Builtin(
            name = "Sys.setlocale",
            args = "category = \"LC_ALL\", locale = \"\"",
            help = "Warns unless the locale is English, which epi always uses.")
    static String setLocale(Context context, String category, String locale) {
        if (category.equals("LC_TIME") && locale.equals("C")) return locale;
        if (locale.isEmpty() || locale.toLowerCase(Locale.ROOT).startsWith("en")) return locale();
        context.warn("OS reports request to set locale to \"" + locale
                + "\" cannot be honored\nepi sorts text and names months as in en_US");
        return "";
    }
}

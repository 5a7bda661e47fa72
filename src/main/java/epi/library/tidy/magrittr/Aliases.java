package epi.library.tidy.magrittr;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.value.Call;
import epi.value.Dots;
import epi.value.Positions;
import epi.value.Value;

/** Operators under names that read well in a pipeline. */
final class Aliases {
    private Aliases() {}

    @Builtin(
            name = {
                "extract",
                "extract2",
                "inset",
                "inset2",
                "add",
                "subtract",
                "multiply_by",
                "multiply_by_matrix",
                "divide_by",
                "divide_by_int",
                "raise_to_power",
                "mod",
                "is_in",
                "and",
                "or",
                "not",
                "equals",
                "is_greater_than",
                "is_weakly_greater_than",
                "is_less_than",
                "is_weakly_less_than",
                "set_colnames",
                "set_rownames",
                "set_class",
                "set_attr",
                "set_attributes"
            },
            args = "...",
            help = "An operator or a replacement function, by a name.")
    static Value alias(Context context, Dots dots) {
        String operator =
                switch (context.name()) {
                    case "extract" -> "[";
                    case "extract2" -> "[[";
                    case "inset" -> "[<-";
                    case "inset2" -> "[[<-";
                    case "add" -> "+";
                    case "subtract" -> "-";
                    case "multiply_by" -> "*";
                    case "multiply_by_matrix" -> "%*%";
                    case "divide_by" -> "/";
                    case "divide_by_int" -> "%/%";
                    case "raise_to_power" -> "^";
                    case "mod" -> "%%";
                    case "is_in" -> "%in%";
                    case "and" -> "&";
                    case "or" -> "|";
                    case "not" -> "!";
                    case "equals" -> "==";
                    case "is_greater_than" -> ">";
                    case "is_weakly_greater_than" -> ">=";
                    case "is_less_than" -> "<";
                    case "is_weakly_less_than" -> "<=";
                    default -> context.name().substring("set_".length()) + "<-";
                };
        boolean endsWithValue =
                operator.startsWith("[") && operator.endsWith("<-") && dots.size() > 1 && dots.indexOf("value") < 0;
        int last = dots.size() - 1;
        return context.invoke(
                operator, endsWithValue ? dots.select(Positions.range(0, last)).and("value", dots.raw(last)) : dots);
    }

    @Builtin(name = "use_series", args = "x, name", help = "As x$name.")
    static Value field(Context context, Lazy x, Lazy name) {
        return context.eval(Call.of("$", x.promise(), name.expr()), context.env());
    }
}

package epi.library.tidy.hmisc;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Set;

/** Hmisc's labels of variables. */
final class Labels {
    private Labels() {}

    @Builtin(
            name = "label",
            args = "x, default = \"\", !units = FALSE, !plot = FALSE, ~...",
            help = "The label of a variable, or of each column.")
    static Value label(Value x, String fallback) {
        if (x instanceof Lst frame)
            return Str.of(frame.map(column -> label(column, fallback)).strings())
                    .withNames(frame.names());
        return x.attr("label") instanceof Str text ? text : Str.of(fallback);
    }

    @Builtin(
            name = "label<-",
            args = "x, self = TRUE, ~..., value",
            help = "Labels a variable, or with self = FALSE each column.")
    static Value setLabel(Value x, boolean self, Vector value) {
        if (x instanceof Lst frame && !self) {
            if (value.length() != frame.length()) throw new EpiError("value must have the same length as x");
            return Lst.tabulate(
                            frame.length(),
                            j -> setLabel(frame.get(j), true, value.element(j).asVector()))
                    .withAttributes(frame.attributes());
        }
        if (value.length() != 1) throw new EpiError("value must be character vector of length 1");
        Value labelled = x.withAttr("label", Str.of(value.strings()));
        return x.inherits("labelled") || x instanceof Lst
                ? labelled
                : labelled.withClass(Items.concat(new String[] {"labelled"}, x.classes()));
    }

    private static Value plain(Value x) {
        String[] classes = Items.kept(
                x.classes(),
                name -> !Set.of("labelled", "numeric", "integer", "character", "logical")
                        .contains(name));
        return x.withAttr("label", null).withClass(classes);
    }

    @Builtin(name = "print.labelled", args = "x, ...", help = "Prints the label, and then the values.")
    static void print(Context context, Value x, Dots dots) {
        if (x.attr("label") instanceof Str text) context.out(text.text(0) + " \n");
        context.print(plain(x), dots);
    }

    @Builtin(name = "[.labelled", args = "x, ...", help = "Elements, with the label.")
    static Value subset(Context context, Value x, Dots indices) {
        return context.invoke("[", Dots.of(plain(x)).and(indices))
                .withAttr("label", x.attr("label"))
                .withClass(x.classes());
    }
}

package epi.print;

import epi.value.Attributes;
import epi.value.Closure;
import epi.value.Env;
import epi.value.Lst;
import epi.value.Value;
import epi.value.Vector;
import java.util.Objects;
import java.util.function.Consumer;

/** Prints any value as {@code print.default} does. An object inside it goes back to the caller, for its own method. */
public final class Printer {
    private final Style style;
    private final Consumer<String> out;
    private final Consumer<Value> objects;

    public Printer(Style style, Consumer<String> out, Consumer<Value> objects) {
        this.style = style;
        this.out = out;
        this.objects = objects;
    }

    public void print(Value value) {
        print(value, "");
    }

    private void print(Value value, String path) {
        if (value.isNull()) {
            out.accept("NULL\n");
        } else if (value instanceof Lst list
                && !list.isExpression()
                && (list.dim() == null || Objects.requireNonNull(list.dim()).length == 1)) {
            printList(list, path);
        } else if (value instanceof Vector vector && !(value instanceof Lst list && list.isExpression())) {
            out.accept(Layout.of(vector, style));
        } else if (value instanceof Env env) {
            out.accept(describe(env) + "\n");
        } else if (value instanceof Closure closure) {
            out.accept((closure.source() != null ? closure.source() : code(closure)) + "\n");
            if (closure.env().label() == null) out.accept(describe(closure.env()) + "\n");
        } else {
            out.accept(code(value) + "\n");
        }
        printAttributes(value, path);
    }

    private static String code(Value value) {
        return Deparser.text(
                value instanceof Vector
                        ? value.withAttributes(value.attributes().only("names"))
                        : value);
    }

    public static String describe(Env env) {
        return "<environment: "
                + (env.label() != null
                        ? env.label()
                        : "0x"
                                + Text.padLeft(Integer.toHexString(System.identityHashCode(env)), 12)
                                        .replace(' ', '0'))
                + ">";
    }

    private void printInner(Value value, String path) {
        out.accept(path + "\n");
        if (value.isObject()) {
            objects.accept(value);
        } else {
            print(value, path);
        }
    }

    private void printList(Lst list, String path) {
        String[] names = list.names();
        if (list.length() == 0) out.accept(names == null ? "list()\n" : "named list()\n");
        for (int i = 0; i < list.length(); i++) {
            printInner(
                    list.get(i),
                    path
                            + (list.name(i).isEmpty()
                                    ? "[[" + (i + 1) + "]]"
                                    : names != null && names[i] == null
                                            ? "$<NA>"
                                            : "$" + Text.backticked(names == null ? "" : names[i])));
            out.accept("\n");
        }
    }

    private void printAttributes(Value value, String path) {
        Attributes rest =
                value.attributes().without("dim", "dimnames", "comment", "srcref", value.isMatrix() ? "" : "names");
        if (value.isFactor()) {
            rest = rest.without("levels");
        } else if (value.isFrame()) {
            rest = rest.without("row.names");
        }
        for (int i = 0; i < rest.size(); i++) {
            printInner(rest.value(i), (path.endsWith(")") ? path : "") + "attr(,\"" + rest.name(i) + "\")");
        }
    }
}

package epi.eval.session;

import epi.print.Style;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** What {@code options()} holds. */
public final class Options {
    private final Map<String, Value> values = new HashMap<>();

    public Options() {
        set("digits", Int.of(7));
        set("scipen", Int.of(0));
        set("width", Int.of(80));
        set("warn", Int.of(0));
        set("max.print", Int.of(99999));
        set("OutDec", Str.of("."));
        set("prompt", Str.of("> "));
        set("continue", Str.of("+ "));
        set("timeout", Int.of(60));
        set("na.action", Str.of("na.omit"));
        set("contrasts", Str.of("contr.treatment", "contr.poly").withNames("unordered", "ordered"));
        set("show.signif.stars", Lgl.TRUE);
        set("show.coef.Pvalues", Lgl.TRUE);
        set("useFancyQuotes", Lgl.TRUE);
        set("epi.notes", Lgl.TRUE);
    }

    /** The option, or NULL. */
    public Value get(String name) {
        return Null.or(values.get(name));
    }

    public void set(String name, Value value) {
        if (value.isNull()) {
            values.remove(name);
        } else {
            values.put(name, value);
        }
    }

    public Set<String> names() {
        return values.keySet();
    }

    public int integer(String name, int fallback) {
        return get(name) instanceof Vector x && x.isNumeric() && x.length() == 1 && !x.isNa(0)
                ? (int) x.doubles()[0]
                : fallback;
    }

    public boolean flag(String name, boolean fallback) {
        return (get(name) instanceof Lgl x && x.length() == 1) ? x.isTrue(0) : fallback;
    }

    /** How values print under these options. */
    public Style style() {
        return Style.of(integer("digits", 7), integer("scipen", 0), integer("width", 80), integer("max.print", 99999));
    }
}

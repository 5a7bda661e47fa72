package epi.eval;

import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.io.File;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The variables of the base package. */
public final class Constants {
    private static final String MONTHS =
            "January February March April May June July August September October November December";

    private Constants() {}

    public static @Nullable Value find(String name) {
        return switch (name) {
            case "T" -> Lgl.TRUE;
            case "F" -> Lgl.FALSE;
            case "pi" -> Dbl.of(Math.PI);
            case "letters" -> Str.tabulate(26, i -> Character.toString('a' + i));
            case "LETTERS" -> Str.tabulate(26, i -> Character.toString('A' + i));
            case "month.name" -> Str.of(MONTHS.split(" ", -1));
            case "month.abb" -> Str.tabulate(12, i -> MONTHS.split(" ", -1)[i].substring(0, 3));
            case "p.adjust.methods" -> Str.of("holm", "hochberg", "hommel", "bonferroni", "BH", "BY", "fdr", "none");
            case "R.version.string" -> Str.of("R version 4.5.0 (as read by epi)");
            case "R.version", "version" ->
                Lst.builder()
                        .add("language", "R")
                        .add("major", "4")
                        .add("minor", "5.0")
                        .add("version.string", find("R.version.string"))
                        .build();
            case ".Platform" ->
                Lst.builder()
                        .add("OS.type", File.separatorChar == '/' ? "unix" : "windows")
                        .add("file.sep", "/")
                        .add("path.sep", File.pathSeparator)
                        .build();
            case ".Machine" ->
                Lst.builder()
                        .add("double.eps", Math.ulp(1.0))
                        .add("double.neg.eps", Math.ulp(1.0) / 2)
                        .add("double.xmin", Double.MIN_NORMAL)
                        .add("double.xmax", Double.MAX_VALUE)
                        .add("double.base", 2)
                        .add("double.digits", 53)
                        .add("double.min.exp", -1022)
                        .add("double.max.exp", 1024)
                        .add("integer.max", Integer.MAX_VALUE)
                        .build();
            case "opts_chunk", "opts_knit" ->
                Lst.builder().add("set", ignoring()).add("get", ignoring()).build();
            default -> null;
        };
    }

    /** knitr's settings are for a document that is not being knitted. */
    private static Value ignoring() {
        return new Closure(
                Lst.builder().add("...", Symbol.MISSING).build(),
                new Call(Objects.requireNonNull(Registry.find("invisible")), new Value[0], null, null),
                new Env(null),
                null);
    }
}

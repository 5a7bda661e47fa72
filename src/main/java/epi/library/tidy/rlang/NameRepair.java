package epi.library.tidy.rlang;

import epi.eval.Context;
import epi.frame.UniqueNames;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Names;
import epi.value.Str;
import epi.value.Value;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;

/** What the argument {@code .name_repair} asks for. */
public final class NameRepair {
    private NameRepair() {}

    /** {@code how} is a function, or the name of a way; of several names, the first. Changes are reported as a message. */
    public static String[] of(Context context, String[] given, Value how) {
        String[] names = Str.array(given.length, i -> Objects.requireNonNullElse(given[i], ""));
        String way = Lambdas.isOne(how)
                ? ""
                : Context.choose(
                        ".name_repair",
                        how.asVector().slice(0, 1),
                        "minimal",
                        "unique",
                        "universal",
                        "check_unique",
                        "unique_quiet",
                        "universal_quiet");
        String[] repaired =
                switch (way) {
                    case "minimal" -> names;
                    case "check_unique" -> requireUnique(names);
                    case "unique", "unique_quiet" -> UniqueNames.numbered(names);
                    case "" -> context.strings(context.invoke(Lambdas.of(context, how, ".name_repair"), Str.of(names)));
                    default -> UniqueNames.numbered(Items.strings(names, NameRepair::syntactic));
                };
        if (repaired.length != names.length)
            throw new EpiError(
                    "Repaired names have length " + repaired.length + " instead of length " + names.length + ".");
        if (!way.isEmpty() && !way.endsWith("quiet") && !Arrays.equals(names, repaired)) {
            StringBuilder text = new StringBuilder("New names:");
            for (int i = 0; i < names.length; i++) {
                if (!names[i].equals(repaired[i])) text.append("\n• `" + names[i] + "` -> `" + repaired[i] + "`");
            }
            context.message(text.toString());
        }
        return repaired;
    }

    public static String[] requireUnique(String[] names) {
        Set<String> seen = new HashSet<>();
        for (int i = 0; i < names.length; i++) {
            if (names[i] == null || names[i].isEmpty())
                throw new EpiError("Names can't be empty.\nColumn " + (i + 1) + " has no name");
            if (!seen.add(names[i]))
                throw new EpiError("Names must be unique.\nMore than one column is named `" + names[i] + "`");
        }
        return names;
    }

    private static String syntactic(String name) {
        String plain = name.replaceAll("[^\\p{L}\\p{N}._]", ".");
        if (plain.isEmpty() || (Names.isSyntactic(plain) && !plain.matches("\\.\\.\\d+"))) return plain;
        return plain.matches("\\.{0,2}\\d+")
                ? "..." + plain.replace(".", "")
                : plain.matches("\\.?\\d.*") ? ".." + plain.replaceFirst("^\\.", "") : "." + plain;
    }
}

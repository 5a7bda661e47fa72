package epi.eval;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Well-known functions that epi lacks, by package, so that an error can say whose they are. */
public final class AbsentPackages {
    /** The packages of which epi has at least the functions that courses use. */
    public static final List<String> PRESENT = List.of(
            "base stats utils graphics grDevices datasets methods tools splines Epi survival MASS foreign haven readxl lmtest sandwich car carData aod gee geepack pscl ResourceSelection pROC epitools epiR effects gmodels Amelia survminer popEpi knitr nnet boot"
                    .split(" ", -1));

    private final Map<String, List<String>> functions = new LinkedHashMap<>();

    public AbsentPackages() {
        try (InputStream in = Objects.requireNonNull(AbsentPackages.class.getResourceAsStream("absent.txt"))) {
            for (String line : new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .toList()) {
                List<String> words = List.of(line.split(" ", -1));
                functions.put(words.get(0), words.subList(1, words.size()));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static boolean isPartlyPresent(String packageName) {
        return PRESENT.contains(packageName);
    }

    public boolean isWellKnown(String packageName) {
        return functions.containsKey(packageName);
    }

    public @Nullable String ownerOf(String function) {
        for (Map.Entry<String, List<String>> entry : functions.entrySet()) {
            for (String name : entry.getValue()) {
                if (name.equals(function)
                        || (name.endsWith("_*") && function.startsWith(name.substring(0, name.length() - 1)))) {
                    return entry.getKey();
                }
            }
        }
        return null;
    }
}

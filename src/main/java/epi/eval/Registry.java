package epi.eval;

import epi.value.Function;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The index of builtins that the build writes: sorted lines, searched where they lie so that start-up stays short. */
public final class Registry {
    static final String INDEX = "builtins.tsv";
    static final String HELP = "help.tsv";

    /** Sorts before every name, and holds the class of the {@link DataSource}. */
    static final String DATA_KEY = " data";

    private static final String LINES = read(INDEX);
    private static final Map<String, Function> LOADED = new ConcurrentHashMap<>();

    /** What help shows of a builtin. */
    public record Entry(String name, String packageName, String args, String help) {}

    private Registry() {}

    private static String read(String resource) {
        try (InputStream in = Objects.requireNonNull(Registry.class.getResourceAsStream(resource), resource)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String @Nullable [] line(String name) {
        int low = 0;
        int high = LINES.length();
        while (low < high) {
            int start = LINES.lastIndexOf('\n', ((low + high) >>> 1) - 1) + 1;
            int end = LINES.indexOf('\n', start);
            int order = name.compareTo(LINES.substring(start, LINES.indexOf('\t', start)));
            if (order == 0) return LINES.substring(start, end).split("\t", -1);
            if (order < 0) {
                high = start;
            } else {
                low = end + 1;
            }
        }
        return null;
    }

    public static @Nullable Function find(String name) {
        Function function = LOADED.get(name);
        if (function != null || name.equals(DATA_KEY)) return function;
        Form form = Form.named(name);
        String[] line = form == null ? line(name) : null;
        function = form != null ? new SpecialForm(form) : line != null ? new BuiltinFunction(line) : null;
        if (function == null) return null;
        Function earlier = LOADED.putIfAbsent(name, function);
        return earlier == null ? function : earlier;
    }

    /** For a method that R has and epi serves from the generic's own body, such as {@code merge.data.frame}, that body. */
    public static @Nullable Function findDefaultMethod(String name) {
        Matcher method = Pattern.compile("(.+)\\.(data\\.frame|matrix|array|factor|character|numeric|list|Date)")
                .matcher(name);
        return method.matches() ? find(method.group(1) + ".default") : null;
    }

    static @Nullable DataSource dataSource() {
        String[] line = line(DATA_KEY);
        try {
            return line == null
                    ? null
                    : Class.forName(line[1])
                            .asSubclass(DataSource.class)
                            .getConstructor()
                            .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("the index of builtins is stale", e);
        }
    }

    /** Every builtin, in order of name. */
    public static List<Entry> entries() {
        List<Entry> entries = new ArrayList<>();
        for (String line : read(HELP).lines().toList()) {
            String[] fields = line.split("\t", -1);
            entries.add(new Entry(fields[0], fields[1], fields[2], fields[3]));
        }
        return entries;
    }
}

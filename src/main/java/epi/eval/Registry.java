package epi.eval;

import epi.bundle.Resources;
import epi.eval.packages.DataSource;
import epi.value.Function;
import java.lang.reflect.Constructor;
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

    /** Lines that are no functions: the class of the {@link DataSource}, and the names that several packages have. */
    static final String DATA_KEY = " data";

    static final String CONTESTED_KEY = " contested";

    /** Followed by an S3 class, the line of its {@link ModelClass}. */
    static final String MODEL_KEY = " model ";

    /** Stands for the arguments of a constant in an {@link Entry}. */
    public static final String NO_CALL = "-";

    /** The index's bytes, of which a line is decoded when it is needed: decoding all would slow every start. */
    private static final String LINES = new String(Resources.bytes(Registry.class, INDEX), StandardCharsets.ISO_8859_1);

    private static final Map<String, Function> LOADED = new ConcurrentHashMap<>();

    /** What help shows of a builtin. */
    public record Entry(String name, String packageName, String args, String help) {}

    private Registry() {}

    private static String @Nullable [] line(String name) {
        int low = 0;
        int high = LINES.length();
        while (low < high) {
            int start = LINES.lastIndexOf('\n', ((low + high) >>> 1) - 1) + 1;
            int end = LINES.indexOf('\n', start);
            int order = name.compareTo(LINES.substring(start, LINES.indexOf('\t', start)));
            if (order == 0)
                return new String(
                                LINES.substring(start, end).getBytes(StandardCharsets.ISO_8859_1),
                                StandardCharsets.UTF_8)
                        .split("\t", -1);
            if (order < 0) {
                high = start;
            } else {
                low = end + 1;
            }
        }
        return null;
    }

    /** The package's own function of this name. */
    public static @Nullable Function find(String packageName, String name) {
        Function first = find(name);
        if (!(first instanceof BuiltinFunction builtin)) return packageName.equals("base") ? first : null;
        if (builtin.packageName().equals(packageName)) return builtin;
        return builtin.isContested() ? indexed(packageName + "::" + name) : null;
    }

    /** The function that a name means when no attached package has it, or the one written {@code dplyr::filter}. */
    public static @Nullable Function find(String name) {
        int colons = name.indexOf("::");
        return colons > 0 ? find(name.substring(0, colons), name.substring(colons + 2)) : indexed(name);
    }

    private static @Nullable Function indexed(String name) {
        Function function = LOADED.get(name);
        if (function != null || name.startsWith(" ")) return function;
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

    static DataSource dataSource() {
        return instance(Objects.requireNonNull(line(DATA_KEY))[1], DataSource.class);
    }

    private static <T> T instance(String className, Class<T> type) {
        try {
            Constructor<? extends T> maker =
                    Class.forName(className).asSubclass(type).getDeclaredConstructor();
            maker.setAccessible(true);
            return maker.newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("the index of builtins is stale", e);
        }
    }

    /** A new adapter for the first of these S3 classes that has one. */
    public static <T> @Nullable T adapter(String[] classes, Class<T> type) {
        for (String name : classes) {
            String[] line = line(MODEL_KEY + name);
            if (line != null) return instance(line[1], type);
        }
        return null;
    }

    static List<String> namesIn(String packageName) {
        List<String> names = new ArrayList<>();
        for (Entry entry : entries()) {
            if (entry.packageName().equals(packageName)) names.add(entry.name());
        }
        return names;
    }

    /** The names that a package shares with another, which are all that attaching it can mask. */
    public static List<String> contestedIn(String packageName) {
        List<String> names = new ArrayList<>();
        String[] line = Objects.requireNonNull(line(CONTESTED_KEY));
        for (int i = 1; i < line.length; i++) {
            if (find(packageName, line[i]) != null) names.add(line[i]);
        }
        return names;
    }

    /** Every builtin, in order of name. */
    public static List<Entry> entries() {
        List<Entry> entries = new ArrayList<>();
        for (String line : Resources.text(Registry.class, HELP).lines().toList()) {
            String[] fields = line.split("\t", -1);
            entries.add(new Entry(fields[0], fields[1], fields[2], fields[3]));
        }
        return entries;
    }
}

package epi.eval;

import epi.eval.packages.DataSource;
import epi.eval.packages.PackageTable;
import epi.value.EpiError;
import epi.value.Items;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Run by the build: checks each {@link Builtin} against its method and writes the index that {@link Registry} reads. */
public final class IndexBuilder {
    private final SortedMap<String, String> index = new TreeMap<>();
    private final SortedMap<String, String> help = new TreeMap<>();
    private final SortedMap<String, SortedMap<Integer, String>> owners = new TreeMap<>();
    private final List<String> faults = new ArrayList<>();
    private final List<Class<?>> adapters = new ArrayList<>();
    private final Map<String, Default> defaults = new TreeMap<>();

    private record Default(String body, String help) {}

    private IndexBuilder() {}

    public static void main(String[] args) throws IOException, ClassNotFoundException {
        Path classes = Path.of(args[0]);
        IndexBuilder builder = new IndexBuilder();
        for (Form form : Form.values()) builder.help.put(form.symbol(), "base\t...\t" + form.help());
        try (Stream<Path> files = Files.walk(classes.resolve("epi/library"))) {
            for (Path file : files.filter(path -> path.toString().endsWith(".class"))
                    .sorted()
                    .toList()) {
                String name = classes.relativize(file).toString().replace(File.separatorChar, '.');
                builder.add(Class.forName(
                        name.substring(0, name.lastIndexOf('.')), false, IndexBuilder.class.getClassLoader()));
            }
        }
        builder.adapters.forEach(builder::addAdapter);
        if (!builder.faults.isEmpty()) throw new IllegalStateException("\n" + String.join("\n", builder.faults));
        builder.settleNames();
        write(classes.resolve("epi/eval/" + Registry.INDEX), builder.index);
        write(classes.resolve("epi/eval/" + Registry.HELP), builder.help);
    }

    private static void write(Path file, SortedMap<String, String> lines) throws IOException {
        StringBuilder text = new StringBuilder();
        lines.forEach(
                (name, rest) -> text.append(name).append('\t').append(rest).append('\n'));
        Files.writeString(file, text);
    }

    private void add(Class<?> type) {
        if (DataSource.class.isAssignableFrom(type)) index.put(Registry.DATA_KEY, type.getName());
        if (type.isAnnotationPresent(ModelClass.class)) adapters.add(type);
        Set<String> methods = new HashSet<>();
        for (Method method : type.getDeclaredMethods()) {
            Builtin builtin = method.getAnnotation(Builtin.class);
            try {
                if (builtin != null) {
                    if (!methods.add(method.getName() + method.getParameterCount())) {
                        throw new EpiError("two builtins have this method name");
                    }
                    add(method, builtin);
                }
            } catch (EpiError e) {
                faults.add(type.getSimpleName() + "." + method.getName() + ": " + e.getMessage());
            }
        }
    }

    private void add(Method method, Builtin builtin) {
        String args = builtin.args().strip().replaceAll("\\s*\n\\s*", " ").replace("\t", "\\t");
        int count = method.getParameterCount();
        String marks = new Parameters(method).marks();
        if (!Modifier.isStatic(method.getModifiers()) || builtin.help().isBlank()) {
            throw new EpiError("a builtin is static and has a line of help");
        }
        long overloads = Items.count(
                method.getDeclaringClass().getDeclaredMethods(),
                other -> other.getName().equals(method.getName()) && other.getParameterCount() == count);
        if (overloads > 1) throw new EpiError("an overload has as many parameters as the builtin");
        new Signature(args, method, marks).check();
        String body = String.join(
                "\t", method.getDeclaringClass().getName(), method.getName(), Integer.toString(count), marks, args);
        String kind = (builtin.generic() || !builtin.group().isEmpty() ? "generic\t" : "\t") + builtin.group();
        for (String written : builtin.name()) {
            String name = PackageTable.unqualified(written);
            String owner = name.equals(written)
                    ? packageOf(method.getDeclaringClass())
                    : written.substring(0, written.indexOf("::"));
            String end = owner + (builtin.constant() ? "\tconstant" : "\t");
            enter(name, owner, String.join("\t", body, kind, end));
            String shown = (builtin.constant() ? Registry.NO_CALL : args) + "\t"
                    + builtin.help().strip().replaceAll("\\s+", " ");
            help.put(name + "\t" + owner, shown);
            if (builtin.generic()) {
                enter(name + ".default", owner, String.join("\t", body, "\t", end));
                defaults.put(name, new Default(body, shown));
            }
        }
    }

    private void addAdapter(Class<?> type) {
        ModelClass model = type.getAnnotation(ModelClass.class);
        String owner = packageOf(type);
        for (String name : model.name()) {
            if (index.put(Registry.MODEL_KEY + name, type.getName()) != null) faults.add(name + " has two adapters");
            for (String generic : model.methods()) {
                Default method = Objects.requireNonNull(defaults.get(generic), generic + " is not a generic");
                enter(generic + "." + name, owner, String.join("\t", method.body, "\t", owner + "\t"));
                help.put(generic + "." + name + "\t" + owner, method.help);
            }
        }
    }

    /** The R package that the innermost such folder is named after, but for case. The shared folders hold functions of stats. */
    private static String packageOf(Class<?> type) {
        String[] folders = type.getPackageName().split("\\.", -1);
        for (int i = folders.length - 1; i > 1; i--) {
            for (String name : PackageTable.names()) {
                if (name.equalsIgnoreCase(folders[i])) return name;
            }
        }
        if (List.of("support", "fit").contains(folders[2])) return "stats";
        throw new EpiError(String.join(".", folders) + ": no folder above it is named after a package in present.txt");
    }

    private void enter(String name, String owner, String line) {
        if (!PackageTable.has(owner)) throw new EpiError("present.txt does not list the package " + owner);
        String earlier = owners.computeIfAbsent(name, key -> new TreeMap<>())
                .put(PackageTable.names().indexOf(owner), line);
        if (earlier != null || Form.named(name) != null) {
            throw new EpiError("'" + name + "' is already declared: " + earlier);
        }
    }

    /** The first package's function is entered under the bare name, and any other as {@code package::name}. */
    private void settleNames() {
        StringJoiner contested = new StringJoiner("\t");
        owners.forEach((name, lines) -> {
            if (lines.size() > 1) contested.add(name);
            lines.forEach((rank, line) -> index.put(
                    rank.equals(lines.firstKey()) ? name : PackageTable.names().get(rank) + "::" + name,
                    line + (lines.size() > 1 ? "\tcontested" : "\t")));
        });
        index.put(Registry.CONTESTED_KEY, contested.toString());
    }
}

package epi.library.utils;

import epi.eval.Builtin;
import epi.eval.BuiltinFunction;
import epi.eval.Context;
import epi.eval.Evaluator;
import epi.eval.Registry;
import epi.eval.arguments.Lazy;
import epi.eval.packages.AbsentPackages;
import epi.eval.packages.PackageTable;
import epi.eval.session.Source;
import epi.io.rdata.DataCatalogue;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Call;
import epi.value.Collation;
import epi.value.Dots;
import epi.value.Env;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Names;
import epi.value.Place;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Help on functions and data sets, from their declarations and the pages. */
public final class Help {
    private static final Pattern MARKED = Pattern.compile("(?<=^|, )([!~])([\\w.]+)");
    private static final String OVERVIEW = """
            epi reads R. Type commands as you would there.

              ?glm              help on a function
              ?lung             the codebook of a data set
              example(glm)      runs its example
              apropos("test")   functions whose names match
              ??"odds ratio"    functions whose help matches
              q()               leaves; so does Ctrl-D

            Tab completes, Ctrl-R searches the history, and Ctrl-C stops a computation.
            """;

    private Help() {}

    private static String topic(Context context, Value written) {
        return written instanceof Call call
                ? (call.functionName().startsWith("::")
                        ? topic(context, call.arg(0)) + "::" + topic(context, call.arg(1))
                        : call.function() instanceof Call ? topic(context, call.function()) : call.functionName())
                : context.strings(written)[0];
    }

    @Builtin(
            name = {"?", "help"},
            args = "topic, package = NULL, ~...",
            help = "Shows the usage and purpose of a function, or the codebook of a data set.")
    static void help(Context context, @Nullable Lazy topic, @Nullable Lazy owner) {
        if (topic != null
                && topic.expr() instanceof Call inner
                && inner.functionName().equals("?")) {
            search(context, topic(context, inner.arg(0)));
            return;
        }
        String text = topic == null
                ? OVERVIEW
                : page(
                        context,
                        (owner == null ? "" : topic(context, owner.expr()) + "::") + topic(context, topic.expr()));
        // A script's results stay free of the help that was asked for while it was written.
        if (context.interpreter().invocation().script() == null) {
            context.out(text);
        } else {
            context.interpreter().output().error(text);
        }
    }

    /** The package whose function a topic such as {@code filter} or {@code dplyr::filter} means just now. */
    private static String packageOf(Context context, String topic, String name) {
        Function function = Registry.find(topic);
        if (function == null || topic.equals(name)) {
            Function visible = Evaluator.findFunction(
                    Symbol.of(name), Objects.requireNonNull(context.global().parent()));
            function = visible instanceof BuiltinFunction ? visible : Registry.find(name);
        }
        return function instanceof BuiltinFunction builtin ? builtin.packageName() : "base";
    }

    private static String page(Context context, String topic) {
        int width = Math.min(context.style().width(), 100);
        String name = PackageTable.unqualified(topic);
        String packageName = packageOf(context, topic, name);
        List<Registry.Entry> entries = Registry.entries();
        List<Registry.Entry> namesakes = Items.where(entries, one -> one.name().equals(name));
        Optional<Registry.Entry> entry = namesakes.stream()
                .filter(one -> one.packageName().equals(packageName))
                .findFirst();
        if (entry.isEmpty()) {
            String owner = AbsentPackages.ownerOf(name);
            Value known = DataCatalogue.entries().stream()
                    .filter(set -> set.name().equals(name)
                            && (topic.equals(name) || topic.startsWith(set.packageName() + "::")))
                    .findFirst()
                    .map(set -> context.eval(Call.qualified(set.packageName(), name), context.global()))
                    .orElseGet(() ->
                            Objects.requireNonNull(context.global().parent()).lookup(name));
            return known instanceof Vector data
                    ? Codebooks.of(name, data, width)
                    : "There is no help on '" + name + "'."
                            + (owner != null
                                    ? " It belongs to " + owner + ", and epi lacks it."
                                    : Names.suggestion(name, Items.map(entries, Registry.Entry::name)))
                            + "\n";
        }
        List<String> lines = new ArrayList<>(Text.wrap(
                name + " {" + entry.get().packageName() + "}: " + entry.get().help(), width, 0, 0));
        lines.add("");
        lines.addAll(Text.wrap(usage(entry.get()), width, 2, 6));
        if (!refused(entry.get()).isEmpty()) {
            lines.addAll(Text.wrap("Not supported: " + refused(entry.get()) + ".", width, 2, 6));
        }
        for (Registry.Entry other : namesakes) {
            if (!other.help().equals(entry.get().help()))
                lines.add("  Not to be confused with " + other.packageName() + "::" + name + ".");
        }
        pageOf(packageName, name).ifPresent(page -> {
            lines.add("");
            lines.addAll(Text.wrap(page.text(), width, 0, 0));
            lines.addAll(ArgumentHelp.of(entry.get(), page).lines(width));
            lines.add("\nExample, which example(" + Text.backticked(name) + ") runs:\n\n"
                    + page.example().indent(2).stripTrailing());
        });
        return String.join("\n", lines) + "\n";
    }

    /** A page names a function as {@code dplyr::filter} where the bare name is another package's. */
    private static Optional<HelpPages.Page> pageOf(String packageName, String name) {
        Function function = Registry.find(packageName, name);
        return HelpPages.find(function instanceof BuiltinFunction ? function.reference() : name);
    }

    private static String usage(Registry.Entry entry) {
        if (entry.args().equals(Registry.NO_CALL)) return entry.name();
        return Text.backticked(entry.name()) + "("
                + MARKED.matcher(entry.args()).replaceAll("$2") + ")";
    }

    private static String refused(Registry.Entry entry) {
        return MARKED.matcher(entry.args())
                .results()
                .filter(match -> match.group(1).equals("!") && !match.group(2).equals("..."))
                .map(match -> match.group(2))
                .collect(Collectors.joining(", "));
    }

    @Builtin(
            name = "help.search",
            args = "pattern, ~...",
            help = "Lists the functions whose name or help has these words; also written ??words.")
    static void search(Context context, String pattern) {
        Pattern words = Pattern.compile(pattern, Pattern.LITERAL | Pattern.CASE_INSENSITIVE);
        Set<String> paged = HelpPages.all().stream()
                .filter(page -> words.matcher(page.text()).find()
                        && Registry.find(page.names().get(0)) != null)
                .map(page -> page.names().get(0))
                .collect(Collectors.toSet());
        String found = Registry.entries().stream()
                        .filter(entry -> paged.contains(entry.name())
                                || words.matcher(entry.name() + " " + entry.help())
                                        .find())
                        .sorted(Comparator.comparing(entry -> !paged.contains(entry.name())))
                        .map(entry -> Text.padRight(entry.name(), 20) + " " + entry.help() + "\n")
                        .collect(Collectors.joining())
                + HelpPages.codebooks().stream()
                        .filter(page -> words.matcher(page.text()).find())
                        .map(page -> Text.padRight(page.names().get(0), 20) + " Data: " + page.text() + "\n")
                        .collect(Collectors.joining());
        context.out(found.isEmpty() ? "No help mentions '" + pattern + "'.\n" : found);
    }

    @Builtin(
            name = "apropos",
            args = "what, !where = FALSE, ignore.case = TRUE, !mode = \"any\"",
            help = "The names of the functions and variables that match a pattern.")
    static Value apropos(Context context, Str what, boolean ignoreCase) {
        SortedSet<String> names = new TreeSet<>(Collation::compare);
        names.addAll(context.global().names());
        Registry.entries().forEach(entry -> names.add(entry.name()));
        return context.invoke(
                "grep", Dots.of(what, Str.of(names), Lgl.of(ignoreCase)).and("value", true));
    }

    @Builtin(name = "example", args = "topic, ~package, ~...", help = "Runs the example on a function's page of help.")
    static void example(Context context, Lazy topic) {
        String written = topic(context, topic.expr());
        String name = PackageTable.unqualified(written);
        Optional<HelpPages.Page> page = pageOf(packageOf(context, written, name), name);
        if (page.isEmpty()) {
            context.warn("‘" + name + "’ has no example");
            return;
        }
        // An example has variables of its own, so that it overwrites none of the user's.
        Env scope = new Env(context.base());
        for (Value command : new Source("example", page.get().example()).parse()) {
            Place place = command instanceof Call call ? call.place() : null;
            context.out("> "
                    + (place == null ? Deparser.line(command) : place.source().replace("\n", "\n+ ")) + "\n");
            Value value = context.eval(command, scope);
            if (context.lastWasVisible()) context.print(value);
        }
    }

    /** The text of {@code docs/functions.md}. */
    public static String reference() {
        StringBuilder text = new StringBuilder(
                "# Functions\n\nEvery function of `epi`, by package; none needs `library()` unless two packages have its name. `epi reference` writes this page from the declarations.\nAn argument marked as not supported is refused by name, unless it is given its default.\n");
        Map<String, Map<String, List<Registry.Entry>>> packages = new TreeMap<>(Collation::compare);
        for (Registry.Entry entry : Registry.entries()) {
            if (!entry.name().startsWith(".")) {
                packages.computeIfAbsent(entry.packageName(), name -> new LinkedHashMap<>())
                        .computeIfAbsent(entry.args() + entry.help(), key -> new ArrayList<>())
                        .add(entry);
            }
        }
        packages.forEach((name, groups) -> {
            text.append("\n## ").append(name).append("\n\n");
            for (List<Registry.Entry> group : groups.values()) {
                Registry.Entry first = group.get(0);
                text.append("- `")
                        .append(usage(first).replace("`", ""))
                        .append('`')
                        .append(group.stream()
                                .skip(1)
                                .map(entry -> ", `" + entry.name() + "`")
                                .collect(Collectors.joining()))
                        .append(": ")
                        .append(first.help());
                text.append(refused(first).isEmpty() ? "" : " Not supported: " + refused(first) + ".")
                        .append('\n');
            }
        });
        return text.toString();
    }
}

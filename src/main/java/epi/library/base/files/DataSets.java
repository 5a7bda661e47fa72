package epi.library.base.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.SearchPath;
import epi.eval.packages.DataSource;
import epi.io.rdata.DataCatalogue;
import epi.io.rdata.Surroundings;
import epi.print.Deparser;
import epi.print.Text;
import epi.value.Dots;
import epi.value.Env;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The bundled data sets, by their bare names and through {@code data()}. */
public final class DataSets implements DataSource {
    /** Values are immutable, so sessions can share them. A formula inside a data set refers to no variables. */
    private final Map<DataCatalogue.Entry, Value> loaded = new ConcurrentHashMap<>();

    private final Map<String, DataCatalogue.Entry> byName = new HashMap<>();
    private final Surroundings nowhere = Surroundings.of(new Env(null));

    public DataSets() {
        for (DataCatalogue.Entry entry : DataCatalogue.entries()) {
            byName.putIfAbsent(entry.name(), entry);
            byName.put(entry.packageName() + "::" + entry.name(), entry);
        }
    }

    @Override
    public @Nullable String packageOf(String name) {
        DataCatalogue.Entry entry = byName.get(name);
        return entry == null ? null : entry.packageName();
    }

    @Override
    public @Nullable Value find(String packageName, String name) {
        DataCatalogue.Entry entry = byName.get(packageName + "::" + name);
        return entry == null ? null : loaded.computeIfAbsent(entry, wanted -> wanted.load(nowhere));
    }

    @Override
    public List<String> namesIn(String packageName) {
        return DataCatalogue.entries().stream()
                .filter(entry -> entry.packageName().equals(packageName))
                .map(DataCatalogue.Entry::name)
                .toList();
    }

    @Builtin(
            name = "utils::data",
            args = "..., list = character(), package = NULL, ~lib.loc, ~verbose, envir = .GlobalEnv, overwrite = TRUE",
            help = "Loads bundled data sets into the workspace, or lists them.")
    static Value data(
            Context context,
            Dots dots,
            String[] list,
            String @Nullable [] packages,
            @Nullable Env envir,
            boolean overwrite) {
        List<String> names = new ArrayList<>();
        for (int i = 0; i < dots.size(); i++) {
            names.add(dots.expr(i) instanceof Str text ? text.text(0) : Deparser.label(dots.expr(i)));
        }
        names.addAll(Arrays.asList(list));
        List<DataCatalogue.Entry> offered = Items.where(
                DataCatalogue.entries(),
                entry -> packages == null || Arrays.asList(packages).contains(entry.packageName()));
        if (names.isEmpty()) return listing(context, offered);
        Env target = Objects.requireNonNullElse(envir, context.global());
        List<String> attached = context.interpreter().searchPath().names();
        for (String name : names) {
            List<DataCatalogue.Entry> found = offered.stream()
                    .filter(entry -> entry.name().equals(name) || entry.group().equals(name))
                    .sorted(Comparator.comparingInt(entry -> Math.floorMod(
                            attached.indexOf(SearchPath.PACKAGE + entry.packageName()), attached.size() + 1)))
                    .toList();
            if (found.isEmpty()) {
                context.warn("data set ‘" + name + "’ not found\ndata() lists those that epi has"
                        + Names.suggestion(name, Items.map(offered, DataCatalogue.Entry::name)));
            }
            if (!found.isEmpty() && !Items.any(found, entry -> entry.group().equals(name))) {
                DataCatalogue.Entry member = found.get(0);
                context.warn("data set ‘" + name
                        + "’ not found under that name in R, though epi has loaded it\nIt is part of data("
                        + member.group() + ", package = \"" + member.packageName() + "\"), which works in both");
            }
            for (DataCatalogue.Entry entry : found) {
                if (entry.packageName().equals(found.get(0).packageName())
                        && (overwrite || target.get(entry.name()) == null)) {
                    target.set(
                            entry.name(),
                            Null.or(context.interpreter().searchPath().dataSet(entry.packageName(), entry.name())));
                }
            }
        }
        return context.invisible(Str.of(names));
    }

    /** R shows this list in a pager, so it goes to standard error. */
    private static Value listing(Context context, List<DataCatalogue.Entry> entries) {
        entries.stream()
                .collect(Collectors.groupingBy(
                        DataCatalogue.Entry::packageName,
                        LinkedHashMap::new,
                        Collectors.mapping(DataCatalogue.Entry::name, Collectors.joining(" "))))
                .forEach((owner, names) ->
                        context.note(String.join("\n", Text.wrap("data sets of " + owner + ": " + names, 100, 0, 2))));
        Vector results = Str.tabulate(
                2 * entries.size(),
                i -> i < entries.size()
                        ? entries.get(i).packageName()
                        : entries.get(i - entries.size()).name());
        return context.invisible(
                Lst.single("results", results.asMatrix(entries.size(), 2, null, new String[] {"Package", "Item"})));
    }
}

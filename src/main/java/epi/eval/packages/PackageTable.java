package epi.eval.packages;

import epi.bundle.Resources;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The packages of which epi has at least the functions that courses use, as {@code present.txt} lists them. */
public final class PackageTable {
    private static final Map<String, List<String>> ROWS = read("present.txt");

    private PackageTable() {}

    /** The words of each line of a file beside this class, by the first of them. */
    static Map<String, List<String>> read(String file) {
        Map<String, List<String>> rows = new LinkedHashMap<>();
        for (String line : Resources.text(PackageTable.class, file).split("\n", -1)) {
            List<String> words = List.of(line.strip().split(" ", -1));
            if (!line.isBlank() && !line.startsWith("#")) rows.put(words.get(0), words.subList(1, words.size()));
        }
        return rows;
    }

    /** In the order in which they claim a name that no attached package has. */
    public static List<String> names() {
        return List.copyOf(ROWS.keySet());
    }

    public static boolean has(String name) {
        return ROWS.containsKey(name);
    }

    /** What {@code library} attaches with a package, in order; epi may lack some of them. */
    public static List<String> attachedWith(String name) {
        List<String> others = new ArrayList<>(ROWS.getOrDefault(name, List.of()));
        others.remove("*");
        return others;
    }

    /** Whether its functions have names that a script which never attached it may mean as variables. */
    public static boolean hasEverydayNames(String name) {
        return ROWS.getOrDefault(name, List.of()).contains("*");
    }

    /** The name without any {@code package::} before it. */
    public static String unqualified(String name) {
        return name.indexOf("::") > 0 ? name.substring(name.indexOf("::") + 2) : name;
    }
}

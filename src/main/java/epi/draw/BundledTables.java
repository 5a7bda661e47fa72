package epi.draw;

import epi.bundle.Resources;
import java.util.List;

/** Reads the tab-separated tables that are bundled with this package. */
public final class BundledTables {
    private BundledTables() {}

    public static List<String[]> read(String name) {
        return read(BundledTables.class, name);
    }

    /** A table that lies beside another class. */
    public static List<String[]> read(Class<?> neighbour, String name) {
        return Resources.text(neighbour, name)
                .lines()
                .map(line -> line.split("\t", -1))
                .toList();
    }
}

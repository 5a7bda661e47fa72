package epi.io.rdata;

import epi.bundle.Resources;
import epi.value.Value;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** The teaching data sets that are bundled with epi. */
public final class DataCatalogue {
    /**
     * One data set.
     *
     * @param group the name under which {@code data()} loads it together with its relatives
     *
     */
    public record Entry(String packageName, String name, String group) {
        public Value load(Surroundings surroundings) {
            try {
                return RDataReader.readValue(
                        Resources.bytes(DataCatalogue.class, FOLDER + packageName + "/" + name + ".rds"), surroundings);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private static final String FOLDER = "/epi/data/";
    private static final List<Entry> ENTRIES = readIndex();

    private DataCatalogue() {}

    /** In order of precedence where two packages use one name. */
    public static List<Entry> entries() {
        return ENTRIES;
    }

    private static List<Entry> readIndex() {
        List<Entry> entries = new ArrayList<>();
        for (String line :
                Resources.text(DataCatalogue.class, FOLDER + "index.tsv").split("\n", -1)) {
            String[] fields = line.split("\t", -1);
            if (fields.length == 3) entries.add(new Entry(fields[0], fields[1], fields[2]));
        }
        return List.copyOf(entries);
    }
}

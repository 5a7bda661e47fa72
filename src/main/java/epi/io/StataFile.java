package epi.io;

import epi.value.Vector;
import java.util.List;
import java.util.Map;

/**
 * The content of a Stata data set.
 *
 * @param release the number of the file format, such as 114 or 118
 * @param labelSets each a named integer vector, by the name that variables refer to
 */
public record StataFile(
        int release, String label, String timeStamp, List<Variable> variables, Map<String, Vector> labelSets) {
    /** Days from 1960, where Stata counts from, to 1970. */
    public static final int EPOCH_DAYS = 3653;

    /**
     * One column, which is integers, doubles or text.
     *
     * @param typeCode its storage type as the file gives it
     */
    public record Variable(String name, int typeCode, String format, String labelSet, String label, Vector values) {
        public boolean isDate() {
            return format.matches("%-?(td|d).*");
        }

        public boolean isDateTime() {
            return format.matches("%-?t[cC].*");
        }
    }
}

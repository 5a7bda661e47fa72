package epi.io.labelled;

import epi.value.Na;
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

    /** The missing value . in a variable of type long and in a set of labels; .a to .z follow it. */
    public static final int MISSING_LONG = 2147483621;

    /** The missing value with this number: 0 for the plain one, and 1 to 26 for .a to .z. */
    public static double missing(long number) {
        return number >= 1 && number <= 26 ? Na.tagged((char) ('a' + number - 1)) : Na.DOUBLE;
    }

    /**
     * One column, which is integers, doubles or text. Numbers that were read are doubles, with .a to .z as tagged NAs.
     *
     * @param typeCode its storage type as the file gives it
     * @param whole whether that type holds whole numbers
     */
    public record Variable(
            String name, int typeCode, boolean whole, String format, String labelSet, String label, Vector values) {
        public boolean isDate() {
            return format.matches("%-?(td|d).*");
        }

        public boolean isDateTime() {
            return format.matches("%-?t[cC].*");
        }
    }
}

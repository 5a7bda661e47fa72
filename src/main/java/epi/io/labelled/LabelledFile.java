package epi.io.labelled;

import epi.value.Groups;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Vector;
import java.util.List;

/** The content of a file of SPSS or SAS: columns with their labels. */
public record LabelledFile(String label, List<Column> columns) {
    /** What a column's numbers count. */
    public enum Meaning {
        PLAIN,
        DATE,
        MOMENT,
        TIME_OF_DAY
    }

    /**
     * One variable, with its numbers or text as stored.
     *
     * @param secondsEach the seconds in one unit of a date or time
     * @param origin the seconds from 1970 to the time that is stored as 0
     */
    public record Column(
            String name,
            String label,
            String format,
            Meaning meaning,
            double secondsEach,
            double origin,
            Vector values,
            Codes codes) {}

    /** The labels of values, as a named vector, and the values and the range that the file says are missing. Each may be NULL. */
    public record Codes(Vector labels, Vector missing, Vector missingRange) {
        public static final Codes NONE = new Codes(Null.VALUE, Null.VALUE, Null.VALUE);

        /** The values with NA for those that are declared missing. */
        public Vector blanked(Vector values) {
            int[] listed = Groups.match(values, missing);
            double[] range = missingRange.doubles();
            double[] numbers = range.length == 0 ? range : values.doubles();
            return values.select(Positions.of(
                    listed.length,
                    i -> listed[i] >= 0 || (range.length > 0 && numbers[i] >= range[0] && numbers[i] <= range[1])
                            ? -1
                            : i));
        }
    }
}

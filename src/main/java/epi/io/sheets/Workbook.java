package epi.io.sheets;

import epi.io.DecodedText;
import epi.value.Na;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A spreadsheet file, whose sheets are read on demand. */
public interface Workbook {
    /** What a cell holds, in rising order of generality. */
    enum Kind {
        LOGICAL,
        DATE,
        NUMBER,
        TEXT
    }

    /**
     * A cell that is not empty, at a row and column counted from zero.
     *
     * @param number for a date, the spreadsheet's own count of days
     */
    record Cell(int row, int column, Kind kind, double number, String text) {
        static Cell ofText(int row, int column, String text) {
            return new Cell(row, column, Kind.TEXT, Na.DOUBLE, text);
        }

        /** An error such as #N/A has no value, but belongs to the table even at its edge. */
        static Cell ofError(int row, int column) {
            return ofText(row, column, "");
        }

        static Cell ofNumber(int row, int column, Kind kind, double number) {
            return new Cell(row, column, kind, number, "");
        }
    }

    /** Opens an .xlsx or .xls file, whatever its name says. */
    static Workbook open(byte[] bytes) throws IOException {
        if (DecodedText.startsWith(bytes, 'P', 'K')) return new XlsxWorkbook(bytes);
        if (DecodedText.startsWith(bytes, 0xD0, 0xCF, 0x11, 0xE0)) return new XlsWorkbook(bytes);
        throw new IOException("it is not an Excel workbook; if it is text, use read.csv() or read.delim()");
    }

    List<String> sheetNames();

    List<Cell> cells(int sheet) throws IOException;

    /** Whether days are counted from 1904, as old Macs did. */
    boolean countsFrom1904();

    /** A count of days as seconds since 1970. Excel takes 1900 for a leap year: its 29 February is NA, as is a day before the first. */
    default double seconds(double days) {
        if (days < 0 || (!countsFrom1904() && days >= 60 && days < 61)) return Na.DOUBLE;
        double since1970 = days - (countsFrom1904() ? 24107 : days < 61 ? 25568 : 25569);
        return Math.rint(since1970 * 86_400_000) / 1000;
    }

    /** Whether a number format, given by its number and any custom code, shows a date or time. */
    static boolean isDateFormat(int number, @Nullable String code) {
        if (code == null) {
            return (number >= 14 && number <= 22)
                    || (number >= 27 && number <= 36)
                    || (number >= 45 && number <= 47)
                    || (number >= 50 && number <= 58);
        }
        return code.replaceAll("\"[^\"]*\"|\\[[^\\]]*\\]|[\\\\_].|(?i)general", "")
                .matches("(?is).*[dmyhs].*");
    }

    /** The row and column, from zero, of a reference such as B12; -1 for a part that it lacks. */
    static int[] position(String reference) {
        int row = 0;
        int column = 0;
        for (int i = 0; i < Math.min(reference.length(), 12); i++) {
            char next = Character.toUpperCase(reference.charAt(i));
            if (next >= 'A' && next <= 'Z') {
                column = 26 * column + next - 'A' + 1;
            } else if (next >= '0' && next <= '9') {
                row = 10 * row + next - '0';
            }
        }
        return new int[] {row - 1, column - 1};
    }
}

package epi.io;

import epi.value.Coercion;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Na;
import epi.value.Str;
import epi.value.Type;
import epi.value.Vector;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** Turns the text of cells into the narrowest type that holds them all, as R's {@code type.convert} does. */
public final class CellTypes {
    private static final int MOST_EXACT_DIGITS = 15;

    private CellTypes() {}

    /** A null cell is NA, and so is a blank one unless the result is text. */
    public static Vector convert(String[] cells, char decimal, boolean tryLogical) {
        for (Type type : new Type[] {Type.LOGICAL, Type.INTEGER, Type.DOUBLE}) {
            boolean fits = Items.all(
                    cells,
                    cell -> isMissing(cell) || ((tryLogical || type != Type.LOGICAL) && fits(cell, type, decimal)));
            if (fits) return as(type, cells, decimal);
        }
        return Str.of(cells);
    }

    public static boolean isMissing(@Nullable String cell) {
        return cell == null || cell.isBlank();
    }

    /** Whether a cell that is not missing spells a value of the type. */
    public static boolean fits(String cell, Type type, char decimal) {
        return switch (type) {
            case LOGICAL -> cell.equals("T") || cell.equals("F") || cell.equals("TRUE") || cell.equals("FALSE");
            case INTEGER -> isInteger(cell.stripLeading());
            case DOUBLE -> !Na.is(number(cell, decimal));
            default -> true;
        };
    }

    private static boolean isInteger(String cell) {
        int first = cell.startsWith("-") || cell.startsWith("+") ? 1 : 0;
        return cell.length() > first
                && cell.chars().skip(first).allMatch(c -> c >= '0' && c <= '9')
                && Math.abs(Double.parseDouble(cell)) <= Integer.MAX_VALUE;
    }

    /** The number that a cell spells, or NA. */
    public static double number(@Nullable String cell, char decimal) {
        // In a file, 1d2 is a code and not Fortran's 100.
        if (cell != null && (cell.indexOf('d') > 0 || cell.indexOf('D') > 0) && !cell.contains("0x")) return Na.DOUBLE;
        if (cell == null || decimal == '.') return Coercion.parseNumber(cell);
        return cell.indexOf('.') >= 0 ? Na.DOUBLE : Coercion.parseNumber(cell.replace(decimal, '.'));
    }

    public static Vector as(Type type, String[] cells, char decimal) {
        return switch (type) {
            case LOGICAL ->
                Lgl.ofCodes(Items.ints(cells, cell -> cell == null ? Na.INT : Coercion.parseLogical(cell.strip())));
            case INTEGER, DOUBLE ->
                Dbl.tabulate(cells.length, i -> number(cells[i], decimal)).as(type);
            default -> Str.of(cells);
        };
    }

    /** The cells in a declared type; one that does not fit is an error. */
    public static Vector declared(Type type, String[] cells, char decimal, String where) {
        for (int i = 0; i < cells.length; i++) {
            if (isMissing(cells[i]) || cells[i].strip().equals("NA")) continue;
            String cell = cells[i].strip();
            if (type == Type.LOGICAL ? Coercion.parseLogical(cell) == Na.INT : !fits(cell, type, decimal)) {
                String wanted = type == Type.LOGICAL ? "a logical" : type == Type.INTEGER ? "an integer" : "a real";
                throw new EpiError(
                        "scan() expected '" + wanted + "', got '" + cell + "' (" + where + " " + (i + 1) + ")");
            }
        }
        return as(type, cells, decimal);
    }

    /** Whether reading the cell as a number would lose digits. */
    public static boolean losesDigits(@Nullable String cell) {
        if (cell == null || cell.length() <= MOST_EXACT_DIGITS) return false;
        String digits = cell.strip().replaceFirst("[eE].*", "").replaceAll("[^0-9]", "");
        return !digits.isEmpty() && new BigInteger(digits).bitLength() > 53;
    }
}

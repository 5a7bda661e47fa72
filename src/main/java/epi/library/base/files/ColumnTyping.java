package epi.library.base.files;

import epi.eval.Context;
import epi.io.CellTypes;
import epi.io.Dialect;
import epi.io.FormulaGuard;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.print.Text;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Gives the columns of a text table the classes that were asked for, or that their cells suggest. */
final class ColumnTyping {
    private static final int MOST_ODD_CELLS = 5;
    private static final int SAMPLE = 200;

    private final Context context;
    private final Named options;
    private final String[] names;
    private final String[] classes;
    private final List<String> notes;
    private final String numerals;

    ColumnTyping(Context context, Named options, String[] names, boolean namesRows, List<String> notes) {
        this.context = context;
        this.options = options;
        this.names = names;
        this.notes = notes;
        this.numerals = options.choice("numerals", "allow.loss", "warn.loss", "no.loss");
        this.classes = new String[names.length];
        Vector asked = options.or("colClasses", Lgl.NA).asVector();
        String[] wanted = asked.strings();
        for (int i = 0; i < (asked.names() == null && wanted.length > 0 ? names.length : wanted.length); i++) {
            int at = asked.names() == null ? i : Arrays.asList(names).indexOf(asked.name(i));
            if (at < 0) {
                context.warn("not all columns named in 'colClasses' exist");
            } else {
                classes[at] = wanted[i % wanted.length];
            }
        }
        if (namesRows) classes[0] = "character";
    }

    boolean[] asText() {
        boolean[] text = new boolean[names.length];
        for (int j = 0; j < text.length; j++) {
            text[j] = !numerals.equals("allow.loss") || (classes[j] != null && !classes[j].equals("numeric"));
        }
        return text;
    }

    boolean isSkipped(int column) {
        return "NULL".equals(classes[column]);
    }

    static boolean hasFractions(Vector column) {
        return column instanceof Dbl numbers && Vectors.any(numbers.data(), x -> x % 1 > 0 || x % 1 < 0);
    }

    Value finish(int column, Vector read, Dialect dialect, boolean apostrophes) {
        String wanted = classes[column];
        if (!(read instanceof Str text)) return wanted == null ? read : read.as(Type.DOUBLE);
        String[] cells = apostrophes ? unguarded(context, dialect, text.data()) : text.data();
        String where = "column '" + names[column] + "', row";
        if (wanted == null) return guessed(column, cells, dialect.decimal());
        return switch (wanted) {
            case "character" -> Str.of(cells);
            case "logical" -> CellTypes.declared(Type.LOGICAL, cells, dialect.decimal(), where);
            case "integer" -> CellTypes.declared(Type.INTEGER, cells, dialect.decimal(), where);
            case "numeric", "double", "real" -> CellTypes.declared(Type.DOUBLE, cells, dialect.decimal(), where);
            case "factor", "Date", "POSIXct" -> context.invoke("as." + wanted, Str.of(cells));
            default ->
                throw new EpiError("no method for reading the column '" + names[column] + "' as \"" + wanted + "\"");
        };
    }

    /** Cells or names as they were before they were guarded against spreadsheets. */
    static String[] unguarded(Context context, Dialect dialect, String[] cells) {
        if (dialect.quotes().contains("'") && !FormulaGuard.concerns(Character.toString((char) dialect.separator())))
            return cells;
        if (!context.options().flag(TableWriting.GUARD_OPTION, true)) return cells;
        String[] plain = cells;
        for (int i = 0; i < cells.length; i++) {
            if (cells[i] == null || cells[i].isEmpty() || cells[i].charAt(0) != '\'') continue;
            if (plain == cells) plain = cells.clone();
            plain[i] = FormulaGuard.unguard(cells[i]);
        }
        return plain;
    }

    private Value guessed(int column, String[] cells, char decimal) {
        Vector converted = CellTypes.convert(cells, decimal, options.flag("tryLogical", true));
        if (converted instanceof Dbl && !numerals.equals("allow.loss") && Items.any(cells, CellTypes::losesDigits)) {
            if (numerals.equals("no.loss")) {
                converted = Str.of(cells);
            } else {
                context.warn("accuracy loss in conversion to numeric in the column '" + names[column] + "'");
            }
        } else if (converted instanceof Str) {
            explainText(names[column], cells, decimal);
        } else if (converted instanceof Lgl
                && Arrays.asList(cells).contains("F")
                && Items.all(cells, cell -> cell == null || cell.matches("F?"))) {
            notes.add("the column '" + names[column]
                    + "' holds only F, which is read as FALSE, as in R (tryLogical = FALSE keeps the letter)");
        }
        return converted instanceof Str && !staysText(column) ? Factors.from(converted) : converted;
    }

    private boolean staysText(int column) {
        Vector asIs = options.or("as.is", Lgl.of(!options.flag("stringsAsFactors", false)))
                .asVector();
        if (asIs instanceof Lgl flags && flags.length() > 0) return flags.isTrue(column % flags.length());
        return Vectors.any(Subscripts.resolve(asIs, names.length, Str.of(names)), at -> at == column);
    }

    static boolean isMostlyNumbers(String[] cells, char decimal) {
        List<String> sample = Arrays.stream(cells)
                .filter(cell -> !CellTypes.isMissing(cell))
                .limit(SAMPLE)
                .toList();
        return 2 * Items.count(sample, cell -> CellTypes.fits(cell, Type.DOUBLE, decimal))
                >= Math.max(1, sample.size());
    }

    /** Says why a column that is mostly numbers stays text. */
    private void explainText(String name, String[] cells, char decimal) {
        Predicate<String> odd = cell -> !CellTypes.isMissing(cell) && !CellTypes.fits(cell, Type.DOUBLE, decimal);
        char other = decimal == '.' ? ',' : '.';
        if (CellTypes.convert(cells, other, false) instanceof Dbl) {
            notes.add("the column '" + name + "' stays text because of values such as \""
                    + Items.first(cells, odd, "")
                    + "\" (if that is a decimal mark, pass dec = \"" + other + "\")");
            return;
        }
        if (!isMostlyNumbers(cells, decimal) && !isMostlyNumbers(cells, other)) return;
        List<String> kinds = Arrays.stream(cells)
                .filter(odd)
                .distinct()
                .limit(MOST_ODD_CELLS + 1)
                .toList();
        if (kinds.isEmpty()) return;
        List<String> all = Arrays.asList(cells);
        String shown = kinds.stream()
                .limit(MOST_ODD_CELLS)
                .map(cell -> Text.escape(cell, "\"") + " (row " + (all.indexOf(cell) + 1) + ")")
                .collect(Collectors.joining(", "));
        notes.add("the column '" + name + "' is mostly numbers but stays text because of " + shown
                + (kinds.size() > MOST_ODD_CELLS ? " and others" : "") + " (list missing values in na.strings)");
    }
}

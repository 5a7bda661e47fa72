package epi.library.tidy.readxl;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.sheets.Workbook;
import epi.library.base.files.Storage;
import epi.library.support.Named;
import epi.library.tidy.rlang.NameRepair;
import epi.library.tidy.tibble.Tibbles;
import epi.value.Coercion;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Excel sheets as data frames, in the manner of the package readxl. */
final class Spreadsheets {
    private static final long MOST_CELLS = 200_000_000;

    private final Context context;
    private final Named options;
    private final Workbook book;
    private final List<String> missing;

    private Spreadsheets(Context context, Named options, Workbook book) {
        this.context = context;
        this.options = options;
        this.book = book;
        this.missing = Arrays.asList(options.texts("na"));
    }

    @Builtin(name = "excel_sheets", args = "path", help = "The names of the sheets in a workbook.")
    static Value sheets(Context context, Value path) {
        return Str.of(Storage.read(context, path, Workbook::open).sheetNames());
    }

    @Builtin(
            name = {"read_excel", "read_xlsx", "read_xls"},
            args =
                    "path, sheet = NULL, range = NULL, col_names = TRUE, col_types = NULL, na = '', trim_ws = TRUE, skip = 0, n_max = Inf, guess_max = 1000, ~progress, "
                            + ".name_repair = 'unique'",
            help = "Reads a sheet of an .xlsx or .xls workbook.")
    static Value read(Context context, Value path, Named rest) {
        return Storage.read(context, path, bytes -> new Spreadsheets(context, rest, Workbook.open(bytes)).table());
    }

    @Builtin(name = "cell_rows", args = "x", help = "The range of these rows, for read_excel.")
    static String rows(int[] x) {
        IntSummaryStatistics rows = Arrays.stream(x).summaryStatistics();
        if (x.length == 0 || rows.getMin() < 1) throw new EpiError("the rows must be positive numbers, with no NA");
        return rows.getMin() + ":" + rows.getMax();
    }

    @Builtin(name = "cell_cols", args = "x", help = "The range of these columns, by number or letter, for read_excel.")
    static String columns(Vector x) {
        if (x.length() == 0 || x.anyNa())
            throw new EpiError("the columns must be letters or positive numbers, with no NA");
        if (x instanceof Str letters) return String.join(":", letters.data());
        IntSummaryStatistics columns = Arrays.stream(x.ints()).summaryStatistics();
        return letters(columns.getMin()) + ":" + letters(columns.getMax());
    }

    private static String letters(int column) {
        return column < 1 ? "" : letters((column - 1) / 26) + (char) ('A' + (column - 1) % 26);
    }

    private int sheet() {
        String range = options.text("range", "");
        Value wanted = range.contains("!")
                ? Str.of(range.substring(0, range.indexOf('!')).replace("'", ""))
                : options.or("sheet", Int.of(1));
        int at = wanted instanceof Str name ? book.sheetNames().indexOf(name.text(0)) : options.integer("sheet", 1) - 1;
        if (at < 0 || at >= book.sheetNames().size()) {
            throw new EpiError("Sheet '" + context.strings(wanted)[0] + "' not found\nThe sheets are "
                    + Names.listed(book.sheetNames().toArray(String[]::new)));
        }
        return at;
    }

    /** Written B3 or R3C2; either part of the first form may be left out. */
    private static int[] corner(String text) {
        Matcher numbered = Pattern.compile("R(\\d{1,7})C(\\d{1,5})").matcher(text);
        if (numbered.matches())
            return new int[] {Integer.parseInt(numbered.group(1)) - 1, Integer.parseInt(numbered.group(2)) - 1};
        if (text.matches("\\$?[A-Za-z]{0,3}\\$?\\d{0,7}")) return Workbook.position(text);
        throw new EpiError("Can't guess the format of the cell reference '" + text
                + "'\nWrite a range as \"B3:D9\"; named ranges are not read");
    }

    /** The first and last row and the first and last column to read. */
    private int[] extent(List<Workbook.Cell> cells, boolean header) {
        String[] corners = options.text("range", "").replaceFirst(".*!", "").split(":", -1);
        int[] from = corner(corners[0]);
        int[] to = corner(corners[corners.length - 1]);
        if ((to[0] >= 0 && from[0] > to[0]) || (to[1] >= 0 && from[1] > to[1]))
            throw new EpiError("'range' must run from the top left to the bottom right");
        boolean ranged = options.has("range");
        int top = from[0] >= 0
                ? from[0]
                : cells.stream()
                        .mapToInt(Workbook.Cell::row)
                        .filter(row -> ranged || row >= options.integer("skip", 0))
                        .min()
                        .orElse(Integer.MAX_VALUE);
        double limit = ranged ? Double.POSITIVE_INFINITY : top + options.number("n_max", 0) - (header ? 0 : 1);
        int bottom = to[0] >= 0
                ? to[0]
                : cells.stream()
                        .mapToInt(Workbook.Cell::row)
                        .filter(row -> row <= limit)
                        .max()
                        .orElse(-1);
        IntSummaryStatistics columns = cells.stream()
                .filter(cell -> cell.row() >= top && cell.row() <= bottom)
                .mapToInt(Workbook.Cell::column)
                .summaryStatistics();
        return new int[] {top, bottom, from[1] >= 0 ? from[1] : columns.getMin(), to[1] >= 0 ? to[1] : columns.getMax()
        };
    }

    private Value table() throws IOException {
        List<Workbook.Cell> cells = book.cells(sheet());
        boolean header = options.get("col_names") instanceof Lgl && options.flag("col_names", true);
        int[] box = extent(cells, header);
        if (box[0] > box[1] || box[2] > box[3]) return Tibbles.of(Lst.of());
        int width = box[3] - box[2] + 1;
        if ((box[1] - box[0] + 1L) * width > MOST_CELLS) {
            throw new IOException("its cells are spread over too large an area; give a 'range'");
        }
        Workbook.Cell[][] grid = new Workbook.Cell[width][box[1] - box[0] + 1];
        for (Workbook.Cell cell : cells) {
            if (cell.row() >= box[0] && cell.row() <= box[1] && cell.column() >= box[2] && cell.column() <= box[3]) {
                grid[cell.column() - box[2]][cell.row() - box[0]] = cell;
            }
        }
        String[] types = options.texts("col_types", "guess");
        if (types.length != 1 && types.length != width) {
            throw new EpiError("Sheet has " + width + " columns, but `col_types` has length " + types.length);
        }
        int[] kept = Positions.where(width, j -> !"skip".equals(types[j % types.length]));
        String[] names = names(grid, kept, header);
        if (header
                && width > 2
                && names[names.length - 1].startsWith("...")
                && Items.count(grid, column -> column[0] != null) == 1) {
            context.note(
                    "the first row of the sheet has one cell, and became the header; if it is a title, pass skip = "
                            + (box[0] + 1));
        }
        return Tibbles.of(Lst.tabulate(
                        kept.length,
                        k -> column(
                                names[k],
                                Arrays.copyOfRange(grid[kept[k]], header ? 1 : 0, grid[0].length),
                                types[kept[k] % types.length]))
                .withNames(names));
    }

    private String[] names(Workbook.Cell[][] grid, int[] kept, boolean header) {
        String[] given = options.get("col_names") instanceof Str text
                ? text.data()
                : Items.strings(grid, column -> header && column[0] != null ? text(column[0]) : "");
        if (given.length != grid.length && given.length != kept.length) {
            throw new EpiError("Sheet has " + kept.length + " columns, but `col_names` has length " + given.length);
        }
        List<String> names = Arrays.asList(given.length == kept.length ? given : Positions.pick(given, kept));
        return NameRepair.of(context, names.toArray(String[]::new), options.required(".name_repair"));
    }

    private String text(Workbook.Cell cell) {
        if (cell.kind() == Workbook.Kind.TEXT) {
            return options.flag("trim_ws", true) ? cell.text().strip() : cell.text();
        }
        return cell.kind() == Workbook.Kind.LOGICAL
                ? cell.number() != 0 ? "TRUE" : "FALSE"
                : Digits.text(cell.number(), 15, 15);
    }

    private Vector column(String name, Workbook.Cell[] cells, String asked) {
        for (int i = 0; i < cells.length; i++) {
            if (cells[i] != null && (text(cells[i]).isEmpty() || missing.contains(text(cells[i])))) cells[i] = null;
        }
        List<Workbook.Cell> filled = Items.where(cells, Objects::nonNull);
        Workbook.Kind kind =
                switch (Context.choose("col_types", asked, "guess", "logical", "date", "numeric", "text")) {
                    case "guess" ->
                        filled.stream()
                                .map(Workbook.Cell::kind)
                                .max(Comparator.naturalOrder())
                                .orElse(Workbook.Kind.LOGICAL);
                    case "numeric" -> Workbook.Kind.NUMBER;
                    default -> Workbook.Kind.valueOf(asked.toUpperCase(Locale.ROOT));
                };
        int guessed = (int) Math.min(cells.length, options.number("guess_max", 1000));
        if (asked.equals("guess")
                && kind != Workbook.Kind.LOGICAL
                && Arrays.stream(cells, 0, guessed).noneMatch(cell -> cell != null && cell.kind() == kind)) {
            context.note("the type of '" + name + "' comes from all its rows; R guesses from the first " + guessed
                    + ", and may lose later values.");
        }
        String[] odd = filled.stream()
                .filter(cell -> cell.kind() == Workbook.Kind.TEXT)
                .map(this::text)
                .toArray(String[]::new);
        if (kind == Workbook.Kind.TEXT) {
            if (asked.equals("guess") && odd.length * 2 <= filled.size()) {
                context.note("the column '" + name + "' is mostly numbers or dates but stays text because of "
                        + Names.listed(Arrays.stream(odd).distinct().toArray(String[]::new))
                        + " (list missing values in na)");
            } else if (asked.equals("guess") && Items.all(odd, cell -> cell.matches("-?(0|[1-9]\\d*)([.,]\\d+)?"))) {
                context.note(
                        "the numbers in the column '" + name
                                + "' are stored as text in the sheet, and stay text (as.numeric() converts those with a decimal point)");
            }
            return Str.tabulate(cells.length, i -> cells[i] == null ? null : text(cells[i]));
        }
        if (odd.length > 0
                || (kind == Workbook.Kind.NUMBER && Items.any(filled, cell -> cell.kind() == Workbook.Kind.DATE))) {
            context.warn("the column '" + name + "' has cells of another type, which were converted or made NA");
        }
        Dbl numbers = Dbl.tabulate(cells.length, i -> cells[i] == null ? Na.DOUBLE : number(cells[i], kind));
        int[] impossible = Positions.where(
                kind == Workbook.Kind.DATE ? cells.length : 0,
                i -> cells[i] != null && cells[i].kind() != Workbook.Kind.TEXT && numbers.isNa(i));
        if (impossible.length > 0) {
            context.warn("the column '" + name + "' has impossible dates, which were made NA\nThe first is in row "
                    + (impossible[0] + 1) + " of the data");
        }
        return kind == Workbook.Kind.DATE
                ? numbers.withClass("POSIXct", "POSIXt").withAttr("tzone", Str.of("UTC"))
                : numbers.as(kind == Workbook.Kind.LOGICAL ? Type.LOGICAL : Type.DOUBLE);
    }

    private double number(Workbook.Cell cell, Workbook.Kind wanted) {
        if (cell.kind() != Workbook.Kind.TEXT) {
            return wanted == Workbook.Kind.DATE ? book.seconds(cell.number()) : cell.number();
        }
        return wanted == Workbook.Kind.NUMBER
                ? Coercion.parseNumber(cell.text())
                : wanted == Workbook.Kind.LOGICAL ? Na.toDouble(Coercion.parseLogical(cell.text())) : Na.DOUBLE;
    }
}

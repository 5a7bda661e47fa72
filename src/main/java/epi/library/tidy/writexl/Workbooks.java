package epi.library.tidy.writexl;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.base.files.Storage;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import org.dhatim.fastexcel.Worksheet;
import org.jspecify.annotations.Nullable;

/** Writing Excel workbooks. Text is always stored as text, never as a formula. */
final class Workbooks {
    private static final int MOST_ROWS = 1_048_576;
    private static final int MOST_COLUMNS = 16_384;
    private static final int MOST_CHARACTERS = 32_767;

    /** Excel's day number of 1 January 1970, and the first of its days that follows the real calendar. */
    private static final int EPOCH = 25569;

    private static final int MARCH_1900 = 61;

    private Workbooks() {}

    @Builtin(
            name = "write_xlsx",
            args = "x, path, col_names = TRUE, format_headers = TRUE, ~use_zip64",
            help = "Writes a data frame, or a list of them as sheets.")
    static Value write(Context context, Value x, @Nullable Value given, boolean withNames, boolean bold) {
        Lst sheets = x.isFrame() ? Lst.of(x) : x.asList();
        if (sheets.length() == 0 || !Items.all(sheets.data(), Value::isFrame))
            throw new EpiError("Argument x must be a data frame or list of data frames");
        Value path = given != null ? given : context.invoke("tempfile", Dots.NONE.and("fileext", ".xlsx"));
        Storage.write(context, path, out -> {
            org.dhatim.fastexcel.Workbook book = new org.dhatim.fastexcel.Workbook(out, "epi", null);
            for (int k = 0; k < sheets.length(); k++) {
                fill(
                        context,
                        book.newWorksheet(sheets.name(k).isEmpty() ? "Sheet" + (k + 1) : sheets.name(k)),
                        (Lst) sheets.get(k),
                        withNames,
                        bold);
            }
            book.finish();
        });
        return given != null ? context.invisible(path) : path;
    }

    private static void fill(Context context, Worksheet sheet, Lst frame, boolean withNames, boolean bold) {
        int first = withNames ? 1 : 0;
        if (frame.nrow() + first > MOST_ROWS || frame.length() > MOST_COLUMNS)
            throw new EpiError("a sheet holds 1,048,576 rows of 16,384 columns at most\nWrite a CSV file instead");
        for (int j = 0; j < frame.length(); j++) {
            Vector column = frame.get(j).asVector();
            if (column instanceof Lst || column.ncol() > 1)
                throw new EpiError(
                        "the column `" + frame.name(j) + "` is a list or a matrix, which a sheet cannot hold");
            if (withNames) sheet.value(0, j, frame.name(j));
            if (withNames && bold)
                sheet.style(0, j).bold().horizontalAlignment("center").set();
            String format =
                    column.inherits("Date") ? "yyyy-mm-dd" : column.inherits("POSIXct") ? "yyyy-mm-dd HH:mm:ss" : "";
            String[] texts = column instanceof Str || column.isFactor() || column.inherits("hms")
                    ? context.strings(column)
                    : null;
            double[] numbers = texts == null ? column.doubles() : new double[0];
            for (int i = 0; i < column.length(); i++) {
                if (column.isNa(i)) continue;
                if (texts != null && texts[i].length() > MOST_CHARACTERS)
                    throw new EpiError("row " + (i + 1) + " of `" + frame.name(j)
                            + "` is longer than the 32,767 characters that a cell holds");
                if (texts != null || Double.isInfinite(numbers[i])) {
                    sheet.value(first + i, j, texts != null ? texts[i] : Digits.nonFinite(numbers[i]));
                } else if (column instanceof Lgl) {
                    sheet.value(first + i, j, numbers[i] == 1);
                } else if (format.isEmpty()) {
                    sheet.value(first + i, j, numbers[i]);
                } else {
                    double day = numbers[i] / (column.inherits("Date") ? 1 : 86400) + EPOCH;
                    if (day < 2)
                        throw new EpiError(
                                "row " + (i + 1) + " of `" + frame.name(j)
                                        + "` is before 1900, where Excel's dates begin\nWrite the column as text, with format()");
                    sheet.value(first + i, j, day < MARCH_1900 ? day - 1 : day);
                    sheet.style(first + i, j).format(format).set();
                }
            }
            if (!format.isEmpty()) sheet.width(j, format.length() + 2);
        }
    }
}

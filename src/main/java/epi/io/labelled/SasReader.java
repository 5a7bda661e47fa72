package epi.io.labelled;

import com.epam.parso.SasFileReader;
import com.epam.parso.date.OutputDateType;
import com.epam.parso.impl.SasFileReaderImpl;
import epi.io.Bytes;
import epi.io.DecodedText;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.Items;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Vector;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Reads SAS data sets (.sas7bdat), and transport files (.xpt) as SAS's technical paper TS-140 lays them out. */
public final class SasReader {
    private static final int CARD = 80;
    private static final double DAY = 86400;
    private static final String HEADER = "HEADER RECORD*******";

    private SasReader() {}

    private static LabelledFile.Column column(String name, String label, String format, Vector values) {
        String kind =
                values instanceof Str ? "" : format.toUpperCase(Locale.ROOT).replaceFirst("[\\d.]*$", "");
        LabelledFile.Meaning meaning = kind.matches("DATETIME|DATEAMPM|[EB]8601DT|IS8601DT")
                ? LabelledFile.Meaning.MOMENT
                : kind.matches("TIME|HHMM|TOD|TIMEAMPM|[EB]8601TM|IS8601TM")
                        ? LabelledFile.Meaning.TIME_OF_DAY
                        : kind.matches(
                                        "DATE|(DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|WEEKDAT[EX]|WORDDAT[EX]|[EB]8601DA|IS8601DA")
                                ? LabelledFile.Meaning.DATE
                                : LabelledFile.Meaning.PLAIN;
        return new LabelledFile.Column(
                name,
                label,
                format,
                meaning,
                meaning == LabelledFile.Meaning.DATE ? DAY : 1,
                -StataFile.EPOCH_DAYS * DAY,
                values,
                LabelledFile.Codes.NONE);
    }

    /** The first data set of a transport file, of version 5 or 8. */
    public static LabelledFile transport(byte[] bytes) throws IOException {
        String cards = new String(bytes, StandardCharsets.ISO_8859_1);
        if (!cards.startsWith(HEADER + "LIB")) {
            throw new IOException("it is not a SAS transport file (.xpt)"
                    + (cards.startsWith("**COMPRESSED**")
                            ? ", but one of PROC CPORT, which only SAS reads"
                            : cards.stripLeading().startsWith("<") ? ", but a web page" : ""));
        }
        int member = card(cards, "MEMB", 0);
        int names = card(cards, "NAM", member);
        int start = card(cards, "OBS", names) + CARD;
        int size = number(cards, member + 74, 4);
        int count = number(cards, names + 54, 4);
        if (member + 4 * CARD > names || size < 136 || count == 0 || names + CARD + count * size > start)
            throw Bytes.damaged("its list of variables is cut short");
        boolean longNames = cards.startsWith("LIBV8", HEADER.length());
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        int[] widths = Positions.of(count, j -> buffer.getShort(names + CARD + j * size + 4));
        if (Arrays.stream(widths).anyMatch(width -> width < 1)) throw Bytes.damaged("a variable has no width");
        int width = Arrays.stream(widths).sum();
        int end = cards.indexOf(HEADER + "MEMB", start) < 0 ? bytes.length : cards.indexOf(HEADER + "MEMB", start);
        int rows = (end - start) / width;
        // The last card is filled with blanks, which may be as long as several rows.
        while (rows > 0
                && end - (start + (rows - 1) * width) < CARD
                && cards.substring(start + (rows - 1) * width, end).isBlank()) rows--;
        if (end % CARD != 0 || !cards.substring(start + rows * width, end).isBlank())
            throw Bytes.damaged("it ends inside a row");
        Map<Integer, String> longLabels = longLabels(bytes, cards, names, start);
        List<LabelledFile.Column> columns = new ArrayList<>();
        for (int j = 0, offset = start; j < count; offset += widths[j++]) {
            int at = names + CARD + j * size;
            int first = offset;
            int length = widths[j];
            Vector values = buffer.getShort(at) == 2
                    ? Str.tabulate(rows, i -> text(bytes, first + i * width, length))
                    : Dbl.tabulate(rows, i -> fromIbm(bytes, first + i * width, length));
            String format = text(bytes, at + 56, 8)
                    + (buffer.getShort(at + 64) > 0 ? "" + buffer.getShort(at + 64) : "")
                    + (buffer.getShort(at + 66) > 0 ? "." + buffer.getShort(at + 66) : "");
            columns.add(column(
                    longNames ? text(bytes, at + 88, 32) : text(bytes, at + 8, 8),
                    longLabels.getOrDefault(j + 1, text(bytes, at + 16, 40)),
                    format,
                    values));
        }
        return new LabelledFile(text(bytes, member + 3 * CARD + 32, 40), columns);
    }

    /** Version 8 keeps labels of more than 40 characters apart, by the number of their variable. */
    private static Map<Integer, String> longLabels(byte[] bytes, String cards, int from, int to) throws IOException {
        Map<Integer, String> labels = new HashMap<>();
        int header = cards.substring(0, to).indexOf(HEADER + "LABELV", from);
        if (header < 0) return labels;
        boolean withFormats = cards.startsWith("LABELV9", header + HEADER.length());
        Bytes in = new Bytes(Arrays.copyOfRange(bytes, Math.min(to, header + CARD), to));
        in.littleEndian(false);
        for (int left = number(cards, header + 48, 5); left > 0; left--) {
            int variable = in.uint16();
            int name = in.uint16();
            int label = in.uint16();
            int formats = withFormats ? in.uint16() + in.uint16() : 0;
            in.skip(name);
            labels.put(variable, DecodedText.guess(in.bytes(label)));
            in.skip(formats);
        }
        return labels;
    }

    private static int card(String cards, String name, int from) throws IOException {
        int at = cards.indexOf(HEADER + name, from);
        if (at < 0 || at + CARD > cards.length()) throw Bytes.damaged("a header is missing");
        return at;
    }

    private static int number(String cards, int at, int length) throws IOException {
        String digits =
                cards.substring(at, Math.min(cards.length(), at + length)).strip();
        if (!digits.matches("\\d+")) throw Bytes.damaged("a header has '" + digits + "' for a number");
        return Integer.parseInt(digits);
    }

    private static String text(byte[] bytes, int at, int length) {
        return DecodedText.guess(Arrays.copyOfRange(bytes, at, at + length))
                .replace('\0', ' ')
                .stripTrailing();
    }

    /** A sign, a power of 16 in excess of 64, and a fraction. With no fraction, a dot or a letter is a missing value. */
    private static double fromIbm(byte[] bytes, int at, int length) {
        long fraction = 0;
        for (int k = 1; k < 8; k++) fraction = fraction << 8 | (k < length ? bytes[at + k] & 0xFF : 0);
        int head = bytes[at];
        if (fraction == 0)
            return head >= 'A' && head <= 'Z'
                    ? Na.tagged(Character.toLowerCase((char) head))
                    : head == '.' || head == '_' ? Na.DOUBLE : 0;
        return Math.scalb((double) (head < 0 ? -fraction : fraction), 4 * ((head & 0x7F) - 64) - 56);
    }

    public static LabelledFile dataSet(byte[] bytes, @Nullable String encoding) throws IOException {
        try {
            SasFileReader reader =
                    new SasFileReaderImpl(new ByteArrayInputStream(bytes), encoding, OutputDateType.SAS_VALUE);
            List<com.epam.parso.Column> described = reader.getColumns();
            long declared = reader.getSasFileProperties().getRowCount();
            if (described.isEmpty()) throw new IOException("it is not a SAS data set (.sas7bdat), or it is damaged");
            List<List<Vector>> cells = Items.map(described, column -> new ArrayList<>());
            for (long i = 0; i < declared; i++) {
                if (Thread.currentThread().isInterrupted()) throw new CancellationException();
                var row = reader.readNext();
                if (row == null) {
                    if (i < declared - reader.getSasFileProperties().getDeletedRowCount())
                        throw Bytes.damaged("it ends after " + i + " rows");
                    break;
                }
                for (int j = 0; j < row.length; j++) {
                    cells.get(j)
                            .add(
                                    described.get(j).getType() == String.class
                                            ? Str.of(Objects.toString(row[j], ""))
                                            : row[j] instanceof Number number ? Dbl.of(number.doubleValue()) : Dbl.NA);
                }
            }
            List<LabelledFile.Column> columns = new ArrayList<>();
            for (com.epam.parso.Column column : described) {
                Vector values = Combining.concat(cells.get(columns.size()))
                        .as(column.getType() == String.class ? Type.CHARACTER : Type.DOUBLE);
                columns.add(column(
                        column.getName(), column.getLabel(), column.getFormat().getName(), values));
            }
            return new LabelledFile("", columns);
        } catch (CancellationException stopped) {
            throw stopped;
        } catch (RuntimeException unreadable) {
            // The library trusts every offset in the file.
            throw new IOException("it is not a SAS data set (.sas7bdat), or it is damaged", unreadable);
        }
    }
}

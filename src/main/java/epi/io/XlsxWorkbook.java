package epi.io;

import epi.value.Coercion;
import epi.value.Na;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.zip.CRC32;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.jspecify.annotations.Nullable;

/** Reads Office Open XML workbooks (ECMA-376). Formulas are not run: their stored results are read. */
final class XlsxWorkbook implements Workbook {
    private static final int MOST_ROWS = 1 << 20;
    private static final int MOST_COLUMNS = 1 << 14;
    private static final java.util.regex.Pattern ESCAPE = java.util.regex.Pattern.compile("_x([0-9A-Fa-f]{4})_");

    private final byte[] archive;
    private final List<String> names = new ArrayList<>();
    private final List<String> parts = new ArrayList<>();
    private final List<String> sharedStrings = new ArrayList<>();
    private final BitSet dateStyles = new BitSet();
    private boolean from1904;

    /** Hears of each element as it starts. */
    private interface Visitor {
        void visit(String element, XMLStreamReader xml) throws XMLStreamException, IOException;
    }

    XlsxWorkbook(byte[] archive) throws IOException {
        this.archive = archive;
        Map<String, String> targets = new HashMap<>();
        walk(
                "xl/_rels/workbook.xml.rels",
                (element, xml) -> targets.put(attribute(xml, "Id"), attribute(xml, "Target")));
        walk("xl/workbook.xml", (element, xml) -> {
            if (element.equals("workbookPr")) {
                from1904 |= attribute(xml, "date1904").matches("1|true");
            }
            if (!element.equals("sheet")) return;
            String target = targets.getOrDefault(attribute(xml, "id"), "");
            names.add(attribute(xml, "name"));
            parts.add(target.startsWith("/") ? target.substring(1) : "xl/" + target);
        });
        if (names.isEmpty()) throw new IOException("it is not an Excel workbook, or has no sheets");
        walk("xl/sharedStrings.xml", (element, xml) -> {
            if (element.equals("si")) sharedStrings.add(content(xml));
        });
        readStyles();
    }

    private void readStyles() throws IOException {
        Map<Integer, String> codes = new HashMap<>();
        List<Integer> formats = new ArrayList<>();
        walk("xl/styles.xml", (element, xml) -> {
            switch (element) {
                case "numFmt" -> codes.putIfAbsent(integer(attribute(xml, "numFmtId")), attribute(xml, "formatCode"));
                case "cellXfs" -> formats.clear();
                case "xf" -> formats.add(integer(attribute(xml, "numFmtId")));
                default -> {}
            }
        });
        for (int i = 0; i < formats.size(); i++) {
            dateStyles.set(i, Workbook.isDateFormat(formats.get(i), codes.get(formats.get(i))));
        }
    }

    @Override
    public List<String> sheetNames() {
        return names;
    }

    @Override
    public boolean countsFrom1904() {
        return from1904;
    }

    @Override
    public List<Cell> cells(int sheet) throws IOException {
        List<Cell> cells = new ArrayList<>();
        int[] at = {-1, -1};
        boolean found = walk(parts.get(sheet), (element, xml) -> {
            if (!element.equals("row") && !element.equals("c")) return;
            int[] given = Workbook.position(attribute(xml, "r"));
            boolean row = element.equals("row");
            at[0] = given[0] >= 0 ? given[0] : row ? at[0] + 1 : at[0];
            at[1] = row ? -1 : given[1] >= 0 ? given[1] : at[1] + 1;
            if (at[0] < 0 || at[0] >= MOST_ROWS || at[1] >= MOST_COLUMNS) {
                throw Bytes.damaged("a cell lies outside the sheet");
            }
            if (!row) cell(xml, at[0], at[1]).ifPresent(cells::add);
        });
        if (!found) throw Bytes.damaged("the sheet '" + names.get(sheet) + "' is missing");
        return cells;
    }

    private Optional<Cell> cell(XMLStreamReader xml, int row, int column) throws XMLStreamException, IOException {
        String type = attribute(xml, "t");
        boolean date = dateStyles.get(Math.max(0, integer(attribute(xml, "s"))));
        String value = content(xml);
        if (value.isEmpty() || type.equals("e")) return Optional.empty();
        if (type.equals("s") && (integer(value) < 0 || integer(value) >= sharedStrings.size())) {
            throw Bytes.damaged("a cell's text is missing");
        }
        return Optional.of(
                switch (type) {
                    case "s" -> Cell.ofText(row, column, sharedStrings.get(integer(value)));
                    case "str", "inlineStr", "d" -> Cell.ofText(row, column, value);
                    case "b" -> Cell.ofNumber(row, column, Kind.LOGICAL, value.equals("0") ? 0 : 1);
                    default -> Cell.ofNumber(row, column, date ? Kind.DATE : Kind.NUMBER, Coercion.parseNumber(value));
                });
    }

    /** The values and runs of text within the current element, without formulas and phonetic hints. */
    private static String content(XMLStreamReader xml) throws XMLStreamException {
        StringBuilder text = new StringBuilder();
        boolean phonetic = false;
        for (int depth = 1; depth > 0; ) {
            int event = xml.next();
            if (event == XMLStreamConstants.END_ELEMENT) depth--;
            if (event != XMLStreamConstants.START_ELEMENT) continue;
            phonetic |= xml.getLocalName().equals("rPh");
            if (!phonetic
                    && (xml.getLocalName().equals("t") || xml.getLocalName().equals("v"))) {
                text.append(xml.getElementText());
            } else {
                depth++;
            }
        }
        if (text.indexOf("_x") < 0) return text.toString();
        return ESCAPE.matcher(text)
                .replaceAll(match -> java.util.regex.Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(match.group(1), 16))));
    }

    private static int integer(String text) {
        return Na.toInt(Coercion.parseNumber(text));
    }

    private static String attribute(XMLStreamReader xml, String name) {
        return Objects.requireNonNullElse(xml.getAttributeValue(null, name), "");
    }

    /** Whether the archive has this part. */
    private boolean walk(String part, Visitor visitor) throws IOException {
        byte[] bytes = unpack(part);
        if (bytes == null) return false;
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        try {
            XMLStreamReader xml = factory.createXMLStreamReader(
                    new StringReader(DecodedText.detect(bytes).text()));
            while (xml.hasNext()) {
                if (xml.next() == XMLStreamConstants.START_ELEMENT) visitor.visit(xml.getLocalName(), xml);
            }
        } catch (XMLStreamException e) {
            throw new IOException("it is damaged (" + part + " is not well formed)", e);
        }
        return true;
    }

    private byte @Nullable [] unpack(String part) throws IOException {
        try (ZipFile zip = ZipFile.builder()
                .setSeekableByteChannel(new SeekableInMemoryByteChannel(archive))
                .get()) {
            ZipArchiveEntry entry = zip.getEntry(part);
            if (entry == null) return null;
            byte[] bytes = zip.getInputStream(entry).readAllBytes();
            CRC32 check = new CRC32();
            check.update(bytes);
            if (check.getValue() != entry.getCrc()) throw new IOException("wrong checksum");
            return bytes;
        } catch (IOException | IllegalArgumentException | OutOfMemoryError e) {
            throw new IOException("it is cut short or damaged", e);
        }
    }
}

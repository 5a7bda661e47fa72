package epi.io.sheets;

import static epi.io.sheets.OfficePackage.attribute;

import epi.io.Bytes;
import epi.value.Coercion;
import epi.value.Na;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads Office Open XML workbooks (ECMA-376). Formulas are not run: their stored results are read. */
final class XlsxWorkbook implements Workbook {
    private static final int MOST_ROWS = 1 << 20;
    private static final int MOST_COLUMNS = 1 << 14;
    private static final java.util.regex.Pattern ESCAPE = java.util.regex.Pattern.compile("_x([0-9A-Fa-f]{4})_");

    private final OfficePackage archive;
    private final List<String> names = new ArrayList<>();
    private final List<String> parts = new ArrayList<>();
    private final List<String> sharedStrings = new ArrayList<>();
    private final BitSet dateStyles = new BitSet();
    private boolean from1904;

    XlsxWorkbook(byte[] bytes) throws IOException {
        archive = new OfficePackage(bytes);
        String main = linked(archive.relationships(""), "officeDocument", "xl/workbook.xml");
        List<OfficePackage.Relationship> links = archive.relationships(main);
        Map<String, String> targets = new HashMap<>();
        links.forEach(link -> targets.put(link.id(), link.part()));
        archive.walk(main, (element, xml) -> {
            if (element.equals("workbookPr")) {
                from1904 |= attribute(xml, "date1904").matches("1|true");
            }
            if (!element.equals("sheet")) return;
            names.add(attribute(xml, "name"));
            parts.add(targets.getOrDefault(attribute(xml, "id"), ""));
        });
        if (names.isEmpty()) throw new IOException("it is not an Excel workbook, or has no sheets");
        archive.walk(linked(links, "sharedStrings", "xl/sharedStrings.xml"), (element, xml) -> {
            if (element.equals("si")) sharedStrings.add(content(xml, true));
        });
        readStyles(linked(links, "styles", "xl/styles.xml"));
    }

    private static String linked(List<OfficePackage.Relationship> links, String kind, String usual) {
        return links.stream()
                .filter(link -> link.kind().equals(kind))
                .map(OfficePackage.Relationship::part)
                .findFirst()
                .orElse(usual);
    }

    private void readStyles(String part) throws IOException {
        Map<Integer, String> codes = new HashMap<>();
        List<Integer> formats = new ArrayList<>();
        archive.walk(part, (element, xml) -> {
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
        boolean found = archive.walk(parts.get(sheet), (element, xml) -> {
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
        String value = content(xml, type.equals("inlineStr"));
        if (value.isEmpty()) return Optional.empty();
        if (type.equals("s") && (integer(value) < 0 || integer(value) >= sharedStrings.size())) {
            throw Bytes.damaged("a cell's text is missing");
        }
        return Optional.of(
                switch (type) {
                    case "s" -> Cell.ofText(row, column, sharedStrings.get(integer(value)));
                    case "str", "inlineStr", "d" -> Cell.ofText(row, column, value);
                    case "e" -> Cell.ofError(row, column);
                    case "b" -> Cell.ofNumber(row, column, Kind.LOGICAL, value.equals("0") ? 0 : 1);
                    default -> Cell.ofNumber(row, column, date ? Kind.DATE : Kind.NUMBER, Coercion.parseNumber(value));
                });
    }

    /** The runs of text within the current element, or its value; where it has both, the one that its type names. */
    private static String content(XMLStreamReader xml, boolean prefersRuns) throws XMLStreamException {
        StringBuilder runs = new StringBuilder();
        String value = "";
        boolean phonetic = false;
        for (int depth = 1; depth > 0; ) {
            int event = xml.next();
            if (event == XMLStreamConstants.END_ELEMENT) depth--;
            if (event != XMLStreamConstants.START_ELEMENT) continue;
            phonetic |= xml.getLocalName().equals("rPh");
            if (xml.getLocalName().equals("v")) {
                value = xml.getElementText();
            } else if (!phonetic && xml.getLocalName().equals("t")) {
                runs.append(xml.getElementText());
            } else {
                depth++;
            }
        }
        String text = value.isEmpty() || (prefersRuns && !runs.isEmpty()) ? runs.toString() : value;
        if (!text.contains("_x")) return text;
        return ESCAPE.matcher(text)
                .replaceAll(match -> java.util.regex.Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(match.group(1), 16))));
    }

    private static int integer(String text) {
        return Na.toInt(Coercion.parseNumber(text));
    }
}

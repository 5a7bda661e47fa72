package epi.io.sheets;

import epi.io.DecodedText;
import java.io.IOException;
import java.io.StringReader;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.zip.CRC32;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.jspecify.annotations.Nullable;

/** A zip archive of XML parts that find each other through relationships (ECMA-376, part 2). */
final class OfficePackage {
    /** Java counts each escaped character against these. With no DTD, no entity can grow, so they guard nothing. */
    private static final List<String> ENTITY_LIMITS =
            List.of("jdk.xml.maxGeneralEntitySizeLimit", "jdk.xml.totalEntitySizeLimit");

    private final byte[] archive;

    /** Hears of each element as it starts. */
    interface Visitor {
        void visit(String element, XMLStreamReader xml) throws XMLStreamException, IOException;
    }

    /** A link to a part; its kind is the last word of its type, which the strict and transitional formats share. */
    record Relationship(String id, String kind, String part) {}

    OfficePackage(byte[] archive) {
        this.archive = archive;
    }

    static String attribute(XMLStreamReader xml, String name) {
        return Objects.requireNonNullElse(xml.getAttributeValue(null, name), "");
    }

    /** The links from a part, or for an empty name from the package itself. */
    List<Relationship> relationships(String source) throws IOException {
        String folder = source.substring(0, source.lastIndexOf('/') + 1);
        List<Relationship> links = new ArrayList<>();
        walk(folder + "_rels/" + source.substring(folder.length()) + ".rels", (element, xml) -> {
            if (!element.equals("Relationship")) return;
            String type = attribute(xml, "Type");
            links.add(new Relationship(
                    attribute(xml, "Id"),
                    type.substring(type.lastIndexOf('/') + 1),
                    resolve(folder, attribute(xml, "Target").replace('\\', '/'))));
        });
        return links;
    }

    private static String resolve(String folder, String target) {
        Deque<String> steps = new ArrayDeque<>();
        for (String step : (target.startsWith("/") ? target : folder + target).split("/", -1)) {
            if (step.equals("..")) {
                steps.pollLast();
            } else if (!step.isEmpty() && !step.equals(".")) {
                steps.add(step);
            }
        }
        return String.join("/", steps);
    }

    /** Whether the archive has this part. */
    boolean walk(String part, Visitor visitor) throws IOException {
        byte[] bytes = unpack(part);
        if (bytes == null) return false;
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        for (String limit : ENTITY_LIMITS) factory.setProperty(limit, "0");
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
            for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
                // The names of parts ignore case, and may be written with percent signs.
                if (!unescaped(entry.getName()).equalsIgnoreCase(unescaped(part))) continue;
                byte[] bytes = zip.getInputStream(entry).readAllBytes();
                CRC32 check = new CRC32();
                check.update(bytes);
                if (check.getValue() != entry.getCrc()) throw new IOException("wrong checksum");
                return bytes;
            }
            return null;
        } catch (IOException | IllegalArgumentException e) {
            throw new IOException("it is cut short or damaged", e);
        }
    }

    private static String unescaped(String name) {
        return URLDecoder.decode(name.replaceAll("%(?!\\p{XDigit}{2})", "%25"), StandardCharsets.UTF_8);
    }
}

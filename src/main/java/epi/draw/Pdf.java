package epi.draw;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.DeflaterInputStream;

/** Pages as a PDF file, set in the standard fonts that every reader has. */
public final class Pdf {
    private Pdf() {}

    public static byte[] of(List<Page> pages) {
        List<String> objects = new ArrayList<>();
        String kids = IntStream.range(0, pages.size())
                .mapToObj(i -> (3 + 2 * i) + " 0 R")
                .collect(Collectors.joining(" "));
        objects.add("<< /Type /Catalog /Pages 2 0 R >>");
        objects.add("<< /Type /Pages /Kids [" + kids + "] /Count " + pages.size() + " >>");
        for (Page page : pages) {
            PdfPage content = new PdfPage(page);
            String stream = deflate(content.operators());
            objects.add("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 " + Decimals.joined(page.width(), page.height())
                    + "] /Resources " + content.resources() + " /Contents " + (objects.size() + 2) + " 0 R >>");
            objects.add(
                    "<< /Length " + stream.length() + " /Filter /FlateDecode >>\nstream\n" + stream + "\nendstream");
        }
        StringBuilder out = new StringBuilder("%PDF-1.4\n%âãÏÓ\n");
        StringBuilder index = new StringBuilder("xref\n0 " + (objects.size() + 1) + "\n0000000000 65535 f \n");
        for (int i = 0; i < objects.size(); i++) {
            index.append(Long.toString(10_000_000_000L + out.length()).substring(1))
                    .append(" 00000 n \n");
            out.append(i + 1).append(" 0 obj\n").append(objects.get(i)).append("\nendobj\n");
        }
        index.append("trailer\n<< /Size " + (objects.size() + 1) + " /Root 1 0 R >>\nstartxref\n" + out.length()
                + "\n%%EOF\n");
        return out.append(index).toString().getBytes(StandardCharsets.ISO_8859_1);
    }

    private static String deflate(String text) {
        try (InputStream in =
                new DeflaterInputStream(new ByteArrayInputStream(text.getBytes(StandardCharsets.ISO_8859_1)))) {
            return new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

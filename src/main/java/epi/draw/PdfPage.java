package epi.draw;

import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.HexFormat;
import java.util.Set;
import java.util.TreeSet;

/** The drawing operators of one PDF page, and the fonts and transparencies that they name. */
final class PdfPage {
    private static final Charset WINDOWS = Charset.forName("windows-1252");
    private static final String SYMBOL = "Symbol";
    /** Characters that only the Symbol font has, and their codes in it. */
    private static final String SYMBOLS =
            "αβχδεφγηιϕκλμνοπθρστυϖωξψζςϑΑΒΧΔΕΦΓΗΙΚΛΜΝΟΠΘΡΣΤΥΩΞΨΖ−≤≥≠≈≡∞∝∂∑∏∫∈⊂∪∩←↑→↓↔⇒′∼≅⋅∇";

    private static final String CODES =
            "abcdefghijklmnopqrstuvwxyzVJABCDEFGHIKLMNOPQRSTUWXYZ-£³¹»º¥µ¶åÕòÎÌÈÇ¬\u00AD®¯«Þ¢~@×Ñ";
    /** The distance to the control points of a quarter circle. */
    private static final double KAPPA = 0.5523;

    private final StringBuilder out = new StringBuilder();
    private final Set<String> fonts = new TreeSet<>();
    private final Set<String> states = new TreeSet<>();

    PdfPage(Page page) {
        if (Colours.alpha(page.background()) > 0) {
            draw(Decimals.joined(0, 0, page.width(), page.height()) + " re", Pen.NONE, page.background());
        }
        out.append("1 j q\n");
        for (Shape shape : page.shapes()) {
            if (shape instanceof Shape.Clip clip) {
                Box box = clip.box();
                out.append("Q q ")
                        .append(Decimals.joined(box.left(), box.bottom(), box.width(), box.height()))
                        .append(" re W n\n");
            } else if (shape instanceof Shape.Outline outline) {
                draw(path(outline), outline.pen(), outline.fill());
            } else if (shape instanceof Shape.Circle circle) {
                draw(path(circle), circle.pen(), circle.fill());
            } else if (shape instanceof Shape.Text text) {
                text(text);
            }
        }
        out.append("Q\n");
    }

    String operators() {
        return out.toString();
    }

    String resources() {
        StringBuilder text = new StringBuilder("<< /Font <<");
        for (String font : fonts) {
            text.append(" /" + font + " << /Type /Font /Subtype /Type1 /BaseFont /" + font
                    + (font.equals(SYMBOL) ? "" : " /Encoding /WinAnsiEncoding") + " >>");
        }
        return text + " >> /ExtGState << " + String.join(" ", states) + " >> >>";
    }

    private static String path(Shape.Outline outline) {
        StringBuilder path = new StringBuilder();
        for (int i = 0; i < outline.x().length; i++) {
            path.append(Decimals.joined(outline.x()[i], outline.y()[i])).append(i == 0 ? " m\n" : " l\n");
        }
        return outline.closed() ? path + "h" : path.toString();
    }

    private static String path(Shape.Circle circle) {
        double x = circle.x();
        double y = circle.y();
        double dx = circle.radius();
        double dy = 0;
        StringBuilder path = new StringBuilder(Decimals.joined(x + dx, y) + " m\n");
        for (int quarter = 0; quarter < 4; quarter++) {
            path.append(Decimals.joined(
                            x + dx - KAPPA * dy,
                            y + dy + KAPPA * dx,
                            x - dy + KAPPA * dx,
                            y + dx + KAPPA * dy,
                            x - dy,
                            y + dx))
                    .append(" c\n");
            double turned = -dy;
            dy = dx;
            dx = turned;
        }
        return path + "h";
    }

    private void draw(String path, Pen pen, int fill) {
        boolean filled = Colours.alpha(fill) > 0;
        if (filled) colour(fill, "rg", "ca");
        if (pen.visible()) {
            colour(pen.colour(), "RG", "CA");
            int cap =
                    switch (pen.cap()) {
                        case BUTT -> 0;
                        case ROUND -> 1;
                        case SQUARE -> 2;
                    };
            out.append(Decimals.of(pen.points()) + " w " + cap + " J [" + Decimals.joined(pen.dashes()) + "] 0 d\n");
        }
        out.append(path).append(pen.visible() ? filled ? " B\n" : " S\n" : filled ? " f\n" : " n\n");
    }

    private void colour(int colour, String operator, String opacity) {
        String state = "/" + opacity + Colours.alpha(colour);
        states.add(state + " << /" + opacity + " " + Decimals.of(Colours.alpha(colour) / 255.0, 3) + " >>");
        for (int level : new int[] {Colours.red(colour), Colours.green(colour), Colours.blue(colour)}) {
            out.append(Decimals.of(level / 255.0, 3)).append(' ');
        }
        out.append(operator).append(' ').append(state).append(" gs\n");
    }

    private void text(Shape.Text text) {
        double cos = Math.cos(Math.toRadians(text.angle()));
        double sin = Math.sin(Math.toRadians(text.angle()));
        double back = text.anchor() * text.font().width(text.text());
        colour(text.colour(), "rg", "ca");
        out.append("BT ");
        for (double entry : new double[] {cos, sin, -sin, cos, text.x() - back * cos, text.y() - back * sin}) {
            out.append(Decimals.of(entry, 4)).append(' ');
        }
        out.append("Tm");
        String current = "";
        for (int character : text.text().codePoints().toArray()) {
            int symbol = SYMBOLS.indexOf(character);
            String font = symbol < 0 ? fontName(text.font()) : SYMBOL;
            if (!font.equals(current)) {
                fonts.add(font);
                out.append(current.isEmpty() ? "" : "> Tj")
                        .append(" /" + font + " " + Decimals.of(text.font().size()) + " Tf <");
                current = font;
            }
            out.append(HexFormat.of().toHexDigits(symbol < 0 ? latinCode(character) : (byte) CODES.charAt(symbol)));
        }
        out.append("> Tj ET\n");
    }

    /** A letter that the standard fonts lack loses its accent. */
    private static byte latinCode(int character) {
        String letter = Character.toString(character);
        if (!WINDOWS.newEncoder().canEncode(letter)) {
            letter = Normalizer.normalize(letter, Normalizer.Form.NFD)
                    .replace('Ł', 'L')
                    .replace('ł', 'l');
        }
        return letter.getBytes(WINDOWS)[0];
    }

    private static String fontName(Font font) {
        boolean serif = font.family() == Font.Family.SERIF;
        String style = (font.bold() ? "Bold" : "") + (!font.italic() ? "" : serif ? "Italic" : "Oblique");
        if (serif) return "Times-" + (style.isEmpty() ? "Roman" : style);
        return (font.family() == Font.Family.MONO ? "Courier" : "Helvetica") + (style.isEmpty() ? "" : "-" + style);
    }
}

package epi.draw.device;

import epi.draw.Box;
import epi.draw.Colours;
import epi.draw.Font;
import epi.draw.Page;
import epi.draw.Pen;
import epi.draw.Shape;
import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The drawing operators of one PDF page, and the fonts and transparencies that they name. */
final class PdfPage {
    private static final Charset WINDOWS = Charset.forName("windows-1252");
    static final String SYMBOL = "Symbol";
    /** Characters that only the Symbol font has, and their codes in it. */
    private static final String SYMBOLS =
            "αβχδεφγηιϕκλμνοπθρστυϖωξψζςϑΑΒΧΔΕΦΓΗΙΚΛΜΝΟΠΘΡΣΤΥΩΞΨΖ−≤≥≠≈≡∞∝∂∑∏∫∈⊂∪∩←↑→↓↔⇒′∼≅⋅∇";

    private static final String CODES =
            "abcdefghijklmnopqrstuvwxyzVJABCDEFGHIKLMNOPQRSTUWXYZ-£³¹»º¥µ¶åÕòÎÌÈÇ¬\u00AD®¯«Þ¢~@×Ñ";
    /** The distance to the control points of a quarter circle. */
    private static final double KAPPA = 0.5523;

    /** The embedded font has one face: it is slanted by 12 degrees for italic, and outlined by a share of its size for bold. */
    private static final double SLANT = Math.tan(Math.toRadians(12));

    private static final double OUTLINE = 0.04;

    private final StringBuilder out = new StringBuilder();
    private final Set<String> fonts = new TreeSet<>();
    private final Map<String, Opacity> opacities = new LinkedHashMap<>();
    private final @Nullable EmbeddedFont embedded;

    /** The operator of each kind that is in force, which need not be written again until the clip changes. */
    private final Map<String, String> state = new HashMap<>();

    private final Map<Integer, String> levels = new HashMap<>();

    /** How opaque lines (CA) or areas (ca) are, from 0 to 255. */
    record Opacity(String key, int alpha) {
        String name() {
            return key + alpha;
        }
    }

    /** Letters in one font. */
    private record Run(String font, String text) {}

    /** Without a font to embed, text keeps to the standard ones. */
    PdfPage(Page page, @Nullable EmbeddedFont embedded) {
        this.embedded = embedded;
        if (Colours.alpha(page.background()) > 0) {
            draw(Decimals.joined(0, 0, page.width(), page.height()) + " re", Pen.NONE, page.background());
        }
        out.append("1 j q\n");
        for (Shape shape : page.shapes()) {
            Page.stopIfInterrupted();
            if (shape instanceof Shape.Clip clip) {
                Box box = clip.box();
                state.clear();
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

    Set<String> fonts() {
        return fonts;
    }

    Collection<Opacity> opacities() {
        return opacities.values();
    }

    static boolean isSymbol(int character) {
        return SYMBOLS.indexOf(character) >= 0;
    }

    static boolean isStandard(int character) {
        return character < 0x7F || isSymbol(character) || WINDOWS.newEncoder().canEncode(Character.toString(character));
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
            int join =
                    switch (pen.join()) {
                        case MITRE -> 0;
                        case ROUND -> 1;
                        case BEVEL -> 2;
                    };
            int cap =
                    switch (pen.cap()) {
                        case BUTT -> 0;
                        case ROUND -> 1;
                        case SQUARE -> 2;
                    };
            set(
                    "w",
                    Decimals.of(pen.points()) + " w " + cap + " J " + join + " j [" + Decimals.joined(pen.dashes())
                            + "] 0 d\n");
        }
        out.append(path).append(pen.visible() ? filled ? " B\n" : " S\n" : filled ? " f\n" : " n\n");
    }

    private void colour(int colour, String operator, String opacity) {
        Opacity alpha = new Opacity(opacity, Colours.alpha(colour));
        opacities.putIfAbsent(alpha.name(), alpha);
        String rgb = levels.computeIfAbsent(
                colour,
                key -> Decimals.of(Colours.red(colour) / 255.0, 3) + " " + Decimals.of(Colours.green(colour) / 255.0, 3)
                        + " " + Decimals.of(Colours.blue(colour) / 255.0, 3));
        set(operator, rgb + " " + operator + " /" + alpha.name() + " gs\n");
    }

    private void set(String kind, String operators) {
        if (!operators.equals(state.put(kind, operators))) out.append(operators);
    }

    private void text(Shape.Text text) {
        Font font = text.font();
        List<Run> runs = runs(Normalizer.normalize(text.text(), Normalizer.Form.NFC), font);
        boolean imitated = runs.stream().anyMatch(run -> run.font.equals(EmbeddedFont.NAME));
        double cos = Math.cos(Math.toRadians(text.angle()));
        double sin = Math.sin(Math.toRadians(text.angle()));
        double slant = imitated && font.italic() ? SLANT : 0;
        double back = text.anchor()
                * runs.stream().mapToDouble(run -> width(run, font)).sum();
        boolean outlined = imitated && font.bold();
        colour(text.colour(), "rg", "ca");
        if (outlined) {
            colour(text.colour(), "RG", "CA");
            set("w", Decimals.of(OUTLINE * font.points()) + " w [] 0 d\n");
            out.append("2 Tr\n");
        }
        out.append("BT ");
        for (double entry : new double[] {
            cos, sin, slant * cos - sin, slant * sin + cos, text.x() - back * cos, text.y() - back * sin
        }) {
            out.append(Decimals.of(entry, 4)).append(' ');
        }
        out.append("Tm");
        for (Run run : runs) {
            fonts.add(run.font);
            out.append(" /" + run.font + " " + Decimals.of(font.points()) + " Tf <"
                    + HexFormat.of().formatHex(codes(run)) + "> Tj");
        }
        out.append(outlined ? " ET 0 Tr\n" : " ET\n");
    }

    /** A text that needs the embedded font for one letter has it for all, so that a word is of one piece. */
    private List<Run> runs(String text, Font font) {
        boolean embeds = embedded != null && text.codePoints().anyMatch(c -> !isStandard(c) && EmbeddedFont.has(c));
        List<Run> runs = new ArrayList<>();
        for (int c : text.codePoints().toArray()) {
            String name = embeds && EmbeddedFont.has(c) ? EmbeddedFont.NAME : isSymbol(c) ? SYMBOL : fontName(font);
            boolean continues =
                    !runs.isEmpty() && runs.get(runs.size() - 1).font.equals(name);
            String before = continues ? runs.remove(runs.size() - 1).text : "";
            runs.add(new Run(name, before + Character.toString(c)));
        }
        return runs;
    }

    private double width(Run run, Font font) {
        return embedded != null && run.font.equals(EmbeddedFont.NAME)
                ? embedded.width(run.text, font.points())
                : font.width(run.text);
    }

    private byte[] codes(Run run) {
        if (embedded != null && run.font.equals(EmbeddedFont.NAME)) return embedded.encode(run.text);
        int[] characters = run.text.codePoints().toArray();
        byte[] codes = new byte[characters.length];
        for (int i = 0; i < codes.length; i++) {
            codes[i] = run.font.equals(SYMBOL)
                    ? (byte) CODES.charAt(SYMBOLS.indexOf(characters[i]))
                    : latinCode(characters[i]);
        }
        return codes;
    }

    /** A letter that the standard fonts lack loses its accent. */
    private static byte latinCode(int character) {
        if (character < 0x7F) return (byte) character;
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

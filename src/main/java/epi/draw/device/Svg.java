package epi.draw.device;

import epi.draw.Box;
import epi.draw.Colours;
import epi.draw.Font;
import epi.draw.Page;
import epi.draw.Pen;
import epi.draw.Shape;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** Writes a page as Scalable Vector Graphics, which needs neither fonts nor a display. */
public final class Svg {
    private final StringBuilder out = new StringBuilder();
    private final Set<String> clips = new HashSet<>();
    private final Page page;
    private boolean clipped;
    /** Successive shapes of one style share a group, which keeps a crowded plot small. */
    private String style = "";

    private Svg(Page page) {
        this.page = page;
    }

    public static String of(Page page) {
        return new Svg(page).write();
    }

    private String write() {
        String width = Decimals.of(page.width());
        String height = Decimals.of(page.height());
        out.append("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"" + width + "pt\" height=\"" + height
                + "pt\" viewBox=\"0 0 " + width + " " + height
                + "\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n");
        int paper = Colours.alpha(page.background()) == 0 ? Colours.WHITE : page.background();
        out.append("<rect width=\"100%\" height=\"100%\"")
                .append(paint("fill", paper))
                .append("/>\n");
        for (Shape shape : page.shapes()) {
            Page.stopIfInterrupted();
            if (shape instanceof Shape.Clip clip) {
                clip(clip.box());
            } else if (shape instanceof Shape.Outline outline) {
                outline(outline);
            } else if (shape instanceof Shape.Circle circle) {
                circle(circle);
            } else if (shape instanceof Shape.Text text) {
                text(text);
            }
        }
        endClip();
        return out.append("</svg>\n").toString();
    }

    private String down(double y) {
        return Decimals.of(page.height() - y);
    }

    private void clip(Box box) {
        endClip();
        String x = Decimals.of(box.left());
        String y = down(box.top());
        String width = Decimals.of(box.width());
        String height = Decimals.of(box.height());
        // The name is the geometry, so that figures in one HTML page cannot clash.
        String name = String.join("_", "clip", x, y, width, height);
        if (clips.add(name)) {
            out.append("<clipPath id=\"" + name + "\"><rect x=\"" + x + "\" y=\"" + y + "\" width=\"" + width
                    + "\" height=\"" + height + "\"/></clipPath>\n");
        }
        out.append("<g clip-path=\"url(#").append(name).append(")\">\n");
        clipped = true;
    }

    private void endClip() {
        use("");
        if (clipped) out.append("</g>\n");
    }

    private void use(String attributes) {
        if (attributes.equals(style)) return;
        if (!style.isEmpty()) out.append("</g>\n");
        if (!attributes.isEmpty()) out.append("<g").append(attributes).append(">\n");
        style = attributes;
    }

    private void outline(Shape.Outline outline) {
        use(paint("fill", outline.fill()) + stroke(outline.pen()));
        out.append("<path d=\"M");
        for (int i = 0; i < outline.x().length; i++) {
            out.append(i == 0 ? "" : " ")
                    .append(Decimals.of(outline.x()[i]))
                    .append(',')
                    .append(down(outline.y()[i]));
        }
        out.append(outline.closed() ? "Z\"/>\n" : "\"/>\n");
    }

    private void circle(Shape.Circle circle) {
        use(paint("fill", circle.fill()) + stroke(circle.pen()));
        out.append("<circle cx=\"" + Decimals.of(circle.x()) + "\" cy=\"" + down(circle.y()) + "\" r=\""
                + Decimals.of(circle.radius()) + "\"/>\n");
    }

    private void text(Shape.Text text) {
        Font font = text.font();
        String family =
                switch (font.family()) {
                    case SANS -> "Helvetica,Arial,Liberation Sans,sans-serif";
                    case SERIF -> "Times,Times New Roman,Liberation Serif,serif";
                    case MONO -> "Courier,Courier New,Liberation Mono,monospace";
                };
        use(paint("fill", text.colour()) + " font-family=\"" + family + "\" font-size=\"" + Decimals.of(font.points())
                + "\""
                + (font.bold() ? " font-weight=\"bold\"" : "") + (font.italic() ? " font-style=\"italic\"" : "")
                + (text.anchor() == 0 ? "" : text.anchor() == 1 ? " text-anchor=\"end\"" : " text-anchor=\"middle\""));
        String x = Decimals.of(text.x());
        String y = down(text.y());
        out.append("<text x=\"" + x + "\" y=\"" + y + "\"");
        if (text.angle() != 0) {
            out.append(" transform=\"rotate(" + Decimals.of(-text.angle()) + " " + x + " " + y + ")\"");
        }
        // Browsers collapse spaces unless the element itself says otherwise.
        if (text.text().matches("(?s)\\s.*|.*\\s|.*\\s\\s.*")) out.append(" xml:space=\"preserve\"");
        out.append('>');
        text.text().codePoints().forEach(this::escape);
        out.append("</text>\n");
    }

    private void escape(int character) {
        switch (character) {
            case '<' -> out.append("&lt;");
            case '>' -> out.append("&gt;");
            case '&' -> out.append("&amp;");
            default ->
                out.appendCodePoint(character < ' ' || character == 0xFFFE || character == 0xFFFF ? ' ' : character);
        }
    }

    private static String paint(String role, int colour) {
        int alpha = Colours.alpha(colour);
        if (alpha == 0) return " " + role + "=\"none\"";
        return " " + role + "=\"" + Colours.hex(colour, false) + "\""
                + (alpha == 255 ? "" : " " + role + "-opacity=\"" + Decimals.of(alpha / 255.0, 3) + "\"");
    }

    private static String stroke(Pen pen) {
        if (!pen.visible()) return "";
        double[] dashes = pen.dashes();
        return paint("stroke", pen.colour()) + " stroke-width=\"" + Decimals.of(pen.points()) + "\""
                + (dashes.length == 0 ? "" : " stroke-dasharray=\"" + Decimals.joined(dashes) + "\"")
                + (pen.join() == Pen.Join.ROUND
                        ? ""
                        : " stroke-linejoin=\"" + (pen.join() == Pen.Join.MITRE ? "miter" : "bevel") + "\"")
                + (pen.cap() == Pen.Cap.ROUND
                        ? ""
                        : " stroke-linecap=\"" + pen.cap().name().toLowerCase(Locale.ROOT) + "\"");
    }
}

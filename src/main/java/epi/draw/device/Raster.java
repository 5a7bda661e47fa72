package epi.draw.device;

import epi.draw.Colours;
import epi.draw.Font;
import epi.draw.Page;
import epi.draw.Pen;
import epi.draw.Shape;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/**
 * Paints pages as pixels, with Java2D.
 *
 * @param format png, jpeg, tiff or bmp
 * @param resolution pixels to the inch
 * @param quality of a JPEG, from 0 to 1
 */
public record Raster(String format, int width, int height, double resolution, double quality) {
    private static final long MOST_PIXELS = 200_000_000;

    public Raster {
        if (width < 1 || height < 1 || (long) width * height > MOST_PIXELS) {
            throw new IllegalArgumentException("cannot make an image of " + width + " by " + height
                    + " pixels: check width, height, units and res");
        }
    }

    /** The page at its own size, on white unless it has a background. */
    public static byte[] png(Page page, int dpi) {
        Page opaque = Colours.alpha(page.background()) == 0
                ? new Page(page.width(), page.height(), Colours.WHITE, page.shapes())
                : page;
        return new Raster(
                        "png",
                        (int) Math.round(page.width() * dpi / 72),
                        (int) Math.round(page.height() * dpi / 72),
                        dpi,
                        1)
                .encode(opaque);
    }

    public byte[] encode(Page page) {
        boolean clear = format.equals("png") && Colours.alpha(page.background()) < 255;
        try {
            BufferedImage image =
                    new BufferedImage(width, height, clear ? BufferedImage.TYPE_INT_ARGB : BufferedImage.TYPE_INT_RGB);
            Graphics2D graphics = image.createGraphics();
            paint(page, graphics, width, height, !clear);
            graphics.dispose();
            return write(image);
        } catch (IOException | LinkageError | InternalError | java.awt.AWTError e) {
            throw new IllegalArgumentException(
                    "this Java cannot draw a " + format
                            + " image, which needs its desktop libraries and a font; svg() and pdf() need neither",
                    e);
        }
    }

    private byte[] write(BufferedImage image) throws IOException {
        ImageWriter writer = ImageIO.getImageWritersByFormatName(format).next();
        ImageWriteParam settings = writer.getDefaultWriteParam();
        if (format.equals("jpeg") || format.equals("tiff")) {
            settings.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
            if (format.equals("tiff")) {
                settings.setCompressionType("LZW");
            } else {
                settings.setCompressionQuality((float) quality);
            }
        }
        IIOMetadata metadata =
                writer.getDefaultImageMetadata(ImageTypeSpecifier.createFromRenderedImage(image), settings);
        recordResolution(metadata);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
            writer.setOutput(out);
            writer.write(null, new IIOImage(image, null, metadata), settings);
        } finally {
            writer.dispose();
        }
        return bytes.toByteArray();
    }

    /** Journals check the resolution that a file declares. */
    private void recordResolution(IIOMetadata metadata) throws IOException {
        String own = metadata.getNativeMetadataFormatName();
        if (format.equals("png")) {
            String perMetre = Long.toString(Math.round(resolution / 0.0254));
            metadata.mergeTree(
                    own,
                    node(
                            own,
                            Map.of(),
                            node(
                                    "pHYs",
                                    Map.of(
                                            "pixelsPerUnitXAxis",
                                            perMetre,
                                            "pixelsPerUnitYAxis",
                                            perMetre,
                                            "unitSpecifier",
                                            "meter"))));
        } else if (format.equals("jpeg")) {
            String perInch = Long.toString(Math.round(resolution));
            IIOMetadataNode tree = (IIOMetadataNode) metadata.getAsTree(own);
            IIOMetadataNode header =
                    (IIOMetadataNode) tree.getElementsByTagName("app0JFIF").item(0);
            Map.of("resUnits", "1", "Xdensity", perInch, "Ydensity", perInch).forEach(header::setAttribute);
            metadata.setFromTree(own, tree);
        } else if (format.equals("tiff")) {
            Map<String, String> millimetres = Map.of("value", Double.toString(25.4 / resolution));
            String standard = "javax_imageio_1.0";
            metadata.mergeTree(
                    standard,
                    node(
                            standard,
                            Map.of(),
                            node(
                                    "Dimension",
                                    Map.of(),
                                    node("HorizontalPixelSize", millimetres),
                                    node("VerticalPixelSize", millimetres))));
        }
    }

    private static IIOMetadataNode node(String name, Map<String, String> attributes, IIOMetadataNode... children) {
        IIOMetadataNode node = new IIOMetadataNode(name);
        attributes.forEach(node::setAttribute);
        for (IIOMetadataNode child : children) node.appendChild(child);
        return node;
    }

    /** Paints the page as large as fits, in the middle of an area of this many pixels. */
    static void paint(Page page, Graphics2D graphics, int width, int height, boolean onWhite) {
        graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        graphics.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
        graphics.setRenderingHint(RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
        for (int colour : new int[] {onWhite ? Colours.WHITE : Colours.TRANSPARENT, page.background()}) {
            graphics.setColor(new Color(colour, true));
            graphics.fillRect(0, 0, width, height);
        }
        double zoom = Math.min(width / page.width(), height / page.height());
        graphics.translate((width - zoom * page.width()) / 2, (height + zoom * page.height()) / 2);
        graphics.scale(zoom, -zoom);
        Map<Font.Family, String> families = new EnumMap<>(Font.Family.class);
        CircleStamps stamps = page.shapes().size() > CircleStamps.CROWD ? new CircleStamps(graphics) : null;
        for (Shape shape : page.shapes()) {
            Page.stopIfInterrupted();
            if (shape instanceof Shape.Clip clip) {
                graphics.setClip(new Rectangle2D.Double(
                        clip.box().left(),
                        clip.box().bottom(),
                        clip.box().width(),
                        clip.box().height()));
            } else if (shape instanceof Shape.Outline outline) {
                Path2D path = new Path2D.Double();
                path.moveTo(outline.x()[0], outline.y()[0]);
                for (int i = 1; i < outline.x().length; i++) path.lineTo(outline.x()[i], outline.y()[i]);
                if (outline.closed()) path.closePath();
                draw(graphics, path, outline.pen(), outline.fill());
            } else if (shape instanceof Shape.Circle circle) {
                if (stamps == null || !stamps.stamp(circle)) draw(graphics, circle);
            } else if (shape instanceof Shape.Text text) {
                text(graphics, text, families.computeIfAbsent(text.font().family(), Raster::installed));
            }
        }
    }

    static void draw(Graphics2D graphics, Shape.Circle circle) {
        double r = circle.radius();
        draw(graphics, new Ellipse2D.Double(circle.x() - r, circle.y() - r, 2 * r, 2 * r), circle.pen(), circle.fill());
    }

    private static void draw(Graphics2D graphics, java.awt.Shape shape, Pen pen, int fill) {
        if (Colours.alpha(fill) > 0) {
            graphics.setColor(new Color(fill, true));
            graphics.fill(shape);
        }
        if (!pen.visible()) return;
        double[] lengths = pen.dashes();
        float[] dashes = new float[lengths.length];
        for (int i = 0; i < dashes.length; i++) dashes[i] = (float) lengths[i];
        int join =
                switch (pen.join()) {
                    case MITRE -> BasicStroke.JOIN_MITER;
                    case ROUND -> BasicStroke.JOIN_ROUND;
                    case BEVEL -> BasicStroke.JOIN_BEVEL;
                };
        int cap =
                switch (pen.cap()) {
                    case ROUND -> BasicStroke.CAP_ROUND;
                    case BUTT -> BasicStroke.CAP_BUTT;
                    case SQUARE -> BasicStroke.CAP_SQUARE;
                };
        graphics.setColor(new Color(pen.colour(), true));
        graphics.setStroke(new BasicStroke((float) pen.points(), cap, join, 10, dashes.length == 0 ? null : dashes, 0));
        graphics.draw(shape);
    }

    private static String installed(Font.Family family) {
        List<String> wanted =
                switch (family) {
                    case SANS -> List.of("Helvetica", "Arial", "Liberation Sans", java.awt.Font.SANS_SERIF);
                    case SERIF -> List.of("Times New Roman", "Liberation Serif", java.awt.Font.SERIF);
                    case MONO -> List.of("Courier New", "Liberation Mono", java.awt.Font.MONOSPACED);
                };
        return wanted.stream()
                .filter(name -> new java.awt.Font(name, java.awt.Font.PLAIN, 1)
                        .getFamily(Locale.ROOT)
                        .equals(name))
                .findFirst()
                .orElse(java.awt.Font.SANS_SERIF);
    }

    private static void text(Graphics2D graphics, Shape.Text text, String family) {
        int style = (text.font().bold() ? java.awt.Font.BOLD : 0) | (text.font().italic() ? java.awt.Font.ITALIC : 0);
        java.awt.Font font = new java.awt.Font(family, style, 1);
        if (font.canDisplayUpTo(text.text()) >= 0) font = new java.awt.Font(java.awt.Font.SANS_SERIF, style, 1);
        font = font.deriveFont((float) text.font().points());
        AffineTransform before = graphics.getTransform();
        graphics.translate(text.x(), text.y());
        graphics.rotate(Math.toRadians(text.angle()));
        // The layout was made for the standard widths, so a wider font is narrowed to fit.
        double actual = font.getStringBounds(text.text(), graphics.getFontRenderContext())
                .getWidth();
        double narrowing = actual > 0 ? Math.min(1, text.font().width(text.text()) / actual) : 1;
        graphics.scale(Math.max(narrowing, 0.5), -1);
        graphics.setFont(font);
        graphics.setColor(new Color(text.colour(), true));
        graphics.drawString(text.text(), (float) (-text.anchor() * actual), 0);
        graphics.setTransform(before);
    }
}

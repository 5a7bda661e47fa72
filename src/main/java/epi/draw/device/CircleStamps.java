package epi.draw.device;

import epi.draw.Pen;
import epi.draw.Shape;
import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.awt.image.BufferedImage;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Paints a crowd of small circles as copies of a few images, each placed to within an eighth of a pixel. */
final class CircleStamps {
    static final int CROWD = 5_000;

    private static final int STEPS = 4;
    private static final int LARGEST_REACH = 24;
    private static final int MOST_IMAGES = 2_000;

    private final Graphics2D graphics;
    private final AffineTransform toPixels;
    private final Map<Look, BufferedImage> images = new HashMap<>();

    /** A circle, and by how many steps its centre lies beyond a pixel's corner. */
    private record Look(double radius, Pen pen, int fill, int across, int down) {
        // Written out, since the generated methods take longer to link than a crowd takes to paint.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Look look
                    && radius == look.radius
                    && fill == look.fill
                    && across == look.across
                    && down == look.down
                    && pen.colour() == look.pen.colour()
                    && pen.width() == look.pen.width();
        }

        @Override
        public int hashCode() {
            return ((Double.hashCode(radius) * 31 + pen.colour()) * 31 + fill) * 31 + across * STEPS + down;
        }
    }

    CircleStamps(Graphics2D graphics) {
        this.graphics = graphics;
        this.toPixels = graphics.getTransform();
    }

    /** Says whether it painted the circle; a large one, or one of too many kinds, is left to the caller. */
    boolean stamp(Shape.Circle circle) {
        double zoom = toPixels.getScaleX();
        int reach = (int) (zoom * (circle.radius() + circle.pen().points())) + 2;
        if (reach > LARGEST_REACH || circle.pen().dashes().length > 0) return false;
        int x = (int) Math.round(STEPS * (zoom * circle.x() + toPixels.getTranslateX()));
        int y = (int) Math.round(STEPS * (toPixels.getScaleY() * circle.y() + toPixels.getTranslateY()));
        Look look = new Look(
                circle.radius(), circle.pen(), circle.fill(), Math.floorMod(x, STEPS), Math.floorMod(y, STEPS));
        BufferedImage image = images.get(look);
        if (image == null) {
            if (images.size() == MOST_IMAGES) return false;
            image = image(look, reach, zoom);
            images.put(look, image);
        }
        graphics.setTransform(new AffineTransform());
        graphics.drawImage(image, Math.floorDiv(x, STEPS) - reach, Math.floorDiv(y, STEPS) - reach, null);
        graphics.setTransform(toPixels);
        return true;
    }

    private BufferedImage image(Look look, int reach, double zoom) {
        BufferedImage image = new BufferedImage(2 * reach + 1, 2 * reach + 1, BufferedImage.TYPE_INT_ARGB);
        Graphics2D own = image.createGraphics();
        own.setRenderingHints(graphics.getRenderingHints());
        own.translate(reach + (double) look.across / STEPS, reach + (double) look.down / STEPS);
        own.scale(zoom, zoom);
        Raster.draw(own, new Shape.Circle(0, 0, look.radius, look.pen, look.fill));
        own.dispose();
        return image;
    }
}

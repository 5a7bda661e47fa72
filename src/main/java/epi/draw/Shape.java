package epi.draw;

/** One entry of a page's display list. Positions are in points from the bottom left corner. */
public sealed interface Shape {
    /** Confines the shapes that follow. */
    record Clip(Box box) implements Shape {}

    /** A line through points, or a polygon if it is closed. */
    record Outline(double[] x, double[] y, boolean closed, Pen pen, int fill) implements Shape {}

    /** A circle around a point. */
    record Circle(double x, double y, double radius, Pen pen, int fill) implements Shape {}

    /**
     * One line of text whose baseline passes through a point.
     *
     * @param anchor the share of the text that lies before the point: 0, 0.5 or 1
     * @param angle degrees anticlockwise
     */
    record Text(double x, double y, String text, Font font, double anchor, double angle, int colour) implements Shape {}
}

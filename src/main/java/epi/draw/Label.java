package epi.draw;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Text or a mathematical formula, before it is given a font. */
public sealed interface Label {

    /** Sets the label; several lines are aligned at this share of their width. */
    Setting set(Font font, double alignment);

    default Setting set(Font font) {
        return set(font, 0);
    }

    default boolean isEmpty() {
        return this instanceof Plain plain && plain.text().isEmpty();
    }

    static Label of(String text) {
        return new Plain(text);
    }

    static Label row(Label... parts) {
        return new Row(List.of(parts));
    }

    /** One or more lines, the last of which is on the baseline. */
    record Plain(String text) implements Label {
        @Override
        public Setting set(Font font, double alignment) {
            String[] lines = text.split("\n", -1);
            double widest = Arrays.stream(lines).mapToDouble(font::width).max().orElse(0);
            Setting result = Setting.EMPTY;
            for (int i = 0; i < lines.length; i++) {
                Setting line = Setting.of(lines[i], font);
                result = result.plus(
                        line, alignment * (widest - line.width()), (lines.length - 1 - i) * 1.2 * font.size());
            }
            return result;
        }
    }

    /** Labels side by side. */
    record Row(List<Label> parts) implements Label {
        @Override
        public Setting set(Font font, double alignment) {
            Setting result = Setting.EMPTY;
            for (Label part : parts) result = result.plus(part.set(font), result.width(), 0);
            return result;
        }
    }

    /** A gap, as a share of the font's size. */
    record Space(double ems) implements Label {
        @Override
        public Setting set(Font font, double alignment) {
            return new Setting(ems * font.size(), 0, 0, List.of(), List.of());
        }
    }

    /** The room that a label takes, without its ink. */
    record Phantom(Label body) implements Label {
        @Override
        public Setting set(Font font, double alignment) {
            Setting room = body.set(font);
            return new Setting(room.width(), room.ascent(), room.descent(), List.of(), List.of());
        }
    }

    /** A label in another size, and in another face unless that is 0. */
    record Styled(Label body, int face, double scale) implements Label {
        @Override
        public Setting set(Font font, double alignment) {
            return body.set((face == 0 ? font : font.withFace(face)).scaled(scale));
        }
    }

    /** A subscript, a superscript or both. */
    record Scripts(
            Label base, @Nullable Label below, @Nullable Label above) implements Label {
        @Override
        public Setting set(Font font, double alignment) {
            Setting body = base.set(font);
            Setting result = body;
            Font small = font.scaled(0.7);
            if (below != null) {
                result = result.plus(below.set(small), body.width(), -body.descent() - 0.22 * font.size());
            }
            if (above != null) {
                result = result.plus(
                        above.set(small), body.width() + 0.03 * font.size(), body.ascent() - 0.3 * font.size());
            }
            return result;
        }
    }

    /** One label over another, with or without a bar. */
    record Fraction(Label above, Label below, boolean bar) implements Label {
        @Override
        public Setting set(Font font, double alignment) {
            Setting top = above.set(font);
            Setting bottom = below.set(font);
            double width = Math.max(top.width(), bottom.width());
            double axis = 0.3 * font.size();
            double gap = 0.25 * font.size();
            Setting result = Setting.EMPTY
                    .plus(top, (width - top.width()) / 2, axis + gap + top.descent())
                    .plus(bottom, (width - bottom.width()) / 2, axis - gap - bottom.ascent());
            return bar ? result.ruled(0, axis, width, axis) : result;
        }
    }

    /** What can be drawn over or around a label. */
    enum Mark {
        HAT,
        BAR,
        TILDE,
        DOT,
        UNDERLINE,
        ROOT
    }

    /** A label with a mark. */
    record Marked(Label body, Mark mark) implements Label {
        @Override
        public Setting set(Font font, double alignment) {
            Setting inner = body.set(font);
            double em = font.size();
            boolean low = body instanceof Plain plain && plain.text().matches("[acegmnopqrsuvwxyzαγεημνπρστχω]+");
            double top = (low ? 0.74 : 1) * inner.ascent() + 0.12 * em;
            double middle = inner.width() / 2;
            double half = Math.max(0.17 * em, middle - 0.15 * em);
            return switch (mark) {
                case HAT -> inner.ruled(middle - half, top, middle, top + 0.16 * em, middle + half, top);
                case BAR -> inner.ruled(0.03 * em, top, inner.width() - 0.03 * em, top);
                case TILDE ->
                    inner.ruled(
                            middle - half,
                            top,
                            middle - half / 2,
                            top + 0.1 * em,
                            middle + half / 2,
                            top,
                            middle + half,
                            top + 0.1 * em);
                case DOT -> inner.ruled(middle - 0.02 * em, top, middle + 0.02 * em, top);
                case UNDERLINE ->
                    inner.ruled(0, -inner.descent() - 0.15 * em, inner.width(), -inner.descent() - 0.15 * em);
                case ROOT ->
                    Setting.EMPTY
                            .plus(inner, 0.6 * em, 0)
                            .ruled(
                                    0,
                                    0.3 * em,
                                    0.12 * em,
                                    0.38 * em,
                                    0.3 * em,
                                    -inner.descent(),
                                    0.5 * em,
                                    top + 0.05 * em,
                                    inner.width() + 0.65 * em,
                                    top + 0.05 * em);
            };
        }
    }
}

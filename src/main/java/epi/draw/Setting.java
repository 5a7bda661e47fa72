package epi.draw;

import java.util.ArrayList;
import java.util.List;

/** A label set in type: its extent, and its pieces placed from the start of its baseline. */
public record Setting(double width, double ascent, double descent, List<Run> runs, List<Rule> rules) {
    static final Setting EMPTY = new Setting(0, 0, 0, List.of(), List.of());

    /** Characters in one font. */
    public record Run(double x, double y, String text, Font font) {}

    /** A stroke, such as a fraction's bar. */
    public record Rule(double x0, double y0, double x1, double y1) {}

    static Setting of(String text, Font font) {
        return new Setting(font.width(text), font.ascent(), 0, List.of(new Run(0, 0, text, font)), List.of());
    }

    public double height() {
        return ascent + descent;
    }

    /** With another setting placed at an offset. */
    Setting plus(Setting other, double dx, double dy) {
        List<Run> allRuns = new ArrayList<>(runs);
        List<Rule> allRules = new ArrayList<>(rules);
        for (Run run : other.runs) allRuns.add(new Run(run.x + dx, run.y + dy, run.text, run.font));
        for (Rule rule : other.rules) allRules.add(new Rule(rule.x0 + dx, rule.y0 + dy, rule.x1 + dx, rule.y1 + dy));
        return new Setting(
                Math.max(width, dx + other.width),
                Math.max(ascent, other.ascent + dy),
                Math.max(descent, other.descent - dy),
                allRuns,
                allRules);
    }

    /** With a stroke through points given as x, y, x, y and so on. */
    Setting ruled(double... points) {
        Setting result = this;
        for (int i = 0; i + 3 < points.length; i += 2) {
            Rule rule = new Rule(points[i], points[i + 1], points[i + 2], points[i + 3]);
            result = result.plus(
                    new Setting(
                            Math.max(rule.x0, rule.x1),
                            Math.max(rule.y0, rule.y1),
                            -Math.min(rule.y0, rule.y1),
                            List.of(),
                            List.of(rule)),
                    0,
                    0);
        }
        return result;
    }
}

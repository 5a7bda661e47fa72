package epi.document.report;

import epi.draw.canvas.Canvas;
import epi.library.support.Named;
import epi.markup.FigureHtml;
import epi.math.linear.Vectors;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The options of one chunk, under knitr's names. */
record ChunkOptions(Named all) {
    private static final Set<String> HONOURED = Set.of(
            "label",
            "eval",
            "echo",
            "include",
            "results",
            "output",
            "warning",
            "message",
            "error",
            "collapse",
            "comment",
            "prompt",
            "code.fold",
            "df.print",
            "fig.width",
            "fig.height",
            "fig.asp",
            "fig.dim",
            "fig.cap",
            "fig.alt",
            "fig.align",
            "fig.show",
            "fig.keep",
            "out.width",
            "out.height",
            "dpi",
            "tbl.cap",
            "ref.label",
            "child",
            "file",
            "code",
            "class.source");

    /** Those that change how a result is come by or stored, and not what it is. */
    private static final Pattern IMMATERIAL = Pattern.compile(
            "cache.*|dependson|autodep|freeze|purl|dev|fig.(retina|path|pos|format|env|lp|scap)|out.extra|paged.print|strip.white");

    List<String> unhonoured() {
        Dots dots = all.dots();
        return IntStream.range(0, dots.size())
                .filter(k -> !HONOURED.contains(dots.name(k))
                        && !IMMATERIAL.matcher(dots.name(k)).matches())
                .filter(k -> !(dots.name(k).equals("tidy") && !isOn("tidy")))
                .mapToObj(dots::name)
                .toList();
    }

    String text(String name, int position) {
        String[] texts = all.get(name) instanceof Vector given && given.isAtomic() ? given.strings() : new String[0];
        return texts.length == 0 ? "" : Objects.requireNonNullElse(texts[position % texts.length], "");
    }

    String text(String name) {
        return text(name, 0);
    }

    boolean isOn(String name) {
        return !text(name).matches("(?i)|f|false|0");
    }

    /** {@code echo} and {@code eval} may number the commands that they apply to, or with a minus those that they do not. */
    boolean appliesTo(String name, int step) {
        if (!(all.get(name) instanceof Vector given) || !given.isNumeric()) return isOn(name);
        int[] numbers = given.ints();
        return Vectors.any(numbers, k -> k < 0)
                ? !Vectors.any(numbers, k -> -k == step + 1)
                : Vectors.any(numbers, k -> k == step + 1);
    }

    String results() {
        if (all.has("output") && !text("output").equals("TRUE")) return isOn("output") ? text("output") : "hide";
        return all.has("results") && !isOn("results") ? "hide" : text("results");
    }

    /** Whether even figures and messages are left out. */
    boolean isSilent() {
        return !isOn("include") || (all.has("output") && !isOn("output"));
    }

    String fold() {
        String fold = text("class.source").startsWith("fold-")
                ? text("class.source").substring("fold-".length())
                : text("code.fold");
        return fold.matches("TRUE|hide") ? "hide" : fold.equals("show") ? "show" : "";
    }

    /** The width and height of a figure, in points. */
    double[] size() {
        double width = all.number("fig.width", 7);
        double[] inches = all.numbers(
                "fig.dim", width, all.has("fig.asp") ? width * all.number("fig.asp", 1) : all.number("fig.height", 5));
        if (inches.length != 2 || !Vectors.all(inches, side -> side > 0 && side <= 100))
            throw new EpiError("the sides of a figure must be from 0 to 100 inches");
        return new double[] {inches[0] * Canvas.INCH, inches[1] * Canvas.INCH};
    }

    /** Quarto's labels are ids as they stand; bookdown puts "fig:" or "tab:" before them. */
    String id(String own, String prefix, int position) {
        String label = text("label");
        return label.isEmpty()
                ? ""
                : (label.startsWith(own) ? label : prefix + label) + (position == 0 ? "" : "-" + (position + 1));
    }

    FigureHtml.Placing placing(int position) {
        String caption = text("fig.cap", position);
        return new FigureHtml.Placing(
                id("fig-", "fig:", position),
                caption,
                !text("fig.alt").isEmpty()
                        ? text("fig.alt", position)
                        : caption.isEmpty() ? "Figure drawn by the code" : "",
                text("out.width", position),
                text("out.height", position),
                text("fig.align"));
    }
}

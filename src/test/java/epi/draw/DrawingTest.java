package epi.draw;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import epi.draw.canvas.Canvas;
import epi.draw.canvas.Par;
import epi.draw.canvas.Scale;
import epi.draw.device.Pdf;
import epi.draw.device.PostScript;
import epi.draw.device.Raster;
import epi.draw.device.Svg;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DrawingTest {
    private static final Pen PEN = Par.DEFAULTS.pen();

    private static Page painted(Consumer<Brush> painting) {
        Canvas canvas = new Canvas(page -> {}, 504, 504, 12, Colours.WHITE);
        canvas.newPlot();
        painting.accept(canvas.brush(canvas.par()));
        return canvas.page();
    }

    @Test
    void roundNumbersCoverTheirRangeAndTicksStayInside() {
        Random random = new Random(1);
        for (int i = 0; i < 2000; i++) {
            double low = random.nextGaussian() * Math.pow(10, random.nextInt(12) - 6);
            double high = low + random.nextDouble() * Math.abs(low) * Math.pow(10, random.nextInt(8) - 4);
            double[] values = Pretty.covering(low, high, 5).values();
            double slack = 1e-9 * (high - low) + 4 * Math.ulp(high);
            assertThat(values[0]).isLessThanOrEqualTo(low + slack);
            assertThat(values[values.length - 1]).isGreaterThanOrEqualTo(high - slack);
            boolean log = low > 0 && random.nextBoolean();
            Scale scale = Scale.showing(low, high, log, true, 5);
            assertThat(Arrays.stream(scale.ticks(5)).filter(scale::shows).count())
                    .as("%s to %s", low, high)
                    .isBetween(2L, 12L);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"<80", "</text><script>", "a & b", "\"Łódź\""})
    void labelsStayText(String label) throws Exception {
        String svg = Svg.of(painted(brush ->
                brush.label(250, 250, Label.of(label), Par.DEFAULTS.font(), Colours.BLACK, Brush.Placing.CENTRED)));
        var document = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(svg.getBytes(StandardCharsets.UTF_8)));
        assertThat(document.getElementsByTagName("text").item(0).getTextContent())
                .isEqualTo(label);
    }

    @Test
    void aMillionPointsMakeASmallFileThatKeepsItsOutlier() {
        Random random = new Random(2);
        double[] x = DoubleStream.generate(() -> 250 + 20 * random.nextGaussian())
                .limit(1_000_000)
                .toArray();
        double[] y = DoubleStream.generate(() -> 250 + 20 * random.nextGaussian())
                .limit(x.length)
                .toArray();
        x[500] = 450;
        Marker marker = new Marker(1, Par.DEFAULTS.font(), PEN, Colours.TRANSPARENT);
        assertThat(Svg.of(painted(brush -> Marker.scatter(brush, x, y, i -> marker))))
                .hasSizeLessThan(2_000_000)
                .contains("cx=\"450\"");
    }

    @Test
    void aLongLineKeepsItsExtremes() {
        double[] x =
                IntStream.range(0, 100_000).mapToDouble(i -> 100 + i / 400.0).toArray();
        double[] y = Arrays.stream(x).map(at -> 200 + Math.sin(at * 1000)).toArray();
        y[54_321] = 400;
        Shape.Outline line = (Shape.Outline)
                painted(brush -> brush.polyline(x, y, PEN)).shapes().get(1);
        assertThat(line.y()).hasSizeLessThan(5000).contains(400);
    }

    @Test
    void aLineToAFarPointKeepsItsSlope() {
        Shape.Outline line = (Shape.Outline) painted(brush -> brush.line(100, 100, 100 + 1e9, 100 + 2e9, PEN))
                .shapes()
                .get(1);
        assertThat((line.y()[1] - 100) / (line.x()[1] - 100)).isCloseTo(2, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(strings = {"19     263", " 1", "1 "})
    void spacesInALabelAreKept(String label) {
        assertThat(Svg.of(painted(brush -> brush.label(
                        250, 250, Label.of(label), Par.DEFAULTS.font(), Colours.BLACK, Brush.Placing.CENTRED))))
                .contains("xml:space=\"preserve\">" + label + "</text>");
    }

    @ParameterizedTest
    @ValueSource(strings = {"png", "jpeg", "tiff", "bmp"})
    void imagesHaveTheOriginAtTheBottom(String format) throws IOException {
        Page page = painted(brush -> brush.rectangle(100, 100, 200, 200, Pen.NONE, Colours.BLACK));
        var image = ImageIO.read(new ByteArrayInputStream(new Raster(format, 252, 252, 36, 0.9).encode(page)));
        assertThat(Colours.red(image.getRGB(75, 177))).isLessThan(10);
        assertThat(Colours.red(image.getRGB(75, 75))).isGreaterThan(245);
    }

    @Test
    void contoursOfAConeAreCircles() {
        double[] grid = IntStream.rangeClosed(-20, 20).asDoubleStream().toArray();
        List<Contours.Line> lines = Contours.at(
                9.5,
                grid,
                grid,
                IntStream.range(0, 41 * 41)
                        .mapToDouble(i -> Math.hypot(grid[i % 41], grid[i / 41]))
                        .toArray());
        assertThat(lines).hasSize(1);
        for (int i = 0; i < lines.get(0).x().length; i++) {
            assertThat(Math.hypot(lines.get(0).x()[i], lines.get(0).y()[i])).isCloseTo(9.5, within(0.02));
        }
    }

    @Test
    void everyDeviceStopsPaintingWhenInterrupted() {
        Page page = new Page(72, 72, Colours.WHITE, List.of(new Shape.Circle(9, 9, 3, Pen.NONE, Colours.BLACK)));
        Thread.currentThread().interrupt();
        try {
            assertThatThrownBy(() -> Svg.of(page)).isInstanceOf(CancellationException.class);
            assertThatThrownBy(() -> Raster.png(page, 72)).isInstanceOf(CancellationException.class);
            assertThatThrownBy(() -> Pdf.of(List.of(page), null, null)).isInstanceOf(CancellationException.class);
            assertThatThrownBy(() -> PostScript.of(List.of(page))).isInstanceOf(CancellationException.class);
        } finally {
            Thread.interrupted();
        }
    }
}

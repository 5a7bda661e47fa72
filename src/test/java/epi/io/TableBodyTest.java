package epi.io;

import static org.assertj.core.api.Assertions.assertThat;

import epi.value.Dbl;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TableBodyTest {
    private static final Dialect CSV = new Dialect(',', "\"", '.', Dialect.NO_COMMENT, false, true);
    private static final int ROWS = 250_000;

    private static TableBody.Result read(IntFunction<String> row) throws IOException {
        byte[] text = IntStream.range(0, ROWS)
                .mapToObj(row)
                .collect(Collectors.joining("\n"))
                .getBytes(StandardCharsets.UTF_8);
        return new TableBody(text, CSV, new boolean[3], List.of("NA"), new TableBody.Rules(false, false, true))
                .read(0, Integer.MAX_VALUE);
    }

    @Test
    void aLateCellDecidesTheTypeOfALargeColumn() throws IOException {
        TableBody.Result body = read(i ->
                (1_000_000 + i) + "," + (i == ROWS - 1 ? "0.5" : "1234567") + "," + (i == ROWS - 9 ? "n/a" : "007"));
        assertThat(body.columns().get(0).ints())
                .isEqualTo(IntStream.range(1_000_000, 1_000_000 + ROWS).toArray());
        assertThat(body.columns().get(1)).isInstanceOf(Dbl.class);
        assertThat(body.columns().get(2).strings()[0]).isEqualTo("007");
    }

    @Test
    void quotedLineBreaksSurviveTheCutsBetweenStretches() throws IOException {
        TableBody.Result body = read(i -> i + ",1,\"first\n7,8,9\n7,8,9\"");
        assertThat(body.rows()).isEqualTo(ROWS);
        assertThat(Set.copyOf(Arrays.asList(body.columns().get(2).strings()))).containsExactly("first\n7,8,9\n7,8,9");
    }

    @Test
    void numbersAreReadAsJavaReadsThem() throws IOException {
        Random random = new Random(3);
        String[] cells = IntStream.range(0, ROWS)
                .mapToObj(i -> BigDecimal.valueOf(random.nextLong() >> random.nextInt(60), random.nextInt(18))
                        .toPlainString())
                .toArray(String[]::new);
        assertThat(read(i -> cells[i] + ",1,1").columns().get(0).doubles())
                .isEqualTo(Arrays.stream(cells).mapToDouble(Double::parseDouble).toArray());
    }

    @Test
    void blankLinesLeaveNoGapsBetweenStretches() throws IOException {
        TableBody.Result body = read(i -> i + ",1234567,1234567" + (i % 1000 == 0 ? "\n\n,," : ""));
        assertThat(body.columns().get(0).ints())
                .isEqualTo(IntStream.range(0, ROWS).toArray());
    }
}

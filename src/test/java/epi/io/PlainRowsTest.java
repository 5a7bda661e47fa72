package epi.io;

import static org.assertj.core.api.Assertions.assertThat;

import epi.value.Equality;
import epi.value.Vector;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PlainRowsTest {
    private static final String[] NUMBERS = {
        "1", "-20", "3.50", ".5", "", "NA", "-99", "1e3", " 7", "\"8\"", "3000000000"
    };
    private static final String[] ODD = {
        "a", "b c", " d ", "\"e,f\"", "\"g\"\"h\"", "i\"j", "\"\"", "#k", "é", "1.2.3", "-", "\"l\nm\""
    };
    private static final List<String> MISSING = List.of("NA", "-99");

    private static String table(Random random) {
        StringBuilder text = new StringBuilder();
        for (int row = 0; row < 12; row++) {
            int width = random.nextInt(6) == 0 ? random.nextInt(5) : 3;
            for (int j = 0; j < width; j++) {
                String[] pool = j == 1 || random.nextInt(40) == 0 ? ODD : NUMBERS;
                text.append(j > 0 ? "," : "").append(pool[random.nextInt(pool.length)]);
            }
            if (row < 11 || random.nextBoolean()) text.append('\n');
        }
        return text.toString();
    }

    @Test
    void rowsReadInOnePassAreThoseSplitWithCare() throws IOException {
        Random random = new Random(1);
        for (int trial = 0; trial < 500; trial++) {
            String table = table(random);
            byte[] text = table.getBytes(StandardCharsets.UTF_8);
            Dialect dialect = new Dialect(
                    ',',
                    "\"",
                    '.',
                    random.nextBoolean() ? '#' : Dialect.NO_COMMENT,
                    random.nextBoolean(),
                    random.nextBoolean());
            boolean dropEmpty = random.nextBoolean();
            List<List<String>> rows = new ArrayList<>();
            for (Fields fields = new Fields(text, 0, dialect); fields.next(); ) {
                if (!dropEmpty || fields.filled() > 0) rows.add(fields.all());
            }
            List<Vector> columns = new TableBody(
                            text, dialect, new boolean[3], MISSING, new TableBody.Rules(true, true, dropEmpty))
                    .read(0, Integer.MAX_VALUE)
                    .columns();
            for (int j = 0; j < 3; j++) {
                String[] cells = new String[rows.size()];
                for (int i = 0; i < cells.length; i++) {
                    String cell = j < rows.get(i).size() ? rows.get(i).get(j) : "";
                    cells[i] = MISSING.contains(cell) ? null : cell;
                }
                assertThat(Equality.identical(columns.get(j), CellTypes.convert(cells, '.', true)))
                        .as("column %d of%n%s", j, table)
                        .isTrue();
            }
        }
    }
}

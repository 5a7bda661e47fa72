package epi.io.rdata;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import epi.io.Compression;
import epi.io.labelled.SasReader;
import epi.io.labelled.SpssReader;
import epi.io.labelled.StataReader;
import epi.io.sheets.Workbook;
import epi.value.Env;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A damaged binary file is read or refused, and never crashes its reader. */
class DamagedFilesTest {
    private static final Surroundings NOWHERE = Surroundings.of(new Env(new Env(new Env(null))));

    private static void read(String name, byte[] bytes) throws IOException {
        if (name.endsWith(".dta")) {
            StataReader.read(bytes, null);
        } else if (name.endsWith("sav")) {
            SpssReader.read(bytes, null);
        } else if (name.endsWith(".xpt")) {
            SasReader.transport(bytes);
        } else if (name.endsWith(".sas7bdat")) {
            SasReader.dataSet(bytes, null);
        } else if (name.endsWith(".rds")) {
            RDataReader.readValue(bytes, NOWHERE);
        } else if (name.contains(".xls")) {
            Workbook book = Workbook.open(bytes);
            for (int sheet = 0; sheet < book.sheetNames().size(); sheet++) book.cells(sheet);
        } else {
            RDataReader.readWorkspace(bytes, NOWHERE);
        }
    }

    private static byte[] resource(String name) throws IOException {
        return Files.readAllBytes(Path.of("src/test/resources", name));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "transcripts/files/mixed.rds",
                "transcripts/files/sequences.rds",
                "transcripts/files/trial_gzip.RData",
                "transcripts/files/counts_xz.rda",
                "transcripts/files/rates_bzip2.rda",
                "transcripts/files/survey_stata7.dta",
                "transcripts/files/survey_stata10.dta",
                "transcripts/files/health_stata14.dta",
                "transcripts/files/clinic.xlsx",
                "transcripts/faults/strl15.dta",
                "transcripts/faults/zstd.rds",
                "transcripts/faults/cp1251.rds",
                "transcripts/tidytools/people.sav",
                "transcripts/tidytools/people.zsav",
                "transcripts/tidytools/plain.sav",
                "transcripts/tidytools/people.xpt",
                "transcripts/tidytools/people8.xpt",
                "transcripts/tidytools/iris.sas7bdat",
                "fixtures/visits.xls",
                "fixtures/promise.rds"
            })
    void mutationsGiveOnlyCleanErrors(String name) throws IOException {
        byte[] packed = resource(name);
        byte[] plain = Compression.expand(packed);
        read(name, plain);
        Random random = new Random(name.hashCode());
        int refused = 0;
        for (int trial = 0; trial < (name.endsWith("xlsx") ? 60 : 400); trial++) {
            byte[] original = trial % 20 == 0 ? packed : plain;
            byte[] bytes = Arrays.copyOf(original, trial % 5 == 1 ? random.nextInt(original.length) : original.length);
            for (int change = 0; change < 3 && bytes.length > 0; change++) {
                bytes[random.nextInt(bytes.length)] =
                        (byte) (random.nextBoolean() ? random.nextInt() : random.nextBoolean() ? 0x7F : 0xFF);
            }
            try {
                read(name, bytes);
            } catch (IOException e) {
                assertThat(e.getMessage()).startsWith("it ");
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(10);
    }

    @Test
    void anAbsurdLengthIsRefusedBeforeAnythingIsAllocated() {
        byte[] file = ByteBuffer.allocate(30)
                .put((byte) 'X')
                .put((byte) '\n')
                .putInt(2)
                .putInt(0)
                .putInt(0)
                .putInt(Sexp.REAL)
                .putInt(Integer.MAX_VALUE)
                .array();
        assertThatThrownBy(() -> RDataReader.readValue(file, NOWHERE)).hasMessageContaining("claims more data");
    }

    @Test
    void everyBundledDataSetLoads() {
        for (DataCatalogue.Entry entry : DataCatalogue.entries()) {
            assertThat(entry.load(NOWHERE).length()).as(entry.name()).isPositive();
        }
    }
}

package epi.io.sheets;

import epi.io.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The container of old Office documents (MS-CFB): a small file system of chained sectors. */
final class CompoundFile {
    private static final int HEADER_TABLE_ENTRIES = 109;
    private static final int ENTRY = 128;
    private static final int SMALL_SECTOR = 64;
    private static final int SMALL_STREAM = 4096;

    private CompoundFile() {}

    /** The content of the stream with this name, or null. */
    static byte @Nullable [] stream(byte[] file, String name) throws IOException {
        int shift = at(file, 30).uint16();
        if (shift != 9 && shift != 12) throw Bytes.damaged("its sectors have an impossible size");
        int size = 1 << shift;
        byte[] sectors = Arrays.copyOfRange(file, Math.min(size, file.length), file.length + size - 1);
        byte[] table = allocationTable(file, sectors, size);
        byte[] directory = chain(sectors, size, table, at(file, 48).int32());
        for (int entry = 0; entry + ENTRY <= directory.length; entry += ENTRY) {
            if (!new String(directory, entry, 64, StandardCharsets.UTF_16LE).startsWith(name + "\0")) continue;
            int first = at(directory, entry + 116).int32();
            int length = at(directory, entry + 120).int32();
            byte[] content = length >= SMALL_STREAM
                    ? chain(sectors, size, table, first)
                    : chain(
                            chain(sectors, size, table, at(directory, 116).int32()),
                            SMALL_SECTOR,
                            chain(sectors, size, table, at(file, 60).int32()),
                            first);
            return at(content, 0).bytes(length);
        }
        return null;
    }

    static Bytes at(byte[] bytes, long position) throws IOException {
        Bytes cursor = new Bytes(bytes);
        cursor.littleEndian(true);
        cursor.skip(position);
        return cursor;
    }

    private static byte[] allocationTable(byte[] file, byte[] sectors, int size) throws IOException {
        ByteArrayOutputStream table = new ByteArrayOutputStream();
        Bytes list = at(file, 76);
        int inList = HEADER_TABLE_ENTRIES;
        int nextList = at(file, 68).int32();
        for (int left = at(file, 0).room(at(file, 44).int32(), size); left > 0; left--) {
            if (inList-- == 0) {
                list = at(sectors, (long) nextList * size);
                nextList = at(sectors, (nextList + 1L) * size - 4).int32();
                inList = size / 4 - 2;
            }
            table.write(at(sectors, (long) list.int32() * size).bytes(size));
        }
        return table.toByteArray();
    }

    private static byte[] chain(byte[] sectors, int size, byte[] table, int first) throws IOException {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        for (int sector = first; sector >= 0; sector = at(table, 4L * sector).int32()) {
            if (content.size() > sectors.length) throw Bytes.damaged("its sectors form a loop");
            content.write(at(sectors, (long) sector * size).bytes(size));
        }
        return content.toByteArray();
    }
}

package epi.bundle;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** Files that are bundled beside a class or, if the name starts with a slash, at that path. */
public final class Resources {
    private Resources() {}

    public static byte[] bytes(Class<?> owner, String name) {
        String path = name.startsWith("/") ? name : owner.getPackageName().replace('.', '/') + "/" + name;
        // Asked of the class, Java would first search each of its own modules, for a millisecond or two.
        try (InputStream in = Objects.requireNonNull(owner.getModule().getResourceAsStream(path), path)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String text(Class<?> owner, String name) {
        return new String(bytes(owner, name), StandardCharsets.UTF_8);
    }
}

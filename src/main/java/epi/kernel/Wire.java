package epi.kernel;

import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Positions;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Messages as frames, signed with the key of the connection. */
final class Wire {
    private static final byte[] DELIMITER = bytes("<IDS|MSG>");
    private static final int SIGNED_FRAMES = 4;

    private final SecretKeySpec key;
    private final Set<String> seen = ConcurrentHashMap.newKeySet();

    /** @param scheme such as "hmac-sha256" */
    Wire(String scheme, String secret) {
        if (secret.isEmpty())
            throw new EpiError("the connection file has no key, so anyone who reached the kernel could run code");
        if (!scheme.matches("hmac-sha(256|384|512)"))
            throw new EpiError("the kernel cannot check signatures of the scheme '" + scheme + "'");
        this.key = new SecretKeySpec(bytes(secret), "HmacSHA" + scheme.substring("hmac-sha".length()));
    }

    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    private String signature(List<byte[]> frames) {
        try {
            Mac mac = Mac.getInstance(key.getAlgorithm());
            mac.init(key);
            frames.forEach(mac::update);
            return HexFormat.of().formatHex(mac.doFinal());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    List<byte[]> frames(KernelMessage message) {
        List<byte[]> signed = Stream.of(message.header(), message.parent(), new JsonObject(), message.content())
                .map(part -> bytes(part.toString()))
                .toList();
        return Stream.of(message.route(), List.of(DELIMITER, bytes(signature(signed))), signed)
                .flatMap(List::stream)
                .toList();
    }

    /** Null for frames that are no message, are wrongly signed, or have come before. */
    @Nullable
    KernelMessage message(List<byte[]> frames) {
        int at = Positions.first(frames.size(), k -> Arrays.equals(frames.get(k), DELIMITER), frames.size());
        if (frames.size() < at + 2 + SIGNED_FRAMES) return null;
        List<byte[]> signed = frames.subList(at + 2, at + 2 + SIGNED_FRAMES);
        String signature = signature(signed);
        if (!MessageDigest.isEqual(bytes(signature), frames.get(at + 1)) || !seen.add(signature)) return null;
        try {
            List<JsonObject> parts = Items.map(
                    signed,
                    frame -> JsonParser.parseString(new String(frame, StandardCharsets.UTF_8))
                            .getAsJsonObject());
            return new KernelMessage(List.copyOf(frames.subList(0, at)), parts.get(0), parts.get(1), parts.get(3));
        } catch (JsonParseException | IllegalStateException unreadable) {
            return null;
        }
    }
}

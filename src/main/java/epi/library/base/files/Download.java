package epi.library.base.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.Compression;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Str;
import epi.value.Value;
import java.io.IOException;
import java.net.ConnectException;
import java.net.ProxySelector;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLHandshakeException;

/** Fetches the files that courses keep on the web. */
final class Download {
    private static final int MOST_REDIRECTS = 20;
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
    private static final Pattern PARTS = Pattern.compile("(?s)((?:[A-Za-z]+:)?//[^/?#]*)?([^#]*).*");
    private static final Pattern ILLEGAL = Pattern.compile("[^\\w.~:/?@!$&'()*+,;=%-]+|%(?!\\p{XDigit}{2})");
    /** Java withholds a proxy's password for https unless this is cleared before its first request. */
    private static final String WITHHELD_SCHEMES = "jdk.http.auth.tunneling.disabledSchemes";

    private final Context context;
    private final int seconds;
    private final long start = System.nanoTime();

    private Download(Context context) {
        this.context = context;
        this.seconds = Math.max(1, context.options().integer("timeout", 60));
    }

    static byte[] fetch(Context context, String address) {
        if (System.getProperty(WITHHELD_SCHEMES) == null) System.setProperty(WITHHELD_SCHEMES, "");
        try {
            return new Download(context).follow(address);
        } catch (IOException e) {
            context.warn("cannot open URL '" + address + "'");
            throw new EpiError("cannot open the connection to '" + address + "'\nThe reason: " + e.getMessage());
        }
    }

    private byte[] follow(String given) throws IOException {
        URI address = parse(given, StandardCharsets.UTF_8);
        for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
            HttpResponse<byte[]> response = ask(address);
            if (response.statusCode() == 200) return response.body();
            String location = response.headers().firstValue("Location").orElse("");
            if (!REDIRECTS.contains(response.statusCode()) || location.isEmpty()) {
                throw new IOException("the server answered with HTTP status " + response.statusCode());
            }
            // Java hands over the bytes of a header as Latin-1.
            URI next = address.resolve(parse(
                    location.startsWith("?") ? address.getRawPath() + location : location,
                    StandardCharsets.ISO_8859_1));
            if ("https".equalsIgnoreCase(address.getScheme()) && !"https".equalsIgnoreCase(next.getScheme())) {
                throw new IOException("the server redirects from https to " + next + ", which is not encrypted");
            }
            address = next;
        }
        throw new IOException("the server redirected more than " + MOST_REDIRECTS + " times");
    }

    /** Escapes what browsers take and an address may not hold, such as spaces and bars, and drops any fragment. */
    private static URI parse(String address, Charset charset) throws IOException {
        Matcher parts = PARTS.matcher(address.strip());
        if (!parts.matches()) throw invalid(address);
        String server = Objects.requireNonNullElse(parts.group(1), "");
        String rest = ILLEGAL.matcher(parts.group(2))
                .replaceAll(found -> HexFormat.of()
                        .withPrefix("%")
                        .withUpperCase()
                        .formatHex(found.group().getBytes(charset)));
        try {
            return new URI(server + (server.isEmpty() || rest.startsWith("/") ? "" : "/") + rest);
        } catch (URISyntaxException e) {
            throw invalid(address);
        }
    }

    private static IOException invalid(Object address) {
        return new IOException("'" + address + "' is not a valid web address");
    }

    private HttpResponse<byte[]> ask(URI address) throws IOException {
        if (address.getHost() == null || !address.getScheme().matches("(?i)https?")) throw invalid(address);
        WebProxy proxy = WebProxy.of(address, name -> context.strings(context.invoke("Sys.getenv", Str.of(name)))[0]);
        HttpRequest.Builder request = HttpRequest.newBuilder(address).timeout(Duration.ofSeconds(seconds + 1L));
        if (proxy != null && proxy.authorisation() != null)
            request.header("Proxy-Authorization", proxy.authorisation());
        CompletableFuture<HttpResponse<byte[]>> reply = HttpClient.newBuilder()
                .proxy(proxy == null ? ProxySelector.getDefault() : ProxySelector.of(proxy.server()))
                .version(HttpClient.Version.HTTP_1_1)
                .build()
                .sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        try {
            return reply.get(TimeUnit.SECONDS.toNanos(seconds) - (System.nanoTime() - start), TimeUnit.NANOSECONDS);
        } catch (TimeoutException e) {
            throw new IOException(
                    "no complete answer came in " + seconds + " seconds; options(timeout = ) sets the limit", e);
        } catch (ExecutionException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            if (cause instanceof SSLHandshakeException)
                throw new IOException(
                        "Java does not trust the site's certificate, as happens behind some firewalls; download the file with a browser",
                        e);
            if (!(cause instanceof ConnectException))
                throw new IOException("the transfer failed (" + cause.getMessage() + ")", e);
            throw new IOException(
                    proxy == null
                            ? "the server cannot be reached; check the address and that you are online"
                            : "the proxy " + proxy.server().getHostString()
                                    + " cannot be reached; check http_proxy and https_proxy",
                    e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("the transfer was interrupted", e);
        } finally {
            reply.cancel(true);
        }
    }

    @Builtin(
            name = "utils::download.file",
            args = "url, destfile, ~method, ~quiet, mode = 'w', ~cacheOK, !extra, !headers = NULL, ~...",
            help = "Copies a file from a web address.")
    static Value downloadFile(Context context, String url, String destination, String mode) {
        byte[] bytes = Storage.bytes(context, url);
        Connection.toFile(destination, Compression.NONE, "")
                .write(context, out -> out.write(bytes), mode.startsWith("a"));
        return context.invisible(Int.of(0));
    }
}

package epi.library.files;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.io.Compression;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Value;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Fetches the files that courses keep on the web. */
final class Download {
    private Download() {}

    static byte[] fetch(Context context, String address) {
        int seconds = Math.max(1, context.interpreter().options().integer("timeout", 60));
        HttpClient client = HttpClient.newBuilder()
                .followRedirects(HttpClient.Redirect.NORMAL)
                .proxy(ProxySelector.getDefault())
                .version(HttpClient.Version.HTTP_1_1)
                .build();
        HttpRequest request = HttpRequest.newBuilder(URI.create(address.replace(" ", "%20")))
                .timeout(Duration.ofSeconds(seconds + 1L))
                .build();
        CompletableFuture<HttpResponse<byte[]>> reply =
                client.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray());
        String reason;
        try {
            HttpResponse<byte[]> response = reply.get(seconds, TimeUnit.SECONDS);
            if (response.statusCode() == 200) return response.body();
            reason = "the server answered with HTTP status " + response.statusCode();
        } catch (TimeoutException e) {
            reason = "no complete answer came in " + seconds + " seconds; options(timeout = ) sets the limit";
        } catch (ExecutionException e) {
            reason = e.getCause() instanceof java.net.ConnectException
                    ? "the server cannot be reached; check the address and that you are online"
                    : "the transfer failed ("
                            + Objects.requireNonNullElse(e.getCause(), e).getMessage() + ")";
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            reason = "the transfer was interrupted";
        }
        reply.cancel(true);
        context.warn("cannot open URL '" + address + "'");
        throw new EpiError("cannot open the connection to '" + address + "'\nThe reason: " + reason);
    }

    @Builtin(
            name = "download.file",
            args = "url, destfile, ~method, ~quiet, mode = 'w', ~cacheOK, !extra, !headers = NULL, ~...",
            help = "Copies a file from a web address.")
    static Value downloadFile(Context context, String url, String destination, String mode) {
        byte[] bytes = Storage.bytes(context, url);
        Connection.toFile(destination, Compression.NONE, "")
                .write(context, out -> out.write(bytes), mode.startsWith("a"));
        return context.invisible(Int.of(0));
    }
}

package epi.library.files;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import epi.Session;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DownloadTest {
    private HttpServer server;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
        server.createContext("/d.csv", exchange -> {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write("a,b\n1,2\n".getBytes(StandardCharsets.UTF_8));
            exchange.close();
        });
        server.createContext("/moved", exchange -> {
            exchange.getResponseHeaders().add("Location", "/d.csv");
            exchange.sendResponseHeaders(302, -1);
            exchange.close();
        });
        server.createContext("/stalled", exchange -> exchange.sendResponseHeaders(200, 0));
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private String address(String path) {
        return "'http://127.0.0.1:" + server.getAddress().getPort() + path + "'";
    }

    @Test
    void followsRedirects() {
        assertThat(Session.once("cat(read.csv(" + address("/moved") + ")$b, readLines(url(" + address("/d.csv")
                                + "), 1))")
                        .out())
                .isEqualTo("2 a,b");
    }

    @Test
    void namesWhatWentWrong() {
        assertThat(Session.once("read.csv(" + address("/absent") + ")").err()).contains("HTTP status 404");
        assertThat(Session.once("options(timeout = 1); read.csv(" + address("/stalled") + ")")
                        .err())
                .contains("no complete answer");
        String gone = address("/d.csv");
        server.stop(0);
        assertThat(Session.once("read.csv(" + gone + ")").err()).contains("cannot be reached");
    }
}

package epi.kernel;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import epi.document.Pasted;
import epi.document.Player;
import epi.draw.Page;
import epi.draw.canvas.Canvas;
import epi.draw.device.Raster;
import epi.eval.Interpreter;
import epi.eval.session.Source;
import epi.io.SafeFile;
import epi.library.utils.Completions;
import epi.markup.Exhibit;
import epi.markup.FigureHtml;
import epi.markup.MarkdownHtml;
import epi.markup.TableText;
import epi.value.EpiError;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Runs a notebook's cells in one session, and publishes their output as it comes. */
final class CellRunner {
    private static final int DPI = 192;
    private static final int CSS_PIXELS_PER_INCH = 96;
    private static final int MOST_HELD = 1 << 16;

    private final Player player;
    private final Channel output;
    private final Channel input;
    private final StringBuilder printed = new StringBuilder();
    private @Nullable KernelMessage running;
    private @Nullable Thread runner;
    private @Nullable Page drawing;
    private int count;

    CellRunner(Player player, Channel output, Channel input) {
        this.player = player;
        this.output = output;
        this.input = input;
        player.interpreter().setInvocation(new Interpreter.Invocation(null, List.of(), this::ask));
        player.devices().setScreenSize(7 * Canvas.INCH, 5 * Canvas.INCH);
    }

    boolean hasQuit() {
        return player.interpreter().quitStatus().isPresent();
    }

    synchronized void interrupt() {
        if (runner != null) runner.interrupt();
    }

    /** Printed text is gathered for a moment, so that a loop does not send a message for every word. */
    synchronized void flush() {
        if (running != null && printed.length() > 0)
            publish("stream", KernelMessage.texts("name", "stdout", "text", printed.toString()));
        printed.setLength(0);
    }

    private synchronized void publish(String type, JsonObject content) {
        if (running != null && !running.flag("silent", false)) output.send(running.answer(type, content));
    }

    private synchronized void setRunning(@Nullable KernelMessage request) {
        flush();
        running = request;
        runner = request == null ? null : Thread.currentThread();
        Thread.interrupted();
    }

    JsonObject execute(KernelMessage request) {
        String code = KernelMessage.textOf(request.content(), "code");
        count += request.flag("silent", false) || !request.flag("store_history", true) ? 0 : 1;
        setRunning(request);
        publish("execute_input", counted(KernelMessage.texts("code", code)));
        List<String> errors = new ArrayList<>();
        boolean clean = player.play(new Source("cell " + count, Pasted.of(code).code()), event -> take(event, errors));
        showDrawing();
        JsonObject reply = KernelMessage.texts("status", clean ? "ok" : "error");
        if (clean) {
            sayHeld(errors);
            reply.add("user_expressions", new JsonObject());
        } else {
            String error = errors.isEmpty() ? "Error" : errors.get(errors.size() - 1);
            reply.addProperty("ename", "Error");
            reply.addProperty("evalue", error.lines().findFirst().orElse("").replaceFirst("^Error: ", ""));
            reply.add("traceback", array(error.lines().toList()));
            flush();
            publish("error", reply.deepCopy());
        }
        setRunning(null);
        return counted(reply);
    }

    private JsonObject counted(JsonObject content) {
        content.addProperty("execution_count", count);
        return content;
    }

    private static JsonArray array(Collection<String> texts) {
        JsonArray array = new JsonArray();
        texts.forEach(array::add);
        return array;
    }

    /** An error is held back until it is known whether it ended the cell: try() prints one too. */
    private synchronized void take(Player.Event event, List<String> held) {
        if (!(event instanceof Player.Event.Drawn)) sayHeld(held);
        if (event instanceof Player.Event.Printed text) {
            printed.append(text.text());
            if (printed.length() > MOST_HELD) flush();
        } else if (event instanceof Player.Event.Said said) {
            held.add(said.text());
            if (!said.kind().equals("error")) sayHeld(held);
        } else if (event instanceof Player.Event.Drawn drawn) {
            if (drawn.page() != drawing) showDrawing();
            drawing = drawn.page();
        } else if (event instanceof Player.Event.Shown shown) {
            show(shown.exhibit());
        }
    }

    private void sayHeld(List<String> held) {
        if (held.isEmpty()) return;
        flush();
        publish("stream", KernelMessage.texts("name", "stderr", "text", String.join("", held)));
        held.clear();
    }

    private void showDrawing() {
        if (drawing == null) return;
        JsonObject size = new JsonObject();
        size.addProperty("width", Math.round(drawing.width() / Canvas.INCH * CSS_PIXELS_PER_INCH));
        JsonObject metadata = new JsonObject();
        metadata.add("image/png", size);
        boolean interrupted = Thread.interrupted();
        display(
                KernelMessage.texts(
                        "text/plain",
                        "A plot",
                        "image/png",
                        Base64.getEncoder().encodeToString(Raster.png(drawing, DPI))),
                metadata);
        if (interrupted) Thread.currentThread().interrupt();
        drawing = null;
    }

    private void show(Exhibit exhibit) {
        MarkdownHtml page =
                new MarkdownHtml(player.interpreter().folder(), MarkdownHtml.Layout.PLAIN, player.interpreter()::note);
        if (exhibit instanceof Exhibit.Tabular tabular) {
            display(
                    KernelMessage.texts(
                            "text/plain",
                            TableText.plain(tabular.table()),
                            "text/html",
                            page.table(tabular.table(), "")),
                    new JsonObject());
        } else if (exhibit instanceof Exhibit.Marked marked) {
            display(
                    KernelMessage.texts(
                            "text/plain",
                            marked.markdown(),
                            "text/html",
                            page.page(MarkdownHtml.authors(marked.markdown())).body()),
                    new JsonObject());
        } else if (exhibit instanceof Exhibit.Picture file) {
            try {
                FigureHtml.Placing placing = new FigureHtml.Placing("", "", "A picture", "", "", "");
                display(
                        KernelMessage.texts(
                                "text/plain",
                                "A picture",
                                "text/html",
                                page.figure(FigureHtml.Encoded.read(file.file()), placing)),
                        new JsonObject());
            } catch (IOException unreadable) {
                throw new EpiError("cannot show " + file.file().getFileName() + ": " + SafeFile.reason(unreadable));
            }
        }
    }

    private void display(JsonObject data, JsonObject metadata) {
        JsonObject content = new JsonObject();
        content.add("data", data);
        content.add("metadata", metadata);
        flush();
        publish("display_data", content);
    }

    private String ask(String prompt) {
        KernelMessage request = running;
        if (request == null || !request.flag("allow_stdin", false)) return "";
        flush();
        JsonObject question = KernelMessage.texts("prompt", prompt);
        question.addProperty("password", false);
        input.send(request.answer("input_request", question));
        // Asked without waiting, since an interrupt that reached ZeroMQ would close its selector.
        for (KernelMessage answer = null; !Thread.currentThread().isInterrupted(); answer = input.receive(0)) {
            if (answer != null) return KernelMessage.textOf(answer.content(), "value");
            LockSupport.parkNanos(20_000_000);
        }
        throw new CancellationException();
    }

    JsonObject complete(KernelMessage request) {
        String code = KernelMessage.textOf(request.content(), "code");
        Completions.Offer offer = new Completions(player.interpreter()).at(code, request.cursor());
        JsonObject reply = KernelMessage.texts("status", "ok");
        reply.add("matches", array(offer.words()));
        reply.addProperty("cursor_start", code.codePointCount(0, offer.start()));
        reply.addProperty("cursor_end", code.codePointCount(0, request.cursor()));
        reply.add("metadata", new JsonObject());
        return reply;
    }

    /** Help on the name at the cursor, or else on the function whose arguments it is among. */
    JsonObject inspect(KernelMessage request) {
        String code = KernelMessage.textOf(request.content(), "code");
        int cursor = request.cursor();
        String name = Pattern.compile("\\p{L}[\\w.]*+(\\()?")
                .matcher(code)
                .results()
                .filter(word -> word.start() <= cursor
                        && (cursor <= word.end()
                                || (word.group(1) != null
                                        && !code.substring(word.end(), cursor).contains(")"))))
                .reduce((outer, inner) -> inner)
                .map(word -> word.group().replace("(", ""))
                .orElse("");
        StringBuilder page = new StringBuilder();
        if (!name.isEmpty()) {
            player.play(
                    new Source("help", "utils::help(\"" + name + "\")"),
                    event -> page.append(event instanceof Player.Event.Printed text ? text.text() : ""));
        }
        JsonObject reply = KernelMessage.texts("status", "ok");
        reply.addProperty("found", page.length() > 0);
        reply.add("data", KernelMessage.texts("text/plain", page.toString()));
        reply.add("metadata", new JsonObject());
        return reply;
    }
}

package epi.document;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.commonmark.Extension;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.html.HtmlRenderer;

/** A document with its code run, as one page that needs no other file and can run no script. */
public final class HtmlReport {
    private static final List<Extension> EXTENSIONS = List.of(TablesExtension.create());
    private static final Pattern INLINE_CODE = Pattern.compile("`\\{?r}? ([^`]+)`|\\\\Sexpr\\{([^}]+)}");
    private static final Pattern HEADER = Pattern.compile("(?s)\\A\\s*---\n(.*?)\n---\\s*\n");
    private static final String HEAD = """
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <style>
            body { font: 1rem/1.55 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 50rem; margin: 0 auto; padding: 1rem; overflow-wrap: break-word }
            pre, code { font-family: ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; font-size: .85rem }
            pre { line-height: 1.35; margin: .5rem 0; padding: .5rem .75rem; overflow-x: auto; border-left: 3px solid transparent }
            .code { background: #f4f5f7; border-color: #8795a8 }
            .code, .note, .warning, .error { white-space: pre-wrap }
            .note { background: #eef6fc; border-color: #2f7bb5 }
            .warning { background: #fff7e2; border-color: #b7791f }
            .error { background: #fdeeee; border-color: #c53030 }
            .keyword { color: #7a2f9e } .number { color: #0b6e69 } .string { color: #9a3412 } .comment { color: #5f6b7a } .function { color: #1a4fa0 }
            img { display: block; max-width: 100%; height: auto; margin: .5rem auto }
            table { display: block; overflow-x: auto; border-collapse: collapse } th, td { padding: .2rem .6rem; border-bottom: 1px solid #ddd }
            @media (max-width: 40rem) { pre { font-size: .7rem; padding: .4rem } }
            @media print { body { max-width: none } pre { font-size: 8.5pt; white-space: pre-wrap } img { max-height: 12cm; break-inside: avoid } h1, h2, h3 { break-after: avoid } }
            </style>
            """;

    private final Player player;
    private final StringBuilder body = new StringBuilder();
    private final StringBuilder prose = new StringBuilder();
    private final StringBuilder code = new StringBuilder();
    private String title;
    private boolean clean = true;

    /** The page, and whether every command ran. */
    public record Page(String html, boolean clean) {}

    private HtmlReport(Player player, String title) {
        this.player = player;
        this.title = title;
    }

    public static Page of(Document document, Path folder) {
        try (Player player = new Player(document.name(), folder)) {
            HtmlReport report = new HtmlReport(
                    player, String.valueOf(Path.of(document.name()).getFileName()));
            document.parts().forEach(report::add);
            report.endCode();
            report.addFigures();
            report.endProse();
            return new Page(
                    HEAD + "<title>" + escaped(report.title) + "</title>\n<main>\n" + report.body
                            + "</main>\n</html>\n",
                    report.clean);
        }
    }

    private static String escaped(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }

    private void add(Document.Part part) {
        if (part instanceof Document.Prose text) {
            endCode();
            addFigures();
            prose.append(text.text()).append('\n');
        } else if (part instanceof Document.Command command) {
            endProse();
            // A figure is shown when it is finished: at a blank line, at prose, or at the end.
            if (command.code().isBlank()) addFigures();
            if (!command.isOff("echo") && !command.isOff("include"))
                code.append(command.code()).append('\n');
            if (!command.isOff("eval")) show(command, player.play(command.code(), command.start()));
        }
    }

    private void show(Document.Command command, Player.Outcome outcome) {
        clean &= outcome.clean();
        boolean hidden = command.isOff("include");
        if (hidden) player.takeFigures();
        if (!hidden && !command.isOff("results")) block("output", outcome.out());
        for (String said : outcome.err().split("(?m)^(?=Error|Warning|Note)", -1)) {
            String kind = said.startsWith("Error") ? "error" : said.startsWith("Warning") ? "warning" : "note";
            if (kind.equals("error") || !(hidden || command.isOff(kind.equals("note") ? "message" : kind))) {
                block(kind, said);
            }
        }
    }

    private void block(String kind, String text) {
        if (!text.isBlank()) {
            endCode();
            body.append("<pre class=\"")
                    .append(kind)
                    .append("\">")
                    .append(escaped(text.stripTrailing().replaceFirst("^\n+", "")))
                    .append("</pre>\n");
        }
    }

    private void addFigures() {
        for (String svg : player.takeFigures()) {
            endCode();
            body.append("<img alt=\"Figure drawn by the code above\" src=\"data:image/svg+xml;base64,")
                    .append(Base64.getEncoder().encodeToString(svg.getBytes(StandardCharsets.UTF_8)))
                    .append("\">\n");
        }
    }

    private void endCode() {
        if (!code.toString().isBlank()) {
            body.append("<pre class=\"code\">");
            for (Highlight stretch : Highlight.of(code.toString().strip())) {
                body.append(
                        stretch.kind() == Highlight.Kind.PLAIN
                                ? escaped(stretch.text())
                                : "<span class=\"" + stretch.kind().name().toLowerCase(Locale.ROOT) + "\">"
                                        + escaped(stretch.text()) + "</span>");
            }
            body.append("</pre>\n");
        }
        code.setLength(0);
    }

    private void endProse() {
        if (prose.length() == 0) return;
        String text = INLINE_CODE
                .matcher(prose)
                .replaceAll(match ->
                        Matcher.quoteReplacement(inline(Objects.requireNonNullElse(match.group(1), match.group(2)))));
        Matcher header = HEADER.matcher(text);
        if (body.length() == 0 && header.find()) {
            Matcher named =
                    Pattern.compile("(?m)^title:\\s*[\"']?(.*?)[\"']?\\s*$").matcher(header.group(1));
            title = named.find() ? named.group(1) : title;
            text = "# " + title + "\n" + text.substring(header.end());
        }
        body.append(HtmlRenderer.builder()
                .extensions(EXTENSIONS)
                .escapeHtml(true)
                .sanitizeUrls(true)
                .build()
                .render(Parser.builder().extensions(EXTENSIONS).build().parse(text)));
        prose.setLength(0);
    }

    private String inline(String expression) {
        Player.Outcome outcome = player.play("cat(format(" + expression + "), sep = \", \")", 0);
        clean &= outcome.clean();
        return (outcome.clean()
                        ? outcome.out()
                        : outcome.err().lines().findFirst().orElse(""))
                .replaceAll("\\p{Punct}", "\\\\$0");
    }
}

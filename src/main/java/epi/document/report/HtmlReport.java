package epi.document.report;

import epi.bundle.Resources;
import epi.document.Highlight;
import epi.markup.FigureHtml;
import epi.markup.Html;
import epi.markup.MarkdownHtml;
import epi.markup.MarkdownText;
import epi.value.Items;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A report as one page that needs no other file and can run no script. */
public record HtmlReport(MarkdownHtml page) {
    private static final String FRAME = """
            <!DOCTYPE html>
            <html lang="%s">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>%s</title>
            <style>
            %s</style>
            <main>
            %s%s%s</main>
            </html>
            """;

    static String of(Knitting.Knitted knitted, String name, Path folder, Consumer<String> notes) {
        FrontMatter front = knitted.front();
        MarkdownHtml page = new MarkdownHtml(folder, front.layout(), notes);
        HtmlReport report = new HtmlReport(page);
        MarkdownHtml.Rendered text =
                page.page(Knitting.markdown(knitted.contents(), content -> page.block(() -> report.html(content))));
        boolean aside = front.isOn("toc.float") || front.text("toc.location").matches("left|right");
        String contents = text.contents().isEmpty()
                ? ""
                : "<nav" + (aside ? " class=\"aside\"" : "") + "><p>"
                        + Html.escaped(front.text("toc.title").isEmpty() ? "Contents" : front.text("toc.title"))
                        + "</p>\n" + text.contents() + "</nav>\n";
        return FRAME.formatted(
                Html.escaped(front.text("lang").isEmpty() ? "en" : front.text("lang")),
                Html.escaped(front.text("title").isEmpty() ? name : MarkdownText.plain(front.text("title"))),
                Resources.text(HtmlReport.class, "report.css"),
                report.header(front),
                contents,
                text.body());
    }

    private String header(FrontMatter front) {
        String lines = Stream.of("title", "subtitle", "author", "date", "abstract")
                .filter(field -> !front.text(field).isEmpty())
                .map(field -> "<%s class=\"%s\">%s</%1$s>\n"
                        .formatted(field.equals("title") ? "h1" : "p", field, page.inline(front.text(field))))
                .collect(Collectors.joining());
        return lines.isEmpty() ? "" : "<header>\n" + lines + "</header>\n";
    }

    private String html(Content content) {
        if (content instanceof Content.Listing listing) {
            String code = "<pre class=\"code\">"
                    + highlighted(listing.code().stripTrailing().replaceFirst("^(\\s*\n)", "")) + "</pre>\n";
            return listing.fold().isEmpty()
                    ? code
                    : "<details class=\"fold\"" + (listing.fold().equals("show") ? " open" : "")
                            + "><summary>Code</summary>" + code + "</details>\n";
        }
        if (content instanceof Content.Printout out)
            return "<pre class=\"" + out.kind() + "\">" + Html.escaped(out.text()) + "</pre>\n";
        if (content instanceof Content.Plot plot) {
            FigureHtml.Placing given = plot.placing();
            String width = given.width().isEmpty() && given.height().isEmpty()
                    ? plot.page().width() + "pt"
                    : given.width();
            return page.figure(
                    plot.encoded(false),
                    new FigureHtml.Placing(
                            given.id(), given.caption(), given.alt(), width, given.height(), given.align()));
        }
        if (content instanceof Content.Illustration picture) return page.figure(picture.picture(), picture.placing());
        Content.Tabulation table = (Content.Tabulation) content;
        return page.table(table.table(), table.id());
    }

    private static String highlighted(String code) {
        return Items.joined(
                Highlight.of(code),
                stretch -> stretch.kind() == Highlight.Kind.PLAIN
                        ? Html.escaped(stretch.text())
                        : "<span class=\"" + stretch.kind().name().toLowerCase(Locale.ROOT) + "\">"
                                + Html.escaped(stretch.text()) + "</span>",
                "");
    }
}

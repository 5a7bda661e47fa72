package epi.document;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HtmlReportTest {
    @TempDir
    Path folder;

    @Test
    void showsProseCodeOutputAndFigures() {
        HtmlReport.Page page = HtmlReport.of(
                Document.read(
                        "a.Rmd",
                        "---\ntitle: \"Rates\"\n---\n\n```{r, echo=FALSE}\nhidden <- 6\n```\n*Twice* is `r 2 * hidden`.\n```{r}\nsqrt(-1)\nplot(1)\nabline(h = 1)\n```\n"),
                folder);
        assertThat(page.clean()).isTrue();
        assertThat(page.html())
                .contains(
                        "<title>Rates</title>",
                        "<em>Twice</em> is 12.",
                        "<span class=\"function\">sqrt</span>",
                        "[1] NaN",
                        "class=\"warning\"")
                .containsOnlyOnce("<img")
                .doesNotContain("hidden <");
    }

    @Test
    void nothingInADocumentBecomesMarkup() {
        String text =
                "<script>alert(1)</script> [a](javascript:alert(1)) `r '<b>x</b>'`\n\n```r\ncat('</pre><script>')\nstop('<i>')\n```\n";
        HtmlReport.Page page = HtmlReport.of(Document.read("<u>.md", text), folder);
        assertThat(page.clean()).isFalse();
        assertThat(page.html()).doesNotContain("<script", "href=\"javascript", "<b>", "<i>", "<u>");
    }
}

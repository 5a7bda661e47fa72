package epi.document.report;

import epi.library.knitr.ChunkDefaults;
import epi.library.support.Named;
import epi.markup.HiddenText;
import epi.markup.MarkdownHtml;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the header of a document asks for. The settings of its output format are taken as if they stood at the top. */
record FrontMatter(Named settings, String format) {
    private static final Set<String> HONOURED = Set.of(
            "title",
            "subtitle",
            "author",
            "date",
            "abstract",
            "lang",
            "params",
            "output",
            "format",
            "execute",
            "knitr",
            "toc",
            "toc.depth",
            "toc.float",
            "toc.location",
            "toc.title",
            "number.sections",
            "fig.width",
            "fig.height",
            "fig.align",
            "fig.caption",
            "code.folding",
            "code.fold",
            "df.print",
            "echo",
            "warning",
            "message",
            "eval",
            "error",
            "self.contained",
            "embed.resources",
            "editor",
            "editor.options",
            "jupyter",
            "engine",
            "table.of.contents");

    private static final String[] CHUNK_OPTIONS = {
        "fig.width", "fig.height", "fig.align", "df.print", "code.fold", "echo", "warning", "message", "eval", "error"
    };

    /** With the settings of the format that is being made, or else of HTML, or else of the first. */
    static FrontMatter of(Lst header, String made) {
        Lst all = dotted(header);
        Value outputs = all.has("output") ? all.get("output") : all.get("format");
        String format = outputs instanceof Str name ? name.text(0) : "";
        if (outputs instanceof Lst formats && formats.length() > 0) {
            int chosen = Stream.of(made, "html")
                    .flatMap(wanted -> IntStream.range(0, formats.length())
                            .filter(k -> HiddenText.names(formats.name(k), wanted))
                            .boxed())
                    .findFirst()
                    .orElse(0);
            format = formats.name(chosen);
            if (formats.get(chosen) instanceof Lst own)
                all = ChunkDefaults.merged(all, dotted(own))
                        .with("execute", ChunkDefaults.merged(execution(all), execution(dotted(own))));
        }
        return new FrontMatter(Named.of(all), format);
    }

    /** The chunk options that one level of the header sets. */
    private static Lst execution(Lst level) {
        return ChunkDefaults.merged(Named.of(level).only(CHUNK_OPTIONS).dots().toList(), dotted(level.get("execute")));
    }

    /** With names as knitr writes them: {@code fig-width} and {@code fig_width} are {@code fig.width}. */
    static Lst dotted(Value given) {
        return given instanceof Lst list
                ? list.withNames(Str.array(list.length(), k -> list.name(k).replaceAll("[-_]", ".")))
                : Lst.EMPTY;
    }

    List<String> unhonoured() {
        Dots all = settings.dots();
        return IntStream.range(0, all.size())
                .mapToObj(all::name)
                .filter(name -> !HONOURED.contains(name))
                .map(name -> name.replace('.', '_'))
                .toList();
    }

    boolean isOn(String name) {
        return settings.has(name) && !(settings.get(name) instanceof Lgl flag && !flag.isTrue(0));
    }

    /** Several authors, or one with a name among other fields, are joined. */
    String text(String name) {
        return textOf(settings.or(name, Null.VALUE));
    }

    private static String textOf(Value value) {
        if (value instanceof Lst list) {
            return list.has("name") ? textOf(list.get("name")) : Items.joined(list.data(), FrontMatter::textOf, ", ");
        }
        return value.isAtomic() ? String.join(", ", value.strings()) : "";
    }

    MarkdownHtml.Layout layout() {
        boolean book = format.matches(".*(document2|book)");
        int depth = settings.get("toc.depth") instanceof Dbl given ? given.ints()[0] : 3;
        return new MarkdownHtml.Layout(
                isOn("number.sections") || (book && !settings.has("number.sections")),
                isOn("toc") || isOn("table.of.contents") ? depth : 0,
                book,
                isOn("fig.caption") || !settings.has("fig.caption"));
    }

    /** The options that every chunk starts with. */
    Lst chunkOptions() {
        Lst options = execution(settings.dots().toList());
        if (text("code.folding").matches("hide|show")) options = options.with("code.fold", text("code.folding"));

        return ChunkDefaults.merged(
                options, dotted(dotted(settings.or("knitr", Null.VALUE)).get("opts.chunk")));
    }

    /** A parameter may be given with its label and widget, and then has a {@code value}. */
    Lst params() {
        return settings.get("params") instanceof Lst given
                ? given.map(one -> one instanceof Lst long_ && long_.indexOf("value") >= 0 ? long_.get("value") : one)
                : Lst.EMPTY;
    }
}

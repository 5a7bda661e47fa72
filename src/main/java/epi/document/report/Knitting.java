package epi.document.report;

import epi.document.Document;
import epi.document.Player;
import epi.draw.Page;
import epi.draw.canvas.Devices;
import epi.eval.session.Source;
import epi.io.DecodedText;
import epi.io.SafeFile;
import epi.library.knitr.ChunkDefaults;
import epi.library.support.Named;
import epi.markup.FigureHtml;
import epi.markup.MarkdownHtml;
import epi.markup.MarkdownText;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the code of a manuscript, and gives the report's contents. */
final class Knitting {
    private static final Pattern INLINE_CODE =
            Pattern.compile("(?<!`)`(?:r|\\{r})[ \n\u00a0]([^`]+)`|\\\\Sexpr\\{([^}]+)}");
    private static final Pattern ADDS_TO_A_PLOT = Pattern.compile(
            "(?s)(?:\\s*+#[^\n]*+)*+\\s*(lines|points|abline|legend|text|title|axis|matlines|rug|segments|mtext)\\(.*");
    private static final int DEEPEST_CHILD = 10;

    final Player player;

    /** A plot has the caption of the chunk that began it. */
    final IdentityHashMap<Page, FigureHtml.Placing> placings = new IdentityHashMap<>();

    private final Consumer<String> report;
    private final Path folder;
    private final ChunkDefaults defaults;
    private final Set<String> told = new HashSet<>();
    private final Deque<Manuscript> open = new ArrayDeque<>();
    private int device = Devices.NONE;
    private boolean clean = true;

    /** The format that is being made, the header, the contents, and whether every command ran that was meant to. */
    record Knitted(String format, FrontMatter front, List<Content> contents, boolean clean) {}

    private Knitting(Player player, Consumer<String> report) {
        this.player = player;
        this.report = report;
        this.folder = player.interpreter().folder();
        this.defaults = player.interpreter().state(ChunkDefaults.class, ChunkDefaults::new);
    }

    /** @param params lines of YAML that replace the header's parameters */
    static Knitted of(Manuscript manuscript, Path folder, String format, List<String> params, Consumer<String> report) {
        try (Player player = new Player(folder, true)) {
            Knitting knitting = new Knitting(player, report);
            knitting.open.push(manuscript);
            player.interpreter().setPrinter("knit_print");
            knitting.defaults.replace(
                    "opts_knit",
                    Lst.builder().add("rmarkdown.pandoc.to", format).build());
            FrontMatter front = knitting.front(manuscript, format, params);
            List<Content> contents = knitting.body(manuscript);
            return new Knitted(format, front, tidied(contents), knitting.clean);
        }
    }

    private Document document() {
        return open.element().document();
    }

    Source source(String code, int line) {
        return document().source(code, line);
    }

    void tell(int line, String text) {
        if (told.add(text)) report.accept(document().place(line) + ": " + text);
    }

    void fail(int line, String error) {
        clean = false;
        report.accept(
                error.contains("\n  at " + document().name())
                        ? error.stripTrailing()
                        : document().place(line) + ": " + error.stripTrailing());
    }

    private @Nullable Value evaluate(String code, int line) {
        return player.evaluate(source(code, line), event -> {
            if (event instanceof Player.Event.Said said && said.kind().equals("error")) {
                fail(line, said.brief());
            } else if (event instanceof Player.Event.Said said && !said.kind().equals("message")) {
                tell(line, said.brief());
            }
        });
    }

    private Lst yaml(String text, int line) {
        return new Yaml(code -> Null.or(evaluate(code, line)))
                .read(text, at -> document().place(line + at));
    }

    private FrontMatter front(Manuscript manuscript, String format, List<String> changes) {
        Lst header = yaml(manuscript.header(), 0);
        Lst params = FrontMatter.of(header, format).params();
        Lst changed = new Yaml(Str::of).read(String.join("\n", changes), at -> "the option -P");
        for (int k = 0; k < changed.length(); k++) {
            if (params.indexOf(changed.name(k)) < 0)
                throw new EpiError(
                        "the header of " + document().name() + " has no parameter '" + changed.name(k) + "'");
        }
        if (params.length() > 0) player.interpreter().global().set("params", ChunkDefaults.merged(params, changed));
        for (String name : List.of("title", "subtitle", "author", "date", "abstract")) {
            if (header.get(name) instanceof Str texts) {
                header = header.with(
                        name,
                        Str.tabulate(
                                texts.length(),
                                k -> name.equals("date") && texts.text(k).matches("today|now|last-modified")
                                        ? LocalDate.now(ZoneId.systemDefault()).toString()
                                        : withValues(texts.text(k), lineOf(name, manuscript))));
            }
        }
        FrontMatter front = FrontMatter.of(header, format);
        if (!front.unhonoured().isEmpty())
            tell(0, "Note: the header's " + String.join(", ", front.unhonoured()) + " had no effect");
        Lst usual = defaults.get("opts_chunk");
        if (!document().name().matches("(?i).*\\.rmd")) usual = usual.with("comment", "");
        defaults.replace("opts_chunk", ChunkDefaults.merged(usual, front.chunkOptions()));
        return front;
    }

    private static int lineOf(String key, Manuscript manuscript) {
        return (int) manuscript
                .header()
                .lines()
                .takeWhile(line -> !line.startsWith(key))
                .count();
    }

    private List<Content> body(Manuscript manuscript) {
        List<Content> contents = new ArrayList<>();
        for (Manuscript.Piece piece : manuscript.pieces()) {
            if (piece instanceof Manuscript.Passage passage) {
                contents.add(new Content.Words(withValues(passage.text(), passage.line())));
            } else if (piece instanceof Manuscript.Chunk chunk) {
                try {
                    contents.add(new Content.Indented(chunk.indent(), chunk(chunk)));
                } catch (EpiError wrongOption) {
                    fail(chunk.line(), "Error: " + wrongOption.getMessage());
                    contents.add(new Content.Printout(
                            "error", "Error: the chunk at " + document().place(chunk.line()) + " was not run"));
                }
            }
        }
        return contents;
    }

    private String withValues(String text, int line) {
        return INLINE_CODE.matcher(text).replaceAll(found -> {
            int at = line
                    + (int) text.substring(0, found.start())
                            .chars()
                            .filter(c -> c == '\n')
                            .count();
            Value value = evaluate(Objects.requireNonNullElse(found.group(1), found.group(2)), at);
            Value shown = value == null ? null : evaluate(".inline_text(.Last.value)", at);
            return Matcher.quoteReplacement(
                    shown == null
                            ? "**Error in the code at "
                                    + MarkdownText.escaped(document().place(at)) + "**"
                            : shown.strings()[0]);
        });
    }

    private ChunkOptions optionsOf(Manuscript.Chunk chunk) {
        // Sweave writes results=hide and fig=true without quotes.
        String arguments = !document().name().matches("(?i).*\\.rnw")
                ? chunk.options()
                : chunk.options()
                        .replaceAll("(results\\s*=\\s*)(\\w+)", "$1'$2'")
                        .replaceAll("=\\s*(true|false)", "='$1'");
        Value given = arguments.isEmpty() ? Lst.EMPTY : evaluate("base::list(" + arguments + ")", chunk.line());
        if (given == null) throw new EpiError("the options of this chunk cannot be read");
        Lst own = ChunkDefaults.merged(
                FrontMatter.dotted(given), FrontMatter.dotted(yaml(chunk.yaml(), chunk.line() + 1)));
        Lst all = ChunkDefaults.merged(defaults.get("opts_chunk").with("label", chunk.label()), own);
        defaults.replace("opts_current", all);
        ChunkOptions options = new ChunkOptions(Named.of(all));
        options.unhonoured().forEach(name -> tell(chunk.line(), "Note: the chunk option " + name + " had no effect"));
        return options;
    }

    private List<Content> chunk(Manuscript.Chunk chunk) {
        ChunkOptions options = optionsOf(chunk);
        if (!chunk.engine().equalsIgnoreCase("r")) return inAnotherLanguage(chunk, options);
        if (options.all().has("child")) {
            return !options.isOn("eval")
                    ? List.of()
                    : Arrays.stream(options.all().texts("child"))
                            .flatMap(name -> child(name, options).stream())
                            .toList();
        }
        List<Manuscript.Step> steps = stepsOf(chunk, options);
        // Each chunk has a device of its own, unless it goes on with the last one's plot.
        boolean continues = device != Devices.NONE
                && (!open.element().chunked()
                        ? chunk.options().isEmpty() && chunk.yaml().isEmpty()
                        : !steps.isEmpty()
                                && ADDS_TO_A_PLOT.matcher(steps.get(0).code()).matches());
        if (!continues) {
            double[] size = options.size();
            if (player.devices().name(device).equals("pdf")) player.devices().close(device);
            int users = player.devices().current();
            player.devices().openScreen(size[0], size[1], 12);
            device = player.devices().current();
            if (users != Devices.NONE && !player.devices().name(users).equals("pdf"))
                player.devices().select(users);
        }
        List<Content> contents = new ChunkRun(this, options).run(steps, true);
        Value root = defaults.get("opts_knit").get("root.dir");
        if (root instanceof Str name) player.interpreter().setFolder(folder.resolve(name.text(0)));
        return contents;
    }

    private List<Content> inAnotherLanguage(Manuscript.Chunk chunk, ChunkOptions options) {
        if (chunk.engine().equals("comment")) return List.of();
        if (chunk.engine().equals("asis")) {
            boolean shown = options.isOn("echo") && options.isOn("eval") && options.isOn("include");
            return !shown ? List.of() : Items.map(chunk.steps(), step -> new Content.Words(step.code() + "\n"));
        }
        if (options.isOn("eval")) tell(chunk.line(), "Note: chunks in " + chunk.engine() + " are not run");
        return new ChunkRun(this, options).run(chunk.steps(), false);
    }

    private List<Manuscript.Step> stepsOf(Manuscript.Chunk chunk, ChunkOptions options) {
        if (options.all().has("code"))
            return Manuscript.steps(
                    String.join("\n", options.all().texts("code")).lines().toList(), chunk.line());
        if (options.all().has("file"))
            return Manuscript.steps(
                    Arrays.stream(options.all().texts("file"))
                            .flatMap(name -> read(name).lines())
                            .toList(),
                    chunk.line());
        boolean empty = Items.all(chunk.steps(), step -> step.code().isBlank());
        List<String> labels = List.of(options.all()
                .texts("ref.label", empty && !chunk.label().isEmpty() ? new String[] {chunk.label()} : new String[0]));
        if (labels.isEmpty()) return chunk.steps();
        return labels.stream()
                .flatMap(label -> open.element().pieces().stream()
                        .flatMap(piece -> piece instanceof Manuscript.Chunk other
                                        && other.label().equals(label)
                                ? other.steps().stream()
                                : Stream.empty()))
                .toList();
    }

    private String read(String name) {
        try {
            return DecodedText.detect(Files.readAllBytes(folder.resolve(name))).text();
        } catch (IOException unreadable) {
            throw new EpiError("cannot read " + name + ": " + SafeFile.reason(unreadable));
        }
    }

    /** The options of the chunk hold throughout the child, and what the child sets holds after it. */
    private List<Content> child(String name, ChunkOptions options) {
        if (open.size() > DEEPEST_CHILD) throw new EpiError("the document " + name + " includes itself");
        open.push(Manuscript.of(Document.read(name, read(name))));
        Lst before = defaults.get("opts_chunk");
        Lst lent = options.all().without("child", "label").dots().toList();
        defaults.replace("opts_chunk", lent);
        try {
            List<Content> contents = body(open.element());
            return options.isOn("include") ? contents : List.of();
        } finally {
            open.pop();
            Lst after = defaults.get("opts_chunk");
            int[] changed =
                    Positions.where(after.length(), k -> !Equality.identical(after.get(k), lent.get(after.name(k))));
            defaults.replace("opts_chunk", ChunkDefaults.merged(before, after.pick(changed)));
        }
    }

    /** Each plot once, where it was last added to, and pieces of code that nothing parts any more as one. */
    private static List<Content> tidied(List<Content> contents) {
        return tidied(contents, Collections.newSetFromMap(new IdentityHashMap<>()));
    }

    private static List<Content> tidied(List<Content> contents, Set<Page> later) {
        Deque<Content> kept = new ArrayDeque<>();
        for (int k = contents.size() - 1; k >= 0; k--) {
            Content one = contents.get(k);
            if (one instanceof Content.Indented chunk) {
                kept.push(new Content.Indented(chunk.indent(), tidied(chunk.contents(), later)));
            } else if (one instanceof Content.Listing code && kept.peek() instanceof Content.Listing next) {
                kept.pop();
                kept.push(new Content.Listing(code.code() + "\n" + next.code(), code.fold()));
            } else if (!(one instanceof Content.Plot plot) || later.add(plot.page())) {
                kept.push(one);
            }
        }
        return List.copyOf(kept);
    }

    /** The contents as one text, with {@code form} giving the Markdown of each that is not prose. */
    static String markdown(List<Content> contents, java.util.function.Function<Content, String> form) {
        StringBuilder text = new StringBuilder();
        for (Content one : contents) {
            if (one instanceof Content.Words words) {
                text.append(MarkdownHtml.authors(words.markdown()));
            } else if (one instanceof Content.Indented chunk) {
                text.append('\n')
                        .append(markdown(chunk.contents(), form).replaceAll("(?m)^(?=.)", chunk.indent()))
                        .append("\n\n");
            } else if (!(one instanceof Content.Listing code && code.code().isBlank())
                    && !(one instanceof Content.Printout out && out.text().isBlank())) {
                text.append("\n\n").append(form.apply(one)).append("\n\n");
            }
        }
        return text.toString();
    }
}

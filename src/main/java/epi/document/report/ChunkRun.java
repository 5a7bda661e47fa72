package epi.document.report;

import epi.document.Player;
import epi.draw.Page;
import epi.io.SafeFile;
import epi.markup.Exhibit;
import epi.markup.FigureHtml;
import epi.value.Items;
import epi.value.Positions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** Runs one chunk, and arranges what it gives as its options ask. */
final class ChunkRun {
    private static final int USUAL_DPI = 192;

    private final Knitting knitting;
    private final ChunkOptions options;
    private final List<Content> contents = new ArrayList<>();
    private final StringBuilder printed = new StringBuilder();
    private int figures;
    private int tables;
    private int line;
    private boolean echoed;

    ChunkRun(Knitting knitting, ChunkOptions options) {
        this.knitting = knitting;
        this.options = options;
    }

    /** @param runs false for code that is only shown */
    List<Content> run(List<Manuscript.Step> steps, boolean runs) {
        for (int k = 0; k < steps.size(); k++) {
            Manuscript.Step step = steps.get(k);
            line = step.line();
            echoed = options.isOn("include") && options.appliesTo("echo", k);
            if (echoed)
                list(
                        options.isOn("prompt")
                                ? step.code().replaceAll("(?m)^(?=.)", "+ ").replaceFirst("\\+", ">")
                                : step.code());
            if (runs && options.appliesTo("eval", k))
                knitting.player.play(knitting.source(step.code(), line), this::take);
            endPrinting();
        }
        return arranged();
    }

    private void list(String code) {
        int last = contents.size() - 1;
        if (last >= 0 && contents.get(last) instanceof Content.Listing before) {
            contents.set(last, new Content.Listing(before.code() + "\n" + code, before.fold()));
        } else {
            contents.add(new Content.Listing(code, options.fold()));
        }
    }

    private void take(Player.Event event) {
        if (event instanceof Player.Event.Printed text) {
            printed.append(text.text());
            return;
        }
        endPrinting();
        if (event instanceof Player.Event.Said said) {
            say(said);
        } else if (event instanceof Player.Event.Drawn drawn
                && !options.isSilent()
                && !options.text("fig.show").equals("hide")) {
            FigureHtml.Placing placing =
                    knitting.placings.computeIfAbsent(drawn.page(), page -> options.placing(figures++));
            contents.add(new Content.Plot(drawn.page(), options.all().integer("dpi", USUAL_DPI), placing));
        } else if (event instanceof Player.Event.Shown shown && !options.isSilent()) {
            show(shown.exhibit());
        }
    }

    /** A message never quotes code that is hidden. A warning that the page leaves out still reaches its author. */
    private void say(Player.Event.Said said) {
        String kind = said.kind();
        boolean failure = kind.equals("error") && !options.isOn("error");
        boolean shown = failure || (!kind.equals("note") && !options.isSilent() && options.isOn(kind));
        if (failure) {
            knitting.fail(line, said.text());
        } else if (!shown && kind.matches("note|warning")) {
            knitting.tell(line, said.brief());
        }
        if (!shown) return;
        String text = kind.equals("message")
                ? said.text()
                : (failure && echoed ? said.text().stripTrailing() : said.brief()) + "\n";
        add(kind, text);
    }

    private void show(Exhibit exhibit) {
        if (exhibit instanceof Exhibit.Picture picture) {
            try {
                if (!options.text("fig.show").equals("hide"))
                    contents.add(new Content.Illustration(
                            FigureHtml.Encoded.read(picture.file()), options.placing(figures++)));
            } catch (IOException unreadable) {
                knitting.tell(
                        line,
                        "Note: the picture " + picture.file().getFileName() + " is not shown: "
                                + SafeFile.reason(unreadable));
            }
        } else if (options.results().equals("hide")) {
            return;
        } else if (exhibit instanceof Exhibit.Tabular tabular) {
            String caption = options.text("tbl.cap", tables);
            contents.add(new Content.Tabulation(
                    caption.isEmpty() ? tabular.table() : tabular.table().withCaption(caption),
                    options.id("tbl-", "tab:", tables++)));
        } else if (exhibit instanceof Exhibit.Marked marked) {
            contents.add(new Content.Words(marked.markdown()));
        }
    }

    private void endPrinting() {
        String text = printed.toString();
        printed.setLength(0);
        if (text.isEmpty() || options.isSilent() || options.results().equals("hide")) return;
        if (options.results().equals("asis")) {
            contents.add(new Content.Words(text));
        } else {
            add("output", text);
        }
    }

    private void add(String kind, String text) {
        int last = contents.size() - 1;
        if (last >= 0
                && contents.get(last) instanceof Content.Printout before
                && before.kind().equals(kind)) {
            contents.set(last, new Content.Printout(kind, before.text() + text));
        } else {
            contents.add(new Content.Printout(kind, text));
        }
    }

    /** Captions and labels go to the plots that {@code fig.keep} leaves. */
    private void dropUnkept(List<Content> all) {
        String keep = options.text("fig.keep");
        if (!keep.matches("none|first|last|-?\\d+")) return;
        int[] plots = Positions.where(all.size(), k -> all.get(k) instanceof Content.Plot);
        List<Page> drawn = Arrays.stream(plots)
                .mapToObj(k -> ((Content.Plot) all.get(k)).page())
                .distinct()
                .toList();
        List<Page> kept = Items.map(
                Positions.where(drawn.size(), k -> switch (keep) {
                    case "none" -> false;
                    case "first" -> k == 0;
                    case "last" -> k == drawn.size() - 1;
                    default -> options.appliesTo("fig.keep", k);
                }),
                drawn::get);
        if (kept.size() == drawn.size()) return;
        all.removeIf(one -> one instanceof Content.Plot plot && !kept.contains(plot.page()));
        all.replaceAll(one -> one instanceof Content.Plot plot
                ? new Content.Plot(plot.page(), plot.dpi(), options.placing(kept.indexOf(plot.page())))
                : one);
    }

    private List<Content> arranged() {
        List<Content> all = new ArrayList<>(contents);
        dropUnkept(all);
        boolean heldText = options.results().equals("hold");
        boolean heldFigures = options.text("fig.show").equals("hold");
        all.sort(Comparator.comparingInt(one -> one instanceof Content.Plot
                ? heldFigures || heldText ? 2 : 0
                : heldText && !(one instanceof Content.Listing) ? 1 : 0));
        String comment = options.text("comment");
        all.replaceAll(one -> {
            if (!(one instanceof Content.Printout out)) return one;
            String text = out.text().stripTrailing().replaceFirst("^\n+", "");
            String marked = comment.isEmpty() || text.isEmpty()
                    ? text
                    : text.lines().map(each -> comment + " " + each).collect(Collectors.joining("\n"));
            return options.isOn("collapse")
                    ? new Content.Listing(marked, options.fold())
                    : new Content.Printout(out.kind(), marked);
        });
        return all;
    }
}

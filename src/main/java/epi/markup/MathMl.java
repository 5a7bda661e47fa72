package epi.markup;

import epi.value.Items;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The TeX of formulas as MathML, which browsers draw without scripts. */
public final class MathMl {
    private static final int DEEPEST = 100;
    private static final String THIN_SPACE = "<mspace width=\"0.17em\"/>";
    private static final Pattern TOKEN = Pattern.compile("(?s)\\\\[a-zA-Z]+|\\\\.|\\d+(?:\\.\\d+)?|\\s+|.");
    private static final Map<String, String> FENCES =
            Map.of("pmatrix", "()", "bmatrix", "[]", "Bmatrix", "{}", "vmatrix", "||", "cases", "{ ");
    private static final Set<String> ENDS = Set.of("", "}", "&", "\\\\", "\\end", "\\right");

    private final Deque<String> tokens = new ArrayDeque<>();
    private final Consumer<String> notes;
    private int depth;
    private boolean upright;

    private MathMl(String tex, Consumer<String> notes) {
        this.notes = notes;
        TOKEN.matcher(tex.replace("&#91;", "[").replace("&#93;", "]"))
                .results()
                .forEach(token -> tokens.add(token.group()));
    }

    /** Whatever the text is: what cannot be read is shown as it was written, and named in a note. */
    public static String of(String tex, boolean display, Consumer<String> notes) {
        MathMl reader = new MathMl(tex, notes);
        StringBuilder math = new StringBuilder(reader.grid("center"));
        while (!reader.tokens.isEmpty())
            math.append(reader.unknown(reader.tokens.remove())).append(reader.grid("center"));
        return (display ? "<math display=\"block\">" : "<math>") + math + "</math>";
    }

    private String peek() {
        while (!tokens.isEmpty() && tokens.element().isBlank()) tokens.remove();
        return tokens.isEmpty() ? "" : tokens.element();
    }

    private String next() {
        return peek().isEmpty() ? "" : tokens.remove();
    }

    private boolean skip(String token) {
        return peek().equals(token) && !next().isEmpty();
    }

    private static String element(String tag, String content) {
        return "<" + tag + ">" + content + "</" + tag.replaceFirst(" .*", "") + ">";
    }

    /** Rows parted by \\ and cells by &amp;; one cell alone is no table. In an "align", cells meet at every other mark. */
    private String grid(String alignment) {
        List<List<String>> rows = new ArrayList<>();
        do {
            List<String> cells = new ArrayList<>();
            do cells.add(row(""));
            while (skip("&"));
            if (rows.isEmpty() || !cells.equals(List.of("<mrow></mrow>"))) rows.add(cells);
        } while (skip("\\\\"));
        if (rows.size() == 1 && rows.get(0).size() == 1) return rows.get(0).get(0);
        return element(
                "mtable class=\"" + alignment + "\"" + (alignment.equals("align") ? " displaystyle=\"true\"" : ""),
                Items.joined(
                        rows,
                        cells -> element(
                                "mtr",
                                cells.stream().map(cell -> element("mtd", cell)).collect(Collectors.joining())),
                        ""));
    }

    private String row(String closer) {
        StringBuilder row = new StringBuilder();
        while (!ENDS.contains(peek()) && !peek().equals(closer)) {
            if (skip("\\over")) return element("mfrac", element("mrow", row.toString()) + nested(() -> row(closer)));
            if (skip("\\choose")) return binomial(element("mrow", row.toString()) + nested(() -> row(closer)));
            TexSymbols.Sign sign = TexSymbols.find(peek());
            if (sign != null && sign.kind().equals("function") && row.length() > 0) row.append(THIN_SPACE);
            row.append(scripted());
        }
        return element("mrow", row.toString());
    }

    private String nested(Supplier<String> part) {
        if (depth >= DEEPEST) return unknown(next());
        depth++;
        String math = part.get();
        depth--;
        return math;
    }

    private String scripted() {
        String first = peek();
        TexSymbols.Sign sign = TexSymbols.find(first);
        boolean limits = (sign != null && sign.kind().equals("limits")) || first.endsWith("brace");
        String base = first.equals("^") || first.equals("_") ? "<mrow></mrow>" : nested(this::atom);
        String below = "";
        String above = "";
        while (true) {
            if (skip("_")) below += argument();
            else if (skip("^")) above += argument();
            else if (skip("'")) above += "<mo>′</mo>";
            else if (!skip("\\limits") && !skip("\\nolimits")) break;
        }
        String gap =
                sign != null && sign.kind().equals("function") && !peek().matches("[(\\[]|\\\\left") ? THIN_SPACE : "";
        if (below.isEmpty() && above.isEmpty()) return base + gap;
        String tag = above.isEmpty()
                ? (limits ? "munder" : "msub")
                : below.isEmpty() ? (limits ? "mover" : "msup") : limits ? "munderover" : "msubsup";
        return element(
                        tag,
                        base
                                + (below.isEmpty() ? "" : element("mrow", below))
                                + (above.isEmpty() ? "" : element("mrow", above)))
                + gap;
    }

    /** An argument without braces is one character, even of a number. */
    private String argument() {
        if (peek().matches("\\d.+")) {
            String number = next();
            tokens.push(number.substring(1));
            tokens.push(number.substring(0, 1));
        }
        return ENDS.contains(peek()) ? "<mrow></mrow>" : nested(this::atom);
    }

    /** The text between braces, with its spaces. */
    private String literal() {
        if (!skip("{")) return next();
        StringBuilder text = new StringBuilder();
        for (int open = 1; !tokens.isEmpty(); ) {
            String token = tokens.remove();
            open += token.equals("{") ? 1 : token.equals("}") ? -1 : 0;
            if (open == 0) break;
            if (!token.matches("[{}]")) text.append(token.matches("\\\\\\W") ? token.substring(1) : token);
        }
        return text.toString();
    }

    private String atom() {
        String token = next();
        TexSymbols.Sign sign = TexSymbols.find(token);
        if (sign != null) return sign(sign);
        return switch (token) {
            case "{" -> group();
            case "\\frac", "\\tfrac" -> element("mfrac", argument() + argument());
            case "\\dfrac", "\\cfrac" -> element("mfrac displaystyle=\"true\"", argument() + argument());
            case "\\binom", "\\dbinom" -> binomial(argument() + argument());
            case "\\sqrt" -> root();
            case "\\text", "\\textrm", "\\mbox", "\\textnormal", "\\textsf", "\\texttt" -> text("mtext");
            case "\\textbf" -> text("mtext style=\"font-weight:bold\"");
            case "\\textit" -> text("mtext style=\"font-style:italic\"");
            case "\\operatorname" -> element("mi mathvariant=\"normal\"", Html.escaped(literal()));
            case "\\mathrm", "\\mathsf", "\\mathtt" -> uprightArgument();
            case "\\mathit", "\\boxed" ->
                element(token.equals("\\boxed") ? "mrow style=\"border:1px solid;padding:.2em\"" : "mrow", argument());
            case "\\mathbf" -> element("mrow style=\"font-weight:bold\"", uprightArgument());
            case "\\boldsymbol", "\\bm", "\\pmb" -> element("mrow style=\"font-weight:bold\"", argument());
            case "\\mathbb", "\\mathcal", "\\mathscr" ->
                element(
                        "mi",
                        Html.escaped(TexSymbols.inAlphabet(
                                literal(), token.equals("\\mathbb") ? "DOUBLE-STRUCK" : "SCRIPT")));
            case "\\overset", "\\stackrel", "\\underset" -> stacked(token.equals("\\underset") ? "munder" : "mover");
            case "\\textcolor", "\\color" -> element("mrow" + Html.style("color:" + literal()), argument());
            case "\\left" -> fenced();
            case "\\begin" -> environment(literal().replace("*", ""));
            case "\\tag" -> "<mrow><mspace width=\"2em\"/><mtext>(" + Html.escaped(literal()) + ")</mtext></mrow>";
            case "\\label", "\\hspace", "\\vspace", "\\phantom" ->
                literal().isEmpty() || token.equals("\\label") ? "<mrow></mrow>" : "<mspace width=\"1em\"/>";
            default -> character(token);
        };
    }

    private String group() {
        boolean outer = upright;
        upright |= skip("\\rm");
        String content = grid("center");
        upright = outer;
        skip("}");
        return content;
    }

    private String uprightArgument() {
        boolean outer = upright;
        upright = true;
        String content = argument();
        upright = outer;
        return content;
    }

    private String text(String tag) {
        return element(tag, Html.escaped(literal()).replaceAll("\\s", "\u00a0"));
    }

    private static String binomial(String parts) {
        return "<mrow><mo>(</mo>" + element("mfrac linethickness=\"0\"", parts) + "<mo>)</mo></mrow>";
    }

    private String root() {
        if (!skip("[")) return element("msqrt", argument());
        String index = row("]");
        skip("]");
        return element("mroot", argument() + index);
    }

    private String stacked(String tag) {
        String script = argument();
        return element(tag, argument() + script);
    }

    private String fenced() {
        String opening = fence(next());
        String content = row("");
        return element("mrow", opening + content + (skip("\\right") ? fence(next()) : ""));
    }

    private static String fence(String token) {
        TexSymbols.Sign sign = TexSymbols.find(token);
        return token.matches("[. ]?")
                ? ""
                : element("mo", Html.escaped(sign != null ? sign.text() : token.replace("\\", "")));
    }

    private String environment(String name) {
        if (name.equals("array")) literal();
        String content = grid(name.matches("align.*|split") ? "align" : name.equals("cases") ? "left" : "center");
        if (skip("\\end")) literal();
        String fences = FENCES.getOrDefault(name, "  ");
        return element("mrow", fence(fences.substring(0, 1)) + content + fence(fences.substring(1)));
    }

    private String sign(TexSymbols.Sign sign) {
        String text = Html.escaped(sign.text());
        return switch (sign.kind()) {
            case "letter" -> element("mi", text);
            case "upright", "function" -> element("mi mathvariant=\"normal\"", text);
            case "limits" -> element("mo movablelimits=\"true\"", text);
            case "above" -> element("mover accent=\"true\"", argument() + element("mo", text));
            case "below" -> element("munder accentunder=\"true\"", argument() + element("mo", text));
            case "space" -> "<mspace width=\"" + text + "em\"/>";
            default -> element("mo stretchy=\"false\"", text);
        };
    }

    private String character(String token) {
        if (token.matches("\\\\[a-zA-Z]+")) return unknown(token);
        String text = Html.escaped(token.length() > 1 && token.startsWith("\\") ? token.substring(1) : token);
        if (token.matches("\\.?\\d.*")) return element("mn", text);
        if (token.matches("\\p{L}")) return element(upright ? "mi mathvariant=\"normal\"" : "mi", text);
        if (token.matches("[/.%]|\\\\[%$#_]")) return element("mi mathvariant=\"normal\"", text);
        return token.equals("\\ ")
                ? "<mspace width=\"0.3em\"/>"
                : element("mo stretchy=\"false\"", text.replace('-', '−').replace('*', '∗'));
    }

    private String unknown(String token) {
        notes.accept("a formula has " + token + ", which is shown as it is written");
        return element("mtext class=\"absent\"", Html.escaped(token));
    }
}

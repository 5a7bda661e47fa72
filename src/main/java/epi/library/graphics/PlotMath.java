package epi.library.graphics;

import epi.draw.Label;
import epi.eval.Context;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns R values into labels: text as it is, and expressions as mathematics, after R's help page "plotmath". */
public final class PlotMath {
    private static final List<String> GREEK = List.of(
            "alpha",
            "beta",
            "gamma",
            "delta",
            "epsilon",
            "zeta",
            "eta",
            "theta",
            "iota",
            "kappa",
            "lambda",
            "mu",
            "nu",
            "xi",
            "omicron",
            "pi",
            "rho",
            "varsigma",
            "sigma",
            "tau",
            "upsilon",
            "phi",
            "chi",
            "psi",
            "omega");
    private static final Map<String, String> SYMBOLS = pairs(
            "infinity ∞ degree ° minute ′ second ″ partialdiff ∂ nabla ∇ ldots … cdots ··· ... … vartheta ϑ theta1 ϑ varphi ϕ phi1 ϕ");
    private static final Map<String, String> OPERATORS = pairs(
            "+ + - − == = != ≠ < < > > <= ≤ >= ≥ : : %+-% ± %*% × %/% ÷ %.% · %~~% ≈ %==% ≡ %=~% ≅ %prop% ∝ %~% ∼ %in% ∈ %subset% ⊂ %->% → %<-% ← %<->% ↔ %=>% ⇒ %up% ↑ %down% ↓");
    private static final Map<String, String> LARGE = pairs("sum ∑ prod ∏ integral ∫ union ∪ intersect ∩");
    private static final List<String> FACES = List.of("plain", "bold", "italic", "bolditalic");
    private static final Label GAP = new Label.Space(0.25);

    private PlotMath() {}

    private static Map<String, String> pairs(String text) {
        String[] words = text.split(" ", -1);
        return IntStream.range(0, words.length / 2)
                .boxed()
                .collect(Collectors.toUnmodifiableMap(i -> words[2 * i], i -> words[2 * i + 1]));
    }

    /** One label for each element; NA is left blank. */
    public static List<Label> labels(Context context, Value value) {
        if (value instanceof Call || value instanceof Symbol) return List.of(math(value));
        if (value instanceof Lst list && !list.isObject()) {
            return Items.map(list.data(), part -> list.isExpression() ? math(part) : label(context, part));
        }
        return Items.map(context.strings(value), text -> Label.of(text == null ? "" : text));
    }

    /** One label, with several strings on lines of their own. */
    static Label label(Context context, Value value) {
        List<Label> parts = labels(context, value);
        if (!Items.all(parts, Label.Plain.class::isInstance)) return parts.get(0);
        return Label.of(Items.joined(parts, part -> ((Label.Plain) part).text(), "\n"));
    }

    private static Label math(Value expr) {
        if (expr instanceof Call call) return call(call);
        if (expr instanceof Symbol symbol) return Label.of(name(symbol.name()));
        if (expr instanceof Dbl number && number.length() > 0) return Label.of(Digits.text(number.get(0), 7, 0));
        return Label.of(
                expr instanceof Vector vector && vector.length() > 0 ? String.valueOf(vector.strings()[0]) : "");
    }

    private static String name(String name) {
        int letter = name.isEmpty() ? -1 : GREEK.indexOf(Character.toLowerCase(name.charAt(0)) + name.substring(1));
        if (letter < 0) return SYMBOLS.getOrDefault(name, name);
        return Character.toString((Character.isUpperCase(name.charAt(0)) ? 'Α' : 'α') + letter);
    }

    private static Label call(Call call) {
        String name = call.functionName();
        List<Label> parts = Items.map(call.args(), PlotMath::math);
        Label first = parts.isEmpty() ? Label.of("") : parts.get(0);
        Label second = parts.size() < 2 ? Label.of("") : parts.get(1);
        String operator = OPERATORS.get(name);
        if (operator != null) {
            return parts.size() == 1
                    ? Label.row(Label.of(operator), first)
                    : Label.row(first, GAP, Label.of(operator), GAP, second);
        }
        if (FACES.contains(name)) return new Label.Styled(first, FACES.indexOf(name) + 1, 1);
        String large = LARGE.get(name);
        if (large != null) {
            return Label.row(
                    new Label.Scripts(
                            new Label.Styled(Label.of(large), 1, 1.25), second, parts.size() > 2 ? parts.get(2) : null),
                    GAP,
                    first);
        }
        return switch (name) {
            case "*", "paste", "{", "displaystyle", "textstyle" -> new Label.Row(parts);
            case "~" -> parts.size() == 1 ? Label.row(GAP, first) : Label.row(first, GAP, second);
            case "/" -> Label.row(first, Label.of("/"), second);
            case "(" -> Label.row(Label.of("("), first, Label.of(")"));
            case "[" -> new Label.Scripts(first, second, null);
            case "^" ->
                first instanceof Label.Scripts inner && inner.above() == null
                        ? new Label.Scripts(inner.base(), inner.below(), second)
                        : new Label.Scripts(first, null, second);
            case "frac", "over", "atop" -> new Label.Fraction(first, second, !name.equals("atop"));
            case "hat", "widehat" -> new Label.Marked(first, Label.Mark.HAT);
            case "tilde", "widetilde" -> new Label.Marked(first, Label.Mark.TILDE);
            case "bar" -> new Label.Marked(first, Label.Mark.BAR);
            case "dot" -> new Label.Marked(first, Label.Mark.DOT);
            case "underline" -> new Label.Marked(first, Label.Mark.UNDERLINE);
            case "sqrt" ->
                Label.row(new Label.Scripts(Label.of(""), null, second), new Label.Marked(first, Label.Mark.ROOT));
            case "abs" -> Label.row(Label.of("|"), first, Label.of("|"));
            case "phantom" -> new Label.Phantom(first);
            case "scriptstyle", "scriptscriptstyle" ->
                new Label.Styled(first, 0, name.equals("scriptstyle") ? 0.7 : 0.5);
            case "group", "bgroup" -> new Label.Row(parts);
            case "list" -> listed(parts);
            default -> Label.row(math(call.function()), Label.of("("), listed(parts), Label.of(")"));
        };
    }

    private static Label listed(List<Label> parts) {
        return new Label.Row(parts.stream()
                .flatMap(part -> Stream.of(Label.of(","), GAP, part))
                .skip(2)
                .toList());
    }
}

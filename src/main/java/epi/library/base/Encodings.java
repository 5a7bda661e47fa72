package epi.library.base;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.print.Text;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.HexFormat;
import java.util.Locale;
import java.util.stream.Collectors;

/** Characters as numbers, and the encodings that can hold them. */
final class Encodings {
    private Encodings() {}

    @Builtin(name = "utf8ToInt", args = "x", help = "The Unicode numbers of a string's characters.")
    static int[] toCodes(String x) {
        return x.codePoints().toArray();
    }

    @Builtin(name = "intToUtf8", args = "x, multiple = FALSE", help = "The text with these Unicode numbers.")
    static Value fromCodes(int[] x, boolean multiple) {
        Str characters = Str.tabulate(
                x.length, i -> x[i] == 0 ? "" : Character.isValidCodePoint(x[i]) ? Character.toString(x[i]) : null);
        return multiple ? characters : characters.anyNa() ? Str.NA : Str.of(String.join("", characters.data()));
    }

    @Builtin(name = "Encoding", args = "x", help = "\"UTF-8\" for text that is not ASCII, and otherwise \"unknown\".")
    static Value encoding(Str x) {
        return Str.tabulate(x.length(), i -> x.text(i).chars().allMatch(c -> c < 128) ? "unknown" : "UTF-8");
    }

    @Builtin(name = "Encoding<-", args = "x, ~value", help = "The text as it is: epi decodes files as it reads them.")
    static Value setEncoding(Str x) {
        return x;
    }

    @Builtin(
            name = {"enc2utf8", "enc2native"},
            args = "x",
            help = "The text as it is: epi holds all text as Unicode.")
    static Value unicode(Str x) {
        return x;
    }

    @Builtin(
            name = "iconv",
            args = "x, ~from, to = \"\", sub = NA",
            help = "Text limited to what an encoding can hold; files are decoded as they are read.")
    static Value convert(Context context, Value x, String to, Vector sub) {
        CharsetEncoder encoder = Charset.forName(to.isEmpty() ? "UTF-8" : to.replaceFirst("//.*", ""))
                .newEncoder();
        String[] texts = Strings.mapped(
                        context,
                        x,
                        text -> to.contains("TRANSLIT")
                                ? Normalizer.normalize(text, Normalizer.Form.NFD)
                                        .replaceAll("\\p{M}", "")
                                : text)
                .strings();
        String replacement = sub.isNa(0) && to.contains("TRANSLIT") ? "?" : sub.strings()[0];
        return Str.tabulate(texts.length, i -> {
                    if (texts[i] == null || encoder.canEncode(texts[i])) return texts[i];
                    if (replacement == null) return null;
                    return texts[i].codePoints()
                            .mapToObj(Character::toString)
                            .map(c -> encoder.canEncode(c) ? c : substitute(c, replacement))
                            .collect(Collectors.joining());
                })
                .withAttributes(Strings.kept(x));
    }

    private static String substitute(String character, String how) {
        String code = Integer.toHexString(character.codePointAt(0));
        String padded = Text.padLeft(code, code.length() > 4 ? 8 : 4).replace(' ', '0');
        return switch (how) {
            case "byte" ->
                HexFormat.of().withPrefix("<").withSuffix(">").formatHex(character.getBytes(StandardCharsets.UTF_8));
            case "Unicode" -> "<U+" + padded.toUpperCase(Locale.ROOT) + ">";
            case "c99" -> (code.length() > 4 ? "\\U" : "\\u") + padded;
            default -> how;
        };
    }
}

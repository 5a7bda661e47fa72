package epi.library.utils;

import epi.eval.Registry;
import epi.eval.packages.PackageTable;
import epi.print.Text;
import epi.value.Items;
import epi.value.Lst;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;

/** What a page says of one function's arguments and result. {@code lacking} names the arguments that it leaves undescribed. */
public record ArgumentHelp(Map<String, String> arguments, List<String> lacking, String result) {
    private static final String RESULT = "returns";

    /** A page that does not give the result is a short one, and lists no arguments. */
    public static ArgumentHelp of(Registry.Entry entry, HelpPages.Page page) {
        Map<String, String> own = new LinkedHashMap<>();
        page.items().forEach((key, text) -> {
            if (key.endsWith(")") && PackageTable.unqualified(key).startsWith(entry.name() + "("))
                own.put(key.substring(key.indexOf('(') + 1, key.length() - 1), text);
        });
        String result = own.getOrDefault(RESULT, page.items().getOrDefault(RESULT, ""));
        own.remove(RESULT);
        if (result.isEmpty()
                || !Items.any(
                        page.names(), name -> PackageTable.unqualified(name).equals(entry.name())))
            return new ArgumentHelp(Map.of(), List.of(), "");
        Map<String, String> common = HelpPages.commonArguments();
        Map<String, String> arguments = new LinkedHashMap<>();
        List<String> lacking = new ArrayList<>();
        Lst formals = Objects.requireNonNull(Registry.find(entry.packageName(), entry.name()))
                .formals();
        for (String name : List.of(formals.labels())) {
            if (isMarked(entry, "!", name)) continue;
            String text = isMarked(entry, "~", name) && !page.items().containsKey(name)
                    ? "Accepted, and without effect."
                    : own.getOrDefault(name, page.items().getOrDefault(name, common.getOrDefault(name, "")));
            if (text.isEmpty()) {
                lacking.add(name);
            } else {
                arguments.put(name, text);
            }
        }
        arguments.putAll(own);
        return new ArgumentHelp(arguments, lacking, result);
    }

    private static boolean isMarked(Registry.Entry entry, String mark, String name) {
        return Pattern.compile("(^|, )" + Pattern.quote(mark + name) + "(,| |$)")
                .matcher(entry.args())
                .find();
    }

    List<String> lines(int width) {
        List<String> lines = new ArrayList<>();
        if (!arguments.isEmpty()) lines.add("\nArguments");
        lines.addAll(HelpPages.listed(arguments, width));
        if (!result.isEmpty()) {
            lines.add("\nResult");
            lines.addAll(Text.wrap(result, width, 2, 2));
        }
        return lines;
    }
}

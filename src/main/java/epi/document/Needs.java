package epi.document;

import epi.eval.AbsentPackages;
import epi.eval.Registry;
import epi.eval.Source;
import epi.value.Call;
import epi.value.EpiError;
import epi.value.Lst;
import epi.value.Place;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The functions and packages that a document calls for and epi lacks, found without running it. */
public final class Needs {
    /** Functions whose arguments are a language of their own. */
    private static final Set<String> QUOTING =
            Set.of("quote", "bquote", "expression", "substitute", "stat.table", "alist");

    private final AbsentPackages absent = new AbsentPackages();
    private final Set<String> defined = new HashSet<>();
    private final Map<String, Integer> called = new LinkedHashMap<>();
    private final Map<String, Integer> faults = new LinkedHashMap<>();

    private Needs() {}

    /** A line for each, in the order of the document. */
    public static List<String> lacking(Document document) {
        Needs needs = new Needs();
        for (Document.Command command : document.commands()) {
            try {
                if (!command.isOff("eval")) {
                    new Source(
                                    document.name(),
                                    command.start() + 1,
                                    Pasted.mended(command.code()).code())
                            .parse()
                            .forEach(needs::visit);
                }
            } catch (EpiError unreadable) {
                needs.faults.put(
                        "cannot be read: "
                                + unreadable
                                        .getMessage()
                                        .lines()
                                        .findFirst()
                                        .orElse("")
                                        .replaceFirst("^.*?:\\d+:\\d+: ", "")
                                + " in `"
                                + command.code().lines().findFirst().orElse("").strip() + "`",
                        command.start() + 1);
            }
        }
        needs.called.forEach((name, line) -> {
            String owner = needs.absent.ownerOf(name);
            if (!needs.defined.contains(name)
                    && Registry.find(name) == null
                    && Registry.findDefaultMethod(name) == null) {
                needs.faults.put("lacks the function " + name + (owner == null ? "" : " (" + owner + ")"), line);
            }
        });
        return needs.faults.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .map(fault -> document.name() + ":" + fault.getValue() + ": " + fault.getKey())
                .toList();
    }

    private void visit(Value expr) {
        if (expr instanceof Lst formals) {
            for (int i = 0; i < formals.length(); i++) {
                defined.add(formals.name(i));
                visit(formals.get(i));
            }
        } else if (expr instanceof Call call && !QUOTING.contains(call.functionName())) {
            Place place = call.place();
            record(call, place == null ? 0 : place.line());
            visit(call.function());
            for (Value argument : call.args()) visit(argument);
        }
    }

    private void record(Call call, int line) {
        String first = call.size() == 0 ? "" : name(call.arg(0));
        switch (call.functionName()) {
            case "<-", "=", "<<-", "for", "assign" -> defined.add(first);
            case "library", "require", "::", ":::" -> {
                if (!first.isEmpty() && !AbsentPackages.isPartlyPresent(first) && call.arg("character.only") == null) {
                    faults.putIfAbsent("lacks the package " + first, line);
                }
            }
            default -> {}
        }
        if (!call.functionName().isEmpty()) {
            called.putIfAbsent(call.functionName(), line);
        } else if (call.function() instanceof Call qualified
                && qualified.functionName().startsWith("::")
                && qualified.arg(1) instanceof Symbol name) {
            called.putIfAbsent(name.name(), line);
        }
    }

    private static String name(Value written) {
        if (written instanceof Str text) return text.text(0);
        return written instanceof Symbol symbol ? symbol.name() : "";
    }
}

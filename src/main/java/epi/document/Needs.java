package epi.document;

import epi.eval.Registry;
import epi.eval.packages.AbsentPackages;
import epi.eval.packages.PackageTable;
import epi.eval.session.Source;
import epi.value.Call;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Place;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The functions and packages that a document calls for and epi lacks, found without running it. */
public final class Needs {
    /** Functions whose arguments are a language of their own. */
    private static final Set<String> QUOTING =
            Set.of("quote", "bquote", "expression", "substitute", "stat.table", "alist");

    private final Set<String> attached = new LinkedHashSet<>();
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
        needs.called.forEach(needs::check);
        return needs.faults.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .map(fault -> document.place(fault.getValue() - 1) + ": " + fault.getKey())
                .toList();
    }

    /** A name that epi has may be a namesake of the one that the document's packages would give. */
    private void check(String written, int line) {
        String name = PackageTable.unqualified(written);
        Collection<String> owners =
                name.equals(written) ? attached : List.of(written.substring(0, written.indexOf("::")));
        String owner = Items.first(owners, one -> AbsentPackages.lacks(one, name));
        boolean present = owner == null
                ? Registry.find(name) != null || Registry.findDefaultMethod(name) != null
                : Items.any(owners, one -> Registry.find(one, name) != null);
        if (present || defined.contains(written)) return;
        owner = owner != null ? owner : AbsentPackages.ownerOf(name);
        faults.putIfAbsent("lacks the function " + name + (owner == null ? "" : " (" + owner + ")"), line);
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
                if (!call.functionName().startsWith("::")) {
                    attached.add(first);
                    attached.addAll(PackageTable.attachedWith(first));
                }
                if (!first.isEmpty() && !PackageTable.has(first) && call.arg("character.only") == null) {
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
            called.putIfAbsent(name(qualified.arg(0)) + "::" + name.name(), line);
        }
    }

    private static String name(Value written) {
        if (written instanceof Str text) return text.text(0);
        return written instanceof Symbol symbol ? symbol.name() : "";
    }
}

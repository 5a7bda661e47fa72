package epi.library.utils;

import epi.eval.Evaluator;
import epi.eval.Interpreter;
import epi.eval.Registry;
import epi.eval.SearchPath;
import epi.eval.packages.PackageTable;
import epi.io.rdata.DataCatalogue;
import epi.print.Text;
import epi.value.Env;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Symbol;
import epi.value.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What may follow at the cursor: names, arguments, columns or files. It evaluates nothing. */
public final class Completions {
    private static final Pattern CHAIN = Pattern.compile("((?:[\\p{L}.][\\w.]*\\$)+)[\\w.]*$");
    private static final Pattern QUALIFIED = Pattern.compile("([\\w.]+):::?[\\w.]*$");
    private static final Pattern PIPELINE = Pattern.compile("([\\p{L}.][\\w.$]*)\\s*(%>%|%<>%|\\|>)");
    private static final Pattern MADE = Pattern.compile("[(,]\\s*(\\p{L}[\\w.]*)\\s*=[^=]");
    private static final Pattern DATA = Pattern.compile(
            "\\bdata\\s*=\\s*([\\p{L}.][\\w.]*)|^\\s*([\\p{L}.][\\w.]*)\\s*,|,\\s*([\\p{L}.][\\w.]*)\\s*(?=[,)])");

    private final Interpreter interpreter;

    /** The unfinished word before the cursor, which starts at an offset, and the words that would finish it. */
    public record Offer(int start, Set<String> words) {}

    public Completions(Interpreter interpreter) {
        this.interpreter = interpreter;
    }

    /** Where the string that the cursor is in opens, or -1. */
    private static int openQuote(String before) {
        int open = -1;
        for (int i = 0; i < before.length(); i++) {
            char c = before.charAt(i);
            if (open >= 0 && c == '\\') {
                i++;
            } else if (open >= 0 ? c == before.charAt(open) : c == '"' || c == '\'') {
                open = open < 0 ? i : -1;
            }
        }
        return open;
    }

    public static int wordStart(String before) {
        int start = before.length();
        while (start > 0
                && (Character.isLetterOrDigit(before.charAt(start - 1))
                        || "._".indexOf(before.charAt(start - 1)) >= 0)) {
            start--;
        }
        return openQuote(before) >= 0 ? openQuote(before) + 1 : start;
    }

    public Offer at(String line, int cursor) {
        String before = line.substring(0, cursor);
        int start = wordStart(before);
        String word = before.substring(start);
        Set<String> words = new TreeSet<>();
        Matcher chain = CHAIN.matcher(before);
        Matcher qualified = QUALIFIED.matcher(before);
        if (before.matches("(?s).*\\b(library|require)\\(\\s*[\"']?[\\w.]*")) {
            words.addAll(PackageTable.names());
        } else if (before.matches("(?s).*\\bdata\\(\\s*[\"']?[\\w.]*")) {
            DataCatalogue.entries().forEach(entry -> words.add(entry.name()));
        } else if (openQuote(before) >= 0) {
            addFiles(word, words);
        } else if (qualified.find()) {
            words.addAll(interpreter.searchPath().namespace(qualified.group(1)).names());
        } else if (chain.find()) {
            words.addAll(fields(chain.group(1)));
        } else {
            addForCall(line, start, words);
            Matcher pipeline = PIPELINE.matcher(before);
            if (pipeline.find() && before.lastIndexOf('(') > pipeline.end() && isInsideCall(before)) {
                words.addAll(fields(pipeline.group(1)));
                MADE.matcher(before.substring(pipeline.end())).results().forEach(made -> words.add(made.group(1)));
            }
            // The data of a formula are often typed after it.
            if (before.contains("~") && !Items.any(words, known -> known.startsWith(word))) {
                interpreter.global().names().stream()
                        .filter(name -> Null.or(interpreter.global().peek(Symbol.of(name)))
                                .isFrame())
                        .forEach(name -> words.addAll(fields(name)));
            }
            boolean onlyLocal = word.isEmpty()
                    || Items.any(words, known -> known.startsWith(word) && (before.contains("~") || word.length() > 2));
            for (Env env = interpreter.global(); env != null && !onlyLocal; env = env.parent()) {
                if (!SearchPath.isPackage(env)) words.addAll(env.names());
            }
            if (!onlyLocal) {
                Registry.entries().stream()
                        .map(Registry.Entry::name)
                        .filter(name -> Names.isSyntactic(name)
                                && (word.contains(".")
                                        || !name.matches("(print|summary|format|plot|anova|predict)\\..*")))
                        .forEach(words::add);
            }
        }
        words.removeIf(candidate -> !candidate.startsWith(word) || (word.isEmpty() && candidate.startsWith(".")));
        return new Offer(start, words);
    }

    private static boolean isInsideCall(String before) {
        return before.chars().map(c -> c == '(' ? 1 : c == ')' ? -1 : 0).sum() > 0;
    }

    private List<String> fields(String chain) {
        String[] path = chain.split("\\$", 0);
        Env holder = interpreter.global().holder(Symbol.of(path[0]));
        Value value = holder == null ? null : holder.raw(Symbol.of(path[0]));
        for (int k = 1; k < path.length; k++) value = value instanceof Lst list ? list.get(path[k]) : null;
        if (value instanceof Env env) return env.names();
        if (value instanceof Lst list) {
            return Positions.each(list.length(), i -> Text.backticked(list.name(i)));
        }
        return List.of();
    }

    /** The arguments of the innermost open call, and the columns of the data of any open call. */
    private void addForCall(String line, int start, Set<String> words) {
        boolean expectsArgument = line.substring(0, start).matches("(?s).*[(,]\\s*");
        int depth = 0;
        for (int i = start - 1; i >= 0; i--) {
            depth += line.charAt(i) == ')' ? 1 : line.charAt(i) == '(' ? -1 : 0;
            if (depth < 0) {
                String name = line.substring(wordStart(line.substring(0, i).replaceAll("[\"']", " ")), i);
                Function function = expectsArgument
                                && !name.isEmpty()
                                && interpreter.global().holder(Symbol.of(name)) != null
                        ? Evaluator.findFunction(Symbol.of(name), interpreter.global())
                        : null;
                for (int k = 0; function != null && k < function.formals().length(); k++) {
                    words.add(function.formals().name(k) + " = ");
                }
                DATA.matcher(line.substring(i + 1))
                        .results()
                        .forEach(data -> words.addAll(fields(
                                data.group(1) != null
                                        ? data.group(1)
                                        : data.group(2) != null ? data.group(2) : data.group(3))));
                expectsArgument = false;
                depth = 0;
            }
        }
    }

    private void addFiles(String typed, Set<String> words) {
        String folder = typed.substring(0, typed.lastIndexOf('/') + 1);
        try (Stream<Path> files = Files.list(interpreter.path(folder))) {
            files.forEach(file -> words.add(folder + file.getFileName() + (Files.isDirectory(file) ? "/" : "")));
        } catch (IOException | InvalidPathException noSuchFolder) {
            words.clear();
        }
    }
}

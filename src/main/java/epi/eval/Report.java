package epi.eval;

import epi.eval.session.Failure;
import epi.eval.session.Jump;
import epi.print.Deparser;
import epi.value.Closure;
import epi.value.EpiError;
import epi.value.Place;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The text of an error or warning: the message, the place, the source line with a caret, and the calls that led there. */
final class Report {
    private static final int WIDEST = 110;
    private static final int MOST_CALLS = 5;
    private static final int TRACE_LINES = 30;

    private Report() {}

    static String of(String kind, String text, @Nullable Place place, @Nullable Frame frame) {
        StringBuilder report =
                new StringBuilder(kind + ": " + text.stripTrailing().replace("\n", "\n  ") + "\n");
        if (place != null) report.append(excerpt(narrowed(place, text, frame)));
        int shown = 0;
        for (Frame caller = frame; caller != null && shown < MOST_CALLS; caller = caller.below) {
            Place from = caller.call.place();
            if (from != null && from != place && caller.function instanceof Closure) {
                report.append("  in ")
                        .append(Deparser.brief(caller.call))
                        .append(", called at ")
                        .append(from.file())
                        .append(':')
                        .append(from.line())
                        .append('\n');
                shown++;
            }
        }
        return report.toString();
    }

    /** A name has no place of its own, so an unknown one is looked for in the call that used it. */
    private static Place narrowed(Place place, String text, @Nullable Frame frame) {
        int end = text.indexOf("' not found");
        if (!text.startsWith("object '") || end < 0) return place;
        Pattern pattern = Pattern.compile(
                "(?<![\\w.$\"'])" + Pattern.quote(text.substring("object '".length(), end)) + "(?![\\w.(]| *=[^=])");
        Place call = place;
        for (Frame caller = frame; ; caller = caller.below) {
            Matcher name = pattern.matcher(call.source());
            if (name.find()) {
                return new Place(
                        call.file(),
                        call.firstLine(),
                        call.text(),
                        call.start() + name.start(),
                        call.start() + name.end());
            }
            if (caller == null) return place;
            call = Objects.requireNonNullElse(caller.call.place(), call);
        }
    }

    private static String excerpt(Place place) {
        String line = place.lineText().replaceAll("\\p{Cntrl}", " ");
        int from = line.length() > WIDEST ? Math.max(0, place.column() - WIDEST / 2) : 0;
        String shown = line.substring(from, Math.min(line.length(), from + WIDEST));
        int column = Math.min(place.column() - from, shown.length());
        int length = Math.max(1, Math.min(place.end() - place.start(), shown.length() - column));
        return "  at " + place.file() + ":" + place.line() + ":" + (place.column() + 1) + "\n    " + shown + "\n    "
                + " ".repeat(column) + "^".repeat(length) + "\n";
    }

    /** What to tell the user of a fault thrown by Java code. */
    static String describe(Throwable fault) {
        if (fault instanceof OutOfMemoryError) {
            return "cannot allocate enough memory\nThe workspace is as it was: rm() frees what you no longer need.\nJava may use "
                    + Runtime.getRuntime().maxMemory() / (1 << 20)
                    + " MB; to allow more, set EPI_JAVA_OPTS=-Xmx16g, say, before starting epi";
        }
        if (fault instanceof StackOverflowError) return "evaluation nested too deeply: infinite recursion?";
        if (isUnforeseen(fault)) return "this ran into a bug in epi" + details(fault, System.getenv("EPI_DEBUG"));
        return fault instanceof EpiError && fault.getCause() != null
                ? fault.getMessage() + details(fault.getCause(), System.getenv("EPI_DEBUG"))
                : String.valueOf(fault.getMessage());
    }

    /** The Java trace of a bug if {@code EPI_DEBUG} is 1, or else how to get it. */
    static String details(Throwable cause, @Nullable String debug) {
        if (!"1".equals(debug)) return "\nStart epi with EPI_DEBUG=1 to see the details for a report";
        StringWriter trace = new StringWriter();
        cause.printStackTrace(new PrintWriter(trace));
        return "\n"
                + String.join("\n", trace.toString().lines().limit(TRACE_LINES).toList());
    }

    /** Whether a fault was thrown by accident, and so has no message meant for the user. */
    static boolean isUnforeseen(Throwable fault) {
        if (fault instanceof EpiError
                || fault instanceof Jump
                || fault instanceof Failure
                || fault instanceof CancellationException) {
            return false;
        }
        StackTraceElement[] trace = fault.getStackTrace();
        boolean ours = trace.length > 0
                && trace[0].getClassName().startsWith("epi.")
                && fault.getMessage() != null
                && !"/ by zero".equals(fault.getMessage());
        return !(ours
                && (fault instanceof IllegalArgumentException
                        || fault instanceof ArithmeticException
                        || fault instanceof UncheckedIOException));
    }
}

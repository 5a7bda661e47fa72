package epi.cli;

import epi.eval.Interpreter;
import epi.eval.Source;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/**
 * Small fits of the kinds that a script names, in a workspace of their own. Half the time of a first fit to a million rows
 * goes to code that Java has not compiled yet, and a spare core can have it compiled while the data are prepared.
 */
record Rehearsal(List<String> fits) {
    /** Enough rows to take the paths of large data, and too few to be shared among threads. */
    private static final String DATA = """
        i <- as.numeric(1:20000)
        d <- data.frame(x = sin(i), u = cos(3 * i), v = sin(7 * i), a = gl(5, 1, 20000), b = gl(3, 7, 20000))
        d$y <- as.integer(d$x + 2 * sin(11 * i) > 1)
        d$t <- ceiling(500 + 400 * cos(13 * i))
        """;

    private static final int ROUNDS = 4;

    /** @param words the names that occur in the script */
    static Rehearsal of(Collection<String> words) {
        List<String> fits = new ArrayList<>();
        if (words.contains("glm")) {
            Stream.of("binomial", "quasibinomial", "poisson", "quasipoisson")
                    .filter(words::contains)
                    .forEach(family -> fits.add("glm(y ~ x + u + v + a + b, " + family + ", d)"));
        }
        if (words.contains("poisreg") || words.contains("glm.Lexis"))
            fits.add("glm(cbind(y, t) ~ x + u + v + a + b, poisreg, d)");
        if (words.contains("coxph")) fits.add("coxph(Surv(t, y) ~ x + u + v, d)");
        return new Rehearsal(List.copyOf(fits));
    }

    /** Whether every fit ran. */
    boolean run() {
        StringBuilder code = new StringBuilder(DATA);
        for (int round = 0; round < ROUNDS; round++) {
            for (String fit : fits) code.append("s <- summary(").append(fit).append(")\n");
        }
        try (Interpreter interpreter = new Interpreter(Writer.nullWriter(), Writer.nullWriter())) {
            return interpreter.run(new Source("<rehearsal>", code.toString()), new Interpreter.Mode(false, false));
        }
    }
}

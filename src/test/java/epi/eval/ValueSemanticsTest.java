package epi.eval;

import static org.assertj.core.api.Assertions.assertThat;

import epi.Session;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Writing in place must never show: a copy keeps its value whatever is then done to the original. */
class ValueSemanticsTest {
    private static final String[] WRITES = {
        "v[I] <- K",
        "v[[I]] <- K",
        "v[length(v) + 1] <- K",
        "l$a[I] <- K",
        "l[['b']]$c[I] <- K",
        "l$b$c[[I]] <- K",
        "l[[I + 2]] <- v",
        "l$a <- v",
        "d$x[I] <- K",
        "m[I, 1] <- K",
        "m[I, ] <- K",
        "v[c(I, 1)] <- c(K, 0)",
        "l$a[-I] <- K",
        "for (j in rep(I, 40)) v[j] <- K",
        "for (j in rep(I, 40)) m[j, j] <- m[j, j] + K",
        "(function() v[I] <<- K)()",
        "v <- l$a"
    };
    private static final String[] READS = {
        "v",
        "l",
        "l$a",
        "l$b",
        "l[['a']]",
        "l[1]",
        "l$b$c",
        "d",
        "d$x",
        "d[[1]]",
        "m",
        "v[]",
        "c(l)",
        "get('v')",
        "(function(z) z)(v)",
        "environment()$v",
        "mget('l')",
        "unclass(d)",
        "for (z in l) break"
    };

    @Test
    void snapshotsSurviveLaterAssignments() {
        Random random = new Random(3);
        for (int trial = 0; trial < 300; trial++) {
            StringBuilder code = new StringBuilder(
                    "v <- c(1, 2, 3); l <- list(a = v, b = list(c = v)); d <- data.frame(x = v); m <- diag(3); kept <- list(); text <- list()\n");
            for (int step = 1; step <= 25; step++) {
                code.append(WRITES[random.nextInt(WRITES.length)]
                                .replace("I", Integer.toString(1 + random.nextInt(3)))
                                .replace("K", Integer.toString(step)))
                        .append('\n');
                if (random.nextBoolean()) {
                    code.append("s <- ")
                            .append(READS[random.nextInt(READS.length)])
                            .append("; kept <- c(kept, list(s)); text <- c(text, list(deparse(s)))\n");
                }
            }
            assertThat(Session.once(code + "identical(lapply(kept, deparse), text)")
                            .out())
                    .as(code.toString())
                    .isEqualTo("[1] TRUE\n");
        }
    }
}

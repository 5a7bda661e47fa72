package epi.library.stats.laws;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.KeepsNull;
import epi.library.support.Elementwise;
import epi.library.support.RandomState;
import epi.math.linear.Vectors;
import epi.math.random.RandomStream;
import epi.math.random.RandomTable;
import epi.math.random.Sampling;
import epi.math.random.Variates;
import epi.model.survival.RadixOrder;
import epi.print.Deparser;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Indexing;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The interpreter's random stream, and sampling from it. */
public final class RandomNumbers {
    private static final int LARGEST_LISTED = 10_000_000;

    private RandomNumbers() {}

    /** How many numbers to draw: the value, or the length if there are several. */
    static int count(Vector n, String name) {
        if (n.length() != 1) return n.length();
        double count = n.doubles()[0];
        if (!(count >= 0 && count < Integer.MAX_VALUE - 8)) {
            throw new EpiError("invalid '" + name + "': it must be a count, not " + Deparser.brief(n));
        }
        return (int) count;
    }

    @Builtin(
            name = "base::set.seed",
            args = "seed, kind = NULL, normal.kind = NULL, sample.kind = NULL",
            help = "Starts the random stream at a known point.")
    static void setSeed(
            Context context,
            Vector seed,
            @Nullable String kind,
            @Nullable String normalKind,
            @Nullable String sampleKind) {
        context.global().remove(".Random.seed");
        chooseKinds(context, kind, normalKind, sampleKind);
        int start = seed.length() == 0 ? (int) System.nanoTime() : Na.toInt(seed.doubles()[0]);
        if (start == Na.INT) throw new EpiError("supplied seed is not a valid integer");
        RandomState.stream(context).seed(start);
    }

    @Builtin(
            name = "base::RNGkind",
            args = "kind = NULL, normal.kind = NULL, sample.kind = NULL",
            help = "The kinds of random generator in use; sample.kind can be changed.")
    static Value kinds(
            Context context, @Nullable String kind, @Nullable String normalKind, @Nullable String sampleKind) {
        Str before = Str.of(
                "Mersenne-Twister", "Inversion", RandomState.stream(context).isRounding() ? "Rounding" : "Rejection");
        chooseKinds(context, kind, normalKind, sampleKind);
        return kind == null && normalKind == null && sampleKind == null ? before : context.invisible(before);
    }

    @Builtin(name = "base::RNGversion", args = "vstr", help = "Samples as that version of R did.")
    static Value version(Context context, String version) {
        return kinds(context, null, null, version.matches("([12]|3\\.[0-5])(\\..*)?") ? "Rounding" : "Rejection");
    }

    private static void chooseKinds(
            Context context, @Nullable String kind, @Nullable String normalKind, @Nullable String sampleKind) {
        if (kind != null) Context.choose("kind", kind, "Mersenne-Twister", "default");
        if (normalKind != null) Context.choose("normal.kind", normalKind, "Inversion", "default");
        if (sampleKind == null) return;
        boolean rounding = Context.choose("sample.kind", sampleKind, "Rounding", "Rejection", "default")
                .equals("Rounding");
        if (rounding) context.warn("non-uniform 'Rounding' sampler used");
        RandomState.stream(context).setRounding(rounding);
    }

    @Builtin(
            name = "base::sample",
            args = "x, size, replace = FALSE, prob = NULL",
            help = "A random sample of the elements of x, or of 1:x for one number.")
    static Value sample(
            Context context, Vector x, @KeepsNull @Nullable Vector size, boolean replace, double @Nullable [] prob) {
        if (x.length() == 1 && x.isNumeric() && !x.inherits("Date") && x.doubles()[0] >= 1) {
            return sampleInt(context, x.doubles()[0], size, replace, prob);
        }
        if (!x.isNull() && !x.isObject() && x.dim() == null && (replace || x.length() <= LARGEST_LISTED)) {
            return Indexing.named(x, positions(context, x.length(), wanted(x.length(), size, replace), replace, prob));
        }
        Vector chosen = sampleInt(context, x.inherits("Surv") ? x.nrow() : x.length(), size, replace, prob);
        return x.isObject() ? context.invoke("[", x, chosen) : Indexing.subset(x, new Value[] {chosen}, true);
    }

    @Builtin(
            name = "base::sample.int",
            args = "n, size = n, replace = FALSE, prob = NULL",
            help = "A random sample of 1:n.")
    static Vector sampleInt(
            Context context, double n, @KeepsNull @Nullable Vector size, boolean replace, double @Nullable [] prob) {
        int wanted = wanted(n, size, replace);
        if (prob == null && (n > Integer.MAX_VALUE || (!replace && n > LARGEST_LISTED && wanted <= n / 2))) {
            double[] drawn = Sampling.sparse(RandomState.stream(context), (long) n, wanted, replace);
            return Dbl.tabulate(wanted, i -> drawn[i] + 1).as(n > Integer.MAX_VALUE ? Type.DOUBLE : Type.INTEGER);
        }
        return Int.fromPositions(positions(context, (long) n, wanted, replace, prob));
    }

    private static int wanted(double n, @Nullable Vector size, boolean replace) {
        if (size != null && size.length() != 1) throw new EpiError("invalid 'size': it must be a single number");
        int wanted = count(size == null ? Dbl.of(n) : size, "size");
        if (!(n >= 0 && n < 4.5e15) || (n < 1 && wanted > 0)) {
            throw new EpiError("invalid first argument: there is nothing to sample from");
        }
        if (!replace && wanted > n) {
            throw new EpiError("cannot take a sample larger than the population when 'replace = FALSE'");
        }
        return wanted;
    }

    private static int[] positions(Context context, long n, int wanted, boolean replace, double @Nullable [] prob) {
        RandomStream stream = RandomState.stream(context);
        if (prob == null) return Sampling.uniform(stream, (int) n, wanted, replace);
        if (prob.length != n) {
            throw new EpiError("incorrect number of probabilities: " + prob.length + " for " + n + " elements");
        }
        return Sampling.weighted(stream, prob, wanted, replace);
    }

    @Builtin(name = "rmultinom", args = "n, size, prob", help = "Random multinomial counts, a column for each draw.")
    static Value rmultinom(Context context, int n, int size, Vector prob) {
        int classes = prob.length();
        int[] counts = new int[n * classes];
        for (int i = 0; i < n; i++) {
            System.arraycopy(
                    Sampling.multinomial(RandomState.stream(context), size, prob.doubles()),
                    0,
                    counts,
                    i * classes,
                    classes);
        }
        return Int.of(counts).asMatrix(classes, n, prob.names(), null);
    }

    @Builtin(name = "r2dtable", args = "n, r, c", help = "Random two-way tables with given margins.")
    static Value r2dtable(Context context, int n, double[] r, double[] c) {
        if (Vectors.sum(r) != Vectors.sum(c)) throw new EpiError("arguments 'r' and 'c' must have the same sums");
        return Lst.tabulate(
                n,
                i -> Dbl.of(RandomTable.draw(RandomState.stream(context), r, c))
                        .as(Type.INTEGER)
                        .withDim(r.length, c.length));
    }

    @Builtin(
            name = "base::jitter",
            args = "x, factor = 1, amount = NULL",
            help = "Adds a little noise, to separate equal values.")
    static Value jitter(Context context, Vector x, double factor, @Nullable Double amount) {
        double[] values = Elementwise.numbers(1, x)[0];
        double[] finite = Vectors.sorted(Vectors.filter(values, Double::isFinite));
        if (finite.length == 0) return x;
        double range = finite[finite.length - 1] - finite[0];
        double span = range != 0 ? range : finite[0] != 0 ? Math.abs(finite[0]) : 1;
        double unit = Math.pow(10, Math.floor(Math.log10(span)) - 3);
        double[] distinct = RadixOrder.distinct(Vectors.of(finite.length, i -> Math.rint(finite[i] / unit) * unit));
        double gap = IntStream.range(1, distinct.length)
                .mapToDouble(i -> distinct[i] - distinct[i - 1])
                .min()
                .orElse((distinct[0] != 0 ? distinct[0] : span) / 10);
        double reach = amount == null ? factor / 5 * Math.abs(gap) : amount == 0 ? factor * span / 50 : amount;
        return Dbl.tabulate(
                        values.length, i -> values[i] + Variates.uniform(RandomState.stream(context), -reach, reach))
                .withAttributes(x.attributes());
    }
}

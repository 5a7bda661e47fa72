package epi.formula;

import epi.math.linear.Matrix;
import epi.math.linear.Qr;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Function;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The coding matrices of factors: a row for each level, and a column for each coefficient. */
public final class Contrasts {
    private Contrasts() {}

    public static Vector indicators(String[] levels) {
        return Dbl.of(Matrix.identity(levels.length).data()).asMatrix(levels.length, levels.length, levels, levels);
    }

    /** Each level against the base, which is counted from zero. */
    public static Vector treatment(String[] levels, int base) {
        if (base < 0 || base >= levels.length) throw new EpiError("baseline group number out of range");
        return labelled(
                levels,
                Positions.pick(levels, Positions.except(levels.length, base)),
                (i, j) -> i == (j < base ? j : j + 1) ? 1 : 0);
    }

    public static Vector sum(String[] levels) {
        return labelled(levels, null, (i, j) -> i == j ? 1 : i == levels.length - 1 ? -1 : 0);
    }

    public static Vector helmert(String[] levels) {
        return labelled(levels, null, (i, j) -> i <= j ? -1 : i == j + 1 ? i : 0);
    }

    public static Vector polynomial(double[] scores) {
        int n = scores.length;
        requireTwo(n);
        if (n > 95) {
            throw new EpiError("orthogonal polynomials cannot be represented accurately enough for " + (n - 1)
                    + " degrees of freedom");
        }
        double mean = Vectors.sum(scores) / n;
        Qr powers = Qr.of(Matrix.of(n, n, (i, j) -> Math.pow(scores[i] - mean, j)));
        Matrix q = powers.q(n);
        String[] names = Str.array(n - 1, j -> j < 3 ? "." + "LQC".charAt(j) : "^" + (j + 1));
        return Dbl.of(Matrix.of(
                                n,
                                n - 1,
                                (i, j) -> q.get(i, j + 1)
                                        * Math.signum(powers.packed().get(j + 1, j + 1)))
                        .data())
                .asMatrix(n, n - 1, null, names);
    }

    private static void requireTwo(int levels) {
        if (levels < 2) throw new EpiError("contrasts not defined for " + (levels - 1) + " degrees of freedom");
    }

    private static Vector labelled(String[] levels, String @Nullable [] columns, Matrix.Cell cell) {
        requireTwo(levels.length);
        return Dbl.of(Matrix.of(levels.length, levels.length - 1, cell).data())
                .asMatrix(levels.length, levels.length - 1, levels, columns);
    }

    /** A logical or text variable as the factor that a model takes it for. */
    public static Vector asFactor(Vector variable) {
        if (!(variable instanceof Lgl flags)) return Factors.from(variable);
        return Factors.of(
                Positions.of(flags.length(), i -> flags.isNa(i) ? Na.INT : flags.get(i) + 1),
                new String[] {"FALSE", "TRUE"});
    }

    /** The factor's own contrasts, or the name of the default for its kind. */
    public static Value choice(Host host, Vector factor) {
        Value own = factor.attr("contrasts");
        if (own != null) return own;
        Value defaults = host.option("contrasts");
        boolean ordered = factor.inherits("ordered");
        return Str.of(
                defaults.length() == 2
                        ? defaults.strings()[ordered ? 1 : 0]
                        : ordered ? "contr.poly" : "contr.treatment");
    }

    /** The matrix that a choice stands for: itself, or what the function of that name gives. */
    public static Vector matrix(Host host, Value choice, String[] levels) {
        if (!(choice instanceof Str name)) return choice.asVector();
        return name.text(0).equals("contr.treatment")
                ? treatment(levels, 0)
                : host.call(name.text(0), Dots.of(Str.of(levels))).asVector();
    }

    /** A name, function or matrix, as it is stored on a factor. Too few columns are filled out with orthogonal ones. */
    public static Value stored(Host host, Value given, String[] levels, int columns) {
        if (given instanceof Str || given.isNull()) return given;
        Value made = given instanceof Function ? host.call("do.call", Dots.of(given, Lst.of(Str.of(levels)))) : given;
        if (!made.isNumeric()) throw new EpiError("numeric contrasts or contrast name expected");
        Vector matrix = made.asVector();
        int n = levels.length;
        if (matrix.nrow() != n) {
            throw new EpiError("wrong number of contrast matrix rows: " + matrix.nrow() + " for " + n + " levels");
        }
        int have = matrix.ncol();
        double[] cells = Arrays.copyOf(matrix.doubles(), n * columns);
        if (have < columns) {
            Qr basis = Qr.of(Matrix.of(n, have + 1, (i, j) -> j == 0 ? 1 : cells[i + (j - 1) * n]));
            if (basis.rank() != have + 1) throw new EpiError("singular contrast matrix");
            System.arraycopy(basis.q(columns + 1).data(), (have + 1) * n, cells, have * n, (columns - have) * n);
        }
        String[] names = matrix.dimnames(1);
        return Dbl.of(cells)
                .asMatrix(n, columns, levels, names == null ? null : Str.array(columns, j -> j < have ? names[j] : ""));
    }
}

package epi.library.mgcv;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Groups;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** {@code s}, {@code te} and {@code ti}, which describe a term without evaluating its variables. */
final class SmoothSpecs {
    private SmoothSpecs() {}

    /** The arguments that all three have. */
    private record Shared(Dots dots, Lazy by, Value xt, Value id, Value sp, Value pc) {
        String[] variables() {
            String[] names = Str.array(dots.size(), v -> Deparser.label(dots.expr(v)));
            if (names.length == 0) throw new EpiError("a smooth needs at least one covariate");
            for (int v = 0; v < names.length; v++) {
                if (!dots.name(v).isEmpty() && !(dots.expr(v) instanceof Symbol || dots.expr(v) instanceof Call)) {
                    throw new EpiError("unused argument (" + dots.name(v) + " = " + names[v] + ")");
                }
                if (names[v].equals(".")) throw new EpiError("s(.) not supported.");
            }
            if (Groups.of(Str.of(names)).count() < names.length) {
                throw new EpiError("Repeated variables as arguments of a smooth are not permitted");
            }
            return names;
        }

        Lst finish(Lst.Builder fields, String function, String kind) {
            return fields.add("by", Deparser.label(by.expr()))
                    .add("label", function + "(" + String.join(",", variables()) + ")")
                    .add("xt", xt)
                    .add("id", id)
                    .add("sp", sp)
                    .addIfPresent("point.con", pc)
                    .build(kind + ".smooth.spec");
        }
    }

    private static Lst.Builder single(String[] variables, double k, boolean fixed, Value order) {
        return Lst.builder()
                .add("term", variables)
                .add("bs.dim", Math.rint(k))
                .add("fixed", fixed)
                .add("dim", variables.length)
                .add("p.order", order);
    }

    @Builtin(
            name = "s",
            args = "..., k = -1, fx = FALSE, bs = 'tp', m = NA, by = NA, xt = NULL, id = NULL, sp = NULL, pc = NULL",
            help = "A smooth term in the formula of gam().")
    static Value smooth(Shared shared, double k, boolean fx, String bs, Value m) {
        return shared.finish(single(shared.variables(), k, fx, m), "s", bs);
    }

    @Builtin(
            name = {"te", "ti"},
            args = """
            ..., k = NA, bs = 'cr', m = NA, d = NA, by = NA, fx = FALSE, np = TRUE, xt = NULL, id = NULL, sp = NULL, mc = NULL,
            pc = NULL""",
            help = "A tensor product smooth in the formula of gam(); ti() leaves out the main effects.")
    static Value tensor(
            Context context,
            Shared shared,
            double[] k,
            String[] bs,
            Vector m,
            Vector d,
            Vector fx,
            boolean np,
            Value mc) {
        String[] variables = shared.variables();
        int[] widths = d.anyNa() ? Positions.of(variables.length, v -> 1) : d.ints();
        if (Arrays.stream(widths).sum() != variables.length || Vectors.any(widths, width -> width < 1)) {
            throw new EpiError("'d' must add up to the number of covariates");
        }
        for (int length : new int[] {k.length, bs.length, fx.length(), m.length()}) {
            if (length != 1 && length != widths.length) {
                throw new EpiError("'k', 'bs', 'm' and 'fx' must have one element, or one for each margin");
            }
        }
        List<Value> margins = new ArrayList<>();
        for (int j = 0, first = 0; j < widths.length; first += widths[j++]) {
            String kind = bs[j % bs.length];
            if (widths[j] > 1 && List.of("cr", "cs", "ps", "cp").contains(kind)) kind = "tp";
            double size = Double.isNaN(k[j % k.length]) ? Math.pow(5, widths[j]) : k[j % k.length];
            margins.add(single(
                            Arrays.copyOfRange(variables, first, first + widths[j]),
                            size,
                            fx.logicals()[j % fx.length()] == 1,
                            m.element(j % m.length()))
                    .add("xt", shared.xt)
                    .build(kind + ".smooth.spec"));
        }
        return shared.finish(
                Lst.builder()
                        .add("margin", Lst.of(margins))
                        .add("term", variables)
                        .add("dim", variables.length)
                        .add("np", np)
                        .add("inter", context.name().equals("ti"))
                        .add("mc", mc),
                context.name(),
                "tensor");
    }
}

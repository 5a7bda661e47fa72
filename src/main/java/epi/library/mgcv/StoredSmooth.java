package epi.library.mgcv;

import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.additive.CardinalSpline;
import epi.model.additive.DistinctRows;
import epi.model.additive.EvenSpline;
import epi.model.additive.PenalisedBasis;
import epi.model.additive.SmoothBasis;
import epi.model.additive.SmoothTerm;
import epi.model.additive.ThinPlate;
import epi.model.design.Design;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An element of a fit's field {@code smooth}, which holds all that is needed to evaluate the term. */
record StoredSmooth(Lst value) {
    private static final Map<String, String> CLASSES = Map.of(
            "tp",
            "tprs.smooth",
            "cc",
            "cyclic.smooth",
            "ps",
            "pspline.smooth",
            "cp",
            "cpspline.smooth",
            "re",
            "random.effect");

    static Lst describe(Lst spec, PenalisedBasis shape, double[] scales) {
        String kind = spec.classes()[0].replace(".smooth.spec", "");
        SmoothBasis inner = shape.basis() instanceof SmoothBasis.Combined combined ? combined.inner() : shape.basis();
        Lst.Builder fields = Lst.builder()
                .addAll(spec)
                .add(
                        "S",
                        Lst.tabulate(
                                shape.penalties().size(),
                                j -> LabelledMatrices.value(shape.penalties().get(j))))
                .add("S.scale", scales)
                .add("basis", stored(shape.basis()));
        if (inner instanceof CardinalSpline spline) {
            int k = spline.knots().length;
            String[] shares = Str.array(k, j -> Digits.text(100.0 * j / (k - 1), 7, 0) + "%");
            fields.add("xp", Dbl.named(spline.knots(), spline.cyclic() ? null : shares));
        } else if (inner instanceof EvenSpline spline) {
            fields.add("knots", spline.knots());
        }
        Lst record = fields.build(CLASSES.getOrDefault(kind, kind + ".smooth"), "mgcv.smooth");
        if (spec.has("margin") || spec.number("bs.dim") > 0) return record;
        int size = shape.basis() instanceof SmoothBasis.Combined combined
                ? combined.map().rows()
                : shape.basis().at(Matrix.of(1, inner.dimension(), (i, j) -> 1)).cols();
        return record.with("bs.dim", Dbl.of(kind.equals("cc") ? size + 1 : size));
    }

    private static Lst stored(SmoothBasis basis) {
        Lst.Builder fields = Lst.builder();
        if (basis instanceof CardinalSpline spline) {
            fields.add("kind", "cardinal").add("knots", spline.knots()).add("cyclic", spline.cyclic());
        } else if (basis instanceof EvenSpline spline) {
            fields.add("kind", "even")
                    .add("knots", spline.knots())
                    .add("order", spline.order())
                    .add("cyclic", spline.cyclic());
        } else if (basis instanceof ThinPlate plate) {
            fields.add("kind", "plate")
                    .add("shift", plate.shift())
                    .add("knots", LabelledMatrices.value(plate.knots()))
                    .add("order", plate.order())
                    .add("map", LabelledMatrices.value(plate.map()));
        } else if (basis instanceof SmoothBasis.Indicators cells) {
            fields.add("kind", "indicators").add("levels", cells.levels());
        } else if (basis instanceof SmoothBasis.Tensor tensor) {
            fields.add("kind", "tensor").add("margins", Lst.of(Items.map(tensor.margins(), StoredSmooth::stored)));
        } else if (basis instanceof SmoothBasis.Combined combined) {
            fields.add("kind", "combined")
                    .add("inner", stored(combined.inner()))
                    .add("map", LabelledMatrices.value(combined.map()));
        }
        return fields.build();
    }

    private static SmoothBasis restored(Value stored) {
        Lst x = stored.asList();
        return switch (x.text("kind")) {
            case "cardinal" -> new CardinalSpline(x.numbers("knots"), x.number("cyclic") == 1);
            case "even" -> new EvenSpline(x.numbers("knots"), (int) x.number("order"), x.number("cyclic") == 1);
            case "plate" ->
                new ThinPlate(
                        x.numbers("shift"),
                        LabelledMatrices.of(x.get("knots")),
                        (int) x.number("order"),
                        LabelledMatrices.of(x.get("map")));
            case "indicators" -> new SmoothBasis.Indicators(x.get("levels").ints());
            case "tensor" ->
                new SmoothBasis.Tensor(Items.map(x.vector("margins").elements(), StoredSmooth::restored));
            default -> new SmoothBasis.Combined(restored(x.get("inner")), LabelledMatrices.of(x.get("map")));
        };
    }

    static Matrix covariates(Lst frame, Lst smooth) {
        List<double[]> columns = new ArrayList<>();
        for (String name : smooth.texts("term")) {
            Vector column = GamFormula.column(frame, name);
            if (column.ncol() > 1) throw new EpiError("a smooth of a matrix, '" + name + "', is not supported");
            columns.add((column instanceof Str ? Factors.from(column) : column).doubles());
        }
        return Matrix.ofColumns(frame.nrow(), columns);
    }

    static @Nullable Vector by(Lst frame, Lst smooth) {
        if (smooth.text("by").equals("NA")) return null;
        Vector by = GamFormula.column(frame, smooth.text("by"));
        if (by.ncol() > 1) throw new EpiError("a matrix as 'by' is not supported");
        return by instanceof Str ? Factors.from(by) : by;
    }

    /** What the term is multiplied by in each row; null for 1. */
    static double @Nullable [] multiplier(Lst frame, Lst smooth) {
        Vector by = by(frame, smooth);
        if (by == null) return null;
        if (!smooth.has("by.level")) return by.doubles();
        int code = Str.of(Factors.levels(by)).indexOf(smooth.text("by.level")) + 1;
        int[] codes = by.ints();
        return Vectors.of(codes.length, i -> codes[i] == Na.INT ? Double.NaN : codes[i] == code ? 1 : 0);
    }

    String label() {
        return value.text("label");
    }

    int[] columns() {
        return Positions.range((int) value.number("first.para") - 1, (int) value.number("last.para"));
    }

    boolean isRandom() {
        return value.inherits("random.effect");
    }

    boolean hasFactor(Lst frame) {
        return Items.any(
                value.texts("term"), name -> GamFormula.column(frame, name).isFactor());
    }

    /** The basis at some points; NaN where a covariate is not finite. */
    Matrix at(Matrix points) {
        int[] known = Vectors.which(points.rows(), i -> Vectors.allFinite(points.row(i)));
        Matrix found = restored(value.get("basis")).at(points.selectRows(known));
        if (known.length == points.rows()) return found;
        return Matrix.of(points.rows(), found.cols(), (i, j) -> {
            int row = Arrays.binarySearch(known, i);
            return row < 0 ? Double.NaN : found.get(row, j);
        });
    }

    List<Design.Part> parts(Lst frame) {
        DistinctRows data = DistinctRows.of(covariates(frame, value));
        return SmoothTerm.parts(data, at(data.points()), multiplier(frame, value));
    }
}

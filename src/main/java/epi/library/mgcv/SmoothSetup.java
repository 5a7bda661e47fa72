package epi.library.mgcv;

import epi.eval.Context;
import epi.formula.ModelFrame;
import epi.library.fit.Models;
import epi.library.support.Named;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.additive.DistinctRows;
import epi.model.additive.PenalisedBasis;
import epi.model.additive.SmoothRecipe;
import epi.model.additive.SmoothTerm;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes the terms of a model from the descriptions of its smooths and its frame. */
final class SmoothSetup {
    private final Context context;
    private final ModelFrame frame;
    private final Lst knots;
    private final boolean select;
    private final List<SmoothTerm> terms = new ArrayList<>();
    private final List<Value> records = new ArrayList<>();
    private final List<String> parameterNames = new ArrayList<>();
    private final List<Double> parameterValues = new ArrayList<>();
    private final Map<String, int[]> linked = new HashMap<>();
    private final Set<Integer> exchanged;
    private int columns;
    private int shrunken;

    /** @param exchanged which of the "cs" bases, counted from 0, have their straight lines exchanged */
    SmoothSetup(
            Context context,
            ModelFrame frame,
            Lst knots,
            boolean select,
            int parametricColumns,
            Set<Integer> exchanged) {
        this.exchanged = exchanged;
        this.context = context;
        this.frame = frame;
        this.knots = knots;
        this.select = select;
        columns = parametricColumns;
    }

    List<SmoothTerm> terms() {
        return terms;
    }

    /** The number of "cs" bases. */
    int shrunken() {
        return shrunken;
    }

    /** What the fit keeps of each term. */
    Lst records() {
        return Lst.of(records);
    }

    String[] parameterNames() {
        return parameterNames.toArray(new String[0]);
    }

    /** Each smoothing parameter as its term gives it, or else as the model does; negative if it is to be estimated. */
    double[] parameters(double @Nullable [] given) {
        if (given != null && given.length < parameterValues.size()) {
            throw new EpiError("'sp' needs " + parameterValues.size() + " smoothing parameters, for "
                    + Names.listed(parameterNames()));
        }
        return Vectors.of(parameterValues.size(), k -> {
            double value = Double.isNaN(parameterValues.get(k)) && given != null ? given[k] : parameterValues.get(k);
            return Double.isNaN(value) ? -1 : value;
        });
    }

    void add(Lst spec) {
        try {
            addTerms(spec);
        } catch (IllegalArgumentException refusal) {
            throw new EpiError(refusal.getMessage() + "\nThe term is " + spec.text("label"), refusal);
        }
    }

    private void addTerms(Lst spec) {
        DistinctRows data = DistinctRows.of(StoredSmooth.covariates(frame.value(), spec));
        if (!Vectors.allFinite(data.points().data())) Models.requireFinite(frame);
        PenalisedBasis raw =
                spec.has("margin") ? tensor(spec, data) : recipe(spec).build(data, context::warn);
        if (isFixed(spec)) raw = new PenalisedBasis(raw.basis(), List.of());
        double[] scales = raw.scales(data);
        PenalisedBasis shape = raw.dividedBy(scales);
        Vector by = StoredSmooth.by(frame.value(), spec);
        boolean varying = by != null && !by.isFactor() && Groups.of(by).count() > 1;
        if (spec.has("point.con")) {
            shape = shape.through(point(spec));
        } else if (!varying && needsCentring(spec)) {
            shape = shape.centred(data);
        }
        if (select) shape = shape.selectable();
        Lst record = StoredSmooth.describe(spec, shape, scales);
        if (by == null) {
            addOne(record, shape, data);
        } else if (!by.isFactor()) {
            addOne(record.with("label", spec.text("label") + ":" + spec.text("by")), shape, data);
        } else {
            String[] levels = Factors.levels(by);
            // The curves of an ordered factor are differences from its first level.
            for (int level = by.inherits("ordered") ? 1 : 0; level < levels.length; level++) {
                addOne(
                        record.with("label", spec.text("label") + ":" + spec.text("by") + levels[level])
                                .with("by.level", levels[level]),
                        shape,
                        data);
            }
        }
    }

    private void addOne(Lst record, PenalisedBasis shape, DistinctRows data) {
        int count = shape.penalties().size();
        int[] parameters;
        if (record.get("id").isNull()) {
            parameters = newParameters(record, count);
        } else {
            String id = record.get("id").strings()[0];
            if (records.stream().map(Value::asList).anyMatch(other -> sharesId(other, record))) {
                throw new EpiError(
                        "'id' is supported only among smooths of the same covariates, such as those of a 'by' factor");
            }
            parameters = linked.computeIfAbsent(id, key -> newParameters(record, count));
            if (parameters.length != count)
                throw new EpiError("smooths with the same 'id' must have as many penalties");
        }
        int width = shape.basis().at(data.points().selectRows(new int[] {0})).cols();
        terms.add(new SmoothTerm(shape, data, StoredSmooth.multiplier(frame.value(), record), parameters));
        records.add(record.with("df", Int.of(width))
                .with("first.para", Dbl.of(columns + 1))
                .with("last.para", Dbl.of(columns + width))
                .with("sp.index", Int.fromPositions(parameters)));
        columns += width;
    }

    private static boolean sharesId(Lst one, Lst other) {
        return Equality.identical(one.get("id"), other.get("id"))
                && !Arrays.equals(one.texts("term"), other.texts("term"));
    }

    private int[] newParameters(Lst record, int count) {
        double[] given = record.get("sp").doubles();
        if (given.length > 0 && given.length != count) {
            throw new EpiError("incorrect number of smoothing parameters supplied for a smooth term\n"
                    + record.text("label") + " has " + count);
        }
        int first = parameterNames.size();
        for (int j = 0; j < count; j++) {
            parameterNames.add(record.text("label") + (count > 1 ? Integer.toString(j + 1) : ""));
            parameterValues.add(given.length > 0 ? given[j] : Double.NaN);
        }
        return Positions.range(first, first + count);
    }

    private static boolean isFixed(Lst spec) {
        return spec.has("fixed") && spec.vector("fixed").logicals()[0] == 1;
    }

    private static boolean needsCentring(Lst spec) {
        if (!spec.has("margin")) return !spec.inherits("re.smooth.spec");
        return spec.vector("inter").logicals()[0] == 0
                && Items.all(spec.vector("margin").elements(), margin -> needsCentring(margin.asList()));
    }

    private static double[] point(Lst spec) {
        Vector given = spec.vector("point.con");
        String[] variables = spec.texts("term");
        if (given.length() < variables.length)
            throw new EpiError("supply a value for each variable for a point constraint");
        return Vectors.select(
                given.doubles(),
                given.names() == null
                        ? Vectors.range(variables.length)
                        : Subscripts.bounded(
                                Str.of(variables), given.asMatrix(given.length(), 1, given.names(), null), 0));
    }

    private PenalisedBasis tensor(Lst spec, DistinctRows data) {
        Lst margins = spec.list("margin");
        int[] chosen = spec.vector("mc").logicals();
        List<PenalisedBasis> built = new ArrayList<>();
        int first = 0;
        for (int j = 0; j < margins.length(); j++) {
            Lst margin = margins.get(j).asList();
            boolean centred = spec.vector("inter").logicals()[0] == 1
                    && needsCentring(margin)
                    && (j >= chosen.length || chosen[j] == 1);
            built.add(recipe(margin)
                    .margin(data, first, centred, spec.vector("np").logicals()[0] == 1, context::warn));
            first += margin.texts("term").length;
        }
        return PenalisedBasis.tensor(built, j -> isFixed(margins.get(j).asList()));
    }

    private SmoothRecipe recipe(Lst spec) {
        String[] variables = spec.texts("term");
        List<double[]> given =
                Arrays.stream(variables).filter(knots::has).map(knots::numbers).toList();
        if (!given.isEmpty()
                && (given.size() < variables.length
                        || Items.any(
                                given,
                                x -> x.length != given.get(0).length || x.length == 0 || !Vectors.allFinite(x)))) {
            throw new EpiError("'knots' must give as many finite values for each covariate of a smooth");
        }
        Named extra = spec.get("xt") instanceof Lst list ? Named.of(list) : Named.NONE;
        if (extra.without("max.knots", "seed").dots().size() > 0)
            throw new EpiError("'xt' supports only max.knots and seed");
        Vector orders = spec.vector("p.order");
        return new SmoothRecipe(
                spec.classes()[0].replace(".smooth.spec", ""),
                (int) spec.number("bs.dim"),
                orders.length() == 0 || orders.isNa(0)
                        ? new int[0]
                        : Vectors.map(orders.ints(), m -> m == Na.INT ? 2 : m),
                given.isEmpty() ? null : Matrix.ofColumns(given.get(0).length, given),
                Positions.of(variables.length, v -> {
                    Vector column = GamFormula.column(frame.value(), variables[v]);
                    if (column instanceof Str) {
                        throw new EpiError(
                                "'" + variables[v] + "' is text\nA smooth needs numbers, or for bs = \"re\" a factor");
                    }
                    return column.isFactor() ? Factors.levels(column).length : 0;
                }),
                extra.integer("max.knots", 2000),
                extra.integer("seed", 1),
                spec.inherits("cs.smooth.spec") && exchanged.contains(shrunken++));
    }
}

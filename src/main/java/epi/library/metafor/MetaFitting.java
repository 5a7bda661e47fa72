package epi.library.metafor;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.ModelClass;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.LogLikelihood;
import epi.library.fit.Models;
import epi.library.support.LabelledMatrices;
import epi.library.support.Named;
import epi.library.support.PValues;
import epi.library.support.Variables;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.design.Design;
import epi.model.design.LeastSquares;
import epi.model.inference.Wald;
import epi.model.meta.EffectSize;
import epi.model.meta.MetaRegression;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Subscripts;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code rma}. */
final class MetaFitting {
    static final String INTERCEPT = "intrcpt";

    static final String FINER =
            "these effects are small, so tau^2 is solved for more finely than in R, whose digits may differ.";

    private MetaFitting() {}

    /** A meta-analysis or meta-regression. */
    @ModelClass(name = "rma")
    static final class MetaView extends Fitted {
        @Override
        public Vector coefficients() {
            return Dbl.named(numbers("beta"), value().vector("beta").dimnames(0));
        }

        @Override
        protected Matrix variance() {
            return LabelledMatrices.of(value().get("vb"));
        }

        @Override
        protected Value nobs() {
            return Dbl.of(number("k") - (isRestricted() ? number("p") : 0));
        }

        boolean isRestricted() {
            return value().text("method").equals("REML");
        }

        @Override
        public double referenceDf() {
            return Double.isNaN(number("ddf")) ? Double.POSITIVE_INFINITY : number("ddf");
        }

        @Override
        protected LogLikelihood logLik() {
            if (!value().has("parms")) return super.logLik();
            return new LogLikelihood(
                    model(value()).logLikelihood(number("tau2"), isRestricted()), number("parms"), nobs().doubles()[0]);
        }

        @Override
        public int[] assignment() {
            if (!value().has("assign")) throw unsupported();
            return value().vector("assign").ints();
        }
    }

    static MetaRegression model(Lst fit) {
        return new MetaRegression(LabelledMatrices.of(fit.get("X")), fit.numbers("yi"), fit.numbers("vi"));
    }

    static boolean isCommon(String method) {
        return List.of("EE", "FE", "CE").contains(method);
    }

    @Builtin(
            name = {"rma", "rma.uni"},
            args =
                    "yi, vi, sei, !weights, " + Studies.SUMMARIES
                            + "mods, !scale, measure = 'GEN', data, slab, subset, add = 0.5, to = 'only0', drop00 = FALSE, "
                            + "intercept = TRUE, method = 'REML', !weighted = TRUE, test = 'z', level = 95, btt, !att, tau2, ~verbose, digits, ~control, !..., knha = FALSE",
            help = "A meta-analysis or meta-regression, with equal or random effects.")
    static Value rma(Context context, Dots arguments) {
        Studies studies = Studies.of(context, arguments);
        Named options = studies.options();
        Value given = studies.get("yi");
        Value moderators = Formulas.isFormula(given) ? given : studies.get("mods");
        List<EffectSize> all;
        if (given instanceof Call formula && Formulas.isFormula(formula)) {
            given = context.eval(
                    Null.or(Formulas.left(formula)), Variables.scope(context, studies.data(), context.env()));
            all = effects(
                    given.doubles(),
                    studies.has("vi")
                            ? studies.columns("vi").data()
                            : Vectors.map(studies.columns("sei").data(), s -> s * s));
        } else if (given instanceof Lst table && table.inherits("escalc")) {
            given = table.get(table.attrOrNull("yi.names").strings()[0]);
            all = effects(
                    given.doubles(), table.numbers(table.attrOrNull("vi.names").strings()[0]));
        } else {
            all = studies.effects(options.text("measure", "GEN"));
        }
        Lst.Builder fields = Lst.builder();
        Vector design = design(studies, moderators, all.size(), fields);
        Matrix whole = LabelledMatrices.of(design);
        int[] chosen = studies.subset(all.size());
        int[] rows = Vectors.filter(chosen, i -> all.get(i).isKnown() && !Vectors.anyNaN(whole.row(i)));
        if (rows.length == 0) throw new EpiError("Processing terminated since k = 0.");
        if (rows.length < chosen.length)
            context.warn(chosen.length - rows.length + " studies with NAs omitted from model fitting.");
        double[] y = Vectors.of(rows.length, i -> all.get(rows[i]).value());
        double[] v = Vectors.of(rows.length, i -> all.get(rows[i]).variance());
        if (Vectors.any(v, variance -> variance <= 0))
            throw new EpiError("rma() in epi needs positive sampling variances");
        int[] kept = LeastSquares.once(Design.of(whole.selectRows(rows)), Vectors.filled(y.length, 1), y, 1e-7)
                .kept();
        if (kept.length < whole.cols()) context.warn("Redundant predictors dropped from the model.");
        if (studies.has("ai"))
            fields.add(
                    "tables",
                    LabelledMatrices.value(
                            studies.corrected(studies.tables(false), false).selectRows(rows)));
        String[] labels = studies.labels(all.size());
        if (labels == null && given.attr("slab") instanceof Str own && own.length() == all.size()) labels = own.data();
        Lst known = fields.add("yi", y)
                .add("vi", v)
                .add(
                        "X",
                        LabelledMatrices.value(whole.select(rows, kept), null, Positions.pick(design.labels(1), kept)))
                .add(
                        "slab",
                        labels == null
                                ? Int.fromPositions(rows)
                                : Str.of(labels).select(rows))
                .add(
                        "measure",
                        !context.has("measure") && given.attr("measure") instanceof Str own
                                ? own.text(0)
                                : options.text("measure", "GEN"))
                .add("method", options.text("method", "REML"))
                .add("test", options.flag("knha", false) ? "knha" : options.choice("test", "z", "t", "knha", "hksj"))
                .add("level", 1 - Studies.level(options.number("level", 95)))
                .add("digits", options.integer("digits", 4))
                .add("ids", Int.fromPositions(rows))
                .add("k.all", all.size())
                .add("tau2.fix", options.has("tau2"))
                .add("tau2", options.number("tau2", 0))
                .add("call", context.matchedCall())
                .build();
        if (known.has("assign"))
            known = known.with("assign", known.vector("assign").select(kept));
        if (known.text("method").matches("REML|ML|EB|PM")
                && model(known).isSmall(known.text("method").equals("PM"))) context.note(FINER);
        return estimate(known, options.get("btt"));
    }

    private static List<EffectSize> effects(double[] y, double[] v) {
        if (y.length != v.length) throw new EpiError("Length of 'yi' and 'vi' (or 'sei') are not the same.");
        return Positions.each(y.length, i -> new EffectSize(y[i], v[i]));
    }

    private static Vector design(Studies studies, Value moderators, int count, Lst.Builder fields) {
        Context context = studies.context();
        if (moderators instanceof Call formula
                && Formulas.isFormula(formula)
                && !Formulas.right(formula).isNumeric()) {
            Terms terms =
                    Terms.of(Formulas.of(null, Formulas.right(formula), formula.attr(".Environment")), studies.data());
            ModelFrame frame = Models.builder(context, terms, studies.data(), Null.VALUE)
                    .dropUnusedLevels(true)
                    .build();
            if (frame.rows() != count)
                throw new EpiError("the moderators must have a value for each of the " + count + " studies");
            ModelMatrix matrix = Models.matrix(context, frame, null);
            fields.add(
                            "terms",
                            Terms.of(
                                            Formulas.of(
                                                    Symbol.of("yi"),
                                                    Formulas.right(formula),
                                                    formula.attr(".Environment")),
                                            studies.data())
                                    .value())
                    .add("assign", matrix.assign());
            return LabelledMatrices.value(
                    matrix.design().toMatrix(),
                    null,
                    Items.strings(matrix.names(), name -> name.replace("(Intercept)", INTERCEPT)));
        }
        Matrix x = moderators.isNull() || moderators instanceof Call
                ? Matrix.zeros(count, 0)
                : LabelledMatrices.of(moderators);
        if (x.rows() != count)
            throw new EpiError("the moderators must have a value for each of the " + count + " studies");
        int first = studies.options().flag("intercept", true) || x.cols() == 0 ? 1 : 0;
        String[] own = moderators.isFrame()
                ? moderators.asVector().names()
                : moderators.isMatrix() ? moderators.asVector().dimnames(1) : null;
        return LabelledMatrices.value(
                Matrix.of(count, first + x.cols(), (i, j) -> j < first ? 1 : x.get(i, j - first)),
                null,
                Str.array(
                        first + x.cols(),
                        j -> j < first
                                ? INTERCEPT
                                : own != null ? own[j - first] : "mods" + (x.cols() == 1 ? "" : j - first + 1)));
    }

    static MetaRegression.Estimator estimator(String method) {
        return Stream.of(MetaRegression.Estimator.values())
                .filter(known -> known.name().equals(method))
                .findFirst()
                .orElseThrow(() -> new EpiError("epi does not support method = \"" + method
                        + "\"\nIt has EE, FE, DL, HE, HS, SJ, ML, REML, EB and PM"));
    }

    /** The studies and settings, with the fields that the estimates add. */
    static Lst estimate(Lst known, @Nullable Value tested) {
        MetaRegression model = model(known);
        String[] names = known.vector("X").labels(1);
        String method = known.text("method");
        boolean common = isCommon(method);
        boolean fixed = known.number("tau2.fix") == 1;
        int k = model.y().length;
        int df = model.df();
        if (df == 0 && k > 1 && !common && !fixed)
            throw new EpiError("Number of parameters to be estimated is larger than the number of observations.");
        double tau2 = common ? 0 : fixed ? known.number("tau2") : model.heterogeneity(estimator(method));
        MetaRegression.Weighted fit = model.at(tau2);
        String test = df == 0 ? "z" : known.text("test");
        Estimates all = new Estimates(names, fit.beta(), fit.covariance().scale(test.length() > 1 ? fit.q() / df : 1));
        boolean intercept = names[0].equals(INTERCEPT);
        double q = df == 0 ? 0 : model.at(0).q();
        double h2 = df == 0 ? 1 : common ? q / df : 1 + tau2 / model.typicalVariance();
        Lst.Builder fields = coefficients(
                        all, test.equals("z") ? Double.POSITIVE_INFINITY : df, 1 - known.number("level"))
                .add("tau2", tau2)
                .add("se.tau2", common || fixed || df == 0 ? Na.DOUBLE : model.error(estimator(method), tau2))
                .add("k", k)
                .add("p", names.length)
                .add("parms", names.length + (common || fixed ? 0.0 : 1.0))
                .add("int.only", intercept && names.length == 1)
                .add("QE", q)
                .add("QEp", df == 0 ? 1 : PValues.chiSquared(q, df))
                .add("I2", Math.max(0, 100 - 100 / h2))
                .add("H2", h2)
                .addAll(moderatorTest(all, tested, test.equals("z") ? Na.DOUBLE : df));
        if (intercept && names.length > 1 && !fixed) {
            MetaRegression alone = new MetaRegression(model.x().selectColumns(new int[] {0}), model.y(), model.v());
            double before = common ? alone.at(0).q() / alone.df() : alone.heterogeneity(estimator(method));
            fields.add("R2", before > 0 ? Math.max(0, 100 - 100 * (common ? h2 : tau2) / before) : 0);
        }
        Lst found = fields.build();
        for (int j = 0; j < known.length(); j++) {
            if (!found.has(known.name(j))) found = found.with(known.name(j), known.get(j));
        }
        return found.withClass("rma.uni", "rma");
    }

    /** Of the coefficients chosen by position or by pattern; by default all but the intercept. */
    static Lst moderatorTest(Estimates all, @Nullable Value tested, double df) {
        int p = all.size();
        int[] chosen = tested == null
                ? Positions.range(p > 1 && all.names()[0].equals(INTERCEPT) ? 1 : 0, p)
                : tested instanceof Str patterns
                        ? Vectors.which(
                                p,
                                j -> Items.any(
                                        patterns.data(),
                                        pattern -> java.util.regex.Pattern.compile(pattern)
                                                .matcher(all.names()[j])
                                                .find()))
                        : Arrays.stream(Subscripts.resolve(tested, p, null))
                                .filter(j -> j >= 0 && j < p)
                                .distinct()
                                .sorted()
                                .toArray();
        if (chosen.length == 0)
            throw new EpiError("'btt' matches none of the coefficients\nThey are " + Names.listed(all.names()));
        Estimates some = all.select(chosen);
        double chi = Wald.jointly(some.values(), some.covariance()).statistic();
        int m = chosen.length;
        return Lst.builder()
                .add("btt", Int.fromPositions(chosen))
                .add("QM", Double.isNaN(df) ? chi : chi / m)
                .add("QMdf", new double[] {m, df})
                .add("QMp", Double.isNaN(df) ? PValues.chiSquared(chi, m) : PValues.f(chi / m, m, df))
                .build();
    }

    static Lst.Builder coefficients(Estimates all, double df, double level) {
        IntFunction<Wald> test = j -> new Wald(all.values()[j], all.standardErrors()[j], df);
        Value beta = Dbl.of(all.values()).asMatrix(all.size(), 1, all.names(), null);
        return Lst.builder()
                .add("b", beta)
                .add("beta", beta)
                .add("se", all.standardErrors())
                .add("zval", Vectors.of(all.size(), j -> test.apply(j).statistic()))
                .add("pval", Vectors.of(all.size(), j -> test.apply(j).p()))
                .add(
                        "ci.lb",
                        Vectors.of(
                                all.size(), j -> test.apply(j).interval(level).lower()))
                .add(
                        "ci.ub",
                        Vectors.of(
                                all.size(), j -> test.apply(j).interval(level).upper()))
                .add("vb", LabelledMatrices.value(all.covariance(), all.names(), all.names()))
                .add("ddf", Double.isFinite(df) ? df : Na.DOUBLE);
    }
}

package epi.library.lme4;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.formula.Formulas;
import epi.formula.ModelFrame;
import epi.formula.ModelMatrix;
import epi.formula.Terms;
import epi.library.fit.Models;
import epi.library.support.Variables;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.model.glm.Link;
import epi.value.Dbl;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Predictions with all, some or none of the random effects. */
final class MixedPredictions {
    private MixedPredictions() {}

    /** The levels of the factors that some terms use. */
    static Lst levelsOf(ModelFrame frame, Terms terms) {
        Lst all = frame.levels();
        List<String> used = List.of(terms.columnNames());
        return all.pick(Vectors.which(all.length(), j -> used.contains(all.name(j))));
    }

    @Builtin(
            name = "predict.merMod",
            args =
                    "object, newdata = NULL, !newparams = NULL, re.form = NULL, random.only = FALSE, !terms = NULL, "
                            + "type = c('link', 'response'), allow.new.levels = FALSE, !na.action = na.pass, se.fit = FALSE, ~...",
            help = "Predictions from a mixed model; re.form = NA leaves out the random effects.")
    static Value predict(
            Context context,
            Lst object,
            @Nullable Value newdata,
            @Nullable Value form,
            boolean randomOnly,
            String type,
            boolean allowNew,
            boolean withErrors) {
        MixedView fit = MixedView.of(context, object);
        ModelFrame rows = newdata == null ? fit.frame() : fit.newFrame(newdata, null);
        double[] eta = randomOnly ? new double[rows.rows()] : fit.predictor(rows);
        if (newdata != null && !randomOnly && rows.extra("offset") != null)
            context.note("these predictions include the offset; R leaves it out for new data.");
        List<MixedFormula.Bar> wanted = form == null
                ? fit.formula().bars()
                : form instanceof Lgl flag && flag.anyNa()
                        ? List.of()
                        : MixedFormula.of(Models.formula(context, form)).bars();
        if (!wanted.isEmpty()) {
            MixedCall setup = fit.setup();
            Lst modes = MixedParts.ranef(context, object, false, false, null);
            for (MixedFormula.Bar bar : wanted) add(setup, bar, modes, newdata, allowNew, eta);
        }
        Link link = fit.family().link();
        double[] values = type.equals("link") ? eta : link.inverse(eta);
        Vector result = Dbl.tabulate(eta.length, i -> Double.isNaN(eta[i]) ? Na.DOUBLE : values[i])
                .withAttr("names", rows.rowLabels());
        if (!withErrors) return newdata == null ? fit.padded(result) : result;
        if (!wanted.isEmpty() || randomOnly)
            throw new EpiError("predict() in epi has 'se.fit' for a mixed model only with re.form = NA");
        Matrix x = fit.matrix(rows).design().toMatrix();
        Matrix covariance = fit.variance();
        double[] slope = type.equals("link") ? Vectors.filled(eta.length, 1) : link.slope(eta);
        Vector errors = Dbl.tabulate(
                        eta.length, i -> Math.abs(slope[i]) * Math.sqrt(covariance.quadraticForm(x.row(i))))
                .withAttr("names", rows.rowLabels());
        return Lst.builder()
                .add("fit", newdata == null ? fit.padded(result) : result)
                .add("se.fit", newdata == null ? fit.padded(errors) : errors)
                .build();
    }

    private static void add(
            MixedCall setup, MixedFormula.Bar bar, Lst modes, @Nullable Value newdata, boolean allowNew, double[] eta) {
        Context context = setup.context();
        if (!(modes.get(bar.groupLabel()) instanceof Lst table))
            throw new EpiError("grouping factors specified in re.form that were not present in original model");
        ModelFrame own = setup.frame();
        Terms terms = own.terms().rebuilt(bar.columns());
        Int groups;
        ModelMatrix columns = MixedCall.design(context, terms, own, Null.VALUE);
        if (newdata == null) {
            groups = MixedCall.groups(context, bar, expr -> own.value().get(Formulas.columnName(expr)));
        } else {
            Env scope = Variables.scope(
                    context,
                    Models.data(context, newdata),
                    Objects.requireNonNullElse(own.terms().environment(), context.env()));
            groups = MixedCall.groups(context, bar, expr -> context.eval(expr, scope));
            ModelFrame rows = Models.newFrame(context, terms, levelsOf(own, terms), null, newdata, null);
            columns = MixedCall.design(context, terms, rows, columns.contrasts());
        }
        if (groups.length() != eta.length)
            throw new EpiError("'newdata' needs a column for " + bar.groupLabel() + ", or use re.form = NA");
        Str labels = Str.of(context.strings(groups));
        int[] at = Groups.match(labels, Frames.rowLabels(table));
        int[] unseen = Vectors.which(at.length, i -> at[i] < 0);
        if (unseen.length > 0 && !allowNew) {
            throw new EpiError("new levels detected in newdata: "
                    + Arrays.stream(labels.select(unseen).data())
                            .distinct()
                            .limit(10)
                            .collect(Collectors.joining(", "))
                    + "\nWith allow.new.levels = TRUE they get the average effect");
        }
        for (int a = 0; a < columns.names().length; a++) {
            if (!table.has(columns.names()[a]))
                throw new EpiError("random effects specified in re.form that were not present in original model");
            double[] effects = table.numbers(columns.names()[a]);
            double[] z = columns.design().column(a);
            for (int i = 0; i < eta.length; i++) eta[i] += z[i] * (at[i] < 0 ? 0 : effects[at[i]]);
        }
    }
}

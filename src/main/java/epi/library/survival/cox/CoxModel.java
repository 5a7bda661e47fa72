package epi.library.survival.cox;

import epi.eval.ModelClass;
import epi.library.support.LabelledMatrices;
import epi.library.survival.SurvivalFit;
import epi.math.linear.Matrix;
import epi.model.survival.Cox;
import epi.value.Dots;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** A fit of {@code coxph} or {@code clogit}. */
@ModelClass(
        name = "coxph",
        methods = {"vcov", "nobs", "extractAIC"})
public final class CoxModel extends SurvivalFit {
    private @Nullable CoxFit records;

    @Override
    public boolean modelsHazard() {
        return true;
    }

    @Override
    public String ratioName() {
        return value().inherits("clogit") ? "OR" : "HR";
    }

    @Override
    public Value subjects() {
        return value().get("n");
    }

    @Override
    protected boolean hasIntercept() {
        return false;
    }

    @Override
    public String link() {
        return "log";
    }

    /** The events are what BIC counts. */
    @Override
    protected Value nobs() {
        return value().get("nevent");
    }

    @Override
    public double errorDf() {
        return rows() - estimates().estimable().length;
    }

    @Override
    public int[] assignment() {
        if (!(value().get("assign") instanceof Lst byTerm)) return super.assignment();
        int[] assign = new int[names().length];
        Str labels = Str.of(terms().labels());
        for (int t = 0; t < byTerm.length(); t++) {
            for (int column : byTerm.get(t).ints()) assign[column - 1] = labels.indexOf(byTerm.name(t)) + 1;
        }
        return assign;
    }

    @Override
    public Matrix scores() {
        Dots arguments = Dots.of(value().with("na.action", Null.VALUE))
                .and("type", "score")
                .and("weighted", true);
        return LabelledMatrices.of(context().invoke("residuals", arguments));
    }

    @Override
    public Size without(IntPredicate left) {
        if (records == null) {
            records = new CoxFit(context(), value());
            records.noteRefitting();
        }
        Cox.Fit part = records.refit(left.negate());
        return new Size(-2 * part.logLikelihood(), -part.rank());
    }
}

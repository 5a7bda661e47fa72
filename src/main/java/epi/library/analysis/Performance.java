package epi.library.analysis;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.graphics.Plot;
import epi.library.support.Named;
import epi.math.linear.Vectors;
import epi.model.inference.ChiSquare;
import epi.model.inference.Interval;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Lst;
import epi.value.Positions;
import epi.value.Value;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How well a model predicts: its calibration and its discrimination. */
final class Performance {
    private Performance() {}

    @Builtin(
            name = "calibration",
            args = "obj, newdata = NULL, time = NULL, groups = 10",
            help =
                    "Observed against predicted risk, overall and by decile, for a binomial glm or for a coxph fit at a time.")
    static Value calibration(Context context, Lst fit, @Nullable Value data, @Nullable Double time, int groups) {
        Prognosis prognosis = Prognosis.of(context, fit, data);
        if (prognosis.isSurvival() != (time != null)) {
            throw new EpiError("'time' must be given for a Cox model, and only then");
        }
        double horizon = Objects.requireNonNullElse(time, 0.0);
        if (horizon > Vectors.finiteRange(prognosis.time(), new double[1])[1]) {
            throw new EpiError("'time' is beyond the longest follow-up");
        }
        if (groups < 3) throw new EpiError("'groups' must be at least 3");
        double[] risks = risks(context, fit, prognosis, horizon);
        double[] cuts = Arrays.stream(context.invoke(
                                "quantile", Dbl.of(risks), Dbl.tabulate(groups - 1, k -> (k + 1.0) / groups))
                        .doubles())
                .toArray();
        int[][] members = Arrays.stream(Groups.members(
                        Arrays.stream(risks)
                                .mapToInt(risk -> Vectors.count(cuts.length, k -> cuts[k] < risk))
                                .toArray(),
                        groups))
                .filter(group -> group.length > 0)
                .toArray(int[][]::new);
        java.util.function.Function<int[], double[]> summary = people -> {
            double predicted = Vectors.sum(Vectors.select(risks, people)) / people.length;
            double observed = prognosis.observedRisk(people, horizon);
            return Findings.numbers(people.length, predicted, observed, observed / predicted);
        };
        Findings.Rows rows = new Findings.Rows();
        double statistic = 0;
        for (int k = 0; k < members.length; k++) {
            double[] row = summary.apply(members[k]);
            rows.add(Integer.toString(k + 1), row);
            statistic += row[0] * Math.pow(row[2] - row[1], 2) / (row[1] * (1 - row[1]));
        }
        String[] columns = {"N", "Predicted", "Observed", "O/E"};
        int df = members.length - (prognosis.isSurvival() ? 1 : data == null ? 2 : 0);
        return new Findings("Calibration of the predicted risk"
                        + (time == null ? "" : " at time " + Digits.text(time, 7, 0))
                        + (data == null ? ", in the data of the fit" : ", in new data"))
                .add(
                        "overall",
                        new Findings.Rows()
                                .add("All", summary.apply(Positions.range(0, risks.length)))
                                .table(columns))
                .add("groups", rows.table(columns))
                .tests(new Findings.Rows()
                        .add(
                                prognosis.isSurvival() ? "Nam-D'Agostino" : "Hosmer-Lemeshow",
                                new ChiSquare(statistic, Math.max(0, df))))
                .build("calibration");
    }

    private static double[] risks(Context context, Lst fit, Prognosis prognosis, double horizon) {
        if (!prognosis.isSurvival()) {
            return context.invoke(context.function(fit.list("family").get("linkinv")), Dbl.of(prognosis.score()))
                    .doubles();
        }
        // Both the curve and the linear predictor refer to the fit's centre.
        Lst centre = context.muffling("warning", "muffleWarning", () -> context.invoke("survfit", fit))
                .asList();
        double survival = Prognosis.survivalAt(centre.numbers("time"), centre.numbers("surv"), horizon);
        if (survival == 1) throw new EpiError("there is no event by that time");
        return Vectors.map(prognosis.score(), score -> 1 - Math.pow(survival, Math.exp(score)));
    }

    @Builtin(name = "plot.calibration", args = "x, ...", help = "Plots observed against predicted risk.")
    static void plot(Context context, Lst x, Named rest) {
        double[] predicted = Frames.column(x.vector("groups"), 1).doubles();
        double[] observed = Frames.column(x.vector("groups"), 2).doubles();
        double[] limits = Vectors.finiteRange(predicted, observed, new double[1]);
        Plot plot = Plot.of(context, rest)
                .orElse("xlab", "Predicted risk")
                .orElse("ylab", "Observed risk")
                .orElse("pch", 16);
        plot.frame(limits, limits);
        plot.plain().with("col", "gray").lines(new double[] {0, 1}, new double[] {0, 1});
        plot.xy(predicted, observed, plot.style().text("type", "b"));
    }

    @Builtin(
            name = "cstat",
            args =
                    "obj, newdata = NULL, validate = c('none', 'split', 'cv', 'boot'), times = NULL, folds = 10, train = 2/3, alpha = 0.05",
            help =
                    "The c statistic of a binomial glm or Harrell's C of a coxph fit, in new data or validated by splits, cross-validation or the bootstrap.")
    static Value cstat(Context context, Lst fit, @Nullable Value newData, String method, Named options) {
        double level = Findings.level(options.number("alpha", 0.05));
        Prognosis own = Prognosis.of(context, fit, null);
        java.util.function.Function<double[], Interval> interval =
                c -> Interval.normal(c[0], c[1], level).map(value -> Math.max(0, Math.min(1, value)));
        Findings.Rows rows = new Findings.Rows().add("Apparent", interval.apply(own.concordance()));
        if (newData != null) {
            rows.add(
                    "New data",
                    interval.apply(Prognosis.of(context, fit, newData).concordance()));
        }
        Findings findings = new Findings(
                        own.isSurvival() ? "Harrell's C" : "The c statistic (area under the ROC curve)")
                .add("summary", rows.table(Findings.limits("Estimate", level)));
        if (method.equals("none")) return findings.build("cstat");
        Validation validation = new Validation(context, fit);
        int times = options.integer("times", method.equals("cv") ? 10 : 200);
        if (times < 1) throw new EpiError("'times' must be at least 1");
        double apparent = own.concordance()[0];
        double[] results = IntStream.range(0, times)
                .mapToDouble(k -> switch (method) {
                    case "split" -> validation.split(options.number("train", 0));
                    case "cv" -> validation.crossValidated(options.integer("folds", 0));
                    default -> apparent - validation.optimism();
                })
                .filter(Double::isFinite)
                .toArray();
        double validated = Vectors.mean(results);
        String name = method.equals("split")
                ? "Random splits"
                : method.equals("cv") ? options.integer("folds", 0) + "-fold cross-validation" : "Bootstrap";
        return findings.add(
                        "validation",
                        new Findings.Rows()
                                .add(name, Findings.numbers(validated, apparent - validated, results.length))
                                .table(Findings.names("Estimate", "Optimism", "Repeats")))
                .build("cstat");
    }
}

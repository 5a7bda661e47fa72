package epi.library.tidy.broom;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.math.linear.Matrix;
import epi.value.Dots;
import epi.value.Frames;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Names;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Analyses of variance and deviance as tibbles. */
final class AnovaTidiers {
    private static final String HELP = "An analysis of variance or deviance as a tibble.";
    private static final Pattern MODEL = Pattern.compile("(?m)^ ?Model +\\d+: ");

    private AnovaTidiers() {}

    /** The tidy name of a heading, or null if it has none. */
    private static @Nullable String renamed(String heading) {
        return switch (heading) {
            case "Df" -> "df";
            case "Sum Sq", "Sum of Sq" -> "sumsq";
            case "Mean Sq" -> "meansq";
            case "F", "F value", "Chisq", "LR Chisq" -> "statistic";
            case "Pr(>F)", "Pr(>Chi)", "Pr(>Chisq)", "Pr(>|Chi|)", "P(>|Chi|)" -> "p.value";
            case "Res.Df", "Resid. Df" -> "df.residual";
            case "Resid. Dev" -> "residual.deviance";
            case "RSS" -> "rss";
            case "Deviance" -> "deviance";
            case "loglik" -> "logLik";
            case "AIC", "BIC" -> heading;
            default -> null;
        };
    }

    private static TidyColumns columns(Context context, TidyColumns table, Lst x) {
        List<String> unknown = new ArrayList<>();
        for (int j = 0; j < x.length(); j++) {
            String name = renamed(x.name(j));
            if (name == null) unknown.add(Names.valid(x.name(j)));
            table.add(
                    name != null ? name : Names.valid(x.name(j)),
                    x.get(j).asVector().bare());
        }
        if (!unknown.isEmpty()) {
            context.warn("The following column names in ANOVA output were not recognized or transformed: "
                    + String.join(", ", unknown));
        }
        return table;
    }

    private static String[] terms(Lst x) {
        String[] parts = MODEL.split(String.join("\n", x.attrOrNull("heading").strings()), -1);
        Stream<String> labels = parts.length == x.nrow() + 1
                ? Arrays.stream(parts).skip(1)
                : Arrays.stream(Frames.rowLabels(x).data());
        return labels.map(label -> label.strip().replaceAll("\\s*\n\\s*", " ")).toArray(String[]::new);
    }

    @Builtin(name = "tidy.anova", args = "x, ~...", help = HELP)
    static Value table(Context context, Lst x) {
        String[] heading = x.attrOrNull("heading").strings();
        if (heading.length > 0 && heading[0].contains("Linear hypothesis test")) return hypotheses(context, x, heading);
        if (heading.length > 0 && heading[0].startsWith("Levene")) {
            return new TidyColumns()
                    .fields(Frames.rows(x, new int[] {0}), "statistic=F value", "p.value=Pr(>F)", "df=Df")
                    .fields(Frames.rows(x, new int[] {1}), "df.residual=Df")
                    .build();
        }
        return columns(context, new TidyColumns().add("term", terms(x)), x).build();
    }

    /** A row for each equation, all with the joint test. */
    private static Value hypotheses(Context context, Lst x, String[] heading) {
        Vector values = x.attrOrNull("value").asVector().bare();
        List<String[]> sides = Arrays.stream(heading, 1, 1 + values.length())
                .map(line -> line.split(" = ", -1))
                .toList();
        Lst test = columns(context, new TidyColumns(), Frames.rows(x, new int[] {1}))
                .build();
        return new TidyColumns()
                .add(
                        "term",
                        Str.tabulate(sides.size(), k -> sides.get(k)[0].strip().replaceAll(" +", " ")))
                .add(
                        "null.value",
                        Items.doubles(sides, side -> Double.parseDouble(side[side.length - 1].replace(" ", ""))))
                .add("estimate", values)
                .add("std.error", LabelledMatrices.standardErrors(x.attrOrNull("vcov")))
                .fields(test, "statistic", "p.value", "df.residual", "rss", "df", "sumsq")
                .build();
    }

    @Builtin(
            name = "glance.anova",
            args = "x, ~...",
            help = "The residual sum of squares of the last of some linear models.")
    static Value last(Lst x) {
        TidyColumns table = new TidyColumns();
        return (x.has("RSS") && x.has("Res.Df")
                        ? table.fields(Frames.rows(x, new int[] {x.nrow() - 1}), "deviance=RSS", "df.residual=Res.Df")
                        : table)
                .build();
    }

    /** A stratum with nothing but residuals has no test. */
    private static TidyColumns sums(Context context, TidyColumns table, Lst x) {
        columns(context, table.add("term", terms(x)), x);
        return x.has("F value") ? table : table.add("statistic", Na.DOUBLE).add("p.value", Na.DOUBLE);
    }

    @Builtin(name = "tidy.aov", args = "x, intercept = FALSE, ~...", help = HELP)
    static Value variance(Context context, Lst x, boolean intercept) {
        Lst tables = context.invoke("summary", Dots.of(x).and("intercept", intercept ? Lgl.TRUE : null))
                .asList();
        return sums(context, new TidyColumns(), tables.get(0).asList()).build();
    }

    @Builtin(name = "tidy.aovlist", args = "x, ~...", help = HELP)
    static Value strata(Context context, Lst x) {
        Lst strata = context.invoke("summary", x).asList();
        return TidyColumns.stacked(Positions.each(
                strata.length(),
                k -> sums(
                        context,
                        new TidyColumns().add("stratum", Str.of(strata.name(k).replace("Error: ", ""))),
                        strata.get(k).asList().get(0).asList())));
    }

    @Builtin(
            name = "tidy.manova",
            args = "x, test = c('Pillai', 'Wilks', 'Hotelling-Lawley', 'Roy'), ~...",
            help = HELP)
    static Value multivariate(Context context, Lst x, String test) {
        Vector tests =
                context.invoke("summary", Dots.of(x).and("test", test)).asList().vector("stats");
        TidyColumns table = new TidyColumns().add("term", Str.labels(tests.dimnames(0)));
        String[] names = {
            "df", test.contains("-") ? "hl" : test.toLowerCase(Locale.ROOT), "statistic", "num.df", "den.df", "p.value"
        };
        for (int j = 0; j < names.length; j++)
            table.add(names[j], Frames.column(tests, j).bare());
        return table.build();
    }

    @Builtin(name = "tidy.TukeyHSD", args = "x, ~...", help = "Tukey's comparisons as a tibble.")
    static Value comparisons(Lst x) {
        return TidyColumns.stacked(Positions.each(x.length(), k -> {
            Matrix cells = LabelledMatrices.of(x.get(k));
            return new TidyColumns()
                    .add("term", Str.of(x.name(k)))
                    .add("contrast", Str.labels(x.get(k).asVector().dimnames(0)))
                    .add("null.value", 0)
                    .add("estimate", cells.column(0))
                    .add("conf.low", cells.column(1))
                    .add("conf.high", cells.column(2))
                    .add("adj.p.value", cells.column(3));
        }));
    }
}

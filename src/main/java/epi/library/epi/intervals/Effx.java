package epi.library.epi.intervals;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.library.fit.Estimates;
import epi.library.fit.Fitted;
import epi.library.fit.Models;
import epi.library.stats.linear.LinearFit;
import epi.library.support.PValues;
import epi.library.support.Prose;
import epi.math.linear.Matrix;
import epi.math.linear.Vectors;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Factors;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The effect of one exposure, controlled for some variables and perhaps by strata, without a formula. */
final class Effx {
    private static final String RULE = "-".repeat(75) + " \n";

    private Effx() {}

    /** How one type of response is modelled. */
    private record Scale(String family, String link, String wording) {
        static Scale of(String type, @Nullable String measure) {
            return switch (type + " " + Objects.requireNonNullElse(measure, "")) {
                case "metric " -> new Scale("gaussian", "identity", "differences in means");
                case "binary ", "binary OR" -> new Scale("binomial", "logit", "odds ratios");
                case "binary RR" -> new Scale("binomial", "log", "relative risk");
                case "failure ", "failure RR" -> new Scale("poisreg", "log", "rate ratios");
                case "failure RD" -> new Scale("poisreg", "identity", "rate differences");
                case "count ", "count RR" -> new Scale("poisson", "log", "ratios of mean counts");
                default ->
                    throw new EpiError("eff = \"" + measure + "\" is not available for a " + type
                            + " response\nA binary response takes OR or RR, and a failure RR or RD");
            };
        }
    }

    /** What the effect is stratified by, controlled for and weighted with. */
    record Adjusting(
            @Nullable Lazy strata,
            @Nullable Lazy control,
            @Nullable Lazy weights) {}

    @Builtin(
            name = "effx",
            args = """
            response, type = c('metric', 'binary', 'failure', 'count'), fup = NULL, exposure, strata = NULL, control = NULL, weights = NULL,
            eff = NULL, alpha = 0.05, base = 1, digits = 3, data = NULL""",
            help = "The effect of an exposure on a response, optionally controlled and stratified.")
    static Value effx(
            Context context,
            Lazy response,
            String type,
            @Nullable Lazy fup,
            Lazy exposure,
            Adjusting adjusting,
            @Nullable String measure,
            double alpha,
            Vector base,
            int digits,
            Value data) {
        Env scope = Env.of(Models.data(context, data).asList(), context.env());
        Scale scale = Scale.of(type, measure);
        Vector y = context.eval(response.expr(), scope).asVector();
        checkResponse(y, type, fup != null);
        if (adjusting.weights != null && !type.equals("binary"))
            throw new EpiError("weights only allowed for a binary response");
        Lst.Builder columns = Lst.builder()
                .add("y", y)
                .add("time", fup == null ? null : context.eval(fup.expr(), scope))
                .add("w", adjusting.weights == null ? null : context.eval(adjusting.weights.expr(), scope));
        String adjustment = addVariables(
                context,
                scope,
                new Roles(response, exposure, adjusting.strata, adjusting.control, base),
                type,
                scale,
                columns);
        String left = (type.equals("failure") ? "cbind(y, time)" : "y") + " ~ ";
        Lst variables = columns.build();
        Lst fit = fit(context, left + (adjusting.strata == null ? "x" : "s / x") + adjustment, scale, variables);
        Lst simpler = fit(context, left + (adjusting.strata == null ? "1" : "s + x") + adjustment, scale, variables);
        context.out("number of observations  " + LinearFit.of(context, fit).rows() + " \n\n");
        Value table = table(context, fit, scale, alpha, digits);
        Lst test = context.invoke("anova", Dots.of(simpler, fit).and("test", "Chisq"))
                .asList();
        String verdict =
                "Test for " + (adjusting.strata == null ? "no effects of exposure" : "effect modification") + " on "
                        + test.texts("Df")[1] + " df: p-value= "
                        + PValues.format(context, test.numbers("Pr(>Chi)")[1], 3);
        if (adjusting.strata != null && type.equals("failure")) {
            context.note(
                    "this is the likelihood ratio test of the interaction; R's test for rates has the wrong degrees of freedom.");
        }
        if (table.asVector().anyNa()) {
            context.note("an effect that cannot be estimated is NA; R shows it as no effect.");
        }
        context.print(table);
        context.out("\n" + verdict + " \n");
        return context.invisible(Lst.of(table, Str.of(verdict)));
    }

    @Builtin(
            name = "effx.match",
            args =
                    "response, exposure, match, strata = NULL, control = NULL, base = 1, digits = 3, alpha = 0.05, data = NULL",
            help = "The odds ratio of an exposure in matched sets, optionally controlled and stratified.")
    static Value matched(Context context, Roles roles, Lazy match, int digits, double alpha, Value data) {
        Env scope = Env.of(Models.data(context, data).asList(), context.env());
        Vector y = context.eval(roles.response.expr(), scope).asVector();
        checkResponse(y, "binary", false);
        Scale scale = Scale.of("binary", null);
        Lst.Builder columns = Lst.builder().add("y", y).add("set", context.eval(match.expr(), scope));
        String rest = addVariables(context, scope, roles, "", scale, columns) + " + strata(set), subset = !is.na(x))";
        Env variables = Env.of(columns.build(), context.global());
        boolean layered = roles.strata != null;
        Fitted fit = Fitted.of(
                context,
                context.eval(Context.parse("survival::clogit(y ~ " + (layered ? "s / x" : "x") + rest), variables));
        Fitted simpler = Fitted.of(
                context,
                context.eval(Context.parse("survival::clogit(y ~ " + (layered ? "s + x" : "1") + rest), variables));
        context.out("number of observations  " + fit.rows() + " \n\n");
        Value table = table(context, fit.value(), scale, alpha, digits);
        context.print(table);
        double statistic = 2 * (fit.likelihood().value() - simpler.likelihood().value());
        int df = (int) (fit.likelihood().df() - simpler.likelihood().df());
        String p = PValues.format(context, PValues.chiSquared(statistic, df), 3);
        String verdict = layered || roles.control != null
                ? "Test for " + (layered ? "effect modification" : "no effects of exposure") + " on " + df
                        + " df: p-value= " + p
                : "Test for no effects of exposure:   \nchisq= " + new Prose(context).rounded(statistic, 2) + "  df= "
                        + df + "  p-value= " + p;
        context.out("\n" + verdict + " \n");
        context.note("this is the P-value of the likelihood ratio test; R's is blank or wrong.");
        return context.invisible(Lst.of(table, Str.of(verdict)));
    }

    private record Roles(
            Lazy response,
            Lazy exposure,
            @Nullable Lazy strata,
            @Nullable Lazy control,
            Vector base) {}

    /** Adds the exposure x, any strata s and the confounders, and describes them. Returns the confounders as terms of a formula. */
    private static String addVariables(
            Context context, Env scope, Roles roles, String type, Scale scale, Lst.Builder columns) {
        Vector x = context.eval(roles.exposure.expr(), scope).asVector();
        if (x instanceof Str) {
            context.note("the exposure is text, and is taken as a factor; R takes it as numeric.");
            x = context.factor(x);
        }
        String[] levels = x.isFactor() ? Factors.levels(x) : new String[0];
        if (x.isFactor())
            x = context.invoke("relevel", x.withClass("factor"), roles.base).asVector();
        columns.add("x", x);
        Vector layers = roles.strata == null
                ? null
                : context.eval(roles.strata.expr(), scope).asVector();
        if (layers != null && !layers.isFactor()) throw new EpiError("Stratifying variable must be a factor");
        if (layers != null) columns.add("s", layers.withClass("factor"));
        Value controlled = roles.control == null ? Null.VALUE : context.eval(roles.control.expr(), scope);
        Lst confounders = controlled instanceof Lst || controlled.isNull() ? controlled.asList() : Lst.of(controlled);
        StringBuilder adjustment = new StringBuilder();
        for (int c = 0; c < confounders.length(); c++) {
            columns.add("c" + c, confounders.get(c));
            adjustment.append(" + c").append(c);
        }
        Labels labels = new Labels(
                Deparser.label(roles.response.expr()),
                Deparser.label(roles.exposure.expr()),
                roles.strata == null ? "" : Deparser.label(roles.strata.expr()),
                controlLabel(roles.control));
        describe(context, labels, type, scale, levels, x, layers);
        return adjustment.toString();
    }

    private record Labels(String response, String exposure, String strata, String control) {}

    private static String controlLabel(@Nullable Lazy control) {
        if (control == null) return "";
        List<Value> parts =
                control.expr() instanceof Call call && call.functionName().equals("list")
                        ? Arrays.asList(call.args())
                        : List.of(control.expr());
        return Items.joined(parts, Deparser::label, " ");
    }

    private static void checkResponse(Vector y, String type, boolean hasTime) {
        if (!y.isNumeric() && !(y instanceof Lgl)) throw new EpiError("Response must be numeric, not " + y.describe());
        if (type.equals("failure") && !hasTime) {
            throw new EpiError("Must specify a follow-up variable when type is failure");
        }
        if ((type.equals("binary") || type.equals("failure"))
                && Vectors.any(y.doubles(), v -> v != 0 && v != 1 && !Double.isNaN(v))) {
            throw new EpiError(
                    (type.equals("binary") ? "Binary" : "Failure") + " response must be logical or coded 0,1 or NA");
        }
    }

    private static void describe(
            Context context,
            Labels labels,
            String type,
            Scale scale,
            String[] levels,
            Vector x,
            @Nullable Vector layers) {
        boolean controlled = !labels.control.isEmpty();
        context.out(RULE + "response      :  " + labels.response + (type.isEmpty() ? "" : " \ntype          :  " + type)
                + " \nexposure      :  " + labels.exposure + " \n"
                + (controlled ? "control vars  :  " + labels.control + " \n" : "")
                + (layers != null ? "stratified by :  " + labels.strata + " \n" : "") + "\n"
                + labels.exposure
                + (x.isFactor()
                        ? " is a factor with levels: " + String.join(" / ", levels) + " \nbaseline is  "
                                + Factors.levels(x)[0]
                        : " is numeric")
                + " \n"
                + (layers != null
                        ? labels.strata + " is a factor with levels: " + String.join("/", Factors.levels(layers))
                                + " \n"
                        : "")
                + "effects are measured as " + scale.wording + " \n" + RULE + "\n"
                + "effect of " + (x.isFactor() ? "" : "an increase of 1 unit in ") + labels.exposure + " on "
                + labels.response + " \n"
                + (controlled ? "controlled for " + labels.control + " \n\n" : "")
                + (layers != null ? "stratified by " + labels.strata + " \n\n" : ""));
    }

    private static Lst fit(Context context, String formula, Scale scale, Lst variables) {
        Value family = context.invoke(scale.family, Str.of(scale.link));
        Dots arguments = Dots.of(Context.parse(formula), family, variables)
                .and("weights", context.delay(Symbol.of("w"), context.env()))
                .and("subset", context.delay(Context.parse("!is.na(x)"), context.env()));
        return context.invoke("glm", arguments).asList();
    }

    private static Value table(Context context, Lst fit, Scale scale, double alpha, int digits) {
        Fitted model = Fitted.of(context, fit);
        Lst levels = fit.list("xlevels");
        String[] exposed = levels.get("x").strings();
        String[] layers = levels.get("s").strings();
        Estimates all = model.estimates();
        Estimates effects = all.select(
                Vectors.which(all.size(), j -> all.names()[j].matches(layers.length == 0 ? "(?s)x.*" : "(?s)s.*:x.*")));
        Matrix limits = Intervals.limits(
                effects.values(),
                effects.standardErrors(),
                Intervals.quantile(alpha, Double.POSITIVE_INFINITY),
                scale.link.equals("identity") ? v -> v : Math::exp);
        int perLevel = Math.max(1, layers.length);
        String[] rows = Str.array(
                limits.rows(),
                i -> ((layers.length == 0
                                ? ""
                                : "strata " + layers[i % perLevel] + (exposed.length == 0 ? "" : " level "))
                        + (exposed.length == 0 ? "" : exposed[1 + i / perLevel] + " vs " + exposed[0])));
        Vector table = Dbl.of(new Prose(context).signif(digits, limits.data()));
        return limits.rows() == 1
                ? table.withNames(Intervals.headings("Effect", alpha))
                : table.asMatrix(limits.rows(), 3, rows, Intervals.headings("Effect", alpha));
    }
}

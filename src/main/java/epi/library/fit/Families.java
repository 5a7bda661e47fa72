package epi.library.fit;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.eval.arguments.Lazy;
import epi.math.linear.Vectors;
import epi.model.glm.Errors;
import epi.model.glm.Family;
import epi.model.glm.Family.Kind;
import epi.model.glm.Link;
import epi.model.glm.NegativeBinomialErrors;
import epi.model.glm.Response;
import epi.model.glm.StandardErrors;
import epi.model.glm.StandardLink;
import epi.print.Deparser;
import epi.value.Attributes;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Function;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.Arrays;
import java.util.List;

/** R's family objects, and the estimator's view of them. */
public final class Families {
    private static final String BUILTIN = ".family";
    private static final String[] BINOMIAL_LINKS = {"logit", "probit", "cloglog", "cauchit", "log"};
    private static final List<String> VARIANCES = List.of("constant", "mu(1-mu)", "mu", "mu^2", "mu^3");
    private static final List<Errors> WITH_VARIANCE = List.of(
            StandardErrors.GAUSSIAN,
            StandardErrors.BINOMIAL,
            StandardErrors.POISSON,
            StandardErrors.GAMMA,
            StandardErrors.INVERSE_GAUSSIAN);

    private Families() {}

    /** The link that an argument names. One of the usual links may be written without quotes. */
    public static Lst link(Context context, Lazy link, String family, String... usual) {
        String written = link.expr() instanceof Str text ? text.text(0) : Deparser.label(link.expr());
        if (Arrays.asList(usual).contains(written)) return Links.named(context, written);
        Value given = link.value();
        if (given instanceof Str name && name.length() == 1) return Links.named(context, name.text(0));
        if (given.inherits("link-glm")) {
            return given.asList().has("name") ? given.asList() : given.asList().with("name", written);
        }
        throw new EpiError("link \"" + written + "\" not available for " + family + " family; available links are ‘"
                + String.join("’, ‘", usual) + "’"
                + (StandardLink.named(written) == null
                        ? ""
                        : "\nPut it in quotes: " + family + "(link = \"" + written + "\")"));
    }

    /** The start is the name of the rule by which the response is read. */
    public static Lst object(Context context, String name, String start, Errors errors, Kind kind, Lst link) {
        Value key = Lst.of(
                errors instanceof NegativeBinomialErrors shape ? Dbl.of(shape.theta()) : Str.of(errors.toString()),
                Str.of(kind.name()));
        boolean fixed = kind == Kind.FULL && (errors == StandardErrors.BINOMIAL || errors == StandardErrors.POISSON);
        Lst.Builder family = Lst.builder()
                .add("family", name)
                .add("link", link.get("name"))
                .copy(link, "linkfun", "linkinv")
                .add("variance", Links.closure(context, BUILTIN, key, "variance", "mu"))
                .add("dev.resids", Links.closure(context, BUILTIN, key, "dev.resids", "y", "mu", "wt"))
                .add("aic", Links.closure(context, BUILTIN, key, "aic", "y", "n", "mu", "wt", "dev"))
                .add("mu.eta", link.get("mu.eta"))
                .add("initialize", Lst.expression(Symbol.of(start)))
                .add("validmu", Links.closure(context, BUILTIN, key, "validmu", "mu"))
                .add("valideta", link.get("valideta"));
        if (kind == Kind.QUASI) family.add("varfun", VARIANCES.get(WITH_VARIANCE.indexOf(errors)));
        // The families of packages do not say, and anova() then makes no test unless it is asked to.
        boolean silent = start.equals("poisreg") || errors instanceof NegativeBinomialErrors;
        return family.addIfPresent("dispersion", silent ? null : Dbl.of(fixed ? 1 : Na.DOUBLE))
                .build("family");
    }

    private static Value standard(Context context, Lazy link, Errors errors, String... usual) {
        String name = context.name();
        return object(
                context,
                name,
                name,
                errors,
                name.startsWith("quasi") ? Kind.OVERDISPERSED : Kind.FULL,
                link(context, link, name, usual));
    }

    @Builtin(
            name = {"binomial", "quasibinomial"},
            args = "link = 'logit'",
            help = "The family for proportions; the quasi-family estimates a dispersion.")
    static Value binomial(Context context, Lazy link) {
        return standard(context, link, StandardErrors.BINOMIAL, BINOMIAL_LINKS);
    }

    @Builtin(
            name = {"poisson", "quasipoisson"},
            args = "link = 'log'",
            help = "The family for counts; the quasi-family estimates a dispersion.")
    static Value poisson(Context context, Lazy link) {
        return standard(context, link, StandardErrors.POISSON, "log", "identity", "sqrt");
    }

    @Builtin(
            name = "gaussian",
            args = "link = 'identity'",
            help = "The family for measurements with constant variance.")
    static Value gaussian(Context context, Lazy link) {
        return standard(context, link, StandardErrors.GAUSSIAN, "inverse", "log", "identity");
    }

    @Builtin(
            name = "Gamma",
            args = "link = 'inverse'",
            help = "The family for positive measurements with a constant coefficient of variation.")
    static Value gamma(Context context, Lazy link) {
        return standard(context, link, StandardErrors.GAMMA, "inverse", "log", "identity");
    }

    @Builtin(
            name = "inverse.gaussian",
            args = "link = '1/mu^2'",
            help = "The family whose variance grows as the cube of the mean.")
    static Value inverseGaussian(Context context, Lazy link) {
        return standard(context, link, StandardErrors.INVERSE_GAUSSIAN, "inverse", "log", "identity", "1/mu^2");
    }

    @Builtin(
            name = "quasi",
            args = "link = 'identity', variance = 'constant'",
            help = "A family given by its link and variance function alone.")
    static Value quasi(Context context, Lazy link, Lazy variance) {
        int found = VARIANCES.indexOf(Deparser.label(variance.expr()).replace(" ", ""));
        if (found < 0 && variance.value() instanceof Str name) {
            found = VARIANCES.indexOf(name.text(0).replace(" ", ""));
        }
        if (found < 0) throw new EpiError("'variance' is invalid: possible values are " + String.join(", ", VARIANCES));
        String[] usual = Items.strings(StandardLink.values(), Link::label);
        return object(
                context, "quasi", "quasi", WITH_VARIANCE.get(found), Kind.QUASI, link(context, link, "quasi", usual));
    }

    /** A family given as an object, as its function or by name. */
    public static Lst resolve(Context context, Value given) {
        Value family =
                given instanceof Str || given instanceof Function ? context.invoke(context.function(given)) : given;
        if (family instanceof Lst list
                && list.get("family") instanceof Str
                && list.get("linkinv") instanceof Function) {
            return list;
        }
        throw new EpiError("'family' not recognized\nIt is " + given.describe()
                + (given.isFrame()
                        ? ". The second argument is the family: write data = before the data"
                        : ", and should be such as binomial or poisson"));
    }

    private static Family ofKey(Lst key, Link link) {
        Errors errors = key.get(0) instanceof Str name
                ? StandardErrors.valueOf(name.text(0))
                : new NegativeBinomialErrors(key.get(0).doubles()[0]);
        return new Family(errors, link, Kind.valueOf(key.get(1).strings()[0]));
    }

    public static Family of(Context context, Lst family) {
        Value key = Links.constant(family.get("variance"), BUILTIN);
        for (String part : List.of("variance", "dev.resids", "aic", "validmu")) {
            if (key.isNull() || !Equality.identical(key, Links.constant(family.get(part), BUILTIN))) {
                throw new EpiError("epi does not support a family with its own '" + part
                        + "' function\nA link of your own is supported, as a list of class \"link-glm\"");
            }
        }
        return ofKey(key.asList(), Links.of(context, family));
    }

    public static String name(Lst family) {
        return family.text("family");
    }

    public static String linkName(Lst family) {
        return family.text("link");
    }

    public static boolean isPoisreg(Lst family) {
        return family.get("initialize") instanceof Lst start && start.get(0) == Symbol.of("poisreg");
    }

    @Builtin(name = ".family", args = "family, part, ...", help = "The body of a family's functions.")
    static Value apply(Lst key, String part, Dots dots) {
        Family family = ofKey(key, StandardLink.IDENTITY);
        Errors errors = family.errors();
        Vector first = dots.get(0).asVector();
        if (part.equals("variance")) {
            return Dbl.of(Vectors.map(first.doubles(), errors::variance)).withAttributes(first.attributes());
        }
        if (part.equals("validmu")) return Lgl.of(Vectors.all(first.doubles(), errors::allows));
        int meanAt = part.equals("aic") ? 2 : 1;
        int n = Math.max(first.length(), dots.get(meanAt).length());
        double[] y = first.recycled(n).doubles();
        double[] mu = dots.get(meanAt).asVector().recycled(n).doubles();
        double[] weights = dots.get(meanAt + 1).asVector().recycled(n).doubles();
        if (part.equals("dev.resids")) {
            return Dbl.tabulate(n, i -> weights[i] * errors.deviance(y[i], mu[i]))
                    .withAttributes(n == first.length() ? first.attributes() : Attributes.NONE);
        }
        if (family.kind() != Kind.FULL) return Lgl.NA;
        double[] trials = errors == StandardErrors.BINOMIAL
                ? dots.get(1).asVector().recycled(n).doubles()
                : null;
        return Dbl.of(errors.aic(
                new Response(y, weights, trials), mu, Vectors.sum(n, i -> weights[i] * errors.deviance(y[i], mu[i]))));
    }

    @Builtin(name = "print.family", args = "x, ~...", help = "Prints the names of a family and its link.")
    static void print(Context context, Lst x) {
        context.out("\nFamily: " + name(x) + " \nLink function: " + linkName(x) + " \n\n");
    }

    @Builtin(name = "family", args = "object, ~...", generic = true, help = "The family of a fitted model.")
    static Value family(Context context, Lst object) {
        if (object.has("family")) return object.get("family");
        if (Fitted.of(context, object).tests() == Fitted.Tests.F) return context.invoke("gaussian");
        throw new EpiError(object.describe() + " has no family");
    }
}

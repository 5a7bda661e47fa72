package epi.library.base.files;

import epi.eval.Context;
import epi.model.glm.StandardLink;
import epi.print.Deparser;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Env;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The functions in a model's family are R's own in R and built in here. In a file they are calls that fetch them by
 * the family's name, so that a saved fit works on either side.
 */
final class PortableFamilies {
    private static final String THETA = ".Theta";

    private PortableFamilies() {}

    static Value forFile(Context context, Value value) {
        return eachFamily(value, family -> fetching(context, family));
    }

    static Value fromFile(Context context, Value value) {
        return eachFamily(value, family -> rebuilt(context, family));
    }

    private static Value eachFamily(Value value, UnaryOperator<Lst> change) {
        if (!(value instanceof Lst list) || list.isFrame() || list.isExpression()) return value;
        return list.inherits("family") ? change.apply(list) : list.map(element -> eachFamily(element, change));
    }

    /** The call that makes a standard family, or null if any part of it is the user's own. */
    private static @Nullable Call maker(Context context, Lst family, Value theta) {
        if (!(family.get("family") instanceof Str name
                && name.length() == 1
                && family.get("link") instanceof Str link
                && link.length() == 1)) {
            return null;
        }
        if (StandardLink.named(link.text(0)) == null || Items.any(family.data(), part -> isUsers(context, part))) {
            return null;
        }
        if (name.text(0).startsWith("Negative Binomial") && theta.isNumeric()) {
            return qualified("MASS", "negative.binomial", theta.asVector().bare(), link.bare());
        }
        // Epi's family is also called "poisson", and differs in accepting a response of two columns.
        if (name.text(0).equals("poisson")
                && Deparser.line(family.get("initialize")).matches("(?s).*(poisreg|NCOL).*")) {
            return qualified("Epi", "poisreg", link.bare());
        }
        return name.text(0).matches("(quasi)?(binomial|poisson)|gaussian|Gamma|inverse.gaussian")
                ? qualified("stats", name.text(0), link.bare())
                : null;
    }

    private static boolean isUsers(Context context, Value part) {
        for (Env env = part instanceof Closure closure ? closure.env() : null; env != null; env = env.parent()) {
            if (env == context.global()) return true;
            if (env.get(THETA) != null) break;
        }
        return false;
    }

    private static Call qualified(String owner, String function, Value... arguments) {
        return new Call(Call.qualified(owner, function), arguments, null, null);
    }

    private static Lst fetching(Context context, Lst family) {
        Value theta = family.get("variance") instanceof Closure variance
                        && variance.body() instanceof Call body
                        && body.size() > 0
                        && body.arg(0) instanceof Lst key
                ? key.get(0)
                : Null.VALUE;
        Call maker = maker(context, family, theta);
        if (maker == null) return family;
        Env env = Env.of(
                Lst.builder()
                        .addIfPresent(THETA, theta.isNumeric() ? theta : null)
                        .build(),
                context.base());
        Lst result = family.with(
                "initialize", Lst.expression(Call.of("eval", Call.of("$", maker, Symbol.of("initialize")))));
        for (int i = 0; i < family.length(); i++) {
            if (family.get(i) instanceof Closure part) {
                result = result.with(
                        i,
                        new Closure(
                                part.formals(),
                                new Call(
                                        Call.of("$", maker, Symbol.of(family.name(i))),
                                        Arrays.copyOf(part.parameters(), part.parameters().length, Value[].class),
                                        null,
                                        null),
                                env,
                                null));
            }
        }
        return result;
    }

    private static Lst rebuilt(Context context, Lst family) {
        Call maker = maker(
                context,
                family,
                family.get("variance") instanceof Closure variance
                        ? Null.or(variance.env().lookup(THETA))
                        : Null.VALUE);
        return maker == null
                ? family
                : context.eval(maker, context.base()).asList().with("family", family.get("family"));
    }
}

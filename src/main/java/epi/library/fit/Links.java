package epi.library.fit;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.LabelledMatrices;
import epi.model.glm.Link;
import epi.model.glm.PowerLink;
import epi.model.glm.StandardLink;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import java.util.List;
import java.util.Objects;

/** R's link objects: lists of functions, which are either ours or the user's own. */
public final class Links {
    private static final String BUILTIN = ".link";

    private Links() {}

    /** A function of R that passes its arguments on to a builtin, after a constant and the name of the part. */
    public static Value closure(Context context, String builtin, Value constant, String part, String... arguments) {
        Lst.Builder formals = Lst.builder();
        Value[] args = new Value[arguments.length + 2];
        args[0] = constant;
        args[1] = Str.of(part);
        for (int k = 0; k < arguments.length; k++) {
            formals.add(arguments[k], Symbol.MISSING);
            args[k + 2] = Symbol.of(arguments[k]);
        }
        return new Closure(formals.build(), Call.of(builtin, args), context.base(), null);
    }

    /** The constant of a function that {@link #closure} made, or else NULL. */
    static Value constant(Value function, String builtin) {
        return function instanceof Closure closure
                        && closure.body() instanceof Call body
                        && body.functionName().equals(builtin)
                ? body.arg(0)
                : Null.VALUE;
    }

    private static Lst object(Context context, Value key, String name) {
        return Lst.builder()
                .add("linkfun", closure(context, BUILTIN, key, "linkfun", "mu"))
                .add("linkinv", closure(context, BUILTIN, key, "linkinv", "eta"))
                .add("mu.eta", closure(context, BUILTIN, key, "mu.eta", "eta"))
                .add("valideta", closure(context, BUILTIN, key, "valideta", "eta"))
                .add("name", name)
                .build("link-glm");
    }

    @Builtin(name = "make.link", args = "link", help = "The functions of a named link.")
    public static Lst named(Context context, String link) {
        if (StandardLink.named(link) == null) {
            throw new EpiError("‘" + link + "’ link not recognised\nThe links are "
                    + String.join(", ", Items.map(StandardLink.values(), Link::label)));
        }
        return object(context, Str.of(link), link);
    }

    @Builtin(name = "power", args = "lambda = 1", help = "The link that raises the mean to a power.")
    static Value power(Context context, double lambda) {
        if (lambda <= 0 || lambda == 1) return named(context, lambda == 1 ? "identity" : "log");
        return object(
                context,
                Dbl.of(lambda),
                "mu^" + Dbl.of(Math.rint(lambda * 1000) / 1000).strings()[0]);
    }

    private static Link ofKey(Value key, String label) {
        return key instanceof Str name
                ? Objects.requireNonNull(StandardLink.named(name.text(0)))
                : new PowerLink(label, key.doubles()[0]);
    }

    @Builtin(name = ".link", args = "link, part, x", help = "The body of a link's functions.")
    static Value apply(Value key, String part, Vector x) {
        Link link = ofKey(key, "");
        double[] values = LabelledMatrices.of(x).data();
        if (part.equals("valideta")) return Lgl.of(link.isValid(values, 0, values.length));
        double[] result = part.equals("linkfun")
                ? link.link(values)
                : part.equals("linkinv") ? link.inverse(values) : link.slope(values);
        for (int i = 0; i < values.length; i++) if (Double.isNaN(values[i])) result[i] = values[i];
        return part.equals("mu.eta") && link == StandardLink.IDENTITY
                ? Dbl.of(result)
                : Dbl.of(result).withAttributes(x.attributes());
    }

    /** The link of a family object. */
    static Link of(Context context, Lst family) {
        String label = family.text("link");
        Value key = constant(family.get("linkinv"), BUILTIN);
        boolean ours = !key.isNull();
        for (String part : List.of("linkfun", "mu.eta", "valideta")) {
            ours &= Equality.identical(key, constant(family.get(part), BUILTIN));
        }
        return ours ? ofKey(key, label) : new WrittenInR(context, family, label);
    }

    /** The user's functions may hold a value for each row, so they get whole vectors. */
    private record WrittenInR(Context context, Lst parts, String label) implements Link {
        private double[] call(String part, double[] x) {
            return context.invoke(context.function(parts.get(part)), Dbl.of(x.clone()))
                    .asVector()
                    .recycled(x.length)
                    .doubles();
        }

        @Override
        public void link(double[] mu, double[] eta, int from, int to) {
            System.arraycopy(call("linkfun", mu), from, eta, from, to - from);
        }

        @Override
        public void inverse(double[] eta, double[] mu, int from, int to) {
            System.arraycopy(call("linkinv", eta), from, mu, from, to - from);
        }

        @Override
        public void slope(double[] eta, double[] mu, double[] slope, int from, int to) {
            System.arraycopy(call("mu.eta", eta), from, slope, from, to - from);
        }

        @Override
        public boolean isValid(double[] eta, int from, int to) {
            return !parts.has("valideta") || call("valideta", eta)[0] == 1;
        }

        @Override
        public boolean isRowwise() {
            return false;
        }
    }
}

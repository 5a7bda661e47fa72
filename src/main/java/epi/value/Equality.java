package epi.value;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** R's {@code identical}. */
public final class Equality {
    private Equality() {}

    /** A value as the key of a hash table. */
    public record Key(Value value) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Key key && identical(value, key.value);
        }

        @Override
        public int hashCode() {
            if (value instanceof Str text) return Arrays.hashCode(text.data());
            int hash = value.length();
            if (value.isAtomic()) {
                for (double x : value.asVector().doubles()) hash = 31 * hash + Double.hashCode(x + 0.0);
            }
            return value instanceof Symbol symbol ? symbol.hash : hash;
        }
    }

    public static boolean identical(Value a, Value b) {
        if (a == b) return true;
        if (!a.typeName().equals(b.typeName())
                || a.length() != b.length()
                || !sameAttributes(a.attributes(), b.attributes())) {
            return false;
        }
        if (a instanceof Whole x && b instanceof Whole y) return Arrays.equals(x.data(), y.data());
        if (a instanceof Str x && b instanceof Str y) return Arrays.equals(x.data(), y.data());
        if (a instanceof Dbl x && b instanceof Dbl y) {
            for (int i = 0; i < x.length(); i++) {
                if (x.get(i) != y.get(i) && !(x.isNa(i) && y.isNa(i) && Na.is(x.get(i)) == Na.is(y.get(i)))) {
                    return false;
                }
            }
            return true;
        }
        if (a instanceof Lst x && b instanceof Lst y) return allIdentical(x.data(), y.data());
        if (a instanceof Call x && b instanceof Call y) {
            return identical(x.function(), y.function())
                    && Arrays.equals(x.names(), y.names())
                    && allIdentical(x.args(), y.args());
        }
        return a instanceof Closure x
                && b instanceof Closure y
                && x.env() == y.env()
                && identical(x.formals(), y.formals())
                && identical(x.body(), y.body());
    }

    private static boolean allIdentical(Value[] a, Value[] b) {
        for (int i = 0; i < a.length; i++) {
            if (!identical(a[i], b[i])) return false;
        }
        return true;
    }

    private static boolean sameAttributes(Attributes a, Attributes b) {
        for (int i = 0; i < a.size(); i++) {
            if (!identical(a.value(i), Null.or(b.get(a.name(i))))) return false;
        }
        return a.size() == b.size();
    }
}

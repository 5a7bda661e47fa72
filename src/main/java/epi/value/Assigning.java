package epi.value;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code [<-} and {@code [[<-} without S3 dispatch. Each returns a changed copy. */
public final class Assigning {
    /** Positions to write, and the names of those that a name has added at the end. */
    private record Target(int[] positions, List<String> addedNames) {}

    private Assigning() {}

    /** {@code x[...] <- value}, where an empty index is {@link Symbol#MISSING}. */
    public static Value subset(Value x, Value[] indices, Value value, Warner warner) {
        if (x instanceof Call call) return asCall(call, subset(call.toList(), indices, value, warner));
        Vector vector = Indexing.subsettable(x);
        Vector source = value instanceof Vector given ? given : Lst.of(value);
        if (vector.length() == 0 && source.length() == 0 && indices.length <= 1) return x;
        boolean cells = indices.length > 1;
        Target target = cells
                ? new Target(
                        Positions.cells(
                                Objects.requireNonNullElse(vector.dim(), new int[0]), Indexing.along(vector, indices)),
                        List.of())
                : target(vector, indices.length == 0 ? Symbol.MISSING : indices[0]);
        int count = target.positions.length;
        if (source.isNull() && vector instanceof Lst && !cells) return without(vector, target.positions);
        if (count > 0 && source.length() == 0) throw new EpiError("replacement has length zero");
        if (source.length() > 1 && Positions.where(count, k -> target.positions[k] < 0).length > 0) {
            throw new EpiError(
                    "NAs are not allowed in subscripted assignments\nWith several values to assign, which() drops them from a condition");
        }
        if (count > 0 && count % source.length() != 0) {
            String message = "number of items to replace is not a multiple of replacement length\n" + count
                    + " to replace, and " + source.length() + " given";
            if (cells) throw new EpiError(message);
            warner.warn(message);
        }
        Vector result = write(vector, target, source);
        // A condition longer than the vector lengthens it, even where it ends in FALSE.
        return indices.length == 1
                        && indices[0] instanceof Lgl mask
                        && mask.length() > result.length()
                        && !result.isNull()
                ? stretched(result, mask.length())
                : result;
    }

    /** With these positions set from the values, which are recycled. It lengthens x and widens its type as needed. */
    public static Vector at(Vector x, int[] positions, Vector values) {
        return write(x, new Target(positions, List.of()), values);
    }

    /** {@code x[[index]] <- value}. */
    public static Value element(Value x, Value index, Value value) {
        if (x instanceof Env env && index instanceof Str name && name.length() == 1) {
            env.set(name.text(0), value);
            return env;
        }
        if (x instanceof Call call) return asCall(call, element(call.toList(), index, value));
        Vector vector = x.isNull() && !value.isNull() ? Lst.EMPTY : Indexing.subsettable(x);
        if (index.length() > 1 && vector instanceof Lst && index instanceof Vector path) {
            Value inner = Indexing.element(vector, new Value[] {path.element(0)}, true);
            return element(vector, path.element(0), element(inner, path.slice(1, path.length()), value));
        }
        int at = Indexing.single(index, vector, true);
        if (value.isNull() && !vector.isAtomic()) return without(vector, new int[] {at});
        Value name = index instanceof Symbol symbol ? Str.of(symbol.name()) : index;
        if (at < 0 && !(name instanceof Str)) throw new EpiError("[[ ]] with missing subscript");
        return write(
                vector, at >= 0 ? new Target(new int[] {at}, List.of()) : target(vector, name), one(vector, value));
    }

    /** {@code x[[i, j]] <- value}. */
    public static Value cell(Vector array, Value[] indices, Value value) {
        return at(array, new int[] {Indexing.singleCell(array, indices)}, one(array, value));
    }

    private static Vector one(Vector x, Value value) {
        if (x instanceof Lst || !(value.isAtomic() || value.isNull())) return Lst.of(value);
        if (value.length() != 1) {
            throw new EpiError(
                    value.length() == 0
                            ? "replacement has length zero"
                            : "more elements supplied than there are to replace");
        }
        return value.asVector();
    }

    private static Value asCall(Call original, Value parts) {
        return Call.fromList((Lst) parts).withAttributes(original.attributes());
    }

    private static Vector stretched(Vector x, int size) {
        return write(x, new Target(new int[] {size - 1}, List.of()), x.type().missing(1));
    }

    private static Target target(Vector x, Value index) {
        int[] positions = Subscripts.resolve(index, x);
        if (!(index instanceof Str names) || positions.length != names.length()) {
            return new Target(positions, List.of());
        }
        List<String> added = new ArrayList<>();
        Map<String, Integer> places = new HashMap<>();
        for (int i = 0; i < positions.length; i++) {
            if (positions[i] < 0) {
                Integer place = names.text(i).isEmpty() ? null : places.get(names.get(i));
                if (place == null) {
                    place = x.length() + added.size();
                    places.put(names.get(i), place);
                    added.add(names.get(i));
                }
                positions[i] = place;
            }
        }
        return new Target(positions, added);
    }

    private static Vector without(Vector list, int[] positions) {
        int[] kept = Positions.except(list.length(), positions);
        if (kept.length == list.length()) return list;
        Vector rest = Indexing.named(list, kept);
        return rest.withAttributes(rest.attributes().plus(list.attributes().withoutShape()));
    }

    private static Vector write(Vector x, Target target, Vector values) {
        Type type = x.type().widest(values.type());
        Vector result = (type == x.type() ? x : x.as(type).withAttributes(x.attributes())).copy();
        Vector source = values.as(type);
        int size = x.length();
        for (int at : target.positions) size = Math.max(size, at + 1);
        if (size > x.length()) {
            result.grow(Positions.size(size));
            result.attributes =
                    x.attributes().without("dim", "dimnames").with("names", longerNames(x, size, target.addedNames));
        }
        int from = 0;
        for (int at : target.positions) {
            if (at >= 0) result.put(at, source, from);
            if (++from == source.length()) from = 0;
        }
        return result;
    }

    private static @Nullable Str longerNames(Vector x, int size, List<String> added) {
        String[] names = x.names();
        if (names == null && added.isEmpty()) return null;
        String[] longer = names == null ? new String[size] : Arrays.copyOf(names, size);
        Arrays.fill(longer, names == null ? 0 : names.length, size, "");
        for (int i = 0; i < added.size(); i++) longer[x.length() + i] = added.get(i);
        return Str.of(longer);
    }
}

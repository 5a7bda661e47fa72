package epi.value;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Joining vectors end to end, as {@code c} and {@code unlist} do. */
public final class Combining {
    private final boolean recursive;
    private final List<Vector> pieces = new ArrayList<>();
    private final List<String> names = new ArrayList<>();

    /** The nearest name above an element, how many elements lie under it, and how many of them have been seen. */
    private static final class Stem {
        final String text;
        final int count;
        int seen;

        Stem(String text, int count) {
            this.text = text;
            this.count = count;
        }

        @Nullable
        String next(@Nullable String own) {
            seen++;
            if (text.isEmpty()) return own;
            return !"".equals(own) ? text + "." + (own == null ? "NA" : own) : count == 1 ? text : text + seen;
        }
    }

    private Combining(boolean recursive) {
        this.recursive = recursive;
    }

    /** The elements of all the vectors in their widest type, without attributes. */
    public static Vector concat(List<? extends Vector> vectors) {
        Type type = Type.NULL;
        double total = 0;
        for (Vector vector : vectors) {
            type = type.widest(vector.type());
            total += vector.length();
        }
        int size = Positions.size(total);
        Vector result =
                switch (type) {
                    case NULL -> Null.VALUE;
                    case LOGICAL -> Lgl.ofCodes(new int[size]);
                    case INTEGER -> Int.of(new int[size]);
                    case DOUBLE -> Dbl.of(new double[size]);
                    case CHARACTER -> Str.of(new String[size]);
                    case LIST -> anyExpression(vectors) ? Lst.expression(new Value[size]) : Lst.of(new Value[size]);
                };
        int at = 0;
        for (Vector vector : vectors) {
            Vector source = vector.type() == type ? vector : vector.as(type);
            if (result instanceof Dbl numbers) {
                System.arraycopy(source.doubles(), 0, numbers.data(), at, source.length());
            } else if (result instanceof Whole whole) {
                System.arraycopy(source.ints(), 0, whole.data(), at, source.length());
            } else {
                for (int i = 0; i < source.length(); i++) result.put(at + i, source, i);
            }
            at += source.length();
        }
        return result;
    }

    public static Vector concat(Vector... vectors) {
        return concat(List.of(vectors));
    }

    private static boolean anyExpression(List<? extends Vector> vectors) {
        for (Vector vector : vectors) {
            if (vector instanceof Lst list && list.isExpression()) return true;
        }
        return false;
    }

    /** The elements of the list's elements, named by the path to each. */
    public static Vector flatten(Lst list, boolean recursive, boolean useNames) {
        Combining combining = new Combining(recursive);
        boolean named = useNames && combining.anyNames(list, true);
        combining.addElements(list, named ? new Stem("", 0) : null);
        Vector result = concat(combining.pieces);
        return named && result.length() > 0 ? result.withAttr("names", Str.of(combining.names)) : result;
    }

    private boolean anyNames(Value value, boolean descend) {
        if (value instanceof Vector vector && vector.namesVector() != null) return true;
        if (descend && value instanceof Lst list) {
            for (Value element : list.data()) {
                if (anyNames(element, recursive)) return true;
            }
        }
        return false;
    }

    private int count(Value value) {
        if (!(recursive && value instanceof Lst list)) return value instanceof Vector ? value.length() : 1;
        int count = 0;
        for (int i = 0; i < list.length(); i++) count += list.name(i).isEmpty() ? count(list.get(i)) : 0;
        return count;
    }

    private void addElements(Lst list, @Nullable Stem stem) {
        for (int i = 0; i < list.length(); i++) {
            if (stem == null || list.name(i).isEmpty()) {
                add(list.get(i), stem);
                continue;
            }
            Stem inner =
                    new Stem(stem.text.isEmpty() ? list.name(i) : stem.text + "." + list.name(i), count(list.get(i)));
            add(list.get(i), inner);
            if (stem.text.isEmpty()
                    && inner.count == 1
                    && inner.seen == 1
                    && Objects.requireNonNull(list.names())[i] == null) {
                names.set(names.size() - 1, null);
            }
            stem.seen += inner.seen;
        }
    }

    private void add(Value value, @Nullable Stem stem) {
        if (recursive && value instanceof Lst list && !list.isExpression()) {
            addElements(list, stem);
            return;
        }
        Vector piece = value instanceof Vector vector ? vector : Lst.of(value);
        pieces.add(piece);
        if (stem != null) {
            String[] own = piece.names();
            for (int i = 0; i < piece.length(); i++) names.add(stem.next(own == null ? "" : own[i]));
        }
    }
}

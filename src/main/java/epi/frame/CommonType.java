package epi.frame;

import epi.math.linear.Interruption;
import epi.value.Attributes;
import epi.value.Combining;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Equality;
import epi.value.Factors;
import epi.value.Frames;
import epi.value.Groups;
import epi.value.Int;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Type;
import epi.value.Vector;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Combines columns as the tidyverse does, which unlike {@code c} refuses to mix text with numbers. A type is given by any
 * column that has it.
 */
public final class CommonType {
    private static final Map<String, Double> SECONDS =
            Map.of("secs", 1.0, "mins", 60.0, "hours", 3600.0, "days", 86400.0, "weeks", 604800.0);

    private CommonType() {}

    /** Whether it is plain NA, which goes with any type. */
    public static boolean isUnspecified(Vector x) {
        if (!(x instanceof Lgl flags) || x.isObject() || x.isMatrix() || x.length() == 0) return x.isNull();
        for (int code : flags.data()) {
            if (code != Na.INT) return false;
        }
        return true;
    }

    /** As in "Can't combine <double> and <character>". */
    public static String label(Vector x) {
        return "<" + (x.isObject() ? x.classes()[0] : x.typeName() + (x.isMatrix() ? "[," + x.ncol() + "]" : "")) + ">";
    }

    /** The columns end to end, in the type that they all fit. An error calls each by the name that it is given. */
    public static Vector combined(List<? extends Vector> pieces, IntFunction<String> names) {
        return stacked(pieces, of(pieces, names));
    }

    public static Vector of(List<? extends Vector> pieces, IntFunction<String> names) {
        Vector type = Null.VALUE;
        int source = 0;
        for (int i = 0; i < pieces.size(); i++) {
            Vector piece = pieces.get(i);
            if (piece.isBare() && type.isBare() && piece.type() == type.type() && !(piece instanceof Lgl)) continue;
            int[] clashing = {source, i};
            Vector wider = common(type, piece, side -> names.apply(clashing[side]));
            if (wider != type) source = i;
            type = wider;
        }
        return type;
    }

    private static Vector common(Vector a, Vector b, IntFunction<String> names) {
        if (b.isNull()) return a;
        if (isUnspecified(a) || isUnspecified(b)) return isUnspecified(a) ? b : a;
        if (a.isFrame() && b.isFrame()) return ofFrames((Lst) a, (Lst) b, names);
        Vector type = a.isFrame() || b.isFrame() || a.ncol() != b.ncol() ? null : ofVectors(a, b);
        if (type != null) return type;
        throw new EpiError("Can't combine " + names.apply(0) + " " + label(a) + " and " + names.apply(1) + " "
                + label(b) + ".\nConvert one of them first, as with as.character() or as.numeric()");
    }

    private static Vector ofFrames(Lst a, Lst b, IntFunction<String> names) {
        Lst.Builder columns = Lst.builder();
        boolean same = true;
        for (int j = 0; j < a.length(); j++) {
            String name = a.name(j);
            Vector type = common(a.get(j).asVector(), columnNamed(b, name, j), side -> names.apply(side) + "$" + name);
            same &= type == a.get(j);
            columns.add(name, type);
        }
        for (int j = 0; j < b.length(); j++) {
            if (columnNamed(a, b.name(j), j).isNull()) columns.add(b.name(j), b.get(j));
        }
        boolean becomesTibble = b.inherits("tbl_df") && !a.inherits("tbl_df");
        if (same && columns.size() == a.length() && !becomesTibble) return a;
        Lst type = columns.build();
        return type.withAttributes((becomesTibble ? b : a).attributes().with("names", type.namesVector()));
    }

    private static Vector columnNamed(Lst frame, String name, int likelyAt) {
        return (likelyAt < frame.length() && frame.name(likelyAt).equals(name) ? frame.get(likelyAt) : frame.get(name))
                .asVector();
    }

    private static boolean isPlain(Vector x) {
        return !x.isObject() || x.inherits("AsIs") || x.inherits("table") || x.inherits("ts");
    }

    private static boolean isText(Vector x) {
        return x.isFactor() || (x instanceof Str && (isPlain(x) || x.inherits("character")));
    }

    private static @Nullable Vector ofVectors(Vector a, Vector b) {
        if (a.isFactor() && b.isFactor()) return ofFactors(a, b);
        boolean numbers = !(a instanceof Str || a instanceof Lst || b instanceof Str || b instanceof Lst);
        if (!numbers && a.type() != b.type()) return isText(a) && isText(b) ? Str.of() : null;
        Vector wider = a.type().widest(b.type()) == a.type() ? a : b;
        if (isPlain(a) && isPlain(b)) return wider.isMatrix() || wider.isBare() ? wider : wider.bare();
        if (a.inherits("difftime") && b.inherits("difftime")) {
            return unit(a) == unit(b)
                    ? wider
                    : a.as(Type.DOUBLE).withAttributes(a.attributes().with("units", Str.of("secs")));
        }
        if (a.inherits("haven_labelled") && b.inherits("haven_labelled")) return withLabelsOfBoth(wider, a, b);
        if (Arrays.equals(a.classes(), b.classes())) return a.inherits("POSIXct") && zone(a).isEmpty() ? b : wider;
        if (a instanceof Str && b instanceof Str && (a.inherits("glue") || b.inherits("glue")))
            return a.inherits("glue") ? a : b;
        if (isText(a) && isText(b)) return Str.of();
        if (a instanceof Lst) return isPlain(a) || isPlain(b) ? Lst.EMPTY : null;
        if (a.inherits("POSIXct") && b.inherits("Date")) return a;
        if (a.inherits("Date") && b.inherits("POSIXct")) return b;
        Vector labelled =
                a.inherits("haven_labelled") && isPlain(b) ? a : b.inherits("haven_labelled") && isPlain(a) ? b : null;
        if (labelled != null) return labelled.as(wider.type()).withAttributes(labelled.attributes());
        return isNumber(a) && isNumber(b) ? wider.bare() : null;
    }

    /** A code that both label keeps its first label. */
    private static Vector withLabelsOfBoth(Vector type, Vector a, Vector b) {
        Vector first = a.attrOrNull("labels").asVector();
        Vector second = b.attrOrNull("labels").asVector();
        if (first == second) return type;
        int[] known = Groups.match(second.bare(), first.bare());
        Vector added = Rows.slice(second, Positions.where(known.length, k -> known[k] < 0));
        return type.withAttr("labels", combined(List.of(first, added), side -> "the labels"));
    }

    /** Plain numbers, or a class that says that it is no more than that, as cal.yr does. */
    private static boolean isNumber(Vector x) {
        return isPlain(x) || x.inherits("numeric") || x.inherits("integer");
    }

    private static @Nullable Vector ofFactors(Vector a, Vector b) {
        boolean ordered = a.inherits("ordered") || b.inherits("ordered");
        if (Arrays.equals(Factors.levels(a), Factors.levels(b)) && a.inherits("ordered") == b.inherits("ordered"))
            return a;
        if (ordered) return null;
        Set<String> levels = new LinkedHashSet<>(Arrays.asList(Factors.levels(a)));
        levels.addAll(Arrays.asList(Factors.levels(b)));
        return Factors.of(new int[0], levels.toArray(new String[0]));
    }

    private static double unit(Vector duration) {
        return SECONDS.getOrDefault(duration.attr("units") instanceof Str units ? units.text(0) : "", 1.0);
    }

    private static String zone(Vector moments) {
        return moments.attr("tzone") instanceof Str zone && zone.length() > 0 ? zone.text(0) : "";
    }

    private static ZoneId zoneId(Vector moments) {
        return zone(moments).isEmpty() ? ZoneId.systemDefault() : ZoneId.of(zone(moments), ZoneId.SHORT_IDS);
    }

    /** The column in another type, or an error if that would change a value. */
    public static Vector cast(Vector x, Vector type, String what) {
        if (x.isNull()) return x;
        common(x, type, side -> side == 0 ? what : "the type wanted,");
        Vector result = stacked(List.of(x), type);
        if (x.inherits("POSIXct")
                && type.inherits("Date")
                && !Equality.identical(
                        stacked(List.of(result), x).bare(), x.bare().as(Type.DOUBLE))) {
            throw new EpiError("Can't convert " + what + " from " + label(x) + " to " + label(type)
                    + " due to loss of precision.\nas.Date() drops the time of day");
        }
        if (!x.isFrame() && x.isAtomic() && (type.isFactor() || x.type().compareTo(type.type()) > 0)) {
            double[] before = x.doubles();
            double[] after = result.doubles();
            for (int i = 0; i < after.length; i++) {
                if (!x.isNa(i) && (type.isFactor() ? result.isNa(i) : before[i] != after[i])) {
                    throw new EpiError("Can't convert " + what + " from " + label(x) + " to " + label(type)
                            + " due to loss of " + (type.isFactor() ? "generality" : "precision") + ".\nElement "
                            + (i + 1) + " is " + x.strings()[i]);
                }
            }
        }
        return result;
    }

    /** The columns end to end, in a type that they are known to fit. */
    public static Vector stacked(List<? extends Vector> pieces, Vector type) {
        Interruption.check();
        if (type.isNull()) return type;
        if (type.isFrame()) return stackedFrames(pieces, (Lst) type);
        if (type.isMatrix()) return stackedMatrices(pieces, type);
        List<Vector> converted = new ArrayList<>(pieces.size() + 1);
        converted.add(type.type().missing(0));
        boolean named = false;
        for (Vector piece : pieces) {
            converted.add(converted(piece, type));
            named |= !piece.isBare() && piece.namesVector() != null;
        }
        Vector result = Combining.concat(converted)
                .withAttributes(
                        isPlain(type) ? Attributes.NONE : type.attributes().withoutShape());
        return named ? result.withNames(namesOf(pieces)) : result;
    }

    private static String[] namesOf(List<? extends Vector> pieces) {
        List<String> names = new ArrayList<>();
        for (Vector piece : pieces) {
            for (int i = 0; i < piece.length(); i++) names.add(piece.name(i));
        }
        return names.toArray(new String[0]);
    }

    private static Vector converted(Vector x, Vector type) {
        if (x.isBare() && type.isBare() && x.type() == type.type()) return x;
        if (isUnspecified(x)) return type.type().missing(x.length());
        if (type.isFactor()) {
            return x.attr("levels") == type.attr("levels")
                    ? x
                    : Factors.withLevels(Factors.from(x), Factors.levels(type));
        }
        if (x.isFactor()) return Str.of(x.strings());
        double[] numbers = x.isObject() && x.isNumeric() ? x.doubles() : new double[0];
        if (x.inherits("Date") && type.inherits("POSIXct")) {
            ZoneId zone = zoneId(type);
            return Dbl.tabulate(
                    x.length(),
                    i -> Double.isFinite(numbers[i])
                            ? (double) LocalDate.ofEpochDay((long) numbers[i])
                                    .atStartOfDay(zone)
                                    .toEpochSecond()
                            : numbers[i]);
        }
        if (x.inherits("POSIXct") && type.inherits("Date")) {
            ZoneId zone = zoneId(x);
            return Dbl.tabulate(
                            x.length(),
                            i -> Double.isFinite(numbers[i])
                                    ? (double) LocalDate.ofInstant(
                                                    Instant.ofEpochSecond((long) Math.floor(numbers[i])), zone)
                                            .toEpochDay()
                                    : numbers[i])
                    .as(type.type());
        }
        double scale = x.inherits("difftime") ? unit(x) / unit(type) : 1;
        return (scale == 1 ? x : Dbl.tabulate(x.length(), i -> numbers[i] * scale)).as(type.type());
    }

    private static Vector stackedFrames(List<? extends Vector> pieces, Lst type) {
        double total = 0;
        List<String> rowNames = new ArrayList<>();
        boolean named = Items.any(pieces, piece -> Frames.rowNames(piece) instanceof Str);
        for (Vector piece : pieces) {
            total += piece.nrow();
            for (int i = 0; named && i < piece.nrow(); i++) {
                rowNames.add(Frames.rowNames(piece) instanceof Str text ? text.get(i) : "");
            }
        }
        int rows = Rows.feasible(total, type.length(), "The result");
        Lst columns = Lst.tabulate(type.length(), j -> {
            List<Vector> parts = new ArrayList<>(pieces.size());
            for (Vector piece : pieces) {
                Vector part = piece.isFrame() ? columnNamed((Lst) piece, type.name(j), j) : Null.VALUE;
                parts.add(part.isNull() ? Type.LOGICAL.missing(piece.nrow()) : part);
            }
            return stacked(parts, type.get(j).asVector());
        });
        return columns.withAttributes(type.attributes()
                .with(
                        "row.names",
                        named ? Str.of(UniqueNames.numbered(rowNames.toArray(new String[0]))) : Int.range(1, rows)));
    }

    private static Vector stackedMatrices(List<? extends Vector> pieces, Vector type) {
        List<Vector> parts = new ArrayList<>();
        for (int j = 0; j < type.ncol(); j++) {
            for (Vector piece : pieces) parts.add((piece.isMatrix() ? Frames.column(piece, j) : piece).as(type.type()));
        }
        Vector all = Combining.concat(parts);
        Vector matrix = all.asMatrix(all.length() / Math.max(1, type.ncol()), type.ncol(), null, type.dimnames(1));
        return type.isObject()
                ? matrix.withAttributes(
                        matrix.attributes().plus(type.attributes().withoutShape()))
                : matrix;
    }
}

package epi.io.rdata;

import epi.io.Bytes;
import epi.io.Compression;
import epi.io.DecodedText;
import epi.io.TextPool;
import epi.value.Attributes;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Type;
import epi.value.Value;
import epi.value.Vector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads what R's {@code save} and {@code saveRDS} write. Nothing is evaluated, then or later: a variable that R would
 * compute on first use is left out.
 */
public final class RDataReader {
    private static final int DEEPEST = 100_000;
    private static final int LONGEST_SEQUENCE = 50_000_000;

    private final RStream in;
    private final Surroundings surroundings;
    private final List<Value> references = new ArrayList<>();
    private final Map<Integer, Value> sharedCode = new HashMap<>();
    /** Stands for a variable that has no stored value. */
    private final Value absent = new Env(null);

    /** Environments that were read for a variable that was left out, with the reason. */
    private final IdentityHashMap<Value, String> spoiled = new IdentityHashMap<>();

    /** Why the value in hand cannot be represented, though its bytes can be passed over. */
    private @Nullable String obstacle;

    private int depth;

    /** The variables of an .RData file, and by name the reasons why any others were left out. */
    public record Workspace(Lst variables, Map<String, String> skipped) {}

    private interface Reading<T> {
        T from(RDataReader reader) throws IOException;
    }

    private RDataReader(RStream in, Surroundings surroundings) {
        this.in = in;
        this.surroundings = surroundings;
    }

    /** The one value of an .rds file. */
    public static Value readValue(byte[] file, Surroundings surroundings) throws IOException {
        Bytes bytes = Compression.cursor(file);
        if (bytes.accept("RD")) throw new IOException("it was written by save(): read it with load()");
        return read(bytes, surroundings, reader -> {
            Value value = reader.value();
            if (reader.obstacle != null) throw new IOException(reader.obstacle);
            return value;
        });
    }

    /** The named values of an .RData file. */
    public static Workspace readWorkspace(byte[] file, Surroundings surroundings) throws IOException {
        Bytes bytes = Compression.cursor(file);
        if (bytes.accept("X\n")) throw new IOException("it was written by saveRDS(): read it with readRDS()");
        if (!bytes.accept("RD")) throw new IOException("it is not an R data file");
        bytes.skip(2);
        if (!bytes.accept("\n")) bytes.expect("\r\n");
        return read(bytes, surroundings, RDataReader::workspace);
    }

    private static <T> T read(Bytes bytes, Surroundings surroundings, Reading<T> reading) throws IOException {
        try {
            T read = reading.from(new RDataReader(RStream.open(bytes), surroundings));
            bytes.finish();
            return read;
        } catch (EpiError | StackOverflowError e) {
            throw new IOException("it is damaged (its parts do not fit together)", e);
        }
    }

    private Workspace workspace() throws IOException {
        Lst.Builder variables = Lst.builder();
        Map<String, String> skipped = new LinkedHashMap<>();
        for (int flags = in.integer(); (flags & 0xFF) != Sexp.NIL; flags = in.integer()) {
            attributes(flags);
            if ((flags & 0xFF) != Sexp.PAIRLIST || (flags & Sexp.HAS_TAG) == 0 || !(value() instanceof Symbol name)) {
                throw Bytes.damaged("it has no named objects");
            }
            int known = references.size();
            Value value = value();
            if (obstacle == null) {
                variables.add(name.name(), value);
                continue;
            }
            skipped.put(name.name(), obstacle);
            for (Value part : references.subList(known, references.size())) {
                if (part instanceof Env && part != surroundings.base()) spoiled.put(part, obstacle);
            }
            obstacle = null;
        }
        return new Workspace(variables.build(), skipped);
    }

    private Value unreadable(String reason) {
        if (obstacle == null) obstacle = reason;
        return Null.VALUE;
    }

    private Value value() throws IOException {
        Value value = item(in.integer());
        return value == absent ? unreadable("it holds code that would run when used, which epi does not load") : value;
    }

    private Value item(int flags) throws IOException {
        if (++depth > DEEPEST) throw Bytes.damaged("it is nested too deeply");
        int type = flags & 0xFF;
        Value value =
                switch (type) {
                    case Sexp.NIL -> Null.VALUE;
                    case Sexp.GLOBAL_ENV -> surroundings.global();
                    case Sexp.EMPTY_ENV -> surroundings.empty();
                    case Sexp.BASE_ENV, Sexp.BASE_NAMESPACE -> surroundings.base();
                    case Sexp.MISSING_ARGUMENT -> Symbol.MISSING;
                    case Sexp.UNBOUND -> absent;
                    case Sexp.REFERENCE -> reference(flags >>> 8 == 0 ? in.integer() : flags >>> 8);
                    case Sexp.SYMBOL -> remember(Symbol.of(Objects.requireNonNullElse(string(), "NA")));
                    case Sexp.PACKAGE, Sexp.NAMESPACE -> {
                        in.integer();
                        strings();
                        yield remember(surroundings.base());
                    }
                    case Sexp.ENVIRONMENT -> environment();
                    case Sexp.PAIRLIST, Sexp.CALL, Sexp.DOTS -> chain(flags);
                    case Sexp.CLOSURE, Sexp.PROMISE -> deferredCode(flags);
                    case Sexp.ALTERNATIVE -> alternative();
                    default -> {
                        Value content = content(type);
                        Attributes attributes = attributes(flags);
                        yield content instanceof Vector vector && !content.isNull()
                                ? dressed(vector, attributes)
                                : content;
                    }
                };
        depth--;
        return value;
    }

    private Value content(int type) throws IOException {
        return switch (type) {
            case Sexp.LOGICAL ->
                Lgl.ofCodes(Arrays.stream(integers())
                        .map(code -> code == 0 || code == Na.INT ? code : 1)
                        .toArray());
            case Sexp.INTEGER -> Int.of(integers());
            case Sexp.REAL -> {
                double[] data = new double[in.length(8)];
                for (int i = 0; i < data.length; i++) data[i] = in.real();
                yield Dbl.of(data);
            }
            case Sexp.RAW -> {
                int[] data = new int[in.length(1)];
                for (int i = 0; i < data.length; i++) data[i] = in.raw();
                yield Int.of(data);
            }
            case Sexp.STRINGS -> Str.of(strings());
            case Sexp.LIST, Sexp.EXPRESSION -> {
                List<Value> elements = new ArrayList<>();
                for (int left = in.length(4); left > 0; left--) elements.add(value());
                yield type == Sexp.LIST ? Lst.of(elements) : Lst.expression(elements.toArray(Value[]::new));
            }
            case Sexp.BUILTIN, Sexp.SPECIAL -> {
                String name = DecodedText.guess(in.string(in.integer()));
                yield surroundings.base().lookup(name) instanceof Function function
                        ? function
                        : forwarder(name, surroundings.base());
            }
            case Sexp.BYTECODE -> {
                in.integer();
                yield bytecodeSource();
            }
            case Sexp.POINTER -> {
                remember(Null.VALUE);
                value();
                value();
                yield Null.VALUE;
            }
            case Sexp.WEAK_REFERENCE -> remember(Null.VALUE);
            case Sexp.S4 -> Lst.of();
            case Sexp.COMPLEX -> {
                for (long left = 2L * in.length(16); left > 0; left--) in.real();
                yield unreadable("it holds complex numbers, which epi does not have");
            }
            default -> throw Bytes.damaged("unknown type " + type);
        };
    }

    /** {@code function(...) name(...)}, which stands in a file for a function that is built in. */
    static Closure forwarder(String name, Env env) {
        int colons = name.indexOf("::");
        Value head =
                colons > 0 ? Call.qualified(name.substring(0, colons), name.substring(colons + 2)) : Symbol.of(name);
        return Closure.of("...", Call.of(name, Symbol.DOTS).withFunction(head), env);
    }

    private Value remember(Value value) {
        references.add(value);
        return value;
    }

    private Value reference(int number) throws IOException {
        if (number < 1 || number > references.size()) throw Bytes.damaged("a reference leads nowhere");
        Value value = references.get(number - 1);
        return spoiled.containsKey(value) ? unreadable(spoiled.get(value)) : value;
    }

    private int[] integers() throws IOException {
        int[] data = new int[in.length(4)];
        for (int i = 0; i < data.length; i++) data[i] = in.integer();
        return data;
    }

    private String[] strings() throws IOException {
        String[] data = new String[in.length(8)];
        TextPool pool = new TextPool(data.length);
        for (int i = 0; i < data.length; i++) data[i] = string(pool);
        return data;
    }

    private @Nullable String string() throws IOException {
        return string(new TextPool(0));
    }

    private @Nullable String string(TextPool pool) throws IOException {
        int flags = in.integer();
        if ((flags & 0xFF) != Sexp.CHARS) throw Bytes.damaged("text was expected");
        int length = in.integer();
        if (length == -1) return null;
        byte[] bytes = in.string(length);
        String plain = pool.ascii(bytes, 0, bytes.length);
        if (plain != null) return plain;
        if ((flags & Sexp.LATIN1) != 0) return new String(bytes, DecodedText.charset("windows-1252"));
        return (flags & (Sexp.UTF8 | Sexp.ASCII)) != 0 ? DecodedText.guess(bytes) : in.nativeText(bytes);
    }

    private Attributes attributes(int flags) throws IOException {
        return (flags & Sexp.HAS_ATTRIBUTES) == 0 ? Attributes.NONE : attributesOf(value());
    }

    private static Attributes attributesOf(Value pairs) {
        Lst list = pairs.asList();
        Attributes attributes = Attributes.NONE;
        for (int i = 0; i < list.length(); i++) attributes = attributes.with(list.name(i), list.get(i));
        return attributes.without("srcref", "srcfile", "wholeSrcref");
    }

    /** With its attributes, once they are seen to fit it. */
    private static Vector dressed(Vector vector, Attributes stored) throws IOException {
        Attributes attributes = stored;
        if (stored.get("row.names") instanceof Vector names
                && names.isNumeric()
                && names.length() == 2
                && names.isNa(0)
                && !names.isNa(1)) {
            attributes = stored.with("row.names", Int.range(1, Math.abs(names.ints()[1])));
        }
        Vector result = vector.withAttributes(attributes);
        if (!StoredShapes.isSound(result)) throw Bytes.damaged("an object's attributes do not fit its data");
        return result;
    }

    /** A linked list, as a list or a call. */
    private Value chain(int first) throws IOException {
        Attributes attributes = attributes(first);
        Lst.Builder parts = Lst.builder();
        int flags = first;
        while (true) {
            String name = (flags & Sexp.HAS_TAG) != 0 && value() instanceof Symbol tag ? tag.name() : "";
            Value element = item(in.integer());
            if (element != absent && (flags & Sexp.ACTIVE_BINDING) == 0) parts.add(name, element);
            flags = in.integer();
            if ((flags & 0xFF) != Sexp.PAIRLIST && (flags & 0xFF) != Sexp.CALL) break;
            attributes(flags);
        }
        Value tail = item(flags);
        if (!tail.isNull() && tail != absent) parts.add("", tail);
        Lst list = parts.build();
        if ((first & 0xFF) == Sexp.DOTS) return Dots.fromList(list);
        if ((first & 0xFF) == Sexp.CALL) return call(list).withAttributes(attributes);
        return dressed(list, list.attributes().plus(attributes));
    }

    private static Call call(Lst parts) throws IOException {
        if (parts.length() == 0) throw Bytes.damaged("a call is empty");
        return Call.fromList(parts);
    }

    /** A function, or an argument that may not have been evaluated. */
    private Value deferredCode(int flags) throws IOException {
        Attributes attributes = attributes(flags);
        Value env = (flags & Sexp.HAS_TAG) != 0 ? value() : Null.VALUE;
        Value first = item(in.integer());
        Value code = value();
        if ((flags & 0xFF) == Sexp.PROMISE) return first == absent && code instanceof Vector ? code : first;
        Lst formals = first.asList();
        if (!(env instanceof Env enclosure) || (formals.length() > 0 && formals.names() == null)) {
            throw Bytes.damaged("a function is incomplete");
        }
        return new Closure(formals, code, enclosure, null).withAttributes(attributes);
    }

    private Env environment() throws IOException {
        in.integer();
        Env env = new Env(surroundings.empty());
        remember(env);
        Env parent = value() instanceof Env enclosure ? enclosure : surroundings.empty();
        for (Env above = parent; above != null; above = above.parent()) {
            if (above == env) throw Bytes.damaged("an environment encloses itself");
        }
        env.setParent(parent);
        bind(env, value().asList());
        for (Value bucket : value().asList().data()) bind(env, bucket.asList());
        return env.withAttributes(attributesOf(value()));
    }

    private static void bind(Env env, Lst variables) {
        for (int i = 0; i < variables.length(); i++) {
            if (!variables.name(i).isEmpty()) env.set(variables.name(i), variables.get(i));
        }
    }

    /** R's compact forms: sequences, numbers not yet turned to text, and wrappers. */
    private Value alternative() throws IOException {
        Lst about = value().asList();
        String kind = about.length() > 0 && about.get(0) instanceof Symbol name ? name.name() : "";
        Vector state = value().asVector();
        Attributes attributes = attributesOf(value());
        if (kind.startsWith("compact_") && state.isNumeric() && state.length() == 3) {
            Vector sequence = sequence(state.doubles(), kind.equals("compact_intseq"));
            return sequence == null
                    ? unreadable("it holds a sequence that is absurdly long")
                    : dressed(sequence, attributes);
        }
        if (state instanceof Lst parts && parts.length() > 0 && parts.get(0) instanceof Vector data && !data.isNull()) {
            if (kind.startsWith("wrap_")) return dressed(data.bare(), attributes);
            if (kind.equals("deferred_string")) return dressed(data.as(Type.CHARACTER), attributes);
        }
        return unreadable(
                "it holds a vector in the form '" + kind + "', which only the package that wrote it can read");
    }

    private static @Nullable Vector sequence(double[] state, boolean whole) throws IOException {
        double length = state[0];
        double start = state[1];
        double step = state[2];
        boolean range = whole && step == 1 && Math.abs(start) + length <= Integer.MAX_VALUE;
        if (!(length >= 0) || Math.abs(step) != 1) throw Bytes.damaged("a sequence has no proper length or step");
        if (!range && length > LONGEST_SEQUENCE) return null;
        if (range) return Int.range((int) start, (int) (start + length - 1));
        return Dbl.tabulate((int) length, i -> start + i * step).as(whole ? Type.INTEGER : Type.DOUBLE);
    }

    /** Compiled code keeps its source as its first constant. */
    private Value bytecodeSource() throws IOException {
        value();
        List<Value> constants = new ArrayList<>();
        for (int left = in.length(4); left > 0; left--) {
            int type = in.integer();
            constants.add(type == Sexp.BYTECODE ? bytecodeSource() : compiledPart(type));
        }
        if (constants.isEmpty()) throw Bytes.damaged("compiled code has no source");
        return constants.get(0);
    }

    private Value compiledPart(int code) throws IOException {
        if (code == Sexp.SHARED_CODE_USE) return sharedCode.getOrDefault(in.integer(), Null.VALUE);
        int slot = code == Sexp.SHARED_CODE ? in.integer() : -1;
        int type = code == Sexp.SHARED_CODE ? in.integer() : code;
        boolean isCall = type == Sexp.CALL || type == Sexp.CALL_WITH_ATTRIBUTES;
        if (!isCall && type != Sexp.PAIRLIST && type != Sexp.PAIRLIST_WITH_ATTRIBUTES) return value();
        Attributes attributes = type >= Sexp.PAIRLIST_WITH_ATTRIBUTES ? attributesOf(value()) : Attributes.NONE;
        String name = value() instanceof Symbol tag ? tag.name() : "";
        Lst.Builder parts = Lst.builder().add(name, compiledPart(in.integer()));
        Value rest = compiledPart(in.integer());
        Lst list = parts.addAll(rest instanceof Call tail ? tail.toList() : rest.asList())
                .build();
        Value result = isCall ? call(list).withAttributes(attributes) : list;
        sharedCode.put(slot, result);
        return result;
    }
}

package epi.io.rdata;

import epi.io.SafeFile;
import epi.value.Attributes;
import epi.value.Call;
import epi.value.Closure;
import epi.value.Dbl;
import epi.value.Digits;
import epi.value.Dots;
import epi.value.Env;
import epi.value.EpiError;
import epi.value.Frames;
import epi.value.Function;
import epi.value.Int;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Null;
import epi.value.Promise;
import epi.value.Str;
import epi.value.Symbol;
import epi.value.Value;
import epi.value.Vector;
import epi.value.Whole;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** Writes values in version 2 of R's serialisation, which every R since 1.4 reads. */
public final class RDataWriter {
    private static final int WRITER_VERSION = 0x040500;
    private static final int OLDEST_READER = 0x020300;

    /** Well within what the reader takes, which counts each level up to twice. */
    private static final int DEEPEST = 30_000;

    private static final int AT_A_TIME = 1 << 14;

    private final DataOutputStream out;
    private final ByteBuffer word = ByteBuffer.allocate(Integer.BYTES);
    private final Surroundings surroundings;
    private final boolean ascii;
    private final IdentityHashMap<Value, Integer> references = new IdentityHashMap<>();
    private int depth;

    private RDataWriter(OutputStream stream, Surroundings surroundings, boolean ascii) throws IOException {
        this.out = new DataOutputStream(stream);
        this.surroundings = surroundings;
        this.ascii = ascii;
        out.writeBytes(ascii ? "A\n" : "X\n");
        for (int number : new int[] {2, WRITER_VERSION, OLDEST_READER}) integer(number);
    }

    /** The content of an .rds file, binary or as text. */
    public static SafeFile.Content value(Value value, Surroundings surroundings, boolean ascii) {
        return stream -> new RDataWriter(stream, surroundings, ascii).item(value);
    }

    /** The content of an .RData file. */
    public static SafeFile.Content workspace(Lst variables, Surroundings surroundings, boolean ascii) {
        return stream -> {
            stream.write((ascii ? "RDA2\n" : "RDX2\n").getBytes(StandardCharsets.US_ASCII));
            new RDataWriter(stream, surroundings, ascii).chain(variables, Sexp.PAIRLIST);
        };
    }

    private void integer(int value) throws IOException {
        if (ascii) {
            out.writeBytes((value == Na.INT ? "NA" : Integer.toString(value)) + "\n");
        } else {
            out.write(word.putInt(0, value).array());
        }
    }

    private void realAsText(double value) throws IOException {
        out.writeBytes((Double.isFinite(value) ? Double.toString(value) : Digits.nonFinite(value)) + "\n");
    }

    /** As text, all but the plainest characters are octal escapes. */
    private void characters(byte[] bytes) throws IOException {
        if (!ascii) {
            out.write(bytes);
            return;
        }
        for (byte next : bytes) {
            out.writeBytes(
                    next > ' ' && next != '\\'
                            ? Character.toString(next)
                            : "\\" + Integer.toOctalString(512 + (next & 0xFF)).substring(1));
        }
        out.writeBytes("\n");
    }

    private void item(Value value) throws IOException {
        if (++depth > DEEPEST) throw new EpiError("the value is nested too deeply to be saved");
        Integer seen = references.get(value);
        if (seen != null) {
            integer((seen << 8) | Sexp.REFERENCE);
        } else if (value.isNull()) {
            integer(Sexp.NIL);
        } else if (value instanceof Vector vector) {
            vector(vector);
        } else if (value instanceof Symbol symbol) {
            symbol(symbol);
        } else if (value instanceof Call call) {
            call(call);
        } else if (value instanceof Env env) {
            environment(env);
        } else if (value instanceof Closure closure) {
            closure(closure);
        } else if (value instanceof Promise promise) {
            promise(promise);
        } else if (value instanceof Dots dots) {
            dots(dots);
        } else if (value instanceof Function builtin) {
            closure(RDataReader.forwarder(builtin.reference(), surroundings.global()));
        }
        depth--;
    }

    private void header(int type, Value value) throws IOException {
        integer(type
                | (value.isObject() ? Sexp.IS_OBJECT : 0)
                | (value.attributes().size() > 0 ? Sexp.HAS_ATTRIBUTES : 0));
    }

    private void attributes(Value value) throws IOException {
        Attributes attributes = value.attributes();
        if (value.attr("row.names") != null
                && Frames.hasAutomaticRowNames(value)
                && Frames.rowNames(value).length() > 0) {
            attributes = attributes.with(
                    "row.names", Int.of(Na.INT, -Frames.rowNames(value).length()));
        }
        if (attributes.size() > 0) chain(attributes.toList(), Sexp.PAIRLIST);
    }

    private void vector(Vector vector) throws IOException {
        header(
                switch (vector.type()) {
                    case LOGICAL -> Sexp.LOGICAL;
                    case INTEGER -> Sexp.INTEGER;
                    case DOUBLE -> Sexp.REAL;
                    case CHARACTER -> Sexp.STRINGS;
                    case LIST, NULL -> vector instanceof Lst list && list.isExpression() ? Sexp.EXPRESSION : Sexp.LIST;
                },
                vector);
        integer(vector.length());
        boolean inBulk = !ascii && (vector instanceof Whole || vector instanceof Dbl);
        if (inBulk) numbers(vector);
        for (int i = 0; !inBulk && i < vector.length(); i++) {
            if (vector instanceof Whole whole) {
                integer(whole.get(i));
            } else if (vector instanceof Dbl reals) {
                realAsText(reals.get(i));
            } else if (vector instanceof Str text) {
                string(text.get(i));
            } else {
                item(vector.element(i));
            }
        }
        attributes(vector);
    }

    private void numbers(Vector vector) throws IOException {
        int width = vector instanceof Dbl ? Double.BYTES : Integer.BYTES;
        ByteBuffer buffer = ByteBuffer.allocate(Math.min(vector.length(), AT_A_TIME) * width);
        for (int from = 0, count; from < vector.length(); from += count) {
            count = Math.min(AT_A_TIME, vector.length() - from);
            if (vector instanceof Dbl reals) buffer.asDoubleBuffer().put(reals.data(), from, count);
            if (vector instanceof Whole whole) buffer.asIntBuffer().put(whole.data(), from, count);
            out.write(buffer.array(), 0, count * width);
        }
    }

    private void string(@Nullable String text) throws IOException {
        byte[] bytes = text == null ? new byte[0] : text.getBytes(StandardCharsets.UTF_8);
        integer(Sexp.CHARS | (text == null ? 0 : bytes.length == text.length() ? Sexp.ASCII : Sexp.UTF8));
        integer(text == null ? -1 : bytes.length);
        if (text != null) characters(bytes);
    }

    private void symbol(Symbol symbol) throws IOException {
        if (symbol == Symbol.MISSING) {
            integer(Sexp.MISSING_ARGUMENT);
            return;
        }
        references.put(symbol, references.size() + 1);
        integer(Sexp.SYMBOL);
        string(symbol.name());
    }

    private void chain(Lst parts, int firstType) throws IOException {
        for (int i = 0; i < parts.length(); i++) {
            boolean named = !parts.name(i).isEmpty();
            integer((i == 0 ? firstType : Sexp.PAIRLIST) | (named ? Sexp.HAS_TAG : 0));
            if (named) item(Symbol.of(parts.name(i)));
            item(parts.get(i));
        }
        integer(Sexp.NIL);
    }

    private void dots(Dots dots) throws IOException {
        if (dots.size() == 0) {
            symbol(Symbol.MISSING);
        } else {
            chain(Lst.of(Lst.tabulate(dots.size(), dots::raw).data(), dots.names()), Sexp.DOTS);
        }
    }

    private void call(Call call) throws IOException {
        header(Sexp.CALL, call);
        attributes(call);
        item(call.function());
        if (call.functionName().equals("function") && call.size() >= 2 && call.arg(0) instanceof Vector formals) {
            integer(Sexp.PAIRLIST);
            chain(formals.asList(), Sexp.PAIRLIST);
            chain(Lst.of(call.arg(1), Null.VALUE), Sexp.PAIRLIST);
        } else {
            chain(Lst.of(call.args(), call.names()), Sexp.PAIRLIST);
        }
    }

    private void closure(Closure closure) throws IOException {
        header(Sexp.CLOSURE | Sexp.HAS_TAG, closure);
        attributes(closure);
        item(closure.env());
        chain(closure.formals(), Sexp.PAIRLIST);
        item(closure.body());
    }

    /** An argument is saved with its value, since a file's unevaluated code is not loaded. */
    private void promise(Promise promise) throws IOException {
        Value value;
        try {
            value = promise.force();
        } catch (EpiError e) {
            value = Symbol.MISSING;
        }
        item(value);
    }

    private void environment(Env env) throws IOException {
        Env parent = env.parent();
        if (parent == null) {
            integer(Sexp.EMPTY_ENV);
        } else if (env == surroundings.global()) {
            integer(Sexp.GLOBAL_ENV);
        } else if (env == surroundings.base()) {
            integer(Sexp.BASE_NAMESPACE);
        } else {
            references.put(env, references.size() + 1);
            integer(Sexp.ENVIRONMENT);
            integer(0);
            item(parent);
            Lst.Builder variables = Lst.builder();
            for (String name : env.names()) variables.add(name, env.raw(Symbol.of(name)));
            chain(variables.build(), Sexp.PAIRLIST);
            integer(Sexp.NIL);
            chain(env.attributes().toList(), Sexp.PAIRLIST);
        }
    }
}

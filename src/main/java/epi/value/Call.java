package epi.value;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An unevaluated call. With the class "formula" and an environment it is a formula. */
public final class Call extends Value {
    /** What an evaluator may prepare for a call that it has run often. It depends on the call alone. */
    public interface Plan {}

    private @Nullable Plan plan;
    private int runs;
    private final Value function;
    private final Value[] args;
    private final String @Nullable [] names;
    private final @Nullable Place place;

    /** An argument without a name has the empty name; {@code names} may be null if none has one. */
    public Call(Value function, Value[] args, String @Nullable [] names, @Nullable Place place) {
        this.function = function;
        this.args = args;
        this.names = Dots.anyNamed(names) ? names : null;
        this.place = place;
    }

    public static Call of(String function, Value... args) {
        return new Call(Symbol.of(function), args, null, null);
    }

    /** The call whose function is the first element of the list. */
    /** With the arguments as they are held, so that none is evaluated. */
    public static Call of(Value function, Dots arguments) {
        return new Call(function, Lst.tabulate(arguments.size(), arguments::raw).data(), arguments.names(), null);
    }

    /** {@code owner::name}. */
    public static Call qualified(String owner, String name) {
        return of("::", Symbol.of(owner), Symbol.of(name));
    }

    public static Call fromList(Lst parts) {
        if (parts.length() == 0) throw new EpiError("a call needs at least a function");
        String[] names = parts.names();
        return new Call(
                parts.get(0),
                Arrays.copyOfRange(parts.data(), 1, parts.length()),
                names == null ? null : Arrays.copyOfRange(names, 1, names.length),
                null);
    }

    public @Nullable Plan plan() {
        return plan;
    }

    public void setPlan(@Nullable Plan prepared) {
        plan = prepared;
    }

    /** Counts one more run, and gives the count. */
    public int countRun() {
        return ++runs;
    }

    public Value function() {
        return function;
    }

    /** The function's name, or the empty string if it is not given by name. */
    public String functionName() {
        return function instanceof Symbol symbol ? symbol.name() : "";
    }

    public int size() {
        return args.length;
    }

    public Value arg(int i) {
        return args[i];
    }

    public Value[] args() {
        return args;
    }

    public String @Nullable [] names() {
        return names;
    }

    public String name(int i) {
        return names == null ? "" : names[i];
    }

    public @Nullable Value arg(String name) {
        for (int i = 0; i < args.length; i++) {
            if (name.equals(name(i))) return args[i];
        }
        return null;
    }

    public @Nullable Place place() {
        return place;
    }

    /** With a named argument replaced or added; null removes it. */
    public Call withArg(String name, @Nullable Value value) {
        Lst parts = toList();
        if (value == null) return fromList(parts.with(name, Null.VALUE));
        int at = parts.indexOf(name);
        return fromList(
                at >= 0
                        ? parts.with(at, value)
                        : Lst.builder().addAll(parts).add(name, value).build());
    }

    public Call withFunction(Value replacement) {
        return new Call(replacement, args, names, place);
    }

    /** With other arguments under the same names and attributes. */
    public Call withArgs(Value... replacement) {
        return new Call(function, replacement, replacement.length == args.length ? names : null, place)
                .withAttributes(attributes);
    }

    public Call mapArgs(UnaryOperator<Value> change) {
        return withArgs(Items.values(args, change));
    }

    /** The function and the arguments, as {@code as.list} gives them. */
    public Lst toList() {
        Lst.Builder parts = Lst.builder().add("", function);
        for (int i = 0; i < args.length; i++) parts.add(name(i), args[i]);
        return parts.build();
    }

    @Override
    public int length() {
        return args.length + 1;
    }

    @Override
    public String typeName() {
        return "language";
    }

    @Override
    String basicClass() {
        return switch (functionName()) {
            case "if", "for", "while", "(", "{", "<-", "=" -> functionName();
            default -> "call";
        };
    }

    @Override
    public Call withAttributes(Attributes replacement) {
        Call result = new Call(function, args, names, place);
        result.attributes = replacement;
        return result;
    }

    @Override
    public Call withAttr(String name, @Nullable Value value) {
        return withAttributes(attributes.with(name, value));
    }

    @Override
    public Call withClass(String... classes) {
        return (Call) super.withClass(classes);
    }
}

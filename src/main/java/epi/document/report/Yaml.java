package epi.document.report;

import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lgl;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Str;
import epi.value.Value;
import java.util.function.IntFunction;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** YAML as R values. A scalar tagged {@code !r} or {@code !expr} is R code, which the caller evaluates. */
record Yaml(java.util.function.Function<String, Value> evaluator) {
    private static final int DEEPEST = 30;
    private static final int MOST_ALIASES = 5;

    /** A mapping, as a named list. {@code place} gives the place of a line of the text, counted from 0. */
    Lst read(String text, IntFunction<String> place) {
        try {
            LoadSettings settings = LoadSettings.builder()
                    .setSchema(new CoreSchema())
                    .setMaxAliasesForCollections(MOST_ALIASES)
                    .build();
            return new Compose(settings)
                                            .composeString(text)
                                            .map(node -> value(node, 0))
                                            .orElse(Null.VALUE)
                                    instanceof Lst list
                            && list.names() != null
                    ? list
                    : Lst.EMPTY;
        } catch (MarkedYamlEngineException fault) {
            throw new EpiError("the YAML at "
                    + place.apply(fault.getProblemMark().map(Mark::getLine).orElse(0)) + " cannot be read: "
                    + fault.getProblem()
                    + "\n  A value with a colon in it needs quotes, and lines are indented with spaces");
        } catch (YamlEngineException | StackOverflowError fault) {
            throw new EpiError("the YAML at " + place.apply(0)
                    + " cannot be read: it has a character or a nesting that YAML does not allow");
        }
    }

    private Value value(org.snakeyaml.engine.v2.nodes.Node node, int depth) {
        if (depth > DEEPEST) throw new YamlEngineException("too deep");
        if (node instanceof MappingNode mapping) {
            Lst.Builder entries = Lst.builder();
            mapping.getValue()
                    .forEach(entry -> entries.add(
                            entry.getKeyNode() instanceof ScalarNode key ? key.getValue() : "",
                            value(entry.getValueNode(), depth + 1)));
            return entries.build();
        }
        if (node instanceof SequenceNode sequence) {
            Lst items = Lst.of(Items.map(sequence.getValue(), item -> value(item, depth + 1)));
            boolean alike = items.length() > 0
                    && Items.all(
                            items.data(),
                            item -> item.isAtomic()
                                    && item.length() == 1
                                    && item.typeName().equals(items.get(0).typeName()));
            return alike ? Str.of(items.strings()).as(items.get(0).asVector().type()) : items;
        }
        return node instanceof ScalarNode scalar ? scalar(scalar) : Null.VALUE;
    }

    /** R reads the older YAML, in which yes and no are logical. */
    private Value scalar(ScalarNode node) {
        String text = node.getValue();
        if (node.getTag().getValue().matches("!r|!expr")) return evaluator.apply(text);
        if (!node.isPlain()) return Str.of(text);
        if (text.matches("(?i)true|yes|on|false|no|off")) return Lgl.of(text.matches("(?i)true|yes|on"));
        if (text.matches("|~|null|NULL")) return Null.VALUE;
        return text.matches("[-+]?(0|[1-9]\\d*|(\\d+\\.\\d*|\\.\\d+)([eE][-+]\\d+)?)")
                ? Dbl.of(Double.parseDouble(text))
                : Str.of(text);
    }
}

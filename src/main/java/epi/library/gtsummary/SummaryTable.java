package epi.library.gtsummary;

import epi.eval.Context;
import epi.eval.arguments.View;
import epi.library.tidy.tibble.Tibbles;
import epi.markup.TableModel;
import epi.math.linear.Vectors;
import epi.value.Dbl;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One of gtsummary's tables: what each row is, its columns, and what it was made from. Headings are Markdown. */
record SummaryTable(List<Line> lines, List<Field> fields, String caption, List<String> notes, Lst inputs)
        implements View {
    private static final String RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    /** A row's variable, and whether it is that variable's "label", a "level", the "missing" count or a "group" of a stack. */
    record Line(String variable, String kind) {}

    /** A column. It has numbers behind its texts if it shows one number, and is not shown without a heading. */
    record Field(
            String name,
            String heading,
            String spanner,
            String footnote,
            String[] texts,
            String[] styles,
            double[] numbers) {
        static Field of(String name, String heading, String footnote, List<String> texts) {
            double[] none = new double[texts.size()];
            Arrays.fill(none, Na.DOUBLE);
            return new Field(
                    name, heading, "", footnote, texts.toArray(new String[0]), Str.array(none.length, i -> ""), none);
        }

        static Field ofNumbers(String name, String heading, double[] numbers, DoubleFunction<String> format) {
            return new Field(
                    name,
                    heading,
                    "",
                    "",
                    Str.array(numbers.length, i -> Double.isNaN(numbers[i]) ? "" : format.apply(numbers[i])),
                    Str.array(numbers.length, i -> ""),
                    numbers);
        }

        Field headed(String newName, String newHeading, String newSpanner, String newFootnote) {
            return new Field(newName, newHeading, newSpanner, newFootnote, texts, styles, numbers);
        }

        Field styled(IntPredicate rows, String css) {
            return new Field(
                    name,
                    heading,
                    spanner,
                    footnote,
                    texts,
                    Str.array(styles.length, i -> styles[i] + (rows.test(i) ? css : "")),
                    numbers);
        }

        /** These rows; -1 gives an empty one. */
        Field at(int[] rows) {
            return new Field(
                    name,
                    heading,
                    spanner,
                    footnote,
                    Str.array(rows.length, i -> rows[i] < 0 ? "" : texts[rows[i]]),
                    Str.array(rows.length, i -> rows[i] < 0 ? "" : styles[rows[i]]),
                    Dbl.of(numbers).select(rows).data());
        }
    }

    @Nullable
    Field field(String name) {
        return Items.first(fields, field -> field.name.equals(name));
    }

    SummaryTable withFields(List<Field> others) {
        return new SummaryTable(lines, others, caption, notes, inputs);
    }

    SummaryTable changing(Predicate<String> names, UnaryOperator<Field> change) {
        return withFields(Items.map(fields, field -> names.test(field.name) ? change.apply(field) : field));
    }

    /** With the column in place of its namesake, or else at this position. */
    SummaryTable with(int position, Field added) {
        if (field(added.name) != null) return changing(added.name::equals, old -> added);
        List<Field> all = new ArrayList<>(fields);
        all.add(position, added);
        return withFields(all);
    }

    List<Field> shown() {
        return Items.where(fields, field -> !field.heading.isEmpty());
    }

    TableModel model() {
        List<Field> shown = shown();
        List<String> footnotes = shown.stream()
                .map(Field::footnote)
                .filter(note -> !note.isEmpty())
                .distinct()
                .toList();
        List<TableModel.Row> rows = new ArrayList<>();
        if (Items.any(shown, field -> !field.spanner.isEmpty())) rows.add(spanners(shown));
        rows.add(new TableModel.Row(
                TableModel.Part.HEAD,
                Positions.each(
                        shown.size(),
                        j -> TableModel.Cell.marked(
                                        shown.get(j).heading + raised(footnotes.indexOf(shown.get(j).footnote) + 1),
                                        j == 0 ? 'l' : 'c',
                                        1)
                                .styled("font-weight:normal;"))));
        for (int i : Positions.range(0, lines.size())) {
            String kind = lines.get(i).kind;
            rows.add(new TableModel.Row(
                    TableModel.Part.BODY,
                    Positions.each(
                            shown.size(),
                            j -> new TableModel.Cell(
                                    shown.get(j).texts[i],
                                    false,
                                    j == 0 ? 'l' : 'c',
                                    1,
                                    j == 0 && kind.matches("level|missing") ? 1 : 0,
                                    shown.get(j).styles[i]))));
        }
        return TableModel.of(
                        rows, caption, Positions.each(footnotes.size(), k -> raised(k + 1) + " " + footnotes.get(k)))
                .withNotes(notes);
    }

    private static String raised(int number) {
        return number == 0 ? "" : raised(number / 10) + RAISED.charAt(number % 10);
    }

    private static TableModel.Row spanners(List<Field> shown) {
        List<TableModel.Cell> cells = new ArrayList<>();
        for (int from = 0, to = 0; from < shown.size(); from = to) {
            while (to < shown.size() && shown.get(to).spanner.equals(shown.get(from).spanner)) to++;
            cells.add(TableModel.Cell.marked(shown.get(from).spanner, 'c', to - from)
                    .styled("font-weight:normal;"));
        }
        return new TableModel.Row(TableModel.Part.HEAD, cells);
    }

    /** {@code table_body} is for users to read: it has numbers where there are any. */
    Value toValue(String... classes) {
        int n = lines.size();
        Lst.Builder body = Lst.builder()
                .add("variable", Str.tabulate(n, i -> lines.get(i).variable))
                .add("row_type", Str.tabulate(n, i -> lines.get(i).kind));
        for (Field field : fields) {
            body.add(
                    field.name,
                    Vectors.all(field.numbers, Double::isNaN)
                            ? Str.tabulate(n, i -> field.texts[i].isEmpty() ? null : field.texts[i])
                            : Dbl.of(field.numbers));
        }
        return Lst.builder()
                .add("table_body", Tibbles.of(body.build(), n))
                .add(
                        "columns",
                        Lst.of(Items.map(
                                fields,
                                field -> Lst.of(
                                        Str.of(field.name, field.heading, field.spanner, field.footnote),
                                        Str.of(field.texts),
                                        Str.of(field.styles),
                                        Dbl.of(field.numbers)))))
                .add("caption", caption)
                .add("notes", Str.of(notes))
                .add("inputs", inputs)
                .build()
                .withClass(classes);
    }

    static SummaryTable of(Context context, Value x) {
        if (!(x instanceof Lst table) || !x.inherits("gtsummary"))
            throw new EpiError(context.name() + "() needs a table from tbl_summary() or its kin, not " + x.describe());
        Lst body = table.list("table_body");
        List<Field> fields = Arrays.stream(table.list("columns").data())
                .map(Value::asList)
                .map(stored -> {
                    String[] head = stored.get(0).strings();
                    if (stored.get(1).length() != body.nrow())
                        throw new EpiError("epi cannot show a table whose table_body has had rows added or removed");
                    return new Field(
                            head[0],
                            head[1],
                            head[2],
                            head[3],
                            stored.get(1).strings(),
                            stored.get(2).strings(),
                            stored.get(3).doubles());
                })
                .toList();
        return new SummaryTable(
                Positions.each(body.nrow(), i -> new Line(body.texts("variable")[i], body.texts("row_type")[i])),
                fields,
                table.text("caption"),
                List.of(table.texts("notes")),
                table.list("inputs"));
    }
}

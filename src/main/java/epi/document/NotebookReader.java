package epi.document;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import epi.value.EpiError;
import epi.value.Items;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A Jupyter notebook (nbformat 4) as a document: each code cell is one command, with the text that it printed. */
final class NotebookReader {
    private final List<String> lines = new ArrayList<>();
    private final List<Document.Part> parts = new ArrayList<>();
    private final List<Integer> starts = new ArrayList<>();

    private NotebookReader() {}

    static Document read(String name, String text) {
        NotebookReader reader = new NotebookReader();
        try {
            JsonElement notebook = JsonParser.parseString(text);
            String language = textOf(member(member(member(notebook, "metadata"), "kernelspec"), "language"));
            if (!language.matches("(?i)|r|epi"))
                throw new EpiError(name + " is a notebook in " + language + ", not in R");
            member(notebook, "cells").getAsJsonArray().forEach(reader::cell);
        } catch (JsonParseException | IllegalStateException | UnsupportedOperationException damaged) {
            Matcher place = Pattern.compile("line \\d+ column \\d+").matcher(String.valueOf(damaged.getMessage()));
            throw new EpiError("cannot read " + name + " as a Jupyter notebook: "
                    + (place.find()
                            ? "its JSON is broken at " + place.group()
                            : reader.starts.isEmpty()
                                    ? "it has no list of cells"
                                    : "cell " + reader.starts.size() + " is damaged"));
        }
        return new Document(name, reader.lines, reader.parts, List.of(), reader.starts);
    }

    private static JsonElement member(JsonElement holder, String name) {
        return holder instanceof JsonObject object && object.has(name) ? object.get(name) : JsonNull.INSTANCE;
    }

    /** Text is one string, or a list of its lines. */
    private static String textOf(JsonElement text) {
        if (text instanceof JsonArray list) return Items.joined(list.asList(), JsonElement::getAsString, "");
        return text.isJsonNull() ? "" : text.getAsString();
    }

    private void cell(JsonElement cell) {
        int start = lines.size();
        starts.add(start);
        String source = textOf(member(cell, "source"));
        source.lines().forEach(lines::add);
        if (textOf(member(cell, "cell_type")).equals("code")) {
            int end = lines.size();
            if (member(cell, "outputs") instanceof JsonArray outputs)
                outputs.forEach(output -> printed(output).lines().forEach(lines::add));
            String options = member(member(cell, "metadata"), "tags").toString().contains("raises-exception")
                    ? "error=TRUE"
                    : "";
            parts.add(new Document.Command(
                    source, start, end, Document.Setting.CHUNK, options, new Document.Shown(end, lines.size(), true)));
        } else {
            parts.add(new Document.Prose(source + "\n", start));
        }
        lines.add("");
    }

    private static String printed(JsonElement output) {
        if (textOf(member(output, "output_type")).equals("error"))
            return "Error: "
                    + textOf(member(output, "evalue")).lines().findFirst().orElse("");
        if (textOf(member(output, "name")).equals("stderr")
                || member(output, "data").toString().contains("\"image/")) return "";
        return textOf(member(output, "text")) + textOf(member(member(output, "data"), "text/plain"));
    }
}

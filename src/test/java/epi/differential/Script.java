package epi.differential;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A data frame {@code d}, made a column at a time, and scenes that each analyse it from a clean workspace. */
record Script(long seed, List<String> data, List<List<String>> scenes) {
    private static final int SCENES = 12;
    private static final Pattern ASSIGNED =
            Pattern.compile("(?:^|; )(?:\\w+\\()?(?:d\\$)?(\\w+)[^ ]*(?:\\[.*?\\])? <- ");

    static Script draw(Rules rules, String topic, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        List<String> data = rules.drawEach("data", random);
        return new Script(
                seed,
                data,
                Stream.generate(() -> rules.draw(topic, random)).limit(SCENES).toList());
    }

    /** Models are fitted to {@code e}, which is {@code d} or, to see what rounding alone changes, its rows backwards. */
    List<String> commands(boolean backwards) {
        List<String> commands = new ArrayList<>(List.of("rm(list = ls())"));
        commands.addAll(data);
        commands.add(backwards ? "e <- d[nrow(d):1, ]" : "e <- d");
        for (List<String> scene : scenes) {
            commands.add("rm(list = setdiff(ls(), c(\"d\", \"e\"))); options(digits = 7)");
            commands.addAll(scene);
        }
        return commands;
    }

    /** The script that ends with one command of one scene. */
    Script upTo(int scene, int command) {
        return new Script(seed, data, List.of(scenes.get(scene).subList(0, command + 1)));
    }

    /** Shorter forms of a script of one scene, the shortest first: only what its last command reads, on fewer rows. */
    List<Script> shorter() {
        List<String> scene = scenes.get(0);
        Deque<String> needed = new ArrayDeque<>(List.of(scene.get(scene.size() - 1)));
        keepWhatIsRead(scene.subList(0, scene.size() - 1), needed);
        List<String> analysis = List.copyOf(needed);
        keepWhatIsRead(data.subList(1, data.size()), needed);
        List<String> columns = List.copyOf(needed).subList(0, needed.size() - analysis.size());
        return Stream.of("n <- 10", "n <- 30", data.get(0))
                .map(size -> Stream.concat(Stream.of(size), columns.stream()).toList())
                .map(fewer -> new Script(seed, fewer, List.of(analysis)))
                .toList();
    }

    private static void keepWhatIsRead(List<String> earlier, Deque<String> needed) {
        for (int i = earlier.size() - 1; i >= 0; i--) {
            Matcher assigned = ASSIGNED.matcher(earlier.get(i));
            if (assigned.find()
                    && (assigned.group(1).equals("d")
                            || Pattern.compile("\\b" + assigned.group(1) + "\\b")
                                    .matcher(String.join("\n", needed))
                                    .find())) {
                needed.addFirst(earlier.get(i));
            }
        }
    }
}

package epi.library.tidy.here;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.value.Dots;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Str;
import epi.value.Value;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Paths from the top of a project, wherever in it the working folder is. */
final class ProjectRoot {
    private @Nullable Path root;

    private ProjectRoot() {}

    private static Optional<Path> above(Context context, Predicate<Path> isRoot) {
        return Stream.iterate(context.interpreter().folder(), Objects::nonNull, Path::getParent)
                .filter(isRoot)
                .findFirst();
    }

    private static boolean marksProject(Path folder) {
        String[] names = Objects.requireNonNullElse(folder.toFile().list(), new String[0]);
        return Items.any(names, name -> name.matches("\\.here|.*\\.Rproj|DESCRIPTION|_quarto\\.yml|\\.git|\\.svn"));
    }

    @Builtin(
            name = "here",
            args = "...",
            help =
                    "A path from the nearest folder above that has a .here, .Rproj or .git; failing that, from the working folder.")
    static Value here(Context context, Dots parts) {
        ProjectRoot project = context.state(ProjectRoot.class, ProjectRoot::new);
        Path root = project.root != null
                ? project.root
                : above(context, ProjectRoot::marksProject)
                        .orElse(context.interpreter().folder());
        project.root = root;
        boolean absolute = parts.size() > 0
                && parts.get(0) instanceof Str first
                && first.length() > 0
                && first.text(0).matches("(/|~|[A-Za-z]:[/\\\\]).*");
        return context.invoke(
                "file.path",
                absolute
                        ? parts
                        : Dots.of(Str.of(root.toString().replace('\\', '/'))).and(parts));
    }

    @Builtin(
            name = "i_am",
            args = "path, !..., !uuid = NULL",
            help = "Says where this script lies in its project, and so where the project is.")
    static Value declare(Context context, String path) {
        context.state(ProjectRoot.class, ProjectRoot::new).root = above(
                        context, folder -> Files.exists(folder.resolve(path)))
                .orElseThrow(() -> new EpiError(
                        "Could not find associated project in working directory or any parent directory.\nNone of them has "
                                + path));
        return context.invisible(here(context, Dots.NONE));
    }
}

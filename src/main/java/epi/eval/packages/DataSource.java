package epi.eval.packages;

import epi.value.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Supplies the bundled data sets. {@link Registry} finds the one implementation in the library. */
public interface DataSource {
    /** The package whose data set a bare name stands for. This is asked of every unknown name, so a miss must be cheap. */
    @Nullable
    String packageOf(String name);

    /** The data set {@code packageName::name}. */
    @Nullable
    Value find(String packageName, String name);

    List<String> namesIn(String packageName);
}

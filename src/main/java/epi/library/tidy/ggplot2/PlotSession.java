package epi.library.tidy.ggplot2;

import epi.eval.Context;
import epi.value.Lst;
import epi.value.Null;
import epi.value.Value;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What ggplot2 remembers in one interpreter. */
public final class PlotSession {
    @Nullable
    Lst theme;

    Value lastPlot = Null.VALUE;
    final Map<String, Lst> geomDefaults = new HashMap<>();

    static PlotSession of(Context context) {
        return context.state(PlotSession.class, PlotSession::new);
    }

    /** Makes a plot the one that {@code ggsave} saves by default. */
    public static <T extends Value> T remember(Context context, T plot) {
        of(context).lastPlot = plot;
        return plot;
    }
}

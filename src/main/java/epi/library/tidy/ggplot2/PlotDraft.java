package epi.library.tidy.ggplot2;

import epi.eval.Context;
import epi.frame.Rows;
import epi.library.support.Named;
import epi.value.Frames;
import epi.value.Lst;
import epi.value.Value;

/** A ggplot that is put together from Java, by the functions that users call. */
public final class PlotDraft {
    private final Context context;
    private Lst plot;

    /** The mapping is pairs of an aesthetic and its code. */
    public PlotDraft(Context context, Lst data, String... mapping) {
        this.context = context;
        plot = PlotFunctions.start(context, data.isFrame() ? data : Frames.of(data), Mappings.of(context, mapping));
    }

    public static Named with(String name, Value value) {
        return Named.NONE.with(name, value);
    }

    public static Named with(String name, double... values) {
        return Named.NONE.with(name, values);
    }

    public static Named with(String name, String value) {
        return Named.NONE.with(name, value);
    }

    public Named mapping(String... pairs) {
        return with("mapping", Mappings.of(context, pairs));
    }

    public PlotDraft add(Value part) {
        plot = PlotFunctions.added(context, plot, part);
        return this;
    }

    public PlotDraft add(String function, Named arguments) {
        return add(context.invoke("ggplot2::" + function, arguments.dots()));
    }

    /** Dashed segments, in the panel that a row of facet variables names. */
    public void dashes(Lst place, double[] x, double y, double[] xEnd, double yEnd) {
        Lst rows = Lst.builder()
                .add("x", x)
                .add("y", y)
                .add("xend", xEnd)
                .add("yend", yEnd)
                .addAll(place)
                .build()
                .map(column -> Rows.recycled(column.asVector(), x.length, "a segment"));
        add(
                "geom_segment",
                mapping("x", "x", "y", "y", "xend", "xend", "yend", "yend")
                        .with("data", Frames.of(rows))
                        .with("inherit.aes", false)
                        .with("linetype", "dashed"));
    }

    public Value element(String kind, Named properties) {
        return context.invoke("element_" + kind, properties.dots());
    }

    public Lst plot() {
        return plot;
    }
}

package epi.library.tidy.ggplot2;

import epi.eval.Builtin;
import epi.eval.Context;
import epi.library.support.Named;
import epi.library.tidy.rlang.Quosure;
import epi.value.Lst;
import epi.value.Vector;
import java.util.Map;

/** The looks that a session gives to a geometry where a layer neither maps nor sets them. */
final class GeomDefaults {
    /** Geometries that share another's defaults until they are given their own. */
    private static final Map<String, String> PARENTS =
            Map.of("col", "bar", "line", "path", "step", "path", "function", "path", "curve", "segment");

    private GeomDefaults() {}

    static Lst of(Context context, String geom, Lst usual) {
        Map<String, Lst> changed = PlotSession.of(context).geomDefaults;
        return changed.getOrDefault(geom, changed.getOrDefault(PARENTS.getOrDefault(geom, geom), usual));
    }

    @Builtin(
            name = "update_geom_defaults",
            args = "geom, new",
            help = "Changes the colour, size or other looks that a geometry has by default.")
    static void update(Context context, String geom, Lst looks) {
        Lst usual = GeomCatalogue.make(null, geom, Named.NONE).traits().defaults();
        Lst constants = PlotParts.withStandardNames(looks)
                .map(look -> look instanceof Vector ? look : context.eval(Quosure.squashed(look), context.env()));
        PlotSession.of(context).geomDefaults.put(geom, PlotParts.putAll(of(context, geom, usual), constants));
    }
}

package epi.library.tidy.ggpubr;

import epi.draw.palette.ColourSchemes;
import epi.eval.Context;
import epi.library.graphics.Styles;
import epi.library.support.Named;
import epi.library.tidy.scales.ScalePalettes;
import epi.value.Positions;
import epi.value.Str;
import epi.value.Value;

/** The palettes that ggpubr and survminer take by name. */
public final class NamedPalettes {
    private NamedPalettes() {}

    /** A colour for each of so many groups, from colours or from the name of a palette. */
    public static Str colours(Context context, Value palette, int count) {
        String name = palette instanceof Str text && text.length() == 1 ? text.text(0) : "";
        if (palette.length() == 0 || name.equals("hue") || name.equals("default"))
            return (Str) ScalePalettes.hues(count, Named.NONE);
        if (name.equals("grey") || name.equals("gray")) return (Str) ScalePalettes.greys(count, Named.NONE);
        ColourSchemes.Brewer brewer = ColourSchemes.brewer(name);
        int[] known = brewer != null ? brewer.colours(count) : ColourSchemes.journal(name);
        int[] colours = known != null ? known : Styles.colours(context, palette);
        return Styles.text(Positions.of(count, k -> colours[k % colours.length]));
    }
}

package epi.chart.guide;

import epi.chart.BuiltChart;
import epi.chart.BuiltLayer;
import epi.chart.data.Aesthetics;
import epi.chart.data.LayerData;
import epi.chart.data.Remarks;
import epi.chart.geom.BlankGeom;
import epi.chart.scale.BinnedScale;
import epi.chart.scale.ChartScale;
import epi.chart.scale.DiscreteScale;
import epi.chart.scale.GuideChoice;
import epi.chart.scale.ScaleBasics;
import epi.chart.scale.Tick;
import epi.draw.Label;
import epi.print.Deparser;
import epi.value.EpiError;
import epi.value.Items;
import epi.value.Lst;
import epi.value.Na;
import epi.value.Vector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What one legend or colour bar explains: the scales that share its title and labels.
 *
 * @param keys a row for each tick, with the looks that the scales give it
 */
public record LegendPlan(Label title, GuideChoice choice, ChartScale scale, List<Tick> ticks, LayerData keys) {
    /** The guides of a chart's looks, merged where they say the same, in the order asked for. */
    public static List<LegendPlan> of(BuiltChart built, Remarks remarks) {
        Map<String, LegendPlan> plans = new LinkedHashMap<>();
        for (ChartScale scale : built.lookScales()) {
            for (String aesthetic : scale.basics().aesthetics()) {
                GuideChoice choice = built.chart().guide(aesthetic, scale.basics());
                boolean mapped = Items.any(
                        built.layers(),
                        layer -> layer.layer().mapping().scaled().contains(aesthetic));
                List<Tick> ticks = new ArrayList<>(
                        choice.kind() == GuideChoice.Kind.NONE || !mapped ? List.of() : ticks(scale, choice));
                if (ticks.isEmpty()) continue;
                if (choice.kind() == GuideChoice.Kind.COLOUR_BAR && scale instanceof DiscreteScale) {
                    remarks.warn("`guide_colourbar()` needs continuous scales.");
                    continue;
                }
                if (choice.flag("reverse")) Collections.reverse(ticks);
                LegendPlan plan = new LegendPlan(
                        built.chart().title(aesthetic, scale.basics()),
                        choice,
                        scale,
                        ticks,
                        LayerData.of(ticks.size()).with(aesthetic, scale.looks(scale.values(ticks), remarks)));
                plans.merge(plan.wording(), plan, LegendPlan::mergedWith);
            }
        }
        return plans.values().stream()
                .filter(plan -> Items.any(built.layers(), plan::shows))
                .sorted(Comparator.comparingDouble(
                        plan -> plan.choice.number("order", 0) == 0 ? 99 : plan.choice.number("order", 0)))
                .toList();
    }

    private static List<Tick> ticks(ChartScale scale, GuideChoice choice) {
        if (scale instanceof BinnedScale binned) {
            if (choice.kind() == GuideChoice.Kind.LEGEND) return binned.keys();
            return choice.options().has("show.limits") ? binned.ticks(choice.flag("show.limits")) : binned.ticks();
        }
        if (choice.kind() == GuideChoice.Kind.COLOUR_STEPS)
            throw new EpiError("guide_coloursteps() in epi needs a binned scale, such as scale_fill_steps()");
        return scale.ticks();
    }

    private static String text(Label label) {
        return label instanceof Label.Plain plain ? plain.text() : ScaleBasics.isAbsent(label) ? "" : label.toString();
    }

    private String wording() {
        return choice.kind() + "\n" + text(title) + "\n" + Items.joined(ticks, tick -> text(tick.label()), "\n");
    }

    /** Equal for guides that look alike. */
    String signature() {
        return wording() + Deparser.line(keys.toList());
    }

    private LegendPlan mergedWith(LegendPlan other) {
        Lst overrides = other.choice.overrides().plus(choice.overrides());
        GuideChoice first = choice.options().length() == 0 && choice.theme().length() == 0 ? other.choice : choice;
        return new LegendPlan(
                title,
                new GuideChoice(first.kind(), first.title(), first.options(), overrides, first.theme()),
                scale,
                ticks,
                keys.withAll(other.keys.toList()));
    }

    /** The aesthetics of this guide that a layer maps. */
    List<String> mappedBy(BuiltLayer built) {
        return Items.where(
                keys.names(),
                name -> built.layer().mapping().scaled().contains(name)
                        && (built.layer().geom().traits().has(name)
                                || built.layer().geom() instanceof BlankGeom));
    }

    /** What {@code show.legend} says of this guide: 1, 0 or NA. */
    int wish(BuiltLayer built) {
        Vector wishes = built.layer().manner().showLegend();
        for (int i = 0; i < wishes.length(); i++) {
            if (wishes.names() == null || keys.has(Aesthetics.standard(wishes.name(i)))) return wishes.logicals()[i];
        }
        return Na.INT;
    }

    boolean shows(BuiltLayer built) {
        return wish(built) == Na.INT ? !mappedBy(built).isEmpty() : wish(built) != 0;
    }
}

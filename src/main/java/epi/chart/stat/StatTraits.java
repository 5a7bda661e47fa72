package epi.chart.stat;

import epi.chart.data.Orientation;
import java.util.List;

/**
 * What is declared of a statistic.
 *
 * @param name as R names it, such as "bin"
 * @param required the aesthetics that it needs, each with finite values
 * @param dropsWeights whether to warn that it has no use for the weights that it is given
 */
public record StatTraits(String name, List<String> required, Orientation orientation, boolean dropsWeights) {}

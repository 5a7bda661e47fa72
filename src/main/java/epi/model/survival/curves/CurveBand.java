package epi.model.survival.curves;

/** The scale on which a pointwise confidence interval for a probability is symmetric. */
public enum CurveBand {
    LOG,
    LOG_LOG,
    PLAIN,
    LOGIT,
    ARCSIN;

    /** The limit z standard errors above p, given the standard error of log p; NaN where the scale has none. */
    public double limit(double p, double logError, double z) {
        double width = z * logError;
        if (this == PLAIN) return Math.max(0, Math.min(1, p + width * p));
        if (p == 0 || (p == 1 && this != LOG)) return Double.NaN;
        return switch (this) {
            case LOG_LOG -> Math.pow(p, Math.exp(width / Math.log(p)));
            case LOGIT -> 1 - 1 / (1 + p / (1 - p) * Math.exp(width / (1 - p)));
            case ARCSIN -> {
                double angle = Math.asin(Math.sqrt(p)) + 0.5 * width * Math.sqrt(p / (1 - p));
                yield Math.pow(Math.sin(Math.max(0, Math.min(Math.PI / 2, angle))), 2);
            }
            default -> Math.min(1, p * Math.exp(width));
        };
    }
}

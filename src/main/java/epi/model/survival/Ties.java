package epi.model.survival;

/** How a Cox model treats events at the same time. */
public enum Ties {
    EFRON,
    BRESLOW,
    /** The conditional logistic likelihood. */
    EXACT
}

package epi.library.epir;

import epi.eval.Context;

/** The study designs of {@code epi.2by2}, with the words that each uses. */
enum StudyDesign {
    COHORT("Inc risk", "RR", "Inc odds ratio", "risk", "inc risk"),
    PERSON_TIME("Inc rate", "IRR", "", "rate", "inc rate"),
    CASE_CONTROL("Odds", "OR", "Exposure odds ratio", "", ""),
    CROSS_SECTION("Prev risk", "PR", "Prev odds ratio", "prev", "prev");

    final String frequency;
    final String ratio;
    final String oddsRatio;
    final String quantity;
    final String summaryQuantity;

    StudyDesign(String frequency, String ratio, String oddsRatio, String quantity, String summaryQuantity) {
        this.frequency = frequency;
        this.ratio = ratio;
        this.oddsRatio = oddsRatio;
        this.quantity = quantity;
        this.summaryQuantity = summaryQuantity;
    }

    static StudyDesign named(String method) {
        return switch (Context.choose(
                "method", method, "cohort.count", "cohort.time", "case.control", "cross.sectional")) {
            case "cohort.count" -> COHORT;
            case "cohort.time" -> PERSON_TIME;
            case "case.control" -> CASE_CONTROL;
            default -> CROSS_SECTION;
        };
    }

    boolean hasRisks() {
        return this == COHORT || this == CROSS_SECTION;
    }
}

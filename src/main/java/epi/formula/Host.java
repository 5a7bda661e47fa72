package epi.formula;

import epi.value.Dots;
import epi.value.Promise;
import epi.value.Value;
import epi.value.Warner;

/** What formulas need of the interpreter. */
public interface Host extends Promise.Evaluator, Warner {
    /** Calls the R function of this name on values. */
    Value call(String function, Dots arguments);

    Value option(String name);
}

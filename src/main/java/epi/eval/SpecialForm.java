package epi.eval;

import epi.value.Attributes;
import epi.value.EpiError;
import epi.value.Function;
import epi.value.Lst;
import epi.value.Value;

/** A {@link Form} as a value, as in {@code sapply(x, `(`)}. */
final class SpecialForm extends Function {
    final Form form;

    SpecialForm(Form form) {
        this.form = form;
    }

    @Override
    public Lst formals() {
        return Lst.EMPTY;
    }

    @Override
    public String typeName() {
        return "special";
    }

    @Override
    public Value withAttributes(Attributes replacement) {
        throw new EpiError("cannot set an attribute on '" + form.symbol() + "'");
    }
}

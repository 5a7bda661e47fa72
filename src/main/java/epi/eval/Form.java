package epi.eval;

import org.jspecify.annotations.Nullable;

/** The syntax that decides for itself which of its operands to evaluate. */
enum Form {
    BLOCK("{", "Runs commands in turn and gives the last value."),
    PARENTHESES("(", "Groups an expression, and shows its value."),
    IF("if", "Chooses between two expressions by one TRUE or FALSE."),
    SWITCH("switch", "Evaluates the alternative that a name or number picks: switch(x, a = 1, b = 2, otherwise)."),
    FOR("for", "Repeats an expression for each element of a vector."),
    WHILE("while", "Repeats an expression while a condition holds."),
    REPEAT("repeat", "Repeats an expression until break."),
    BREAK("break", "Leaves a loop."),
    NEXT("next", "Goes on to a loop's next turn."),
    RETURN("return", "Leaves a function with a value."),
    FUNCTION("function", "Makes a function."),
    ASSIGN("<-", "Gives a value to a variable or to a part of one."),
    EQUALS("=", "Gives a value to a variable, as <- does."),
    ASSIGN_OUTER("<<-", "Gives a value to a variable of an enclosing function, or of the workspace."),
    AND("&&", "And, on single values; the second is evaluated only if needed."),
    OR("||", "Or, on single values; the second is evaluated only if needed."),
    FIELD("$", "A component of a list or a column of a data frame, by name."),
    FORMULA("~", "Makes a formula."),
    QUOTE("quote", "An expression, unevaluated.");

    private static final Form[] ALL = values();

    private final String symbol;
    private final String help;

    Form(String symbol, String help) {
        this.symbol = symbol;
        this.help = help;
    }

    String symbol() {
        return symbol;
    }

    String help() {
        return help;
    }

    static @Nullable Form named(String symbol) {
        for (Form form : ALL) {
            if (form.symbol.equals(symbol)) return form;
        }
        return null;
    }
}

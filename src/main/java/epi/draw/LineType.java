package epi.draw;

import java.util.List;

/** R's {@code lty}: a name, and the lengths of dashes and gaps as hexadecimal digits. */
public record LineType(String name, String pattern) {
    public static final LineType BLANK = new LineType("blank", "");
    public static final LineType SOLID = new LineType("solid", "");
    public static final LineType DASHED = new LineType("dashed", "44");
    public static final LineType DOTTED = new LineType("dotted", "13");
    private static final List<LineType> NAMED = List.of(
            BLANK,
            SOLID,
            DASHED,
            DOTTED,
            new LineType("dotdash", "1343"),
            new LineType("longdash", "73"),
            new LineType("twodash", "2262"));

    public static LineType of(int number) {
        if (number < 0) throw invalid(Integer.toString(number));
        return NAMED.get(number == 0 ? 0 : (number - 1) % 6 + 1);
    }

    public static LineType of(String text) {
        for (LineType type : NAMED) {
            if (type.name.equals(text) || (!text.isEmpty() && type.pattern.equals(text))) return type;
        }
        if (!text.matches("([1-9a-fA-F]{2}){1,4}")) throw invalid(text);
        return new LineType(text, text);
    }

    private static IllegalArgumentException invalid(String text) {
        return new IllegalArgumentException("invalid line type '" + text
                + "': use 0 to 6, a name such as \"dashed\", or 2, 4, 6 or 8 hexadecimal digits");
    }

    public boolean isBlank() {
        return name.equals(BLANK.name);
    }
}

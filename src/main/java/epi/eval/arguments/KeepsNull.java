package epi.eval.arguments;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a nullable parameter of a builtin for which NULL means something else than leaving the argument out. The
 * parameter is null only if the argument is missing; NULL arrives as itself, or as an empty list or array.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.PARAMETER, ElementType.RECORD_COMPONENT})
public @interface KeepsNull {}

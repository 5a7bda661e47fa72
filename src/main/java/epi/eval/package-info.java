/**
 * The interpreter: calls, argument matching, S3, conditions and the search path; how a builtin is declared.
 * It may use bundle, syntax, value and print.
 */
package epi.eval;

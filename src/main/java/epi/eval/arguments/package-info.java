/** How the arguments of a call are matched, and reach the parameters of a builtin. It may use value and print. */
package epi.eval.arguments;

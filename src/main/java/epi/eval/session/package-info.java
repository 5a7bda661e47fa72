/** What a session holds beside its variables, and the ways out of a running command. It may use syntax, value and print. */
package epi.eval.session;

/** The files of Stata, SPSS and SAS, whose columns carry labels. It may use io, value and print. */
package epi.io.labelled;

/** Which R packages epi has, which well-known ones it lacks, and where their data sets come from. It may use value. */
package epi.eval.packages;

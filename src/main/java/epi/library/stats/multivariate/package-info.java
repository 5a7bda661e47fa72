/** Clustering, scaling and factor analysis. It may use support, fit, graphics and the rest of stats. */
package epi.library.stats.multivariate;

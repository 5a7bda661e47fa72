/** Clusters, factors and discriminants of many variables at once. It may use math. */
package epi.model.multivariate;

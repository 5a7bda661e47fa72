/** Models of a series in time. It may use math. */
package epi.model.series;

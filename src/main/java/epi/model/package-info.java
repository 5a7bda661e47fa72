/** Estimators on plain Java arrays, which need no interpreter. It may use math and bundle. */
package epi.model;

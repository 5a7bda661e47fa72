/** Generalised linear models, and non-linear least squares. It may use math and model. */
package epi.model.glm;

/** Accelerated failure time models. It may use math and model. */
package epi.model.survival.parametric;

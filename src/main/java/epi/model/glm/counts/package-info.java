/** Two-part models for counts with many zeros. It may use math and model. */
package epi.model.glm.counts;

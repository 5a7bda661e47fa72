/** Cutting, updating and sampling follow-up. It may use math and model. */
package epi.model.survival.followup;

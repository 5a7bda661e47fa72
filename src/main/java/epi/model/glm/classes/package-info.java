/** Regression for a response of several classes. It may use math and model. */
package epi.model.glm.classes;

/** Curves of several states, and the bands, influence and cut points of curves. It may use math and model. */
package epi.model.survival.curves;

/** The size and power of planned studies. It may use math and inference. */
package epi.model.planning;

/** The display list and what paints it: pens, fonts, labels, colours, lengths and markers. It may use bundle. */
package epi.draw;

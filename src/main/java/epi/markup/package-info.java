/** Tables, Markdown and TeX as text, or as HTML that runs no script. It may use bundle, value, print and io. */
package epi.markup;

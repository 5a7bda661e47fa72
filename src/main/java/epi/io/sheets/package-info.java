/** Excel workbooks, old and new. It may use io, value and print. */
package epi.io.sheets;

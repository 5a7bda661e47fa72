/** Bytes, compression, encodings and delimited text; other formats are in the folders below. It may use bundle, value and print. */
package epi.io;

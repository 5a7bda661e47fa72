/** R's own files: save, saveRDS and the bundled data sets. It may use bundle, io, value and print. */
package epi.io.rdata;

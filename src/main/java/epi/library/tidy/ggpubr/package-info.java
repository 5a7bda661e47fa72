/** The ready-made plots and tests of ggpubr. It may use ggplot2, scales and stats. */
package epi.library.tidy.ggpubr;

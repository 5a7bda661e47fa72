/** Reads the files that are bundled with the classes. It may use nothing else. */
package epi.bundle;

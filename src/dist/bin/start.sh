# Starts Java on $jar with the arguments given. Sourced by both launchers, which also set $archive, $bin and $launcher.
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
[ -x "$bin/../runtime/bin/java" ] && java=$bin/../runtime/bin/java
java=$(command -v "$java") || { echo "Error: epi needs Java 17 or later, and ${JAVA_HOME:+$JAVA_HOME/bin/}java was not found." >&2; exit 1; }

# Java would garble file names and arguments that are not ASCII.
case ${LC_ALL:-${LC_CTYPE:-$LANG}} in '' | C | POSIX) LC_ALL=C.UTF-8; export LC_ALL ;; esac

# A class-data archive cuts start-up by two thirds. It is made once for each build and each Java, whose date a marker
# keeps; without it epi only starts slower.
current() { [ "$archive" -nt "$jar" ] && ! [ "$java" -nt "$archive.java" ] && ! [ "$java" -ot "$archive.java" ]; }
if ! current && mkdir -p "${archive%/*}" 2>/dev/null && [ -w "${archive%/*}" ]; then
  [ -t 2 ] && echo "Note: preparing epi to start quickly, which takes some ten seconds, once." >&2
  # One archive of Java's classes and ours is quicker to use than ours on top of Java's. It fits only the options that it
  # was made with, since those decide the size of a reference on a machine with much memory.
  "$java" -XX:TieredStopAtLevel=1 -XX:DumpLoadedClassList="$archive.$$.list" -cp "$jar" epi.cli.Training >/dev/null 2>&1 </dev/null
  "$java" "@$bin/java.options" -Xshare:dump -XX:SharedClassListFile="$archive.$$.list" -XX:SharedArchiveFile="$archive.$$" -cp "$jar" >/dev/null 2>&1
  rm -f "$archive.$$.list"
  mv -f "$archive.$$" "$archive" 2>/dev/null || { rm -f "$archive"; : >"$archive"; }
  touch -r "$java" "$archive.java"
fi

# The console reaches the terminal through native code, which newer Javas warn of unless it is allowed.
native=
[ $# -gt 0 ] || native=--enable-native-access=ALL-UNNAMED

# shellcheck disable=SC2086
exec "$java" "@$bin/java.options" -XX:SharedArchiveFile="$archive" -Depi.launcher="$launcher" $native $EPI_JAVA_OPTS -cp "$jar" epi.cli.Main "$@"

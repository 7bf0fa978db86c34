# Sourced by the other scripts.

# Where scripts/install-jdks puts what it installs.
EXTRA_JDKS=${EBB_JDKS:-${XDG_CACHE_HOME:-$HOME/.cache}/ebb/jdks}

# Prints the home of the JDK with this feature version, or fails.
# Looks at $JAVA17_HOME (or $JAVA25_HOME, and so on), the JDK in use, /usr/lib/jvm, then $EXTRA_JDKS.
# The version 17-aarch64 is a runtime whose bin/java starts an emulator.
find_jdk() {
  if [[ $1 == *-aarch64 ]]; then
    [[ -x $EXTRA_JDKS/$1/bin/java ]] && echo "$EXTRA_JDKS/$1" && return
    echo "No Java $1 found. Run scripts/install-jdks." >&2
    return 1
  fi
  local variable="JAVA$1_HOME" on_path home
  on_path=$(dirname "$(dirname "$(readlink -f "$(command -v java)")")")
  for home in "${!variable:-}" "${JAVA_HOME:-}" "$on_path" /usr/lib/jvm/*; do
    if [[ -x $home/bin/javac ]] && grep -qs "^JAVA_VERSION=\"\(1\.\)\?$1[.\"-]" "$home/release"; then
      echo "$home"
      return
    fi
  done
  # Not every package of conda-forge's has a release file, and Java 8's has no lib/jvm.
  for home in "$EXTRA_JDKS/$1/lib/jvm" "$EXTRA_JDKS/$1"; do
    [[ -x $home/bin/javac ]] && echo "$home" && return
  done
  echo "No JDK $1 found. Set $variable, install one under /usr/lib/jvm, or try scripts/install-jdks." >&2
  return 1
}

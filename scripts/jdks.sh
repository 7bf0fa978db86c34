# Sourced by the other scripts.

# Prints the home of the JDK with this feature version, or fails.
# Looks at $JAVA17_HOME (or $JAVA25_HOME, and so on), the JDK in use, then /usr/lib/jvm.
find_jdk() {
  local variable="JAVA$1_HOME" on_path home
  on_path=$(dirname "$(dirname "$(readlink -f "$(command -v java)")")")
  for home in "${!variable:-}" "${JAVA_HOME:-}" "$on_path" /usr/lib/jvm/*; do
    if [[ -x $home/bin/javac ]] && grep -qs "^JAVA_VERSION=\"$1[.\"]" "$home/release"; then
      echo "$home"
      return
    fi
  done
  echo "No JDK $1 found. Set $variable, or install one under /usr/lib/jvm." >&2
  return 1
}

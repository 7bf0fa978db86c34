# Sourced by the scripts that run some of the agent's integration tests.

# Takes Failsafe's selection, and then Maven options. Fails if any class in the selection ran no test.
run_agent_tests() {
  local selection=$1 reports=agent/target/failsafe-reports class
  rm -rf "$reports"
  mvn -B -ntp -Dquick -pl agent -am verify -Dtest=none -Dsurefire.failIfNoSpecifiedTests=false \
    "-Dit.test=$selection" "${@:2}"
  # Failsafe is content with one match, and with tests that were all skipped.
  for class in $(tr , '\n' <<<"$selection" | cut -d'#' -f1); do
    if (($(cat "$reports"/TEST-*."$class".xml 2>/dev/null | awk '/<testcase /{ n++ } /<skipped/{ n-- } END { print n + 0 }') == 0)); then
      echo "No test of $class ran." >&2
      return 1
    fi
  done
}

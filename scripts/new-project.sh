# Sourced by try-install and try-release: builds and runs a copy of scripts/new-project.
source scripts/jdks.sh

CHECKOUT=$PWD
SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Starts an empty local repository, in which everything but Ebb is a link to the user's own.
new_repository() {
  local own=${MAVEN_REPOSITORY:-$HOME/.m2/repository} entry
  repository=$(mktemp -d -p "$SCRATCH")
  mkdir "$repository/io"
  for entry in "$own"/* "$own"/io/*; do
    case ${entry#"$own"/} in
      io | io/ebb) ;;
      *) [[ ! -d $entry ]] || ln -s "$entry" "$repository/${entry#"$own"/}" ;;
    esac
  done
}

maven() {
  mvn -B -ntp -q "-Dmaven.repo.local=$repository" "$@"
}

# Copies the sample, with the dependency $1 and any repositories $2. Ebb is listed first and there
# is no BOM: the order in which our Netty could win.
new_project() {
  local pom
  project=$(mktemp -d -p "$SCRATCH")
  cp -r "$CHECKOUT/scripts/new-project/." "$project"
  pom=$(<"$project/pom.xml")
  pom=${pom/<!-- EBB -->/$1}
  echo "${pom/<!-- REPOSITORIES -->/${2:-}}" >"$project/pom.xml"
  main=example.EchoOnEbb
}

build_project() {
  local netty=$1
  maven -f "$project" "-Dnetty.version=$netty" compile dependency:build-classpath -Dmdep.outputFile=classpath
  if tr : '\n' <"$project/classpath" | grep /io/netty/ | grep -vF "/$netty/"; then
    fail "the project asked for Netty $netty and got the jars above"
  fi
  classpath=$project/target/classes:$(<"$project/classpath")
}

# Runs the sample on a JDK. With "quiet", any warning is a failure.
run_project() {
  local java=$1 expectation=$2 home output
  shift 2
  home=$(find_jdk "$java")
  output=$("$home/bin/java" "$@" -cp "$classpath" "$main" 2>&1) || fail "$output"
  grep -q '^Echoed on Ebb' <<<"$output" || fail "$output"
  if [[ $expectation == quiet ]] && grep -qi warning <<<"$output"; then
    fail "Java $java warned: $output"
  fi
  echo "  Java $java${*:+ $*}: $(grep '^Echoed on Ebb' <<<"$output")"
}

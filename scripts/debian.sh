# Sourced by the scripts that install programs.

# Installs Debian packages, as root or through sudo. Options of apt-get's may stand among them.
install_packages() {
  local root=()
  ((EUID == 0)) || root=(sudo)
  "${root[@]}" apt-get update -qq
  "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -o DPkg::Lock::Timeout=120 install -qq -y "$@" >/dev/null
}

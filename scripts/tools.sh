# Finds or installs what the tests and linters need. Sourced by the other scripts, from the root.
# Each need_* function fails, having said why, when the tool cannot be had.

tools=$PWD/.tools
skipped=()

step() { printf '\n== %s\n' "$*" >&2; }

# Goes on without a part that cannot run here, except in CI.
skip() {
  if [ -n "${CI:-}" ]; then
    echo "error: cannot run $1, and nothing may be skipped in CI" >&2
    exit 1
  fi
  skipped+=("$1")
}

report_skipped() {
  local part
  for part in ${skipped[@]+"${skipped[@]}"}; do echo "warning: skipped $part" >&2; done
}

on_path() {
  local program
  for program in "$@"; do command -v "$program" && return; done
  return 1
}

apt_install() {
  if [ "$(id -u)" != 0 ] || ! on_path apt-get >/dev/null; then
    echo "Not found: $1. On Debian or Ubuntu: sudo apt-get install $*" >&2
    return 1
  fi
  step "Installing $*"
  local apt=(apt-get -qq -o DPkg::Lock::Timeout=300)
  "${apt[@]}" update && DEBIAN_FRONTEND=noninteractive "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

need_minizinc() { on_path minizinc >/dev/null || apt_install minizinc; }

need_luacheck() { on_path luacheck >/dev/null || apt_install lua-check; }

need_chromium() {
  local names=(chromium chromium-browser google-chrome)
  if [ -z "${CHROMIUM:-}" ]; then
    on_path "${names[@]}" >/dev/null || apt_install chromium fonts-dejavu-core || return
    CHROMIUM=$(on_path "${names[@]}")
  fi
  export CHROMIUM
}

# Runs COMMAND... unless it has succeeded since SOURCE last changed, which STAMP records.
once() {
  local source=$1 stamp=$2
  shift 2
  cmp -s "$source" "$stamp" && return
  step "$*"
  "$@" && cp "$source" "$stamp"
}

need_editor() {
  once "scripts/install-$1.sh" "$tools/$1/.installed" bash "scripts/install-$1.sh" "$tools/$1"
}

need_packages() {
  once "$1/package-lock.json" "$1/node_modules/.installed" \
    npm ci --prefix "$1" --ignore-scripts --no-audit --no-fund --loglevel=error
}

install_python_tools() {
  python3 -m venv "$tools/python" &&
    "$tools/python/bin/pip" install --quiet --disable-pip-version-check --requirement scripts/requirements.txt
}

need_python_tools() { once scripts/requirements.txt "$tools/python/.installed" install_python_tools; }

# Sourced by the other scripts, from the top of the checkout.

find_python() {
  for candidate in "${PYTHON:-python3}" python python3.14 python3.13 python3.12 python3.11; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      echo "$candidate"
      return
    fi
  done
  echo "vocledger needs Python 3.11 or later. Install it, or name it in PYTHON." >&2
  return 1
}

# use_environment [EXTRAS]: makes .venv if need be, installs the project in it, and puts it on the PATH.
use_environment() {
  if [ ! -e .venv/bin/pip ] && [ ! -e .venv/Scripts/pip.exe ]; then
    python=$(find_python)
    "$python" -m venv .venv
  fi
  PATH="$PWD/.venv/bin:$PWD/.venv/Scripts:$PATH"
  wanted=$(cat pyproject.toml constraints.txt | cksum)
  if ! grep -qsx "$wanted .*${1:-}.*" .venv/installed; then
    echo "Installing into .venv. This takes a minute or two, the first time only." >&2
    python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt \
      --editable ".${1:+[$1]}" >&2
    echo "$wanted ${1:-}" > .venv/installed
  fi
}

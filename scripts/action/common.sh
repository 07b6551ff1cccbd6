# shellcheck shell=bash
# Shared by the action's steps. They keep to bash 3.2, which is what macOS has.
set -euo pipefail

fail() {
  echo "::error title=tsgcov::$1"
  exit 2
}

# In a container the checkout belongs to another user, and git would refuse it. This lasts only for the step.
trust_checkout() {
  local count=${GIT_CONFIG_COUNT:-0} top=$PWD settings
  while [[ ! -e $top/.git && $top == */* ]]; do top=${top%/*}; done
  [[ -e $top/.git ]] || return 0
  export "GIT_CONFIG_KEY_$count=safe.directory" "GIT_CONFIG_VALUE_$count=$top" GIT_CONFIG_COUNT=$((count + 1))
  if ! command -v git >/dev/null || git rev-parse --git-dir >/dev/null 2>&1; then return 0; fi

  # Before 2.38, git takes this setting only from a file of the user's. It reads this one beside ~/.gitconfig.
  settings=$(mktemp -d "$RUNNER_TEMP/tsgcov-XXXXXX")
  mkdir "$settings/git"
  git -C "$settings" config --file git/config include.path "${XDG_CONFIG_HOME:-${HOME:-}/.config}/git/config"
  git -C "$settings" config --file git/config safe.directory "$top"
  export XDG_CONFIG_HOME=$settings
}

fetch() { git fetch --quiet --no-tags --no-recurse-submodules "$@"; }

# A shallow checkout can show a wrong merge base, or none.
fetch_history() {
  [[ $(git rev-parse --is-shallow-repository) == false ]] || fetch --unshallow origin "$(git rev-parse HEAD)"
}

# shellcheck shell=bash
# Shared by the action's steps. They keep to bash 3.2, which is what macOS has.
set -euo pipefail

fail() {
  echo "::error title=tsgcov::$1"
  exit 2
}

# In a container the checkout belongs to another user, and git would refuse it.
trust_checkout() {
  local count=${GIT_CONFIG_COUNT:-0} top=$PWD
  while [[ ! -e $top/.git && $top == */* ]]; do top=${top%/*}; done
  export "GIT_CONFIG_KEY_$count=safe.directory" "GIT_CONFIG_VALUE_$count=$top" GIT_CONFIG_COUNT=$((count + 1))
}

#!/usr/bin/env bash
# Outputs `command`: the tsgcov on the PATH, or else that of the action's own version, which later steps get too.
# shellcheck source=scripts/action/common.sh
source "$GITHUB_ACTION_PATH/scripts/action/common.sh"

folder=$RUNNER_TEMP/tsgcov-bin
system=$(echo "$RUNNER_OS-$RUNNER_ARCH" | tr '[:upper:]' '[:lower:]')
[[ $RUNNER_OS == Windows ]] && suffix=.exe || suffix=
[[ $(ldd --version 2>&1 || true) != *musl* ]] || system+=-musl

# Alpine has wget in place of curl.
get() {
  if command -v curl >/dev/null; then curl --fail --silent --show-error --location --retry 3 "$1"; else wget -qO- "$1"; fi
}

# Fails where the action's ref is a branch or a commit, which has no release, and where the executable cannot start.
download() {
  local release=$GITHUB_SERVER_URL/$ACTION_REPOSITORY/releases/download/$ACTION_REF name=tsgcov-$system$suffix
  local command=$folder/tsgcov$suffix expected actual
  [[ $ACTION_REPOSITORY ]] || return
  expected=$(get "$release/SHA256SUMS" | awk -v name="$name" '$2 == name { print $1 }') || return
  # A server that wants a sign-in answers with its page and no error.
  [[ $expected =~ ^[0-9a-f]{64}$ ]] || return
  get "$release/$name" >"$folder/download" || return
  actual=$(if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi <"$folder/download")
  [[ ${actual%% *} == "$expected" ]] || fail "$name does not have the checksum that its release lists."
  chmod +x "$folder/download" && mv "$folder/download" "$command" || return
  "$command" --version >/dev/null || { rm "$command" && false; }
}

build() {
  command -v npm >/dev/null ||
    fail "No executable that runs here could be downloaded, and building one needs npm. Use a release's tag, or put tsgcov on the PATH."
  echo "No executable that runs here could be downloaded, so tsgcov is built from the action's source."
  # A project's NODE_ENV or npm settings may leave out the packages that the build needs.
  (cd "$GITHUB_ACTION_PATH" && npm ci --include=dev --ignore-scripts --no-audit --no-fund && npm run build)
  printf '#!/usr/bin/env bash\nexec node %q "$@"\n' "$GITHUB_ACTION_PATH/bin/tsgcov.js" >"$folder/tsgcov"
  chmod +x "$folder/tsgcov"
}

if command -v tsgcov >/dev/null; then
  echo "command=tsgcov" >>"$GITHUB_OUTPUT"
else
  mkdir -p "$folder"
  download || build
  echo "command=$folder/tsgcov" >>"$GITHUB_OUTPUT"
  echo "$folder" >>"$GITHUB_PATH"
fi

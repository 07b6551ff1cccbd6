#!/usr/bin/env bash
# Outputs `command`: the tsgcov on the PATH, or else that of the action's own version, which later steps get too.
# shellcheck source=scripts/action/common.sh
source "$GITHUB_ACTION_PATH/scripts/action/common.sh"

folder=$RUNNER_TEMP/tsgcov-bin
system=$(echo "$RUNNER_OS-$RUNNER_ARCH" | tr '[:upper:]' '[:lower:]')
[[ $RUNNER_OS == Windows ]] && suffix=.exe || suffix=

# Fails where the action's ref is a branch or a commit, which has no release.
download() {
  local release=$GITHUB_SERVER_URL/$ACTION_REPOSITORY/releases/download/$ACTION_REF name=tsgcov-$system$suffix
  local sums expected actual
  [[ $ACTION_REPOSITORY ]] || return
  sums=$(curl --fail --silent --show-error --location --retry 3 "$release/SHA256SUMS") || return
  curl --fail --silent --show-error --location --retry 3 --output "$folder/download" "$release/$name" || return
  expected=$(echo "$sums" | awk -v name="$name" '$2 == name { print $1 }')
  actual=$(if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi <"$folder/download")
  [[ ${actual%% *} == "$expected" ]] || fail "$name does not have the checksum that its release lists."
  chmod +x "$folder/download" && mv "$folder/download" "$folder/tsgcov$suffix"
}

build() {
  command -v npm >/dev/null ||
    fail "No executable could be downloaded, and building one needs npm. Use a release's tag, or put tsgcov on the PATH."
  echo "No executable could be downloaded, so tsgcov is built from the action's source."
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

#!/usr/bin/env bash
# Runs the report. The job summary and the annotations are written even when a gate fails.
# shellcheck source=scripts/action/common.sh
source "$GITHUB_ACTION_PATH/scripts/action/common.sh"
trust_checkout

scratch=$(mktemp -d "$RUNNER_TEMP/tsgcov-XXXXXX")
flags=(-f text -f lcov -f html -f "markdown=$scratch/summary.md")
[[ -z $FAIL_UNDER_LINE ]] || flags+=("--fail-under-line=$FAIL_UNDER_LINE")
[[ -z $FAIL_UNDER_BRANCH ]] || flags+=("--fail-under-branch=$FAIL_UNDER_BRANCH")
if [[ $BASE ]]; then
  flags+=("--diff=$BASE" -f "github=$scratch/annotations")
  [[ -z $FAIL_UNDER_PATCH ]] || flags+=("--fail-under-patch=$FAIL_UNDER_PATCH")
elif [[ $FAIL_UNDER_PATCH ]]; then
  echo "::notice title=tsgcov::fail-under-patch is not applied, as this run has no base to compare with."
fi

# xargs splits words and takes quotes as a shell would, but expands and runs nothing.
if [[ $ARGS == *[![:space:]]* ]]; then
  printf '%s\n' "$ARGS" | xargs printf '%s\0' >"$scratch/args" || fail "A quote in the input args is not closed."
  while IFS= read -r -d '' word; do flags+=("$word"); done <"$scratch/args"
fi

flags+=(--)
while read -r line; do
  if [[ -e $line ]]; then flags+=("$line"); else
    IFS=$'\n'
    # shellcheck disable=SC2206 # The line is a pattern, which the shell is to expand.
    flags+=($line)
    unset IFS
  fi
done <<<"$PATHS"

# The runner obeys any line that starts with "::", and a file's name in the table could make one.
token=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
echo "::stop-commands::$token"
status=0
"$TSGCOV" report "${flags[@]}" 2>&1 || status=$?
echo "::$token::"

[[ ! -f $scratch/summary.md ]] || cat "$scratch/summary.md" >>"$GITHUB_STEP_SUMMARY"
[[ ! -f $scratch/annotations ]] || cat "$scratch/annotations"
exit "$status"

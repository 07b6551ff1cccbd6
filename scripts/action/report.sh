#!/usr/bin/env bash
# Runs the report. The job summary and the annotations are written even when a gate fails.
# Outputs `keep` when it has left a new baseline in $KEPT_FILE.
# shellcheck source=scripts/action/common.sh
source "$GITHUB_ACTION_PATH/scripts/action/common.sh"
trust_checkout

scratch=$(mktemp -d "$RUNNER_TEMP/tsgcov-XXXXXX")
flags=(-f text -f lcov -f html -f "markdown=$scratch/summary.md")
[[ -z $FAIL_UNDER_LINE ]] || flags+=("--fail-under-line=$FAIL_UNDER_LINE")
[[ -z $FAIL_UNDER_BRANCH ]] || flags+=("--fail-under-branch=$FAIL_UNDER_BRANCH")
if [[ $BASE ]]; then
  flags+=("--diff=$BASE" -f "github=$scratch/annotations")
  read -r -d '' -a gates <<<"$FAIL_UNDER_PATCH" || true
  for gate in ${gates[@]+"${gates[@]}"}; do flags+=("--fail-under-patch=$gate"); done
elif [[ $FAIL_UNDER_PATCH ]]; then
  echo "::notice title=tsgcov::fail-under-patch is not applied, as this run has no base to compare with."
fi

baseline=
if [[ $GIVEN_BASELINE ]]; then
  [[ $GIVEN_BASELINE == none ]] || baseline=$GIVEN_BASELINE
elif [[ $RESTORED_KEY && -f $KEPT_FILE ]]; then
  baseline=$KEPT_FILE
  if [[ $RESTORED_KEY != "$WANTED_KEY" ]]; then
    echo "::notice title=tsgcov::The base has no baseline, so that of commit ${RESTORED_KEY##*-} is used."
    # tsgcov finds the text that a baseline is of in the history, and says so if it cannot.
    fetch_history || true
  fi
fi
[[ -z $baseline ]] || flags+=("--baseline=$baseline")
[[ -z $baseline || -z $MAX_LOST ]] || flags+=("--max-lost=$MAX_LOST")
[[ -z $KEY_TO_SAVE ]] || flags+=(-f "json=$scratch/baseline.json")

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
# A failed gate leaves a whole report. Any higher status does not.
if [[ $KEY_TO_SAVE && $status -le 1 ]]; then
  mv "$scratch/baseline.json" "$KEPT_FILE"
  echo "keep=true" >>"$GITHUB_OUTPUT"
fi
if [[ $MAX_LOST && -z $baseline ]]; then
  if [[ $BASE && -z $KEY_TO_SAVE ]]; then
    echo "::error title=tsgcov::max-lost has no baseline to judge by. Run this job on the default branch, and then here again."
    [[ $status != 0 ]] || status=1
  else
    echo "::notice title=tsgcov::max-lost is not applied, as this run has no baseline to compare with."
  fi
fi
exit "$status"

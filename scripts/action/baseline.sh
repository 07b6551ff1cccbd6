#!/usr/bin/env bash
# The default branch's report is kept in GitHub's cache, where every pull request can read it and none can replace it.
# Outputs the `file` that holds it, the `wanted-key` and `key-prefix` to restore it by if there is a base to compare
# with, and the `key-to-save` if this run makes one.
# shellcheck source=scripts/action/common.sh
source "$GITHUB_ACTION_PATH/scripts/action/common.sh"
trust_checkout

[[ -z $GIVEN_BASELINE ]] || exit 0

# Each job, and each entry of its matrix, measures something else.
checksum=$(echo "${GITHUB_JOB:-} $RUNNER_OS $RUNNER_ARCH $VARIANT" | cksum)
prefix=tsgcov-baseline-${checksum%% *}-
file=$RUNNER_TEMP/${prefix}report.json
rm -f "$file"

# Other events run on the default branch too, but build what a pull request sent. A schedule's event names no branch.
builds_default_branch() {
  [[ $GITHUB_EVENT_NAME == schedule || ($GITHUB_EVENT_NAME =~ ^(push|workflow_dispatch)$ && $GITHUB_REF == "refs/heads/$DEFAULT_BRANCH") ]] &&
    [[ $(git rev-parse HEAD 2>/dev/null) == "$GITHUB_SHA" ]]
}

{
  echo "file=$file"
  echo "key-prefix=$prefix"
  [[ -z $BASE ]] || echo "wanted-key=$prefix$(git merge-base -- "$BASE" HEAD 2>/dev/null || echo unknown)"
  if builds_default_branch; then echo "key-to-save=$prefix$GITHUB_SHA"; fi
} >>"$GITHUB_OUTPUT"

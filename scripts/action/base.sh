#!/usr/bin/env bash
# Outputs `base`: what the event's changes are measured against, with the history that `--diff` needs. It is empty
# for an event that changes nothing, such as a schedule or a tag.
# shellcheck source=scripts/action/common.sh
source "$GITHUB_ACTION_PATH/scripts/action/common.sh"
trust_checkout

ADVICE="Check out with fetch-depth: 0, or set the input base."

has_commit() { git rev-parse --quiet --verify "$1^{commit}" >/dev/null; }
need_history() { fetch_history || fail "The history could not be fetched. $ADVICE"; }

use_branch() {
  base=refs/remotes/origin/$1
  need_history
  # A runner that keeps its checkout may have an old tip of the branch. A job without credentials can have no other.
  fetch origin "+refs/heads/$1:$base" || has_commit "$base" || fail "The base branch could not be fetched. $ADVICE"
}

# GitHub checks out a pull request as a merge, whose first parent is the base. So one more commit is enough.
use_first_parent() {
  has_commit HEAD^ || fetch --depth=2 origin "$GITHUB_SHA" || fail "The base could not be fetched. $ADVICE"
  base=$(git rev-parse HEAD^)
}

is_merge_of_pull_request() {
  [[ $GITHUB_REF == refs/pull/*/merge && $(git rev-parse HEAD) == "$GITHUB_SHA" ]]
}

# What a forced push replaced may be gone, and a new branch has nothing before it.
use_commit_if_there() {
  [[ $1 == *[!0]* ]] || return 0
  need_history
  if has_commit "$1" || fetch origin "$1"; then base=$1; fi
}

is_push_to_branch() { [[ $GITHUB_EVENT_NAME == push && $GITHUB_REF == refs/heads/* ]]; }

base=
if [[ $GIVEN_BASE ]]; then
  [[ $GIVEN_BASE == none ]] || base=$GIVEN_BASE
elif [[ ${GITHUB_BASE_REF:-} || $QUEUE_BASE ]] || is_push_to_branch; then
  git rev-parse --git-dir >/dev/null ||
    fail "The changes cannot be found without a git checkout. Install git before checking out, or set base: none."
  if is_merge_of_pull_request; then
    use_first_parent
  elif [[ ${GITHUB_BASE_REF:-} ]]; then
    use_branch "$GITHUB_BASE_REF"
  elif [[ $QUEUE_BASE ]]; then
    need_history
    base=$QUEUE_BASE
  elif [[ $GITHUB_REF == "refs/heads/$DEFAULT_BRANCH" ]]; then
    use_commit_if_there "$BEFORE_PUSH"
  else
    use_branch "$DEFAULT_BRANCH"
  fi
fi
echo "base=${base%%$'\n'*}" >>"$GITHUB_OUTPUT"

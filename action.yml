name: tsgcov
description: Coverage of a --coverage build, with a job summary, annotations on the changed lines, and gates

inputs:
  paths:
    description: Build folders or reports, one a line. Patterns such as shard-*.json are expanded.
    default: .
  base:
    description: The git ref or diff file to compare with, or "none". By default it follows from the event.
  fail-under-line:
    description: Fail if line coverage is below this percentage.
  fail-under-branch:
    description: Fail if branch coverage is below this percentage.
  fail-under-patch:
    description: Fail if the coverage of the changed lines is below this percentage. Add more as in "80 branch=70".
  max-lost:
    description: Fail if more than this many lines and outcomes that the baseline covered are missed.
  baseline:
    description: The report to compare with, or "none". By default, the one that this job left on the default branch.
  args:
    description: More flags for `tsgcov report`, quoted as for xargs.
  working-directory:
    description: Where tsgcov runs.
    default: .

# Inputs reach the scripts as variables, so that no text of theirs is read as shell code.
runs:
  using: composite
  steps:
    - id: install
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action/install.sh"
      env:
        ACTION_REPOSITORY: ${{ github.action_repository }}
        ACTION_REF: ${{ github.action_ref }}
    - id: base
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action/base.sh"
      env:
        GIVEN_BASE: ${{ inputs.base }}
        QUEUE_BASE: ${{ github.event.merge_group.base_sha }}
        BEFORE_PUSH: ${{ github.event.before }}
        DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
    - id: baseline
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action/baseline.sh"
      env:
        GIVEN_BASELINE: ${{ inputs.baseline }}
        BASE: ${{ steps.base.outputs.base }}
        DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
        VARIANT: ${{ toJSON(matrix) }} ${{ inputs.working-directory }} ${{ inputs.paths }}
    - id: restore
      if: steps.baseline.outputs.wanted-key
      uses: actions/cache/restore@v4
      with:
        path: ${{ steps.baseline.outputs.file }}
        key: ${{ steps.baseline.outputs.wanted-key }}
        restore-keys: ${{ steps.baseline.outputs.key-prefix }}
    - id: report
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action/report.sh"
      env:
        TSGCOV: ${{ steps.install.outputs.command }}
        BASE: ${{ steps.base.outputs.base }}
        PATHS: ${{ inputs.paths }}
        FAIL_UNDER_LINE: ${{ inputs.fail-under-line }}
        FAIL_UNDER_BRANCH: ${{ inputs.fail-under-branch }}
        FAIL_UNDER_PATCH: ${{ inputs.fail-under-patch }}
        MAX_LOST: ${{ inputs.max-lost }}
        ARGS: ${{ inputs.args }}
        GIVEN_BASELINE: ${{ inputs.baseline }}
        KEPT_FILE: ${{ steps.baseline.outputs.file }}
        WANTED_KEY: ${{ steps.baseline.outputs.wanted-key }}
        RESTORED_KEY: ${{ steps.restore.outputs.cache-matched-key }}
        KEY_TO_SAVE: ${{ steps.baseline.outputs.key-to-save }}
    - if: always() && steps.report.outputs.keep
      uses: actions/cache/save@v4
      with:
        path: ${{ steps.baseline.outputs.file }}
        key: ${{ steps.baseline.outputs.key-to-save }}

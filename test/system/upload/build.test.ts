import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { describeBuild } from "../../../src/upload/build.js";
import { parseRemote } from "../../../src/upload/git.js";
import { scratch } from "../../support/cli.js";
import { git, repository } from "./server.js";

const COMMIT = "a".repeat(40);
const HEAD = "b".repeat(40);

const GITHUB = {
  GITHUB_ACTIONS: "true",
  GITHUB_SERVER_URL: "https://github.com",
  GITHUB_REPOSITORY: "acme/widget",
  GITHUB_SHA: COMMIT,
  GITHUB_REF: "refs/heads/fix/typo",
  GITHUB_HEAD_REF: "",
  GITHUB_RUN_ID: "900",
  GITHUB_RUN_ATTEMPT: "2",
  GITHUB_JOB: "test",
};
const GITHUB_PULL = { ...GITHUB, GITHUB_REF: "refs/pull/42/merge", GITHUB_HEAD_REF: "topic" };

/** Per service: the variables of a push, what they say, and the further variables of pull request 42 from `topic`. */
const SERVICES = {
  github: {
    push: GITHUB,
    facts: {
      build: "900",
      job: "test",
      attempt: "2",
      buildUrl: "https://github.com/acme/widget/actions/runs/900",
    },
    pull: GITHUB_PULL,
  },
  gitlab: {
    push: {
      GITLAB_CI: "true",
      CI_SERVER_URL: "https://git.example.com",
      CI_PROJECT_PATH: "acme/tools/widget",
      CI_COMMIT_SHA: COMMIT,
      CI_COMMIT_REF_NAME: "fix/typo",
      CI_PIPELINE_ID: "123456",
      CI_PIPELINE_IID: "900",
      CI_PIPELINE_URL: "https://git.example.com/p/900",
      CI_JOB_ID: "901",
    },
    facts: {
      build: "900",
      job: "901",
      buildUrl: "https://git.example.com/p/900",
      slug: "acme/tools/widget",
      host: "git.example.com",
    },
    pull: {
      CI_MERGE_REQUEST_IID: "42",
      CI_MERGE_REQUEST_SOURCE_BRANCH_NAME: "topic",
      CI_MERGE_REQUEST_SOURCE_BRANCH_SHA: HEAD,
    },
    head: HEAD,
  },
  jenkins: {
    push: {
      JENKINS_URL: "https://ci.example.com/",
      GIT_URL: "git@github.com:acme/widget.git",
      GIT_COMMIT: COMMIT,
      GIT_BRANCH: "origin/fix/typo",
      BUILD_NUMBER: "900",
      BUILD_ID: "900",
      BUILD_URL: "https://ci.example.com/job/900/",
    },
    facts: { build: "900", job: "900", buildUrl: "https://ci.example.com/job/900/" },
    pull: { BRANCH_NAME: "PR-42", CHANGE_ID: "42", CHANGE_BRANCH: "topic" },
  },
  circleci: {
    push: {
      CIRCLECI: "true",
      CIRCLE_REPOSITORY_URL: "git@github.com:acme/widget.git",
      CIRCLE_PROJECT_USERNAME: "acme",
      CIRCLE_PROJECT_REPONAME: "widget",
      CIRCLE_SHA1: COMMIT,
      CIRCLE_BRANCH: "fix/typo",
      CIRCLE_WORKFLOW_ID: "f00-ba7",
      CIRCLE_BUILD_NUM: "901",
      CIRCLE_NODE_TOTAL: "4",
      CIRCLE_NODE_INDEX: "0",
      CIRCLE_BUILD_URL: "https://ci.example.com/901",
    },
    facts: { build: "f00-ba7", job: "901.0", buildUrl: "https://ci.example.com/901" },
    pull: { CIRCLE_BRANCH: "topic", CIRCLE_PULL_REQUEST: "https://github.com/acme/widget/pull/42" },
  },
  azure: {
    push: {
      TF_BUILD: "True",
      BUILD_REPOSITORY_URI: "https://github.com/acme/widget",
      BUILD_REPOSITORY_NAME: "acme/widget",
      BUILD_SOURCEVERSION: COMMIT,
      BUILD_SOURCEBRANCH: "refs/heads/fix/typo",
      BUILD_SOURCEBRANCHNAME: "typo",
      BUILD_BUILDID: "900",
      SYSTEM_JOBID: "c0ffee",
      SYSTEM_TEAMFOUNDATIONCOLLECTIONURI: "https://dev.example.com/acme/",
      SYSTEM_TEAMPROJECT: "My Widget",
    },
    facts: {
      build: "900",
      job: "c0ffee",
      buildUrl: "https://dev.example.com/acme/My%20Widget/_build/results?buildId=900",
    },
    pull: {
      BUILD_SOURCEBRANCH: "refs/pull/42/merge",
      SYSTEM_PULLREQUEST_PULLREQUESTID: "123456789",
      SYSTEM_PULLREQUEST_PULLREQUESTNUMBER: "42",
      SYSTEM_PULLREQUEST_SOURCEBRANCH: "refs/heads/topic",
      SYSTEM_PULLREQUEST_SOURCECOMMITID: HEAD,
    },
    head: HEAD,
  },
  buildkite: {
    push: {
      BUILDKITE: "true",
      BUILDKITE_REPO: "git@github.com:acme/widget.git",
      BUILDKITE_COMMIT: COMMIT,
      BUILDKITE_BRANCH: "fix/typo",
      BUILDKITE_PULL_REQUEST: "false",
      BUILDKITE_BUILD_NUMBER: "900",
      BUILDKITE_JOB_ID: "c0ffee",
      BUILDKITE_BUILD_URL: "https://ci.example.com/900",
    },
    facts: { build: "900", job: "c0ffee", buildUrl: "https://ci.example.com/900" },
    pull: { BUILDKITE_BRANCH: "topic", BUILDKITE_PULL_REQUEST: "42" },
  },
};

describe.each(Object.entries(SERVICES))("%s", (ci, { push, facts, pull, head = COMMIT }) => {
  test("a push is described by the variables alone", () => {
    const common = {
      ci,
      commit: COMMIT,
      head: COMMIT,
      branch: "fix/typo",
      slug: "acme/widget",
      host: "github.com",
    };
    expect(describeBuild(scratch(), push, {})).toEqual({ ...common, ...facts });
  });

  test("a pull request has its number and its own branch", () => {
    const build = describeBuild(scratch(), { ...push, ...pull }, {});
    expect(build).toMatchObject({ commit: COMMIT, head, branch: "topic", pullRequest: "42" });
  });
});

describe("a pull request on GitHub", () => {
  test("the event names its head, and the fork", () => {
    const event = { pull_request: { head: { sha: HEAD, repo: { full_name: "guest/widget" } } } };
    const folder = scratch({ "event.json": JSON.stringify(event) });
    const build = describeBuild(
      folder,
      { ...GITHUB_PULL, GITHUB_EVENT_PATH: join(folder, "event.json") },
      {},
    );
    expect(build).toMatchObject({ commit: COMMIT, head: HEAD, forkOwner: "guest" });
  });

  test("without the event, the head is the merge's second parent, even in a clone of depth 1", () => {
    const origin = repository();
    git("checkout -q -b topic", origin);
    git("commit -q --allow-empty -m Topic && git checkout -q trunk", origin);
    git("merge -q --no-ff topic -m Merge", origin);
    const [commit, head] = git("rev-parse trunk topic", origin).split("\n");
    const clone = scratch();
    git(`clone -q --depth 1 file://${origin} .`, clone);
    const env = { ...GITHUB_PULL, GITHUB_SHA: commit, GITHUB_EVENT_PATH: join(clone, "gone.json") };
    expect(describeBuild(clone, env, {})).toMatchObject({ commit, head });
    expect(describeBuild(clone, { ...GITHUB, GITHUB_SHA: commit }, {})).toMatchObject({
      commit,
      head: commit,
    });
  });
});

describe("a run on GitHub whose variables name the base branch", () => {
  const TARGET = { ...GITHUB, GITHUB_EVENT_NAME: "pull_request_target", GITHUB_HEAD_REF: "topic" };
  const withEvent = (env, event) => {
    const folder = scratch({ "event.json": JSON.stringify(event) });
    return describeBuild(folder, { ...env, GITHUB_EVENT_PATH: join(folder, "event.json") }, {});
  };
  const repo = { full_name: "guest/widget" };
  const request = { commit: HEAD, head: HEAD, branch: "topic", pullRequest: "42", forkOwner: "guest" };

  test("pull_request_target belongs to the request, until that is merged", () => {
    const open = { number: 42, head: { sha: HEAD, repo } };
    expect(withEvent(TARGET, { pull_request: open })).toMatchObject(request);
    expect(withEvent(TARGET, { pull_request: { ...open, merged: true } })).toMatchObject({
      head: COMMIT,
      branch: "fix/typo",
    });
  });

  test("so does workflow_run after a request's run", () => {
    const run = {
      event: "pull_request",
      head_sha: HEAD,
      head_branch: "topic",
      head_repository: repo,
      pull_requests: [{ number: 42 }],
    };
    expect(withEvent({ ...GITHUB, GITHUB_EVENT_NAME: "workflow_run" }, { workflow_run: run })).toMatchObject(
      request,
    );
  });

  test("workflow_run after a push belongs to the pushed commit and its branch, and to no request", () => {
    const run = { event: "push", head_sha: HEAD, head_branch: "topic", pull_requests: [{ number: 42 }] };
    expect(withEvent({ ...GITHUB, GITHUB_EVENT_NAME: "workflow_run" }, { workflow_run: run })).toMatchObject({
      commit: HEAD,
      head: HEAD,
      branch: "topic",
      pullRequest: undefined,
    });
  });

  test("without the event the checkout is taken, unless it is the base", () => {
    const folder = repository();
    const env = { ...TARGET, GITHUB_SHA: git("rev-parse HEAD", folder) };
    expect(() => describeBuild(folder, env, {})).toThrow("--commit");
    git("commit -q --allow-empty -m Topic", folder);
    expect(describeBuild(folder, env, {})).toMatchObject({
      head: git("rev-parse HEAD", folder),
      branch: "topic",
    });
  });
});

test("Jenkins' own merge is given as the request's head, and a merge that was pushed as itself", () => {
  const folder = repository();
  git("branch topic", folder);
  git("commit -q --allow-empty -m Base && git checkout -q --detach topic", folder);
  git("commit -q --allow-empty -m Topic", folder);
  git("merge -q --no-edit $(git rev-parse trunk)", folder);
  const [merge, head] = git("rev-parse HEAD HEAD^1", folder).split("\n");
  const env = { ...SERVICES.jenkins.push, ...SERVICES.jenkins.pull, GIT_COMMIT: merge };
  const expected = { commit: head, head, details: { subject: "Topic" } };
  expect(describeBuild(folder, env, {})).toMatchObject(expected);
  expect(describeBuild(folder, { ...env, GIT_COMMIT: COMMIT }, {})).toMatchObject(expected);
  git("update-ref refs/remotes/origin/PR-42 HEAD", folder);
  expect(describeBuild(folder, env, {})).toMatchObject({ commit: merge, head: merge });
});

test("outside CI the facts are git's", () => {
  const folder = repository();
  const commit = git("rev-parse HEAD", folder);
  const details = { authorName: "Tester", committerEmail: "tester@example.com", subject: "First commit" };
  const expected = { commit, details, branch: "trunk", slug: "acme/widget", host: "github.com" };
  expect(describeBuild(folder, {}, {})).toMatchObject(expected);
  expect(describeBuild(folder, { BUILDKITE: "true", BUILDKITE_COMMIT: "HEAD" }, {})).toMatchObject(expected);
  expect(describeBuild(folder, {}, { commit: commit.slice(0, 8) })).toMatchObject(expected);
});

test("flags come before the variables", () => {
  const flags = {
    commit: HEAD,
    branch: "b",
    pullRequest: "7",
    build: "8",
    buildUrl: "u",
    job: "9",
    slug: "o/r",
  };
  expect(describeBuild(repository(), GITHUB_PULL, flags)).toMatchObject({ ...flags, head: HEAD });
});

test("with no commit from anywhere, the error names the flag", () => {
  expect(() => describeBuild(scratch(), {}, {})).toThrow(/finds no commit .* --commit/);
  expect(() => describeBuild(repository(), {}, { commit: "--all" })).toThrow('git knows no commit "--all"');
});

test.each([
  ["https://me:p@ss@GitHub.com/acme/widget.git/", "github.com", "acme/widget"],
  ["ssh://git@git.example.com:2222/acme/tools/widget.git", "git.example.com", "acme/tools/widget"],
  ["git@bitbucket.org:acme/widget", "bitbucket.org", "acme/widget"],
  ["https://gitlab.com", "gitlab.com", undefined],
  ["/srv/git/widget.git", undefined, undefined],
  ["file:///srv/git/widget.git", undefined, undefined],
])("the remote %s is on %s", (address, host, slug) => {
  expect(parseRemote(address)).toEqual(host && { host, slug });
});

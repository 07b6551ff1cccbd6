import { createHash } from "node:crypto";
import { existsSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { runAction } from "../support/action.js";
import { PROJECT, scratch, sh, TSGCOV } from "../support/cli.js";
import { codeBlocks } from "../support/docs.js";
import { git, listen } from "./upload/server.js";

/** A function whose line 3 never runs. Of its four lines with code, three do. */
const source = (name) => `int ${name}(int n) {\n  if (n > 5)\n    return 1;\n  return 0;\n}\n`;
const MAIN =
  "int first(int), mine(int), theirs(int);\nint main(int n, char **v) { return first(n) + mine(n) + theirs(n); }\n";
const stub = (name) => `int ${name}(int n) { return 0; }\n`;

/** The branch `topic` rewrote mine.c. Meanwhile `main` rewrote theirs.c. GitHub has merged the two for a pull request. */
function server() {
  const folder = scratch({
    "main.c": MAIN,
    "first.c": source("first"),
    "mine.c": stub("mine"),
    "theirs.c": stub("theirs"),
  });
  const commit = (file, message) => {
    if (file) writeFileSync(join(folder, `${file}.c`), source(file));
    git(`commit -qa --allow-empty -m ${message}`, folder);
    return git("rev-parse HEAD", folder);
  };
  git("init -q -b main && git add -A", folder);
  const start = commit(undefined, "start");
  git("checkout -q -b topic", folder);
  commit("mine", "mine");
  const topic = commit(undefined, "more");
  git("checkout -q main", folder);
  const main = commit("theirs", "theirs");
  git("checkout -q --detach", folder);
  git("merge -q --no-ff -m merge topic && git update-ref refs/pull/1/merge HEAD", folder);
  return { folder, start, topic, main, merge: git("rev-parse HEAD", folder) };
}

/** One commit with no history, as actions/checkout fetches it, and then built and run. */
function checkout({ folder }, commit) {
  const workspace = scratch();
  git(
    `init -q && git remote add origin file://${folder} && git fetch -q --depth=1 origin ${commit} && git checkout -q ${commit}`,
    workspace,
  );
  sh("mkdir build; cd build; gcc --coverage ../*.c -o app; ./app", workspace);
  return workspace;
}

function withTsgcov() {
  const folder = scratch();
  symlinkSync(TSGCOV, join(folder, "tsgcov"));
  return `${folder}:${process.env.PATH}`;
}

function pullRequest(origin, inputs) {
  const env = {
    GITHUB_EVENT_NAME: "pull_request",
    GITHUB_REF: "refs/pull/1/merge",
    GITHUB_SHA: origin.merge,
  };
  return {
    inputs: { paths: "build", ...inputs },
    env: { ...env, GITHUB_BASE_REF: "main", PATH: withTsgcov() },
  };
}

function otherEvent(name, ref, commit, event = {}, inputs = {}) {
  return {
    inputs: { paths: "build", ...inputs },
    github: { event: { repository: { default_branch: "main" }, ...event } },
    env: { GITHUB_EVENT_NAME: name, GITHUB_REF: ref, GITHUB_SHA: commit, PATH: withTsgcov() },
  };
}

const missedLines = ({ commands }) =>
  commands.flatMap((line) => /file=(.*?),line=(\d+).*title=Not covered/.exec(line)?.slice(1).join(":") ?? []);

describe("the base", () => {
  test.each([
    ["a pull request's merge", "merge", (origin) => pullRequest(origin), ["mine.c:3"]],
    ["a pull request's own head", "topic", (origin) => pullRequest(origin), ["mine.c:3"]],
    [
      "a merge queue",
      "merge",
      ({ merge, main }) =>
        otherEvent("merge_group", "refs/heads/gh-readonly-queue/main/pr-1", merge, {
          merge_group: { base_sha: main },
        }),
      ["mine.c:3"],
    ],
    [
      "a push to a topic branch",
      "topic",
      ({ topic }) => otherEvent("push", "refs/heads/topic", topic, { before: "0".repeat(40) }),
      ["mine.c:3"],
    ],
    [
      "a push to the default branch",
      "main",
      ({ main, start }) => otherEvent("push", "refs/heads/main", main, { before: start }),
      ["theirs.c:3"],
    ],
    [
      "a push over a commit that is gone",
      "main",
      ({ main }) => otherEvent("push", "refs/heads/main", main, { before: "1".repeat(40) }),
      [],
    ],
    ["a pull request with base: none", "merge", (origin) => pullRequest(origin, { base: "none" }), []],
  ])("of %s leaves that event's changes", async (_, commit, event, expected) => {
    const origin = server();
    const result = await runAction(checkout(origin, origin[commit]), event(origin));
    expect(result).toMatchObject({ status: 0, summary: expect.stringContaining("first.c") });
    expect(missedLines(result)).toEqual(expected);
  });

  test("is missing for a tag, which the patch gate says", async () => {
    const origin = server();
    const event = otherEvent("push", "refs/tags/v1", origin.main, {}, { "fail-under-patch": 100 });
    expect(await runAction(checkout(origin, origin.main), event)).toMatchObject({
      status: 0,
      commands: [expect.stringMatching(/^::notice .*fail-under-patch is not applied/)],
    });
  });

  test("is found by a git that takes safe.directory only from a file, as before 2.38", async () => {
    const origin = server();
    const realGit = sh("command -v git").trim();
    const tools = scratch({
      git: `#!/bin/sh\nunset GIT_CONFIG_COUNT\nGIT_TEST_ASSUME_DIFFERENT_OWNER=1 exec ${realGit} "$@"\n`,
    });
    sh("chmod +x git", tools);
    const { inputs, env } = pullRequest(origin);
    const job = { inputs, env: { ...env, HOME: scratch(), PATH: `${tools}:${env.PATH}` } };
    const workspace = checkout(origin, origin.merge);
    git("fetch -q --unshallow", workspace);
    expect(missedLines(await runAction(workspace, job))).toEqual(["mine.c:3"]);
  });

  test("fails the step when it cannot be fetched", async () => {
    const origin = server();
    const workspace = checkout(origin, origin.merge);
    git(`remote set-url origin file://${scratch()}`, workspace);
    expect(await runAction(workspace, pullRequest(origin))).toMatchObject({
      status: 2,
      commands: [expect.stringMatching(/^::error .*fetch-depth: 0/)],
    });
  });
});

describe("the baseline", () => {
  /** Pushes `commit` to main, where the program is also run so that it takes line 3 of first.c. */
  async function pushToMain(origin, commit, cache, inputs = {}) {
    const workspace = checkout(origin, commit);
    sh("./app 1 2 3 4 5 6 || true", join(workspace, "build"));
    return runAction(workspace, { ...otherEvent("push", "refs/heads/main", commit, {}, inputs), cache });
  }

  test("is kept from main, even if a gate fails there, and a pull request is told what it lost", async () => {
    const [origin, cache] = [server(), new Map()];
    const inputs = { "max-lost": 0, args: "--fail-under-condition 1" };
    expect((await pushToMain(origin, origin.main, cache, inputs)).status).toBe(1);
    const workspace = checkout(origin, origin.merge);
    const run = (more) => runAction(workspace, { ...pullRequest(origin, { "max-lost": 0 }), cache, ...more });
    expect(await run()).toMatchObject({ status: 1, summary: expect.stringMatching(/no longer/i) });
    expect((await run(pullRequest(origin, { "max-lost": 9 }))).status).toBe(0);
    expect([...cache.keys()]).toEqual([expect.stringContaining(origin.main)]);

    const otherJob = await run({ matrix: { compiler: "clang" } });
    expect(otherJob.status).toBe(1);
    expect(otherJob.commands).toContainEqual(expect.stringMatching(/^::error .*max-lost has no baseline/));
  });

  test("of an earlier commit serves where the base has none", async () => {
    const [origin, cache] = [server(), new Map()];
    await pushToMain(origin, origin.start, cache);
    const result = await runAction(checkout(origin, origin.merge), { ...pullRequest(origin), cache });
    expect(result).toMatchObject({ status: 0, summary: expect.stringMatching(/no longer/i) });
    expect(result.commands).toContainEqual(expect.stringContaining(`that of commit ${origin.start}`));
  });

  test("is not kept by an event that builds a pull request on main's behalf", async () => {
    const [origin, cache] = [server(), new Map()];
    const event = otherEvent("workflow_run", "refs/heads/main", origin.main);
    expect((await runAction(checkout(origin, origin.main), { ...event, cache })).status).toBe(0);
    expect(cache.size).toBe(0);
  });
});

describe("the report", () => {
  test("of the docs' example fails its gate, and still writes the summary, the annotations and the files", async () => {
    const steps = codeBlocks("docs/github-action.md", "yaml").flatMap(({ code }) => parse(code));
    const recipe = steps.find((step) => step.uses?.includes("tsgcov"));
    const origin = server();
    const workspace = checkout(origin, origin.merge);
    const result = await runAction(workspace, pullRequest(origin, recipe.with));
    expect(result).toMatchObject({ status: 1, summary: expect.stringContaining("75.0%") });
    expect(missedLines(result)).toEqual(["mine.c:3"]);
    for (const name of ["lcov.info", "index.html"])
      expect(existsSync(join(workspace, "coverage", name))).toBe(true);
  });

  test("takes each gate, patterns and quoted flags, from another folder, and runs none of their text", async () => {
    const origin = server();
    const workspace = checkout(origin, origin.merge);
    const run = (inputs) => runAction(workspace, pullRequest(origin, inputs));
    // Three functions have 3 of 4 lines and 1 of 2 branches, and main has its one line.
    const gates = [
      { "fail-under-line": 76 },
      { "fail-under-line": 77 },
      { "fail-under-branch": 51 },
      { "fail-under-patch": 75 },
    ];
    const statuses = [];
    for (const gate of gates) statuses.push((await run(gate)).status);
    expect(statuses).toEqual([0, 1, 1, 0]);

    const result = await run({
      "working-directory": "build",
      paths: "*-m*.gcno\n\napp-first.gcno\n",
      args: "--title 'A $(touch ran)'\n  --exclude first.c",
    });
    expect(result.summary).toMatch(/A .*touch ran.*mine\.c/s);
    expect(result.summary).not.toMatch(/first\.c|theirs\.c/);
    expect(missedLines(result)).toEqual(["mine.c:3"]);
    expect(existsSync(join(workspace, "build/ran"))).toBe(false);
  });

  test("cannot be made to give the runner a command by a file's name", async () => {
    const workspace = scratch({ "lcov.info": "SF:::error::made up.c\nDA:1,0\nend_of_record\n" });
    const event = otherEvent("schedule", "refs/heads/main", "", {}, { paths: "lcov.info" });
    expect(await runAction(workspace, event)).toMatchObject({
      status: 0,
      log: expect.stringContaining("error::made up"),
      commands: [],
    });
  });
});

describe("without tsgcov on the PATH", () => {
  const EXECUTABLE = `#!/bin/sh\nexec "${TSGCOV}" "$@"\n`;
  const checksum = (text) => createHash("sha256").update(text).digest("hex");

  /** The action's repository has one release, v1. The npm on the PATH notes how it was called. */
  async function install(ref, { served = EXECUTABLE, listed = served, name = "linux-x64", tools = {} } = {}) {
    const files = {
      [`/some/where/releases/download/v1/tsgcov-${name}`]: served,
      "/some/where/releases/download/private/SHA256SUMS": "<html><title>Sign in</title></html>",
      "/some/where/releases/download/v1/SHA256SUMS": `${checksum("")}  tsgcov-linux-arm64\n${checksum(listed)}  tsgcov-${name}\n`,
    };
    const url = await listen(
      createServer(({ url }, response) => response.writeHead(url in files ? 200 : 404).end(files[url])),
    );
    const workspace = scratch({
      "a.info": "SF:a.c\nDA:1,1\nend_of_record\n",
      "bin/npm": '#!/bin/sh\necho "npm $* in $PWD"\n',
      ...tools,
    });
    sh("chmod +x bin/*", workspace);
    symlinkSync(process.execPath, join(workspace, "bin/node"));
    const { inputs, env } = otherEvent("schedule", "refs/heads/main", "", {}, { paths: "a.info" });
    return runAction(workspace, {
      inputs,
      github: { action_repository: "some/where", action_ref: ref },
      env: { ...env, GITHUB_SERVER_URL: url, no_proxy: "*", PATH: `${workspace}/bin:/usr/bin:/bin` },
    });
  }

  test("the executable of the action's release is fetched, and later steps can run it", async () => {
    const { status, log, summary, addedPath } = await install("v1");
    expect([status, log, summary]).toEqual([
      0,
      expect.not.stringContaining("npm"),
      expect.stringContaining("100.0%"),
    ]);
    expect(sh("./tsgcov report --help", addedPath)).toContain("Usage: tsgcov report");
  });

  test("an executable with another checksum is not run", async () => {
    expect(await install("v1", { served: `${EXECUTABLE}#`, listed: EXECUTABLE })).toMatchObject({
      status: 2,
      commands: [expect.stringContaining("checksum")],
      summary: "",
    });
  });

  test("a system with musl gets the executable for it", async () => {
    const tools = { "bin/ldd": "#!/bin/sh\necho 'musl libc (x86_64)' >&2; exit 1\n" };
    expect(await install("v1", { name: "linux-x64-musl", tools })).toMatchObject({
      status: 0,
      log: expect.not.stringContaining("npm"),
    });
  });

  test.each([
    ["a ref has no release", "main", {}],
    ["the server answers with its sign-in page", "private", {}],
    ["the release has nothing for this system", "v1", { name: "linux-riscv64" }],
    ["the executable cannot start", "v1", { served: "#!/no/such/loader\n" }],
  ])("it is built from the action's source where %s", async (_, ref, release) => {
    const { status, log, summary } = await install(ref, release);
    expect([status, summary]).toEqual([0, expect.stringContaining("100.0%")]);
    expect(log).toContain(`npm run build in ${PROJECT.replace(/\/$/, "")}`);
  });
});

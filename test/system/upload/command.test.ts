import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../../support/cli.js";
import { answer, certificate, git, proxy, repository, service, TOKEN, upload } from "./server.js";

const SOURCE = "int f(int x) {\n  if (x)\n    return 1;\n\n  return 0;\n}\n";
const lcovFor = (path) =>
  `SF:${path}\nFN:1,f\nFNDA:3,f\nBRDA:2,0,0,3\nBRDA:2,0,1,0\nBRDA:2,7,0,-\nDA:1,3\nDA:2,3\nDA:3,3\nDA:5,0\nend_of_record\n`;
const project = () => repository({ "src/f.c": SOURCE, "coverage/lcov.info": lcovFor("src/f.c") });

const GITLAB = {
  GITLAB_CI: "true",
  CI_PROJECT_PATH: "acme/tools/widget",
  CI_COMMIT_REF_NAME: "topic",
  CI_MERGE_REQUEST_IID: "42",
  CI_PIPELINE_ID: "900",
  CI_PIPELINE_URL: "https://git.example.com/p/900",
  CI_JOB_ID: "901",
};

describe("Coveralls", () => {
  test("a job has each line, each branch and the build, and prints the report's address", async () => {
    const [folder, { url, requests }] = [project(), await service()];
    const result = await upload(url, ["coveralls", "--parallel", "--flag", "gcc 14"], folder, GITLAB);
    expect(result).toMatchObject({ status: 0, stdout: "https://coveralls.example/jobs/1\n" });
    const commit = git("rev-parse HEAD", folder);
    expect(requests[0].json).toMatchObject({
      service_name: "gitlab-ci",
      service_number: "900",
      service_job_id: "901",
      service_pull_request: "42",
      flag_name: "gcc 14",
      parallel: true,
      git: { branch: "topic", head: { id: commit, message: "First commit" } },
      source_files: [
        {
          name: "src/f.c",
          source_digest: sh("md5sum src/f.c", folder).slice(0, 32),
          coverage: [3, 3, 3, null, 0, null],
          branches: [2, 0, 0, 3, 2, 0, 1, 0, 2, 1, 0, 0],
        },
      ],
    });
    expect(requests[0].body.toString()).not.toContain("hunter2");
  });

  test("--done closes the build of that number", async () => {
    const { url, requests } = await service();
    const args = ["coveralls", "--done", "--carryforward", "a", "--carryforward", "b"];
    expect((await upload(`${url}/base/`, args, repository(), GITLAB)).status).toBe(0);
    const json = { carryforward: "a,b", payload: { build_num: "900", status: "done" } };
    expect(requests).toMatchObject([{ path: "/base/webhook", json }]);
  });

  test("tsgcov's JSON gives the same job as lcov", async () => {
    const [folder, { url, requests }] = [project(), await service()];
    tsgcov(["report", "coverage/lcov.info", "--raw", "-f", "json=report.json"], { cwd: folder });
    await upload(url, ["coveralls"], folder);
    await upload(url, ["coveralls", "report.json"], folder);
    expect(requests[1].json).toEqual(requests[0].json);
  });

  test.each([
    [
      answer(422, { message: `No repository has the token ${TOKEN}`, error: true }),
      "No repository has the token ***",
    ],
    [answer(200, { error: "No build matches" }), "No build matches"],
    [answer(200, "<html>Please sign in</html>"), "Please sign in"],
  ])("a refusal shows its reason and exits 2 (%#)", async (fault, reason) => {
    const { url } = await service({ faults: [fault] });
    expect(await upload(url, ["coveralls"], project())).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(reason),
    });
  });
});

describe("Codecov", () => {
  test("the report goes where the service says, without the token", async () => {
    const storage = await service({ faults: [answer(503, "", { "retry-after": "0" })] });
    const [folder, { url, requests }] = [project(), await service({ storage: storage.url })];
    const result = await upload(url, ["codecov", "--flag", "unit", "--flag", "gcc-14"], folder, GITLAB);
    expect(result).toMatchObject({ status: 0, stdout: "https://codecov.example/commit/1\n" });
    expect(result.stderr).toContain("/store/1 answered 503 Service Unavailable; trying again in 0 s");
    const commitid = git("rev-parse HEAD", folder);
    const json = {
      commitid,
      branch: "topic",
      pullid: "42",
      ci_service: "gitlab",
      job_code: "901",
      flags: ["unit", "gcc-14"],
    };
    expect(requests).toMatchObject([{ path: "/upload/gitlab/acme:::tools::::widget/upload-coverage", json }]);
    const stored = storage.requests[1];
    expect(stored.path).toBe("/store/1?signature=presigned");
    expect(stored.json.network_files).toContain("src/f.c");
    expect(stored.lcov).toMatch(/^SF:src\/f\.c\n[^]*^BRDA:2,0,0,3\n[^]*^DA:5,0\n[^]*^end_of_record\n/m);
  });

  test("a fork's pull request needs no token, and is filed under its head", async () => {
    const [folder, { url, requests }] = [project(), await service()];
    const head = { sha: "b".repeat(40), repo: { full_name: "guest/widget" } };
    writeFileSync(join(folder, "event.json"), JSON.stringify({ pull_request: { head } }));
    const env = {
      GITHUB_ACTIONS: "true",
      GITHUB_REF: "refs/pull/42/merge",
      GITHUB_HEAD_REF: "main",
      GITHUB_EVENT_PATH: "event.json",
    };
    expect((await upload(url, ["codecov"], folder, { ...env, CODECOV_TOKEN: "" })).status).toBe(0);
    expect(requests[0].json).toMatchObject({
      commitid: head.sha,
      branch: "guest:main",
      ci_service: "github-actions",
    });
    expect(requests[0].headers.authorization).toBeUndefined();
  });

  test("--done says that the commit's uploads are complete", async () => {
    const [folder, { url, requests }] = [repository(), await service()];
    const env = { ...GITLAB, CI_SERVER_URL: "https://git.example.com", CI_PROJECT_PATH: "acme/widget" };
    expect((await upload(url, ["codecov", "--done"], folder, env)).status).toBe(0);
    const commit = git("rev-parse HEAD", folder);
    expect(requests).toMatchObject([
      { path: `/upload/gitlab_enterprise/acme::::widget/commits/${commit}/upload-complete` },
    ]);
  });

  test("--done from a fork sends nothing, as Codecov would refuse it", async () => {
    const [folder, { url, requests }] = [repository(), await service()];
    const args = ["codecov", "--done", "--branch", "guest:topic"];
    expect(await upload(url, args, folder, { CODECOV_TOKEN: "" })).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^tsgcov: warning: .*only with a token.*\n$/),
    });
    expect(requests).toEqual([]);
  });

  test("a reported file that git does not track is listed, so that no namesake is credited", async () => {
    const folder = repository({
      "src/f.c": SOURCE,
      "coverage/lcov.info": lcovFor("src/f.c") + lcovFor("lib/src/f.c"),
    });
    sh("mkdir -p lib/src; cp src/f.c lib/src", folder);
    const { url, requests } = await service();
    await upload(url, ["codecov"], folder);
    expect(requests[1].json.network_files).toEqual(["coverage/lcov.info", "src/f.c", "lib/src/f.c"]);
  });

  test("a checkout that git refuses for its owner is explained", async () => {
    const [folder, { url }] = [project(), await service()];
    const env = { ...GITLAB, GIT_TEST_ASSUME_DIFFERENT_OWNER: "1" };
    const stderr = expect.stringContaining(`safe.directory ${folder}`);
    expect(await upload(url, ["codecov"], folder, env)).toMatchObject({ status: 2, stderr });
    expect(await upload(url, ["codecov", "--commit", "a".repeat(40)], folder, env)).toMatchObject({
      status: 0,
      stderr,
    });
  });

  test("an answer without a place for the report is an error", async () => {
    const { url } = await service({ faults: [answer(201, {})] });
    expect(await upload(url, ["codecov"], project())).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("named no place"),
    });
  });
});

test.each(["coveralls", "codecov"])(
  "--dry-run shows the request to %s, hides the token and sends nothing",
  async (name) => {
    const { url, requests } = await service();
    const { status, stdout } = await upload(url, [name, "--dry-run"], project());
    expect({ status, requests }).toEqual({ status: 0, requests: [] });
    expect(stdout).toMatch(new RegExp(`^POST ${url}/[^]*\\*\\*\\*[^]*src/f.c`));
    expect(stdout).not.toMatch(/s3cr3t|hunter2/);
  },
);

test.each([
  [["coveralls"], { COVERALLS_REPO_TOKEN: "" }, "COVERALLS_REPO_TOKEN is not set"],
  [["codecov"], { CODECOV_TOKEN: "two\nlines" }, "CODECOV_TOKEN holds a space"],
  [["codecv"], {}, 'Did you mean "codecov"?'],
  [["codecov", "gone.info"], {}, "gone.info: "],
  [["codecov", "src/f.c"], {}, "src/f.c: "],
  [["codecov", "--flag", "a b"], {}, 'Codecov takes no flag "a b"'],
  [["coveralls", "--parallel"], {}, "Give it with --build"],
])("%j stops before it sends anything", async (args, env, message) => {
  const { url, requests } = await service();
  expect(await upload(url, args, project(), env)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(requests).toEqual([]);
});

describe("paths", () => {
  async function namesSent(folder, ...args) {
    const { url, requests } = await service();
    const { status, stderr } = await upload(url, ["coveralls", ...args], folder);
    return { status, stderr, names: requests[0]?.json.source_files.map(({ name }) => name) };
  }

  test("those of a project in a subfolder become relative to the repository, from wherever it is run", async () => {
    const folder = repository({
      "libs/net/src/f.c": SOURCE,
      "src/f.c": "short\n",
      "out/lcov.info": lcovFor("src/f.c"),
    });
    const expected = { names: ["libs/net/src/f.c"], stderr: expect.not.stringContaining("warning") };
    expect(await namesSent(folder, "out/lcov.info")).toMatchObject(expected);
    expect(await namesSent(scratch(), join(folder, "out/lcov.info"))).toMatchObject(expected);
  });

  test("where two projects fit, the one that holds the report wins, or --root must say", async () => {
    const lcov = lcovFor("f.c");
    const folder = repository({
      "a/f.c": SOURCE,
      "b/f.c": SOURCE,
      "b/out/lcov.info": lcov,
      "lcov.info": lcov,
    });
    expect(await namesSent(folder, "b/out/lcov.info")).toMatchObject({
      names: ["b/f.c"],
      stderr: expect.stringContaining("--root"),
    });
    expect(await namesSent(folder, "lcov.info")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--root"),
    });
    expect(await namesSent(folder, "lcov.info", "--root", "a")).toMatchObject({ names: ["a/f.c"] });
  });

  test("absolute ones are followed through links; those outside or missing are named and left out", async () => {
    const [folder, elsewhere] = [project(), scratch({ "other.c": SOURCE })];
    symlinkSync(folder, join(elsewhere, "link"));
    const paths = [join(elsewhere, "link/src/f.c"), join(elsewhere, "other.c"), join(folder, "gone.c")];
    writeFileSync(join(folder, "all.info"), paths.map(lcovFor).join(""));
    const stderr = expect.stringMatching(/outside .*other\.c\n.*missing .*gone\.c/);
    expect(await namesSent(folder, "all.info")).toEqual({ status: 0, names: ["src/f.c"], stderr });
  });
});

describe("TLS", () => {
  test.each([
    ["directly", false],
    ["through HTTPS_PROXY", true],
  ])("a certificate is verified %s, whatever the environment says", async (_, proxied) => {
    const { tls, file } = certificate();
    const [folder, { url, requests }, via] = [project(), await service({ tls }), await proxy()];
    const env = { HTTPS_PROXY: via.url, NO_PROXY: proxied ? "" : "127.0.0.1" };
    const refused = await upload(url, ["codecov"], folder, { ...env, NODE_TLS_REJECT_UNAUTHORIZED: "0" });
    expect(refused).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("certificate is not trusted"),
    });
    expect(requests).toEqual([]);
    expect((await upload(url, ["codecov"], folder, { ...env, NODE_EXTRA_CA_CERTS: file })).status).toBe(0);
    expect(via.requests.map(({ method }) => method)).toEqual(
      proxied ? ["CONNECT", "CONNECT", "CONNECT"] : [],
    );
  });

  test("a trusted certificate for another name is refused, through a proxy too", async () => {
    const { tls, file } = certificate("DNS:localhost");
    const [{ url, requests }, via] = [await service({ tls }), await proxy()];
    for (const HTTPS_PROXY of ["", via.url]) {
      const result = await upload(url, ["coveralls"], project(), { NODE_EXTRA_CA_CERTS: file, HTTPS_PROXY });
      expect(result).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("certificate is not trusted"),
      });
    }
    expect(requests).toEqual([]);
  });

  test("neither the service nor a redirect can move the report off it", async () => {
    const { tls, file } = certificate();
    const plain = await service();
    const redirect = answer(307, "", { location: `${plain.url}/store` });
    for (const options of [{ storage: plain.url }, { faults: [undefined, redirect] }]) {
      const { url } = await service({ tls, ...options });
      const result = await upload(url, ["codecov"], project(), { NODE_EXTRA_CA_CERTS: file });
      expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("without TLS") });
    }
    expect(plain.requests).toEqual([]);
  });
});

test("a name that is not UTF-8 is spelled alike in Codecov's list of files and in the report", async () => {
  const [folder, { url, requests }] = [project(), await service()];
  writeFileSync(Buffer.from(`${folder}/caf\xe9.c`, "latin1"), SOURCE);
  writeFileSync(join(folder, "coverage/lcov.info"), lcovFor("caf\xe9.c"), "latin1");
  git("add -A", folder);
  expect((await upload(url, ["codecov"], folder)).status).toBe(0);
  expect(requests[1].json.network_files).toContain("caf\ufffd.c");
  expect(requests[1].lcov).toContain("SF:caf\ufffd.c\n");
});

test("in GitHub's merge queue, Codecov is given the target branch", async () => {
  const [folder, { url, requests }] = [project(), await service()];
  const env = { GITHUB_ACTIONS: "true", GITHUB_REF: "refs/heads/gh-readonly-queue/release/1.x/pr-7-abc123" };
  await upload(url, ["codecov"], folder, env);
  expect(requests[0].json.branch).toBe("release/1.x");
});

test("Coveralls gets no digest of a file that is no source", async () => {
  const [folder, { url, requests }] = [project(), await service()];
  writeFileSync(join(folder, ".env"), "PIN=1234\n");
  writeFileSync(join(folder, "coverage/lcov.info"), lcovFor("src/f.c") + lcovFor(".env"));
  expect((await upload(url, ["coveralls"], folder)).stderr).toContain("no source code are left out: .env");
  expect(requests[0].json.source_files.map(({ name }) => name)).toEqual(["src/f.c"]);
});

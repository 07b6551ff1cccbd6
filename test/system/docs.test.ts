import { execFile } from "node:child_process";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { words } from "../support/binary.js";
import { PROJECT, scratch, sh, TSGCOV } from "../support/cli.js";
import { codeBlocks, PAGES } from "../support/docs.js";
import { BARE, git, repository, service, TOKEN } from "./upload/server.js";

/** Other tests run these on the projects that they describe. */
const RUN_ELSEWHERE = ["docs/recipes.md", "docs/graphs-and-loops.md", "docs/tests.md"];
/** The project's own scripts, which take minutes, and a scanner that needs its server. */
const OTHER_PROGRAM = /^(npm|sonar-scanner) .*\n/gm;

const BLOCKS = PAGES.filter((page) => !RUN_ELSEWHERE.includes(page))
  .flatMap((page) =>
    codeBlocks(page, "sh").map(({ code, heading = "the title" }) => ({
      page,
      heading,
      code: code.replace(OTHER_PROGRAM, ""),
    })),
  )
  .filter(({ code }) => code !== "");

/** A checkout with a build that has run, and every other input that the docs name. */
function project() {
  const folder = repository({ "src/main.c": "int main(int n, char **v) {\n  return n > 1 ? 1 : 0;\n}\n" });
  git("update-ref refs/remotes/origin/main HEAD", folder);
  sh(
    `mkdir build; gcc --coverage -c src/main.c -o build/main.o; gcc --coverage build/main.o -o build/app; build/app
    for name in a b main; do cp build/main.gcda $name.gcda; done
    for name in counts-from-device shard-1 shard-2 typical rare profile training production; do
      mkdir $name; cp build/main.gcda $name
    done`,
    folder,
  );
  const name = "/target/main.gcda\0";
  const stream = Buffer.concat([
    words("gcfn", "B31*", name.length),
    Buffer.from(name),
    readFileSync(join(folder, "main.gcda")),
  ]);
  writeFileSync(join(folder, "capture.bin"), stream);
  writeFileSync(join(folder, "serial.log"), stream.toString("hex"));
  symlinkSync(join(PROJECT, "examples"), join(folder, "examples"));
  return folder;
}

/** The two commands, with every upload sent to `url`. */
function launchers(url) {
  const folder = scratch({
    tsgcov: `#!/bin/sh\nif [ "$1" = upload ]; then set -- "$@" --url ${url}; fi\nexec "${TSGCOV}" "$@"\n`,
  });
  symlinkSync(join(PROJECT, "bin/tsgcov-gcov.js"), join(folder, "tsgcov-gcov"));
  sh("chmod +x tsgcov", folder);
  return folder;
}

test.each(BLOCKS)("the commands in $page under $heading run as written", async ({ code }) => {
  const cwd = project();
  const { url, requests } = await service();
  const env = {
    ...BARE,
    PATH: `${launchers(url)}:${BARE.PATH}`,
    CODECOV_TOKEN: TOKEN,
    COVERALLS_REPO_TOKEN: TOKEN,
    GITHUB_ACTIONS: "true",
    GITHUB_RUN_ID: "1",
    GITHUB_STEP_SUMMARY: "summary.md",
    // merge-stream writes where the stream says.
    GCOV_PREFIX: join(cwd, "streamed"),
  };
  // An upload takes the report of an earlier step.
  sh(`"${TSGCOV}" report build -f lcov`, cwd);
  const run = promisify(execFile)("bash", ["--norc", "-eo", "pipefail", "-c", code], { cwd, env });
  await expect(run).resolves.toMatchObject({ stderr: expect.not.stringMatching(/tsgcov: (warning|error)/) });
  for (const [, written] of code.matchAll(/# writes (\S+)/g))
    expect(existsSync(join(cwd, written)), written).toBe(true);
  expect(requests.length > 0).toBe(code.includes("tsgcov upload"));
});

test("each npm script that the docs name exists", () => {
  const { scripts } = JSON.parse(readFileSync(join(PROJECT, "package.json"), "utf8"));
  const named = PAGES.flatMap(
    (page) => readFileSync(join(PROJECT, page), "utf8").match(/(?<=npm run )[\w:]+/g) ?? [],
  );
  expect(named).toContain("bench");
  expect(named.filter((name) => !(name in scripts))).toEqual([]);
});

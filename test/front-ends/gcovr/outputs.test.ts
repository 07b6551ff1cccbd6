/** What gcovr writes and exits with. The expected texts are those of gcovr 8.7 for the same input. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { emptyFile } from "../../../src/coverage/model.js";
import { PROJECT } from "../../support/cli.js";
import { LONG_NAME, SHARD, withShard } from "./support.js";

const RULE = "-".repeat(78);
const HEAD = `${RULE}\n                           GCC Code Coverage Report\nDirectory: .\n${RULE}`;

test("the first line of --version is the version alone", () => {
  expect(withShard().run("--version").stdout).toMatch(/^gcovr 8\.7\n/);
});

test("the table and the summary", () => {
  expect(withShard().run("-a a.json -s")).toEqual({
    status: 0,
    stderr: "",
    stdout: `${HEAD}
File                                         Lines     Exec  Cover   Missing
${RULE}
src/a9.c                                         1        1   100%
src/a10.c                                        6        3    50%   3-4,6
${LONG_NAME}
                                                 1        0     0%   1
${RULE}
TOTAL                                            8        4    50%
${RULE}
lines: 50.0% (4 out of 8)
functions: 66.7% (2 out of 3)
branches: 75.0% (3 out of 4)
`,
  });
});

test.each(["--txt-metric branch --sort uncovered-percent", "-bp"])(
  "the table of branches, by %s",
  (flags) => {
    expect(withShard().run(`-a a.json ${flags}`).stdout).toBe(`${HEAD}
File                                      Branches    Taken  Cover   Missing
${RULE}
src/a10.c                                        2        1    50%   2
src/a9.c                                         2        2   100%
${LONG_NAME}
                                                 0        0    --%
${RULE}
TOTAL                                            4        3    75%
${RULE}
`);
  },
);

test("the CSV", () => {
  expect(withShard().run("-a a.json --csv").stdout.split(/\r?\n/)).toEqual([
    "filename,line_total,line_covered,line_percent,branch_total,branch_covered,branch_percent,function_total,function_covered,function_percent",
    "src/a9.c,1,1,1.0,2,2,1.0,1,1,1.0",
    "src/a10.c,6,3,0.5,2,1,0.5,1,1,1.0",
    `${LONG_NAME},1,0,0.0,0,0,,1,0,0.0`,
    "",
  ]);
});

test("the JSON summary, spaced as Python does it", () => {
  const { stdout } = withShard().run("-a a.json --json-summary");
  expect(stdout).toMatch(
    /^\{"root": "\.", "gcovr\/summary_format_version": "0\.6", "files": \[\{"filename": /,
  );
  expect(stdout.slice(stdout.lastIndexOf('"branch_percent": null'))).toBe(
    '"branch_percent": null}], "line_total": 8, "line_covered": 4, "line_percent": 50.0, "function_total": 3, "function_covered": 2, "function_percent": 66.7, "branch_total": 4, "branch_covered": 3, "branch_percent": 75.0}',
  );
});

test("the JSON is what was read, and shards that a glob names are summed", () => {
  const { run } = withShard({ "b.json": JSON.stringify(SHARD) });
  expect(run("-a a.json --json-pretty").stdout).toBe(JSON.stringify(SHARD, undefined, 4));
  expect(run("-a a.json -f nothing --json").stdout).toBe('{"gcovr/format_version": "0.15", "files": []}');
  const [, summed] = JSON.parse(run("-a *.json -a a.json --json").stdout).files;
  expect(summed).toMatchObject({
    lines: [{ count: 4, branches: [{ count: 2 }, { count: 2 }] }],
    functions: [{ execution_count: 4 }],
  });
});

test.each([
  ["--fail-under-line 50 --fail-under-branch 75 --fail-under-function 66.7", 0],
  ["--fail-under-line 50.1", 2],
  ["--fail-under-line 51 --fail-under-branch 76 --fail-under-function 67", 2 + 4 + 16],
  ["-f nothing --fail-under-line 1 --fail-under-branch 1", 2],
  ["--fail-under-line 101", 1],
  ["-a gone.json", 64],
  ["-a cut.json", 64],
  ["-o a.json/under-a-file", 128],
])("%s exits with %i", (flags, status) => {
  expect(withShard({ "cut.json": '{"files": [' }).run(`-a a.json ${flags}`).status).toBe(status);
});

test.each([
  ["--sonarqube -o out/f", { f: "<lineToCover" }],
  ["--xml-pretty --output out/f", { f: 'lines-valid="8"' }],
  ["-x out/x --txt out/t --lcov out/l", { l: "SF:/", t: "TOTAL", x: "<coverage " }],
  ["--csv --json -o out/", { "coverage.csv": "line_total", "coverage.json": "line_number" }],
  ["--html out/f.html --html-title Core", { "f.html": "Core" }],
  ["--html out/", { "coverage.html": "a10.c" }],
  ["--markdown out/m --markdown-title Core", { m: "## Core" }],
])("%s writes those files alone", (flags, expected) => {
  const { run, read, folder } = withShard();
  expect(run(`-a a.json ${flags}`)).toMatchObject({ status: 0, stdout: "" });
  expect(readdirSync(join(folder, "out"))).toEqual(Object.keys(expected));
  for (const [name, text] of Object.entries(expected)) expect(read(`out/${name}`)).toContain(text);
});

test("--html-details puts the other pages beside the named one, and under its name", () => {
  const { run, folder } = withShard();
  expect(run("-a a.json --html out/cov.html --html-details").status).toBe(0);
  const names = readdirSync(join(folder, "out"));
  expect(names).toContain("cov.html");
  expect(names.filter((name) => name.endsWith(".html")).length).toBeGreaterThan(SHARD.files.length);
  expect(names.filter((name) => !name.startsWith("cov."))).toEqual([]);
});

test("-a loses nothing in silence: not llvm-cov's JSON, not counted uncompiled code, and not which text was measured", () => {
  const own = (digest, more = {}) => {
    const file = { ...emptyFile("a.c"), digest, lines: [{ line: 1, count: 1 }] };
    return JSON.stringify({ format: "tsgcov", version: 1, root: "/p", files: [file], ...more });
  };
  const functions = [{ name: "g", line: 1, endLine: 3, lines: [2] }];
  const { run } = withShard({
    "llvm.json": readFileSync(join(PROJECT, "test/import/llvm-export/a.json")),
    "old.json": own("aa"),
    "new.json": own("bb", { uncompiled: [{ path: "b.c", whole: true, counted: true, functions }] }),
  });
  expect(run("-a a.json -a llvm.json")).toMatchObject({
    status: 64,
    stderr: expect.stringContaining("llvm-cov's JSON"),
  });
  expect(run("-a new.json -s").stdout).toContain("lines: 50.0% (1 out of 2)");
  expect(run("-a old.json -a new.json")).toMatchObject({
    status: 64,
    stderr: expect.stringContaining("a.c"),
  });
});

test("a format that is left without a file is named", () => {
  expect(withShard().run("-a a.json --xml --csv -o f").stderr).toContain("--csv is not written");
});

test("the Coveralls file holds the token, and standard output does not", () => {
  const { run, read } = withShard({ "src/a9.c": "a\n" });
  const env = { COVERALLS_REPO_TOKEN: "made-up-token" };
  const { stdout, stderr } = run("-a a.json -f src/a9 --coveralls", { env });
  expect(JSON.parse(stdout).source_files).toMatchObject([{ name: "src/a9.c", coverage: [2] }]);
  expect(stdout + stderr).not.toContain("made-up-token");
  run("-a a.json -f src/a9 --coveralls job.json", { env });
  expect(JSON.parse(read("job.json")).repo_token).toBe("made-up-token");
});

test.each(["--fail-under-decision 1", "--gcov-filter x", "--jacoco", "--txt-metric decision"])(
  "%s is refused by name",
  (flags) => {
    expect(withShard().run(`-a a.json ${flags}`)).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(`${flags.split(" ")[0]}.*: not supported`),
    });
  },
);

test("cosmetic flags change nothing", () => {
  const { run } = withShard();
  const flags = `--gcov-executable none --exclude-unreachable-branches --gcov-ignore-parse-errors -v -j 2 --merge-lines
    --merge-mode-functions=separate --html-theme blue --exclude-throw-branches --no-html-self-contained`;
  expect(run(`-a a.json ${flags.replace(/\s+/g, " ")}`)).toEqual(run("-a a.json"));
});

test("a C++ function has both of its names in the JSON, and the readable one in lcov", () => {
  const { run } = withShard({ "cc.json": JSON.stringify(SHARD).replaceAll('"f"', '"_Z5twicei"') });
  const [{ functions }] = JSON.parse(run("-a cc.json --json").stdout).files;
  expect(functions).toMatchObject([{ name: "_Z5twicei", demangled_name: "twice(int)" }]);
  expect(run("-a cc.json --lcov").stdout).toContain("FN:1,twice(int)\n");
});

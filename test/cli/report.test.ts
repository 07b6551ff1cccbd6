import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { environment, scratch, TSGCOV, tsgcov } from "../support/cli.js";
import { exampleCopy } from "../support/example.js";
import { FIXTURES, PROGRAMS } from "../support/fixtures.js";
import { cleanReport, report } from "../support/report.js";

const run = (folder, ...args) => tsgcov(["report", ...args], { cwd: folder });

function patch(path, offset, bytes) {
  const content = readFileSync(path);
  content.set(bytes, offset);
  writeFileSync(path, content);
}

describe("outputs", () => {
  test("with no flags it prints a table, writes lcov and pages, and a rerun changes nothing", () => {
    const folder = exampleCopy();
    const { status, stdout, stderr } = run(folder);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^src\/stack\.c +90\.0% +9\/10 .* 5$/m);
    expect(stderr).toContain(`the root is ${folder}\n`);
    expect(existsSync(join(folder, "coverage/index.html"))).toBe(true);
    const first = readFileSync(join(folder, "coverage/lcov.info"), "utf8");
    run(folder, ".", "build", "build/main.gcda");
    expect(readFileSync(join(folder, "coverage/lcov.info"), "utf8")).toBe(first);
  });

  test("formats replace the defaults, and go to the output folder or their own path", () => {
    const folder = exampleCopy();
    expect(run(folder, "-o", "out", "-f", "json", "-f", "lcov=deep/er/a.info").stdout).toBe("");
    expect(readdirSync(join(folder, "out"))).toEqual(["coverage.json"]);
    expect(readdirSync(join(folder, "deep/er"))).toEqual(["a.info"]);
  });

  test.each([40, 60, 80, 200])("the table fits %i columns", (columns) => {
    const { stdout } = tsgcov(["report", join(FIXTURES, "gcc-16"), "--root", "/", "-f", "text"], {
      env: { COLUMNS: String(columns) },
    });
    expect(stdout).toContain("Total");
    expect(Math.max(...stdout.split("\n").map((line) => line.length))).toBeLessThanOrEqual(columns);
  });

  test("colour is for terminals", () => {
    const folder = exampleCopy();
    const coloured = (env) => tsgcov(["report", "-f", "text"], { cwd: folder, env }).stdout.includes("\x1b[");
    expect([coloured({ FORCE_COLOR: undefined }), coloured({ FORCE_COLOR: "1" })]).toEqual([false, true]);
  });

  test("a closed pipe ends it quietly", () => {
    const script = `set -o pipefail; "$0" report "$1" --root / -f json=- 2>"$2" | head -c 1`;
    const errors = join(scratch(), "errors");
    const { status } = spawnSync("bash", ["-c", script, TSGCOV, FIXTURES, errors], {
      env: environment(),
    });
    expect(status).toBe(0);
    expect(readFileSync(errors, "utf8")).not.toMatch(/EPIPE|error/);
  });

  test("the output is the same for any order of inputs and any number of threads", () => {
    const inputs = readdirSync(FIXTURES)
      .filter((name) => /-\d/.test(name))
      .map((name) => join(FIXTURES, name));
    const output = (paths, jobs) =>
      tsgcov(["report", ...paths, "--root", PROGRAMS, "-j", jobs, "-f", "json=-"]);
    const expected = output(inputs, "1");
    expect(expected.status).toBe(0);
    expect(output(inputs.toReversed(), "3")).toEqual(expected);
  });
});

describe("bad input", () => {
  test.each([
    [["-f", "lcvo"], 'Did you mean "lcov"?'],
    [["-f", "text", "-f", "lcov=-"], "would both go to standard output"],
    [["-f", "html=-"], "is a folder"],
    [["-f", "lcov=src/main.c/a.info"], "src/main.c/a.info: cannot write it"],
    [["nowhere"], "nowhere: no such file or folder"],
    [["-j", "0"], "1 or more"],
    [["--fail-under-line", "101"], "from 0 to 100"],
    [["--fail-under-patch", "50"], "needs --diff"],
    [["--exclude-function", "("], "Invalid regular expression"],
    [["--exclude", "src"], "2 matched by --exclude src"],
    [["--include", "*.cpp"], "matched by no --include"],
    [["--root", "build"], "outside the root"],
    [["src/stack.h"], "src/stack.h is not in the report: no input has code from it"],
    [["--max-lost", "0"], "needs --baseline"],
    [["--fail-under-path", "src"], "GLOB:PERCENT"],
    [["--by-folder", "0"], "1 or more"],
    [["--watch", "-"], "standard input"],
  ])("%j exits 2", (args, message) => {
    const { status, stderr } = run(exampleCopy(), ...args);
    expect(stderr).toContain(message);
    expect(status).toBe(2);
  });

  test("damaged notes are named with the offset, the rest is reported, and --allow-partial makes it exit 0", () => {
    const folder = exampleCopy();
    truncateSync(join(folder, "build/main.gcno"), 300);
    const { status, files, messages } = report([], folder);
    expect(messages).toMatch(/build\/main\.gcno: cut short.*at byte \d+/);
    expect([status, Object.keys(files)]).toEqual([3, ["src/stack.c"]]);
    expect(report(["--allow-partial"], folder).status).toBe(0);
  });

  test("counts cut at any length are never taken for whole", () => {
    const folder = exampleCopy();
    const path = join(folder, "build/stack.gcda");
    const whole = readFileSync(path);
    for (const length of [0, 10, 16, 32, 52, 76, 96, whole.length - 12]) {
      writeFileSync(path, whole.subarray(0, length));
      expect(report([], folder)).toMatchObject({
        status: 3,
        messages: expect.stringContaining("stack.gcda: cut short"),
      });
    }
  });

  test("counts with the right stamp and a wrong checksum are stale", () => {
    const folder = exampleCopy();
    patch(join(folder, "build/stack.gcda"), 48, [1, 2, 3, 4]);
    expect(report([], folder)).toMatchObject({
      status: 3,
      messages: expect.stringContaining("the checksums of pop"),
    });
  });

  test("a version newer than 16 is read as 16, with a warning", () => {
    const folder = exampleCopy();
    const expected = cleanReport([], folder);
    for (const name of ["main.gcno", "main.gcda"]) patch(join(folder, "build", name), 4, Buffer.from("*19B"));
    expect(report([], folder)).toMatchObject({
      status: 0,
      files: expected,
      messages: expect.stringContaining("main.gcno: GCC 19"),
    });
  });
});

describe("choosing what counts", () => {
  test.each([
    [["--include", "main.c"], ["src/main.c"]],
    [["--exclude", "src/m*"], ["src/stack.c"]],
    [["--include", "src", "--exclude", "*/stack.*"], ["src/main.c"]],
    [
      ["--root", "src"],
      ["main.c", "stack.c"],
    ],
  ])("%j keeps %j", (args, paths) => {
    expect(Object.keys(cleanReport(args, exampleCopy()))).toEqual(paths);
  });

  test("patterns exclude lines, branches and functions", () => {
    const args = [
      "--exclude-lines-by-pattern",
      "return 1;",
      "--exclude-branches-by-pattern",
      "STACK_SIZE",
      "--exclude-function",
      "^pop$",
    ];
    expect(cleanReport(args, exampleCopy())["src/stack.c"]).toEqual({
      lines: { 3: 6, 4: 6, 5: 0, 6: 6 },
      functions: { push: 6 },
      branches: {},
    });
  });

  test("markers exclude a function and a line's branches, unless they are turned off", () => {
    const folder = exampleCopy();
    const path = join(folder, "src/stack.c");
    const before = cleanReport([], folder);
    writeFileSync(
      path,
      readFileSync(path, "utf8")
        .replace("== 0)", "$& // GCOVR_EXCL_FUNCTION")
        .replace("SIZE)", "$& // LCOV_EXCL_BR_LINE"),
    );
    expect(cleanReport([], folder)["src/stack.c"]).toEqual({
      lines: { 3: 6, 4: 6, 5: 0, 6: 6, 7: 6 },
      functions: { push: 6 },
      branches: {},
    });
    expect(cleanReport(["--no-markers"], folder)).toEqual(before);
    expect(cleanReport(["--raw"], folder)).toEqual(before);
  });

  test("--explain says why a source is in or out, and where it came from", () => {
    const folder = exampleCopy();
    expect(run(folder, "--explain", "stack.c").stdout).toMatch(
      /is in the report, as src\/stack\.c.*\n.*build\/stack\.gcno.*build\/stack\.gcda/,
    );
    expect(run(folder, "--explain", "src/stack.c", "--exclude", "src").stdout).toContain(
      "not in the report: matched by --exclude src",
    );
    expect(run(folder, "--explain", "src/stack.h").stdout).toContain("no object has code from it");
    expect(existsSync(join(folder, "coverage"))).toBe(false);
  });
});

describe("gates", () => {
  test.each([
    ["line", "90", 0],
    ["line", "90.01", 1],
    ["branch", "75", 0],
    ["branch", "76", 1],
    ["function", "100", 0],
  ])("--fail-under-%s %s exits %i on 9 of 10 lines and 3 of 4 branches", (gate, least, status) => {
    expect(report(["--include", "stack.c", `--fail-under-${gate}`, least], exampleCopy()).status).toBe(
      status,
    );
  });

  test("the condition gate fails on uncovered conditions, and when none were measured", () => {
    const args = ["--root", PROGRAMS, "--fail-under-condition", "100"];
    expect(report([join(FIXTURES, "gcc-14/conditions.gcno"), ...args]).status).toBe(1);
    expect(report([join(FIXTURES, "gcc-14/control.gcno"), ...args])).toMatchObject({
      status: 1,
      messages: expect.stringContaining("-fcondition-coverage"),
    });
  });

  test("--baseline shows the change of each file", () => {
    const folder = exampleCopy({
      "old.info": "SF:src/stack.c\nDA:3,1\nDA:4,0\nend_of_record\nSF:src/old.c\nDA:1,1\nend_of_record\n",
    });
    const { stdout } = run(folder, "-f", "text", "--baseline", "old.info");
    expect(stdout).toMatch(/^src\/main\.c +new.*\nsrc\/old\.c +gone\nsrc\/stack\.c +\+40\.0/m);
  });
});

describe("tsgcov.toml", () => {
  test("its keys are the long flags, its paths start from its folder, and flags win", () => {
    const folder = exampleCopy({
      "tsgcov.toml":
        'version = 1\nroot = "src"\nexclude = ["main.c"]\nfail-under-line = 95\nno-markers = true\n',
    });
    expect(report([], join(folder, "build"))).toMatchObject({
      status: 1,
      files: { "stack.c": expect.anything() },
    });
    expect(Object.keys(cleanReport(["--exclude", "stack.c", "--fail-under-line", "1"], folder))).toEqual([
      "main.c",
    ]);
    expect(Object.keys(cleanReport(["--no-config"], folder))).toEqual(["src/main.c", "src/stack.c"]);
  });

  test("one past the limit of size is refused", () => {
    expect(report([], exampleCopy({ "tsgcov.toml": "#".repeat(2 ** 20 + 1) }))).toMatchObject({
      status: 2,
      messages: expect.stringContaining("limit of 1 MiB"),
    });
  });

  test.each([
    ["fail-under-lines = 1", 'tsgcov.toml: unknown key "fail-under-lines". Did you mean "fail-under-line"?'],
    ['raw = "yes"', "raw is invalid. It must be true or false."],
    ["jobs = 0", "jobs is invalid"],
    ["version = 2", "upgrade it"],
    ["root = ", "tsgcov.toml: line 1"],
    ["by-folder = 0", "by-folder is invalid"],
  ])("%s is an error", (text, message) => {
    expect(report([], exampleCopy({ "tsgcov.toml": text }))).toMatchObject({
      status: 2,
      messages: expect.stringContaining(message),
    });
  });
});

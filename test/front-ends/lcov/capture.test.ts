/** `lcov --capture`, `lcov --zerocounters` and geninfo, on the example build. */
import {
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../support/cli.js";
import { exampleCopy } from "../../support/example.js";
import { cleanReport, readLcov } from "../../support/report.js";
import { sourcesOf, toolsIn } from "./support.js";

function example(files = {}, env = {}) {
  const tools = toolsIn(exampleCopy(files), env);
  const at = (path) => join(tools.folder, path);
  /** The files of a capture by their paths in the example. */
  const capture = (flags) =>
    readLcov(tools.run(`lcov -c ${flags}`).stdout.replaceAll(`SF:${at("/")}`, "SF:"));
  const edit = (path, from, to) => writeFileSync(at(path), readFileSync(at(path), "utf8").replace(from, to));
  return { ...tools, at, capture, edit };
}

test("a capture has the counts of report, under absolute paths", () => {
  const { run, folder, at, capture } = example();
  expect(capture("-d build --rc lcov_branch_coverage=1")).toEqual(cleanReport(["build"], folder));
  const { stdout } = run("lcov -c -d build -t unit-1");
  expect(sourcesOf(stdout)).toEqual([at("src/main.c"), at("src/stack.c")]);
  expect(stdout).toMatch(/^TN:unit_1\n/);
  expect(stdout).not.toContain("BRDA");
});

test("--initial gives zeros after a run too, and does not read the counts", () => {
  const { capture, at, run } = example();
  run("lcov -c -d build --branch-coverage -o run.info");
  const whole = capture("-d build --branch-coverage");
  truncateSync(at("build/main.gcda"), 30);
  expect(capture("-i -d build --branch-coverage")["src/stack.c"]).toEqual({
    lines: { 3: 0, 4: 0, 5: 0, 6: 0, 7: 0, 10: 0, 11: 0, 12: 0, 13: 0, 14: 0 },
    functions: { push: 0, pop: 0 },
    branches: { 4: [null, null], 11: [null, null] },
  });
  expect(run("lcov -q -c -i -d build --branch-coverage -o base.info")).toMatchObject({
    status: 0,
    stderr: "",
  });
  const { stdout } = run("lcov -a base.info -a run.info --branch-coverage");
  expect(Object.values(readLcov(stdout))).toEqual(Object.values(whole));
});

test("an object that never ran is left out, as lcov does, with a word on it; --all counts it", () => {
  const { capture, at, run } = example();
  rmSync(at("build/stack.gcda"));
  expect(Object.keys(capture("-d build"))).toEqual(["src/main.c"]);
  expect(run("lcov -c -d build -o a.info").stdout).toContain("left out 1 that never ran");
  expect(capture("-d build --all")["src/stack.c"].functions).toEqual({ push: 0, pop: 0 });
});

test("--no-external keeps what lies under --directory or --base-directory", () => {
  const { capture, run } = example();
  expect(Object.keys(capture("-d build -b . --no-external"))).toEqual(["src/main.c", "src/stack.c"]);
  expect(Object.keys(capture("-d . --rc geninfo_external=0 --exclude */main.c"))).toEqual(["src/stack.c"]);
  expect(run("lcov -c -d build --no-external")).toMatchObject({
    stdout: "",
    stderr: expect.stringMatching(/Left out 2 sources\n.*no source is left/),
  });
});

test("a pattern may lead to the sources through a link", () => {
  const { capture, folder } = example();
  const link = join(scratch(), "link");
  symlinkSync(folder, link);
  expect(Object.keys(capture(`-d build --include ${link}/src/st*`))).toEqual(["src/stack.c"]);
});

test("--base-directory finds sources that have moved away from the build", () => {
  const { run, at } = example();
  const elsewhere = scratch();
  renameSync(at("src"), join(elsewhere, "src"));
  expect(sourcesOf(run(`lcov -c -d build -b ${elsewhere}`).stdout)[0]).toBe(join(elsewhere, "src/main.c"));
});

test("markers apply, also the config's own and under a substituted name, unless they are turned off", () => {
  const files = { rc: "lcov_excl_line = depth == 0\n" };
  const { capture, edit, folder } = example(files);
  edit("src/stack.c", "return 0;", "return 0; // LCOV_EXCL_LINE");
  const lacking = (file) => [5, 11].filter((line) => !(line in file.lines));
  expect(lacking(capture("-d build")["src/stack.c"])).toEqual([5]);
  expect(lacking(capture("-d build --substitute s#.*/##")["stack.c"])).toEqual([5]);
  expect(lacking(capture("-d build --config-file rc")["src/stack.c"])).toEqual([11]);
  expect(lacking(capture("-d build --no-markers")["src/stack.c"])).toEqual([]);
  const raw = toolsIn(folder, { TSGCOV_RAW: "1" }).run("lcov -c -d build --include */stack.c").stdout;
  expect(lacking(Object.values(readLcov(raw))[0])).toEqual([]);
});

test("damaged counts stop a capture, unless it says to go on", () => {
  const { run, at } = example();
  truncateSync(at("build/main.gcda"), 30);
  expect(run("lcov -c -d build -o a.info")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("build/main.gcda"),
  });
  expect(existsSync(at("a.info"))).toBe(false);
  expect(run("lcov -c -d build -o a.info --ignore-errors gcov").status).toBe(0);
});

test("--zerocounters deletes the counts, after which there is nothing to capture", () => {
  const { run, at } = example();
  run("lcov -z -d . --no-recursion");
  expect(existsSync(at("build/main.gcda"))).toBe(true);
  writeFileSync(at("build/a.profraw"), "");
  expect(run("lcov -z -d .").status).toBe(0);
  const kept = ["main.gcda", "main.gcno", "a.profraw"].filter((name) => existsSync(at(`build/${name}`)));
  expect(kept).toEqual(["main.gcno", "a.profraw"]);
  expect(run("lcov -z -d .").status).toBe(0);
  expect(run("lcov -c -d build")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no .gcda files in build. Run the program first."),
  });
  expect(run("lcov -c -d src").stderr).toContain("Compile and link with --coverage");
  expect(run("lcov -c -d src --ignore-errors empty").status).toBe(0);
  expect(run("lcov -c -d gone --ignore-errors empty").stderr).toContain("gone: no such file or folder");
});

test("--zerocounters goes through a link to a folder only with --follow, as lcov does", () => {
  const { run, at } = example();
  symlinkSync("../build", at("src/link"));
  expect(run("lcov -z -d src").stdout).toContain("Deleted 0 .gcda files");
  expect(run("lcov -z -d src --follow").stdout).toContain("Deleted 2 .gcda files");
  expect(existsSync(at("build/main.gcda"))).toBe(false);
});

test("geninfo takes single files, and without -o writes a tracefile beside each", () => {
  const { run, read, at } = example();
  expect(sourcesOf(run("geninfo build/stack.gcda -o -").stdout)).toEqual([at("src/stack.c")]);
  expect(run("geninfo --initial build/stack.gcno -o -").stdout).toContain("LF:10\nLH:0\n");
  expect(run("geninfo -q build")).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(sourcesOf(read("build/main.gcda.info"))).toEqual([at("src/main.c")]);
  expect(sourcesOf(read("build/stack.gcda.info"))).toEqual([at("src/stack.c")]);
});

test("a source behind a link has the path that it was compiled under", () => {
  const { at, run } = example();
  const outside = join(scratch(), "src");
  renameSync(at("src"), outside);
  symlinkSync(outside, at("src"));
  expect(sourcesOf(run("lcov -c -d . --no-external").stdout)).toEqual([at("src/main.c"), at("src/stack.c")]);
  const resolved = run("lcov -c -d build --follow --rc geninfo_follow_file_links=1").stdout;
  expect(sourcesOf(resolved)).toEqual([join(outside, "main.c"), join(outside, "stack.c")]);
});

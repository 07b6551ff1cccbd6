import { expect, test } from "vitest";
import { scratch } from "../../support/cli.js";
import { sourcesOf, toolsIn, tracefile } from "./support.js";

const RUN = tracefile({
  "/p/a.c": "BRDA:1,0,0,1 BRDA:1,0,1,0 DA:1,1",
  "/p/b.c": "DA:1,0",
  "/p/c.c": "DA:1,0",
});

function lcov(files, flags = "-q", env = {}) {
  return toolsIn(scratch({ "run.info": RUN, ...files }), env).run(`lcov -q -a run.info ${flags}`);
}

const ON = "lcov_branch_coverage = 1\n";

test.each([
  ["~/.lcovrc", { ".lcovrc": ON }, "-q", true],
  ["the key of lcov 2, and a comment", { ".lcovrc": "  branch_coverage=1 # on\n" }, "-q", true],
  [
    "a file saved on Windows",
    { ".lcovrc": `\ufeff${ON}checksum = 1\n`.replaceAll("\n", "\r\n") },
    "-q",
    true,
  ],
  ["an included file", { ".lcovrc": "config_file = more", more: ON }, "-q", true],
  ["--config-file, in place of ~/.lcovrc", { ".lcovrc": ON, other: "" }, "--config-file other", false],
  ["--rc, after the file", { ".lcovrc": ON }, "--rc branch_coverage=0", false],
  ["a flag, after --rc", {}, "--no-branch-coverage --rc branch_coverage=1", false],
  ["a key of genhtml alone", {}, "--rc genhtml_branch_coverage=1", false],
])("branches follow %s", (_, files, flags, hasBranches) => {
  const { stdout, stderr } = lcov(files, flags);
  expect({ hasBranches: stdout.includes("BRDA"), stderr }).toEqual({ hasBranches, stderr: "" });
});

test("a key may repeat and hold a variable, and a flag replaces its whole list", () => {
  const files = { ".lcovrc": "exclude = */a.c\nexclude = $ENV{TOP}/b.c\n" };
  expect(sourcesOf(lcov(files, "-q", { TOP: "/p" }).stdout)).toEqual(["/p/c.c"]);
  expect(sourcesOf(lcov(files, "--exclude */c.c", { TOP: "/p" }).stdout)).toEqual(["/p/a.c", "/p/b.c"]);
});

test("a key that is passed over is named, unless it only changes the look or how gcov is run", () => {
  const rc = "genhtml_legend = 1\ngeninfo_auto_base = 1\nbranch_coverag = 1\nc_file_extensions = c\n";
  expect(lcov({ rc }, "--config-file rc --rc nonsense=1").stderr.trim().split("\n")).toEqual([
    'tsgcov: warning: rc: line 3: unknown key "branch_coverag". Did you mean "branch_coverage"? It has no effect.',
    'tsgcov: warning: --rc unknown key "nonsense". It has no effect.',
    "tsgcov: warning: rc: line 4: c_file_extensions has no effect in tsgcov",
  ]);
});

test("a line that cannot be used is named, and the rest is read", () => {
  const { stdout, stderr } = lcov({ rc: `nonsense\nexclude = $ENV{NOT_SET}/*\n${ON}` }, "--config-file rc");
  expect(stderr).toContain('rc: line 1 is left out, as it is not "key = value"');
  expect(stderr).toContain("rc: line 2 is left out, as NOT_SET is not set");
  expect(stdout).toContain("BRDA");
});

test.each([
  [{ rc: "config_file = rc" }, "--config-file rc", "rc: it includes itself"],
  [{}, "--config-file gone", "gone"],
  [{}, "--rc branch_coverage", "It must be KEY=VALUE"],
  [{ rc: "\nomit_lines = (" }, "--config-file rc", 'rc: line 2: omit_lines: "(" is invalid'],
])("%j with %s is an error", (files, flags, message) => {
  expect(lcov(files, flags)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});

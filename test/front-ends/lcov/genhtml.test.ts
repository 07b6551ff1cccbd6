import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../support/cli.js";
import { toolsIn, tracefile } from "./support.js";

const RUN = tracefile({
  "src/a.c": "FN:1,f FNDA:1,f BRDA:1,0,0,1 BRDA:1,0,1,0 DA:1,1 DA:2,1 DA:3,0",
  "src/b.c": "DA:1,1 DA:2,1",
});

const tools = (files = {}) =>
  toolsIn(scratch({ Makefile: "", "run.info": RUN, "src/a.c": "a\nb\nc\n", "src/b.c": "a\nb\n", ...files }));

test("the pages go to the working directory, and the rates follow their heading as in lcov 1.16", () => {
  const { run, read } = tools();
  const { status, stdout, stderr } = run("genhtml run.info --branch-coverage --legend -p x -p y -t <Core>");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.slice(stdout.indexOf("Overall"))).toBe(`Overall coverage rate:
  lines......: 80.0% (4 of 5 lines)
  functions..: 100.0% (1 of 1 function)
  branches...: 50.0% (1 of 2 branches)
`);
  expect(read("index.html")).toMatch(/<title>[^<]*&lt;Core/);
  expect(read("run.info")).toBe(RUN);
});

test("branches are shown only where they are asked for, and genhtml's own key comes first", () => {
  const { run } = tools({ rc: "genhtml_branch_coverage = 0\nlcov_branch_coverage = 1\n" });
  const hasBranches = (flags) => run(`genhtml run.info --no-html ${flags}`).stdout.includes("branches");
  expect(["-q", "--rc lcov_branch_coverage=1", "--config-file rc"].map(hasBranches)).toEqual([
    false,
    true,
    false,
  ]);
});

test("the limits of the config colour the pages", () => {
  const { run, read } = tools();
  const page = (flags) => {
    run(`genhtml run.info -o out ${flags}`);
    return read("out/index.html").match(/\b(low|medium|high)\b/g);
  };
  expect(page("--rc genhtml_med_limit=75")).toContain("low");
  expect(page("--rc genhtml_med_limit=10 --rc genhtml_hi_limit=20")).not.toContain("low");
});

test("--baseline-file shows the change, and leaves the figures alone", () => {
  const { run, read } = tools({
    "old.info": tracefile({ "src/a.c": "DA:1,1 DA:2,0 DA:3,0", "src/b.c": "DA:1,1 DA:2,1" }),
  });
  expect(run("genhtml run.info --baseline-file old.info -o out").stdout).toContain("80.0% (4 of 5 lines)");
  expect(read("out/index.html")).toContain("+20.0");
});

test("a source that is gone keeps its counts, with a warning", () => {
  const { run } = tools({ "more.info": tracefile({ "gone.c": "DA:1,0" }) });
  expect(run("genhtml run.info more.info -o out")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("(4 of 6 lines)"),
    stderr: expect.stringContaining("gone.c"),
  });
});

test("with no source left, no pages are written", () => {
  const { run, folder } = tools();
  expect(run("genhtml run.info --exclude src/ -o out").status).toBe(1);
  expect(existsSync(join(folder, "out"))).toBe(false);
});

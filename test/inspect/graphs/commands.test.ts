import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, tsgcov } from "../../support/cli.js";
import { expectedJson, fixture, FIXTURES, PROGRAMS } from "../../support/fixtures.js";

function json(command, ...args) {
  const { status, stdout, stderr } = tsgcov([command, "--json", "--root", PROGRAMS, ...args]);
  return { status, stderr, ...JSON.parse(stdout) };
}

const control = (compiler) => fixture(compiler, "control").notes;
const figures = ({ loops }) => loops.map((loop) => [loop.function, loop.depth, loop.entries, loop.repeats]);

test("every compiler's notes give the same loops, hottest first", () => {
  const reference = json("loops", control("gcc-12"));
  // Two runs of a loop of 12,345 rounds.
  const rarely = {
    file: "control.c",
    function: "rarely",
    line: 77,
    entries: 2,
    repeats: 24690,
    iterations: 12345,
  };
  expect(reference).toMatchObject({ status: 0, version: 1 });
  expect(reference.loops[0]).toMatchObject({ ...rarely, depth: 1, irreducible: false });
  for (const compiler of ["gcc-9", "gcc-16", "s390x-12", "clang-14"])
    expect(figures(json("loops", control(compiler))), compiler).toEqual(figures(reference));
});

test("a function is summed over the objects in which its graph agrees, and else kept apart", () => {
  const found = json(
    "loops",
    "--function",
    "rarely",
    control("gcc-12"),
    control("s390x-12"),
    control("clang-14"),
  );
  expect(found.loops.map(({ entries }) => entries)).toEqual([4, 2]);
});

test("each function of the graph has the calls and blocks that gcov counts", () => {
  const classes = fixture("gcc-12", "classes");
  const { functions } = json("graph", classes.notes);
  const expected = expectedJson(classes).files.flatMap((file) => file.functions);
  expect(expected.length).toBeGreaterThan(10);
  for (const { name, execution_count, blocks, start_line } of expected) {
    const fn = functions.find(({ symbol }) => symbol === name);
    // gcov leaves the entry and the exit out of its figure.
    expect([fn.count, fn.blocks.length - 2, fn.line], name).toEqual([execution_count, blocks, start_line]);
  }
});

test("without .ci files the graph says how to get calls", () => {
  expect(json("graph", control("gcc-12"))).toMatchObject({
    status: 0,
    calls: [],
    stderr: expect.stringContaining("-fcallgraph-info"),
  });
});

test("notes with a name in capitals are not taken for their own .ci file", () => {
  const folder = scratch({ "CONTROL.GCNO": readFileSync(control("gcc-12")) });
  expect(json("graph", folder)).toMatchObject({ status: 0, stderr: expect.stringContaining("no .ci files") });
});

test("the text lists loops that never repeated, and notes without counts as never entered", () => {
  expect(tsgcov(["loops", control("gcc-12")]).stdout).toMatch(
    /^Never repeated:\n.*control\.c:42 in one_line_loops, entered 2 times$/m,
  );
  const { status, stdout } = tsgcov(["loops", control("avr-5"), "--top", "2"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Never entered:\n.*\n.*\n {2}… and \d+ more\n/);
});

test.each(["graph", "loops"])("%s names unusable inputs, gives the rest and exits 3", (command) => {
  const read = (path) => readFileSync(join(FIXTURES, path));
  const folder = scratch({
    "control.gcno": read("gcc-12/control.gcno"),
    "control.gcda": read("gcc-12/control.gcda"),
    "cut.gcno": read("gcc-12/process.gcno").subarray(0, 301),
    "stale.gcno": read("gcc-12/decisions.gcno"),
    "stale.gcda": read("gcc-12/values.gcda"),
  });
  const { status, stdout, stderr } = tsgcov([command, folder]);
  expect(status).toBe(3);
  expect(stderr).toMatch(/cut\.gcno[^]*stale\.gcda/);
  expect(stdout).toContain("24,690");
  expect(tsgcov([command, folder, "--allow-partial"]).status).toBe(0);
});

test("the settings of tsgcov.toml choose the sources, as for a report", () => {
  const cwd = scratch({
    "tsgcov.toml": `root = ${JSON.stringify(FIXTURES)}\nexclude = ["*.cpp", "control.c"]\n`,
  });
  const { loops } = JSON.parse(
    tsgcov(["loops", "--json", control("gcc-12"), fixture("gcc-12", "process").notes], { cwd }).stdout,
  );
  expect([...new Set(loops.map(({ file }) => file))]).toEqual(["programs/process.c"]);
});

test.each([
  [["graph", control("gcc-12"), "--function", "rarly"], 'The nearest is "rarely"'],
  [["loops", control("gcc-12"), "--exclude", "*"], "every source was filtered out"],
  [["loops", join(PROGRAMS, "control.c")], "only notes hold graphs"],
  [["graph", PROGRAMS], "--coverage"],
])("what cannot be done exits 2 with the cause (%#)", (args, message) => {
  expect(tsgcov(args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { collect } from "../../dist/index.js";
import { annotationsOf, describeFile } from "../support/annotated.js";
import { scratch, tsgcov } from "../support/cli.js";
import { expectedJson, fixture, PROGRAMS } from "../support/fixtures.js";

const RUNS = 2;
const textOf = (name) => readFileSync(join(PROGRAMS, name), "utf8");

/** A folder with a fixture and its sources. */
function build(compiler, program, extension = "cpp") {
  const source = `${program}.${extension}`;
  const root = scratch({ [source]: textOf(source), "written.h": textOf("written.h") });
  const { notes, counts } = fixture(compiler, program);
  for (const path of [notes, counts]) copyFileSync(path, join(root, basename(path)));
  const report = async (options = {}) =>
    (await collect([root], { root, jobs: 1, ...options })).coverage.files.find(({ path }) => path === source);
  return { root, report, text: textOf(source) };
}

const branchCount = ({ branches }) => branches.flatMap(({ counts }) => counts).length;

test.each([
  ...["gcc-9", "gcc-12", "gcc-16", "clang-14"].map((compiler) => ["written", compiler]),
  ...["gcc-12", "gcc-16"].map((compiler) => ["written-coroutine", compiler]),
])(
  "%s.cpp under %s has the branches and missed lines that it was written with",
  async (program, compiler) => {
    const { report, text } = build(compiler, program);
    expect(describeFile(await report({ excludeLinesByPattern: [/abort/] }), text, RUNS)).toEqual(
      annotationsOf(text),
    );
  },
);

test.each(["gcc-9", "gcc-12", "gcc-16"])(
  "raw and exceptionBranches give all of the branches of %s's gcov",
  async (compiler) => {
    const { report } = build(compiler, "written");
    const { lines } = expectedJson(fixture(compiler, "written")).files.find(
      ({ file }) => file === "written.cpp",
    );
    const all = lines.flatMap(({ branches }) => branches).length;
    expect(branchCount(await report({ raw: true }))).toBe(all);
    expect(branchCount(await report({ exceptionBranches: true, separateInstances: true }))).toBe(all);
    expect(branchCount(await report())).toBeLessThan(all);
  },
);

test("the terms of an MC/DC condition have their text, unless their opposites were compiled", async () => {
  const { report, text } = build("gcc-16", "written-conditions", "c");
  const termsOf = ({ terms }) =>
    terms?.map(({ line, column, endColumn }) => text.split("\n")[line - 1].slice(column - 1, endColumn - 1));
  expect((await report()).conditions.map(termsOf)).toEqual([
    ["age >= 18", "has_ticket", "!is_banned"],
    undefined,
  ]);
});

test("--explain says why each branch and line is left out", () => {
  const { root, text } = build("gcc-12", "written");
  const lineOf = (piece) => text.split("\n").findIndex((line) => line.includes(piece)) + 1;
  const { stdout } = tsgcov(
    ["report", ".", "--explain", "written.cpp", "--exclude-lines-by-pattern", "abort"],
    { cwd: root },
  );
  const reason = (line, words) => new RegExp(`\\b${line}\\b.*${words}|${words}.*\\b${line}\\b`);
  expect(stdout).toMatch(reason(lineOf("assert(n"), "the assertion `assert`"));
  expect(stdout).toMatch(reason(lineOf("return result") + 1, "added by the compiler for exceptions"));
  expect(stdout).toMatch(reason(lineOf("switch (n % 2)"), "excluded"));
});

test("a pattern with the g flag matches each line, and each time", async () => {
  const { report } = build("gcc-12", "written");
  const pattern = /count\(/g;
  const expected = await report({ excludeLinesByPattern: [/count\(/] });
  expect(expected.lines.numbers.length).toBeLessThan((await report()).lines.numbers.length);
  for (let i = 0; i < 2; i++) expect(await report({ excludeLinesByPattern: [pattern] })).toEqual(expected);
});

test("reports made at the same time share no macros", async () => {
  const [known, unknown] = [build("gcc-12", "written"), build("gcc-12", "written")];
  rmSync(join(unknown.root, "written.h"));
  const [first, second] = await Promise.all([known.report(), unknown.report()]);
  const macros = ({ branches }) =>
    branches.flatMap(({ outcomes }) => outcomes).filter((each) => each?.kind === "macro");
  expect([macros(first).length, macros(second).length]).toEqual([4, 0]);
  expect(await known.report()).toEqual(first);
});

// Real tools' reports of one run of peers/main.cpp. The expected counts follow from reading that program.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";

import { collect, totalsOf } from "../../src/index.js";
import { scratch } from "../support/cli.js";

/** "." is the build. The sources and the reports are in a folder of their own, as after a download. */
async function joined(names, options = {}) {
  const folder = scratch({ ".git/HEAD": "" });
  cpSync(join(import.meta.dirname, "peers"), folder, { recursive: true });
  const { coverage, problems } = await collect(
    names.map((name) => join(folder, name)),
    options,
  );
  const faults = problems.filter(({ kind }) => kind !== "branches-not-added");
  expect({ root: coverage.root, faults }).toEqual({ root: folder, faults: [] });
  expect(coverage.files.map(({ path }) => path)).toEqual(["main.cpp", "other.cpp", "shapes.h"]);
  const [main, , header] = coverage.files;
  return { main, header };
}

const calls = ({ functions }) => functions.map(({ line, count }) => [line, count]);
const branches = (file) => file.branches.map(({ line, counts }) => [line, counts]);

const WITH_COUNTS = ["lcov.info", "lcov-demangled.info", "gcovr.info", "gcovr.json", "llvm-cov.info"];

describe.each(
  [...WITH_COUNTS.map((name) => [name]), WITH_COUNTS, [".", ...WITH_COUNTS]].map((names) => [names]),
)("%j", (names) => {
  // Each input has two calls of `positive` and two of `larger`, and each way of their `if` once.
  const runs = names.length;

  test("a template and a static function of a header each count once", async () => {
    const { header } = await joined(names);
    expect(calls(header)).toEqual([
      [1, 2 * runs],
      [7, 2 * runs],
    ]);
    // Only a build has the names by which clang's branches can be added to GCC's.
    const added = names === WITH_COUNTS ? runs - 1 : runs;
    expect(branches(header)).toEqual([
      [2, [added, added]],
      [8, [added, added]],
    ]);
  });

  test("the variants of a destructor are one function", async () => {
    expect(calls((await joined(names)).main)).toEqual([
      [6, runs],
      [7, runs],
      [10, 0],
      [12, runs],
    ]);
  });
});

test.each([[{ separateInstances: true }], [{ raw: true }]])(
  "%j keeps the instances apart",
  async (options) => {
    const { header } = await joined(["lcov.info"], options);
    expect(header.functions.map(({ count }) => count)).toEqual([2, 1, 1, 0]);
  },
);

test("separate instances are still matched across mangled and demangled names", async () => {
  const { header } = await joined(["lcov.info", "gcovr.info"], { separateInstances: true });
  expect(header.functions.map(({ count }) => count)).toEqual([4, 2, 2, 0]);
});

test("lcov's and gcovr's block numbers differ, and their branches are summed all the same", async () => {
  const { main } = await joined(["lcov.info", "gcovr.info", "gcovr.json"]);
  expect(totalsOf([main]).branches).toEqual({ covered: 4, total: 12 });
});

test.each(["lcov.info", "gcovr.json"])(
  "beside a build, the branches of a call in %s are left out too",
  async (name) => {
    const [alone, both] = [await joined(["."]), await joined([".", name])];
    expect(branches(both.main)).toEqual(
      branches(alone.main).map(([line, counts]) => [line, counts.map((count) => count && 2 * count)]),
    );
  },
);

test("Cobertura gives the lines, and how many branches were taken", async () => {
  const [xml, lcov] = [await joined(["gcovr.xml"]), await joined(["lcov.info"])];
  expect(xml.main.lines).toEqual(lcov.main.lines);
  expect(totalsOf([xml.main]).branches).toEqual({ covered: 4, total: 12 });
});

test("Cobertura beside another report makes no branch seem taken, and lists none twice", async () => {
  const [both, lcov] = [await joined(["gcovr.xml", "lcov.info"]), await joined(["lcov.info"])];
  expect(both.main.branches).toEqual(lcov.main.branches);
  expect(both.header.functions).toHaveLength(2);
});

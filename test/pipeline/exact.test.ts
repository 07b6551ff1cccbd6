import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { collect } from "../../src/collect.js";
import { totalsOf } from "../../src/coverage/totals.js";
import { json } from "../../src/report/json.js";
import { expectedJson, expectedRuns, fixture, listFixtures, PROGRAMS } from "../support/fixtures.js";
import { addGcovJson, comparable, reportTable } from "../support/oracle.js";

const lastParts = (path) => (path.startsWith("/usr/") ? path : basename(path));

async function rawTable(notes) {
  const { coverage } = await collect([notes], { raw: true, root: "/" });
  const document = JSON.parse([...json.render({ coverage })].join(""));
  for (const file of document.files) file.path = lastParts(file.path);
  return comparable(reportTable(document));
}

describe("raw counts are gcov's", () => {
  test.each(listFixtures().filter(({ hasJson }) => hasJson))("$name", async (each) => {
    const pathOf = (name) =>
      lastParts(name.startsWith("/usr/") ? new URL(name, "file:").href.slice(7) : name);
    const actual = Object.values(await rawTable(each.notes));
    const expected = Object.values(comparable(addGcovJson(new Map(), expectedJson(each), pathOf)));
    // System headers are named through links that only the compiler's machine has, so files are compared by content.
    const sorted = (files) =>
      files
        .map((file) => JSON.stringify([file.lines, Object.entries(file.functions).sort(), file.branches]))
        .sort();
    expect(sorted(actual)).toEqual(sorted(expected));
  });
});

describe("clang's line counts are llvm-cov's", () => {
  test.each(listFixtures().filter(({ compiler }) => compiler.startsWith("clang")))("$name", async (each) => {
    const actual = await rawTable(each.notes);
    // llvm-cov lists no lines for a source that is missing.
    const listings = Object.entries(expectedRuns(each)[0].files).filter(([name]) => name !== "gone.l.gcov");
    expect(listings.length).toBeGreaterThan(0);
    for (const [name, listing] of listings) {
      const counted = [...listing.matchAll(/^ *(\d+|#####): *(\d+):/gm)].map(([, count, line]) => [
        line,
        Number(count) || 0,
      ]);
      expect(actual[name.replace(/\.gcov$/, "")].lines).toEqual(Object.fromEntries(counted));
    }
  });
});

test.each(listFixtures().filter(({ program }) => program.includes("conditions")))(
  "the conditions of $name are gcov's",
  async (each) => {
    const { coverage } = await collect([each.notes], { raw: true, root: "/" });
    const uncovered = (terms) => terms.flatMap((covered, term) => (covered ? [] : [term]));
    const actual = coverage.files.flatMap((file) =>
      file.conditions.map(({ line, coveredTrue, coveredFalse }) =>
        JSON.stringify([line, 2 * coveredTrue.length, uncovered(coveredTrue), uncovered(coveredFalse)]),
      ),
    );
    const expected = expectedJson(each).files.flatMap((file) =>
      file.lines.flatMap((line) =>
        line.conditions.map((it) =>
          JSON.stringify([line.line_number, it.count, it.not_covered_true, it.not_covered_false]),
        ),
      ),
    );
    expect(expected.length).toBeGreaterThan(0);
    expect(actual.sort()).toEqual(expected.sort());
  },
);

test.each(listFixtures().filter(({ program }) => program.includes("paths")))(
  "the prime path totals of $name are gcov's",
  async (each) => {
    const { coverage } = await collect([each.notes], { raw: true, root: "/" });
    const functions = expectedJson(each).files.flatMap((file) => file.functions);
    const sum = (field) => functions.reduce((total, fn) => total + fn[field], 0);
    expect(totalsOf(coverage.files).paths).toEqual({
      covered: sum("covered_prime_paths"),
      total: sum("total_prime_paths"),
    });
  },
);

test("every compiler that shares a program gives the same functions once variants are folded", async () => {
  const linesOf = async (compiler) => {
    const { coverage } = await collect([fixture(compiler, "classes").notes], { root: PROGRAMS });
    return coverage.files.flatMap((file) => file.functions.map(({ line }) => line));
  };
  const expected = await linesOf("gcc-12");
  expect(expected.length).toBeGreaterThan(10);
  for (const compiler of ["gcc-10", "gcc-14", "gcc-16", "s390x-12"])
    expect(await linesOf(compiler)).toEqual(expected);
});

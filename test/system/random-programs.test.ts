import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { collect } from "../../dist/index.js";
import { scratch, sh, tsgcov } from "../support/cli.js";
import { compareWithWritten, miscountedByClang } from "../support/random-programs/compare.js";
import { randomProgram } from "../support/random-programs/program.js";

const FUNCTIONS = 120;

async function measure(compiler, seed) {
  const extension = compiler.includes("++") ? "cpp" : "c";
  const { files, written } = randomProgram(seed, extension, FUNCTIONS);
  const root = scratch(files);
  sh(
    `${compiler} -w --coverage -c program.${extension} && ${compiler} -w -c driver.${extension}
     ${compiler} --coverage program.o driver.o -o program && ./program`,
    root,
  );
  const report = async (exceptionBranches) =>
    (await collect([root], { root, jobs: 1, exceptionBranches })).coverage.files[0];
  const notes = readFileSync(join(root, "program.gcno"));
  const miscounted = compiler.startsWith("clang") ? miscountedByClang(notes) : [];
  const file = await report(false);
  return { root, file, ...compareWithWritten(written, file, await report(true), miscounted) };
}

// The programs are far denser than real ones: a fifth of their functions are on a few long lines, and most of their
// choices have arms that GCC may or may not swap. Where the match is in doubt, a function keeps all its branches.
test.each([
  ["gcc", 11, 0.85],
  ["g++", 12, 0.75],
  ["g++-11", 13, 0.75],
  ["gcc -fsanitize=undefined", 14, 0.85],
  ["clang", 15, 0.75],
  ["clang++", 16, 0.75],
  ["gcc -O2", 17, 0.1],
])("a random program under %s has no wrong name, and loses no decision", async (compiler, seed, share) => {
  const { root, file, wrong, lost, added, named, unnamed } = await measure(compiler, seed);
  expect({ wrong, lost }).toEqual({ wrong: [], lost: [] });
  expect(named / (named + unnamed.length)).toBeGreaterThan(share);
  // Nothing is added to a function whose branches all have names, as each name is of something written.
  const hasUnnamed = ({ line, end }) => unnamed.some((branch) => branch.line >= line && branch.line < end);
  expect(added.filter((fn) => !hasUnnamed(fn))).toEqual([]);
  expect(added.length).toBeLessThan(FUNCTIONS / 8);

  const withoutNames = tsgcov(["report", ".", "-f", "lcov=-"], { cwd: root }).stdout;
  const counts = [...withoutNames.matchAll(/^BRDA:.*,(\d+|-)$/gm)].map(([, count]) => count);
  expect(counts.sort()).toEqual(
    file.branches.flatMap(({ counts }) => counts.map((n) => `${n ?? "-"}`)).sort(),
  );
});

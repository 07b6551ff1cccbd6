// llvm-export/a.c calls either(1, 1) and either(0, 1). The expected counts follow from reading it.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

import { collect, totalsOf } from "../../src/index.js";
import { scratch } from "../support/cli.js";
import { parseReport } from "../support/imported.js";

const FOLDER = join(import.meta.dirname, "llvm-export");
const EXPORT = readFileSync(join(FOLDER, "a.json"), "utf8");

test("exports are summed, and their branches get names", async () => {
  const root = scratch({ ".git/HEAD": "" });
  cpSync(FOLDER, root, { recursive: true });
  writeFileSync(join(root, "b.json"), EXPORT);
  const { coverage, problems } = await collect(["a.json", "b.json"].map((name) => join(root, name)));
  const [file] = coverage.files;
  expect([problems, file.functions.map(({ name, count }) => `${name} ${count}`)]).toEqual([
    [],
    ["either 4", "main 2"],
  ]);
  const { counts, outcomes } = file.branches.find(({ line }) => line === 3);
  const named = outcomes.map(({ column, kind }, i) => `${column} ${kind} ${counts[i]}`);
  expect(named).toEqual(["7 true 2", "7 false 2", "17 true 0", "17 false 2"]);
  // Only `a == 0` was shown to decide, and each of the four terms has two outcomes.
  expect(totalsOf([file]).conditions).toEqual({ covered: 2, total: 8 });
});

test.each([
  ["without functions", (data) => delete data.functions, "without -summary-only"],
  ["with a file id that has no name", (data) => (data.functions[0].regions[0][5] = 9), "a wrong file id"],
  [
    "with a region of millions of lines",
    (data) => (data.functions[0].regions[0][2] = 1e9),
    "a region runs from",
  ],
])("an export %s is refused", (_, change, message) => {
  const json = JSON.parse(EXPORT);
  change(json.data[0]);
  expect(() => parseReport(JSON.stringify(json))).toThrow(message);
});

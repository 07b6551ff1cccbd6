import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

import { emptyFile } from "../../src/coverage/model.js";
import { asMissed } from "../../src/coverage/uncompiled.js";
import { addReport } from "../../src/import/read.js";
import { ReportSums } from "../../src/import/sums.js";
import { collect, writeReport } from "../../src/index.js";
import { scratch } from "../support/cli.js";
import { ranBy } from "../support/ran-by.js";

const span = { line: 2, column: 7, endLine: 2, endColumn: 12 };
const outcomes = [{ kind: "true", ...span }, null];

/** A function whose name holds what the quick reader looks for. */
function source(count, counts, more = {}) {
  const name = 'f"count":1},\\';
  return {
    ...emptyFile("a.c"),
    lines: { numbers: [1, 2], counts: [count, count] },
    functions: [{ id: name, name, line: 1, endLine: 3, count, instances: [{ name, count }] }],
    branches: [{ line: 2, owner: name, block: 0, counts, throws: [], outcomes }],
    ...more,
  };
}

async function written(reports) {
  const root = scratch();
  const write = (report, i) => writeReport({ root, ...report }, "json", join(root, `${i}.json`));
  return { root, paths: await Promise.all(reports.map(write)) };
}

/** Also makes sure that the quick reader takes each of them, as it would otherwise go untested. */
async function joined(...reports) {
  const { root, paths } = await written(reports);
  const sums = new ReportSums({});
  for (const path of paths) addReport(path, sums, true);
  const { coverage, problems } = await collect(paths, { root });
  expect(problems).toEqual([]);
  return coverage;
}

test("counts are summed, and the names of branches and tests are kept", async () => {
  const { files } = await joined(
    { files: [source(0, [null, null])] },
    { files: [source(2 ** 40, [2 ** 40, 0], { tests: ranBy("one", [1, 2]) })] },
    { files: [source(3, [1, 2], { tests: ranBy("two", [1]) })] },
  );
  const groups = [
    { tests: [0, 1], lines: [1] },
    { tests: [0], lines: [2] },
  ];
  expect(files).toEqual([
    source(2 ** 40 + 3, [2 ** 40 + 1, 2], { tests: { names: ["one", "two"], groups } }),
  ]);
});

test("lcov's TN comes through a JSON shard", async () => {
  const root = scratch({ "1.info": "TN:one\nSF:a.c\nDA:1,1\nDA:2,0\nend_of_record\n" });
  const { coverage } = await collect([join(root, "1.info")], { root });
  expect((await joined({ files: coverage.files }, { files: [] })).files[0].tests).toEqual(ranBy("one", [1]));
});

const listed = (path, line) => ({
  path,
  whole: true,
  functions: [{ name: "g", line, endLine: line + 2, lines: [line + 2] }],
});

test("code stays uncompiled unless some shard compiled it, even if another counted it as missed", async () => {
  const [inA, inB] = [listed("a.c", 1), listed("b.c", 5)];
  const counting = { files: [asMissed(inA)], uncompiled: [{ ...inA, counted: true }, inB] };
  const { files, uncompiled } = await joined(counting, { files: [source(1, [1, 0])], uncompiled: [inB] });
  expect({ files, uncompiled }).toEqual({ files: [source(1, [1, 0])], uncompiled: [inB] });
});

test("a shard that was reformatted is read all the same, and one that was cut is left out whole", async () => {
  const { root, paths } = await written(
    [1, 10, 100].map((count) => ({ files: [source(count, [count, 0])] })),
  );
  const edit = (path, change) => writeFileSync(path, change(readFileSync(path, "utf8")));
  edit(paths[1], (text) => text.replace('"counts":[', '"counts": ['));
  edit(paths[2], (text) => text.slice(0, -3));
  const { coverage, problems } = await collect(paths, { root });
  expect(coverage.files).toEqual([source(11, [11, 0])]);
  expect(problems).toMatchObject([{ kind: "damaged", isReport: true, file: paths[2] }]);
});

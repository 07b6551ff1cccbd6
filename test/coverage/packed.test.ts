import { expect, test } from "vitest";
import { emptyFile } from "../../src/coverage/model.js";
import { packFiles, unpackFiles } from "../../src/coverage/packed.js";

const span = { line: 3, column: 7, endLine: 4, endColumn: 2 };
const full = {
  path: "/p/é.c",
  lines: { numbers: [1, 3, 2 ** 32 - 1], counts: [0, 2 ** 31, 2 ** 53] },
  functions: [
    {
      id: "f@3:1",
      name: "_Z1fIiEvv",
      line: 3,
      endLine: 9,
      count: 5,
      instances: [
        { name: "_Z1fIiEvv", count: 5 },
        { name: "_Z1fIlEvv", count: 0 },
      ],
    },
  ],
  branches: [
    { line: 1, owner: "", block: 0, counts: [null, 0, 4], throws: [2] },
    {
      line: 3,
      owner: "f@3:1",
      block: 0,
      counts: [1, 0],
      throws: [],
      outcomes: [{ kind: "true", ...span }, null],
    },
  ],
  conditions: [
    { line: 3, owner: "f@3:1", index: 0, coveredTrue: [true], coveredFalse: [false], terms: [span] },
  ],
  paths: [{ line: 3, owner: "f@3:1", cfgChecksum: 7, total: 70, covered: 2n ** 69n }],
  excludedLines: [8],
};

const sent = (files) => unpackFiles(structuredClone(packFiles(files)));

test("files arrive on another thread as they were", () => {
  expect(sent([full, emptyFile("/p/b.c")])).toStrictEqual([full, emptyFile("/p/b.c")]);
});

test("so does one that is larger than the tables are at first", () => {
  const numbers = Array.from({ length: 600_000 }, (_, i) => i + 1);
  const [{ lines, branches }] = sent([{ ...full, lines: { numbers, counts: numbers.toReversed() } }]);
  expect([lines.numbers.length, lines.numbers.at(-1), lines.counts.at(-1)]).toEqual([600_000, 600_000, 1]);
  expect(branches).toStrictEqual(full.branches);
});

import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeNotes } from "../../src/gcno/decode.js";
import { functionName } from "../../src/gcno/notes.js";
import { readNotes } from "../../src/gcno/read.js";
import { encodeNotes } from "../../src/gcno/write.js";
import { anyNotes, SEEDED } from "../support/arbitraries.js";
import { branchingFunction, notesData } from "../support/binary.js";
import { expectedJson, fixture, listFixtures } from "../support/fixtures.js";

test.each(listFixtures())("$name is understood in full, and written back byte for byte", ({ notes }) => {
  const bytes = readFileSync(notes);
  const data = decodeNotes(bytes, notes);
  expect(data.records.filter(({ kind }) => kind === "raw")).toEqual([]);
  expect(bytes.equals(encodeNotes(data))).toBe(true);
});

test.each(listFixtures().filter(({ hasJson, program }) => hasJson && program === "control"))(
  "the functions of $name lie where gcov says",
  (item) => {
    const notes = readNotes(readFileSync(item.notes), item.notes);
    const ours = notes.functions.map((fn) => [
      functionName(notes, fn),
      fn.startLine,
      fn.startColumn,
      fn.endLine,
    ]);
    const theirs = expectedJson(item).files.flatMap(({ functions }) =>
      functions.map((fn) => [fn.name, fn.start_line, fn.start_column, fn.end_line]),
    );
    expect(ours.sort()).toEqual(theirs.sort());
  },
);

test("any records, in any version and byte order, are read as they were written", () => {
  fc.assert(
    fc.property(anyNotes, (data) => void expect(decodeNotes(encodeNotes(data), "a.gcno")).toEqual(data)),
    SEEDED,
  );
});

test("a known record with more in it than is known is kept raw", () => {
  const [head, , ...rest] = branchingFunction();
  const blocks = { kind: "raw", tag: 0x01410000, data: Buffer.from([6, 0, 0, 0, 9, 9]) };
  expect(decodeNotes(encodeNotes(notesData([head, blocks, ...rest])), "a").records).toEqual([
    head,
    blocks,
    ...rest,
  ]);
});

test("notes of a later GCC are read as those of 16", () => {
  const bytes = readFileSync(fixture("gcc-16", "inlined-paths").notes);
  const { records } = decodeNotes(bytes, "a");
  bytes.write("*17B", 4);
  expect(decodeNotes(bytes, "a")).toMatchObject({ header: { version: { major: 17 } }, records });
});

test.each([
  [
    "an arc to a block that is not there",
    2,
    { kind: "arcs", block: 0, arcs: [{ to: 6, flags: 0 }] },
    "block 6 is named",
  ],
  ["more blocks than the bytes justify", 1, { kind: "blocks", count: 2 ** 31 }, "claims 2147483648 blocks"],
  ["two counts of blocks", 2, { kind: "blocks", count: 6 }, "two block counts"],
])("%s is refused", (_, index, record, message) => {
  const bytes = encodeNotes(notesData(branchingFunction().with(index, record)));
  expect(() => readNotes(bytes, "a.gcno")).toThrow(message);
});

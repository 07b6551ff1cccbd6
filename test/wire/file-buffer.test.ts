import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { decodeNotes } from "../../src/gcno/decode.js";
import { functionName, sourceName } from "../../src/gcno/notes.js";
import { readNotes } from "../../src/gcno/read.js";
import { encodeNotes } from "../../src/gcno/write.js";
import { FileBuffer } from "../../src/wire/file-buffer.js";
import { scratch } from "../support/cli.js";
import { chainOfDiamonds, objectBytes } from "../support/synthetic.js";

const WINDOW = 2 ** 18;
const small = decodeNotes(objectBytes(chainOfDiamonds(2, { calls: 1 })).notes, "a.gcno");

/** A function for each name. */
function notesWith(names, trailer = small.trailer) {
  const [head, ...body] = small.records;
  const records = names.flatMap((name, i) => [{ ...head, name, source: `${i % 3}.c` }, ...body]);
  return Buffer.from(encodeNotes({ header: small.header, records, trailer }));
}

const manyNames = Array.from({ length: 1500 }, (_, i) => `f${i}${"x".repeat(i % 50)}`);

/** All that `read` gives, or its error. */
function outcome(read) {
  try {
    const notes = read();
    const last = notes.functions.at(-1);
    return JSON.stringify([
      notes.clang,
      notes.functions.map((fn) => [fn, functionName(notes, fn), sourceName(notes, fn.source)]),
      notes.arcs.subarray(0, last.arcsEnd).join(),
      notes.locations.subarray(0, last.locationsEnd).join(),
    ]);
  } catch (error) {
    return error.message;
  }
}

function readBothWays(bytes, folder) {
  const path = join(folder, "a.gcno");
  writeFileSync(path, bytes);
  return {
    whole: outcome(() => readNotes(bytes, path)),
    sliding: outcome(() => new FileBuffer().open(path, (window) => readNotes(window, path))),
  };
}

test.each([
  ["many functions", manyNames],
  ["a record larger than the window", ["first", "n".repeat(3 * WINDOW), "last"]],
])("notes with %s read the same through the window as whole", (_, names) => {
  const bytes = notesWith(names);
  expect(bytes.length).toBeGreaterThan(2 * WINDOW);
  const { whole, sliding } = readBothWays(bytes, scratch());
  expect(JSON.parse(sliding)[1].map(([, name]) => name)).toEqual(names);
  expect(sliding).toBe(whole);
});

test("damage at the window's edge is named as in a whole file", () => {
  const folder = scratch();
  const bytes = notesWith(manyNames);
  const errors = new Set();
  for (let at = WINDOW - 40; at < WINDOW + 40; at++) {
    for (const damaged of [bytes.subarray(0, at), Buffer.from(bytes).fill(0x7f, at, at + 1)]) {
      const { whole, sliding } = readBothWays(damaged, folder);
      expect(sliding).toBe(whole);
      if (whole.startsWith(folder)) errors.add(whole.replace(/\d+/g, ""));
    }
  }
  expect(errors.size).toBeGreaterThan(2);
});

test("a file is read whole, whatever came before it", () => {
  const folder = scratch({ large: Buffer.alloc(3 * WINDOW + 1, "ab"), small: "c", empty: "" });
  const buffer = new FileBuffer();
  expect(buffer.read(join(folder, "large")).equals(Buffer.alloc(3 * WINDOW + 1, "ab"))).toBe(true);
  expect(buffer.read(join(folder, "small")).toString()).toBe("c");
  expect(buffer.read(join(folder, "empty"))).toHaveLength(0);
});

test("a file past the limit is refused unread, and a device with no end is not read on", () => {
  const path = join(scratch({ huge: "" }), "huge");
  truncateSync(path, 2 ** 30 + 1);
  expect(() => new FileBuffer().read(path)).toThrow("larger than the limit");
  expect(new FileBuffer().read("/dev/zero")).toHaveLength(WINDOW);
});

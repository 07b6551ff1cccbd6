import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readCounts } from "../../src/gcda/read.js";
import {
  cfgChecksumOf,
  functionIdent,
  isThunk,
  linenoChecksum,
  linenoChecksumOf,
  objectChecksum,
} from "../../src/gcno/checksum.js";
import { functionName } from "../../src/gcno/notes.js";
import { readNotes } from "../../src/gcno/read.js";
import { fixture, listFixtures } from "../support/fixtures.js";

const fromGcc = listFixtures().filter(({ compiler }) => !compiler.startsWith("clang"));
const load = ({ notes }) => readNotes(readFileSync(notes), notes);

function misses(notes, agrees) {
  return notes.functions
    .filter((fn) => !isThunk(notes, fn) && !agrees(fn))
    .map((fn) => functionName(notes, fn));
}

test.each(fromGcc)("the lineno checksums of $name are reproduced", (item) => {
  const notes = load(item);
  expect(misses(notes, (fn) => linenoChecksumOf(notes, fn) === fn.linenoChecksum)).toEqual([]);
});

// The edges of setjmp, in `process` and `guarded`, and of computed gotos are not in the notes.
const WITH_HIDDEN_EDGES = {
  control: ["dispatch"],
  firmware: ["blink", "guarded"],
  "firmware-small": ["blink", "guarded"],
};

test.each(fromGcc.filter(({ program }) => program !== "process"))(
  "the cfg checksums of $name are reproduced",
  (item) => {
    const notes = load(item);
    expect(misses(notes, (fn) => cfgChecksumOf(notes, fn) === fn.cfgChecksum)).toEqual(
      WITH_HIDDEN_EDGES[item.program] ?? [],
    );
  },
);

test.each(fromGcc.filter(({ compiler }) => /-1[2-9]$/.test(compiler)))(
  "the header checksum of $name is reproduced",
  (item) => {
    const counts = readCounts(readFileSync(item.counts), item.counts);
    expect(objectChecksum(counts.functions)).toBe(counts.header.checksum);
  },
);

test("an ident comes from the name, and for a static function from its source and output too", () => {
  const notes = load(fixture("gcc-12", "values"));
  const identOf = (name) => notes.functions.find((fn) => functionName(notes, fn) === name).ident;
  expect(functionIdent("divide")).toBe(identOf("divide"));
  expect(functionIdent("twice", { source: "values.c", outputBase: "values" })).toBe(identOf("twice"));
});

test("the random seed in a generated name does not count", () => {
  const checksum = (seed) => linenoChecksum(1, "a.cpp", `_GLOBAL__N_a.cpp_0A1B2C3D_${seed}f`);
  expect(checksum("DEADBEEF")).toBe(checksum("00000000"));
  expect(checksum("deadbeef")).not.toBe(checksum("00000000"));
});

import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assemble } from "../../../src/inspect/dump/assemble.js";
import { dumpJson } from "../../../src/inspect/dump/json.js";
import { encodeCounts } from "../../../src/gcda/write.js";
import { encodeNotes } from "../../../src/gcno/write.js";
import { newLog } from "../../../src/counts/log.js";
import { anyCounts, anyNotes, SEEDED } from "../../support/arbitraries.js";
import { arcsFile, branchingFunction, fixtureFiles, notesData } from "../../support/binary.js";
import { scratch, tsgcov } from "../../support/cli.js";
import { fixture, FIXTURES } from "../../support/fixtures.js";

const toJson = (bytes) => [...dumpJson(bytes, "a", newLog())].join("");
const fromJson = (text, options = {}) =>
  Buffer.from(assemble(Buffer.from(text), "a.json", options, newLog()));

function edited(bytes, edit, options = {}) {
  const json = JSON.parse(toJson(bytes));
  edit(json);
  return fromJson(JSON.stringify(json), options);
}

test.each(fixtureFiles().map((path) => relative(FIXTURES, path)))(
  "%s comes back from JSON byte for byte",
  (path) => {
    const bytes = readFileSync(join(FIXTURES, path));
    expect(fromJson(toJson(bytes)).equals(bytes)).toBe(true);
  },
);

test("any notes and counts come back from JSON byte for byte", () => {
  const anyFile = fc.oneof(anyNotes.map(encodeNotes), anyCounts.map(encodeCounts));
  fc.assert(
    fc.property(anyFile, (bytes) => fromJson(toJson(bytes)).equals(bytes)),
    SEEDED,
  );
});

test("a record that only a later GCC writes comes back from JSON as a raw one", () => {
  const later = [
    { kind: "conditions", conditions: [] },
    { kind: "paths", count: 0 },
  ];
  const bytes = encodeNotes(notesData([...branchingFunction(), ...later], "B22*"));
  expect(JSON.parse(toJson(bytes)).records.slice(-2)).toMatchObject([{ kind: "raw" }, { kind: "raw" }]);
  expect(fromJson(toJson(bytes)).equals(bytes)).toBe(true);
});

test("the JSON names its format's version, and holds counts as strings", () => {
  expect(JSON.parse(toJson(arcsFile([2n ** 63n - 1n, 5])))).toEqual({
    format: "tsgcov-dump",
    formatVersion: 1,
    file: "a",
    type: "counts",
    header: { version: "B22*", bigEndian: false, stamp: 7, checksum: 0 },
    records: [
      { kind: "summary", runs: 1, sumMax: 1 },
      { kind: "function", ident: 1, linenoChecksum: 10, cfgChecksum: 100 },
      { kind: "counters", counter: 0, values: ["9223372036854775807", "5"] },
    ],
    trailer: "00000000",
  });
});

describe("--checksums", () => {
  test.each(["gcc-9", "gcc-16", "s390x-12"])("restores what %s computed, thunks included", (compiler) => {
    const bytes = readFileSync(fixture(compiler, "classes").notes);
    const strip = ({ records }) =>
      records.forEach((record) => delete record.linenoChecksum && delete record.cfgChecksum);
    expect(edited(bytes, strip, { checksums: true }).equals(bytes)).toBe(true);
  });

  test("restores the header checksum of counts", () => {
    const bytes = readFileSync(fixture("gcc-12", "control").counts);
    expect(edited(bytes, (json) => (json.header.checksum = 1), { checksums: true })).toEqual(bytes);
  });

  test("refuses clang's notes", () => {
    const bytes = readFileSync(fixture("clang-14", "control").notes);
    expect(() => fromJson(toJson(bytes), { checksums: true })).toThrow("clang's");
  });
});

describe("a wrong field is named", () => {
  const [counts, notes] = [arcsFile([1, 2]), encodeNotes(notesData(branchingFunction()))];
  test.each([
    ["formatVersion: it must be 1, not 2", counts, (json) => (json.formatVersion = 2)],
    ["header.version: it must be a version word", counts, (json) => (json.header.version = "12.2")],
    ["header.stamp: it is missing", counts, (json) => delete json.header.stamp],
    ["header.checksum: version B13* has no such field", counts, (json) => (json.header.version = "B13*")],
    [
      'records[0].run: unknown field "run". Did you mean "runs"?',
      counts,
      (json) => (json.records[0].run = 1),
    ],
    ['records[1].kind: it must be "summary" or', counts, (json) => (json.records[1].kind = "arcs")],
    ["records[1]: it must be an object, not null", counts, (json) => (json.records[1] = null)],
    ["records[1].ident: it must be a whole number from 0", counts, (json) => (json.records[1].ident = -1)],
    [
      "records[2].values[1]: it must be a whole number that fits",
      counts,
      (json) => (json.records[2].values[1] = "1.5"),
    ],
    [
      "records[2].values[0]: a count of 2^53 or more must be in quotes",
      counts,
      (json) => (json.records[2].values[0] = 2 ** 53),
    ],
    ["records[1]: counters come before any function", counts, (json) => json.records.splice(1, 1)],
    ["trailer: it must be empty, or start with four zero bytes", counts, (json) => (json.trailer = "01")],
    [
      "records[3].arcs[1].to: there is no block 6 in a function of 6",
      notes,
      (json) => (json.records[3].arcs[1].to = 6),
    ],
    [
      "records[7].locations[0].lines[0]: it must be a whole number from 1",
      notes,
      (json) => (json.records[7].locations[0].lines[0] = 0),
    ],
    [
      "records[1].count: a file may have 16777216 blocks at most",
      notes,
      (json) => (json.records[1].count = 2 ** 31),
    ],
  ])("%s", (message, bytes, edit) => {
    expect(() => edited(bytes, edit)).toThrow(`a.json: ${message}`);
  });
});

test("JSON is read as editors save it, and its faults are located", () => {
  const bytes = encodeNotes(notesData(branchingFunction("café")));
  const text = toJson(bytes);
  expect(fromJson(Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"))).toEqual(bytes);
  expect(() => fromJson(Buffer.from(text, "latin1"))).toThrow("a.json: it is not UTF-8 or UTF-16");
  expect(() => fromJson(text.replace('"formatVersion": 1,', '"formatVersion": 1'))).toThrow(
    /not valid JSON.* on line 4/,
  );
});

test("dump and assemble work through a pipe, and several files make an array", () => {
  const cwd = scratch({ "a.gcda": arcsFile([1]), "b.gcda": arcsFile([2]) });
  const input = tsgcov(["dump", "--json", "a.gcda"], { cwd }).stdout;
  expect(tsgcov(["assemble", "-", "-o", "c.gcda"], { cwd, input })).toEqual({
    status: 0,
    stdout: "",
    stderr: "",
  });
  expect(readFileSync(join(cwd, "c.gcda"))).toEqual(arcsFile([1]));
  const { status, stdout } = tsgcov(["dump", "--json", "gone.gcda", "a.gcda", "b.gcda"], { cwd });
  expect([status, ...JSON.parse(stdout).map(({ file }) => file)]).toEqual([3, "a.gcda", "b.gcda"]);
});

/** Counts and notes made to order, and the recordings in test/oracles. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeCounts } from "../../src/gcda/decode.js";
import { mergeProfiles } from "../../src/gcda/merge.js";
import { readProfile, writeProfile } from "../../src/gcda/profile.js";
import { encodeCounts } from "../../src/gcda/write.js";
import { parseVersion } from "../../src/wire/version.js";
import { listFixtures } from "./fixtures.js";

export const ORACLES = fileURLToPath(new URL("../oracles", import.meta.url));

/** The compilers for which `file` was recorded. */
export function oraclesWith(file) {
  const found = readdirSync(ORACLES).filter((name) => existsSync(join(ORACLES, name, file)));
  if (found.length === 0) throw new Error(`No oracle has ${file}`);
  return found;
}

export function oracle(compiler, file) {
  return readFileSync(join(ORACLES, compiler, file));
}

/** The paths of all fixtures' notes and counts. */
export function fixtureFiles() {
  return listFixtures().flatMap(({ notes, counts }) => (counts ? [notes, counts] : [notes]));
}

export function header(version = "B22*", fields = {}) {
  return { version: parseVersion(version), bigEndian: false, stamp: 7, checksum: 0, ...fields };
}

export function counters(counter, ...values) {
  return { kind: "counters", counter, values: BigInt64Array.from(values, BigInt) };
}

export function functionHead(ident, fields = {}) {
  return { kind: "function", ident, linenoChecksum: 10 * ident, cfgChecksum: 100 * ident, ...fields };
}

export function summary(runs = 1, sumMax = 1) {
  return { kind: "summary", runs, sumMax };
}

export function countsFile(records, version = "B22*", fields = {}) {
  return Buffer.from(encodeCounts({ header: header(version, fields), records, trailer: new Uint8Array(4) }));
}

/** One run, of a function for each list of arc counts. Their idents count from 1. */
export function arcsFile(...functions) {
  return countsFile([
    summary(),
    ...functions.flatMap((arcs, i) => [functionHead(i + 1), counters(0, ...arcs)]),
  ]);
}

export function recordsOf(bytes) {
  return decodeCounts(bytes, "test.gcda").records;
}

/** The values of each record of counters, in the file's order. */
export function valuesOf(bytes) {
  return recordsOf(bytes).flatMap((record) => {
    if (record.kind === "zeros") return [Array(record.length).fill(0n)];
    return record.kind === "counters" ? [[...record.values]] : [];
  });
}

export function merged(...files) {
  const [total, ...rest] = files.map((bytes, i) => readProfile(bytes, `${i + 1}.gcda`));
  for (const next of rest) mergeProfiles(total, next);
  return Buffer.from(writeProfile(total));
}

/** 32-bit words, little-endian. A string of four characters is one word, its first character the highest byte. */
export function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) =>
    bytes.writeUInt32LE(typeof value === "string" ? Buffer.from(value).readUInt32BE() : value >>> 0, 4 * i),
  );
  return bytes;
}

/** The notes of `int NAME(int)` on lines 1 to 5 of a.c: a test on line 2, which picks line 3 or line 4. */
export function branchingFunction(name = "pick", fields = {}) {
  const arcs = (block, ...list) => ({
    kind: "arcs",
    block,
    arcs: list.map(([to, flags]) => ({ to, flags })),
  });
  const lines = (block, ...list) => ({ kind: "lines", block, locations: [{ source: "a.c", lines: list }] });
  const place = { source: "a.c", startLine: 1, startColumn: 5, endLine: 5, endColumn: 1 };
  return [
    { ...functionHead(1), name, artificial: false, ...place, ...fields },
    { kind: "blocks", count: 6 },
    arcs(0, [2, 5]),
    arcs(2, [3, 4], [4, 0]),
    arcs(3, [5, 5]),
    arcs(4, [5, 5]),
    arcs(5, [1, 1]),
    lines(2, 1, 2),
    lines(3, 3),
    lines(4, 4),
  ];
}

export function notesData(records, version = "B22*", fields = {}) {
  return {
    header: header(version, { cwd: "/build", unexecutedBlocks: 1, ...fields }),
    records,
    trailer: new Uint8Array(),
  };
}

/** Notes and counts of made-up objects, for tests of where files are rather than of what they count. */
import { encodeCounts } from "../../src/gcda/write.js";
import { encodeNotes } from "../../src/gcno/write.js";
import { parseVersion } from "../../src/wire/version.js";

const headerOf = (stamp) => ({ bigEndian: false, version: parseVersion("B22*"), stamp, checksum: 0 });
const identityOf = (ident, checksum) => ({
  kind: "function",
  ident,
  linenoChecksum: 0,
  cfgChecksum: checksum,
});

/** The text of a source that defines the function `name` on its first line, as `notesOf` records it. */
export function sourceOf(name) {
  return `int ${name}(void) { return 0; }\n`;
}

/** `functions` gives, for each source as the compiler recorded it, the name of the one function in it. */
export function notesOf(functions, { cwd = "/gone", stamp = 1, checksum = 1 } = {}) {
  const records = Object.entries(functions).flatMap(([source, name], index) => [
    {
      ...identityOf(index + 1, checksum),
      ...{ name, artificial: false, source, startLine: 1, startColumn: 5, endLine: 1 },
      endColumn: sourceOf(name).trimEnd().length,
    },
    { kind: "blocks", count: 3 },
    { kind: "arcs", block: 0, arcs: [{ to: 2, flags: 0 }] },
    { kind: "arcs", block: 2, arcs: [{ to: 1, flags: 1 }] },
    { kind: "lines", block: 2, locations: [{ source, lines: [1] }] },
  ]);
  const header = { ...headerOf(stamp), cwd, unexecutedBlocks: 1 };
  return encodeNotes({ header, records, trailer: new Uint8Array(0) });
}

/** The counts of notes with one function, which ran once. */
export function countsOf({ stamp = 1, checksum = 1 } = {}) {
  return encodeCounts({
    header: headerOf(stamp),
    records: [identityOf(1, checksum), { kind: "counters", counter: 0, values: BigInt64Array.of(1n) }],
    trailer: new Uint8Array(4),
  });
}

/** For `scratch`: an empty file at each path. */
export function emptyFiles(...paths) {
  return Object.fromEntries(paths.map((path) => [path, ""]));
}

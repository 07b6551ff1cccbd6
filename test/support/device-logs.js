/** What each kind of firmware prints for some objects, given as counts by path. Bytes are Latin-1 characters. */
import { encodeCounts } from "../../dist/gcda/write.js";
import { objectChecksum } from "../../dist/gcno/checksum.js";
import { parseVersion } from "../../dist/wire/version.js";

/** One run of GCC 13 as a target holds it, with no summary: a function for each list of arc counts. */
export function deviceCounts(...functions) {
  const heads = functions.map((arcs, i) => ({
    kind: "function",
    ident: i + 1,
    linenoChecksum: 0xc0ffee + i,
    cfgChecksum: arcs.length,
  }));
  const header = {
    version: parseVersion("B31*"),
    bigEndian: false,
    stamp: 7,
    checksum: objectChecksum(heads),
  };
  const records = heads.flatMap((head, i) => [
    head,
    { kind: "counters", counter: 0, values: BigInt64Array.from(functions[i], BigInt) },
  ]);
  return Buffer.from(encodeCounts({ header, records, trailer: new Uint8Array(4) }));
}

const each = (objects, print) =>
  Object.entries(objects)
    .map(([path, counts]) => print(path, counts))
    .join("");
const withoutEndMark = (counts) => counts.subarray(0, -4);
const spaced = (bytes) => bytes.toString("hex").replace(/../g, " $&");
const wrapped = (digits, width) => digits.replace(new RegExp(`.{1,${width}}`, "g"), "$&\n");

function streamEntry(path, counts) {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(Buffer.byteLength(path) + 1);
  return Buffer.concat([
    Buffer.from("nfcg"),
    counts.subarray(4, 8),
    length,
    Buffer.from(`${path}\0`),
    counts,
  ]);
}

function zephyr(digitsOf) {
  const object = (path, counts) => `*${path}<${digitsOf(withoutEndMark(counts))}\n`;
  return (objects) => `GCOV_COVERAGE_DUMP_START\n${each(objects, object)}GCOV_COVERAGE_DUMP_END\n`;
}

function embeddedGcovObject(path, counts) {
  const bytes = withoutEndMark(counts);
  let rows = "";
  for (let offset = 0; offset < bytes.length; offset += 16)
    rows += `${offset.toString(16).padStart(8, "0")}:${spaced(bytes.subarray(offset, offset + 16))} \n`;
  return `Emitting ${bytes.length} bytes for ${path}\n${rows}${path}\n`;
}

function nuttxObject(path, counts) {
  const checksum = counts.reduce((sum, byte) => sum + byte, 0) % 65536;
  const digits = wrapped(counts.toString("hex").toUpperCase(), 64);
  return `gcov start filename:${path} size: ${counts.length}Byte\n${digits}gcov end filename:${path} checksum: 0x${checksum.toString(16)}\n`;
}

const letters = (bytes) =>
  Array.from(bytes, (byte) => "abcdefghijklmnop"[byte % 16] + "abcdefghijklmnop"[byte >> 4]).join("");
const stream = (print) => (objects) => each(objects, (path, counts) => print(streamEntry(path, counts)));

export const SENDERS = {
  Zephyr: zephyr((bytes) => bytes.toString("hex")),
  "Zephyr with spaces": zephyr(spaced),
  "embedded-gcov": (objects) => `${each(objects, embeddedGcovObject)}Gcov End\n`,
  NuttX: (objects) => each(objects, nuttxObject),
  "GCC as hex": stream((bytes) => `${bytes.toString("hex")}\n`),
  "GCC as wrapped hex": stream((bytes) => wrapped(bytes.toString("hex"), 60)),
  "GCC as letters": stream((bytes) => `${letters(bytes)}\n`),
  "GCC as bytes": stream((bytes) => bytes.toString("latin1")),
};

export const TEXT_SENDERS = Object.keys(SENDERS).filter((name) => name !== "GCC as bytes");

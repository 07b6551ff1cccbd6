// gcov-dump's output. It shows a file as it lies, even a damaged one, so it reads records rather than a model.
import { endianness } from "node:os";
import { hex } from "../../base/bits.js";
import { type Log, warnIfNewer } from "../../counts/log.js";
import { counterKinds } from "../../gcda/profile.js";
import { readNotesHeader } from "../../gcno/read.js";
import { inLargePieces } from "../../io/pieces.js";
import type { Magic } from "../../wire/header.js";
import { requireMagic, WireReader } from "../../wire/reader.js";
import { GCC_12, GCC_8, GCC_9, lengthUnit } from "../../wire/version.js";
import { type DumpContext, formatOf, type TextOptions } from "./text-records.js";

const INNERMOST = 4;

/** The text of a file, in pieces. At damage it throws a `FormatError`, after the records before it. */
export function dumpText(bytes: Uint8Array, file: string, options: TextOptions, log: Log): Iterable<string> {
  const magic = requireMagic(bytes, file);
  const reader = new WireReader(bytes, file, magic);
  warnIfNewer(log, file, reader.header);
  return inLargePieces(fileText(reader, magic, options));
}

function* fileText(reader: WireReader, magic: Magic, options: TextOptions): Generator<string> {
  const { file, header } = reader;
  const unit = lengthUnit(header.version);
  let previousTag = 0;
  const prefix = (position: number): string => {
    const where = options.positions ? `${String(position / unit).padStart(5)}:` : "";
    return `${file}:${where}${" ".repeat(Math.min(2 * depthOf(reader.tag), 4))}`;
  };
  const dump: DumpContext = {
    reader,
    options,
    prefix,
    level: header.version.level,
    kinds: counterKinds(header.version),
  };
  for (const line of headerLines(reader, magic)) yield `${file}:${line}\n`;
  while (reader.nextRecord()) {
    const { tag } = reader;
    for (const fault of tagFaults(tag, previousTag)) yield `${file}:tag \`${hex(tag)}' is ${fault}\n`;
    previousTag = tag;
    const { name, body } = formatOf(dump);
    const length = String((reader.zeroBytes || reader.remaining) / unit).padStart(4);
    yield `${prefix(reader.recordStart)}${hex(tag)}:${length}:${name}`;
    try {
      if (body) yield* body(dump);
    } finally {
      yield "\n";
    }
    if (body && options.long && reader.remaining)
      yield `${file}:record size mismatch ${reader.remaining / unit} bytes unread\n`;
  }
}

function* headerLines(reader: WireReader, magic: Magic): Generator<string> {
  const { bigEndian, version, stamp, checksum } = reader.header;
  const swapped = bigEndian !== (endianness() === "BE");
  const shown = swapped ? [...magic].reverse().join("") : magic;
  const kind = magic === "gcno" ? "note" : "data";
  yield `${kind}:magic \`${shown}':version \`${version.text}'${swapped ? " (swapped endianness)" : ""}`;
  yield `stamp ${stamp}`;
  if (version.level >= GCC_12) yield `checksum ${checksum}`;
  if (magic === "gcda") return;
  const { cwd, unexecutedBlocks } = readNotesHeader(reader);
  if (version.level >= GCC_9) yield `cwd: ${cwd}`;
  if (version.level >= GCC_8 && !unexecutedBlocks) yield " has_unexecuted_block is not supported";
}

function trailingZeros(tag: number): number {
  return 31 - Math.clz32(tag & -tag);
}

/** Each byte of a tag, from the top, is one level of nesting. A level in use is odd. */
function depthOf(tag: number): number {
  return INNERMOST - (trailingZeros(tag) >>> 3);
}

function* tagFaults(tag: number, previous: number): Generator<string> {
  if (trailingZeros(tag) % 8) yield "invalid";
  if (!previous || depthOf(previous) >= depthOf(tag)) return;
  const shift = trailingZeros(previous);
  const isChild = trailingZeros(tag) === shift - 8 && ((tag ^ previous) >>> shift) >>> 1 === 0;
  if (!isChild) yield "incorrectly nested";
}

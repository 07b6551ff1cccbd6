/** A source as the formats show and quote it. */
import { isAscii, isUtf8 } from "node:buffer";
import { CR, LF, SPACE } from "../base/ascii.js";
import { projectBytes, type TextScope } from "../build/project-text.js";
import type { Span } from "../coverage/model.js";
import { decodeText, utf16Order } from "../io/text.js";
import type { Extent } from "../source/c/token.js";
import { findLineStarts } from "../source/line-starts.js";

const BYTE_ORDER_MARK = Buffer.from("\ufeff");
const AT_SIGN = 0x40;

export interface ShownSource {
  /** The text as UTF-8 with no byte-order mark. Every line ends in a line feed, the last one too. */
  bytes: Buffer;
  /** Where each line starts, and then where the text ends. */
  lineStarts: Int32Array;
  /** Columns count the bytes of the file, which in a legacy encoding are not those of `bytes`. */
  legacy: { lineStarts: Int32Array; offsets: Int32Array } | undefined;
  /** True where some bytes are not of the encoding that it was read in. */
  isGarbled: boolean;
}

/** By its path in a report. Undefined when it cannot be read, or may not be shown. */
export function readShownSource(scope: TextScope, path: string, encoding?: string): ShownSource | undefined {
  const bytes = projectBytes(scope, path);
  return bytes && shownSource(bytes, encoding);
}

/** `encoding` is that of a source without a byte-order mark. */
export function shownSource(saved: Buffer, encoding = "utf-8"): ShownSource {
  // As with GCC, the columns of the first line do not count the mark.
  const hasMark = BYTE_ORDER_MARK.equals(saved.subarray(0, BYTE_ORDER_MARK.length));
  const file = hasMark ? saved.subarray(BYTE_ORDER_MARK.length) : saved;
  const isUtf16 = utf16Order(file) !== undefined || (!hasMark && encoding.startsWith("utf-16"));
  const isLegacy = !isUtf16 && !(hasMark || encoding === "utf-8" ? isUtf8(file) : isAscii(file));
  const isReady = !isUtf16 && !isLegacy && !file.includes(CR);
  const bytes = withLastLineEnd(isReady ? file : Buffer.from(decodeText(saved, encoding)));
  const lineStarts = findLineStarts(bytes);
  if (!isLegacy) return { bytes, lineStarts, legacy: undefined, isGarbled: false };
  const original = withLastLineEnd(Buffer.from(file.toString("latin1").replace(/\r\n?/g, "\n"), "latin1"));
  const legacy = { lineStarts: findLineStarts(original), offsets: decodedOffsets(original, bytes) };
  return { bytes, lineStarts, legacy, isGarbled: bytes.includes("\ufffd") };
}

export function lineCountOf({ lineStarts }: ShownSource): number {
  return lineStarts.length - 1;
}

/**
 * Where a span lies in `source.bytes`. Undefined when it cannot have been taken from this text: it lies outside, or not
 * on whole tokens.
 */
export function locate(source: ShownSource, { line, column, endLine, endColumn }: Span): Extent | undefined {
  const { bytes } = source;
  const start = offsetOf(source, line, column);
  const end = offsetOf(source, endLine, endColumn);
  if (start < 0 || end <= start || isSpace(bytes[start]) || isSpace(bytes[end - 1])) return undefined;
  const splitsWord =
    (start > 0 && isWordByte(bytes[start - 1]) && isWordByte(bytes[start])) ||
    (isWordByte(bytes[end - 1]) && isWordByte(bytes[end]));
  return splitsWord ? undefined : { start, end };
}

/** -1 for a place past the end of its line, or of the text. */
function offsetOf({ lineStarts: ownStarts, legacy }: ShownSource, line: number, column: number): number {
  const lineStarts = legacy?.lineStarts ?? ownStarts;
  if (line < 1 || line >= lineStarts.length || column < 1) return -1;
  const offset = lineStarts[line - 1] + column - 1;
  if (offset >= lineStarts[line]) return -1;
  return legacy ? legacy.offsets[offset] : offset;
}

function isSpace(byte: number): boolean {
  return byte <= SPACE;
}

/** A letter, a digit, an underscore or part of a character beyond ASCII. */
export function isWordByte(byte: number): boolean {
  const lower = byte | 0x20;
  return (lower >= 0x61 && lower <= 0x7a) || (byte >= 0x30 && byte <= 0x39) || byte === 0x5f || byte >= 0x80;
}

function withLastLineEnd(bytes: Buffer): Buffer {
  return bytes.length === 0 || bytes.at(-1) === LF ? bytes : Buffer.concat([bytes, Buffer.of(LF)]);
}

/**
 * For each byte of a text in a legacy encoding, its place in the same text as UTF-8. A byte below "@" (white
 * space, a digit, a quote and most operators) is never part of another character, so the two texts have the
 * same of these in the same order, whatever the encoding. Between two of them, code is ASCII.
 */
function decodedOffsets(original: Buffer, decoded: Buffer): Int32Array {
  const offsets = new Int32Array(original.length);
  for (let from = 0, to = 0; from < original.length; from++) {
    if (original[from] < AT_SIGN) while (decoded[to] >= AT_SIGN) to++;
    offsets[from] = to;
    if (original[from] < AT_SIGN || decoded[to] >= AT_SIGN) to++;
  }
  return offsets;
}

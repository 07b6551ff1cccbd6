// Finds the counts that firmware has printed among its other output, in the form of any known sender.
import { stripVTControlCharacters } from "node:util";
import { LF } from "../../base/ascii.js";
import { decodeName } from "../../base/byte-names.js";
import type { FormatError } from "../../base/error.js";
import { decodeText, utf16Order } from "../../io/text.js";
import { EmbeddedGcovReader } from "./embedded-gcov.js";
import { type Dump, LogFindings } from "./findings.js";
import { NuttxReader } from "./nuttx.js";
import { AS_HEX, AS_LETTERS, StreamTextReader } from "./stream-text.js";
import { readStream } from "./stream.js";
import { ZephyrReader } from "./zephyr.js";

export interface DeviceLog {
  /** Those that are sound. Several boots give several of one object. */
  dumps: Dump[];
  /** One for each dump that is cut or corrupt, with its line. */
  faults: FormatError[];
}

/** Both lists are empty for a file that is no device log. */
export function readDeviceLog(bytes: Buffer, file: string): DeviceLog {
  const findings = new LogFindings(file);
  readStream(bytes, { lineAt: lineCounter(bytes), isText: false }, findings);
  const readers = [
    new NuttxReader(findings),
    new EmbeddedGcovReader(findings),
    new ZephyrReader(findings),
    new StreamTextReader(AS_HEX, findings),
    new StreamTextReader(AS_LETTERS, findings),
  ];
  for (const [text, line] of linesOf(bytes)) readers.some((reader) => reader.take(text, line));
  for (const reader of readers) reader.end();
  return { dumps: findings.dumps, faults: findings.faults };
}

function lineCounter(bytes: Buffer): (offset: number) => number {
  let line = 1;
  let next = bytes.indexOf(LF);
  return (offset) => {
    for (; next >= 0 && next < offset; next = bytes.indexOf(LF, next + 1)) line++;
    return line;
  };
}

/**
 * Each line that is not empty, without NULs and colours, and its number as `grep -n` gives it. A lone CR also ends
 * a line. Each line is decoded by itself, since the noise of a reset is in no encoding. A log that was copied
 * from a web page may have no-break spaces.
 */
function* linesOf(log: Buffer): Generator<[text: string, line: number]> {
  const bytes = isUtf16(log) ? Buffer.from(decodeText(log)) : log;
  const lineEnd = bytes.includes(LF) ? "\n" : "\r";
  for (let start = 0, line = 1; start < bytes.length; line++) {
    const found = bytes.indexOf(lineEnd.charCodeAt(0), start);
    const end = found < 0 ? bytes.length : found;
    const text = decodeName(bytes, start, end)
      .replace(/[\0\ufeff]/g, "")
      .replaceAll("\u00a0", " ");
    for (const part of (text.includes("\x1b") ? stripVTControlCharacters(text) : text).split("\r"))
      if (part.trim()) yield [part.trim(), line];
    start = end + 1;
  }
}

/**
 * PowerShell saves output as UTF-16. The noise of a reset can look like its byte-order mark, so many NULs must follow.
 */
function isUtf16(bytes: Buffer): boolean {
  const sample = bytes.subarray(0, 4096);
  return utf16Order(bytes) !== undefined && sample.filter((byte) => byte === 0).length > sample.length / 3;
}

import { isUtf8 } from "node:buffer";

// Names in notes are bytes in no stated encoding. Those that are not UTF-8 keep each high byte
// as a lone surrogate, U+DC80 to U+DCFF, so that they can be written back and opened on disk.
const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function decodeName(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString(undefined, start, end);
  if (!text.includes("\ufffd") || isUtf8(bytes.subarray(start, end))) return text;
  return bytes
    .toString("latin1", start, end)
    .replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(ESCAPE_BASE + byte.charCodeAt(0)));
}

export function hasEscapedBytes(text: string): boolean {
  return !text.isWellFormed() && ESCAPED_BYTE.test(text);
}

export function encodeName(text: string): Buffer {
  if (!hasEscapedBytes(text)) return Buffer.from(text);
  const parts = text.split(ESCAPED_BYTE);
  return Buffer.concat(
    parts.map((part, i) => (i % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(part))),
  );
}

import { isUtf8 } from "node:buffer";
import { decodeName } from "../base/byte-names.js";
import { resolve } from "./paths.js";
import { isFile, readBytes } from "./read.js";

/** UTF-16 is known by its byte-order mark, or by a NUL beside each of the first two characters. */
export function utf16Order(bytes: Uint8Array): "le" | "be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "be";
  if (bytes[0] && bytes[1] === 0 && bytes[2] && bytes[3] === 0) return "le";
  return bytes[0] === 0 && bytes[1] && bytes[2] === 0 && bytes[3] ? "be" : undefined;
}

/**
 * The text of a file that a person or another tool saved: UTF-8 or UTF-16, without its byte-order mark,
 * and with `\n` for each line end (LF, CRLF or a lone CR, as GCC counts lines). Bytes in any other
 * encoding go to `fallback`.
 */
export function decodeText(bytes: Buffer, fallback = decodeLegacy): string {
  const text = decodeCharacters(bytes, fallback);
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** As `decodeText`, but with the line ends as they were saved. */
export function decodeCharacters(bytes: Buffer, fallback = decodeLegacy): string {
  const order = utf16Order(bytes);
  let text: string;
  if (order) {
    const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
    text = (order === "be" ? units.swap16() : units).toString("utf16le");
  } else text = isUtf8(bytes) ? bytes.toString() : fallback(bytes);
  return text.startsWith("\ufeff") ? text.slice(1) : text;
}

/** For a file that lists paths: each is decoded by itself, so that one which is not UTF-8 does not spoil the rest. */
export function decodeNames(bytes: Buffer): string {
  return bytes
    .toString("latin1")
    .replace(/[^"\t\r\n]+/g, (part) =>
      /[\x80-\xff]/.test(part) ? decodeName(Buffer.from(part, "latin1")) : part,
    );
}

/** In bytes read as Latin-1: a character of UTF-8 beyond ASCII, or else one stray byte. */
const CHARACTER_OR_STRAY =
  /(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|(?:[\xe1-\xec\xee\xef]|\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf])[\x80-\xbf]|[\x80-\xff]/g;
/** What Windows-1252 has from 0x80 to 0x9f, where Latin-1 has controls. Some releases of Node lack this table. */
const WINDOWS_1252 = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";

/**
 * What is valid UTF-8 stays so, and each other byte is one character of Windows-1252. So the bytes before a column
 * decode to the text before it. The exception is a file that reads as Japanese, since in Shift-JIS the second byte
 * of a character may be a backslash.
 */
function decodeLegacy(bytes: Buffer): string {
  const latin = bytes.toString("latin1");
  let [characters, strays] = [0, 0];
  const text = latin.replace(CHARACTER_OR_STRAY, (part) => {
    if (part.length > 1) characters++;
    else strays++;
    return part.length > 1
      ? Buffer.from(part, "latin1").toString()
      : (WINDOWS_1252[part.charCodeAt(0) - 0x80] ?? part);
  });
  if (strays <= characters || !/[\x81-\x9f][\\\x80-\xfc]|[\x82\x83][@-~]/.test(latin)) return text;
  try {
    return new TextDecoder("shift_jis", { fatal: true }).decode(bytes);
  } catch {
    return text;
  }
}

export function lineCount(text: string): number {
  return text.replace(/\n$/, "").split("\n").length;
}

/** Throws a `FileError`. */
export function readText(path: string): string {
  return decodeText(readBytes(path));
}

/** Undefined for anything but a regular file that can be read. */
export function readTextIfThere(path: string): string | undefined {
  return ifThere(path, readText);
}

function ifThere<T>(path: string, read: (path: string) => T): T | undefined {
  try {
    return isFile(path) ? read(path) : undefined;
  } catch {
    return undefined;
  }
}

/** The text of a source, by its path in a report. */
export function readSource(root: string, path: string): string | undefined {
  return readTextIfThere(resolve(root, path));
}

/** The bytes of a source, by its path in a report. */
export function readSourceBytes(root: string, path: string): Buffer | undefined {
  return ifThere(resolve(root, path), readBytes);
}

import { isUtf8 } from "node:buffer";
import { getBOMEncoding, legacyHookDecode, normalizeEncoding } from "@exodus/bytes/encoding.js";
import { decodeName } from "../base/byte-names.js";
import { MAX_SOURCE_BYTES } from "../base/limits.js";
import { unlessFailed } from "./errors.js";
import { resolve } from "./paths.js";
import { isFile, readBytes, readRegularFile } from "./read.js";

/** The standard name for a label such as "latin1" or "sjis"; undefined for one that names no encoding. */
export function encodingNamed(label: string): string | undefined {
  const name = normalizeEncoding(label);
  return name === null || name === "replacement" ? undefined : name;
}

/** The byte order of a text that starts with UTF-16's byte-order mark. */
export function utf16Order(bytes: Uint8Array): "le" | "be" | undefined {
  const encoding = getBOMEncoding(bytes);
  return encoding === "utf-16le" ? "le" : encoding === "utf-16be" ? "be" : undefined;
}

/**
 * The text of a file that a person or another tool saved, with `\n` for each line end (LF, CRLF or a lone CR, as GCC
 * counts lines). A byte-order mark decides over `encoding`. Bytes that do not decode become U+FFFD.
 */
export function decodeText(bytes: Buffer, encoding = "utf-8"): string {
  return withLineFeeds(legacyHookDecode(bytes, encoding));
}

/**
 * As `decodeText`, for a source whose encoding is not known. Bytes that are not UTF-8 are kept as `decodeName` keeps
 * them, so `encodeName` gives back the bytes of any part of the text.
 */
export function decodeKeepingBytes(bytes: Buffer): string {
  return withLineFeeds(decodeWithPaths(bytes));
}

function withLineFeeds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/**
 * The text of a file that lists paths, with its line ends as they were saved. A path is bytes in no stated encoding,
 * so one that is not UTF-8 keeps its bytes as `decodeName` does, and does not spoil the others.
 */
export function decodeWithPaths(bytes: Buffer): string {
  if (isUtf8(bytes) || utf16Order(bytes)) return legacyHookDecode(bytes);
  return bytes
    .toString("latin1", getBOMEncoding(bytes) ? 3 : 0)
    .replace(/[^"\t\r\n]+/g, (part) =>
      /[\x80-\xff]/.test(part) ? decodeName(Buffer.from(part, "latin1")) : part,
    );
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
  return isFile(path) ? unlessFailed(() => read(path)) : undefined;
}

/** The text of a source, by its path in a report. */
export function readSource(root: string, path: string, encoding?: string): string | undefined {
  const bytes = readSourceBytes(root, path);
  return bytes && decodeText(bytes, encoding);
}

/** The bytes of a source, by its path in a report. */
export function readSourceBytes(root: string, path: string): Buffer | undefined {
  return ifThere(resolve(root, path), (file) => readRegularFile(file, MAX_SOURCE_BYTES).bytes);
}

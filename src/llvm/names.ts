// The names of a program's functions: one blob for each compiled file, with byte 1 between two names.
import { decodeName } from "../base/byte-names.js";
import { type Blob, ByteCursor, unpack } from "./cursor.js";
import { nameDigest, keyOf } from "./digest.js";

const SEPARATOR = 1;
const FILTER_BITS = 2 ** 20;

/** Throws a `FormatError`. */
export function nameBlobs(file: string, bytes: Buffer): Blob[] {
  const cursor = new ByteCursor(file, bytes);
  const blobs: Blob[] = [];
  while (cursor.at < cursor.end) {
    // Linkers pad with zeros.
    if (bytes[cursor.at] === 0) cursor.number();
    else blobs.push(cursor.blob());
  }
  return blobs;
}

/** Finds the names that some digests stand for. */
export class NameFinder {
  /** By the `keyOf` a digest. */
  readonly found = new Map<number, string>();
  private readonly wanted = new Set<number>();
  /** Most names are those of unused inline functions, and this turns them down without a look into `wanted`. */
  private readonly filter = new Uint8Array(FILTER_BITS);

  want(key: number): void {
    this.wanted.add(key);
    this.filter[key & (FILTER_BITS - 1)] = 1;
  }

  /** Throws a `FormatError`. */
  search(blob: Blob): void {
    if (this.wanted.size === 0) return;
    const names = unpack(blob);
    for (let start = 0, end = 0; start < names.length; start = ++end) {
      while (end < names.length && names[end] !== SEPARATOR) end++;
      const digest = nameDigest(names, start, end);
      if (!this.filter[(digest[0] >>> 1) & (FILTER_BITS - 1)]) continue;
      const key = keyOf(digest[0], digest[1]);
      if (this.wanted.delete(key)) this.found.set(key, decodeName(names, start, end));
    }
  }
}

/** A static function's name without the file that LLVM puts before it. Objective-C's `-[Shape scale:]` has none. */
export function withoutFilePrefix(name: string): string {
  return name.replace(/^[^[]*[:;]/, "");
}

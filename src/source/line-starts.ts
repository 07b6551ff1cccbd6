import { CR, LF } from "../base/ascii.js";
import { grown } from "../base/grow.js";

/** Where the text of a source starts, which is after a byte-order mark. */
export function textStart(bytes: Buffer): number {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
}

/** Where the starts are collected, so that each source keeps no more than it needs. */
let scratch = new Int32Array(1024);

/**
 * Where each line starts, the first at `first`. Lines end at LF, CRLF or a lone CR, and one starts after the last end.
 */
export function findLineStarts(bytes: Buffer, first = 0): Int32Array {
  const { length } = bytes;
  const view = new DataView(bytes.buffer, bytes.byteOffset, length);
  // Most sources have no CR, and are searched four bytes at a time.
  const wordsEnd = bytes.includes(CR) ? 0 : length & ~3;
  let starts = scratch;
  let count = 1;
  starts[0] = first;
  for (let at = 0; at < wordsEnd; at = (at + 4) | 0) {
    for (
      let found = zeroBytes(view.getInt32(at, true) ^ (LF * 0x01010101));
      found !== 0;
      found &= found - 1
    ) {
      if (count === starts.length) starts = scratch = grown(starts, 0);
      starts[count++] = at + 4 - (Math.clz32(found & -found) >> 3);
    }
  }
  for (let at = wordsEnd; at < length; at++) {
    if (bytes[at] !== LF && (bytes[at] !== CR || bytes[at + 1] === LF)) continue;
    if (count === starts.length) starts = scratch = grown(starts, 0);
    starts[count++] = at + 1;
  }
  return starts.slice(0, count);
}

/** A word that has the top bit of each byte set where that byte of `word` is 0, and no other bit. */
function zeroBytes(word: number): number {
  return ~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word | 0x7f7f7f7f);
}

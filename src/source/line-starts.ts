import { CR, LF } from "../base/ascii.js";
import { grown } from "../base/grow.js";

/** Where the starts are collected, so that each source keeps no more than it needs. */
let scratch = new Int32Array(1024);

/** Where each line starts, the first at `first`. Lines end at LF, CRLF or a lone CR, and one starts after the last end. */
export function findLineStarts(bytes: Buffer, first = 0): Int32Array {
  let starts = scratch;
  let count = 0;
  starts[count++] = first;
  const length = bytes.length | 0;
  for (let at = 0; at < length; at++) {
    const byte = bytes[at] | 0;
    if (byte > CR || !(byte === LF || (byte === CR && bytes[at + 1] !== LF))) continue;
    if (count === starts.length) starts = scratch = grown(starts, 0);
    starts[count++] = at + 1;
  }
  return starts.slice(0, count);
}

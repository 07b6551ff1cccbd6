// The usual job of `merge` is to add files of one --coverage build, which hold the same functions and only arc counts.
// Two such files can be added as they are read, in a fifth of the time that making a `Profile` of each would take.
import { orDamage } from "../base/error.js";
import { WireReader } from "../wire/reader.js";
import { counterTag, TAG_FUNCTION, TAG_OBJECT_SUMMARY } from "../wire/tags.js";
import { GCC_11, NEWEST_MAJOR } from "../wire/version.js";
import { WireWriter } from "../wire/writer.js";
import { COUNTER_ARCS } from "./counts.js";

const TAG_ARC_COUNTERS = counterTag(COUNTER_ARCS);
const SUMMARY_BYTES = 8;
/** An ident and two checksums. */
const FUNCTION_BYTES = 12;
const END_MARK_BYTES = 4;

/**
 * The bytes that `mergeProfiles` and `writeProfile` would give for two counts files. Undefined for all but that usual
 * job: for other kinds of counters, older layouts, and any damage or mismatch, which those two then explain.
 */
export function quickSum(earlier: Buffer, later: Buffer): Buffer | undefined {
  const sum = orDamage(() =>
    addFiles(new WireReader(earlier, "", "gcda"), new WireReader(later, "", "gcda")),
  );
  return sum instanceof Error ? undefined : sum;
}

function addFiles(a: WireReader, b: WireReader): Buffer | undefined {
  const { version } = a.header;
  if (version.level < GCC_11 || version.major > NEWEST_MAJOR) return undefined;
  if (a.bytes.compare(b.bytes, 0, b.position, 0, a.position) !== 0) return undefined;
  const sum = new WireWriter(a.header, "gcda", a.bytes.length + b.bytes.length);
  if (!nextInBoth(a, b) || a.tag !== TAG_OBJECT_SUMMARY || !bothHold(a, b, SUMMARY_BYTES)) return undefined;
  sum.record(TAG_OBJECT_SUMMARY, () => {
    while (a.remaining > 0) sum.word(a.word() + b.word());
  });
  let functions = 0;
  for (; nextInBoth(a, b); functions++) if (!addFunction(a, b, sum)) return undefined;
  if (functions === 0 || !isAtEndMark(a) || !isAtEndMark(b)) return undefined;
  sum.word(0);
  return sum.written();
}

/** False unless both have the same function with as many arcs, or both have a placeholder. */
function addFunction(a: WireReader, b: WireReader, sum: WireWriter): boolean {
  const isPlaceholder = bothHold(a, b, 0);
  if (a.tag !== TAG_FUNCTION || !(isPlaceholder || bothHold(a, b, FUNCTION_BYTES))) return false;
  sum.recordHead(TAG_FUNCTION, a.remaining);
  while (a.remaining > 0) {
    const word = a.signedWord();
    if (word !== b.signedWord()) return false;
    sum.word(word);
  }
  return isPlaceholder || (nextInBoth(a, b) && a.tag === TAG_ARC_COUNTERS && addArcs(a, b, sum));
}

function addArcs(a: WireReader, b: WireReader, sum: WireWriter): boolean {
  const size = a.zeroBytes || a.remaining;
  if (size % 8 !== 0 || size !== (b.zeroBytes || b.remaining)) return false;
  const start = sum.position;
  let allBits = 0;
  sum.recordHead(TAG_ARC_COUNTERS, size);
  while (a.remaining > 0 || b.remaining > 0) {
    const low = wordOrZero(a) + wordOrZero(b);
    const high = wordOrZero(a) + wordOrZero(b) + (low > 0xffffffff ? 1 : 0);
    sum.word(low);
    sum.word(high);
    allBits |= low | high;
  }
  if (allBits === 0) {
    sum.position = start;
    sum.zeroRecord(TAG_ARC_COUNTERS, size);
  }
  return true;
}

/** A record of zeros holds no words. */
function wordOrZero(reader: WireReader): number {
  return reader.zeroBytes ? 0 : reader.word();
}

/** Moves both to their next record. False where either has none, or their tags differ. */
function nextInBoth(a: WireReader, b: WireReader): boolean {
  const hasNext = a.nextRecord();
  return b.nextRecord() && hasNext && a.tag === b.tag;
}

function bothHold(a: WireReader, b: WireReader, bytes: number): boolean {
  return a.remaining === bytes && b.remaining === bytes;
}

function isAtEndMark({ tag, bytes, recordStart }: WireReader): boolean {
  return tag === 0 && bytes.length - recordStart === END_MARK_BYTES;
}

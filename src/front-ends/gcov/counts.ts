/** Reads counts as leniently as gcov does. */
import { FormatError, orDamage } from "../../base/error.js";
import type { Counts } from "../../gcda/counts.js";
import { expectedCounters } from "../../gcda/match.js";
import { readCounts } from "../../gcda/read.js";
import type { Notes } from "../../gcno/notes.js";
import { magicOf } from "../../wire/reader.js";
import { counterKindOf } from "../../wire/tags.js";
import type { InputFunction } from "./batch.js";
import { fail, type Invocation, noteDialect } from "./invocation.js";

/** Undefined for counts that gcov would not use. `cut` says where the file ends, if that is inside a record. */
export function openCounts(
  call: Invocation,
  file: string,
  bytes: Buffer,
  notes?: Notes,
): { counts: Counts; cut?: FormatError } | undefined {
  if (magicOf(bytes) !== "gcda") {
    fail(call, "wrongKind", `${file}:not a gcov data file`);
    return undefined;
  }
  if (!notes) noteDialect(call, bytes, file, "gcda");
  const whole = orDamage(() => readCounts(bytes, file));
  const counts =
    whole instanceof FormatError ? orDamage(() => readCounts(padded(bytes, whole, notes), file)) : whole;
  if (counts instanceof FormatError) {
    fail(call, "corrupt", `${file}:corrupted\n${counts.message}`);
    return undefined;
  }
  const [found, wanted] = [counts.header.version.text, notes?.header.version.text];
  if (wanted && found !== wanted)
    fail(call, "version", `${file}:version '${found}', prefer version '${wanted}'`);
  if (counts.header.stamp !== notes?.header.stamp) {
    fail(call, "stamp", `${file}:stamp mismatch with notes file`);
    return undefined;
  }
  return { counts, cut: whole instanceof FormatError ? whole : undefined };
}

/** Where a file was cut short, gcov takes each word or counter that is not whole, and all after it, as 0. */
function padded(bytes: Buffer, { offset = 0 }: FormatError, notes: Notes | undefined): Buffer {
  const cut = bytes.subarray(offset);
  const isBigEndian = bytes.toString("latin1", 0, 4) === "gcda";
  const tag = cut.length < 4 ? 0 : isBigEndian ? cut.readUInt32BE() : cut.readUInt32LE();
  const unit = counterKindOf(tag) >= 0 ? 8 : 4;
  // No record of arcs, conditions or paths needs more zeros than these.
  const counters = notes?.functions.reduce(
    (most, fn) => Math.max(most, fn.counterCount + 2 * fn.conditions.length),
    0,
  );
  const zeros = Buffer.alloc(8 * (counters ?? 0) + 2 ** 16);
  return Buffer.concat([bytes.subarray(0, bytes.length - (cut.length % unit)), zeros]);
}

/** Unlike `matchCounts`, this keeps the counts that come before a mismatch, as gcov does. False if there is one. */
export function pairFunctions(call: Invocation, functions: InputFunction[], counts: Counts): boolean {
  const byIdent = new Map(functions.map((input) => [input.fn.ident, input]));
  for (const found of counts.functions) {
    const input = byIdent.get(found.ident);
    if (!input) continue;
    const { fn, object } = input;
    const fits =
      found.linenoChecksum === fn.linenoChecksum &&
      found.cfgChecksum === fn.cfgChecksum &&
      found.counters.every(
        ({ kind, length }) => (expectedCounters(object.notes, fn, kind) ?? length) === length,
      );
    if (!fits) {
      call.err(`${counts.file}:profile mismatch for '${input.shownName}'\n`);
      return false;
    }
    input.found = found;
  }
  return true;
}

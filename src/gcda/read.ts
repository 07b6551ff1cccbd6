import { WireReader } from "../wire/reader.js";
import { counterKindOf, TAG_FUNCTION, TAG_OBJECT_SUMMARY, TAG_PROGRAM_SUMMARY } from "../wire/tags.js";
import { GCC_4_7, GCC_9 } from "../wire/version.js";
import type { CounterSpan, Counts, FunctionCounts } from "./counts.js";

/** Reads a counts file, or throws a `FormatError`. */
export function readCounts(bytes: Uint8Array, file: string): Counts {
  const reader = new WireReader(bytes, file, "gcda");
  const functions: FunctionCounts[] = [];
  let fn: FunctionCounts | undefined;
  let placeholders = 0;
  let runs = 0;
  while (reader.nextRecord()) {
    const { tag } = reader;
    if (tag === TAG_FUNCTION) {
      fn = reader.remaining ? readFunctionCounts(reader) : undefined;
      if (fn) functions.push(fn);
      else placeholders++;
    } else if (counterKindOf(tag) >= 0) {
      if (!fn) return reader.fail("counters come before any function", reader.recordStart);
      // Most functions have one kind, and a first push would make room for many.
      if (fn.counters.length === 0) fn.counters = [readCounterSpan(reader)];
      else fn.counters.push(readCounterSpan(reader));
    } else if (tag === TAG_OBJECT_SUMMARY || tag === TAG_PROGRAM_SUMMARY) {
      runs += readRuns(reader);
    }
  }
  const terminated = reader.recordStart < bytes.length;
  return { file, view: reader.view, header: reader.header, runs, functions, placeholders, terminated };
}

export function readFunctionCounts(reader: WireReader): FunctionCounts {
  return {
    ident: reader.word(),
    linenoChecksum: reader.word(),
    cfgChecksum: reader.header.version.level >= GCC_4_7 ? reader.word() : 0,
    counters: [],
  };
}

export function readCounterSpan(reader: WireReader): CounterSpan {
  const size = reader.zeroBytes || reader.remaining;
  if (size % 8) reader.fail("a record ends in the middle of a counter", reader.recordStart);
  return {
    kind: counterKindOf(reader.tag),
    length: size / 8,
    offset: reader.zeroBytes ? -1 : reader.position,
  };
}

function readRuns(reader: WireReader): number {
  if (reader.header.version.level >= GCC_9) return reader.tag === TAG_OBJECT_SUMMARY ? reader.word() : 0;
  // Older summaries open with a checksum and the number of counters. Early LLVM's may be empty.
  if (reader.remaining < 12) return 0;
  reader.position += 8;
  return reader.word();
}

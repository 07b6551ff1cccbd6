import { WireReader } from "../wire/reader.js";
import { counterKindOf, TAG_FUNCTION, TAG_OBJECT_SUMMARY, TAG_PROGRAM_SUMMARY } from "../wire/tags.js";
import { GCC_4_7, GCC_9 } from "../wire/version.js";
import type { CounterSpan, Counts, FunctionCounts } from "./counts.js";

/**
 * The memory behind a `Counts`. Passing one to `readCounts` again saves allocating it, and ends the earlier `Counts`.
 */
export class CountsTables {
  private readonly functions: FunctionCounts[] = [];

  /** The object to fill for a file's function at this position. Its `counters` still hold an earlier file's spans. */
  functionAt(index: number): FunctionCounts {
    if (index === this.functions.length) this.functions.push(blankFunction());
    return this.functions[index];
  }
}

function blankFunction(): FunctionCounts {
  return { ident: 0, linenoChecksum: 0, cfgChecksum: 0, counters: [blankSpan()] };
}

function blankSpan(): CounterSpan {
  return { kind: 0, length: 0, offset: 0 };
}

/** Reads a counts file, or throws a `FormatError`. */
export function readCounts(bytes: Uint8Array, file: string, tables = new CountsTables()): Counts {
  const reader = new WireReader(bytes, file, "gcda");
  const functions: FunctionCounts[] = [];
  let fn: FunctionCounts | undefined;
  let spans = 0;
  let placeholders = 0;
  let runs = 0;
  while (reader.nextRecord()) {
    const { tag } = reader;
    if (tag === TAG_FUNCTION) {
      if (fn && fn.counters.length > spans) fn.counters.length = spans;
      fn = reader.remaining ? readFunctionCounts(reader, tables.functionAt(functions.length)) : undefined;
      spans = 0;
      if (fn) functions.push(fn);
      else placeholders++;
    } else if (counterKindOf(tag) >= 0) {
      if (!fn) return reader.fail("counters come before any function", reader.recordStart);
      readCounterSpan(reader, (fn.counters[spans++] ??= blankSpan()));
    } else if (tag === TAG_OBJECT_SUMMARY || tag === TAG_PROGRAM_SUMMARY) {
      runs += readRuns(reader);
    }
  }
  if (fn) fn.counters.length = spans;
  const terminated = reader.recordStart < bytes.length;
  return { file, view: reader.view, header: reader.header, runs, functions, placeholders, terminated };
}

/** Fills all of `fn` but its counters. */
export function readFunctionCounts(reader: WireReader, fn = blankFunction()): FunctionCounts {
  fn.ident = reader.word();
  fn.linenoChecksum = reader.word();
  fn.cfgChecksum = reader.header.version.level >= GCC_4_7 ? reader.word() : 0;
  return fn;
}

export function readCounterSpan(reader: WireReader, span = blankSpan()): CounterSpan {
  const size = reader.zeroBytes || reader.remaining;
  if (size % 8) reader.fail("a record ends in the middle of a counter", reader.recordStart);
  span.kind = counterKindOf(reader.tag);
  span.length = size >>> 3;
  span.offset = reader.zeroBytes ? -1 : reader.position;
  return span;
}

function readRuns(reader: WireReader): number {
  if (reader.header.version.level >= GCC_9) return reader.tag === TAG_OBJECT_SUMMARY ? reader.word() : 0;
  // Older summaries open with a checksum and the number of counters. Early LLVM's may be empty.
  if (reader.remaining < 12) return 0;
  reader.word();
  reader.word();
  return reader.word();
}

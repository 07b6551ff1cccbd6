// What gcov-dump prints after each record's name.
import { hex } from "../../base/bits.js";
import { readRecord } from "../../gcda/decode.js";
import type { CounterKind } from "../../gcda/profile.js";
import { readCounterSpan, readFunctionCounts } from "../../gcda/read.js";
import { readValueLists, VALUE_LISTS, writeValueLists } from "../../gcda/value-rules.js";
import { ARC_FAKE, ARC_FALL_THROUGH, ARC_ON_TREE } from "../../gcno/notes.js";
import { magicOf, type WireReader } from "../../wire/reader.js";
import * as tags from "../../wire/tags.js";
import { GCC_13, GCC_14, GCC_16, GCC_4_7, GCC_8, GCC_9 } from "../../wire/version.js";

export interface TextOptions {
  long?: boolean;
  positions?: boolean;
  raw?: boolean;
  stable?: boolean;
}

export interface DumpContext {
  reader: WireReader;
  options: TextOptions;
  level: number;
  kinds: readonly CounterKind[];
  /** What a line about this position in the current record starts with. */
  prefix: (position: number) => string;
}

interface RecordFormat {
  name: string;
  body?: (dump: DumpContext) => Iterable<string>;
}

/**
 * `since` and `until` say which gcov-dump knows a record. That of GCC 15 does not know the paths that GCC 15 writes.
 */
const FORMATS: readonly (RecordFormat & { tag: number; since?: number; until?: number })[] = [
  { tag: tags.TAG_FUNCTION, name: "FUNCTION", body: functionText },
  { tag: tags.TAG_BLOCKS, name: "BLOCKS", body: blocksText },
  { tag: tags.TAG_ARCS, name: "ARCS", body: arcsText },
  { tag: tags.TAG_LINES, name: "LINES", body: linesText },
  { tag: tags.TAG_CONDITIONS, name: "CONDITIONS", body: conditionsText, since: GCC_14 },
  { tag: tags.TAG_PATHS, name: "PATHS", body: ({ reader }) => [` ${reader.word()} paths`], since: GCC_16 },
  { tag: tags.TAG_OBJECT_SUMMARY, name: "OBJECT_SUMMARY", body: summaryText },
  { tag: tags.TAG_PROGRAM_SUMMARY, name: "PROGRAM_SUMMARY", body: summaryText, until: GCC_9 },
];

/** The kinds of counter that gcov-dump calls by another name than their own. */
const COUNTER_NAMES: Record<string, string | undefined> = { paths: "ior" };

/** gcov-dump has no names for the true and false flags. For an arc with only those, it prints a lone `)`. */
const ARC_FLAG_NAMES = [
  [ARC_ON_TREE, "tree"],
  [ARC_FAKE, "fake"],
  [ARC_FALL_THROUGH, "fall"],
] as const;

export function formatOf({ reader: { tag }, level, kinds }: DumpContext): RecordFormat {
  if (tags.counterKindOf(tag) in kinds) return { name: "COUNTERS", body: countersText };
  const known = FORMATS.find((format) => format.tag === tag);
  return known && level >= (known.since ?? 0) && level < (known.until ?? Infinity)
    ? known
    : { name: "UNKNOWN" };
}

function newLine({ reader, prefix }: DumpContext, position = reader.position): string {
  return `\n${prefix(position)}${" ".repeat(14)}`;
}

function* functionText({ reader, level }: DumpContext): Generator<string, void, void> {
  if (!reader.remaining) return yield " placeholder";
  const { ident, linenoChecksum, cfgChecksum } = readFunctionCounts(reader);
  yield ` ident=${ident}, lineno_checksum=0x${hex(linenoChecksum)}`;
  if (level >= GCC_4_7) yield `, cfg_checksum=0x${hex(cfgChecksum)}`;
  if (!reader.remaining) return;
  yield `, \`${reader.string()}'`;
  if (magicOf(reader.bytes) === "gcda") return;
  const artificial = level >= GCC_8 && reader.word();
  yield ` ${reader.string()}:${reader.word()}`;
  if (level >= GCC_8) yield `:${reader.word()}-${reader.word()}`;
  if (level >= GCC_9) yield `:${reader.word()}`;
  if (artificial) yield ", artificial";
}

function* blocksText(dump: DumpContext): Generator<string, void, void> {
  const { reader, level, options } = dump;
  if (level >= GCC_8) return yield ` ${reader.word()} blocks`;
  yield ` ${reader.remaining / 4} blocks`;
  for (let block = 0; options.long && reader.remaining; block++) {
    if (block % 8 === 0) yield `${newLine(dump)}${String(block).padStart(2)}: `;
    yield `${hex(reader.word(), 4)} `;
  }
}

function* arcsText(dump: DumpContext): Generator<string> {
  const { reader } = dump;
  const count = Math.max(reader.remaining - 4, 0) >>> 3;
  yield ` ${count} arcs`;
  if (!dump.options.long) return;
  const block = reader.word();
  for (let arc = 0; arc < count; arc++) {
    if (arc % 4 === 0) yield `${newLine(dump)}block ${block}:`;
    const [to, flags] = [reader.word(), reader.word()];
    const names = ARC_FLAG_NAMES.filter(([flag]) => flags & flag).map(([, name]) => name);
    yield ` ${to}:${hex(flags, 4)}${names.length ? "(" : ""}${names.join(",")}${flags ? ")" : ""}`;
  }
}

function* linesText(dump: DumpContext): Generator<string> {
  const { reader } = dump;
  if (!dump.options.long) return;
  const block = reader.word();
  for (let separator: string | undefined; ;) {
    const start = reader.position;
    const line = reader.word();
    const source = line ? "" : reader.string();
    if (!line && reader.position === start + 8) return;
    if (!line || separator === undefined) yield `${newLine(dump, start)}block ${block}:`;
    yield line ? `${separator ?? ""}${line}` : `\`${source}'`;
    separator = line ? ", " : ":";
  }
}

function* conditionsText(dump: DumpContext): Generator<string> {
  const { reader } = dump;
  yield ` ${reader.remaining >>> 3} conditions`;
  while (dump.options.long && reader.remaining >= 8) {
    // Before GCC 16 the position is that of the entry's end.
    const position = reader.position + (dump.level >= GCC_16 ? 0 : 8);
    yield `${newLine(dump, position)}block ${reader.word()}: ${reader.word()}`;
  }
}

function* countersText(dump: DumpContext): Generator<string> {
  const { reader, options } = dump;
  const { kind, length, offset } = readCounterSpan(reader);
  const { name, rule } = dump.kinds[kind];
  yield ` ${COUNTER_NAMES[name] ?? name} ${length} counts${offset < 0 ? " (all zero)" : ""}`;
  if (!options.long) return;
  // Zeros that the file leaves out get no memory here either.
  let values: BigInt64Array = new BigInt64Array(offset < 0 ? 0 : length);
  for (let i = 0; reader.remaining; i++) values[i] = reader.counter();
  if (options.stable && rule === VALUE_LISTS) values = sortedLists(values);
  const perLine = options.raw ? 1024 : 8;
  for (let i = 0; i < length; i += perLine) {
    // From GCC 13 the position is that of the record's end.
    const position = offset < 0 || dump.level >= GCC_13 ? reader.limit : offset + 8 * i;
    if (!options.raw) yield `${newLine(dump, position)}${String(i).padStart(2)}: `;
    else if (i === 0) yield ": ";
    yield offset < 0
      ? "0 ".repeat(Math.min(perLine, length - i))
      : `${values.subarray(i, i + perLine).join(" ")} `;
  }
}

/** The most common values first, and of those that tie, the largest. */
function sortedLists(values: BigInt64Array): BigInt64Array {
  const lists = readValueLists(values);
  for (const { entries } of lists ?? [])
    entries.sort((a, b) => Number(b.count - a.count || b.value - a.value));
  return lists ? writeValueLists(lists) : values;
}

function* summaryText(dump: DumpContext): Generator<string> {
  const summary = readRecord(dump.reader);
  if (summary?.kind === "summary") yield ` runs=${summary.runs | 0}, sum_max=${summary.sumMax}`;
  if (summary?.kind !== "oldSummary") return;
  const { checksum, counters, runs, sums, histogram } = summary;
  const line = newLine(dump, dump.reader.recordStart);
  yield ` checksum=0x${hex(checksum)}${line}counts=${counters}, runs=${runs}`;
  if (sums) yield `, sum_all=${sums.all}, run_max=${sums.runMax}, sum_max=${sums.sumMax}`;
  if (histogram) yield `${line}counter histogram:`;
  for (const { index, counters, least, sum } of histogram ?? [])
    yield `${line}${String(index).padStart(2)}: num counts=${counters}, min counter=${least}, cum_counter=${sum}`;
}

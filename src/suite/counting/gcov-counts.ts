// Between the counts files of one object and the counters that records hold.
import type { Run } from "../../build/load.js";
import { COUNTER_ARCS, type Counts, type CounterSpan } from "../../gcda/counts.js";
import { expectedCounters } from "../../gcda/match.js";
import { counterKinds } from "../../gcda/profile.js";
import type { CountsRecord } from "../../gcda/records.js";
import { writeCountsRecord } from "../../gcda/write.js";
import { objectChecksum } from "../../gcno/checksum.js";
import type { Notes, NotesFunction } from "../../gcno/notes.js";
import { forMatching } from "../../pipeline/kept-build.js";
import type { Header } from "../../wire/header.js";
import { counterTag, TAG_OBJECT_SUMMARY } from "../../wire/tags.js";
import { GCC_11, GCC_12, GCC_9 } from "../../wire/version.js";
import { WireWriter } from "../../wire/writer.js";
import {
  type CounterSums,
  CountersWriter,
  FunctionKeys,
  holdsFunctions,
  type SpanRule,
  type SummedSpan,
} from "../records/counters.js";

const counters = new CountersWriter();

export class GcovCounts {
  readonly notes: Notes;
  readonly keys: FunctionKeys;
  readonly rule: SpanRule;
  /** By position: whether a program has had the function from this object, rather than from another. */
  private readonly isLinked: Uint8Array;
  /**
   * The kinds of counter and the header come from a file that a program wrote, if any: it may run on another kind of
   * processor.
   */
  private kinds = [COUNTER_ARCS];
  private header?: Header;
  /** A file in which no function ran, and where its summary's two numbers are. */
  private idle?: { bytes: Buffer; at: number };

  constructor(notes: Notes) {
    this.notes = forMatching(notes);
    this.keys = new FunctionKeys(Float64Array.from(notes.functions, (fn) => keyOf(notes, fn)));
    const kinds = counterKinds(notes.header.version);
    this.rule = (kind, earlier, later) => kinds[kind].rule.merge(earlier, later);
    this.isLinked = new Uint8Array(notes.functions.length).fill(Number(notes.clang));
  }

  /** The words are valid until the next call, on any object. */
  countersOf({ counts, matched }: Run): Uint32Array {
    const { view, header } = counts;
    const littleEndian = !header.bigEndian;
    if (!this.header && counts.functions.length > 0) {
      this.header = { ...header };
      this.kinds = counts.functions[0].counters.map(({ kind }) => kind);
    }
    const at = summaryIn(counts);
    counters.start(counts.runs, at === undefined ? 0 : view.getUint32(at + 4, littleEndian));
    for (let position = 0; position < matched.length; position++) {
      const spans = matched[position]?.counters;
      if (!spans?.length) continue;
      this.isLinked[position] = 1;
      if (isZero(view, spans[0])) continue;
      counters.startFunction(position, this.keys.byPosition[position], spans.length);
      for (const { kind, length, offset } of spans) {
        counters.pair(kind, length);
        for (let i = 0, at = offset; i < length; i++, at += 8)
          if (offset < 0) counters.pair(0, 0);
          else counters.pair(view.getUint32(at, littleEndian), view.getUint32(at + 4, littleEndian));
      }
    }
    if (!this.idle && at !== undefined && littleEndian && !holdsFunctions(counters.written()))
      this.idle = { bytes: Buffer.from(new Uint8Array(view.buffer, view.byteOffset, view.byteLength)), at };
    return counters.written();
  }

  /**
   * The counters of a file in which no function ran; undefined for any other. A test runs few of its program's objects,
   * and the files of the rest differ from one test to the next only in their summary.
   */
  countersIfIdle(bytes: Buffer): Uint32Array | undefined {
    if (bytes.length !== this.idle?.bytes.length) return undefined;
    const { bytes: known, at } = this.idle;
    const [runs, highest] = [bytes.readUInt32LE(at), bytes.readUInt32LE(at + 4)];
    known.writeUInt32LE(runs, at);
    known.writeUInt32LE(highest, at + 4);
    if (!known.equals(bytes)) return undefined;
    counters.start(runs, highest);
    return counters.written();
  }

  /** The counts file that the programs themselves would have left. */
  encode(sums: CounterSums): Uint8Array {
    const { header, clang, functions } = this.notes;
    const { level } = header.version;
    const listed = functions.filter(({ counterCount }) => counterCount > 0);
    const writer = new WireWriter(this.header ?? { ...header, checksum: objectChecksum(listed) }, "gcda");
    const summary: CountsRecord =
      level >= GCC_9
        ? { kind: "summary", runs: sums.runs, sumMax: sums.highest }
        : { kind: "oldSummary", scope: "program", checksum: 0, counters: 0, runs: sums.runs };
    // Before GCC 9 a summary describes a whole program. A file may do without one.
    if (!clang && level >= GCC_9) writeCountsRecord(writer, summary);
    functions.forEach((fn, position) => {
      if (fn.counterCount > 0)
        this.writeFunction(writer, fn, sums.functions[position] ?? this.zeros(position));
    });
    if (clang) writeCountsRecord(writer, summary);
    writer.raw(new Uint8Array(clang ? 8 : 4));
    return writer.written();
  }

  /** The spans of a function that did not run. Undefined where a placeholder must stand for it. */
  private zeros(position: number): SummedSpan[] | undefined {
    if (!this.isLinked[position]) return undefined;
    const spans: SummedSpan[] = [];
    for (const kind of this.kinds) {
      const length = expectedCounters(this.notes, this.notes.functions[position], kind);
      if (length === undefined) return undefined;
      spans.push({ kind, words: (NO_COUNTS[length] ??= new Uint32Array(2 * length)) });
    }
    return spans;
  }

  private writeFunction(
    writer: WireWriter,
    fn: NotesFunction,
    spans: readonly SummedSpan[] | undefined,
  ): void {
    if (!spans) return writeCountsRecord(writer, { kind: "placeholder" });
    const { ident, linenoChecksum, cfgChecksum } = fn;
    writeCountsRecord(writer, { kind: "function", ident, linenoChecksum, cfgChecksum });
    const { notes } = this;
    const omitsZeros = !notes.clang && notes.header.version.level >= GCC_11;
    for (const { kind, words } of spans) {
      const isOmitted = omitsZeros && expectedCounters(notes, fn, kind) !== undefined && !words.some(Boolean);
      if (isOmitted) writer.zeroRecord(counterTag(kind), words.byteLength);
      else writer.record(counterTag(kind), () => words.forEach((word) => writer.word(word)));
    }
  }
}

/** Shared lists of zeros, by their number of counters, as most functions of a large object never run. */
const NO_COUNTS: Uint32Array[] = [];

function isZero(view: DataView, { offset, length }: CounterSpan): boolean {
  if (offset >= 0)
    for (let at = offset; at < offset + 8 * length; at += 4) if (view.getUint32(at) !== 0) return false;
  return true;
}

/** Where a file has its number of runs, and then its highest count. From GCC 9 that is its first record. */
function summaryIn({ view, header: { version, bigEndian } }: Counts): number | undefined {
  const at = version.level >= GCC_12 ? 16 : 12;
  const hasSummary =
    version.level >= GCC_9 &&
    view.byteLength >= at + 16 &&
    view.getUint32(at, !bigEndian) === TAG_OBJECT_SUMMARY;
  return hasSummary ? at + 8 : undefined;
}

/**
 * A hash of a function's name and graph, which decide what its counters mean. The compiler's own checksums cannot
 * serve: they change when the function moves, and clang's when anything in its file does.
 */
function keyOf({ functionNames: names, arcs }: Notes, fn: NotesFunction): number {
  let low = fn.conditions.length;
  let high = fn.pathCount;
  const add = (word: number): void => {
    low = Math.imul(low ^ (low >>> 15) ^ word, 0x2c1b3c6d);
    high = Math.imul((high ^ (high >>> 13)) + word, 0x9e3779b1);
  };
  const end = names.endOf(fn.name);
  let at = names.startOf(fn.name);
  for (; at + 4 <= end; at += 4) add(names.view.getInt32(at, true));
  for (; at < end; at++) add(names.view.getUint8(at));
  for (let i = fn.arcsStart; i < fn.arcsEnd; i++) add(arcs[i]);
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

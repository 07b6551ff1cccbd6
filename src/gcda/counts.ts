import type { Header } from "../wire/header.js";

/** The numbers of the counter kinds that coverage needs. Conditions are from GCC 14, paths from 15. */
export const COUNTER_ARCS = 0;
export const COUNTER_CONDITIONS = 8;
export const COUNTER_PATHS = 9;

/** A counts file as an index into its bytes. Counters are read when they are asked for. */
export interface Counts {
  file: string;
  view: DataView;
  header: Header;
  runs: number;
  /** Without the placeholders, which stand for functions that were emitted in another object. */
  functions: FunctionCounts[];
  placeholders: number;
  /** Whether the records end with a zero tag. libgcov writes one; the Linux kernel does not. */
  terminated: boolean;
}

export interface FunctionCounts {
  ident: number;
  linenoChecksum: number;
  cfgChecksum: number;
  counters: CounterSpan[];
}

/** The counters of one kind. */
export interface CounterSpan {
  kind: number;
  length: number;
  /** Where they start in the file, or -1 when all are zero and the file leaves them out. */
  offset: number;
}

export function spanOf(fn: FunctionCounts | undefined, kind: number): CounterSpan | undefined {
  if (fn)
    for (let i = 0; i < fn.counters.length; i++) if (fn.counters[i].kind === kind) return fn.counters[i];
  return undefined;
}

/** Exact below 2^53. */
export function counterValue(counts: Counts, span: CounterSpan, index: number): number {
  if (span.offset < 0) return 0;
  const at = span.offset + 8 * index;
  const littleEndian = !counts.header.bigEndian;
  return counts.view.getUint32(at, littleEndian) + counts.view.getInt32(at + 4, littleEndian) * 2 ** 32;
}

/** All 64 bits, unsigned, for counters that are bit sets. */
export function counterBits(counts: Counts, span: CounterSpan, index: number): bigint {
  if (span.offset < 0) return 0n;
  const bits = counts.view.getBigUint64(span.offset + 8 * index, !counts.header.bigEndian);
  // The low word comes first in both byte orders.
  return counts.header.bigEndian ? BigInt.asUintN(64, (bits << 32n) | (bits >> 32n)) : bits;
}

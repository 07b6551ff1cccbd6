import type { FileData, Header, RawRecord } from "../wire/header.js";

/** A counts file as plain data, record by record. */
export type CountsData = FileData<Header, CountsRecord>;

export type CountsRecord =
  | SummaryRecord
  | OldSummaryRecord
  | FunctionCountsRecord
  | PlaceholderRecord
  | CountersRecord
  | ZerosRecord
  | RawRecord;

/** The object summary, from GCC 9. */
export interface SummaryRecord {
  kind: "summary";
  runs: number;
  sumMax: number;
}

/** A summary before GCC 9. An object that is linked into several programs has one for each. */
export interface OldSummaryRecord {
  kind: "oldSummary";
  scope: "object" | "program";
  /** Tells the programs apart. */
  checksum: number;
  /** How many arc counters there are in the scope. */
  counters: number;
  runs: number;
  /** clang leaves these out. */
  sums?: { all: bigint; runMax: bigint; sumMax: bigint };
  /** From GCC 4.8, and only after `sums`: the buckets that are in use, by ascending index. */
  histogram?: Bucket[];
}

/** The arc counters whose values lie in one range. */
export interface Bucket {
  index: number;
  counters: number;
  least: bigint;
  sum: bigint;
}

/** The file marks the buckets in use with this many words of bits. */
export const HISTOGRAM_WORDS = 8;

export interface FunctionCountsRecord {
  kind: "function";
  ident: number;
  linenoChecksum: number;
  cfgChecksum: number;
  /** Only early LLVM names a function in its counts. */
  name?: string;
}

/** A function that the linker took from another object. */
export interface PlaceholderRecord {
  kind: "placeholder";
}

export interface CountersRecord {
  kind: "counters";
  /** The number of the counter kind; 0 is arcs. */
  counter: number;
  values: BigInt64Array;
}

/** Counters that are all zero, which the file gives as a negative length. */
export interface ZerosRecord {
  kind: "zeros";
  counter: number;
  length: number;
}

import type { FileData, Header, RawRecord } from "../wire/header.js";

/** A counts file as plain data, record by record. */
export type CountsData = FileData<Header, CountsRecord>;

export type CountsRecord =
  SummaryRecord | FunctionCountsRecord | PlaceholderRecord | CountersRecord | ZerosRecord | RawRecord;

/** The object summary, from GCC 9. */
export interface SummaryRecord {
  kind: "summary";
  runs: number;
  sumMax: number;
}

export interface FunctionCountsRecord {
  kind: "function";
  ident: number;
  linenoChecksum: number;
  cfgChecksum: number;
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

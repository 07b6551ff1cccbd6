// What `run` needs from a kind of instrumentation: to read what a test wrote, and to write the sum of many tests.
import type { CounterSums, FunctionKeys, SpanRule } from "../records/counters.js";
import type { LinkedObject } from "../records/store.js";

/** What has a counts file of its own: an object with notes, or a program with a coverage map. */
export interface CountedUnit {
  /** Of the notes or the program, as records hold it. */
  path: string;
  /** The absolute path of the build's own counts file for it. */
  target: string;
  objects: readonly LinkedObject[];
  keys: FunctionKeys;
  rule: SpanRule;
  /** Whether a function that was left by an exception or `exit` may show no count, as with clang's `--coverage`. */
  missesUnwound: boolean;
  /** The counters in a counts file, if it is one of this unit as it is now. They are valid until others are read. */
  countersIn(path: string): Uint32Array | undefined;
  encode(sums: CounterSums): Uint8Array;
}

/** What one test counted in one unit. */
export interface UnitRun {
  unit: CountedUnit;
  /** Where a plain run would have written it. */
  target: string;
  /** As `records/counters.ts` describes them. They are valid until others are read. */
  words: Uint32Array;
}

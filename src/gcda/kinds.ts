import { GCC_4_9, GCC_5, GCC_7, GCC_10, GCC_11, GCC_14, GCC_15, type Version } from "../wire/version.js";
import { BIT_SET, type CounterRule, EARLIEST, SUM } from "./rules.js";
import { DELTA_VOTE, TOP_CALLEES, VALUE_LISTS, VALUE_SLOTS, VOTE } from "./value-rules.js";

export interface CounterKind {
  name: string;
  rule: CounterRule;
}

/** A kind's number is its position among those that a version has: from `since`, and before `until`. */
const KINDS: readonly (CounterKind & { since?: number; until?: number })[] = [
  { name: "arcs", rule: SUM },
  { name: "interval", rule: SUM },
  { name: "pow2", rule: SUM },
  { name: "single", rule: VOTE, until: GCC_10 },
  { name: "topn", rule: VALUE_SLOTS, since: GCC_10, until: GCC_11 },
  { name: "topn", rule: VALUE_LISTS, since: GCC_11 },
  { name: "delta", rule: DELTA_VOTE, until: GCC_7 },
  { name: "indirect_call", rule: VOTE, until: GCC_10 },
  { name: "indirect_call", rule: VALUE_SLOTS, since: GCC_10, until: GCC_11 },
  { name: "indirect_call", rule: VALUE_LISTS, since: GCC_11 },
  { name: "average", rule: SUM },
  { name: "ior", rule: BIT_SET },
  { name: "time_profiler", rule: EARLIEST, since: GCC_4_9 },
  { name: "indirect_call_topn", rule: TOP_CALLEES, since: GCC_5, until: GCC_10 },
  { name: "conditions", rule: BIT_SET, since: GCC_14 },
  { name: "paths", rule: BIT_SET, since: GCC_15 },
];

/** The counter kinds of a version, by their numbers. */
export function counterKinds({ level }: Version): readonly CounterKind[] {
  return KINDS.filter(({ since = 0, until = Infinity }) => level >= since && level < until);
}

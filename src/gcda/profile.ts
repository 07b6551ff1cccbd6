import { FormatError } from "../base/error.js";
import type { Header } from "../wire/header.js";
import { GCC_10, GCC_11, GCC_14, GCC_15, GCC_4_9, GCC_5, GCC_7, type Version } from "../wire/version.js";
import { decodeCounts } from "./decode.js";
import type { CountersRecord, CountsRecord, FunctionCountsRecord, ZerosRecord } from "./records.js";
import { BIT_SET, type CounterRule, EARLIEST, SUM } from "./rules.js";
import { DELTA_VOTE, TOP_CALLEES, VALUE_LISTS, VALUE_SLOTS, VOTE } from "./value-rules.js";
import { encodeCounts } from "./write.js";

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

/** A counts file function by function, in the form that is merged, scaled and compared. */
export interface Profile {
  file: string;
  header: Header;
  kinds: readonly CounterKind[];
  /** The records outside the functions. GCC puts its summaries before them, and clang after. */
  before: CountsRecord[];
  after: CountsRecord[];
  /** Undefined for a placeholder. */
  functions: (ProfileFunction | undefined)[];
  trailer: Uint8Array;
}

export interface ProfileFunction {
  head: FunctionCountsRecord;
  counters: Counters[];
}

export type Counters = CountersRecord | ZerosRecord;

/** Throws a `FormatError` for damage, and for records that no rule says how to add. */
export function readProfile(bytes: Uint8Array, file: string): Profile {
  const { header, records, trailer } = decodeCounts(bytes, file);
  const kinds = counterKinds(header.version);
  const profile: Profile = { file, header, kinds, before: [], after: [], functions: [], trailer };
  const { functions, after } = profile;
  for (const record of records) {
    const isCounters = record.kind === "counters" || record.kind === "zeros";
    if (!isCounters && record.kind !== "function" && record.kind !== "placeholder") {
      (functions.length ? after : profile.before).push(record);
      continue;
    }
    if (after.length)
      throw new FormatError(file, "it has an unknown or misplaced record among its functions");
    if (isCounters) addCounters(profile, record);
    else functions.push(record.kind === "function" ? { head: record, counters: [] } : undefined);
  }
  if (trailer.length === 0 && endsEarly(profile)) throw new FormatError(file, "cut short", bytes.length);
  return profile;
}

/**
 * Whether a file without an end mark, as the Linux kernel writes them, was cut short. All functions of an object have
 * the same kinds of counters, so the last must have as many as the first.
 */
function endsEarly({ functions }: Profile): boolean {
  const kinds = functions.find((fn) => fn)?.counters.length || 1;
  return functions.length === 0 || (functions.at(-1)?.counters.length ?? kinds) < kinds;
}

function addCounters({ file, header, kinds, functions }: Profile, record: Counters): void {
  const fn = functions[functions.length - 1];
  if (!fn) throw new FormatError(file, "it has a function record of an unknown form");
  const kind = kinds.at(record.counter);
  if (!kind) {
    const reason = `it has counters of kind ${record.counter}, which GCC ${header.version.major} is not known to write`;
    throw new FormatError(file, reason);
  }
  // Only the values say how many sites a list has, so libgcov always writes them out.
  const malformed = record.kind === "zeros" ? kind.rule.blank : kind.rule.sites(record.values) === undefined;
  if (malformed)
    throw new FormatError(file, `the ${kind.name} counters of function ${fn.head.ident} are malformed`);
  fn.counters.push(record);
}

export function writeProfile({ header, kinds, before, after, functions, trailer }: Profile): Uint8Array {
  // GCC leaves zeros out from version 11. clang, whose trailer is longer, could not read that.
  const omitsZeros = header.version.level >= GCC_11 && trailer.length === 4;
  const records = [...before];
  for (const fn of functions) {
    records.push(fn?.head ?? { kind: "placeholder" });
    for (const record of fn?.counters ?? [])
      records.push(omitsZeros && !kinds[record.counter].rule.blank ? withoutZeros(record) : record);
  }
  return encodeCounts({ header, records: records.concat(after), trailer });
}

function withoutZeros(record: Counters): Counters {
  if (record.kind === "zeros" || record.values.some((value) => value !== 0n)) return record;
  return { kind: "zeros", counter: record.counter, length: record.values.length };
}

export function counterCount(record: Counters): number {
  return record.kind === "zeros" ? record.length : record.values.length;
}

/** A function's arc counters; none when the file leaves them out as zeros. */
export function arcCounters(fn: ProfileFunction | undefined): BigInt64Array {
  const first = fn?.counters[0];
  return first?.kind === "counters" && first.counter === 0 ? first.values : new BigInt64Array();
}

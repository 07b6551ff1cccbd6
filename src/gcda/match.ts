import { FormatError, TsgcovError } from "../base/error.js";
import { functionName, type Notes, type NotesFunction } from "../gcno/notes.js";
import { GCC_14 } from "../wire/version.js";
import {
  COUNTER_ARCS,
  COUNTER_CONDITIONS,
  COUNTER_PATHS,
  type Counts,
  type FunctionCounts,
} from "./counts.js";

/** Counts that are sound, but come from another compilation than the notes. */
export class StaleCountsError extends TsgcovError {
  override name = "StaleCountsError";

  constructor(
    readonly file: string,
    readonly reason: string,
  ) {
    super(`${file}: ${reason}`);
  }
}

/**
 * The counts of each function of the notes, in the notes' order; undefined for one that the linker
 * took from another object. Throws unless the stamp, each ident and both checksums agree.
 */
export function matchCounts(notes: Notes, counts: Counts): (FunctionCounts | undefined)[] {
  const { functions } = notes;
  if (counts.header.stamp !== notes.header.stamp) {
    throw new StaleCountsError(counts.file, "stale: its stamp is not that of the notes");
  }
  checkComplete(notes, counts);
  const matched = new Array<FunctionCounts | undefined>(functions.length).fill(undefined);
  let byIdentity: Map<string, number> | undefined;
  let next = 0;
  for (let i = 0; i < counts.functions.length; i++) {
    const found = counts.functions[i];
    // Compilers list the functions in the same order in both files. Any other order needs a table.
    while (next < functions.length && !sameFunction(functions[next], found)) next++;
    if (next === functions.length)
      byIdentity ??= new Map(functions.map((fn, index) => [identityOf(fn), index]));
    const index = next < functions.length ? next++ : byIdentity?.get(identityOf(found));
    if (index === undefined) throw unknownFunction(notes, counts, found);
    checkCounters(notes, functions[index], counts, found);
    matched[index] = found;
  }
  return matched;
}

/** An ident has 31 bits, so two functions of a large object can share one. */
function identityOf({ ident, linenoChecksum, cfgChecksum }: NotesFunction | FunctionCounts): string {
  return `${ident} ${linenoChecksum} ${cfgChecksum}`;
}

function unknownFunction(notes: Notes, counts: Counts, found: FunctionCounts): StaleCountsError {
  const fn = notes.functions.find(({ ident }) => ident === found.ident);
  const reason = fn
    ? `the checksums of ${functionName(notes, fn)} are not those of the notes`
    : "it counts a function that the notes lack";
  return new StaleCountsError(counts.file, `stale: ${reason}`);
}

function sameFunction(fn: NotesFunction, found: FunctionCounts): boolean {
  return (
    fn.ident === found.ident &&
    fn.linenoChecksum === found.linenoChecksum &&
    fn.cfgChecksum === found.cfgChecksum
  );
}

/** A file cut between two records shows no damage, only a lack of them. */
function checkComplete(notes: Notes, counts: Counts): void {
  if (counts.terminated) return;
  const listed = counts.functions.length + counts.placeholders;
  if (listed < notes.functions.length || counts.functions.at(-1)?.counters.length === 0) {
    const reason = `cut short: it ends at function ${listed} of ${notes.functions.length}`;
    throw new FormatError(counts.file, reason, counts.view.byteLength);
  }
}

/** How many counters of a kind the notes call for; undefined for kinds that they say nothing about. */
export function expectedCounters(notes: Notes, fn: NotesFunction, kind: number): number | undefined {
  if (kind === COUNTER_ARCS) return fn.counterCount;
  if (notes.header.version.level < GCC_14) return undefined;
  if (kind === COUNTER_CONDITIONS) return 2 * fn.conditions.length;
  return kind === COUNTER_PATHS ? Math.ceil(fn.pathCount / 64) : undefined;
}

function checkCounters(notes: Notes, fn: NotesFunction, counts: Counts, found: FunctionCounts): void {
  for (let i = 0; i < found.counters.length; i++) {
    const { kind, length } = found.counters[i];
    const expected = expectedCounters(notes, fn, kind) ?? length;
    if (length !== expected) {
      const reason = `stale: ${functionName(notes, fn)} has ${length} counters where the notes have ${expected}`;
      throw new StaleCountsError(counts.file, reason);
    }
  }
}

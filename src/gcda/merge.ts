import { FormatError, TsgcovError } from "../base/error.js";
import { readBytes } from "../io/read.js";
import { requireSameBuild } from "./compare.js";
import { type Profile, type ProfileFunction, readProfile, writeProfile } from "./profile.js";
import { scaleProfile } from "./scale.js";
import { mergeSummaries, weighSummaries } from "./summaries.js";

/**
 * Leaves in `total` what libgcov would if the runs of `next` came after its own, and uses `next` up.
 * Throws a `BuildMismatchError` for counts of different builds. With `ignoreStamp`, two compilations whose
 * functions agree pass as one build, and the later stamp is kept, as libgcov does from GCC 12.
 */
export function mergeProfiles(total: Profile, next: Profile, ignoreStamp = false): void {
  requireWhole(total, next);
  requireWhole(next, total);
  requireSameBuild(total, next, ignoreStamp);
  mergeSummaries(total, next);
  total.header.stamp = next.header.stamp;
  next.functions.forEach((later, i) => {
    const earlier = total.functions[i];
    if (earlier && later) mergeFunction(total, earlier, later);
    // Each program that links the object may take other inline functions from it.
    else total.functions[i] = earlier ?? later;
  });
}

/** A file cut between two functions shows it only by lacking both its end mark and what the other has. */
function requireWhole({ file, functions, trailer }: Profile, other: Profile): void {
  if (trailer.length === 0 && other.trailer.length > 0 && functions.length < other.functions.length)
    throw new FormatError(
      file,
      `cut short: it ends at function ${functions.length} of ${other.functions.length}`,
    );
}

function mergeFunction({ kinds }: Profile, earlier: ProfileFunction, later: ProfileFunction): void {
  for (let i = 0; i < later.counters.length; i++) {
    const [was, added] = [earlier.counters[i], later.counters[i]];
    if (added.kind === "zeros") continue;
    if (was.kind === "zeros") earlier.counters[i] = added;
    else was.values = kinds[was.counter].rule.merge(was.values, added.values);
  }
}

/** Makes a profile stand for its runs repeated `weight` times. At 0 nothing ran, so bit sets are cleared too. */
export function weighProfile(profile: Profile, weight: number): void {
  if (weight === 1) return;
  weighSummaries(profile, weight);
  const factor = BigInt(weight);
  if (weight > 0) return scaleProfile(profile, (count) => count * factor);
  for (const record of profile.functions.flatMap((fn) => fn?.counters ?? [])) {
    if (record.kind === "zeros") continue;
    const { rule } = profile.kinds[record.counter];
    record.values = rule.blank?.(rule.sites(record.values) ?? 0) ?? record.values.fill(0n);
  }
}

/** The bytes of the counts file that libgcov would leave after the runs of all these files of one object. */
export function sumCounts(paths: readonly string[]): Uint8Array {
  const [first, ...rest] = paths;
  if (first === undefined) throw new TsgcovError("there are no counts files to sum");
  const total = readProfile(readBytes(first), first);
  for (const path of rest) mergeProfiles(total, readProfile(readBytes(path), path));
  return writeProfile(total);
}

import { requireSameBuild } from "./compare.js";
import type { Profile } from "./profile.js";
import { SUM } from "./rules.js";

/**
 * Leaves in `later` only the runs that were added to `earlier`, a state of the same file. False where it has less of
 * something, and so cannot hold all of `earlier`. Throws a `BuildMismatchError` for counts of different builds.
 *
 * Bit sets and times stay, since adding those twice changes nothing. So do lists of common values, which cannot be
 * taken apart: their proportions, which are all that an optimizer reads, hold when they are added twice.
 */
export function subtractProfile(later: Profile, earlier: Profile): boolean {
  requireSameBuild(later, earlier, false);
  let holdsAll = true;
  for (const record of [...later.before, ...later.after]) {
    const was = [...earlier.before, ...earlier.after].find(({ kind }) => kind === record.kind);
    if ("runs" in record && was && "runs" in was) record.runs = (record.runs - was.runs) >>> 0;
    if (record.kind === "summary" && was?.kind === "summary")
      record.sumMax = (record.sumMax - was.sumMax) >>> 0;
  }
  earlier.functions.forEach((fn, i) =>
    fn?.counters.forEach((was, position) => {
      if (was.kind === "zeros" || earlier.kinds[was.counter].rule !== SUM) return;
      const now = later.functions[i]?.counters[position];
      const values = now?.kind === "counters" ? now.values : new BigInt64Array(was.values.length);
      was.values.forEach((value, at) => (values[at] -= value));
      holdsAll &&= values.every((value) => value >= 0n);
    }),
  );
  return holdsAll;
}

import { requireSameBuild } from "../gcda/compare.js";
import { type FunctionOverlap, type Overlap, overlapFunctions, shareOf, sumOfArcs } from "../gcda/overlap.js";
import type { Profile } from "../gcda/profile.js";
import { largestArcCount } from "../gcda/scale.js";
import { awaitInputWriters, loadProfile, matchInputs, pathOf } from "./inputs.js";
import { attempt, type Log } from "./log.js";
import { namingFunctions } from "./notes.js";

/** Hot: an arc has more than the threshold's share of its profile. Zero: no arc ran. */
export type Heat = "hot" | "cold" | "zero";

export interface ObjectOverlap extends Overlap {
  /** The path within the folders. */
  name: string;
  /** Undefined on a side that lacks the object. */
  heat: (Heat | undefined)[];
  functions: FunctionOverlap[];
}

/** Compares two folders of counts, or two files. An object from two different builds counts as two objects. */
export function overlapCounts(
  paths: readonly [string, string],
  threshold: number,
  log: Log,
): ObjectOverlap[] {
  awaitInputWriters(paths);
  // A share needs the total of its whole profile. So each file is read twice, rather than all being held in memory.
  const totals = [0, 0];
  const objects = [...matchInputs(paths).objects].map(([object, sides]) => ({
    object,
    readable: sides.filter((side) => {
      const profile = attempt(log, () => loadProfile(pathOf(paths[side], object), log));
      if (profile) totals[side] += Number(sumOfArcs(profile));
      return profile;
    }),
  }));
  return objects.flatMap(({ object, readable }) => {
    const [first, second] = paths.map((path, side) =>
      readable.includes(side) ? loadProfile(pathOf(path, object), log) : undefined,
    );
    const name = object ? `./${object}` : paths[0];
    const overlapOf = (...pair: ProfilePair): ObjectOverlap => ({
      name,
      ...compare(pair, totals, threshold),
    });
    if (first && second && areComparable(first, second, log)) return overlapOf(first, second);
    return [first && overlapOf(first, undefined), second && overlapOf(undefined, second)].filter(
      (alone) => alone !== undefined,
    );
  });
}

/** An object's counts in each of the two profiles; undefined in one that lacks it. */
type ProfilePair = [Profile | undefined, Profile | undefined];

/** Whether two files count the same functions; if not, that is logged. Stamps may differ, as nothing is added here. */
function areComparable(first: Profile, second: Profile, log: Log): boolean {
  const known = log.problems.length;
  attempt(log, () => namingFunctions(() => requireSameBuild(first, second, true)));
  return log.problems.length === known;
}

function compare(pair: ProfilePair, totals: number[], threshold: number): Omit<ObjectOverlap, "name"> {
  const functions = pair[0] && pair[1] ? overlapFunctions(pair[0], pair[1], totals) : [];
  const [a, b] = pair.map((profile, side) => shareOf(profile && sumOfArcs(profile), totals[side]));
  const heat = pair.map((profile, side) => profile && heatOf(profile, totals[side] * threshold));
  return { common: functions.reduce((sum, { common }) => sum + common, 0), shares: [a, b], heat, functions };
}

function heatOf(profile: Profile, hotAbove: number): Heat {
  const largest = largestArcCount(profile);
  if (largest === 0n) return "zero";
  return largest > hotAbove ? "hot" : "cold";
}

import { requireSameBuild } from "../../gcda/compare.js";
import {
  type FunctionOverlap,
  type Overlap,
  overlapFunctions,
  shareOf,
  sumOfArcs,
} from "../../gcda/overlap.js";
import type { Profile } from "../../gcda/profile.js";
import { largestArcCount } from "../../gcda/scale.js";
import { matchInputs, loadProfile, pathOf, awaitInputWriters } from "./inputs.js";
import { attempt, type Log } from "./log.js";
import { namingFunctions } from "./names.js";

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
  const totals = [0, 0];
  const objects = [...matchInputs(paths).objects].map(([object, sides]) => ({
    object,
    sides: sides.filter((side) => {
      const profile = attempt(log, () => loadProfile(pathOf(paths[side], object), log));
      if (profile) totals[side] += Number(sumOfArcs(profile));
      return profile;
    }),
  }));
  return objects.flatMap(({ object, sides }) => {
    const pair = paths.map((path, side) =>
      sides.includes(side) ? loadProfile(pathOf(path, object), log) : undefined,
    );
    const [first, second] = pair;
    const pairs =
      first && second && comparable(first, second, log)
        ? [pair]
        : [
            [first, undefined],
            [undefined, second],
          ];
    const name = object ? `./${object}` : paths[0];
    return pairs
      .filter((some) => some[0] ?? some[1])
      .map((some) => ({ name, ...compare(some, totals, threshold) }));
  });
}

/** Nothing is added here, so two compilations of the same code may be compared. */
function comparable(first: Profile, second: Profile, log: Log): boolean {
  const known = log.problems.length;
  attempt(log, () => namingFunctions(() => requireSameBuild(first, second, true)));
  return log.problems.length === known;
}

function compare(
  pair: (Profile | undefined)[],
  totals: number[],
  threshold: number,
): Omit<ObjectOverlap, "name"> {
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

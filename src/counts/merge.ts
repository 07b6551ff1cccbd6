import { mergeProfiles, weighProfile } from "../gcda/merge.js";
import type { Profile } from "../gcda/profile.js";
import { loadProfile, pathOf } from "./inputs.js";
import type { Log } from "./log.js";
import { namingFunctions } from "./notes.js";
import { writeObjects } from "./outputs.js";

export interface MergeOptions {
  output: string;
  /** How many times the runs of each input count. */
  weights?: readonly number[];
  ignoreStamp?: boolean;
}

/** Adds files, or folders file by file, and gives the paths written. It holds two files in memory at a time. */
export function mergeCounts(paths: readonly string[], options: MergeOptions, log: Log): string[] {
  const { output, weights, ignoreStamp } = options;
  return writeObjects(paths, output, log, () => (object, [first, ...rest]) => {
    const load = (position: number): Profile => {
      const profile = loadProfile(pathOf(paths[position], object), log);
      weighProfile(profile, weights?.[position] ?? 1);
      return profile;
    };
    const total = load(first);
    namingFunctions(() => {
      for (const position of rest) mergeProfiles(total, load(position), ignoreStamp);
    }, [pathOf(output, object)]);
    return total;
  });
}

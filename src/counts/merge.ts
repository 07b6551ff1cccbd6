import { orDamage, TsgcovError } from "../base/error.js";
import { BuildMismatchError } from "../gcda/compare.js";
import { subtractProfile } from "../gcda/difference.js";
import { mergeProfiles, weighProfile } from "../gcda/merge.js";
import { type Profile, readProfile, writeProfile } from "../gcda/profile.js";
import { loadProfile, pathOf } from "./inputs.js";
import { type Log, warnOnce } from "./log.js";
import { namingFunctions, notesBeside } from "./notes.js";
import { writeObjects } from "./outputs.js";

export interface MergeOptions {
  output: string;
  /** Set for the default output, where only earlier results lie. */
  isOwnOutput?: boolean;
  /** How many times the runs of each input count. */
  weights?: readonly number[];
  ignoreStamp?: boolean;
}

/** Adds files, or folders file by file, and gives the paths written. It holds two files in memory at a time. */
export function mergeCounts(paths: readonly string[], options: MergeOptions, log: Log): string[] {
  const { output, weights, ignoreStamp } = options;
  return writeObjects(paths, output, log, () => (object, [first, ...rest], isReplacing) => {
    const load = (position: number): Profile => {
      const profile = loadProfile(pathOf(paths[position], object), log);
      weighProfile(profile, weights?.[position] ?? 1);
      return profile;
    };
    const total = load(first);
    const path = pathOf(output, object);
    return namingFunctions(() => {
      for (const position of rest) mergeProfiles(total, load(position), ignoreStamp);
      return isReplacing ? withCountsAt(path, total, options, log) : total;
    }, [path]);
  });
}

/**
 * The output holds counts that are not among the inputs. Beside their notes they are that build's own runs, and are
 * added. Elsewhere they are mostly an earlier result, which may be replaced if no run is lost by it.
 */
function withCountsAt(path: string, total: Profile, options: MergeOptions, log: Log): Profile {
  const existing = orDamage(() => loadProfile(path, log));
  if (options.isOwnOutput || existing instanceof Error) return total;
  const stamp = notesBeside(path)?.header.stamp;
  const content = writeProfile(total);
  if (Buffer.compare(content, writeProfile(existing)) === 0) {
    if (stamp !== undefined)
      warnOnce(log, "repeated", `${path}: it holds this very sum already, so nothing was added`);
    return total;
  }
  if (stamp === existing.header.stamp) {
    mergeProfiles(existing, total, options.ignoreStamp);
    return existing;
  }
  // Counts that do not fit the notes beside them are stale, and a program would overwrite them too.
  if (stamp !== undefined) return total;
  if (losesRuns(readProfile(content, path), existing))
    throw new TsgcovError(
      `${path}: it holds runs that the inputs lack. Name the output as an input too, to add them, or delete it.`,
    );
  warnOnce(log, "replaced", `${path}: it was replaced, and not added to, as it is not among the inputs`);
  return total;
}

/** Counts of another build could not have been added. */
function losesRuns(result: Profile, replaced: Profile): boolean {
  try {
    return !subtractProfile(result, replaced);
  } catch (error) {
    if (error instanceof BuildMismatchError) return false;
    throw error;
  }
}

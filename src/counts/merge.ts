import { orDamage, TsgcovError } from "../base/error.js";
import { BuildMismatchError } from "../gcda/compare.js";
import { subtractProfile } from "../gcda/difference.js";
import { mergeProfiles, weighProfile } from "../gcda/merge.js";
import { type Profile, readProfile, writeProfile } from "../gcda/profile.js";
import { quickSum } from "../gcda/quick-sum.js";
import { loadProfile, pathOf, readCountsFile } from "./inputs.js";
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
  return writeObjects(paths, output, log, () => (object, positions, isReplacing) => {
    const files = positions.map((at) => ({ path: pathOf(paths[at], object), weight: weights?.[at] ?? 1 }));
    const path = pathOf(output, object);
    return namingFunctions(() => {
      const sum = sumOf(files, ignoreStamp, log);
      return isReplacing ? withCountsAt(path, sum, files[0].path, options, log) : sum;
    }, [path]);
  });
}

interface WeightedFile {
  path: string;
  weight: number;
}

/** The counts file that holds the runs of all these. They are added by `quickSum` for as long as it takes them. */
function sumOf([first, ...rest]: WeightedFile[], ignoreStamp: boolean | undefined, log: Log): Uint8Array {
  const load = ({ path, weight }: WeightedFile, bytes: Buffer): Profile => {
    const profile = loadProfile(path, log, bytes);
    weighProfile(profile, weight);
    return profile;
  };
  let bytes = readCountsFile(first.path);
  let total = first.weight === 1 && rest.length > 0 ? undefined : load(first, bytes);
  for (const file of rest) {
    const added = readCountsFile(file.path);
    const sum = !total && file.weight === 1 && quickSum(bytes, added);
    if (sum) bytes = sum;
    else mergeProfiles((total ??= load(first, bytes)), load(file, added), ignoreStamp);
  }
  return total ? writeProfile(total) : bytes;
}

/**
 * The output holds counts that are not among the inputs. Beside their notes they are that build's own runs, and are
 * added. Elsewhere they are mostly an earlier result, which may be replaced if no run is lost by it.
 * `sum` is that of the inputs, and messages call it `sumName`. Gives what the output is to hold.
 */
function withCountsAt(
  path: string,
  sum: Uint8Array,
  sumName: string,
  options: MergeOptions,
  log: Log,
): Uint8Array {
  if (options.isOwnOutput) return sum;
  const existing = orDamage(() => loadProfile(path, log));
  if (existing instanceof Error) {
    warnOnce(log, "unreadable", `${path}: it was replaced, as it could not be added to: ${existing.reason}`);
    return sum;
  }
  const stamp = notesBeside(path)?.header.stamp;
  if (Buffer.compare(sum, writeProfile(existing)) === 0) {
    if (stamp !== undefined)
      warnOnce(log, "repeated", `${path}: it holds this very sum already, so nothing was added`);
    return sum;
  }
  if (stamp === existing.header.stamp) {
    mergeProfiles(existing, readProfile(sum, sumName), options.ignoreStamp);
    return writeProfile(existing);
  }
  // Counts that do not fit the notes beside them are stale, and a program would overwrite them too.
  if (stamp !== undefined) return sum;
  if (losesRuns(readProfile(sum, path), existing))
    throw new TsgcovError(
      `${path}: it holds runs that the inputs lack. Name the output as an input too, to add them, or delete it.`,
    );
  warnOnce(log, "replaced", `${path}: it was replaced, and not added to, as it is not among the inputs`);
  return sum;
}

/** Whether `replaced` has a run that `result` lacks. Counts of another build have none that could have been added. */
function losesRuns(result: Profile, replaced: Profile): boolean {
  try {
    return !subtractProfile(result, replaced);
  } catch (error) {
    if (error instanceof BuildMismatchError) return false;
    throw error;
  }
}

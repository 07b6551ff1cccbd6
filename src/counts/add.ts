// Adds runs to the counts files of a build, all of them or none.
import { grouped, withHighest } from "../base/lists.js";
import { countsAt, writeTogether } from "../gcda/journal/stage.js";
import { mergeProfiles, weighProfile } from "../gcda/merge.js";
import { type Profile, writeProfile } from "../gcda/profile.js";
import { resolvedPath } from "../io/resolved.js";
import { GCC_9 } from "../wire/version.js";
import { loadProfile } from "./inputs.js";
import { attemptOrStop, type Log } from "./log.js";
import { namingFunctions, notesBeside } from "./notes.js";

export interface Addition {
  /** The counts file to add to. It need not exist. */
  path: string;
  /** Called once, when that file's turn comes. */
  load: () => Profile;
}

export interface AddOptions {
  /** How many times the runs that are in the files already count. */
  fileWeight?: number;
  ignoreStamp?: boolean;
  /** Overwrite a file of another build, as a running program does. Otherwise that is a problem. */
  replaceStale?: boolean;
}

/** Gives the paths written. An addition that is damaged, or of another build, is logged and left out. */
export function addCounts(additions: readonly Addition[], options: AddOptions, log: Log): string[] {
  // Two spellings of one path must not overwrite each other.
  const byFile = grouped(additions, ({ path }) => resolvedPath(path));
  if (byFile.length === 0) return [];
  return writeTogether({ files: byFile.map(([{ path }]) => path) }, function* () {
    for (const same of byFile) {
      const { path } = same[0];
      const runs = same.flatMap(({ load }) => attemptOrStop(log, load) ?? []);
      const replacement = attemptOrStop(log, () => {
        if (runs.length === 0) return undefined;
        const before = countsAt(path);
        const total = sumWithFile(
          path,
          before?.length ? loadProfile(path, log) : undefined,
          runs,
          options,
          log,
        );
        return total && { path, content: writeProfile(total), before };
      });
      if (replacement) yield replacement;
    }
  });
}

/** The counts that the file is to hold. Undefined if none of the runs is of its build. */
function sumWithFile(
  path: string,
  existing: Profile | undefined,
  runs: Profile[],
  options: AddOptions,
  log: Log,
): Profile | undefined {
  const { fileWeight = 1, ignoreStamp, replaceStale } = options;
  if (existing && replaceStale && !runs.some((run) => buildOf(run) === buildOf(existing!)))
    existing = undefined;
  if (existing) weighProfile(existing, fileWeight);
  const total = existing ?? (ignoreStamp ? runs[0] : firstOfLikeliestBuild(path, runs));
  const added = runs.filter(
    (run) =>
      run === total ||
      attemptOrStop(log, () => {
        namingFunctions(() => mergeProfiles(total, run, ignoreStamp), [path]);
        return true;
      }),
  );
  // A device does not count its runs, but libgcov will not add to a file without a summary. Before GCC 9 a
  // summary has another form, with a checksum of the whole program.
  if (total.before.length + total.after.length === 0 && total.header.version.level >= GCC_9)
    total.before.push({ kind: "summary", runs: 0, sumMax: 0 });
  return added.length > 0 ? total : undefined;
}

function buildOf({ header, functions }: Profile): string {
  return `${header.version.text} ${header.stamp} ${header.checksum} ${functions.length}`;
}

/**
 * The run that the others are added to, where there is no file yet. A log may mix versions of the firmware, so it is
 * one of the build whose notes lie beside `path`, or else of the build with the most runs.
 */
function firstOfLikeliestBuild(path: string, runs: Profile[]): Profile {
  const builds = grouped(runs, buildOf);
  if (builds.length === 1) return runs[0];
  const stamp = notesBeside(path)?.header.stamp;
  const current = withHighest(builds, ([run]) => Number(run.header.stamp === stamp));
  return withHighest(current, (build) => build.length)[0][0];
}

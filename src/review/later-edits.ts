// Finds the sources that were edited after they were measured, even where no line has moved.
//
// Notes hold no checksum of a source, so a source that is newer than its notes counts as edited, as it would for
// `make`. But a checkout or a copy gives new times too. Such a source is accepted where there are signs of one, and git
// does not show an edit.
import { cached, compareText, countBelow } from "../base/lists.js";
import { isBuiltInPlace } from "../build/in-place.js";
import { changed } from "../coverage/compact.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { checkoutsAround } from "../git/checkout.js";
import { askGit, listFiles } from "../git/run.js";
import { dirname, relative, resolve } from "../io/paths.js";
import { isFile, statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import type { PassOptions } from "../passes/context.js";
import type { Inputs } from "../pipeline/inputs.js";
import type { Collected } from "../pipeline/judge.js";
import { type IsBuilt, LOST_TEXT } from "./review.js";

/** Files that are copied or unpacked together get their times in any order, and at most so far apart. */
const COPYING_MS = 1000;
/** How far back the commit of a build is looked for. */
const MOST_COMMITS = 1000;

interface EditOptions {
  passes: PassOptions;
  /** Whether the sources in other tools' reports are checked too, against the times of those reports. */
  checksReports?: boolean;
}

/** A source of the report. Times are in milliseconds. */
interface TimedSource {
  file: FileCoverage;
  /** Absolute. */
  path: string;
  modifiedAt: number;
  measuredAt: number;
}

/**
 * Gives each edited source the digest `LOST_TEXT`, by which gates and later readers of the JSON know it, and adds it
 * to the `problems`.
 */
export async function markLaterEdits(
  { coverage, problems }: Collected,
  inputs: Inputs,
  { passes, checksReports }: EditOptions,
): Promise<{ coverage: Coverage; isBuilt: IsBuilt }> {
  const { root } = coverage;
  const builtAt = buildTimes(inputs);
  const times = checksReports ? new Map([...reportTimes(inputs), ...builtAt]) : builtAt;
  // The passes have found those whose lines have moved.
  const edited = new Set(problems.flatMap(({ kind, file }) => (kind === "source-edited" ? file : [])));
  const sources = coverage.files.flatMap((file): TimedSource | [] => {
    const path = resolve(root, file.path);
    const [measuredAt, stats] = [times.get(path), times.has(path) ? statOf(path) : undefined];
    return stats ? { file, path, modifiedAt: stats.mtimeMs, measuredAt: measuredAt! } : [];
  });
  const newer = sources.filter(({ modifiedAt, measuredAt }) => modifiedAt > measuredAt);
  const wasCopied = copyTest(sources, newer.length, inputs);
  const differsInGit = gitComparison();
  const isEdited = async (source: TimedSource): Promise<boolean> => {
    const differs = differsInGit(source);
    if (differs !== undefined)
      return differs || !(process.env.CI || newer.length === sources.length || wasCopied(source));
    if (!wasCopied(source)) return true;
    return (await import("./unmeasured-changes.js")).endsInNewFunction(source.file, coverage, passes);
  };
  for (const source of newer) {
    const file = source.file.path;
    if (edited.has(file) || !(await isEdited(source))) continue;
    edited.add(file);
    problems.push({ kind: "source-edited", file, detail: "it was written after it was compiled" });
  }
  problems.sort((a, b) => compareText(a.kind, b.kind));
  const files = coverage.files.map((file) =>
    edited.has(file.path) ? changed(file, { digest: LOST_TEXT }) : file,
  );
  return {
    coverage: { ...coverage, files },
    isBuilt: ({ path, digest }) => digest !== undefined || builtAt.has(resolve(root, path)),
  };
}

/** When each measured source was compiled, in the oldest object that has it, by its absolute path. */
function buildTimes({ measurement }: Inputs): Map<string, number> {
  const times = new Map<string, number>();
  for (const { path, builtAt, hasCode } of measurement.sources)
    if (hasCode) times.set(path, Math.min(builtAt, times.get(path) ?? Infinity));
  return times;
}

/** For each source that another tool's report has, and so without a digest: when the newest report was written. */
function reportTimes({ paths, imported, exported = [] }: Inputs): Map<string, number> {
  const reports = paths.flatMap((path) => statOf(path) ?? []).filter((stats) => stats.isFile());
  if (reports.length === 0) return new Map();
  const time = reports.reduce((newest, { mtimeMs }) => Math.max(newest, mtimeMs), 0) + COPYING_MS;
  const sources = [
    ...imported.flatMap(({ path, digest }) => (digest === undefined ? path : [])),
    ...exported.map(({ paths: [path] }) => path),
  ];
  return new Map(sources.map((path) => [path, time]));
}

/**
 * Gives a test of whether a copy explains a source's new time. A copy writes its files in one burst, so the source must
 * have come with its notes or with most other sources. A build that lies where it was made is no copy, except in CI,
 * where one job restores the files of another.
 */
function copyTest(
  sources: readonly TimedSource[],
  newerCount: number,
  inputs: Inputs,
): (source: TimedSource) => boolean {
  const isMost = (count: number): boolean => count > 1 && 2 * count > sources.length;
  const times = sources
    .flatMap(({ modifiedAt, measuredAt }) => [modifiedAt, measuredAt])
    .sort((a, b) => a - b);
  const burstEnds = times.filter((time, i) => times[i + 1] - time > COPYING_MS);
  const burstOf = (time: number): number => countBelow(burstEnds, time);
  const sourcesIn = new Array<number>(burstEnds.length + 1).fill(0);
  for (const { modifiedAt } of sources) sourcesIn[burstOf(modifiedAt)]++;
  let isInPlace: boolean | undefined;
  return ({ modifiedAt, measuredAt }) => {
    const cameWithNotes = burstOf(modifiedAt) === burstOf(measuredAt);
    if (process.env.CI) return cameWithNotes || isMost(newerCount);
    return (
      (cameWithNotes || isMost(sourcesIn[burstOf(modifiedAt)])) && !(isInPlace ??= hasBuildInPlace(inputs))
    );
  };
}

function hasBuildInPlace({ root, paths, objects }: Inputs): boolean {
  if (objects.length === 0) return false;
  return paths.some((path) =>
    [root, isFile(path) ? dirname(path) : path].some(
      (folder) => folder !== "/" && isBuiltInPlace(path, realPath(resolve(folder))),
    ),
  );
}

/**
 * Gives a test of whether a source differs from the last commit that was made before it was measured. Its answer is
 * undefined where git cannot say: it does not track the source, or has no commit that old.
 */
function gitComparison(): (source: TimedSource) => boolean | undefined {
  const tops = new Map<string, string | undefined>();
  const checkouts = new Map<string, Checkout>();
  return ({ path, measuredAt }) => {
    const real = realPath(path);
    const top = cached(tops, dirname(real), () => checkoutsAround(dirname(real))[0]);
    if (top === undefined) return undefined;
    const { tracked, history, changedSince } = cached(checkouts, top, () => readCheckout(top));
    const name = relative(top, real);
    const commit = history.find(({ time }) => time <= measuredAt)?.id;
    if (!tracked.has(name) || commit === undefined) return undefined;
    return cached(changedSince, commit, () => {
      const names = askGit(top, "diff", "--name-only", "--no-renames", "-z", commit, "--");
      return names === undefined ? undefined : new Set(names.split("\0"));
    })?.has(name);
  };
}

interface Checkout {
  tracked: Set<string>;
  /** HEAD and its first parents. */
  history: { time: number; id: string }[];
  /** The files that differ from a commit, for those commits that were asked about. */
  changedSince: Map<string, Set<string> | undefined>;
}

function readCheckout(top: string): Checkout {
  const log = askGit(top, "rev-list", "--timestamp", "--first-parent", `-${MOST_COMMITS}`, "HEAD");
  const history = (log?.split("\n") ?? []).map((line) => {
    const [seconds, id] = line.split(" ");
    return { time: 1000 * Number(seconds), id };
  });
  return { tracked: new Set(listFiles(top)), history, changedSince: new Map() };
}

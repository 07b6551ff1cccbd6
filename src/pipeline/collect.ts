import { basename, resolve } from "../io/paths.js";
import { append, compareText } from "../base/lists.js";
import { exclude } from "../coverage/exclude.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { settle } from "../coverage/settle.js";
import { TsgcovError } from "../wire/error.js";
import { type Filter, makeFilter, relativeTo } from "../build/filter.js";
import { gather, type Gathered, type GatherOptions } from "./gather.js";
import { locateOptions } from "../build/locate.js";
import type { Problem } from "../build/problem.js";
import { SourcePass } from "../passes/source-pass.js";
import type { MarkerOptions } from "../source/markers.js";

/** Each option is the `report` flag of the same name. */
export interface CollectOptions extends MarkerOptions {
  /** Keep the sources under this folder. By default, the project that the build belongs to. */
  root?: string;
  /** gcov's own counts: no markers, no folding, every branch. */
  raw?: boolean;
  exceptionBranches?: boolean;
  separateInstances?: boolean;
  /** False to ignore the exclusion markers in comments. */
  markers?: boolean;
  include?: readonly string[];
  exclude?: readonly string[];
  excludeLinesByPattern?: readonly RegExp[];
  excludeBranchesByPattern?: readonly RegExp[];
  /** Tried on each function's assembler name and on its demangled name. */
  excludeFunction?: readonly RegExp[];
  /** Recorded folders, and where they are now. */
  pathMap?: readonly { from: string; to: string }[];
  jobs?: number;
  /** Hears how many of the objects have been read. */
  onProgress?: (done: number, total: number) => void;
}

export interface Collected {
  coverage: Coverage;
  /** Sorted. The coverage holds all that could be used. */
  problems: Problem[];
}

/**
 * Reads build folders, notes and counts files, lcov files and JSON reports into one model. Throws a
 * `TsgcovError` when there is nothing to read, or when the root and the filters leave nothing.
 */
export async function collect(paths: readonly string[], options: CollectOptions = {}): Promise<Collected> {
  const { gathered, filter } = await survey(paths, options);
  return refine(gathered, filter, options);
}

/** The first half of `collect`: all that the inputs hold, and the filter to apply. */
export async function survey(
  paths: readonly string[],
  options: CollectOptions,
  { watched, onStart }: Pick<GatherOptions, "watched" | "onStart"> = {},
): Promise<{ gathered: Gathered; filter: Filter; leftOut?: Filter }> {
  const { raw = false, jobs, onProgress } = options;
  const gathered = await gather(paths, {
    ...locateOptions(options),
    exceptionBranches: raw || options.exceptionBranches === true,
    separateInstances: raw || options.separateInstances === true,
    watched: watched && basename(watched),
    jobs,
    onProgress,
    onStart,
  });
  const leftOut = raw || options.include?.length ? undefined : gathered.leftOut;
  const filter = await makeFilter(gathered.root, options.include ?? [], options.exclude ?? [], leftOut);
  return { gathered, filter, leftOut };
}

/** The second half: filters, markers and patterns. */
export async function refine(
  gathered: Gathered,
  filter: Filter,
  options: CollectOptions,
): Promise<Collected> {
  const { root, built } = gathered;
  const problems = [...gathered.problems];
  const kept = gathered.files.filter(({ path }) => !filter(path));
  if (kept.length === 0) checkNotAllFiltered(gathered, filter);
  const { excludeLinesByPattern: excludeLines = [], excludeBranchesByPattern: excludeBranches = [] } =
    options;
  const pass = new SourcePass(
    { ...options, markers: !options.raw && options.markers !== false, excludeLines, excludeBranches },
    problems,
  );
  const ambiguous = new Set(
    problems.filter(({ kind }) => kind === "ambiguous-source").map(({ file }) => resolve(file)),
  );
  let files = kept.map((file) => {
    const expected = built.has(file.path) && !ambiguous.has(file.path);
    return pass.apply({ ...settle(file), path: relativeTo(root, file.path) }, file.path, expected);
  });
  if (options.excludeFunction?.length) files = await withoutFunctions(files, options.excludeFunction);
  for (const { path, lines } of files) {
    if (lines.counts.some((count) => count > Number.MAX_SAFE_INTEGER))
      problems.push({ kind: "inexact", file: path });
  }
  if (gathered.neverRan) problems.push({ kind: "never-ran", file: root });
  return { coverage: { root, files }, problems: distinct(problems) };
}

function checkNotAllFiltered({ files, compiled }: Gathered, filter: Filter): void {
  const byReason = new Map<string, string[]>();
  for (const path of new Set([...files.map((file) => file.path), ...compiled])) {
    const reason = filter(path);
    if (reason) append(byReason, reason, path);
  }
  if (byReason.size === 0) return;
  const reasons = [...byReason].map(
    ([reason, paths]) => `\n  ${paths.length} ${reason}, such as ${paths[0]}`,
  );
  throw new TsgcovError(
    `every source was filtered out:${reasons.join("")}\n  Check --root, --include, --exclude and --path-map.`,
  );
}

async function withoutFunctions(
  files: readonly FileCoverage[],
  patterns: readonly RegExp[],
): Promise<FileCoverage[]> {
  const { demangler } = await import("../io/demangle.js");
  const demangle = await demangler(
    files.flatMap((file) => file.functions.flatMap((fn) => fn.instances.map(({ name }) => name))),
  );
  const matches = ({ name }: { name: string }): boolean =>
    patterns.some((pattern) => pattern.test(name) || pattern.test(demangle(name)));
  return files.map((file) => exclude(file, { functions: (fn) => fn.instances.some(matches) }));
}

/** In an order that does not depend on the threads, each once. */
function distinct(problems: readonly Problem[]): Problem[] {
  const byText = new Map(
    problems.map((problem) => [`${problem.kind} ${problem.file} ${problem.detail}`, problem]),
  );
  return [...byText].sort(([a], [b]) => compareText(a, b)).map(([, problem]) => problem);
}

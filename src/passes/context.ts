import { cached } from "../base/lists.js";
import type { Glob } from "../build/filter.js";
import type { Problem } from "../build/problem.js";
import type { Listings } from "../io/walk.js";
import type { Measurement } from "../measure/measurement.js";
import { SourcesByPath } from "../measure/source-table.js";
import type { Reader } from "../source/c/reader.js";
import {
  findMarkers,
  type LineRange,
  type MarkerOptions,
  type Markers,
  mayHoldMarkers,
} from "../source/markers.js";
import { SourceStore } from "../source/store.js";
import { Sanitizers } from "./sanitizers.js";
import { readerFor } from "./units.js";
import { Verdicts } from "./verdicts.js";

/** What decides how a build is counted. Each option is the `report` flag of the same name. */
export interface PassOptions extends MarkerOptions {
  /** gcov's own counts: no markers, no folding, every branch. */
  raw?: boolean;
  exceptionBranches?: boolean;
  separateInstances?: boolean;
  /** Counts the code that was never compiled as missed. */
  countUncompiled?: boolean;
  /** False to ignore the exclusion markers in comments. */
  markers?: boolean;
  excludeLinesByPattern?: readonly RegExp[];
  excludeBranchesByPattern?: readonly RegExp[];
  /** Tried on each function's assembler name and on its demangled name. */
  excludeFunction?: readonly RegExp[];
  /** How the sources are read where their text is quoted. No figure depends on it. */
  sourceEncoding?: string;
}

export function keepsInstancesApart({ raw, separateInstances }: PassOptions): boolean {
  return raw === true || separateInstances === true;
}

/** What the passes on functions are told. Plain data, so that it can go to another thread. */
export interface FunctionPassSettings {
  options: PassOptions;
  root: string;
  /** False when no output names branches or uncompiled code, which saves reading most of the source. */
  showsSource: boolean;
  /** False when no output names the branches of a function that never ran. */
  namesUnreached: boolean;
  /** The folders that need not be read again. */
  listings: Listings | undefined;
  /** What `--foreign` names: a dependency, whose macros are a library's. */
  foreign?: readonly Glob[];
}

/** All that a pass on functions may look at. It lasts for one report. */
export interface FunctionPassContext extends FunctionPassSettings {
  measurement: Measurement;
  /** Whether a source is in the report, by its absolute path. */
  isReported: (path: string) => boolean;
  sources: SourceStore;
  /** The sources of `measurement`. */
  byPath: SourcesByPath;
  /** Reads C and C++ as it was compiled. All passes share it, and with it the headers that it has read. */
  reader: Reader;
  sanitizers: Sanitizers;
  /** Whether each source is still the text that was compiled. */
  verdicts: Verdicts;
  exclusions: Exclusions;
  /** Hears of all that the passes leave out. Only `--explain` listens. */
  onLeftOut?: (item: LeftOut) => void;
}

/**
 * All that a pass on files may look at. Of `measurement` it may use only the sources, as other threads hold functions
 * too.
 */
export interface PassContext extends FunctionPassContext {
  /** Whether any file came from an lcov file or another report. */
  hasReports: boolean;
  problems: Problem[];
}

export function functionPassContext(
  settings: FunctionPassSettings,
  measurement: Measurement,
  isReported: (path: string) => boolean,
  sources = new SourceStore(),
): FunctionPassContext {
  const byPath = new SourcesByPath(measurement.sources);
  const verdicts = new Verdicts(measurement, byPath, sources);
  const exclusions = new Exclusions(sources, settings.options);
  const { root, listings, foreign } = settings;
  const reader = readerFor({ root, listings, foreign, sources: measurement.sources }, sources);
  return {
    ...settings,
    measurement,
    isReported,
    sources,
    byPath,
    reader,
    sanitizers: new Sanitizers(byPath, listings),
    verdicts,
    exclusions,
  };
}

/** For further functions of the same build. It goes on with the texts and headers that `context` has read. */
export function contextForBatch(context: FunctionPassContext, measurement: Measurement): FunctionPassContext {
  const { sources, byPath, options } = context;
  const verdicts = new Verdicts(measurement, byPath, sources);
  return { ...context, measurement, verdicts, exclusions: new Exclusions(sources, options) };
}

/**
 * The settings as plain data. The options of a caller have further fields, such as listeners, which cannot go to
 * another thread.
 */
export function settingsOf({
  options,
  root,
  showsSource,
  namesUnreached,
  listings,
  foreign,
}: PassContext): FunctionPassSettings {
  const own = {
    raw: options.raw,
    exceptionBranches: options.exceptionBranches,
    separateInstances: options.separateInstances,
    countUncompiled: options.countUncompiled,
    markers: options.markers,
    marker: options.marker,
    markerPrefix: options.markerPrefix,
    excludeLinesByPattern: options.excludeLinesByPattern,
    excludeBranchesByPattern: options.excludeBranchesByPattern,
    excludeFunction: options.excludeFunction,
    sourceEncoding: options.sourceEncoding,
  } satisfies Record<keyof PassOptions, unknown>;
  return { options: own, root, showsSource, namesUnreached, listings, foreign };
}

export interface LeftOut {
  /** Absolute. */
  path: string;
  line: number;
  what: "function" | "line" | "branch";
  /** Such as "added by the compiler for exceptions". */
  reason: string;
}

/** What the user has asked to leave out of each source, by markers and by patterns. Paths are absolute. */
export class Exclusions {
  private readonly markers = new Map<string, Markers | undefined>();

  constructor(
    private readonly sources: SourceStore,
    private readonly options: PassOptions,
  ) {}

  /** Undefined where the source has none, or where they are turned off. */
  markersOf(path: string): Markers | undefined {
    const { options } = this;
    if (options.raw || options.markers === false) return undefined;
    return cached(this.markers, path, () => {
      const source = this.sources.get(path);
      const mayHold = source && mayHoldMarkers(source.bytes, options);
      return mayHold ? findMarkers(source.text, path, options) : undefined;
    });
  }

  /** Takes the markers that another thread has found. */
  setMarkers(path: string, markers: Markers | undefined): void {
    this.markers.set(path, markers);
  }

  /** The lines whose text holds a match of any of the patterns. */
  linesMatching(path: string, patterns: readonly RegExp[] = []): LineRange[] {
    const lines = patterns.length > 0 ? (this.sources.get(path)?.text.split("\n") ?? []) : [];
    return lines.flatMap((text, i): LineRange[] => (matchesAny(patterns, text) ? [[i + 1, i + 1]] : []));
  }
}

/** Unlike `test`, `search` neither reads nor moves the position that a pattern with the `g` flag keeps. */
export function matchesAny(patterns: readonly RegExp[], text: string): boolean {
  return patterns.some((pattern) => text.search(pattern) >= 0);
}

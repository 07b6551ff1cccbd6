import type { Problem } from "../build/problem.js";
import type { Measurement } from "../measure/measurement.js";
import type { Verdict } from "../source/compiled-text.js";
import type { MarkerOptions } from "../source/markers.js";
import type { SourceStore } from "../source/store.js";
import type { Exclusions } from "./exclusions.js";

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
}

export function keepsInstancesApart({ raw, separateInstances }: PassOptions): boolean {
  return raw === true || separateInstances === true;
}

/** All that a pass may look at. It lasts for one report. */
export interface PassContext {
  options: PassOptions;
  root: string;
  measurement: Measurement;
  /** Whether a source is in the report, by its absolute path. */
  isReported: (path: string) => boolean;
  /** False when no output names branches or uncompiled code, which saves reading most of the source. */
  showsSource: boolean;
  /** False when no output names the branches of a function that never ran. */
  namesUnreached: boolean;
  /** Whether any file came from an lcov file or another report. */
  hasReports: boolean;
  sources: SourceStore;
  /** Whether a source is still the text that was compiled. Undefined if it cannot be read, or no notes name it. */
  verdictOf: (path: string) => Verdict | undefined;
  exclusions: Exclusions;
  problems: Problem[];
  /** Hears of all that the passes leave out. Only `--explain` listens. */
  onLeftOut?: (item: LeftOut) => void;
}

export interface LeftOut {
  /** Absolute. */
  path: string;
  line: number;
  what: "function" | "line" | "branch";
  /** Such as "added by the compiler for exceptions". */
  reason: string;
}

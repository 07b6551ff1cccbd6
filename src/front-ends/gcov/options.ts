/** What a gcov command line can ask for. */

/** Which prime paths to spell out. */
export interface PathChoice {
  covered: boolean;
  uncovered: boolean;
}

export interface FunctionFilter {
  pattern: RegExp;
  keep: boolean;
}

const SWITCHES = {
  allBlocks: false,
  branches: false,
  branchCounts: false,
  colors: false,
  conditions: false,
  debug: false,
  demangle: false,
  filterOnDemangled: false,
  functionSummaries: false,
  hashNames: false,
  help: false,
  hotness: false,
  humanReadable: false,
  json: false,
  longNames: false,
  noOutput: false,
  preservePaths: false,
  primePaths: false,
  progress: false,
  relativeOnly: false,
  stdout: false,
  unconditional: false,
  verbose: false,
  version: false,
};

export type Switch = keyof typeof SWITCHES;

export type GcovOptions = typeof SWITCHES & {
  inputs: string[];
  objectPath: string;
  sourcePrefix: string;
  /** In command-line order: the last one that matches a function decides. */
  filters: FunctionFilter[];
  /** Whether a function that no filter matches is kept: true unless there is an `--include`. */
  keepUnmatched: boolean;
  pathsAsLines: PathChoice;
  pathsAsSource: PathChoice;
};

export function defaultOptions(): GcovOptions {
  return {
    ...SWITCHES,
    inputs: [],
    objectPath: "",
    sourcePrefix: "",
    filters: [],
    keepUnmatched: true,
    pathsAsLines: { covered: false, uncovered: false },
    pathsAsSource: { covered: false, uncovered: false },
  };
}

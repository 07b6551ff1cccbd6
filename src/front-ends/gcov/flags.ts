/** gcov's flags in each release: their spellings, their help, and the options that they set. */
import type { GcovOptions, Switch } from "./options.js";
import { compilePosixRegex } from "./posix-regex.js";

/** A command line that gcov would refuse. */
export class GcovUsageError extends Error {}

export interface GcovFlag {
  /** Each letter is a short name. */
  short?: string;
  long: string[];
  /** The value's name in the help text. Without it, the flag takes none. */
  value?: string;
  /** Makes the value optional; it must then be attached with `=`. */
  defaultValue?: string;
  /** The first gcov that has the flag. */
  since?: number;
  help: string;
  apply: (options: GcovOptions, value: string) => void;
}

/** The flags of one release's gcov. */
export function flagsOf(major: number): GcovFlag[] {
  // gcov 11 gave -j to JSON, and -H to what -j had meant.
  const [json, humanReadable] = major >= 11 ? ["ji", "H"] : ["i", "j"];
  const flags: GcovFlag[] = [
    toggle("a", "all-blocks", "allBlocks", "List each block under its line"),
    toggle("b", "branch-probabilities", "branches", "List branches and calls, and sum them up"),
    toggle("c", "branch-counts", "branchCounts", "Give branches as counts, not as percentages"),
    toggle("u", "unconditional-branches", "unconditional", "List arcs that are a block's only way out too"),
    toggle("g", "conditions", "conditions", "List condition coverage (MC/DC)", 14),
    toggle("e", "prime-paths", "primePaths", "Sum up prime path coverage", 15),
    pathListing("prime-paths-lines", "pathsAsLines", "line numbers"),
    pathListing("prime-paths-source", "pathsAsSource", "source text"),
    toggle("f", "function-summaries", "functionSummaries", "Sum up each function as well as each file"),
    filter("include", true, "Keep the functions whose name matches"),
    filter("exclude", false, "Drop the functions whose name matches"),
    toggle("M", "filter-on-demangled", "filterOnDemangled", "Match those against C++ names as written", 15),
    toggle("m", "demangled-names", "demangle", "Show C++ names as written"),
    toggle("r", "relative-only", "relativeOnly", "Leave out sources with an absolute path"),
    {
      short: "s",
      long: ["source-prefix"],
      value: "DIR",
      help: "Take DIR off the front of source paths",
      apply: (options, value) => (options.sourcePrefix = value),
    },
    {
      short: "o",
      long: ["object-directory", "object-file"],
      value: "PATH",
      help: "The folder of the notes and counts, or their object file",
      apply: (options, value) => (options.objectPath = value),
    },
    {
      short: json,
      long: ["json-format"],
      help: "Write one .gcov.json.gz for each input, not listings",
      apply: (options) => Object.assign(options, { json: true, noOutput: false }),
    },
    toggle("t", "stdout", "stdout", "Print the listings or JSON instead of writing files"),
    toggle("n", "no-output", "noOutput", "Print the summaries only"),
    toggle("l", "long-file-names", "longNames", "Start each listing's name with that of the input"),
    toggle("p", "preserve-paths", "preservePaths", "Name listings by the whole path, with # for /"),
    toggle("x", "hash-filenames", "hashNames", "Add the MD5 of the path to each listing's name"),
    toggle(humanReadable, "human-readable", "humanReadable", "Shorten counts, as in 24.6k"),
    toggle("k", "use-colors", "colors", "Colour the lines that did not run in full"),
    toggle("q", "use-hotness-colors", "hotness", "Colour the lines that ran most"),
    toggle("w", "verbose", "verbose", "Add block numbers to blocks and branches"),
    toggle("d", "display-progress", "progress", "Count the inputs off as they are read"),
    toggle("D", "debug", "debug", "Print every block's and line's count to stderr", 11),
    toggle("v", "version", "version", "Print the version"),
    toggle("h", "help", "help", "Print this text"),
  ];
  return flags.filter(({ since = 0 }) => major >= since);
}

function toggle(short: string, long: string, key: Switch, help: string, since?: number): GcovFlag {
  return { short, long: [long], since, help, apply: (options) => (options[key] = true) };
}

function filter(long: string, keep: boolean, help: string): GcovFlag {
  function apply(options: GcovOptions, value: string): void {
    const pattern = compilePosixRegex(value);
    if (!pattern) throw new GcovUsageError(`--${long}: '${value}' is not an extended regular expression`);
    options.filters.push({ pattern, keep });
    if (keep) options.keepUnmatched = false;
  }
  return { long: [long], value: "REGEX", since: 15, help, apply };
}

function pathListing(long: string, key: "pathsAsLines" | "pathsAsSource", form: string): GcovFlag {
  function apply(options: GcovOptions, value: string): void {
    if (!["covered", "uncovered", "both"].includes(value)) {
      throw new GcovUsageError(`--${long} takes 'covered', 'uncovered' or 'both', not '${value}'`);
    }
    options.primePaths = true;
    options[key].covered ||= value !== "uncovered";
    options[key].uncovered ||= value !== "covered";
  }
  const help = `List paths as ${form}: uncovered (default), covered or both`;
  return { long: [long], value: "WHICH", defaultValue: "uncovered", since: 15, help, apply };
}

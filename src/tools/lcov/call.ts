/** What lcov, geninfo and genhtml share: how a call starts, what it says on its way, and how it ends. */
import { isUnusable, type Problem } from "../../build/problem.js";
import { printable } from "../../base/words.js";
import { gateFailure } from "../../coverage/gates.js";
import type { FileCoverage } from "../../coverage/model.js";
import { totalsOf } from "../../coverage/totals.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { TsgcovError } from "../../wire/error.js";
import { parseArguments } from "../front-end/arguments.js";
import { flagsOf } from "../front-end/flags.js";
import { helpText } from "../front-end/help.js";
import type { FrontEnd, Host } from "../front-end/host.js";
import { type Entry, Settings } from "../front-end/settings.js";
import { FILTERS, type Setting, type Tool } from "./flags.js";
import { readLcovrc } from "./lcovrc.js";

/** Callers choose their flags by this, and those of 1.16 work too. Some allow nothing after the number. */
const VERSION = "LCOV version 2.0";

/** The kinds of `--ignore-errors` under which the real tools go on past an input that they cannot use. */
const INPUT_ERRORS = ["gcov", "graph", "corrupt", "format", "mismatch", "missing", "empty"];

export interface Call {
  settings: Settings<Setting>;
  operands: string[];
  host: Host;
  /** Where the lines of progress go. */
  progress: (text: string) => void;
}

/** A tool's command line, around the part that does its work. */
export function frontEnd(tool: Tool, work: (call: Call) => number | Promise<number>): FrontEnd {
  return async (args, host) => {
    const flags = flagsOf(...tool.flags);
    const { entries, operands } = parseArguments(args, flags, "perl");
    const commandLine = new Settings(entries);
    // -v was --version until lcov 2 made it --verbose.
    const wantsVersion = commandLine.isOn("version") || args.join(" ") === "-v";
    if (commandLine.isOn("help")) host.print(helpText(tool, flags));
    else if (wantsVersion) host.print(`${tool.name}: ${VERSION}\n`);
    else {
      // A flag replaces the whole list that the config has for it.
      const config = readLcovrc(tool, commandLine, host.warn).filter(
        ({ setting }) => !commandLine.isOn(setting),
      );
      const settings = new Settings([...config, ...entries].flatMap(withListsSplit));
      settings.checkUnused(host);
      return work({ settings, operands, host, progress: host.print });
    }
    return 0;
  };
}

/** Gives each value of `--filter a,b` and `--ignore-errors a,b` an entry of its own. */
function withListsSplit(entry: Entry<Setting>): Entry<Setting>[] {
  if (entry.setting !== "filter" && entry.setting !== "ignoreErrors") return [entry];
  const values = entry.value.toLowerCase().match(/[^,\s]+/g) ?? [];
  return values.map((value) => {
    const isUsed = entry.setting !== "filter" || [...FILTERS.markers, FILTERS.missingSources].includes(value);
    const setting = isUsed ? entry.setting : FILTERS.byDefault.includes(value) ? "byDefault" : "refused";
    return { ...entry, setting, value, source: `${entry.source} ${value}` };
  });
}

/** Whether `-q` was given fewer than `times` times. */
export function isHeard({ settings }: Call, times = 1): boolean {
  return settings.all("quiet").length < times;
}

/** Prints progress, unless the call is quiet. */
export function inform(call: Call, text: string): void {
  if (isHeard(call)) call.progress(`${text.split("\n").map(printable).join("\n")}\n`);
}

/** Progress gives way to a tracefile on standard output. */
export function writingTo(call: Call, output: string): Call {
  return output === STANDARD_OUTPUT ? { ...call, progress: call.host.printError } : call;
}

/** Whether the call is to go on after one of these kinds of error. */
export function goesOnAfter({ settings }: Call, kinds: readonly string[]): boolean {
  if (settings.isOn("keepGoing") || !settings.isOn("stopOnError", true)) return true;
  return settings.values("ignoreErrors").some((kind) => kinds.includes(kind));
}

/** Names the problems. Throws when an input was lost, unless the call allows that, so that nothing is written. */
export function checkProblems(call: Call, problems: readonly Problem[]): void {
  call.host.printProblems(problems);
  if (problems.some(isUnusable) && !goesOnAfter(call, INPUT_ERRORS))
    throw new TsgcovError("nothing was written. To go on without those inputs, give --keep-going.");
}

/** The files with only the kinds of coverage that the real tool would show. */
export function shownIn({ settings }: Call, files: readonly FileCoverage[]): FileCoverage[] {
  const unwanted = {
    ...(!settings.isOn("functions", true) && { functions: [] }),
    ...(!settings.isOn("branches") && { branches: [] }),
    ...(!settings.isOn("conditions") && { conditions: [] }),
    ...(settings.isOn("forgetTestNames") && { tests: undefined }),
    paths: [],
  };
  return files.map((file) => ({ ...file, ...unwanted }));
}

/** Applies `--fail-under-lines` and `--fail-under-branches`, and gives the exit code. */
export function applyGates({ settings, host }: Call, files: readonly FileCoverage[]): number {
  const [leastLines = 0, leastBranches = 0] = [
    settings.number("leastLines"),
    settings.number("leastBranches"),
  ];
  if (leastLines + leastBranches === 0) return 0;
  const { lines, branches } = totalsOf(files);
  const failures = [
    leastLines > 0 && lines.total === 0
      ? "there are no lines to cover"
      : gateFailure("line", lines, leastLines),
    gateFailure("branch", branches, leastBranches),
  ].filter((failure) => failure !== undefined);
  if (leastBranches > 0 && branches.total === 0) host.warn("the gate for branches passes, as there are none");
  failures.forEach((failure) => host.complain(failure));
  return failures.length > 0 ? 1 : 0;
}

/** What lcov, geninfo and genhtml share: how a call starts, what it says on its way, and how it ends. */
import { TsgcovError } from "../../base/error.js";
import { printable } from "../../base/words.js";
import { isUnusable, type Problem } from "../../build/problem.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { parseArguments } from "../common/arguments.js";
import { flagsOf } from "../common/flags.js";
import { helpText } from "../common/help.js";
import type { FrontEnd, Host } from "../common/host.js";
import { type Entry, Settings } from "../common/settings.js";
import { FILTERS, type LcovSetting, type Tool } from "./flags.js";
import { readLcovrc } from "./lcovrc.js";

/** Scripts choose their flags by the version; those of 1.16 work too. Some scripts allow nothing after the number. */
const VERSION = "LCOV version 2.0";

/** The kinds of `--ignore-errors` under which the real tools go on past an input that they cannot use. */
const INPUT_ERRORS = ["gcov", "graph", "corrupt", "format", "mismatch", "missing", "empty"];

/** One call of lcov, geninfo or genhtml. */
export interface ToolCall {
  settings: Settings<LcovSetting>;
  operands: string[];
  host: Host;
  /** Where the lines of progress go. */
  progress: (text: string) => void;
}

/** A tool's command line, around the part that does its work. */
export function frontEnd(tool: Tool, work: (call: ToolCall) => number | Promise<number>): FrontEnd {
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
function withListsSplit(entry: Entry<LcovSetting>): Entry<LcovSetting>[] {
  if (entry.setting !== "filter" && entry.setting !== "ignoreErrors") return [entry];
  const values = entry.value.toLowerCase().match(/[^,\s]+/g) ?? [];
  return values.map((value) => {
    const isUsed = entry.setting !== "filter" || [...FILTERS.markers, ...FILTERS.others].includes(value);
    const setting = isUsed ? entry.setting : value === "function" ? "byDefault" : "refused";
    return { ...entry, setting, value, source: `${entry.source} ${value}` };
  });
}

/** How often `-q` was given. */
export function quietness({ settings }: ToolCall): number {
  return settings.all("quiet").length;
}

/** Prints progress, unless the call is quiet. */
export function inform(call: ToolCall, text: string): void {
  if (quietness(call) === 0) call.progress(`${text.split("\n").map(printable).join("\n")}\n`);
}

/** The call with its progress on standard error, if the tracefile goes to standard output. */
export function writingTo(call: ToolCall, output: string): ToolCall {
  return output === STANDARD_OUTPUT ? { ...call, progress: call.host.printError } : call;
}

/** Whether the call is to go on after one of these kinds of error. */
export function goesOnAfter({ settings }: ToolCall, kinds: readonly string[]): boolean {
  if (settings.isOn("keepGoing") || !settings.isOn("stopOnError", true)) return true;
  return settings.values("ignoreErrors").some((kind) => kinds.includes(kind));
}

/** Names the problems. Throws when an input was lost, unless the call allows that, so that nothing is written. */
export function checkProblems(call: ToolCall, problems: readonly Problem[]): void {
  call.host.printProblems(problems);
  if (problems.some(isUnusable) && !goesOnAfter(call, INPUT_ERRORS))
    throw new TsgcovError("nothing was written. To go on without those inputs, give --keep-going.");
}

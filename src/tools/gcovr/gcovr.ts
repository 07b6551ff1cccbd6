/** gcovr's command line: read, write each output, apply the gates, and exit with gcovr's bits. */
import { isUnusable } from "../../build/problem.js";
import type { FileCoverage } from "../../coverage/model.js";
import { totalsOf } from "../../coverage/totals.js";
import { currentFolder, fromNative, resolve } from "../../io/paths.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { TsgcovError } from "../../wire/error.js";
import { parseArguments } from "../front-end/arguments.js";
import { deleteCounts } from "../front-end/delete.js";
import { flagsOf } from "../front-end/flags.js";
import { type Described, helpText } from "../front-end/help.js";
import type { FrontEnd, Host } from "../front-end/host.js";
import { type Entry, Settings } from "../front-end/settings.js";
import { writeOutput } from "../front-end/write.js";
import { readConfig } from "./config.js";
import { METRIC_NAMES, percentOf } from "./figures.js";
import { FLAGS, type Setting } from "./flags.js";
import { FORMATS, type GcovrFormat, planLayout, TEXT } from "./formats.js";
import { planInputs, readInputs } from "./inputs.js";
import { summary } from "./text.js";

/** The release whose layouts are written. Callers choose their flags by it. */
const VERSION = "gcovr 8.7";

const GCOVR: Described = {
  name: "gcovr",
  usage: "[OPTIONS] [SEARCH_PATH...]",
  examples: [
    "-r . build --print-summary --cobertura coverage.xml",
    "-a 'shard-*.json' --html-details pages/",
  ],
};

const EXIT_READ_ERROR = 64;
const EXIT_WRITE_ERROR = 128;

const GATES = [
  { setting: "leastLines", metric: "line", exitBit: 2 },
  { setting: "leastBranches", metric: "branch", exitBit: 4 },
  { setting: "leastConditions", metric: "condition", exitBit: 8 },
  { setting: "leastFunctions", metric: "function", exitBit: 16 },
] as const;

export const gcovr: FrontEnd = async (args, host) => {
  const flags = flagsOf<Setting>(FLAGS);
  const { entries, operands } = parseArguments(args, flags, "python");
  const commandLine = new Settings(entries);
  if (commandLine.isOn("help")) host.print(helpText(GCOVR, flags));
  else if (commandLine.isOn("version")) host.print(`${VERSION}\n\nThis is tsgcov, standing in for gcovr.\n`);
  else {
    const folder = currentFolder();
    const searched = operands.map((value): Entry<Setting> => ({
      setting: "searchPath",
      isOn: true,
      value,
      source: value,
      folder,
    }));
    return run(new Settings([...(await readConfig(commandLine)), ...entries, ...searched]), host);
  }
  return 0;
};

async function run(settings: Settings<Setting>, host: Host): Promise<number> {
  settings.checkUnused(host);
  const inputs = planInputs(settings, host);
  const layout = planLayout(settings);
  const outputs = planOutputs(settings, host);
  const gates = GATES.map((gate) => ({ ...gate, least: settings.number(gate.setting) ?? 0 }));

  // Up to here an error is one of usage.
  let exitOnError = EXIT_READ_ERROR;
  try {
    const { files, problems, countsFiles } = await readInputs(
      inputs,
      outputs.some(({ format }) => format.showsSource),
    );
    host.printProblems(problems);
    if (problems.some(isUnusable) && !goesOnWithout(settings))
      throw new TsgcovError(
        "nothing was written. To go on without those inputs, give --gcov-ignore-errors=all.",
      );
    if (files.length === 0)
      host.warn(`no source is left. Check the search paths, the filters and the root, ${inputs.root}.`);

    exitOnError = EXIT_WRITE_ERROR;
    for (const { format, path } of outputs) {
      const content = await format.render({ root: inputs.root, files, settings, layout, host }, path);
      if (content !== undefined) await writeOutput(path, content, host);
    }
    if (settings.isOn("summary")) host.print(summary(files));
    // Only now, so that an error in writing loses no counts.
    if (settings.isOn("delete") && !deleteCounts(countsFiles, host).isComplete) return EXIT_WRITE_ERROR;
    return gates.reduce((bits, gate) => (failsGate(files, gate, host) ? bits | gate.exitBit : bits), 0);
  } catch (error) {
    if (!(error instanceof TsgcovError)) throw error;
    host.complain(error.message);
    return exitOnError;
  }
}

/** A missing source is only ever a warning, so allowing that allows nothing more. */
function goesOnWithout(settings: Settings<Setting>): boolean {
  return settings.values("ignoreErrors").some((kind) => kind !== "source_not_found");
}

/** A format that names no file takes `--output`, or standard output. Only a folder there can serve several. */
function planOutputs(settings: Settings<Setting>, host: Host): { format: GcovrFormat; path: string }[] {
  const asked = FORMATS.filter((format) => format.settings.some((setting) => settings.isOn(setting)));
  const fallback = settings.last("output");
  const isFolder = (entry?: Entry): boolean => fromNative(entry?.value ?? "").endsWith("/");
  let isFallbackUsed = false;
  const outputs = (asked.length > 0 ? asked : [TEXT]).flatMap((format) => {
    const entries = format.settings.flatMap((setting) => settings.last(setting) ?? []);
    const own = entries.find(({ value }) => value !== "");
    if (!own && isFallbackUsed && !isFolder(fallback)) {
      host.warn(`${entries[0].source} is not written, as it has no file of its own`);
      return [];
    }
    isFallbackUsed ||= !own;
    const target = own ?? fallback;
    if (!target || target.value === STANDARD_OUTPUT) return { format, path: STANDARD_OUTPUT };
    const name = typeof format.fileName === "string" ? format.fileName : format.fileName(settings);
    return { format, path: resolve(target.folder, target.value, isFolder(target) ? name : "") };
  });
  if (fallback && !isFallbackUsed)
    host.warn(`${fallback.source} is not used, as each format names its own file`);
  return outputs;
}

function failsGate(
  files: readonly FileCoverage[],
  { metric, least }: (typeof GATES)[number] & { least: number },
  host: Host,
): boolean {
  if (least === 0) return false;
  // A report without lines is one that lost them. A program may well have no branches.
  const percent = percentOf(totalsOf(files)[METRIC_NAMES[metric]]) ?? (metric === "line" ? 0 : 100);
  if (percent < least)
    host.complain(
      `Failed minimum ${metric} coverage (got ${percent.toFixed(1)}%, minimum ${Number.isInteger(least) ? least.toFixed(1) : least}%)`,
    );
  return percent < least;
}

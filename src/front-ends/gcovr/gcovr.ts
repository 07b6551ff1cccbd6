/** gcovr's command line: read, write each output, apply the gates, and exit with gcovr's bits. */
import { TsgcovError } from "../../base/error.js";
import { isUnusable } from "../../build/problem.js";
import { currentFolder, fromNative, resolve } from "../../io/paths.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { parseArguments } from "../common/arguments.js";
import { deleteCounts, writeOutput } from "../common/files.js";
import { flagsOf } from "../common/flags.js";
import { type Described, helpText } from "../common/help.js";
import type { FrontEnd, Host } from "../common/host.js";
import { type Entry, Settings } from "../common/settings.js";
import { readConfig } from "./config.js";
import { FLAGS, type GcovrSetting } from "./flags.js";
import { FORMATS, type GcovrFormat, TEXT } from "./formats.js";
import { applyGates, planGates } from "./gates.js";
import { planInputs, readPlanned } from "./inputs.js";
import { planLayout } from "./layout.js";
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

export const gcovr: FrontEnd = async (args, host) => {
  const flags = flagsOf<GcovrSetting>(FLAGS);
  const { entries, operands } = parseArguments(args, flags, "python");
  const commandLine = new Settings(entries);
  if (commandLine.isOn("help")) host.print(helpText(GCOVR, flags));
  else if (commandLine.isOn("version")) host.print(`${VERSION}\n\nThis is tsgcov, standing in for gcovr.\n`);
  else {
    const folder = currentFolder();
    const searched = operands.map((value): Entry<GcovrSetting> => ({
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

async function run(settings: Settings<GcovrSetting>, host: Host): Promise<number> {
  settings.checkUnused(host);
  const inputs = planInputs(settings, host);
  const layout = planLayout(settings);
  const outputs = planOutputs(settings, host);
  const gates = planGates(settings);

  // An error in the plans above is one of usage, and exits with 1. Later errors have codes of their own.
  let exitOnError = EXIT_READ_ERROR;
  try {
    const { files, problems, countsFiles } = await readPlanned(
      inputs,
      outputs.some(({ format }) => format.showsSource),
    );
    host.printProblems(problems);
    if (problems.some(isUnusable) && !allowsUnusableInputs(settings))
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
    // The counts are deleted last, so that an error in writing loses none.
    if (settings.isOn("delete") && !deleteCounts(countsFiles, host).isComplete) return EXIT_WRITE_ERROR;
    return applyGates(gates, files, host);
  } catch (error) {
    if (!(error instanceof TsgcovError)) throw error;
    host.complain(error.message);
    return exitOnError;
  }
}

/** A missing source is only ever a warning here, so `source_not_found` allows nothing more. */
function allowsUnusableInputs(settings: Settings<GcovrSetting>): boolean {
  return settings.values("ignoreErrors").some((kind) => kind !== "source_not_found");
}

/**
 * Which formats a call writes, and where. A format that names no file takes `--output`, or standard output. Only a
 * folder there can serve several.
 */
function planOutputs(settings: Settings<GcovrSetting>, host: Host): { format: GcovrFormat; path: string }[] {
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

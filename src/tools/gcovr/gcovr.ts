/** gcovr's command line: read, write each output, apply the gates, and exit with gcovr's bits. */
import { isUnusable } from "../../build/problem.js";
import { currentFolder } from "../../io/paths.js";
import { TsgcovError } from "../../wire/error.js";
import { parseArguments } from "../front-end/arguments.js";
import { deleteCounts } from "../front-end/delete.js";
import { flagsOf } from "../front-end/flags.js";
import { type Described, helpText } from "../front-end/help.js";
import type { FrontEnd, Host } from "../front-end/host.js";
import { type Entry, Settings } from "../front-end/settings.js";
import { writeOutput } from "../front-end/write.js";
import { readConfig } from "./config.js";
import { FLAGS, type Setting } from "./flags.js";
import { applyGates, planGates } from "./gates.js";
import { planInputs, readPlanned } from "./inputs.js";
import { planLayout } from "./layout.js";
import { planOutputs } from "./outputs.js";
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
function allowsUnusableInputs(settings: Settings<Setting>): boolean {
  return settings.values("ignoreErrors").some((kind) => kind !== "source_not_found");
}

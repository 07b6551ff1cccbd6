/** Reads and writes tracefiles. */
import type { FileCoverage } from "../../coverage/model.js";
import { join } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { lcovText } from "../../report/lcov.js";
import { TsgcovError } from "../../wire/error.js";
import { expandGlob } from "../front-end/glob.js";
import { measure, type Read, sumReports } from "../front-end/read.js";
import { STANDARD_OUTPUT, writeOutput } from "../front-end/write.js";
import { applyGates, type Call, checkProblems, inform, shownIn } from "./call.js";
import { FILTERS } from "./flags.js";
import { exclusionOptions, onDisk, type Patterns, type Rename, renamer } from "./sources.js";
import { summary } from "./summary.js";

/** The tracefiles that the operands stand for: each is a file, a glob, or a folder of `.info` files. */
export async function findTracefiles(operands: readonly string[]): Promise<string[]> {
  if (operands.length === 0) throw new TsgcovError("name a tracefile");
  const globs = operands.map((path) => (statOf(path)?.isDirectory() ? join(path, "*.info") : path));
  return (await Promise.all(globs.map(expandGlob))).flat();
}

/** Sums the tracefiles, and keeps the sources that the call and `patterns` ask for. */
export async function readTracefiles(
  call: Call,
  paths: readonly string[],
  patterns?: Patterns,
): Promise<FileCoverage[]> {
  const { files, problems } = await read(call, paths, renamer(call.settings, patterns));
  checkProblems(call, problems);
  return shownIn(call, files);
}

/** The capture has applied the markers, so the sources are read again only on request. */
function read({ settings, host }: Call, paths: readonly string[], rename: Rename): Read | Promise<Read> {
  const markers = settings.values("filter").some((name) => FILTERS.markers.includes(name));
  if (!markers && !settings.isOn("omitLines") && !settings.isOn("eraseFunctions"))
    return sumReports(paths, rename);
  return measure(paths, {
    ...exclusionOptions(settings),
    raw: host.raw,
    markers,
    root: "/",
    locate: (path) => {
      const name = rename(path);
      return name && onDisk(settings, name);
    },
  });
}

/** Writes the files as a tracefile, prints their summary, and gives the exit code. */
export async function writeTracefile(call: Call, files: FileCoverage[], path: string): Promise<number> {
  const { settings } = call;
  const text = lcovText(files, {
    extended: settings.isOn("conditions"),
    // Records that were moved to suit genhtml would not line up with those of another capture.
    asCounted: true,
    testName: settings.value("testName")?.replace(/\W/g, "_"),
  });
  const isPrinted = path === STANDARD_OUTPUT;
  if (!isPrinted) inform(call, `Writing data to ${path}`);
  await writeOutput(path, text, call.host);
  inform(call, summary(call, files), isPrinted);
  return applyGates(call, files);
}

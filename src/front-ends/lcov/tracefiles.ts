/** Reads and writes tracefiles. */
import { TsgcovError } from "../../base/error.js";
import type { FileCoverage } from "../../coverage/model.js";
import { join } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { lcovText } from "../../report/lcov.js";
import { expandGlob, writeOutput } from "../common/files.js";
import { type NamedFiles, readReports, type SourceNamer } from "../common/read.js";
import { type Call, checkProblems, inform } from "./call.js";
import { exclusionOptions } from "./exclusions.js";
import { FILTERS } from "./flags.js";
import { onDisk, type Patterns, renamer } from "./sources.js";
import { applyGates, summary, withMetricsOf } from "./summary.js";

/** Sums the tracefiles, and keeps the sources that the call and `patterns` ask for. */
export async function readTracefiles(
  call: Call,
  operands: readonly string[],
  patterns?: Patterns,
): Promise<NamedFiles> {
  const { settings, host } = call;
  const paths = await findTracefiles(operands);
  for (const path of paths) inform(call, `Reading tracefile ${path}`);
  const rename = renamer(settings, patterns);
  const nameSource: SourceNamer = (path) => {
    const name = rename(path);
    return name === undefined ? undefined : { name, sourcePath: onDisk(settings, name) };
  };
  // The capture has applied the markers, so the sources are read for them again only on request.
  const markers = settings.values("filter").some((name) => FILTERS.markers.includes(name));
  const read = await readReports(paths, nameSource, {
    ...exclusionOptions(settings),
    raw: host.raw,
    markers,
  });
  checkProblems(call, read.problems);
  return { ...read, files: withMetricsOf(call, read.files) };
}

/** Each operand is a file, a glob, or a folder of `.info` files. */
async function findTracefiles(operands: readonly string[]): Promise<string[]> {
  if (operands.length === 0) throw new TsgcovError("name a tracefile");
  const globs = operands.map((path) => (statOf(path)?.isDirectory() ? join(path, "*.info") : path));
  return (await Promise.all(globs.map(expandGlob))).flat();
}

/** Writes the files as a tracefile, prints their summary, and gives the exit code. */
export async function writeTracefile(call: Call, files: FileCoverage[], path: string): Promise<number> {
  const { settings } = call;
  const text = lcovText(files, {
    extended: settings.isOn("conditions"),
    // Records that were moved to suit genhtml would not line up with those of another capture.
    asCounted: true,
    testName: settings.value("testName")?.replace(/\W/g, "_") ?? onlyTestOf(files),
  });
  if (path !== STANDARD_OUTPUT) inform(call, `Writing data to ${path}`);
  await writeOutput(path, text, call.host);
  inform(call, summary(call, files));
  return applyGates(call, files);
}

/** The name of the test that ran every line that ran, if there is no other. The counts of several are summed unnamed. */
function onlyTestOf(files: readonly FileCoverage[]): string | undefined {
  const names = new Set(files.flatMap(({ tests }) => tests?.names ?? []));
  const isAllNamed = ({ lines, tests }: FileCoverage): boolean =>
    lines.counts.filter(Boolean).length === (tests?.groups[0].lines.length ?? 0);
  return names.size === 1 && files.every(isAllNamed) ? [...names][0] : undefined;
}

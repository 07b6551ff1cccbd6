/** Reads and writes tracefiles. */
import { TsgcovError } from "../../base/error.js";
import type { FileCoverage } from "../../coverage/model.js";
import { statOf } from "../../io/read.js";
import { walk } from "../../io/walk.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { lcovText } from "../../report/lcov.js";
import { globMatches, globTest, writeOutput } from "../common/files.js";
import { withDemangledNames } from "../common/names.js";
import { type NamedFiles, readReports, type SourceNamer } from "../common/read.js";
import { type ToolCall, checkProblems, goesOnAfter, inform } from "./call.js";
import { exclusionOptions } from "./exclusions.js";
import { withBranchFilters } from "./filters.js";
import { FILTERS } from "./flags.js";
import { onDisk, type Patterns, renamer } from "./sources.js";
import { applyGates, summary, withMetricsOf } from "./summary.js";

/** Sums the tracefiles, and keeps the sources that the call and `patterns` ask for. */
export async function readTracefiles(
  call: ToolCall,
  operands: readonly string[],
  patterns?: Patterns,
): Promise<NamedFiles> {
  const { settings, host } = call;
  const paths = await findTracefiles(call, operands);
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
  return { ...read, files: withMetricsOf(call, withBranchFilters(settings, read.files)) };
}

/** Each operand is a file, a folder, or a glob of those. A folder stands for the `.info` files at any depth in it. */
async function findTracefiles(call: ToolCall, operands: readonly string[]): Promise<string[]> {
  if (operands.length === 0) throw new TsgcovError("name a tracefile");
  const foundNothing = (message: string): void => {
    if (!goesOnAfter(call, ["empty"]))
      throw new TsgcovError(`${message}. To go on, give --ignore-errors empty.`);
    call.host.warn(message);
  };
  const pattern = call.settings.value("tracefilePattern") ?? "*.info";
  const found: string[][] = [];
  for (const operand of operands) {
    const paths = await globMatches(operand);
    if (paths.length === 0) foundNothing(`${operand}: no such file`);
    for (const path of paths) {
      const isFolder = statOf(path)?.isDirectory();
      const files = isFolder
        ? walk(path, { wanted: await globTest(pattern, true), followLinks: false })
        : [path];
      if (files.length === 0) foundNothing(`${path}: it holds no file named ${pattern}`);
      found.push(files);
    }
  }
  return found.flat();
}

/** Writes the files as a tracefile, prints their summary, and gives the exit code. */
export async function writeTracefile(call: ToolCall, counted: FileCoverage[], path: string): Promise<number> {
  const { settings } = call;
  const files = settings.isOn("demangle") ? await withDemangledNames(counted) : counted;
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

/**
 * The name of the test that ran every line that ran, if there is no other. The counts of several are summed unnamed.
 */
function onlyTestOf(files: readonly FileCoverage[]): string | undefined {
  const names = new Set(files.flatMap(({ tests }) => tests?.names ?? []));
  const isAllNamed = ({ lines, tests }: FileCoverage): boolean =>
    lines.counts.filter(Boolean).length === (tests?.groups[0].lines.length ?? 0);
  return names.size === 1 && files.every(isAllNamed) ? [...names][0] : undefined;
}

import { TsgcovError } from "../../base/error.js";
import { someOf } from "../../base/words.js";
import { nameFrom } from "../../build/filter.js";
import type { FileCoverage } from "../../coverage/model.js";
import { isFile } from "../../io/read.js";
import { type Report, reportTime } from "../../report/format.js";
import type { ReviewOptions } from "../../review/read.js";
import { renamed } from "../common/read.js";
import { colorLimitsOf, underOneRoot } from "../common/report.js";
import { type ToolCall, frontEnd, inform, quietness } from "./call.js";
import { TOOLS } from "./flags.js";
import { onDisk } from "./sources.js";
import { applyGates, overallRate } from "./summary.js";
import { readTracefiles } from "./tracefiles.js";

/** Writes tsgcov's pages for the tracefiles. */
export const genhtml = frontEnd(TOOLS.genhtml, async (call) => {
  const { settings, host } = call;
  const files = await read(call, call.operands);
  if (files.length === 0)
    throw new TsgcovError(`no source is left in ${call.operands.join(", ")}, so no pages were written`);
  const figures = overallRate(call, files);
  if (settings.isOn("pages", true)) {
    const missing = files.map(({ path }) => path).filter((path) => !isFile(path));
    if (missing.length > 0)
      host.warn(`sources that are missing are shown without their text: ${someOf(missing)}`);
    const report = await reportOf(call, files);
    const { html } = await import("../../report/html/index.js");
    inform(call, `Wrote ${await html.write(report, settings.value("output") || ".")}`);
  }
  // lcov 2 prints this after one -q too.
  if (quietness(call) < 2) host.print(`${figures}\n`);
  return applyGates(call, files);
});

/** The files by their absolute paths. */
async function read(call: ToolCall, operands: readonly string[]): Promise<FileCoverage[]> {
  const { files } = await readTracefiles(call, operands);
  return renamed(files, (path) => onDisk(call.settings, path));
}

async function reportOf(call: ToolCall, files: readonly FileCoverage[]): Promise<Report> {
  const { settings, host } = call;
  const coverage = underOneRoot(files, undefined, {
    folders: settings.values("sourceFolder"),
    inputs: call.operands,
  });
  const report: Report = {
    coverage,
    time: reportTime(),
    onWarning: host.warn,
    title: settings.value("title") || settings.value("header") || undefined,
    colorLimits: colorLimitsOf(settings),
  };
  const [diff, baseline] = [settings.value("diff") || undefined, await baselineOf(call, coverage.root)];
  if (!diff && !baseline) return report;
  const { reviewOf } = await import("../../review/read.js");
  const review = await reviewOf(coverage, { diff, baseline, warn: host.warn });
  review.doubts?.forEach((doubt) => host.warn(doubt));
  return { ...report, ...review };
}

async function baselineOf(call: ToolCall, root: string): Promise<ReviewOptions["baseline"]> {
  if (!call.settings.isOn("baseline")) return undefined;
  const tracefiles = call.settings.values("baseline");
  const files = renamed(await read(call, tracefiles), (path) => nameFrom(root, path));
  return { name: tracefiles.join(", "), coverage: { root, files } };
}

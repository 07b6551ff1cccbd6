import picocolors from "picocolors";
import { counted, printable } from "../base/words.js";
import { changedFiles, formatChange } from "../coverage/baseline.js";
import { missingRanges } from "../coverage/missing.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { patchCoverage } from "../coverage/patch.js";
import {
  type ColorLimits,
  formatPercent,
  isComplete,
  levelOf,
  type Metric,
  metricsIn,
  type Tally,
  type Totals,
  totalsOf,
} from "../coverage/totals.js";
import type { FileFormat, Report } from "./format.js";
import { type Cell, fits, layOut, type Row } from "./table.js";
import { METRIC_TITLES } from "./words.js";

export const text: FileFormat = { render };

const LEVEL_COLORS = { low: "red", medium: "yellow", high: "green" } as const;

type Colors = ReturnType<typeof picocolors.createColors> & { limits: ColorLimits | undefined };

function render({ coverage, changes, baseline, terminal, colorLimits, skipCovered }: Report): string {
  const colors = { ...picocolors.createColors(terminal?.color ?? false), limits: colorLimits };
  const listed = coverage.files.filter((file) => !skipCovered || !isComplete(totalsOf([file])));
  const parts = [coverageTable(coverage, listed, colors, terminal?.columns)];
  const skipped = coverage.files.length - listed.length;
  if (skipped > 0) parts.push(`Not listed: ${counted(skipped, "fully covered file")}.\n`);
  if (baseline) parts.push(baselineTable(coverage, baseline, colors, terminal?.columns));
  if (changes) parts.push(patchSummary(patchCoverage(coverage, changes), colors));
  return parts.join("\n");
}

function percentCell(tally: Tally, colors: Colors): Cell {
  return {
    text: formatPercent(tally),
    paint: tally.total > 0 ? colors[LEVEL_COLORS[levelOf(tally, colors.limits)]] : undefined,
  };
}

function coverageTable(
  { files }: Coverage,
  listed: FileCoverage[],
  colors: Colors,
  columns: number | undefined,
): string {
  const all = totalsOf(files);
  const metrics = metricsIn(all);
  const entries = listed.map((file) => ({
    path: file.path,
    totals: totalsOf([file]),
    list: missingRanges(file.lines),
  }));
  const rowsOf = (shown: readonly Metric[], withCounts: boolean): Row[] => {
    const cells = (totals: Totals): Cell[] =>
      shown.flatMap((metric) => {
        const tally = totals[metric];
        const counts = { text: tally.total > 0 ? `${tally.covered}/${tally.total}` : "", paint: colors.dim };
        return withCounts ? [percentCell(tally, colors), counts] : [percentCell(tally, colors)];
      });
    const headings = shown.flatMap((metric) => [
      { text: METRIC_TITLES[metric] },
      ...(withCounts ? [{ text: "" }] : []),
    ]);
    return [
      { path: "File", figures: headings, list: ["Missing"] },
      ...entries.map(({ path, totals, list }) => ({ path, figures: cells(totals), list })),
      { path: "Total", figures: cells(all) },
    ];
  };
  const full = rowsOf(metrics, true);
  if (columns === undefined || fits(full, columns)) return layOut(full, columns, true);
  // On a narrow terminal the counts go first, to a list below, and then the columns from the right.
  const shown = metrics.slice(0, Math.max(1, Math.floor((columns - 16) / 11)));
  const sums = metrics.map(
    (metric) => `${METRIC_TITLES[metric]}: ${all[metric].covered} of ${all[metric].total}\n`,
  );
  return `${layOut(rowsOf(shown, false), columns, true)}\n${sums.join("")}`;
}

function baselineTable(
  coverage: Coverage,
  baseline: Coverage,
  colors: Colors,
  columns: number | undefined,
): string {
  const changed = changedFiles(coverage, baseline);
  if (changed.length === 0) return "No change from the baseline.\n";
  const total = { path: "Total", before: totalsOf(baseline.files), after: totalsOf(coverage.files) };
  const metrics = metricsIn(total.after);
  const rows = [...changed, total].map(({ path, before, after }): Row => {
    const figures = metrics.map((metric): Cell => {
      const change = formatChange(before?.[metric], after?.[metric]);
      return { text: change, paint: { "+": colors.green, "-": colors.red }[change[0]] };
    });
    return { path, figures };
  });
  const heading = { path: "File", figures: metrics.map((metric) => ({ text: METRIC_TITLES[metric] })) };
  return `Change from the baseline, in points:\n${layOut([heading, ...rows], columns, true)}`;
}

function patchSummary({ files }: Coverage, colors: Colors): string {
  const { lines } = totalsOf(files);
  if (lines.total === 0) return "Changed lines: none holds code.\n";
  const { text: percent, paint = String } = percentCell(lines, colors);
  const uncovered = files
    .map((file) => ({ path: printable(file.path), ranges: missingRanges(file.lines) }))
    .filter(({ ranges }) => ranges.length > 0)
    .map(({ path, ranges }) => `  ${path}: ${ranges.join(", ")}\n`);
  return `Changed lines: ${paint(percent)} covered (${lines.covered}/${lines.total})\n${uncovered.length > 0 ? "Not covered:\n" : ""}${uncovered.join("")}`;
}

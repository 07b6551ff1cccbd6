import picocolors from "picocolors";
import { counted, grouped, printable } from "../base/words.js";
import { missedRuns, partlyHitLines, rangeText } from "../coverage/missing.js";
import type { Coverage, FileCoverage, UncompiledFile } from "../coverage/model.js";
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
import { changedFiles, formatChange } from "../review/baseline.js";
import { type Changes, patchCoverage } from "../review/patch.js";
import type { FileFormat, Report } from "./format.js";
import { type Cell, fits, layOut, type Measure, measureFor, NARROWEST_PATH, type Row } from "./table.js";
import { inBackticks, METRIC_TITLES } from "./words.js";

export const text: FileFormat = { render };

const LEVEL_COLORS = { low: "red", medium: "yellow", high: "green" } as const;
/** Of more files than this with code that was never compiled, the later ones share a row. */
const MAX_UNCOMPILED_ROWS = 6;
/** No list is wide enough to show more items than this. */
const MAX_LISTED = 200;
/** The width of a metric that is shown without its counts. */
const METRIC_WIDTH = "Functions  ".length;

/** How the output looks where it is going. */
interface Style {
  colors: ReturnType<typeof picocolors.createColors>;
  colorLimits: ColorLimits | undefined;
  columns: number | undefined;
  measure: Measure;
}

async function render(report: Report): Promise<string> {
  const { coverage, changes, baseline, terminal, colorLimits, skipCovered } = report;
  const named = [coverage.files, coverage.uncompiled ?? [], baseline?.files ?? []].flat();
  const style: Style = {
    colors: picocolors.createColors(terminal?.color ?? false),
    colorLimits,
    columns: terminal?.columns,
    measure: await measureFor(named.map(({ path }) => path)),
  };
  const listed = coverage.files.filter((file) => !skipCovered || !isComplete(totalsOf([file])));
  const parts = [coverageTable(coverage, listed, style)];
  const skipped = coverage.files.length - listed.length;
  if (skipped > 0) parts.push(`Not listed: ${counted(skipped, "fully covered file")}.\n`);
  if (baseline) parts.push(baselineTable(coverage, baseline, style));
  if (changes) parts.push(await patchSummary(report, changes, style));
  return parts.join("\n");
}

function percentCell(tally: Tally, { colors, colorLimits }: Style): Cell {
  return {
    text: formatPercent(tally),
    paint: tally.total > 0 ? colors[LEVEL_COLORS[levelOf(tally, colorLimits)]] : undefined,
  };
}

function coverageTable({ files, uncompiled = [] }: Coverage, listed: FileCoverage[], style: Style): string {
  const { colors, columns, measure } = style;
  const all = totalsOf(files);
  const metrics = metricsIn(all);
  const entries = listed.map((file) => ({
    path: file.path,
    totals: totalsOf([file]),
    list: missingList(file),
  }));
  const hasPartlyHit = entries.some(({ list }) => list.some((item) => item.endsWith("*")));
  const rowsOf = (shown: readonly Metric[], withCounts: boolean): Row[] => {
    const cells = (totals: Totals): Cell[] =>
      shown.flatMap((metric) => {
        const tally = totals[metric];
        const counts = { text: tally.total > 0 ? `${tally.covered}/${tally.total}` : "", paint: colors.dim };
        return withCounts ? [percentCell(tally, style), counts] : [percentCell(tally, style)];
      });
    const headings = shown.flatMap((metric) => [
      { text: METRIC_TITLES[metric] },
      ...(withCounts ? [{ text: "" }] : []),
    ]);
    return [
      {
        path: "File",
        figures: headings,
        list: ["Missing"],
        legend: hasPartlyHit ? "(* partly hit)" : undefined,
      },
      ...entries.map(({ path, totals, list }) => ({ path, figures: cells(totals), list })),
      ...uncompiledRows(uncompiled),
      { path: "Total", figures: cells(all) },
    ];
  };
  const full = rowsOf(metrics, true);
  if (columns === undefined || fits(full, columns, measure)) return layOut(full, columns, measure);
  // On a narrow terminal the counts go first, to a list below, and then the columns from the right.
  const shown = metrics.slice(0, Math.max(1, Math.floor((columns - NARROWEST_PATH) / METRIC_WIDTH)));
  const sums = metrics.map(
    (metric) => `${METRIC_TITLES[metric]}: ${all[metric].covered} of ${all[metric].total}\n`,
  );
  return `${layOut(rowsOf(shown, false), columns, measure)}\n${sums.join("")}`;
}

/** The lines that never ran, and among them those that are partly hit, with the star that gcov gives such lines. */
function missingList(file: FileCoverage): string[] {
  const missed = missedRuns(file.lines)
    .slice(0, MAX_LISTED)
    .map((run) => ({ line: run[0], text: rangeText(run) }));
  const partlyHit = partlyHitLines(file)
    .slice(0, MAX_LISTED)
    .map((line) => ({ line, text: `${line}*` }));
  return [...missed, ...partlyHit].sort((a, b) => a.line - b.line).map(({ text }) => text);
}

/** Whole files come first. */
function uncompiledRows(files: UncompiledFile[]): Row[] {
  const ordered = files.toSorted((a, b) => Number(b.whole) - Number(a.whole));
  const rest = ordered.length > MAX_UNCOMPILED_ROWS ? ordered.splice(MAX_UNCOMPILED_ROWS - 1) : [];
  const rows = ordered.map(({ path, whole, functions }): Row => {
    const items = whole ? [] : functions.map(({ name }) => name);
    return { path, figures: [], remark: { opening: "never compiled", items } };
  });
  if (rest.length === 0) return rows;
  const functions = rest.reduce((sum, file) => sum + file.functions.length, 0);
  const remark = { opening: "never compiled", items: [counted(functions, "function")] };
  return [...rows, { path: `${grouped(rest.length)} more files`, figures: [], remark }];
}

function baselineTable(coverage: Coverage, baseline: Coverage, { colors, columns, measure }: Style): string {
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
  return `Change from the baseline, in points:\n${layOut([heading, ...rows], columns, measure)}`;
}

async function patchSummary(report: Report, changes: Changes, style: Style): Promise<string> {
  const { coverage } = report;
  const { runs, remarks } = (await import("./changed-misses.js")).missesOf(report, inBackticks);
  const { lines } = totalsOf(patchCoverage(coverage, changes).files);
  const { text: percent, paint = String } = percentCell(lines, style);
  const figure =
    lines.total > 0
      ? `${paint(percent)} covered (${lines.covered}/${lines.total})`
      : `none holds code${remarks.length > 0 ? " that was measured" : ""}.`;
  const missed = Array.from(
    runs,
    ([path, ofFile]) => `${printable(path)}: ${ofFile.map(rangeText).join(", ")}`,
  );
  const inWords = remarks.map(({ path, line, words }) => `${printable(path)}:${line}: ${words}`);
  return `Changed lines: ${figure}\n${section("Not covered", missed)}${section("Not fully covered", inWords)}`;
}

function section(heading: string, items: string[]): string {
  return items.length > 0 ? `${heading}:\n${items.map((item) => `  ${item}\n`).join("")}` : "";
}

/** The table that `report` prints, and under it what changed against a baseline or a diff. */
import picocolors from "picocolors";
import { counted, withCommas, printable } from "../base/words.js";
import { missedRuns, partlyHitLines, rangeText } from "../coverage/missing.js";
import type { Coverage, FileCoverage, UncompiledFile } from "../coverage/model.js";
import {
  type ColorLimits,
  formatPercent,
  levelOf,
  type Metric,
  metricsIn,
  type Tally,
  type Totals,
  totalsOf,
} from "../coverage/totals.js";
import { type Changes, type BaselineComparison, shiftTotal } from "../review/review.js";
import type { Misses } from "./changed-misses.js";
import type { FileFormat, Report } from "./format.js";
import { changedRows, type FigureRow, listedRows } from "./figure-rows.js";
import type { Direction } from "./shift-words.js";
import {
  type Cell,
  fits,
  layOut,
  type Measure,
  measureFor,
  NARROWEST_PATH,
  PLAIN_LIST_WIDTH,
  type Row,
} from "./table.js";
import { carriedTests, formatChange, inBackticks, METRIC_TITLES } from "./words.js";

export const text: FileFormat = { namesOnlyChanges: true, render };

const LEVEL_COLORS = { low: "red", medium: "yellow", high: "green" } as const;
/** Of more files than this with code that was never compiled, the later ones share a row. */
const MAX_UNCOMPILED_ROWS = 6;
/** Gains need no action, so only the first are listed. */
const MAX_GAINS = 20;
/** The width of a metric that is shown without its counts. */
const METRIC_WIDTH = "Functions  ".length;

/** How the output looks where it is going. */
interface Style {
  colors: ReturnType<typeof picocolors.createColors>;
  colorLimits: ColorLimits | undefined;
  columns: number | undefined;
  measure: Measure;
  rowTitle: "File" | "Folder";
}

async function render(report: Report): Promise<string> {
  const { coverage, changes, baseline, comparison, terminal, colorLimits, byFolder } = report;
  const named = [coverage.files, coverage.uncompiled ?? [], baseline?.files ?? []].flat();
  const style: Style = {
    colors: picocolors.createColors(terminal?.color ?? false),
    colorLimits,
    columns: terminal?.columns,
    measure: await measureFor([...named.map(({ path }) => path), ...(comparison?.renamed.values() ?? [])]),
    rowTitle: byFolder ? "Folder" : "File",
  };
  const { rows, skipped, totals } = listedRows(coverage, report, (file) =>
    missingList(file, style.columns ?? PLAIN_LIST_WIDTH),
  );
  const parts = [coverageTable(rows, totals, coverage.uncompiled ?? [], style)];
  if (skipped > 0)
    parts.push(`Not listed: ${counted(skipped, `fully covered ${style.rowTitle.toLowerCase()}`)}.\n`);
  parts.push(...carriedTests(coverage).map((sentence) => `${sentence}\n`));
  if (baseline) parts.push(baselineTable(report, baseline, style));
  if (comparison) parts.push(await shiftSummary(report, comparison, style));
  if (changes) parts.push(await patchSummary(report, changes, style));
  return parts.join("\n");
}

function percentCell(tally: Tally, { colors, colorLimits }: Style): Cell {
  return {
    text: formatPercent(tally),
    paint: tally.total > 0 ? colors[LEVEL_COLORS[levelOf(tally, colorLimits)]] : undefined,
  };
}

function coverageTable(listed: FigureRow[], all: Totals, uncompiled: UncompiledFile[], style: Style): string {
  const { colors, columns, measure } = style;
  const metrics = metricsIn(all);
  const entries = listed.map(({ path, totals, missing }) => ({
    path,
    totals,
    list: missing ?? missedCount(totals),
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
        path: style.rowTitle,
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

/**
 * The lines that never ran, and among them those that are partly hit, with the star that gcov gives such lines. Items
 * that cannot fit in `width` may be left off.
 */
function missingList(file: FileCoverage, width: number): string[] {
  // An item takes three columns or more, with its comma.
  const most = Math.ceil(width / 3) + 1;
  const missed = missedRuns(file.lines)
    .slice(0, most)
    .map((run) => ({ line: run[0], text: rangeText(run) }));
  const partlyHit = partlyHitLines(file)
    .slice(0, most)
    .map((line) => ({ line, text: `${line}*` }));
  return [...missed, ...partlyHit].sort((a, b) => a.line - b.line).map(({ text }) => text);
}

function missedCount({ lines: { covered, total } }: Totals): string[] {
  return covered < total ? [counted(total - covered, "line")] : [];
}

/** Whole files come first. */
function uncompiledRows(files: UncompiledFile[]): Row[] {
  const ordered = files.toSorted((a, b) => Number(b.whole) - Number(a.whole));
  const rest = ordered.length > MAX_UNCOMPILED_ROWS ? ordered.splice(MAX_UNCOMPILED_ROWS - 1) : [];
  const rows = ordered.map(({ path, whole, functions }): Row => {
    const items = whole ? [] : functions.map(({ name }) => name);
    return {
      path,
      figures: [],
      remark: { opening: "never compiled", items, count: counted(items.length, "function") },
    };
  });
  if (rest.length === 0) return rows;
  const functions = rest.reduce((sum, file) => sum + file.functions.length, 0);
  const remark = { opening: "never compiled", items: [counted(functions, "function")] };
  return [...rows, { path: `${withCommas(rest.length)} more files`, figures: [], remark }];
}

function baselineTable(
  report: Report,
  baseline: Coverage,
  { colors, columns, measure, rowTitle }: Style,
): string {
  const changed = changedRows(report, baseline);
  if (changed.length === 0) return "No change from the baseline.\n";
  const total = {
    path: "Total",
    from: undefined,
    before: totalsOf(baseline.files),
    after: totalsOf(report.coverage.files),
  };
  const metrics = metricsIn(total.after);
  const rows = [...changed, total].map(({ path, from, before, after }): Row => {
    const figures = metrics.map((metric): Cell => {
      const change = formatChange(before?.[metric], after?.[metric]);
      return { text: change, paint: { "+": colors.green, "-": colors.red }[change[0]] };
    });
    return { path: from === undefined ? path : `${from} => ${path}`, figures };
  });
  const heading = { path: rowTitle, figures: metrics.map((metric) => ({ text: METRIC_TITLES[metric] })) };
  return `Change from the baseline, in points:\n${layOut([heading, ...rows], columns, measure)}`;
}

async function shiftSummary(
  report: Report,
  comparison: BaselineComparison,
  { colors }: Style,
): Promise<string> {
  const { shiftsOf } = await import("./shift-words.js");
  const summary = (
    heading: string,
    direction: Direction,
    paint: (text: string) => string,
    most: number,
  ): string => {
    const shifts = comparison[direction];
    const { runs, remarks } = shiftsOf(report, direction, inBackticks);
    const items = [...runItems(runs), ...remarkItems(remarks)];
    const rest = items.splice(most);
    if (rest.length > 0) items.push(`and ${withCommas(rest.length)} more`);
    return `${heading}: ${shifts.size > 0 ? paint(shiftTotal(shifts)) : "nothing"}\n${indented(items)}`;
  };
  const lost = summary(
    comparison.doubts.length > 0 ? "Lost, as far as is known" : "Lost",
    "lost",
    colors.red,
    Infinity,
  );
  return lost + (comparison.gained.size > 0 ? summary("Gained", "gained", colors.green, MAX_GAINS) : "");
}

async function patchSummary(report: Report, changes: Changes, style: Style): Promise<string> {
  const { runs, remarks } = (await import("./changed-misses.js")).missesOf(report, inBackticks);
  const { patchCoverage } = await import("../review/patch.js");
  const { lines } = totalsOf(patchCoverage(report.coverage, changes).files);
  const { text: percent, paint = String } = percentCell(lines, style);
  const isInDoubt =
    remarks.length > 0 || Boolean(report.diff?.doubts.length || report.diff?.uncompiled?.length);
  const figure =
    lines.total > 0
      ? `${paint(percent)} covered (${lines.covered}/${lines.total})`
      : `none holds code${isInDoubt ? " that was measured" : ""}.`;
  return `Changed lines: ${figure}\n${section("Not covered", runItems(runs))}${section("Not fully covered", remarkItems(remarks))}`;
}

function runItems(runs: Misses["runs"]): string[] {
  return Array.from(runs, ([path, ofFile]) => `${printable(path)}: ${ofFile.map(rangeText).join(", ")}`);
}

function remarkItems(remarks: Misses["remarks"]): string[] {
  return remarks.map(({ path, line, words }) => `${printable(path)}:${line}: ${words}`);
}

function indented(items: string[]): string {
  return items.map((item) => `  ${item}\n`).join("");
}

function section(heading: string, items: string[]): string {
  return items.length > 0 ? `${heading}:\n${indented(items)}` : "";
}

/** A summary for a pull request comment or a job's page, in GitHub's and GitLab's Markdown. */
import { counted, withCommas, someOf } from "../base/words.js";
import { missedRuns, rangeText } from "../coverage/missing.js";
import type { Coverage } from "../coverage/model.js";
import { formatPercent, levelOf, type Metric, metricsIn, type Tally, totalsOf } from "../coverage/totals.js";
import { patchCoverage } from "../review/patch.js";
import { type Changes, type BaselineComparison, shiftTotal } from "../review/review.js";
import type { LineRange } from "../source/markers.js";
import { missesOf, type LineRemark } from "./changed-misses.js";
import type { FileFormat, Report } from "./format.js";
import { writable } from "./markup.js";
import { changedRows, type FigureRow, figureRows, listedRows, type RowChange } from "./figure-rows.js";
import { type Direction, shiftsOf } from "./shift-words.js";
import { carriedTests, formatChange, fraction, METRIC_TITLES } from "./words.js";

export const markdown: FileFormat = { fileName: "summary.md", namesOnlyChanges: true, render };

/** GitHub refuses a comment of more than 65,536 characters, and a summary has up to seven lists. */
const MAX_LIST_LENGTH = 8000;
const MAX_DOUBT_LENGTH = 500;
const MAX_SHIFTED_RANGES = 100;
const MAX_RANGES = 8;
const LEVEL_SIGNS = { low: "🔴", medium: "🟡", high: "🟢" };

function render(report: Report): string {
  const { coverage, changes, baseline, comparison, doubts = [], title, colorLimits, byFolder } = report;
  const {
    rows: listed,
    skipped,
    totals,
  } = listedRows(coverage, report, ({ lines }) => rangeTexts(missedRuns(lines), MAX_RANGES));
  const metrics = metricsIn(totals);
  const before = baseline && totalsOf(baseline.files);
  const rows = metrics.map((metric) => {
    const tally = totals[metric];
    const sign = tally.total > 0 ? `${LEVEL_SIGNS[levelOf(tally, colorLimits)]} ` : "";
    const cells = [METRIC_TITLES[metric], sign + formatPercent(tally), fraction(tally)];
    return before ? [...cells, formatPercent(before[metric]), formatChange(before[metric], tally)] : cells;
  });
  const rowTitle = byFolder ? "Folder" : "File";
  const which = skipped > 0 ? " not fully covered" : "";
  const parts = [
    `## ${title ? plain(title) : "Coverage"}: ${totals.lines.total > 0 ? `${formatPercent(totals.lines)} of lines` : "no lines to cover"}`,
    table(["Metric", "Coverage", "Covered", ...(before ? ["Baseline", "Change"] : [])], rows),
    ...carriedTests(coverage),
    ...doubts.map((doubt) => `> ⚠️ ${code(doubt.slice(0, MAX_DOUBT_LENGTH))}`),
    ...(comparison ? shiftSections(report, comparison) : []),
    ...(changes ? patchSection(report, changes) : []),
    ...(baseline ? baselineSection(changedRows(report, baseline), rowTitle, metrics) : []),
    ...uncompiledSection(coverage),
    ...folded(
      `${counted(listed.length, rowTitle.toLowerCase())}${which}, by most lines missed`,
      coverageList(listed, rowTitle, metrics),
    ),
  ];
  return `${parts.join("\n\n")}\n`;
}

function shiftSections(report: Report, { lost, gained }: BaselineComparison): string[] {
  const list = (direction: Direction): string => {
    const { runs, remarks } = shiftsOf(report, direction, code);
    const ofLines = Array.from(
      runs,
      ([path, ofFile]) => `- ${code(path)}: ${rangeTexts(ofFile, MAX_SHIFTED_RANGES).join(", ")}`,
    );
    return shortened([...ofLines, ...remarks.map(remarkItem)]);
  };
  return [
    `### Lost: ${shiftTotal(lost)}`,
    ...(lost.size > 0 ? [list("lost")] : []),
    ...(gained.size > 0 ? folded(`Gained: ${shiftTotal(gained)}`, list("gained")) : []),
  ];
}

function patchSection(report: Report, changes: Changes): string[] {
  const patch = patchCoverage(report.coverage, changes);
  const { runs, remarks } = missesOf(report, code);
  const inWords = remarks.length > 0 ? [shortened(remarks.map(remarkItem))] : [];
  if (patch.files.length === 0)
    return ["### Changed lines", "The diff changes no line of code in this report.", ...inWords];
  const rows = figureRows(patch, {}, ({ path }) => rangeTexts(runs.get(path) ?? [], MAX_RANGES));
  const list = coverageList(rows, "File", ["lines", "branches"]);
  return [`### Changed lines: ${figure(totalsOf(patch.files).lines)}`, list, ...inWords];
}

function remarkItem({ path, line, words }: LineRemark): string {
  return `- ${code(`${path}:${line}`)}: ${words}`;
}

function folded(summary: string, content: string): string[] {
  return [`<details>\n<summary>${summary}</summary>`, content, "</details>"];
}

function uncompiledSection({ uncompiled = [] }: Coverage): string[] {
  if (uncompiled.length === 0) return [];
  const items = uncompiled.map(({ path, whole, functions }) => {
    return `- ${code(path)}${whole ? "" : `: ${someOf(functions.map(({ name }) => code(name)))}`}`;
  });
  const summary = `${counted(uncompiled.length, "file")} with code that was never compiled`;
  return folded(summary, shortened(items));
}

function baselineSection(changed: RowChange[], rowTitle: string, metrics: Metric[]): string[] {
  const share = ({ covered, total }: Tally): number => (total > 0 ? covered / total : 1);
  const rows = changed
    .map(({ path, from, before, after }) => {
      const cells = metrics.map((metric) => {
        const moved = formatChange(before?.[metric], after?.[metric]);
        return after?.[metric].total ? `${formatPercent(after[metric])} (${moved})` : moved || "-";
      });
      return {
        gain: before && after ? share(after.lines) - share(before.lines) : 0,
        cells: [from === undefined ? code(path) : `${code(from)} → ${code(path)}`, ...cells],
      };
    })
    .sort((a, b) => a.gain - b.gain)
    .map(({ cells }) => cells);
  const list =
    rows.length > 0
      ? rowList(rowTitle, metrics, [], rows)
      : `No ${rowTitle.toLowerCase()}'s figures have changed.`;
  return ["### Against the baseline", list];
}

function coverageList(listed: FigureRow[], rowTitle: string, metrics: Metric[]): string {
  const rows = listed
    .map(({ path, totals, missing }) => {
      const missed = totals.lines.total - totals.lines.covered;
      const list = missing?.join(", ") ?? withCommas(missed);
      return { missed, cells: [code(path), ...metrics.map((metric) => figure(totals[metric])), list] };
    })
    .sort((a, b) => b.missed - a.missed)
    .map(({ cells }) => cells);
  return rowList(rowTitle, metrics, ["Missed lines"], rows);
}

function rangeTexts(runs: LineRange[], most: number): string[] {
  return [...runs.slice(0, most).map(rangeText), ...(runs.length > most ? ["…"] : [])];
}

function rowList(rowTitle: string, metrics: Metric[], more: string[], rows: string[][]): string {
  const head = table([rowTitle, ...metrics.map((metric) => METRIC_TITLES[metric])], [], more);
  return `${head}\n${shortened(rows.map(row))}`.trimEnd();
}

/** As many of the first lines as fit. */
function shortened(lines: string[]): string {
  let length = 0;
  const shown = lines.filter((line) => (length += line.length + 1) <= MAX_LIST_LENGTH);
  const rest = shown.length < lines.length ? `\n\nAnd ${withCommas(lines.length - shown.length)} more.` : "";
  return shown.join("\n") + rest;
}

function figure(tally: Tally): string {
  return tally.total > 0
    ? `${formatPercent(tally)} (${withCommas(tally.covered)}/${withCommas(tally.total)})`
    : "-";
}

/**
 * The columns of `headings` after the first hold figures, and are aligned right. Those of `textHeadings` follow them.
 */
function table(headings: string[], rows: string[][], textHeadings: string[] = []): string {
  const alignments = [...headings.map((_, i) => (i === 0 ? ":--" : "--:")), ...textHeadings.map(() => ":--")];
  return [[...headings, ...textHeadings], alignments, ...rows].map(row).join("\n");
}

function row(cells: string[]): string {
  return `| ${cells.join(" | ")} |`;
}

/** A name as code, where it can be no link, mention or markup. */
function code(name: string): string {
  const text = writable(name);
  if (/^[^`|]+$/.test(text)) return `\`${text}\``;
  // Renderers disagree on backticks and bars in a code span within a table, but not on references.
  return `<code>${plain(text)}</code>`;
}

/** Text that can be no markup, as every sign in it is a character reference. */
function plain(text: string): string {
  return writable(text).replace(/[^\p{L}\p{N} ]/gu, (character) => `&#${character.codePointAt(0)};`);
}

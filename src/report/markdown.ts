/** A summary for a pull request comment or a job's page, in GitHub's and GitLab's Markdown. */
import { counted, grouped, someOf } from "../base/words.js";
import { missedRuns, rangeText } from "../coverage/missing.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import {
  formatPercent,
  isComplete,
  levelOf,
  type Metric,
  metricsIn,
  type Tally,
  totalsOf,
} from "../coverage/totals.js";
import { changedFiles, formatChange } from "../review/baseline.js";
import { type Changes, patchCoverage } from "../review/patch.js";
import type { LineRange } from "../source/markers.js";
import { missesOf } from "./changed-misses.js";
import type { FileFormat, Report } from "./format.js";
import { writable } from "./markup.js";
import { fraction, METRIC_TITLES } from "./words.js";

export const markdown: FileFormat = { fileName: "summary.md", render };

/** GitHub refuses a comment of more than 65,536 characters, and a summary has up to five lists. */
const MAX_LIST_LENGTH = 12_000;
const MAX_RANGES = 8;
const LEVEL_SIGNS = { low: "🔴", medium: "🟡", high: "🟢" };

function render(report: Report): string {
  const { coverage, changes, baseline, title, colorLimits, skipCovered } = report;
  const totals = totalsOf(coverage.files);
  const metrics = metricsIn(totals);
  const before = baseline && totalsOf(baseline.files);
  const rows = metrics.map((metric) => {
    const tally = totals[metric];
    const sign = tally.total > 0 ? `${LEVEL_SIGNS[levelOf(tally, colorLimits)]} ` : "";
    const cells = [METRIC_TITLES[metric], sign + formatPercent(tally), fraction(tally)];
    return before ? [...cells, formatPercent(before[metric]), formatChange(before[metric], tally)] : cells;
  });
  const listed = coverage.files.filter((file) => !skipCovered || !isComplete(totalsOf([file])));
  const which = listed.length < coverage.files.length ? " not fully covered" : "";
  const parts = [
    `## ${title ? plain(title) : "Coverage"}: ${totals.lines.total > 0 ? `${formatPercent(totals.lines)} of lines` : "no lines to cover"}`,
    table(["Metric", "Coverage", "Covered", ...(before ? ["Baseline", "Change"] : [])], rows),
    ...(changes ? patchSection(report, changes) : []),
    ...(baseline ? baselineSection(coverage, baseline, metrics) : []),
    ...uncompiledSection(coverage),
    `<details>\n<summary>${counted(listed.length, "file")}${which}, by most lines missed</summary>`,
    coverageList(listed, metrics, ({ lines }) => missedRuns(lines)),
    "</details>",
  ];
  return `${parts.join("\n\n")}\n`;
}

function patchSection(report: Report, changes: Changes): string[] {
  const { coverage } = report;
  const { files } = patchCoverage(coverage, changes);
  const { runs, remarks } = missesOf(report, code);
  const items = remarks.map(({ path, line, words }) => `- ${code(`${path}:${line}`)}: ${words}`);
  const inWords = items.length > 0 ? [shortened(items)] : [];
  if (files.length === 0)
    return ["### Changed lines", "The diff changes no line of code in this report.", ...inWords];
  const list = coverageList(files, ["lines", "branches"], ({ path }) => runs.get(path) ?? []);
  return [`### Changed lines: ${figure(totalsOf(files).lines)}`, list, ...inWords];
}

function uncompiledSection({ uncompiled = [] }: Coverage): string[] {
  if (uncompiled.length === 0) return [];
  const items = uncompiled.map(({ path, whole, functions }) => {
    return `- ${code(path)}${whole ? "" : `: ${someOf(functions.map(({ name }) => code(name)))}`}`;
  });
  const summary = `${counted(uncompiled.length, "file")} with code that was never compiled`;
  return [`<details>\n<summary>${summary}</summary>`, shortened(items), "</details>"];
}

function baselineSection(coverage: Coverage, baseline: Coverage, metrics: Metric[]): string[] {
  const share = ({ covered, total }: Tally): number => (total > 0 ? covered / total : 1);
  const rows = changedFiles(coverage, baseline)
    .map(({ path, before, after }) => {
      const cells = metrics.map((metric) => {
        const moved = formatChange(before?.[metric], after?.[metric]);
        return after?.[metric].total ? `${formatPercent(after[metric])} (${moved})` : moved || "-";
      });
      return {
        gain: before && after ? share(after.lines) - share(before.lines) : 0,
        cells: [code(path), ...cells],
      };
    })
    .sort((a, b) => a.gain - b.gain)
    .map(({ cells }) => cells);
  const list = rows.length > 0 ? fileList(metrics, [], rows) : "No file's figures have changed.";
  return ["### Against the baseline", list];
}

function coverageList(
  files: FileCoverage[],
  metrics: Metric[],
  runsOf: (file: FileCoverage) => LineRange[],
): string {
  const rows = files
    .map((file) => {
      const totals = totalsOf([file]);
      const ranges = runsOf(file).map(rangeText);
      const shown = ranges.length > MAX_RANGES ? [...ranges.slice(0, MAX_RANGES), "…"] : ranges;
      const cells = [code(file.path), ...metrics.map((metric) => figure(totals[metric])), shown.join(", ")];
      return { missed: totals.lines.total - totals.lines.covered, cells };
    })
    .sort((a, b) => b.missed - a.missed)
    .map(({ cells }) => cells);
  return fileList(metrics, ["Missed lines"], rows);
}

function fileList(metrics: Metric[], more: string[], rows: string[][]): string {
  const head = table(["File", ...metrics.map((metric) => METRIC_TITLES[metric])], [], more);
  return `${head}\n${shortened(rows.map(row))}`.trimEnd();
}

/** As many of the first lines as fit. */
function shortened(lines: string[]): string {
  let length = 0;
  const shown = lines.filter((line) => (length += line.length + 1) <= MAX_LIST_LENGTH);
  const rest = shown.length < lines.length ? `\n\nAnd ${grouped(lines.length - shown.length)} more.` : "";
  return shown.join("\n") + rest;
}

function figure(tally: Tally): string {
  return tally.total > 0
    ? `${formatPercent(tally)} (${grouped(tally.covered)}/${grouped(tally.total)})`
    : "-";
}

/** The columns of `headings` after the first hold figures, and are aligned right. Those of `textHeadings` follow them. */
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

/** gcovr's table and its summary, in the layout of gcovr 8.7. */
import { consecutiveRuns } from "../../base/lists.js";
import { printable } from "../../base/words.js";
import { lacksBranch, lacksCase, rangeText } from "../../coverage/missing.js";
import type { FileCoverage } from "../../coverage/model.js";
import { totalsOf } from "../../coverage/totals.js";
import { METRIC_NAMES, percentOf, talliesOf } from "./figures.js";
import { type GcovrLine, linesOf } from "./lines.js";

const NAME_WIDTH = 40;
const GAP = "   ";

/** Per metric of the table: its two headings, and whether a line is fully covered in it. */
export const TABLE_METRICS = {
  line: { headings: ["Lines", "Exec"], isCovered: ({ count }: GcovrLine) => count !== 0 },
  branch: {
    headings: ["Branches", "Taken"],
    isCovered: ({ branches }: GcovrLine) => !branches.some(lacksBranch),
  },
  condition: {
    headings: ["Conditions", "Taken"],
    isCovered: ({ conditions }: GcovrLine) => !conditions.some(lacksCase),
  },
};
export type TableMetric = keyof typeof TABLE_METRICS;

export interface TableOptions {
  /** The root, as it is shown. */
  folder: string;
  metrics: readonly TableMetric[];
  /** Whether the last column lists the covered lines rather than the missed ones. */
  listsCovered: boolean;
}

export function table(
  files: readonly FileCoverage[],
  { folder, metrics, listsCovered }: TableOptions,
): string {
  const columns = (cells: readonly (string | number)[]): string =>
    [10, 9, 7].map((width, i) => String(cells[i]).padStart(width)).join("");
  const row = (name: string, cells: readonly string[], list = ""): string => {
    // A long name has a line to itself.
    const start = name.length < NAME_WIDTH ? name.padEnd(NAME_WIDTH) : `${name}\n${" ".repeat(NAME_WIDTH)}`;
    return start + [...cells, ...(list && metrics.length === 1 ? [list] : [])].join(GAP);
  };
  const figures = (some: readonly FileCoverage[]): string[] =>
    metrics.map((metric) => {
      const tally = totalsOf(some)[METRIC_NAMES[metric]];
      const percent = percentOf(tally);
      return columns([tally.total, tally.covered, `${percent === undefined ? "--" : Math.floor(percent)}%`]);
    });

  const headings = metrics.map((metric) => columns([...TABLE_METRICS[metric].headings, "Cover"]));
  const headingRow = row("File", headings, listsCovered ? "Covered" : "Missing");
  const rule = "-".repeat(headingRow.length + 2);
  const title = "GCC Code Coverage Report";
  const lines = [
    rule,
    " ".repeat((rule.length - title.length + 1) >> 1) + title,
    `Directory: ${printable(folder)}`,
    rule,
    headingRow,
    rule,
    ...files.map((file) =>
      row(printable(file.path), figures([file]), lineList(file, metrics[0], listsCovered)),
    ),
    rule,
    row("TOTAL", figures(files)),
    rule,
  ];
  return `${lines.join("\n")}\n`;
}

/** As "6-7,9". Only the table of lines has ranges, and a line without code ends one. */
function lineList(file: FileCoverage, metric: TableMetric, listsCovered: boolean): string {
  const numbers = linesOf(file)
    .filter((line) => line.count !== undefined && TABLE_METRICS[metric].isCovered(line) === listsCovered)
    .map(({ line }) => line);
  return (metric === "line" ? consecutiveRuns(numbers).map(rangeText) : numbers).join(",");
}

/** What `--print-summary` prints. */
export function summary(files: readonly FileCoverage[]): string {
  const lines = talliesOf(files).map(
    ([name, tally]) =>
      `${METRIC_NAMES[name]}: ${(percentOf(tally) ?? 0).toFixed(1)}% (${tally.covered} out of ${tally.total})\n`,
  );
  return lines.join("");
}

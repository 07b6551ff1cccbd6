/** A row of figures for each file, in the columns of gcovr's CSV, so that what reads those reads these. */
import { printable } from "../base/words.js";
import { formatPercent, type Tally, totalsOf } from "../coverage/totals.js";
import type { FileFormat, Report } from "./format.js";

export const csv: FileFormat = { fileName: "coverage.csv", countsOnly: true, render };

const COLUMNS = [
  ["line", "lines"],
  ["branch", "branches"],
  ["function", "functions"],
] as const;

function render({ coverage }: Report): string {
  const headings = COLUMNS.flatMap(([name]) => [`${name}_total`, `${name}_covered`, `${name}_percent`]);
  const rows = coverage.files.map((file) => {
    const totals = totalsOf([file]);
    return [pathField(file.path), ...COLUMNS.flatMap(([, metric]) => figures(totals[metric]))];
  });
  return [["filename", ...headings], ...rows].map((fields) => `${fields.join(",")}\r\n`).join("");
}

/** Despite its heading, the last figure is a share from 0 to 1. It is empty with nothing to cover. */
function figures(tally: Tally): string[] {
  const share = (parseFloat(formatPercent(tally)) / 100).toFixed(3).replace(/0{1,2}$/, "");
  return [`${tally.total}`, `${tally.covered}`, tally.total > 0 ? share : ""];
}

function pathField(path: string): string {
  // A spreadsheet would run a field that starts like a formula. With "./" it is the same path, and text.
  const text = printable(/^[=+@-]/.test(path) ? `./${path}` : path);
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// The rows of the tables of text and Markdown: files, or with `--by-folder` folders.
import { append, compareText } from "../base/lists.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { isComplete, type Totals, totalsOf } from "../coverage/totals.js";
import type { Review } from "../review/review.js";
import type { Presentation } from "./format.js";
import { sumOfTotals } from "./tallies.js";

export interface FigureRow {
  /** The path of a folder ends in `/`. */
  path: string;
  totals: Totals;
  /** The lines that a file misses, as the format lists them. Undefined for a folder. */
  missing: string[] | undefined;
}

type MissingLister = (file: FileCoverage) => string[];

/** Sorted by path. Each file is visited once, as in a large report that unpacks its branches. */
export function figureRows(
  { files }: Coverage,
  { byFolder }: Presentation,
  listMissing?: MissingLister,
): FigureRow[] {
  if (!byFolder)
    return files.map((file) => ({ path: file.path, totals: totalsOf([file]), missing: listMissing?.(file) }));
  const folders = new Map<string, FileCoverage[]>();
  for (const file of files) {
    const parts = file.path.split("/").slice(0, -1);
    // An absolute path starts with an empty part.
    const kept = byFolder === true ? parts : parts.slice(0, byFolder + Number(parts[0] === ""));
    append(folders, kept.length > 0 ? `${kept.join("/")}/` : "./", file);
  }
  return [...folders]
    .sort(([a], [b]) => compareText(a, b))
    .map(([path, within]) => ({ path, totals: totalsOf(within), missing: undefined }));
}

/** The rows to list, how many `--skip-covered` leaves out, and the totals of them all. */
export function listedRows(
  coverage: Coverage,
  presentation: Presentation,
  listMissing: MissingLister,
): { rows: FigureRow[]; skipped: number; totals: Totals } {
  const all = figureRows(coverage, presentation, listMissing);
  const rows = all.filter(({ totals }) => !presentation.skipCovered || !isComplete(totals));
  return { rows, skipped: all.length - rows.length, totals: sumOfTotals(all.map(({ totals }) => totals)) };
}

/** A row in the baseline and in the report. `before` is undefined for a new row, and `after` for one that is gone. */
export interface RowChange {
  path: string;
  /** The earlier path of a renamed file. */
  from?: string;
  before?: Totals;
  after?: Totals;
}

/** The rows that were renamed, or whose totals differ from the baseline's, sorted by path. */
export function changedRows(report: Review & Presentation, baseline: Coverage): RowChange[] {
  const [after, before] = [report.coverage, baseline].map(
    (coverage) => new Map(figureRows(coverage, report).map(({ path, totals }) => [path, totals])),
  );
  return [...new Set([...after.keys(), ...before.keys()])]
    .sort()
    .map((path) => ({
      path,
      from: report.comparison?.renamed.get(path),
      before: before.get(path),
      after: after.get(path),
    }))
    .filter((row) => row.from !== undefined || JSON.stringify(row.before) !== JSON.stringify(row.after));
}

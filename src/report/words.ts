/** Words and figures that several formats for people share. */
import { counted, withCommas, printable } from "../base/words.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import type { Metric, Tally } from "../coverage/totals.js";
import type { Demangle } from "../io/demangle.js";
import { readableNames } from "../source/names/readable.js";

export const METRIC_TITLES: Record<Metric, string> = {
  lines: "Lines",
  functions: "Functions",
  branches: "Branches",
  conditions: "Conditions",
  paths: "Paths",
};

/** A sentence for a report that holds the counts of tests which `tsgcov run` did not run again. */
export function carriedTests({ tests = [] }: Coverage): string[] {
  const { length } = tests.filter(({ counts }) => counts === "carried");
  const [verb, their] = length === 1 ? ["was", "its"] : ["were", "their"];
  return length > 0
    ? [
        `${withCommas(length)} of ${counted(tests.length, "test")} ${verb} not rerun; ${their} earlier counts are included.`,
      ]
    : [];
}

export function fraction({ covered, total }: Tally): string {
  return `${withCommas(covered)} / ${withCommas(total)}`;
}

/** The change in percentage points, as "+1.5" or "-0.2"; "new" or "gone" where one side has nothing to cover. */
export function formatChange(before: Tally | undefined, after: Tally | undefined): string {
  if (!before?.total) return after?.total ? "new" : "";
  if (!after?.total) return "gone";
  const points = 100 * (after.covered / after.total - before.covered / before.total);
  return points === 0 ? "0.0" : `${points > 0 ? "+" : "-"}${Math.abs(points).toFixed(1)}`;
}

/** A piece of source within plain text. */
export function inBackticks(code: string): string {
  return `\`${printable(code)}\``;
}

/** Gives the readable name of each function of these files, which is that of its first instance. */
export function functionNames(files: readonly Pick<FileCoverage, "path" | "functions">[]): Promise<Demangle> {
  return readableNames(
    files.flatMap(({ path, functions }) => functions.map(({ name }) => ({ symbol: name, file: path }))),
  );
}

import { type Filter, relativeTo } from "../build/filter.js";
import type { Move } from "../build/recorded.js";
import { mergeFiles } from "../coverage/merge.js";
import type { Coverage } from "../coverage/model.js";
import type { Tally } from "../coverage/totals.js";
import { Bases } from "../import/bases.js";
import { placeFiles, readReport } from "../import/reports.js";

/** The change in percentage points, as "+1.5" or "-0.2"; "new" or "gone" where one side has nothing to cover. */
export function formatChange(before: Tally | undefined, after: Tally | undefined): string {
  if (!before?.total) return after?.total ? "new" : "";
  if (!after?.total) return "gone";
  const points = 100 * (after.covered / after.total - before.covered / before.total);
  return points === 0 ? "0.0" : `${points > 0 ? "+" : "-"}${Math.abs(points).toFixed(1)}`;
}

/** An earlier report, as it was: its lines are another commit's, so today's sources have no say in it. */
export function readBaseline(path: string, root: string, filter: Filter, pathMap: readonly Move[]): Coverage {
  const report = readReport(path);
  const base = new Bases(root === "/" ? undefined : root).of(report);
  const files = mergeFiles(placeFiles(report, base, pathMap)).filter((file) => !filter(file.path));
  return { root, files: files.map((file) => ({ ...file, path: relativeTo(root, file.path) })) };
}

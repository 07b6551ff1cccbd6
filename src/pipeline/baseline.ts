import { mergeFiles } from "../coverage/merge.js";
import type { Coverage } from "../coverage/model.js";
import { type Filter, relativeTo } from "../build/filter.js";
import { placeFiles, readReport } from "../import/reports.js";
import type { Move } from "../build/recorded.js";

/** An earlier report, as it was: its lines are another commit's, so today's sources have no say in it. */
export function readBaseline(path: string, root: string, filter: Filter, pathMap: readonly Move[]): Coverage {
  const report = readReport(path);
  const files = mergeFiles(placeFiles(report, root === "/" ? report.root : root, pathMap)).filter(
    (file) => !filter(file.path),
  );
  return { root, files: files.map((file) => ({ ...file, path: relativeTo(root, file.path) })) };
}

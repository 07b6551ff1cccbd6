import { type Filter, relativeTo } from "../build/filter.js";
import type { Move } from "../build/recorded.js";
import { mergeFiles } from "../coverage/merge.js";
import type { Coverage } from "../coverage/model.js";
import { Bases } from "../import/bases.js";
import { placeFiles, readReport } from "../import/reports.js";

/**
 * Reads the report that `--baseline` names, as it was. Its lines are another commit's, so today's sources have no say
 * in it.
 */
export function readBaseline(path: string, root: string, filter: Filter, pathMap: readonly Move[]): Coverage {
  const report = readReport(path);
  const base = new Bases(root === "/" ? undefined : root).of(report);
  const files = mergeFiles(placeFiles(report, base, pathMap)).filter((file) => !filter(file.path));
  return { root, files: files.map((file) => ({ ...file, path: relativeTo(root, file.path) })) };
}

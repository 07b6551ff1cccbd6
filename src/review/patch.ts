import type { Coverage } from "../coverage/model.js";
import { onLines } from "../coverage/parts.js";
import type { Changes } from "./review.js";

export type { Changes };

/** The part of the coverage that lies on changed lines. Files with no changed line of code are left out. */
export function patchCoverage(coverage: Coverage, changes: Changes): Coverage {
  const files = coverage.files
    .filter((file) => changes.has(file.path))
    .map((file) => {
      const changed = new Set(changes.get(file.path));
      return onLines(file, (line) => changed.has(line));
    })
    .filter((file) => file.lines.numbers.length > 0);
  return { root: coverage.root, files };
}

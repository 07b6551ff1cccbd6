// Which functions are of the text that a source has now. A program keeps its map of a source until it is linked again,
// and an export of llvm-cov may be of any revision.
import { relativeTo } from "../../build/filter.js";
import type { CountedFunction } from "../../llvm/regions.js";
import { mayBeInPlace } from "../../source/bodies.js";
import { isRust } from "../../source/languages.js";
import type { PassContext } from "../context.js";

/**
 * The functions to leave out, as they are of an older text and the present one was measured too. Where it was not, none
 * are left out, and the source is marked as edited.
 */
export function outdatedAmong(
  path: string,
  functions: readonly CountedFunction[],
  context: PassContext,
): Set<CountedFunction> {
  const { sources, verdicts, problems, isReported, root } = context;
  const source = isReported(path) ? sources.get(path) : undefined;
  if (!source) return new Set();
  const isOlder = ({ holder }: CountedFunction): boolean => !holder || holder.builtAt < source.modifiedAt;
  // cargo keeps the programs of earlier builds, and Rust's regions are too short to show every edit.
  const goesByTime = isRust(path) && !functions.every(isOlder);
  const moved = functions.filter((fn) => isOlder(fn) && (goesByTime || !mayBeInPlace(source, fn.regions[0])));
  if (moved.length === 0) return new Set();
  const holders = new Set(moved.flatMap(({ holder }) => holder ?? []));
  const outdated = new Set([...moved, ...functions.filter(({ holder }) => holder && holders.has(holder))]);
  const names = new Set(moved.map(({ name }) => name));
  if (!functions.some((fn) => !outdated.has(fn) && (fn.holder || names.has(fn.name)))) {
    verdicts.set(path, {
      state: "edited",
      reason: `line ${moved[0].regions[0].line} no longer starts a function`,
    });
    return new Set();
  }
  for (const holder of holders) problems.push({ kind: "outdated-program", file: holder.path });
  if (holders.size === 0) problems.push({ kind: "other-revision", file: relativeTo(root, path) });
  return outdated;
}

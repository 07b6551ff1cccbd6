// The part of a report that a change touches, which `--fail-under-patch` judges.
import { countBelow } from "../base/lists.js";
import { keepBranches } from "../coverage/exclude.js";
import type { Coverage, FileCoverage, Span } from "../coverage/model.js";
import { functionRanges, onLines } from "../coverage/parts.js";
import type { Changes } from "./review.js";

/** The part of the coverage that lies on changed lines. Files with no changed code are left out. */
export function patchCoverage(coverage: Coverage, changes: Changes): Coverage {
  const files = coverage.files
    .filter((file) => changes.has(file.path))
    .map((file) => changedPart(file, changes.get(file.path)!))
    .filter(({ lines, branches }) => lines.numbers.length + branches.length > 0);
  return { ...coverage, files, uncompiled: undefined };
}

/** A label, or a condition's later term, may be changed while the line that its branch is counted on is not. */
function changedPart(file: FileCoverage, changed: readonly number[]): FileCoverage {
  const isChanged = (span: LineSpan | null | undefined): boolean =>
    !!span && firstChanged(changed, span) !== undefined;
  const onLine = (line: number): boolean => isChanged({ line, endLine: line });
  const part = onLines(file, onLine);
  return {
    ...part,
    functions: [...functionRanges(file)].flatMap(([fn, [line, endLine]]) =>
      onLine(line) || firstChanged(part.lines.numbers, { line, endLine }) !== undefined ? fn : [],
    ),
    branches: file.branches
      .map((set) => (onLine(set.line) ? set : keepBranches(set, (i) => isChanged(set.outcomes?.[i]))))
      .filter(({ counts }) => counts.length > 0),
    conditions: file.conditions.filter(({ line, terms }) => onLine(line) || terms?.some(isChanged)),
  };
}

type LineSpan = Pick<Span, "line" | "endLine">;

/** The first changed line from `line` to `endLine`. With no list of changes, every line counts as changed. */
export function firstChanged(
  changed: readonly number[] | undefined,
  { line, endLine }: LineSpan,
): number | undefined {
  const first = changed ? changed[countBelow(changed, line)] : line;
  return first <= endLine ? first : undefined;
}

// Lists what the user has left out of a file, so that a reviewer can audit it.
import { countBelow } from "../base/lists.js";
import { inOrder } from "../coverage/merge.js";
import type { Exclusion, FileCoverage } from "../coverage/model.js";

/** An exclusion before it is known which of its lines ran. */
export type Asked = Omit<Exclusion, "ran">;

/**
 * `after` is what the exclusions have left of `before`. A line that ran is named by the first exclusion of lines or of
 * a function that holds it.
 */
export function withExclusions(
  before: FileCoverage,
  after: FileCoverage,
  asked: readonly Asked[],
): FileCoverage {
  if (asked.length === 0) return after;
  const kept = new Set(after.lines.numbers);
  const ran = before.lines.numbers.filter((line, i) => before.lines.counts[i] > 0 && !kept.has(line));
  let named = 0;
  const listed = asked
    .toSorted((a, b) => a.line - b.line)
    .map(({ line, endLine: end, kind, reason }): Exclusion => {
      // Where the notes give a function no end, the last one runs to the end of the file.
      const endLine = Number.isFinite(end) ? end : Math.max(line, before.lines.numbers.at(-1) ?? 0);
      if (kind !== "lines" && kind !== "function") return { line, endLine, kind, reason, ran: [] };
      const first = Math.max(named, countBelow(ran, line));
      named = Math.max(first, countBelow(ran, endLine + 1));
      return { line, endLine, kind, reason, ran: ran.slice(first, named) };
    });
  return inOrder({ ...after, exclusions: listed.concat(after.exclusions ?? []) });
}

// Sets a report against a diff and a baseline.
import type { Coverage } from "../coverage/model.js";
import type { PassOptions } from "../passes/context.js";
import { SourceStore } from "../source/store.js";
import { type AppliedDiff, applyDiff, type DiffOptions } from "./changes.js";
import { type IsBuilt, naming, type Review } from "./review.js";
import { staleCounts } from "./stale.js";
import { unmeasuredChanges } from "./unmeasured-changes.js";

export interface ReviewOptions extends DiffOptions {
  /** A diff file, `-` for standard input, or a git ref. */
  diff?: string;
  /** An earlier report with paths as in this one, and the name of its file. */
  baseline?: { name: string; coverage: Coverage };
  /** What the report was made with. */
  passes?: PassOptions;
  /** By default, no file is. */
  isBuilt?: IsBuilt;
}

export async function reviewOf(coverage: Coverage, options: ReviewOptions): Promise<Review> {
  const { diff, baseline, passes = {}, isBuilt = () => false } = options;
  const applied = diff === undefined ? undefined : applyDiff(diff, coverage, options);
  if (applied) await addUnmeasured(applied, coverage, passes, isBuilt);
  const compared =
    baseline &&
    (await import("./comparison.js")).compare(coverage, baseline, applied?.sources ?? [], isBuilt);
  const doubts = [...(applied?.summary.doubts ?? []), ...(compared?.comparison.doubts ?? [])];
  return {
    coverage,
    changes: applied?.lines,
    diff: applied?.summary,
    ...compared,
    doubts: [...new Set(doubts)],
  };
}

/** Adds to a diff's summary the changed code whose counts are out of date, or that has none. */
async function addUnmeasured(
  { lines, summary, sources }: AppliedDiff,
  coverage: Coverage,
  passes: PassOptions,
  isBuilt: IsBuilt,
): Promise<void> {
  const store = new SourceStore();
  summary.doubts.push(...staleCounts(coverage, new Set(lines.keys()), isBuilt, store));
  const unmeasured = await unmeasuredChanges(sources, coverage, passes, store);
  if (passes.countUncompiled) summary.uncompiled = unmeasured;
  else
    summary.doubts.push(
      ...naming(
        unmeasured.map((file) => `${file.path}:${file.lines.numbers[0]}`),
        (list) =>
          `the report has no counts for the changed code at ${list}. It was built without --coverage, or the compiler dropped it as unused or unreachable, or optimized it away. Mend that, leave it out with --exclude or a marker, or count it as missed with --count-uncompiled.`,
      ),
    );
}

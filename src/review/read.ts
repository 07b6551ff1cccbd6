// Sets a report against a diff and a baseline.
import { type Filter } from "../build/filter.js";
import type { Coverage } from "../coverage/model.js";
import type { PassOptions } from "../passes/context.js";
import { applyDiff, type Warn } from "./changes.js";
import { naming } from "./diff-doubts.js";
import type { Review } from "./review.js";
import { type Built, staleBuild } from "./stale.js";
import { unmeasuredChanges } from "./unmeasured-changes.js";

export interface ReviewOptions {
  /** A diff file, `-` for standard input, or a git ref. */
  diff?: string;
  /** An earlier report with paths as in this one, and the name of its file. */
  baseline?: { name: string; coverage: Coverage };
  /** What the report was made with. */
  filter?: Filter;
  passes?: PassOptions;
  built?: Built;
  /** Hears what the user should know, but a gate can judge in spite of. */
  warn: Warn;
}

export async function reviewOf(coverage: Coverage, options: ReviewOptions): Promise<Review> {
  const { filter = () => undefined, passes = {}, built = { times: new Map(), problems: [] }, warn } = options;
  const review: Review = { coverage };
  const applied = options.diff === undefined ? undefined : applyDiff(options.diff, coverage, filter, warn);
  if (applied) {
    const { lines, summary, sources } = applied;
    summary.doubts.push(...staleBuild(coverage, new Set(lines.keys()), built));
    const unmeasured = await unmeasuredChanges(sources, coverage, passes);
    if (passes.countUncompiled) summary.uncompiled = unmeasured;
    else
      summary.doubts.push(
        ...naming(
          unmeasured.map(({ path, lines }) => `${path}:${lines.numbers[0]}`),
          (list) =>
            `the report has no counts for the changed code at ${list}. Build it with --coverage, leave it out with --exclude or a marker, or count it as missed with --count-uncompiled.`,
        ),
      );
    Object.assign(review, { changes: lines, diff: summary });
  }
  if (options.baseline) {
    const { compare } = await import("./comparison.js");
    Object.assign(review, compare(coverage, options.baseline, applied?.sources ?? [], built));
  }
  return {
    ...review,
    doubts: [...new Set([...(review.diff?.doubts ?? []), ...(review.comparison?.doubts ?? [])])],
  };
}

// The end of a report: its review against a diff and a baseline, its outputs, its gates and its exit code.
import type { Filter } from "../../build/filter.js";
import { locateOptions } from "../../build/locate.js";
import { isUnusable, type Problem } from "../../build/problem.js";
import type { Coverage } from "../../coverage/model.js";
import { isFile } from "../../io/read.js";
import type { Inputs } from "../../pipeline/inputs.js";
import type { Plugins } from "../../plugin/host.js";
import { type Report, reportTime } from "../../report/format.js";
import { hasGates } from "../../review/gates.js";
import type { IsBuilt, Review } from "../../review/review.js";
import { EXIT_FAILED, EXIT_OK, EXIT_PARTIAL } from "../conclude.js";
import { note, warn } from "../print.js";
import type { ReportFlags } from "./flags.js";
import { writeOutputs } from "./outputs.js";
import { checkRewritten, replacesBaseline, type Work } from "./overwrites.js";

/** What the command line asks to be done with a report. */
interface Orders extends Work {
  flags: ReportFlags;
  plugins: Plugins | undefined;
}

interface Judged {
  coverage: Coverage;
  /** The one that the coverage was made with. */
  filter: Filter;
  inputs: Inputs;
  /** This may gain more. The caller prints them. */
  problems: Problem[];
}

/** Gives the exit code. */
export async function publish(
  { flags, outputs, rewritten, plugins }: Orders,
  judged: Judged,
): Promise<number> {
  const { raw, title, colorLimits, skipCovered, byFolder, sourceEncoding, jobs } = flags;
  const presentation = { raw, title, colorLimits, skipCovered, byFolder, sourceEncoding, jobs };
  const { review, isBuilt } = await reviewed(
    judged,
    flags,
    outputs.some(({ name }) => name === "json"),
  );
  const report: Report = { ...presentation, ...review, time: reportTime(), onWarning: warn };
  for (const output of rewritten) await checkRewritten(output, report);

  const newBaselines = outputs.filter((output) => replacesBaseline(output, flags));
  const others = outputs.filter((output) => !newBaselines.includes(output));
  const written = await writeOutputs(others, report);
  const failures = [
    ...(hasGates(flags)
      ? await (await import("../../review/failed-gates.js")).failedGates(review, flags, isBuilt)
      : []),
    ...(plugins?.failures ?? []),
  ];
  const isPartial = judged.problems.some(isUnusable) && !flags.allowPartial;
  const code = failures.length > 0 ? EXIT_FAILED : isPartial ? EXIT_PARTIAL : EXIT_OK;
  // If a run that fails became the baseline, the same run would pass the next time.
  if (code === EXIT_OK) written.push(...(await writeOutputs(newBaselines, report)));

  const files = written.filter(isFile);
  if (files.length > 0) note(`wrote ${files.join(", ")}`);
  if (code !== EXIT_OK && newBaselines.length > 0)
    note(`${flags.baseline} is left as it is, since only a run that passes replaces its baseline`);
  for (const doubt of review.doubts ?? [])
    if (!failures.some((failure) => failure.endsWith(doubt))) warn(doubt);
  for (const failure of failures) note(`failed: ${failure}`);
  return code;
}

/**
 * Edits since the build are looked for only where a gate, a review or a stored report would rely on there being none.
 */
async function reviewed(
  { coverage: judged, filter, inputs, problems }: Judged,
  flags: ReportFlags,
  isStored: boolean,
): Promise<{ review: Review; isBuilt: IsBuilt }> {
  const isReview = Boolean(flags.diff || flags.baseline);
  if (!isReview && !isStored && !hasGates(flags))
    return { review: { coverage: judged }, isBuilt: () => true };
  const { markLaterEdits } = await import("../../review/later-edits.js");
  const options = { passes: flags, checksReports: isReview };
  const { coverage, isBuilt } = await markLaterEdits({ coverage: judged, problems }, inputs, options);
  if (!isReview) return { review: { coverage }, isBuilt };

  const { reviewOf } = await import("../../review/read.js");
  const { baseline: name, diff, allowEmptyDiff } = flags;
  const baseline = name
    ? {
        name,
        coverage: (await import("../../review/baseline.js")).readBaseline(
          name,
          coverage.root,
          filter,
          locateOptions(flags).pathMap,
        ),
      }
    : undefined;
  const settings = {
    diff: diff || undefined,
    allowEmptyDiff,
    baseline,
    filter,
    passes: flags,
    isBuilt,
    warn,
  };
  return { review: await reviewOf(coverage, settings), isBuilt };
}

import { FormatError } from "../base/error.js";
import { mergeHistograms, weighHistogram } from "./histogram.js";
import type { Profile } from "./profile.js";
import type { CountsRecord, OldSummaryRecord } from "./records.js";

/** Adds the summaries of `next` to those of `total`. One that `total` lacks, of another program, is carried over. */
export function mergeSummaries(total: Profile, next: Profile): void {
  const known = new Map([...total.before, ...total.after].map((record) => [keyOf(record), record]));
  for (const place of ["before", "after"] as const) {
    for (const record of next[place]) {
      const same = known.get(keyOf(record));
      if (same) addSummary(same, record, next.file);
      else total[place].push(record);
    }
  }
}

function keyOf(record: CountsRecord): string {
  if (record.kind === "oldSummary") return `${record.scope} ${record.checksum}`;
  return record.kind === "raw" ? `raw ${record.tag}` : record.kind;
}

function addSummary(total: CountsRecord, next: CountsRecord, file: string): void {
  if (total.kind === "summary" && next.kind === "summary") {
    total.runs = (total.runs + next.runs) >>> 0;
    total.sumMax = (total.sumMax + next.sumMax) >>> 0;
  } else if (total.kind === "oldSummary" && next.kind === "oldSummary") addOldSummary(total, next);
  else if (total.kind === "raw" && next.kind === "raw" && Buffer.compare(total.data, next.data) !== 0)
    throw new FormatError(file, `its record with the unknown tag 0x${next.tag.toString(16)} cannot be added`);
}

function addOldSummary(total: OldSummaryRecord, next: OldSummaryRecord): void {
  total.runs = (total.runs + next.runs) >>> 0;
  if (total.sums && next.sums) {
    total.sums.all += next.sums.all;
    total.sums.sumMax += next.sums.sumMax;
    if (next.sums.runMax > total.sums.runMax) total.sums.runMax = next.sums.runMax;
  }
  if (total.histogram && next.histogram) total.histogram = mergeHistograms(total.histogram, next.histogram);
}

/** Makes the summaries say that each run took place `weight` times. */
export function weighSummaries({ before, after }: Profile, weight: number): void {
  const factor = BigInt(weight);
  for (const record of [...before, ...after]) {
    if (record.kind !== "summary" && record.kind !== "oldSummary") continue;
    record.runs = Math.imul(record.runs, weight) >>> 0;
    if (record.kind === "summary") record.sumMax = Math.imul(record.sumMax, weight) >>> 0;
    else if (record.sums) {
      const { all, runMax, sumMax } = record.sums;
      record.sums = { all: all * factor, runMax: weight ? runMax : 0n, sumMax: sumMax * factor };
      record.histogram &&= weighHistogram(record.histogram, factor);
    }
  }
}

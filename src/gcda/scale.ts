import { TsgcovError } from "../base/error.js";
import { COUNTER_ARCS } from "./counts.js";
import { arcCounters, type Profile } from "./profile.js";
import type { Scale } from "./rules.js";

/** Scales every number of events, in place. Recorded values, bit sets, call order and summaries stay. */
export function scaleProfile({ file, kinds, functions }: Profile, scale: Scale): void {
  // Other sums, such as those of addresses, wrap in a real run too.
  const scaleArc: Scale = (count) => {
    const scaled = scale(count);
    if (scaled === BigInt.asIntN(64, scaled)) return scaled;
    throw new TsgcovError(
      `${file}: the count ${count} would become ${scaled}, which does not fit in 64 bits`,
    );
  };
  for (const fn of functions) {
    for (const record of fn?.counters ?? []) {
      if (record.kind === "counters")
        kinds[record.counter].rule.scale(record.values, record.counter === COUNTER_ARCS ? scaleArc : scale);
    }
  }
}

/** As gcov-tool scales by a fraction: it divides first, to the nearest whole number, then multiplies. */
export function byFraction(numerator: bigint, denominator: bigint): Scale {
  return (count) => ((count + denominator / 2n) / denominator) * numerator;
}

/** The counts up to here are exact in single precision. */
export const SINGLE_PRECISION = 2n ** 24n;

/** As gcov-tool scales by a decimal: it multiplies in single precision, and drops the fraction. */
export function byDecimal(factor: number): Scale {
  const single = Math.fround(factor);
  return (count) => {
    const product = toSingle(count) * single;
    // Past single precision's range the product is only needed to say that it is too large.
    return BigInt(Math.trunc(Number.isFinite(Math.fround(product)) ? Math.fround(product) : product));
  };
}

/** Rounding to a double first could make a tie where there is none, so the bits that it drops are kept as one. */
function toSingle(count: bigint): number {
  if (count < 0n) return -toSingle(-count);
  const dropped = count >= 2n ** 53n ? count & 0x7ffn : 0n;
  return Math.fround(Number(dropped ? (count - dropped) | 0x800n : count));
}

/** Takes `largest` to exactly `target`, and every other count in proportion, rounded down. */
export function normalizing(largest: bigint, target: bigint): Scale {
  return largest > 0n ? (count) => (count * target) / largest : (count) => count;
}

export function largestArcCount({ functions }: Profile): bigint {
  let largest = 0n;
  for (const fn of functions) for (const count of arcCounters(fn)) if (count > largest) largest = count;
  return largest;
}

/** Maps a number of events to another: a weight, or a scale. */
export type Scale = (count: bigint) => bigint;

/** How one kind of counter is laid out and combined. All arithmetic wraps at 64 bits, as libgcov's does. */
export interface CounterRule {
  /** How many places in the function the values describe; undefined if they do not fit the layout. */
  sites(values: BigInt64Array): number | undefined;
  /**
   * What libgcov writes when a run that counted `later` finds `earlier` in the file. Both have the same
   * sites, and either may be overwritten. The order matters where a list of values is full.
   */
  merge(earlier: BigInt64Array, later: BigInt64Array): BigInt64Array;
  /** Scales, in place, the values that are numbers of events. */
  scale(values: BigInt64Array, scale: Scale): void;
  /** Only where the number of values varies from run to run: those of this many sites that never ran. */
  blank?: (sites: number) => BigInt64Array;
}

const eachValueASite = (values: BigInt64Array): number => values.length;
const unscaled = (): void => undefined;

export const SUM: CounterRule = {
  sites: eachValueASite,
  merge(earlier, later) {
    for (let i = 0; i < earlier.length; i++) earlier[i] += later[i];
    return earlier;
  },
  scale(values, scale) {
    for (let i = 0; i < values.length; i++) values[i] = scale(values[i]);
  },
};

export const BIT_SET: CounterRule = {
  sites: eachValueASite,
  merge(earlier, later) {
    for (let i = 0; i < earlier.length; i++) earlier[i] |= later[i];
    return earlier;
  },
  scale: unscaled,
};

/** A function's place in the order of first calls, or 0 if it was not called. */
export const EARLIEST: CounterRule = {
  sites: eachValueASite,
  merge(earlier, later) {
    for (let i = 0; i < earlier.length; i++)
      if (later[i] !== 0n && (earlier[i] === 0n || later[i] < earlier[i])) earlier[i] = later[i];
    return earlier;
  },
  scale: unscaled,
};

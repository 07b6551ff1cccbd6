export const TAG_FUNCTION = 0x01000000;
export const TAG_BLOCKS = 0x01410000;
export const TAG_ARCS = 0x01430000;
export const TAG_LINES = 0x01450000;
export const TAG_CONDITIONS = 0x01470000;
export const TAG_PATHS = 0x01490000;
export const TAG_SUPPRESS = 0x01510000;
export const TAG_OBJECT_SUMMARY = 0xa1000000;
export const TAG_PROGRAM_SUMMARY = 0xa3000000;

const TAG_FIRST_COUNTER = 0x01a10000;
const COUNTER_TAG_SHIFT = 17;
/** The tags that fit between the first counter's and the next top-level tag. */
export const COUNTER_KINDS = 48;

export function counterTag(kind: number): number {
  return TAG_FIRST_COUNTER + (kind << COUNTER_TAG_SHIFT);
}

/** The number of the counter kind that a tag stands for, or -1 for any other tag. */
export function counterKindOf(tag: number): number {
  const kind = (tag - TAG_FIRST_COUNTER) >> COUNTER_TAG_SHIFT;
  return kind >= 0 && kind < COUNTER_KINDS && tag === counterTag(kind) ? kind : -1;
}

import type { LineCounts } from "./model.js";

/** The lines that never ran, as "3" or "7-12". A range runs on over lines that hold no code. */
export function missingRanges({ numbers, counts }: LineCounts): string[] {
  const ranges: string[] = [];
  for (let i = 0; i < numbers.length; i++) {
    if (counts[i] > 0) continue;
    const first = i;
    while (counts[i + 1] === 0) i++;
    ranges.push(i === first ? `${numbers[i]}` : `${numbers[first]}-${numbers[i]}`);
  }
  return ranges;
}

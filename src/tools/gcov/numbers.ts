/** Numbers as gcov prints them. It divides in single precision. */
import { formatFixed } from "../front-end/printf.js";

const { fround } = Math;

export function formatPercent(part: number, whole: number, decimals: number): string {
  const ratio = whole === 0 ? 0 : fround(fround(100 * fround(part)) / fround(whole));
  // Something that happened at all is not shown as 0%.
  const tiny = decimals === 0 && ratio > 0 && ratio < 0.5;
  return `${formatFixed(tiny ? 1 : ratio, decimals)}%`;
}

export function formatCount(count: number, humanReadable: boolean): string {
  if (!humanReadable || count < 1000) return String(count);
  let unit = 0;
  let divisor = 1000;
  for (; count + divisor / 2 >= 1000 * divisor; divisor *= 1000) unit++;
  return formatFixed(fround(fround(count) / fround(divisor)), 1) + "kMGTPE"[unit];
}

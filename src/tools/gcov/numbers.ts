/** Numbers as gcov prints them. It divides in single precision, and C's printf rounds ties to even. */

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

/** printf's `%g` of an integer: six significant digits. */
export function formatSixDigits(value: number): string {
  const excess = String(Math.abs(value)).length - 6;
  if (excess <= 0) return String(value);
  const rounded = Math.sign(value) * roundToEven(Math.abs(value) / 10 ** excess) * 10 ** excess;
  return rounded.toExponential().replace(/\+(\d)$/, "+0$1");
}

/** printf's `%.Nf`. It differs from `toFixed` on an exact tie, such as 6.25, which it rounds to even. */
export function formatFixed(value: number, decimals: number): string {
  const size = Math.abs(value);
  const isTie = (size * 2 ** (decimals + 1)) % 2 === 1;
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  return sign + (isTie ? roundToEven(size * 10 ** decimals) / 10 ** decimals : size).toFixed(decimals);
}

function roundToEven(value: number): number {
  const nearest = Math.round(value);
  return nearest - value === 0.5 ? nearest - (nearest % 2) : nearest;
}

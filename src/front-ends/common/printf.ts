/** Numbers as C's printf writes them, and so Perl and Python too. It rounds an exact tie to the even digit. */

/** printf's `%g` of an integer: six significant digits. */
export function formatSixDigits(value: number): string {
  const excess = String(Math.abs(value)).length - 6;
  if (excess <= 0) return String(value);
  const rounded = Math.sign(value) * roundToEven(Math.abs(value) / 10 ** excess) * 10 ** excess;
  return rounded.toExponential().replace(/\+(\d)$/, "+0$1");
}

/** printf's `%.Nf`. It takes 6.25 to 6.2, where `toFixed` gives 6.3. */
export function formatFixed(value: number, decimals: number): string {
  const size = Math.abs(value);
  const isTie = (size * 2 ** (decimals + 1)) % 2 === 1;
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  return sign + (isTie ? roundToEven(size * 10 ** decimals) / 10 ** decimals : size).toFixed(decimals);
}

export function roundToEven(value: number): number {
  const nearest = Math.round(value);
  return nearest - value === 0.5 ? nearest - (nearest % 2) : nearest;
}

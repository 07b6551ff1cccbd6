/** The terminal colours of `-k` and `-q`, as the exact sequences that GCC uses. */

const CODES = {
  cyanText: "36",
  red: "41",
  green: "42",
  yellow: "43",
  magenta: "45",
  cyan: "46",
  whiteOnRed: "41;37",
  whiteOnMagenta: "45;37",
  whiteOnCyan: "46;37",
} as const;

export type Color = keyof typeof CODES;

/** Without a colour, the text still ends with the reset. */
export function paint(color: Color | undefined, text: string): string {
  return `${color ? `\x1b[${CODES[color]}m\x1b[K` : ""}${text}\x1b[m\x1b[K`;
}

export const COUNT_LEGEND = [
  "Colorization: profile count:",
  paint("cyan", "zero coverage (exceptional)"),
  paint("red", "zero coverage (unexceptional)"),
  paint("magenta", "unexecuted block"),
].join(" ");

/** A line has the first of these colours whose share of the hottest line's count it exceeds. */
const HEAT = [
  { color: "red", oneIn: 2 },
  { color: "yellow", oneIn: 5 },
  { color: "green", oneIn: 10 },
] as const;

export const HEAT_LEGEND = [
  "Colorization: line numbers: hotness:",
  ...HEAT.map(({ color, oneIn }) => paint(color, `> ${100 / oneIn}%`)),
].join(" ");

export function heatColor(count: number, hottest: number): Color | undefined {
  return HEAT.find(({ oneIn }) => count * oneIn > hottest)?.color;
}

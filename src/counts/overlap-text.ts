// The layout is gcov-tool's, tabs and all, so that what reads one reads the other.
import { printable } from "../base/words.js";
import type { Overlap } from "../gcda/overlap.js";
import { basename } from "../io/paths.js";
import type { Heat, ObjectOverlap } from "./overlap.js";

export interface OverlapTextOptions {
  functions?: boolean;
  objects?: boolean;
  fullNames?: boolean;
  hotOnly?: boolean;
  threshold: number;
}

const NAME_WIDTH = 36;

export function* overlapText(
  objects: readonly ObjectOverlap[],
  options: OverlapTextOptions,
): Generator<string> {
  const listed = ({ heat }: ObjectOverlap): boolean => !options.hotOnly || heat.includes("hot");
  for (const object of objects.filter((candidate) => !bothAre(candidate, "zero"))) {
    const name = printable(options.fullNames ? object.name : basename(object.name)).padStart(NAME_WIDTH);
    if (options.functions) yield `\n   processing ${name}:\n${functionLines(object, options)}`;
    if (options.objects && listed(object)) yield `   obj=${name}  ${objectFigures(object)}\n`;
  }
  if (options.objects)
    yield `   SUM:${" ".repeat(NAME_WIDTH)}  ${objectFigures(sumOf(objects.filter(listed)))}\n`;
  yield statistics(objects);
  yield `\nProgram level overlap result is ${percent(sumOf(objects).common, 2)}\n\n`;
}

function functionLines({ functions }: ObjectOverlap, { hotOnly, threshold }: OverlapTextOptions): string {
  return functions
    .filter(({ peak }) => !hotOnly || peak >= threshold)
    .map(({ ident, common, shares: [a, b] }) => {
      const figures = `${percent(common, 5)} (${percent(a, 5)} ${percent(b, 5)})`;
      return `   \tfunc_id=${String(ident).padStart(10)} \toverlap =${figures}\n`;
    })
    .join("");
}

function objectFigures({ common, shares: [a, b] }: Overlap): string {
  return `overlap = ${percent(common, 2, 6)} (${percent(a, 2, 5)} ${percent(b, 2, 5)})`;
}

function statistics(objects: readonly ObjectOverlap[]): string {
  type Test = (object: ObjectOverlap) => unknown;
  const row = (label: string, ...tests: Test[]): string =>
    `${label.padStart(8)} files:  ${tests.map((test) => String(objects.filter(test).length).padStart(12)).join("\t")}\n`;
  const each = (wanted: Heat): Test[] => [({ heat }) => heat[0] === wanted, ({ heat }) => heat[1] === wanted];
  return [
    "  Statistics:\n                    profile1_#     profile2_#       overlap_#\n",
    row(
      "gcda",
      ({ heat }) => heat[0],
      ({ heat }) => heat[1],
      ({ heat }) => heat[0] && heat[1],
    ),
    row(
      "unique",
      ({ heat }) => !heat[1],
      ({ heat }) => !heat[0],
    ),
    row("hot", ...each("hot"), ({ heat }) => heat.includes("hot")),
    row("cold", ...each("cold"), (object) => bothAre(object, "cold")),
    row("zero", ...each("zero"), (object) => bothAre(object, "zero")),
  ].join("");
}

function bothAre({ heat }: ObjectOverlap, wanted: Heat): boolean {
  return heat[0] === wanted && heat[1] === wanted;
}

function sumOf(parts: readonly Overlap[]): Overlap {
  const sum = (of: (part: Overlap) => number): number => parts.reduce((total, part) => total + of(part), 0);
  return {
    common: sum(({ common }) => common),
    shares: [sum(({ shares }) => shares[0]), sum(({ shares }) => shares[1])],
  };
}

function percent(fraction: number, decimals: number, width = 0): string {
  return `${(100 * fraction).toFixed(decimals).padStart(width)}%`;
}

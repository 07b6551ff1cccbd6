import { consecutiveRuns } from "../../base/lists.js";
import { counted, cutTo, withCommas, printable } from "../../base/words.js";
import { rangeText } from "../../coverage/missing.js";
import type { ListedDependence, ListedExit, ListedLoop } from "./loop-list.js";
import { shortName } from "./output.js";

const HEADINGS = ["Repeats", "Entries", "Per entry", "Depth"];
const MAX_STEPS = 12;
const MAX_EXITS = 4;
const MAX_DEPENDENCES = 4;

/** The loops for a terminal: those that repeated, those that only ran, and the rest. At most `top` of each. */
export function loopsText(loops: readonly ListedLoop[], top = Infinity): string {
  const repeated = loops.filter(({ repeats }) => repeats > 0);
  const once = loops.filter(({ repeats, entries }) => repeats === 0 && entries > 0);
  const never = loops.filter(({ repeats, entries }) => repeats === 0 && entries === 0);
  const section = (all: ListedLoop[], render: (shown: ListedLoop[]) => string[]): string[] => {
    if (all.length === 0) return [];
    const rest = all.length > top ? [`  … and ${withCommas(all.length - top)} more`] : [];
    return [...render(all.slice(0, top)), ...rest, ""];
  };
  const remarksBelow = (loop: ListedLoop): string[] =>
    remarkLines(loop).map((line) => printable(`    ${line}`));
  const irreducible = loops.filter((loop) => loop.irreducible).length;
  const total = `${counted(loops.length, "loop")}${irreducible ? ` (${withCommas(irreducible)} irreducible)` : ""}`;
  return [
    ...section(repeated, table),
    ...section(once, (shown) => [
      "Never repeated:",
      ...shown.flatMap((loop) => [
        `  ${title(loop)}, entered ${counted(loop.entries, "time")}`,
        ...remarksBelow(loop),
      ]),
    ]),
    ...section(never, (shown) => [
      "Never entered:",
      ...shown.flatMap((loop) => [`  ${title(loop)}`, ...remarksBelow(loop)]),
    ]),
    `${total}: ${withCommas(repeated.length)} repeated, ${withCommas(once.length)} never repeated, ${withCommas(never.length)} never entered\n`,
  ].join("\n");
}

function table(loops: ListedLoop[]): string[] {
  const rows = loops.map(({ repeats, entries, iterations, depth }) => [
    withCommas(repeats),
    withCommas(entries),
    iterations < 1000 ? iterations.toFixed(iterations < 0.1 ? 3 : 1) : withCommas(Math.round(iterations)),
    String(depth),
  ]);
  const widths = HEADINGS.map((heading, i) =>
    rows.reduce((most, row) => Math.max(most, row[i].length), heading.length),
  );
  const cells = (row: string[]): string => row.map((cell, i) => cell.padStart(widths[i])).join("  ");
  const indent = " ".repeat(cells(HEADINGS).length + 4);
  return [
    `${cells(HEADINGS)}  Loop`,
    ...loops.flatMap((loop, i) => [
      `${cells(rows[i])}  ${title(loop)}`,
      `${indent}hot path: ${atMost(MAX_STEPS, consecutiveRuns(loop.hotPath).map(rangeText))}`,
      `${indent}exits: ${exitsText(loop)}`,
      ...remarkLines(loop).map((line) => printable(indent + line)),
    ]),
  ];
}

/** What the vectorizer made of a loop. Nothing without `--remarks`. */
function remarkLines({ vectorized, copies, dependences = [], reasons = [], line }: ListedLoop): string[] {
  if (!copies) return [];
  if (vectorized === null)
    return ["no record: it was unrolled, replaced by a call, removed, or not compiled there"];
  const isMixed = vectorized && copies.vectorized < copies.total;
  const verdict = isMixed
    ? `vectorized in ${copies.vectorized} of its ${copies.total} copies${reasons.length > 0 ? "; in the others" : ""}`
    : vectorized
      ? "vectorized"
      : "not vectorized";
  const more = dependences.length - MAX_DEPENDENCES;
  return [
    reasons.length > 0 ? `${verdict}: ${reasons.join("; ")}` : verdict,
    ...dependences.slice(0, MAX_DEPENDENCES).map((dependence) => `  ${dependenceText(dependence, line)}`),
    ...(more > 0 ? [`  and ${withCommas(more)} more; --json lists them all`] : []),
  ];
}

function dependenceText({ kind, distance = 0, references }: ListedDependence, loopLine: number): string {
  const quotes = references.map(
    ({ text, line }) => `\`${cutTo(text, 60)}\`${line === loopLine ? "" : ` (line ${line})`}`,
  );
  const accesses = quotes.join(" and ");
  if (kind === "carried")
    return `a dependence on ${counted(distance, "iteration")} earlier${accesses && `: ${accesses}`}`;
  if (kind === "checked")
    return `checks at run time that ${quotes.length === 2 ? accesses : "its accesses"} do not overlap; \`restrict\` would spare that`;
  return `a dependence that GCC could not work out${accesses && `: ${accesses}`}`;
}

function title(loop: ListedLoop): string {
  const name = shortName(loop.function);
  return printable(`${loop.file}:${loop.line} in ${name}${loop.irreducible ? " (irreducible)" : ""}`);
}

function exitsText({ exits, abandoned }: ListedLoop): string {
  const taken = exits.filter(({ count }) => count > 0).sort((a, b) => b.count - a.count);
  // Nearly every call in C++ has an exit for exceptions, so those that were not taken are not counted here.
  const untaken = exits.filter(({ count, exception }) => count === 0 && !exception).length;
  const parts = [
    atMost(
      MAX_EXITS,
      taken.map((exit) => exitText(exit, taken.length + untaken > 1)),
    ),
    abandoned > 0 ? `a call that did not return (${withCommas(abandoned)})` : "",
    untaken > 0 ? `${withCommas(untaken)} never taken` : "",
  ];
  return parts.filter(Boolean).join(", ") || "none";
}

function exitText({ from, to, count, likely, exception }: ListedExit, hasOtherExits: boolean): string {
  const way = from !== null && (to === null || to === from) ? `at ${from}` : `${from ?? "?"} → ${to ?? "?"}`;
  return `${way} (${withCommas(count)}${exception ? ", exception" : ""}${likely && hasOtherExits ? ", likely" : ""})`;
}

function atMost(limit: number, parts: string[]): string {
  return (parts.length > limit ? [...parts.slice(0, limit), `${parts.length - limit} more`] : parts).join(
    ", ",
  );
}

// Leaves out a branch that leads only into excluded lines, or into a line whose marker asks for that. The map does not
// say where a branch leads. But an arm is a region that starts right after its condition, or at its label.
import type { Witness } from "../../branches/witness.js";
import { covers } from "../../coverage/exclude.js";
import { CODE, type CountedFunction, type Region } from "../../llvm/regions.js";
import type { PassContext } from "../context.js";
import { linesByText } from "./lines.js";
import type { Way } from "./items.js";
import type { CodeText } from "./text.js";

export function markExcludedArms(
  ways: readonly Way[],
  fn: CountedFunction,
  text: CodeText,
  context: PassContext,
): void {
  const [path] = fn.paths;
  const { exclusions, options } = context;
  const markers = exclusions.markersOf(path);
  if (ways.length === 0 || (!markers && !options.excludeLinesByPattern?.length)) return;
  const { lines = [], unreachable = [], branchTargets = [] } = markers ?? {};
  const isExcluded = covers([
    ...lines,
    ...unreachable,
    ...exclusions.linesMatching(path, options.excludeLinesByPattern),
  ]);
  const isTarget = covers(branchTargets);
  // Of the regions that start at one place, the longest.
  const arms = new Map<number, Region>();
  for (const region of fn.regions) {
    if (region.kind !== CODE || region.file !== 0) continue;
    const { start, end } = text.rangeOf(region);
    if (!arms.has(start) || end > text.rangeOf(arms.get(start)!).end) arms.set(start, region);
  }
  /** Judges the code of a region from an offset on. */
  const witnessFor = (arm: Region | undefined, from?: number): Witness | undefined => {
    if (!arm) return undefined;
    const { start, end } = text.rangeOf(arm);
    const code = { ...arm, ...text.spanOf({ start: Math.min(from ?? start, end), end }) };
    const { numbers } = linesByText([code], text, { isC: true, listsParts: false }).lines;
    if (numbers.length > 0 && isTarget(numbers[0])) return { kind: "marker", on: "target" };
    return numbers.length > 0 && numbers.every(isExcluded) ? { kind: "marker", on: "lines" } : undefined;
  };
  const own = ways.filter((way) => way.path === path && way.outcome && !way.witness);
  const terms = own.filter(({ outcome }) => outcome!.kind === "true" || outcome!.kind === "false");
  /** What the term after this one led to when true and when false, and where it starts. */
  let next: { start: number; true?: Witness; false?: Witness } | undefined;
  const witnesses = new Map<Region, typeof next>();
  for (const { outcome, region } of terms.toSorted(
    (a, b) => b.outcome!.line - a.outcome!.line || b.outcome!.column - a.outcome!.column,
  )) {
    if (witnesses.has(region)) continue;
    const { start, end } = text.rangeOf(outcome!);
    const between = next && next.start - end < 200 ? text.textOf({ start: end, end: next.start }).trim() : "";
    const parenthesis = text.tokenAt(end);
    // A term that is in parentheses of its own may be negated there.
    const then = text.textOf(parenthesis) === ")" ? arms.get(text.tokenAt(parenthesis.end).start) : undefined;
    if (then) next = { start, true: witnessFor(then), false: witnessFor(elseOf(then, text, arms)) };
    // In `a && b || c` the false `a` leads on to `c`. It gets no witness, as `b` before it has none for false.
    else if (between === "||") next = { start, true: next!.true };
    else next = { start, false: between === "&&" ? next!.false : undefined };
    witnesses.set(region, next);
  }
  for (const way of own) {
    const { kind } = way.outcome!;
    if (kind === "true" || kind === "false") way.witness = witnesses.get(way.region)?.[kind];
    else if (kind === "catch") way.witness = witnessFor(way.region);
    else if (kind !== "macro") {
      const label = text.rangeOf(way.region);
      if (way.region.file === 0 && text.isLabel(label.start))
        way.witness = witnessFor(arms.get(label.start), label.end);
    }
  }
}

function elseOf(then: Region, text: CodeText, arms: ReadonlyMap<number, Region>): Region | undefined {
  let token = text.tokenAt(text.endOfCall(text.rangeOf(then).end));
  if (text.textOf(token) === ";") token = text.tokenAt(token.end);
  return text.textOf(token) === "else" ? arms.get(text.tokenAt(token.end).start) : undefined;
}

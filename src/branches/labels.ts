// Finds the labels that each branch of a switch leads to.
import { countBelow } from "../base/lists.js";
import { ARC_BRANCH, ARC_LISTED_FIRST, type FlowGraph } from "../flow/graph.js";
import { soleSuccessor } from "../flow/shape.js";
import type { Labels } from "./written/model.js";

/**
 * By arc: its labels, or null for a default that is not written. An arc that is not known for certain is left out.
 * `firstLines` has the first line of each block.
 */
export function labelsByArc(
  block: number,
  written: readonly Labels[],
  graph: FlowGraph,
  firstLines: readonly number[],
): Map<number, Labels | null> {
  const { firstArc, flags, to } = graph;
  const arcs: number[] = [];
  for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++)
    if (flags[arc] & ARC_BRANCH) arcs.push(arc);
  arcs.sort((a, b) => to[a] - to[b]);
  const writtenDefault = written.find((labels) => labels.hasDefault);
  const found = new Map<number, Labels | null>();
  // GCC lists the default first. clang lays one that is not written out last.
  const defaultArc = graph.tables.clang
    ? writtenDefault
      ? undefined
      : arcs.at(-1)
    : arcs.find((arc) => flags[arc] & ARC_LISTED_FIRST);
  const cases = defaultArc === undefined ? written : written.filter((labels) => labels !== writtenDefault);
  const caseArcs = arcs.filter((arc) => arc !== defaultArc);
  const labelLines = written.map(({ first }) => first.line);
  /** The labels that the code after an arc lies under, if its line shows that. */
  const labelsByLine = (arc: number): Labels | undefined => {
    const line = firstLines[to[arc]] || firstLines[soleSuccessor(graph, to[arc])] || 0;
    const position = countBelow(labelLines, line + 1) - 1;
    return position >= 0 && labelLines[position - 1] !== labelLines[position] ? written[position] : undefined;
  };
  // The arcs mostly lie in the order of the labels. If not, an arc gets only labels that its line shows and no other arc's does.
  const fitsInOrder =
    cases.length === caseArcs.length &&
    caseArcs.every((arc, i) => (labelsByLine(arc) ?? cases[i]) === cases[i]);
  const claimed = new Map<Labels | undefined, number>();
  for (const arc of fitsInOrder ? [] : caseArcs)
    claimed.set(labelsByLine(arc), (claimed.get(labelsByLine(arc)) ?? 0) + 1);
  caseArcs.forEach((arc, i) => {
    const labels = fitsInOrder ? cases[i] : labelsByLine(arc);
    if (labels && (fitsInOrder || (claimed.get(labels) === 1 && labels !== writtenDefault)))
      found.set(arc, labels);
  });
  if (defaultArc !== undefined && (fitsInOrder || !graph.tables.clang))
    found.set(defaultArc, writtenDefault ?? null);
  return found;
}

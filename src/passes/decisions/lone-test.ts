// Tells true from false in a decision with one term, where the shape of the graph does not.
import { ARC_LISTED_FIRST, type FlowGraph } from "../../flow/graph.js";
import { endsInCall } from "../../flow/shape.js";
import { type Arms, HOLDS, type Test } from "../../source/decisions/model.js";
import { GCC_16 } from "../../wire/version.js";
import type { Routes } from "./routes.js";
import { otherOfTwo } from "./short-circuit.js";

/** The arc that is taken when the term is true, of `first` and the next; undefined where that is not certain. */
export function trueArcOf(test: Test, first: number, routes: Routes): number | undefined {
  const { kind, arms, followsBody } = test.decision;
  const { graph } = routes;
  const { flags, to } = graph;
  // GCC has made `&&` or `||` of such a choice, and may have turned its condition round.
  if (arms && routes.hasOneArm(graph.from[first])) return undefined;
  let holds: number | undefined;
  // GCC may turn the test at the top of a loop round, and clang lists arcs in any order. Both lay the true arm out first.
  if (kind === "loop" && !followsBody) holds = routes.onwardArc(first);
  else if (graph.tables.clang) holds = to[first] < to[first + 1] ? first : first + 1;
  else {
    const listedFirst = flags[first] & ARC_LISTED_FIRST ? first : first + 1;
    const isSwapped = arms && areSwapped(arms, graph, listedFirst, otherOfTwo(first, listedFirst));
    if (!arms || isSwapped !== undefined) holds = isSwapped ? otherOfTwo(first, listedFirst) : listedFirst;
  }
  return holds === undefined || test.onTrue === HOLDS ? holds : otherOfTwo(first, holds);
}

function areSwapped(
  { order, calls, mayAlwaysSwap, startsWithString }: Arms,
  graph: FlowGraph,
  firstArc: number,
  secondArc: number,
): boolean | undefined {
  const [firstCalls, secondCalls] = [
    endsInCall(graph, graph.to[firstArc]),
    endsInCall(graph, graph.to[secondArc]),
  ];
  // An arm that calls something is not simple, even if the call is a constructor that the text does not show.
  if (order === "kept" || (secondCalls && !mayAlwaysSwap)) return false;
  if (firstCalls !== secondCalls && !calls.includes(undefined) && calls[0] !== calls[1])
    return calls[0] !== firstCalls;
  if (startsWithString && graph.tables.header.version.level >= GCC_16) return undefined;
  return order === "swapped" ? true : undefined;
}

// Tells true from false in a decision with several terms, by where short-circuiting must lead.
import type { Routes } from "./routes.js";
import { type Decision, FAILS, HOLDS } from "./written/model.js";

/**
 * `blocks` has the block of each of the decision's tests. Gives the arc that each takes when its term is true, or
 * undefined if the graph does not have the shape of the decision.
 */
export function trueArcsOf(
  { tests }: Decision,
  blocks: readonly number[],
  routes: Routes,
): number[] | undefined {
  const trueArcs: number[] = [];
  /** An arc that leads to each end of the decision, where one is known. */
  const ends = new Map<number, number>();
  let latestEnd = HOLDS;
  for (let i = 0; i < tests.length - 1; i++) {
    const { onTrue, onFalse } = tests[i];
    const first = routes.firstOfTwo(blocks[i]);
    if (first < 0) return undefined;
    // One way of each term leads to the next term.
    const onward = onlyArcTo(blocks[i + 1], first, routes);
    if (onward === undefined) return undefined;
    const other = otherOfTwo(first, onward);
    const goal = onTrue === i + 1 ? onFalse : onTrue;
    if (
      goal >= 0
        ? !routes.leadsTo(other, blocks[goal])
        : routes.distance(other, ends.get(goal) ?? other) === Infinity
    )
      return undefined;
    if (goal < 0) ends.set((latestEnd = goal), other);
    trueArcs.push(onTrue === i + 1 ? onward : other);
  }
  // One way of the last term leads where an earlier term does.
  const first = routes.firstOfTwo(blocks[tests.length - 1]);
  const known = ends.get(latestEnd);
  if (first < 0 || known === undefined) return undefined;
  const [toFirst, toSecond] = [routes.distance(first, known), routes.distance(first + 1, known)];
  if (toFirst === toSecond) return undefined;
  const same = toFirst < toSecond ? first : first + 1;
  // Its other way leads to the other end.
  const otherEnd = ends.get(latestEnd === HOLDS ? FAILS : HOLDS);
  if (otherEnd !== undefined && routes.distance(otherOfTwo(first, same), otherEnd) === Infinity)
    return undefined;
  trueArcs.push(tests[tests.length - 1].onTrue === latestEnd ? same : otherOfTwo(first, same));
  return trueArcs;
}

/**
 * The same for a decision that clang works out as a value: its last term does not branch. If the value is then tested,
 * that block comes last in `blocks`, and has no true arc of a term.
 */
export function trueArcsOfValue(
  { tests }: Decision,
  blocks: readonly number[],
  routes: Routes,
): (number | undefined)[] | undefined {
  const trueArcs = blocks.map((): number | undefined => undefined);
  const last = tests.length - 1;
  for (let i = 0; i < last; i++) {
    const first = routes.firstOfTwo(blocks[i]);
    if (first < 0 || (last < blocks.length && !routes.rejoinsBy(blocks[i], blocks[last]))) return undefined;
    const onward = i + 1 < last ? onlyArcTo(blocks[i + 1], first, routes) : routes.onwardArc(first);
    if (onward === undefined && i + 1 < last) return undefined;
    if (onward !== undefined) trueArcs[i] = tests[i].onTrue === i + 1 ? onward : otherOfTwo(first, onward);
  }
  return trueArcs;
}

/** Of the arcs `first` and `first + 1`, the one that leads to a block; undefined if both or neither do. */
function onlyArcTo(block: number, first: number, routes: Routes): number | undefined {
  const isFirst = routes.leadsTo(first, block);
  return isFirst === routes.leadsTo(first + 1, block) ? undefined : isFirst ? first : first + 1;
}

/** Of the arcs `first` and `first + 1`, the one that is not `arc`. */
export function otherOfTwo(first: number, arc: number): number {
  return 2 * first + 1 - arc;
}

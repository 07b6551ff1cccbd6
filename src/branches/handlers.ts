// A `catch` that never ran shows as a missed line, if it has a line to itself. This file finds the handlers that share
// their line with other code. Each of those counts as one more branch of that line, so that its miss shows too.
import { append, cached, countWhile } from "../base/lists.js";
import { dominance, type Dominates } from "../flow/dominators.js";
import { copyFlow } from "../flow/function-flow.js";
import { blocksOfRow, nextRow, rowLine, rowSource } from "../flow/line-rows.js";
import { searchFlow } from "../flow/search.js";
import { hasBranches, passesExceptionOn, predecessorsOf } from "../flow/shape.js";
import { LANDING_PAD, OPENS_HANDLER, THROWING_CALL, WITHOUT_EXCEPTION } from "../flow/unwinding.js";
import { ARC_FAKE } from "../gcno/notes.js";
import { firstLinesOf, lastLinesOf } from "./blocks.js";
import { type Comparison, holds } from "./compare.js";
import type { JudgedFunction } from "./judged.js";
import type { Handler, Step } from "./written/model.js";

/** The block in which a handler starts. */
export interface HandlerEntry {
  block: number;
  line: number;
  /** Undefined where it is not certain which handler it is, or none was read there. */
  handler: Handler | undefined;
}

/** The lines on which the graph shows that a handler may start, ascending. */
export function linesOfHandlers(fn: JudgedFunction): number[] {
  const { reached, graph } = fn;
  const blocks: number[] = [];
  for (let block = 0; reached && block < graph.blockCount; block++)
    if (reached[block] & OPENS_HANDLER) blocks.push(block);
  const lines = blocks.length === 0 ? [] : linesOfEntries(fn);
  return blocks.flatMap((block) => lines[block] || []).sort((a, b) => a - b);
}

/** The handlers that neither have a witness nor a line to themselves. Without a comparison the graph alone is asked. */
export function handlersOnSharedLines(
  fn: JudgedFunction,
  comparison: Comparison | undefined,
): HandlerEntry[] {
  const entries = entriesOf(fn, comparison);
  if (entries.length === 0) return entries;
  const flow = copyFlow(fn.graph);
  const search = searchFlow(flow);
  const dominates = dominance(flow, search);
  const { rows, rowsStart, rowsEnd, source } = fn.plan;
  const ownRows: number[] = [];
  for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row))
    if (rowSource(rows, row) === source && !fn.linesLeftOut?.has(row)) ownRows.push(row);
  ownRows.sort((a, b) => rowLine(rows, a) - rowLine(rows, b));
  return entries.filter(
    (entry) =>
      search.rank[entry.block] >= 0 &&
      !entry.handler?.witness &&
      !takesOwnLine(fn, entry, ownRows, dominates),
  );
}

/** The written handlers, by the block that each starts in, as far as that is certain. */
export function handlersByBlock(fn: JudgedFunction, comparison: Comparison): Map<number, Handler> {
  return new Map(
    entriesOf(fn, comparison).flatMap(({ block, handler }) => (handler ? [[block, handler] as const] : [])),
  );
}

/** Blocks on one line that start handlers, and the written handlers that they may be. */
interface Candidates {
  handlers: Handler[];
  blocks: number[];
}

/** The first block of each handler in the graph, but for those that are a library's or the compiler's. */
function entriesOf(fn: JudgedFunction, comparison: Comparison | undefined): HandlerEntry[] {
  const { reached, graph, plan } = fn;
  if (!reached) return [];
  const writtenByLine = handlersByLine(comparison?.text.handlers ?? []);
  const lines = linesOfEntries(fn);
  const entries = plan.clang && comparison ? entriesAfterTypeTests(fn, comparison) : [];
  const found = new Set(entries.map(({ handler }) => handler));
  const goesOn = blocksThatGoOn(fn);
  /** By the first of their handlers. */
  const candidates = new Map<Handler, Candidates>();
  for (let block = 0; block < graph.blockCount; block++) {
    const line = lines[block];
    if (!(reached[block] & OPENS_HANDLER) || line === 0) continue;
    // With clang the block may end in a test. One that has a witness tests for a type or cleans up, and starts no handler.
    if (plan.clang && hasBranches(graph, block) && comparison?.verdicts.get(block)) continue;
    const written = writtenByLine.get(line) ?? [];
    if (comparison && isCoroutinesOwn(comparison, line, written)) continue;
    const handlers = written.filter(
      (handler) => !found.has(handler) && mayStartOn(handler, line, plan.clang),
    );
    if (handlers.length === 0) {
      // With clang, clean-up within a `try` leads on to its handlers, which may go on with the function.
      const isCleanUp = !goesOn[block] || (plan.clang && written.length > 0);
      if (!isCleanUp) entries.push({ block, line, handler: undefined });
    } else if (!handlers.every(({ witness }) => witness))
      cached(candidates, handlers[0], () => ({ handlers, blocks: [] })).blocks.push(block);
  }
  for (const each of candidates.values()) entries.push(...pairedUp(each, lines, goesOn));
  return entries;
}

/** By block, the line that it has if it starts a handler. clang's block first has the line of the landing pads. */
function linesOfEntries(fn: JudgedFunction): number[] {
  return fn.plan.clang ? lastLinesOf(fn) : firstLinesOf(fn);
}

/** The compiler wraps a coroutine's body in a handler, which lies on its first or last line. */
function isCoroutinesOwn({ text }: Comparison, line: number, written: readonly Handler[]): boolean {
  return (
    text.scattered.some((added) => added.shape === "any" && holds(added.lines, line)) &&
    !written.some((handler) => holds(handler.lines, line))
  );
}

/** With clang, a handler of one type is found by the test for that type, so only `catch (...)` is found by its line. */
function mayStartOn({ takesAll, lines, keyword, witness }: Handler, line: number, isClang: boolean): boolean {
  if (isClang) return takesAll && holds(lines, line);
  return keyword.line === line || (witness !== undefined && holds(lines, line));
}

/** Gives each block its handler, in order, if they are as many and the handlers are those of one `try`. */
function pairedUp(
  { handlers, blocks }: Candidates,
  lines: readonly number[],
  goesOn: Uint8Array,
): HandlerEntry[] {
  // Clean-up on the same line may look like a handler, but it never goes on with the function.
  if (handlers.length === 1 && blocks.some((block) => goesOn[block]))
    blocks = blocks.filter((block) => goesOn[block]);
  const isCertain =
    blocks.length === handlers.length && handlers.every(({ tried }) => tried === handlers[0].tried);
  return blocks.map((block, i) => ({
    block,
    line: lines[block],
    handler: isCertain ? handlers[i] : undefined,
  }));
}

/** Lists each handler under its own lines, and the first of a `try` also under those of the `try` block. */
function handlersByLine(handlers: readonly Handler[]): Map<number, Handler[]> {
  const byLine = new Map<number, Handler[]>();
  const listed = new Set<Handler["tried"]>();
  for (const handler of handlers) {
    const first = listed.has(handler.tried) ? handler.lines.first : handler.tried.first;
    listed.add(handler.tried);
    for (let line = first; line <= handler.lines.last; line++) append(byLine, line, handler);
  }
  return byLine;
}

/** clang tests for one type after another, and lays each handler out right after its test. */
function entriesAfterTypeTests({ graph }: JudgedFunction, { text, groups }: Comparison): HandlerEntry[] {
  const testsByStep = new Map<Step | undefined, number[]>();
  for (const { blocks, match } of groups)
    match?.roles.forEach((roles, at) => {
      for (const step of new Set(roles.map((role) => role.step)))
        if (!step.decision && step.shape === "dispatch") append(testsByStep, step, blocks[at].block);
    });
  const outOfOrder = typeTestsOutOfOrder(text.handlers);
  const uncertain = new Set(
    groups.flatMap(({ blocks, steps, isCrowded }) =>
      isCrowded || steps.some((step) => outOfOrder.has(step)) ? blocks.map(({ block }) => block) : [],
    ),
  );
  const entries: HandlerEntry[] = [];
  const latest = new Map<Handler["tried"], number[]>();
  for (const handler of text.handlers) {
    // `catch (...)` has no test, and is where the one before it leads if that fails.
    const tests = (handler.takesAll ? latest.get(handler.tried) : testsByStep.get(handler.dispatch)) ?? [];
    latest.set(handler.tried, tests);
    for (const test of tests) {
      const arms = [graph.to[graph.firstArc[test]], graph.to[graph.firstArc[test] + 1]];
      const block = handler.takesAll ? Math.max(...arms) : Math.min(...arms);
      entries.push({
        block,
        line: handler.keyword.line,
        handler: tests.length === 1 && !uncertain.has(test) ? handler : undefined,
      });
    }
  }
  return entries;
}

/** The tests of the handlers that follow one with a `try` in it. clang may lay them out before that inner one's. */
function typeTestsOutOfOrder(handlers: readonly Handler[]): Set<Step | undefined> {
  const begun = new Set<Handler["tried"]>();
  const tests = new Set<Step | undefined>();
  handlers.forEach(({ tried, dispatch }, i) => {
    if (begun.has(tried) && handlers[i - 1].tried !== tried) tests.add(dispatch);
    begun.add(tried);
  });
  return tests;
}

/**
 * Tells handlers from clean-up. By block, 1 if control can go on from there, with no further exception, either to code
 * that also runs without one or to a call that may throw. Clean-up does neither: it only passes the exception on.
 */
function blocksThatGoOn({ graph, reached, exceptions }: JudgedFunction): Uint8Array {
  const rejoins = new Uint8Array(graph.blockCount);
  const pending: number[] = [];
  for (let arc = 0; arc < graph.arcCount; arc++) {
    const to = graph.to[arc];
    const goesOn = reached![to] & WITHOUT_EXCEPTION && to !== graph.exit && !(graph.flags[arc] & ARC_FAKE);
    const from = graph.from[arc];
    // With clang, the loop that destroys an array looks like such a call, but lies on the line of the landing pads.
    const isOnPadLine = graph.tables.clang && exceptions!.lastLines[from] === exceptions!.firstLines[to];
    const mayThrow =
      reached![to] & LANDING_PAD &&
      exceptions!.kinds[from] === THROWING_CALL &&
      !(reached![from] & LANDING_PAD);
    if (goesOn || (mayThrow && !isOnPadLine)) pending.push(from);
  }
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    if (rejoins[block] || reached![block] & WITHOUT_EXCEPTION) continue;
    if (!graph.tables.clang && passesExceptionOn(graph, block)) continue;
    rejoins[block] = 1;
    if (!(reached![block] & LANDING_PAD))
      for (const before of predecessorsOf(graph, block)) pending.push(before);
  }
  return rejoins;
}

/**
 * Whether the handler's first line with code counts as run only if the handler ran. The text must show no other code on
 * that line, as a lambda there would count it too. If the line's other blocks only pass exceptions on, this also sets the
 * line to be counted by the handler's block alone, and it then qualifies.
 */
function takesOwnLine(
  fn: JudgedFunction,
  { block, line, handler }: HandlerEntry,
  ownRows: readonly number[],
  dominates: Dominates,
): boolean {
  const { rows } = fn.plan;
  const first = ownRows.at(
    countWhile(ownRows.length, (i) => rowLine(rows, ownRows[i]) < (handler?.bodyLine ?? line)),
  );
  if (first === undefined || (handler && !holds(handler.ownLines, rowLine(rows, first)))) return false;
  const blocks = blocksOfRow(rows, first);
  if (blocks.every((each) => dominates(block, each))) return true;
  if (!handler || blocks.some((each) => fn.reached![each] & WITHOUT_EXCEPTION)) return false;
  (fn.linesCountedBy ??= new Map()).set(first, block);
  return true;
}

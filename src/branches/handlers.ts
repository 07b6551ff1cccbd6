// A handler that never ran shows as a missed line, if it has a line to itself. This finds the others, each of which
// then counts as one outcome.
import { append, countWhile } from "../base/lists.js";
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
import type { Handler } from "./written/model.js";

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
  const lines = blocks.length === 0 ? [] : fn.plan.clang ? lastLinesOf(fn) : firstLinesOf(fn);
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

function entriesOf(fn: JudgedFunction, comparison: Comparison | undefined): HandlerEntry[] {
  const { reached, graph, plan } = fn;
  if (!reached) return [];
  const writtenAround = handlersByLine(comparison?.text.handlers ?? []);
  const lines = plan.clang ? lastLinesOf(fn) : firstLinesOf(fn);
  const entries = plan.clang && comparison ? dispatched(fn, comparison) : [];
  const found = new Set(entries.map(({ handler }) => handler));
  const rejoins = rejoining(fn);
  /** The blocks that are left, by the handlers that each may be. */
  const rivals = new Map<Handler, { handlers: Handler[]; blocks: number[] }>();
  for (let block = 0; block < graph.blockCount; block++) {
    const line = lines[block];
    if (!(reached[block] & OPENS_HANDLER) || line === 0) continue;
    const written = writtenAround.get(line) ?? [];
    // With clang, this is the end of what follows a landing pad. A test there shows a miss by itself, or has been matched.
    if (plan.clang && hasBranches(graph, block) && comparison?.verdicts.get(block)) continue;
    // A coroutine has a handler of its own.
    if (
      comparison?.text.scattered.some((added) => added.shape === "any" && holds(added.lines, line)) &&
      !written.some(({ lines: own }) => holds(own, line))
    )
      continue;
    const handlers = written.filter(
      (each) =>
        !found.has(each) &&
        (plan.clang
          ? each.takesAll && holds(each.lines, line)
          : each.keyword.line === line || (each.witness && holds(each.lines, line))),
    );
    if (handlers.length === 0) {
      // With clang, clean-up within a `try` leads on to its handlers, which may go on with the function.
      const isCleanUp = !rejoins[block] || (plan.clang && written.length > 0);
      if (!isCleanUp) entries.push({ block, line, handler: undefined });
    } else if (!handlers.every(({ witness }) => witness)) {
      if (!rivals.has(handlers[0])) rivals.set(handlers[0], { handlers, blocks: [] });
      rivals.get(handlers[0])!.blocks.push(block);
    }
  }
  for (const { handlers, blocks: all } of rivals.values()) {
    // Clean-up on the same line may look like a handler, but it never goes on with the function.
    const blocks =
      all.length > handlers.length && all.some((block) => rejoins[block]) && handlers.length === 1
        ? all.filter((block) => rejoins[block])
        : all;
    const isCertain =
      blocks.length === handlers.length && handlers.every(({ tried }) => tried === handlers[0].tried);
    blocks.forEach((block, i) =>
      entries.push({ block, line: lines[block], handler: isCertain ? handlers[i] : undefined }),
    );
  }
  return entries;
}

/** Under each line from the start of its `try` block to its own end. */
function handlersByLine(handlers: readonly Handler[]): Map<number, Handler[]> {
  const byLine = new Map<number, Handler[]>();
  const listed = new Set<Handler["tried"]>();
  for (const handler of handlers) {
    // The lines before it are under the first handler of its block.
    const first = listed.has(handler.tried) ? handler.lines.first : handler.tried.first;
    listed.add(handler.tried);
    for (let line = first; line <= handler.lines.last; line++) append(byLine, line, handler);
  }
  return byLine;
}

/** clang tests for one type after another, and lays each handler out right after its test. */
function dispatched({ graph }: JudgedFunction, { text, groups }: Comparison): HandlerEntry[] {
  const blockOf = new Map<unknown, number[]>();
  for (const { blocks, match } of groups)
    match?.roles.forEach((roles, at) => {
      for (const step of new Set(roles.map((role) => role.step)))
        if (!step.decision && step.shape === "dispatch") append(blockOf, step, blocks[at].block);
    });
  const uncertain = new Set(
    groups.flatMap(({ blocks, isCrowded }) => (isCrowded ? blocks.map(({ block }) => block) : [])),
  );
  const entries: HandlerEntry[] = [];
  const latest = new Map<Handler["tried"], number[]>();
  for (const handler of text.handlers) {
    const tests = (handler.takesAll ? latest.get(handler.tried) : blockOf.get(handler.dispatch)) ?? [];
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

/** By block, whether control can go on from there, with no further exception, to code that also runs without one, or to a call that may throw. Clean-up does neither. */
function rejoining({ graph, reached, exceptions }: JudgedFunction): Uint8Array {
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
 * Whether the handler's first line with code counts only if the handler ran. The text must agree, as a lambda on that
 * line is counted too. A line that other exceptions merely pass through will do, and is then counted by the handler.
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

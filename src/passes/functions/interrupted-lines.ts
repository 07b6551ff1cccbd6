// gcov counts a line as it is entered, so in `fail(); release();` the second statement shows as run even if `fail`
// always threw or exited. GCC's graph has a block after each call, so such a line is counted by its last statement instead.
// That count adds up over runs, as any other does. It differs from gcov's only where a call did not return, so the text
// is read only then, and this is done as the counts are read and not in a pass, whose marks hold for any counts.
import type { JudgedFunction } from "../../branches/judged.js";
import { ARC_THROW, type FlowGraph } from "../../flow/graph.js";
import { blocksOfRow, hasOldLines, nextRow, rowLine, rowSource } from "../../flow/line-rows.js";
import { arcsInto, endsInCall, hasBranches } from "../../flow/shape.js";
import { WITHOUT_EXCEPTION } from "../../flow/unwinding.js";
import { ARC_FAKE } from "../../gcno/notes.js";
import type { FunctionFacts } from "../../measure/run.js";
import { Lexer } from "../../source/c/lexer.js";
import * as code from "../../source/c/vocabulary.js";
import { WORD } from "../../source/c/vocabulary.js";
import type { SourceText } from "../../source/store.js";
import type { FunctionPassContext } from "../context.js";

/** The flags of the arcs by which a call is left when it does not return. */
const INTERRUPTS = ARC_FAKE | ARC_THROW;
/** In blocks. */
const LONGEST_GAP = 2;
/** Words that a parenthesis may follow, though they call nothing. */
const NO_CALLS = new Set([WORD.return, WORD.sizeof, WORD.alignof, WORD.decltype, WORD.static_assert]);

/** The count of each row of the function's plan. */
export function lineCountsOf(
  fn: JudgedFunction,
  facts: FunctionFacts,
  context: FunctionPassContext,
): number[] {
  const { plan } = fn;
  if (plan.clang || fn.language !== "c" || !wasInterrupted(fn.graph, facts) || hasOldLines(plan))
    return facts.lineCounts;
  const counts = facts.lineCounts.slice();
  for (let { rows, rowsStart: row } = plan, i = 0; row < plan.rowsEnd; row = nextRow(rows, row), i++) {
    if (counts[i] === 0 || rowSource(rows, row) !== plan.source) continue;
    const returns = returnsInTurn(fn, row);
    const isCutShort = (arc: number): boolean => interruptions(fn.graph, facts, fn.graph.from[arc]) > 0;
    const source = returns.some(isCutShort) ? context.verdicts.textAsCompiled(fn.path) : undefined;
    if (!source) continue;
    const before = returns.slice(0, callsBeforeLastStatement(fn, source, rowLine(rows, row), context));
    if (before.some(isCutShort)) counts[i] = facts.arcCounts[before[before.length - 1]];
  }
  return counts;
}

/** Whether any call in the function failed to return. */
function wasInterrupted(graph: FlowGraph, { calls, arcCounts }: FunctionFacts): boolean {
  const { arcCount, flags, to } = graph;
  // The last arc is mostly the one by which the function returns, which settles the usual case at once.
  const last = arcCount - 1;
  if (!graph.hasThrows && to[last] === graph.exit && !(flags[last] & ARC_FAKE))
    return arcCounts[last] < calls;
  for (let arc = 0; arc < arcCount; arc++) if (flags[arc] & INTERRUPTS && arcCounts[arc] > 0) return true;
  return false;
}

/** How often the call that ends a block did not return. */
function interruptions({ firstArc, flags }: FlowGraph, { arcCounts }: FunctionFacts, block: number): number {
  let count = 0;
  for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++)
    if (flags[arc] & INTERRUPTS) count += arcCounts[arc];
  return count;
}

/**
 * The arcs by which a row's calls return to more code of the row, in the order that they run. Empty unless its blocks run
 * one after another, as a line with a test or a second way in may run without them.
 */
function returnsInTurn({ graph, plan, reached }: JudgedFunction, row: number): number[] {
  const blocks = new Set(
    blocksOfRow(plan.rows, row).filter((block) => !reached || reached[block] & WITHOUT_EXCEPTION),
  );
  const returns: number[] = [];
  let hasJoined = false;
  // Blocks that have no line may lie between them, as at the end of a `try` block.
  for (let [block] = blocks, gap = 0; blocks.size > 0 && gap <= LONGEST_GAP;) {
    gap = blocks.delete(block) ? 0 : gap + 1;
    if (blocks.size === 0) break;
    if (hasBranches(graph, block) && !endsInCall(graph, block)) return [];
    let onward = graph.firstArc[block];
    while (onward < graph.firstArc[block + 1] && graph.flags[onward] & INTERRUPTS) onward++;
    if (onward === graph.firstArc[block + 1]) break;
    const next = graph.to[onward];
    hasJoined ||= gap > 0 || arcsInto(graph, next).length > 1;
    if (!hasJoined && blocks.has(next) && endsInCall(graph, block)) returns.push(onward);
    block = next;
  }
  return blocks.size === 0 ? returns : [];
}

/** How many calls are written on a line before its last statement. A brace after a semicolon ends the search. */
function callsBeforeLastStatement(
  { plan }: JudgedFunction,
  { bytes, lineStarts }: SourceText,
  line: number,
  { sources }: FunctionPassContext,
): number {
  if (line > lineStarts.length) return 0;
  const lexer = new Lexer(bytes, sources.vocabulary);
  let isInHeading = line === plan.startLine;
  const lineStart = lineStarts[line - 1];
  lexer.seek(lineStart + (isInHeading ? Math.max(0, plan.startColumn - 1) : 0), line, lineStart);
  let calls = 0;
  let beforeLast = 0;
  for (
    let before = code.END, token;
    (token = lexer.next()) !== code.END && lexer.line === line;
    before = token
  ) {
    if (isInHeading) isInHeading = token !== code.OPEN_BRACE;
    // The statements of a lambda are another function's.
    else if (token === code.OPEN_BRACE && (before === code.CLOSE_BRACKET || before === code.CLOSE_PAREN))
      break;
    else if (before === code.SEMICOLON && token === code.CLOSE_BRACE) break;
    else if (before === code.SEMICOLON && token !== code.SEMICOLON) beforeLast = calls;
    else if (token === code.OPEN_PAREN && code.isWord(before) && !NO_CALLS.has(before)) calls++;
  }
  return beforeLast;
}

import { append, countBelow } from "../../base/lists.js";
import { codeLinesOf, firstLinesOf } from "../../branches/blocks.js";
import {
  type FunctionPass,
  type JudgedFunction,
  stillBranches,
  type TestBlock,
} from "../../branches/judged.js";
import { endsInCall, soleSuccessor } from "../../flow/shape.js";
import { linesStart, nextRun, runBlock } from "../../gcno/locations.js";
import type { SourceText } from "../../source/store.js";
import { GCC_8 } from "../../wire/version.js";
import type { FunctionPassContext } from "../context.js";

/** How many lines may lie between a switch and the code of its first label. */
const LONGEST_HEAD = 20;
/** How much of a line is searched, as a longer one may hold many functions. */
const LONGEST_LINE = 2000;

/**
 * GCC gives no line to a switch within another. If nothing else is in its block, as after a call, gcov shows none
 * of its branches. This finds its line in the text, and shows them on the last line with code up to that.
 */
export function nestedSwitches({ sources }: FunctionPassContext): FunctionPass {
  return (fn) => {
    const { graph, plan } = fn;
    if (!graph.hasTests || plan.clang || plan.header.version.level < GCC_8) return;
    const tests = testsWithoutLine(fn);
    const source = tests.length > 0 ? sources.get(fn.path) : undefined;
    if (!source) return;
    const [firstLines, codeLines] = [firstLinesOf(fn), codeLinesOf(fn)];
    for (const { block, after } of tests) {
      let labelLine = Infinity;
      for (const arm of graph.to.subarray(graph.firstArc[block], graph.firstArc[block + 1]))
        labelLine = Math.min(labelLine, firstLines[arm] || firstLines[soleSuccessor(graph, arm)] || Infinity);
      const line = lineOfSwitch(source, Math.max(firstLines[after], labelLine - LONGEST_HEAD), labelLine);
      if (line === undefined) continue;
      const shownOn = codeLines[countBelow(codeLines, line + 1) - 1];
      append((fn.testsWithoutLine ??= new Map<number, TestBlock[]>()), shownOn, {
        block,
        line,
        endsInLibrary: false,
      });
    }
  };
}

/** The blocks with a test that have no line. For each, `after` is the latest block before it that has one. */
function testsWithoutLine(fn: JudgedFunction): { block: number; after: number }[] {
  const { locations, locationsStart, locationsEnd } = fn.plan;
  const tests = [];
  for (let run = locationsStart, after = 0; run < locationsEnd; run = nextRun(locations, run)) {
    if (nextRun(locations, run) === linesStart(run)) continue;
    for (let block = after + 1; block < runBlock(locations, run); block++)
      if (stillBranches(fn, block) && !endsInCall(fn.graph, block)) tests.push({ block, after });
    after = Math.max(after, runBlock(locations, run));
  }
  return tests;
}

/** The first line of a range that holds the head of a switch. */
function lineOfSwitch({ bytes, lineStarts }: SourceText, first: number, last: number): number | undefined {
  for (let line = Math.max(1, first); line <= Math.min(last, lineStarts.length); line++) {
    const start = lineStarts[line - 1];
    const end = Math.min(lineStarts[line] ?? bytes.length, start + LONGEST_LINE);
    if (/\bswitch ?\(/.test(bytes.toString("latin1", start, end))) return line;
  }
  return undefined;
}

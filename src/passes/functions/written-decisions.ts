// Compares a function's graph with the decisions that it is written with. It names the branches that match, and
// leaves out those that nobody wrote: the compiler's, a sanitizer's, and those of macros from elsewhere. Whatever
// does not match for certain stays counted, and has no name.
import { codeLinesOf, testBlocksOf } from "../../branches/blocks.js";
import { compare, type Comparison, unwritten } from "../../branches/compare.js";
import {
  type FunctionPass,
  isCxx,
  type JudgedFunction,
  leaveOutBranchesOf,
  type TestBlock,
} from "../../branches/judged.js";
import type { Match } from "../../branches/match.js";
import { Namer } from "../../branches/name.js";
import { Routes } from "../../branches/routes.js";
import { DecisionReader } from "../../branches/written/index.js";
import type { FunctionText } from "../../branches/written/model.js";
import { waysOut } from "../../flow/shape.js";
import { Budget } from "../../source/macros/token.js";
import type { SourceText } from "../../source/store.js";
import { GCC_11 } from "../../wire/version.js";
import type { FunctionPassContext } from "../context.js";
import { ownFilesOf } from "./own-files.js";

const REASON = { kind: "construct", what: "a statement" } as const;

export function writtenDecisions(context: FunctionPassContext): FunctionPass {
  const { sources, measurement, verdicts, options } = context;
  const reader = new DecisionReader(sources, () => ownFilesOf(context));
  return (fn) => {
    if (!fn.graph.hasTests || fn.language !== "c" || !measurement.sources[fn.plan.source].wanted) return;
    const blocks = testBlocksOf(fn, measurement.sources);
    if (fn.testsWithoutLine) {
      for (const added of fn.testsWithoutLine.values()) for (const block of added) blocks.push(block);
      blocks.sort((a, b) => a.block - b.block);
    }
    const source =
      blocks.length > 0 && verdicts.of(fn.path)?.state !== "edited" ? sources.get(fn.path) : undefined;
    if (!source) return;
    const lines = blocks.map(({ line }) => line).sort((a, b) => a - b);
    const { inDoubt, assertions } = reader.estimate(source, options.exceptionBranches ? [] : lines);
    if (assertions.length > 0) {
      const isAssertion = new Set(assertions);
      for (const { block, line } of blocks) if (isAssertion.has(line)) leaveOutBranchesOf(fn, block, REASON);
    }
    if (fn.likelyCleanUp) {
      for (const { line, isLikelyCleanUp } of blocks) if (isLikelyCleanUp) inDoubt.push(line);
      inDoubt.sort((a, b) => a - b);
    }
    const isNamed =
      fn.differsFromVariants ||
      (context.showsSource && (context.namesUnreached || fn.instances.some(({ facts }) => facts)));
    if (inDoubt.length === 0 && !isNamed) return;
    const { plan, instances } = fn.host;
    const { startLine, startColumn, endLine, endColumn } = plan;
    const codeLines = codeLinesOf(fn);
    const testsLoopsLast = !plan.clang && (!isCxx(fn) || plan.header.version.level >= GCC_11);
    const kind = {
      testsLoopsLast,
      isExact: endColumn > 0,
      isLambda: /^_ZZ.*(Ul.*_|\$_\d+)cl/.test(instances[0].name),
    };
    const place = { startLine, startColumn, endLine, endColumn, codeLines };
    // What is left out is decided by a reading of its own, so that the figures are the same with and without names.
    const partial = inDoubt.length > 0 ? reader.read(source, place, kind, inDoubt) : undefined;
    if (partial) leaveOutUnwritten(fn, compare(fn, partial, blocks, codeLines), new Set(inDoubt));
    const text = isNamed ? reader.read(source, place, kind) : undefined;
    if (text) nameBranches(fn, source, text, compare(fn, text, blocks, codeLines));
  };
}

function leaveOutUnwritten(fn: JudgedFunction, comparison: Comparison, inDoubt: ReadonlySet<number>): void {
  // What looks like clean-up may be a written test, unless the match rules that out.
  for (const { blocks, match } of fn.likelyCleanUp ? comparison.groups : [])
    blocks.forEach(({ block }, at) => match?.tests[at] !== null && fn.likelyCleanUp!.delete(block));
  for (const { block, line } of unwritten(fn, comparison))
    if (inDoubt.has(line)) leaveOutBranchesOf(fn, block, REASON);
}

function nameBranches(
  fn: JudgedFunction,
  source: SourceText,
  text: FunctionText,
  comparison: Comparison,
): void {
  if (!comparison.isTrusted) return;
  const namer = new Namer(fn, source, new Routes(fn.graph, fn.reached, new Budget(Infinity)));
  for (const { blocks, match } of comparison.groups)
    if (match && (fn.plan.isUnoptimized || survivesOptimizing(match, blocks, fn)))
      namer.nameMatch(match, blocks);
  const call = text.madeByMacro?.call;
  for (let block = 0; call && block < fn.graph.blockCount; block++) namer.nameAfterMacro(block, call);
}

/**
 * An optimizer turns the tests of a value round, and merges labels, and tests of neighbouring statements. In C++, a condition with
 * several terms may be a value too.
 */
function survivesOptimizing({ tests }: Match, blocks: readonly TestBlock[], fn: JudgedFunction): boolean {
  const decision = tests[0]?.decision;
  if (!decision || decision.kind === "value" || decision.kind === "choice") return false;
  const { labels } = decision;
  const ways = labels && labels.length + Number(!labels.some(({ hasDefault }) => hasDefault));
  if (ways && ways !== waysOut(fn.graph, blocks[0].block)) return false;
  return tests.every((test) => test?.decision === decision) && (tests.length === 1 || !isCxx(fn));
}

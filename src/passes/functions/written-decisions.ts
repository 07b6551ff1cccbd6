// Compares a function's graph with its text. It leaves out the tests that have a witness, and names those that match
// a written decision. Whatever is neither stays counted, and has no name.
import { append, countBelow } from "../../base/lists.js";
import { codeLinesOf, testBlocksOf } from "../../branches/blocks.js";
import { type Comparison, holds } from "../../branches/compare.js";
import { leaveOutCompileTimeArms } from "../../branches/compile-time.js";
import {
  type HandlerEntry,
  handlersByBlock,
  handlersOnSharedLines,
  linesOfHandlers,
} from "../../branches/handlers.js";
import {
  type FunctionPass,
  type JudgedFunction,
  leaveOutBranchesOf,
  type TestBlock,
} from "../../branches/judged.js";
import { Namer } from "../../branches/name.js";
import { OwnMacros } from "../../branches/own-macros.js";
import { linesInDoubt } from "../../branches/plain-lines.js";
import { FunctionReadings, isLambda, type ReadingTools } from "../../branches/readings.js";
import type { Outcome } from "../../coverage/model.js";
import type { FunctionPassContext } from "../context.js";

export function writtenDecisions(context: FunctionPassContext): FunctionPass {
  const { sources, measurement, verdicts, options } = context;
  const tools: ReadingTools = {
    reader: context.reader,
    vocabulary: sources.vocabulary,
    ownMacros: new OwnMacros(context.reader, sources.vocabulary),
    sanitizers: context.sanitizers,
  };
  let withInlining: Set<number> | undefined;
  const showsInlining = ({ plan }: JudgedFunction): boolean =>
    (withInlining ??= new Set(
      measurement.functions.flatMap(({ plan }) => (plan.isContained ? [] : plan.source)),
    )).has(plan.source);
  return (fn) => {
    if (fn.language !== "c" || !measurement.sources[fn.plan.source].wanted) return;
    const ran = fn.instances.some(({ facts }) => facts);
    const isNamed = fn.differsFromVariants || (context.showsSource && (context.namesUnreached || ran));
    const blocks = fn.graph.hasTests ? blocksOf(fn, context) : [];
    const handlerLines = options.exceptionBranches ? [] : linesOfHandlers(fn);
    // Without tests, it is read only for the decisions that were not measured, and so only if it could pass for tested.
    if (blocks.length + handlerLines.length === 0 && !(ran && context.showsSource)) return;
    const source = verdicts.textAsCompiled(fn.path);
    if (!source)
      return handlerLines.length > 0 ? addHandlers(fn, handlersOnSharedLines(fn, undefined)) : undefined;
    // The line on which a lambda starts also holds tests of the function around it.
    const sharesLine =
      blocks.some(({ line }) => line === fn.plan.startLine) && isLambda(fn.instances[0].name);
    const inDoubt = options.exceptionBranches ? [] : linesInDoubt(source, blocks);
    if (inDoubt.length + handlerLines.length === 0 && !sharesLine && !isNamed) return;

    // What counts never depends on whether names are wanted, so the figures are the same in every format.
    const readings = new FunctionReadings(fn, source, codeLinesOf(fn), tools);
    const readsHandlers = !readings.areOwnMacros(handlerLines);
    const alone = readsHandlers || sharesLine ? undefined : readings.ofStatementsAlone(inDoubt, blocks);
    const whole = (alone && !isNamed) || fn.isImplicit ? [] : readings.ofFunction(blocks);
    const outside =
      alone && !isNamed
        ? []
        : blocks.filter(({ line }) => !whole.some(({ text }) => holds(text.lines, line)));
    const parts = [whole, ...readings.ofStatements(outside)];
    if (!options.exceptionBranches)
      for (const alternatives of alone ?? parts) leaveOutWitnessed(fn, alternatives);

    const namer = isNamed ? new Namer(fn, source, () => showsInlining(fn)) : undefined;
    for (const alternatives of parts) namer?.name(alternatives);
    if (readings.definingCall) namer?.nameRestAfter(readings.definingCall);
    if (handlerLines.length === 0) return;
    const withHandlers = whole.find(({ text }) => text.handlers.length > 0) ?? whole.at(0);
    const entries = handlersOnSharedLines(fn, readsHandlers ? withHandlers : undefined);
    const written = namer && whole.length === 1 ? handlersByBlock(fn, whole[0]) : undefined;
    addHandlers(fn, entries, (block) =>
      written?.has(block) ? namer!.outcome("catch", written.get(block)!.head) : null,
    );
  };
}

function blocksOf(fn: JudgedFunction, { measurement }: FunctionPassContext): TestBlock[] {
  const blocks = testBlocksOf(fn, measurement.sources);
  return fn.testsWithoutLine
    ? blocks.concat(...fn.testsWithoutLine.values()).sort((a, b) => a.block - b.block)
    : blocks;
}

/** Where several texts may be the compiled one, each that accounts for a block must have a witness for it. */
function leaveOutWitnessed(fn: JudgedFunction, alternatives: readonly Comparison[]): void {
  for (const { verdicts } of alternatives)
    for (const [block, witness] of verdicts)
      if (witness && alternatives.every((other) => other.verdicts.get(block) !== null))
        leaveOutBranchesOf(fn, block, witness);
  if (alternatives.length === 1) leaveOutCompileTimeArms(fn, alternatives[0]);
}

function addHandlers(
  fn: JudgedFunction,
  entries: readonly HandlerEntry[],
  outcomeOf?: (block: number) => Outcome | null,
): void {
  const codeLines = codeLinesOf(fn);
  for (const { block, line, handler } of entries) {
    const shownOn = codeLines[Math.max(0, countBelow(codeLines, (handler?.keyword.line ?? line) + 1) - 1)];
    fn.handlers ??= new Map();
    append(fn.handlers, shownOn, { block, outcome: outcomeOf?.(block) ?? null });
  }
}

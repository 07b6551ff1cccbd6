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
  const showsInlining = inliningBySource(context);
  return (fn) => {
    if (fn.language !== "c" || !measurement.sources[fn.plan.source].wanted) return;
    const ran = fn.instances.some(({ facts }) => facts);
    const needsNames = fn.differsFromVariants || (context.showsSource && (context.namesUnreached || ran));
    const blocks = fn.graph.hasTests ? blocksOf(fn, context) : [];
    const handlerLines = options.exceptionBranches ? [] : linesOfHandlers(fn);
    // A function without tests is read only to mark the decisions that were compiled without a branch, and only if it ran.
    if (blocks.length + handlerLines.length === 0 && !(ran && context.showsSource)) return;
    const source = verdicts.textAsCompiled(fn.path);
    if (!source) {
      if (handlerLines.length > 0) addHandlers(fn, handlersOnSharedLines(fn, undefined));
      return;
    }
    // The line on which a lambda starts also holds tests of the function around it.
    const sharesLine =
      blocks.some(({ line }) => line === fn.plan.startLine) && isLambda(fn.instances[0].name);
    const inDoubt = options.exceptionBranches ? [] : linesInDoubt(source, blocks);
    if (inDoubt.length + handlerLines.length === 0 && !sharesLine && !needsNames) return;

    // The statements in doubt are read by themselves first. If that settles them, it alone says what is left out, even where
    // the whole function is then read for its names. So the figures are the same in every format.
    const readings = new FunctionReadings(fn, source, codeLinesOf(fn), tools);
    const readsHandlers = !readings.areOwnMacros(handlerLines);
    const statements = readsHandlers || sharesLine ? undefined : readings.ofStatementsAlone(inDoubt, blocks);
    const parts = statements && !needsNames ? [[]] : readInFull(fn, readings, blocks);
    if (!options.exceptionBranches)
      for (const alternatives of statements ?? parts) leaveOutWitnessed(fn, alternatives);

    const namer = needsNames ? new Namer(fn, source, () => showsInlining(fn.plan.source)) : undefined;
    for (const alternatives of parts) namer?.name(alternatives);
    if (readings.definingCall) namer?.nameRestAfter(readings.definingCall);
    if (handlerLines.length > 0) countHandlers(fn, parts[0], readsHandlers, namer);
  };
}

/** Gives a test of whether any function of a source has code inlined into it. The functions are searched on its first call. */
function inliningBySource({ measurement }: FunctionPassContext): (source: number) => boolean {
  let sources: Set<number> | undefined;
  return (source) =>
    (sources ??= new Set(
      measurement.functions.flatMap(({ plan }) => (plan.isContained ? [] : plan.source)),
    )).has(source);
}

/**
 * Reads the function's own text, and then each statement outside it that has some of its tests, such as a member's
 * initializer. Gives the comparisons of each in that order, one for every text that may be the compiled one.
 */
function readInFull(
  fn: JudgedFunction,
  readings: FunctionReadings,
  blocks: readonly TestBlock[],
): Comparison[][] {
  const own = fn.isImplicit ? [] : readings.ofFunction(blocks);
  const outside = blocks.filter(({ line }) => !own.some(({ text }) => holds(text.lines, line)));
  return [own, ...readings.ofStatements(outside)];
}

/**
 * Makes a branch of each handler that shares its line. `own` are the comparisons of the function's own text. Unless
 * `readsHandlers`, the graph alone says which handlers count, and the text only names them.
 */
function countHandlers(
  fn: JudgedFunction,
  own: readonly Comparison[],
  readsHandlers: boolean,
  namer: Namer | undefined,
): void {
  const withHandlers = own.find(({ text }) => text.handlers.length > 0) ?? own.at(0);
  const entries = handlersOnSharedLines(fn, readsHandlers ? withHandlers : undefined);
  const written = namer && own.length === 1 ? handlersByBlock(fn, own[0]) : undefined;
  addHandlers(fn, entries, (block) =>
    written?.has(block) ? namer!.outcome("catch", written.get(block)!.head) : null,
  );
}

/** The blocks with a test, in the order of the graph. Those of nested switches, which have no line, are among them. */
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

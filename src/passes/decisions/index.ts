// Compares a function's graph with the decisions that it is written with. It names the branches that match, and
// leaves out those that nobody wrote: the compiler's, a sanitizer's, and those of macros from elsewhere. Whatever
// does not match for certain stays counted, and has no name.
import { countBelow } from "../../base/lists.js";
import { isAda, languageOf } from "../../source/comments.js";
import { DecisionReader } from "../../source/decisions/index.js";
import type { FunctionText, Group } from "../../source/decisions/model.js";
import { Budget, unlessUnreadable } from "../../source/macros/token.js";
import type { SourceText } from "../../source/store.js";
import { GCC_11 } from "../../wire/version.js";
import type { PassContext } from "../context.js";
import { type FunctionPass, isCxx, type JudgedFunction, leaveOutBranchesOf } from "../functions/judged.js";
import { codeLinesOf, type TestBlock, testBlocksOf } from "./blocks.js";
import { type Match, matchGroup } from "./match.js";
import { Namer } from "./name.js";
import { ownFilesOf } from "./own-files.js";
import { Paths } from "./paths.js";

const REASON = "no decision of the project's is written there";
/** The steps that matching one group may take: so many for each of its blocks, and these more. */
const STEPS_PER_BLOCK = 400;
const FREE_STEPS = 20_000;
/** The search calls itself once for each test. */
const MOST_STEPS_IN_GROUP = 2000;

export function writtenDecisions(context: PassContext): FunctionPass {
  const { sources, measurement, verdictOf, options } = context;
  const reader = new DecisionReader(sources, () => ownFilesOf(context));
  return (fn) => {
    if (
      !fn.graph.hasTests ||
      !measurement.sources[fn.plan.source].wanted ||
      isAda(fn.path) ||
      languageOf(fn.path) !== "c"
    )
      return;
    const blocks = testBlocksOf(fn, measurement.sources);
    const source =
      blocks.length > 0 && verdictOf(fn.path)?.state !== "edited" ? sources.get(fn.path) : undefined;
    if (!source) return;
    const lines = blocks.map(({ line }) => line).sort((a, b) => a - b);
    const { inDoubt: doubtful, assertions } = reader.estimate(source, options.exceptionBranches ? [] : lines);
    if (assertions.length > 0) {
      const isAssertion = new Set(assertions);
      for (const { block, line } of blocks) if (isAssertion.has(line)) leaveOutBranchesOf(fn, block, REASON);
    }
    if (fn.likelyCleanUp) {
      for (const { line, isLikelyCleanUp } of blocks) if (isLikelyCleanUp) doubtful.push(line);
      doubtful.sort((a, b) => a - b);
    }
    const isNamed =
      fn.differsFromVariants ||
      (context.showsSource && (context.namesUnreached || fn.instances.some(({ facts }) => facts)));
    if (doubtful.length === 0 && !isNamed) return;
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
    const partial = doubtful.length > 0 ? reader.read(source, place, kind, doubtful) : undefined;
    const inDoubt = new Set(doubtful);
    if (partial) leaveOutUnwritten(fn, compare(fn, partial, blocks, codeLines), inDoubt);
    const text = isNamed ? reader.read(source, place, kind) : undefined;
    if (text) name(fn, source, text, compare(fn, text, blocks, codeLines), testsLoopsLast);
  };
}

function leaveOutUnwritten(fn: JudgedFunction, comparison: Comparison, inDoubt: ReadonlySet<number>): void {
  for (const { blocks, match } of fn.likelyCleanUp ? comparison.groups : [])
    match?.tests.forEach((test, at) => test && fn.likelyCleanUp!.delete(blocks[at].block));
  for (const { block, line } of unwritten(comparison))
    if (inDoubt.has(line)) leaveOutBranchesOf(fn, block, REASON);
}

interface Comparison {
  /** The groups that have blocks. */
  groups: { blocks: TestBlock[]; match: Match | undefined }[];
  /** The blocks on lines of the function that hold no decision. */
  elsewhere: TestBlock[];
  /** Whether the graph is known to be as written: by the object, or since all of it matches. */
  isTrusted: boolean;
  /** Whether a decision that was compiled has no block on its lines, so that it may be among those `elsewhere`. */
  isAstray: boolean;
}

function compare(
  fn: JudgedFunction,
  text: FunctionText,
  blocks: readonly TestBlock[],
  codeLines: readonly number[],
): Comparison {
  const { first, last } = text.lines;
  const starts = text.groups.map((group) => group.first);
  const byGroup = text.groups.map((): TestBlock[] => []);
  const elsewhere: TestBlock[] = [];
  for (const block of blocks) {
    const position = countBelow(starts, block.line + 1) - 1;
    if (position >= 0 && block.line <= text.groups[position].last) byGroup[position].push(block);
    else if (block.line >= first && block.line <= last && !text.madeByMacro) elsewhere.push(block);
  }
  const groups: Comparison["groups"] = [];
  let isExact = codeLines[0] >= first && codeLines[codeLines.length - 1] <= last;
  let isAstray = false;
  text.groups.forEach((group, position) => {
    const own =
      byGroup[position].length > 0 ? byGroup[position] : takeSwitchWithoutLine(group, elsewhere, codeLines);
    const match = own.length > 0 ? matchWithinBudget(fn, group, own) : undefined;
    if (own.length > 0) groups.push({ blocks: own, match });
    else isAstray ||= wasCompiled(group, codeLines);
    isExact &&=
      own.length > 0 ? match !== undefined : group.steps.every(({ decision }) => decision?.mayFold !== false);
  });
  return { groups, elsewhere, isTrusted: fn.plan.isUnoptimized || isExact, isAstray };
}

function matchWithinBudget(
  { graph, reached }: JudgedFunction,
  group: Group,
  blocks: readonly TestBlock[],
): Match | undefined {
  if (group.steps.length > MOST_STEPS_IN_GROUP) return undefined;
  const paths = new Paths(graph, reached, new Budget(FREE_STEPS + STEPS_PER_BLOCK * blocks.length));
  return unlessUnreadable(() => matchGroup(group, blocks, paths));
}

/** GCC may give a switch on a plain variable no line, so that its block ends on the statement or label before it. */
function takeSwitchWithoutLine(
  group: Group,
  elsewhere: TestBlock[],
  codeLines: readonly number[],
): TestBlock[] {
  if (group.steps[0].decision?.kind !== "switch") return [];
  const lineBefore = codeLines[countBelow(codeLines, group.last + 1) - 1];
  const position = elsewhere.findLastIndex(({ line }) => line === lineBefore);
  return position < 0 ? [] : [{ ...elsewhere.splice(position, 1)[0], line: group.first }];
}

function wasCompiled({ first, last, steps }: Group, codeLines: readonly number[]): boolean {
  return (
    countBelow(codeLines, last + 1) > countBelow(codeLines, first) &&
    steps.some(({ decision }) => decision && !decision.mayFold)
  );
}

/** A block is nobody's only where every decision on its lines has its own. */
function unwritten({ groups, elsewhere, isTrusted, isAstray }: Comparison): TestBlock[] {
  const extra = groups.flatMap(({ blocks, match }) =>
    isTrusted && match?.isComplete ? blocks.filter((_, at) => match.tests[at] === null) : [],
  );
  return isAstray ? extra : extra.concat(elsewhere);
}

function name(
  fn: JudgedFunction,
  source: SourceText,
  text: FunctionText,
  comparison: Comparison,
  testsLoopsLast: boolean,
): void {
  if (!comparison.isTrusted) return;
  const namer = new Namer(fn, source, new Paths(fn.graph, fn.reached, new Budget(Infinity)), testsLoopsLast);
  for (const { blocks, match } of comparison.groups) if (match) namer.nameMatch(match, blocks);
  const call = text.madeByMacro?.call;
  for (let block = 0; call && block < fn.graph.blockCount; block++) namer.nameAfterMacro(block, call);
}

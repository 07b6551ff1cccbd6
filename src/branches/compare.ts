// Sets a function's blocks against its text, one group of lines at a time.
import { countBelow } from "../base/lists.js";
import { linesStart, nextRun, runBlock } from "../gcno/locations.js";
import { Budget, unlessUnreadable } from "../source/macros/token.js";
import { firstLinesOf } from "./blocks.js";
import type { JudgedFunction, TestBlock } from "./judged.js";
import { type Match, matchGroup } from "./match.js";
import { Routes } from "./routes.js";
import type { FunctionText, Group } from "./written/model.js";

/** The steps that matching one group may take: so many for each of its blocks, and these more. */
const STEPS_PER_BLOCK = 400;
const FREE_STEPS = 20_000;
/** The search calls itself once for each test. */
const MOST_STEPS_IN_GROUP = 2000;

export interface Comparison {
  /** The groups that have blocks. */
  groups: { blocks: TestBlock[]; match: Match | undefined }[];
  /** The blocks on lines of the function that hold no decision. */
  elsewhere: TestBlock[];
  /** Whether the graph is known to be as written: by the object, or since all of it matches. */
  isTrusted: boolean;
  /** Whether a decision that was compiled has no block on its lines, so that it may be among those `elsewhere`. */
  isAstray: boolean;
  /** The groups whose tests were not all found. */
  unsettled: Group[];
}

export function compare(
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
  const cutOff = fn.plan.clang ? linesCutOff(fn) : [];
  const unsettled: Group[] = [];
  text.groups.forEach((group, position) => {
    const own =
      byGroup[position].length > 0 ? byGroup[position] : takeSwitchWithoutLine(group, elsewhere, codeLines);
    const match = own.length > 0 ? matchWithinBudget(fn, group, own) : undefined;
    if (own.length > 0) groups.push({ blocks: own, match });
    else isAstray ||= wasCompiled(group, codeLines) && !holdsAny(group, cutOff);
    if (own.length > 0 && !match) unsettled.push(group);
    isExact &&=
      own.length > 0 ? match !== undefined : group.steps.every(({ decision }) => decision?.mayFold !== false);
  });
  return { groups, elsewhere, isTrusted: fn.plan.isUnoptimized || isExact, isAstray, unsettled };
}

function matchWithinBudget(
  { graph, reached }: JudgedFunction,
  group: Group,
  blocks: readonly TestBlock[],
): Match | undefined {
  if (group.steps.length > MOST_STEPS_IN_GROUP) return undefined;
  const routes = new Routes(graph, reached, new Budget(FREE_STEPS + STEPS_PER_BLOCK * blocks.length));
  return unlessUnreadable(() => matchGroup(group, blocks, routes));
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

function wasCompiled(group: Group, codeLines: readonly number[]): boolean {
  return holdsAny(group, codeLines) && group.steps.some(({ decision }) => decision && !decision.mayFold);
}

/** `lines` are ascending. */
function holdsAny({ first, last }: Group, lines: readonly number[]): boolean {
  return countBelow(lines, last + 1) > countBelow(lines, first);
}

/** The lines of the blocks that nothing leads to. clang may leave an arc out of its notes, and so the whole of a test. */
function linesCutOff(fn: JudgedFunction): number[] {
  return firstLinesOf(fn)
    .filter((line, block) => line > 0 && fn.graph.firstIn[block] < 0)
    .sort((a, b) => a - b);
}

/** The blocks that no written decision became. That is known only on lines where each decision has found its blocks. */
export function unwritten(
  fn: JudgedFunction,
  { groups, elsewhere, isAstray, unsettled }: Comparison,
): TestBlock[] {
  const extra = groups.flatMap(({ blocks, match }) =>
    fn.plan.isUnoptimized && match?.isComplete ? blocks.filter((_, at) => match.tests[at] === null) : [],
  );
  const unclaimed = isAstray ? extra : extra.concat(elsewhere);
  if (unsettled.length === 0 || unclaimed.length === 0) return unclaimed;
  // The notes name each line of a block once, so a test may seem to be on another: in a lambda, GCC gives every use
  // of a captured variable the line of the first.
  const suspects = blocksTouching(fn, unsettled);
  return unclaimed.filter(({ block }) => !suspects.has(block));
}

/** The blocks that have a line in one of the sorted groups. */
function blocksTouching({ plan }: JudgedFunction, groups: readonly Group[]): Set<number> {
  const { locations } = plan;
  const starts = groups.map(({ first }) => first);
  const blocks = new Set<number>();
  for (let run = plan.locationsStart; run < plan.locationsEnd; run = nextRun(locations, run)) {
    for (const line of locations.subarray(linesStart(run), nextRun(locations, run)))
      if (line <= (groups[countBelow(starts, line + 1) - 1]?.last ?? 0)) blocks.add(runBlock(locations, run));
  }
  return blocks;
}

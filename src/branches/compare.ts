// Compares a function's blocks with one reading of its text, and gives each block a verdict: left out with a witness, or
// counted. Statements that share lines form a group, whose blocks and steps `match.ts` pairs up in every possible way.
import { append, countBelow } from "../base/lists.js";
import { MAY_UNWIND, WITHOUT_EXCEPTION } from "../flow/unwinding.js";
import type { Lines } from "../source/c/function-tokens.js";
import { Budget, unlessUnreadable } from "../source/c/token.js";
import { AddedTests } from "./added.js";
import type { JudgedFunction, TestBlock } from "./judged.js";
import { type Match, matchSteps } from "./match.js";
import { Routes } from "./routes.js";
import type { Witness } from "./witness.js";
import { isLibrarys } from "./written/library.js";
import type { Doubt, FunctionText, Group, Role, Step } from "./written/model.js";

/** The work that matching one group may take: `WORK_PER_ITEM` for each of its blocks and steps, and `FREE_WORK` more. */
const WORK_PER_ITEM = 200;
const FREE_WORK = 20_000;
/** The number of accounts grows with the square of a group's size, so a larger one is not matched. */
const LARGEST_GROUP = 2000;

const NO_CAUSES: ReadonlySet<Doubt["cause"]> = new Set();

export interface MatchedGroup {
  steps: readonly Step[];
  blocks: readonly TestBlock[];
  /** Undefined if some block is neither a written test nor an added one. Then all the blocks stay counted, without names. */
  match: Match | undefined;
  /** Whether a macro that was not read may have made one of the blocks. */
  mayHoldMacro: boolean;
  /**
   * Whether a decision shares a line with another statement that calls an unknown name. If that name is a macro and the
   * decision was compiled without a branch, the macro's test would be taken for the decision's.
   */
  hasUnreadNeighbour: boolean;
  /** Whether it has several decisions, and also added tests that look just like written ones. Its branches then get no names. */
  isCrowded: boolean;
}

export interface Comparison {
  text: FunctionText;
  groups: MatchedGroup[];
  /** By block: its witness, or null if it stays counted. A block is absent if the text has no place for it. */
  verdicts: Map<number, Witness | null>;
  /** How many blocks are left in doubt. Above 0, it is worth reading the text again with the libraries' macros. */
  unsettled: number;
  /** The groups that have code and no blocks. */
  withoutBlocks: Group[];
}

/** `blocks` are in the order of the graph, and `codeLines` ascend. */
export function compare(
  fn: JudgedFunction,
  text: FunctionText,
  blocks: readonly TestBlock[],
  codeLines: readonly number[],
): Comparison {
  const starts = text.groups.map((group) => group.first);
  const byGroup = text.groups.map((): TestBlock[] => []);
  const elsewhere: TestBlock[] = [];
  for (const block of blocks) {
    const position = countBelow(starts, block.line + 1) - 1;
    if (position >= 0 && block.line <= text.groups[position].last) byGroup[position].push(block);
    else if (holds(text.lines, block.line)) elsewhere.push(block);
  }
  const withoutBlocks = text.groups.filter((group, position) => {
    if (byGroup[position].length === 0)
      byGroup[position] = takeSwitchWithoutLine(group, elsewhere, byGroup[position - 1], codeLines);
    return (
      byGroup[position].length === 0 &&
      countBelow(codeLines, group.last + 1) > countBelow(codeLines, group.first)
    );
  });
  const judge = new GroupJudge(fn, { text, groups: [], verdicts: new Map(), unsettled: 0, withoutBlocks });
  text.groups.forEach((group, position) => judge.addGroup(group, byGroup[position]));
  for (const block of elsewhere) judge.add([[]], [block]);
  return judge.comparison;
}

export function holds({ first, last }: Lines, line: number): boolean {
  return line >= first && line <= last;
}

/** GCC may give a switch on a plain variable no line, so that its block ends on the statement or label before it. */
function takeSwitchWithoutLine(
  group: Group,
  elsewhere: TestBlock[],
  ofGroupBefore: TestBlock[] = [],
  codeLines: readonly number[],
): TestBlock[] {
  if (group.steps.find((step) => step.decision)?.decision?.kind !== "switch") return [];
  const lineBefore = codeLines[countBelow(codeLines, group.last + 1) - 1];
  const list = ofGroupBefore.at(-1)?.line === lineBefore ? ofGroupBefore : elsewhere;
  const position = list.findLastIndex(({ line }) => line === lineBefore);
  return position < 0 ? [] : [{ ...list.splice(position, 1)[0], line: group.first }];
}

class GroupJudge {
  private readonly routes: Routes;
  private readonly added: AddedTests;
  private doubts: Map<number, Doubt[]> | undefined;
  private isAstray: boolean | undefined;

  constructor(
    private readonly fn: JudgedFunction,
    readonly comparison: Comparison,
  ) {
    this.routes = new Routes(fn.graph, fn.exceptions?.reached, new Budget(0));
    this.added = new AddedTests(fn, comparison.text, this.routes);
  }

  /** The compiler lays handlers out apart from the rest, so their tests are matched apart. */
  addGroup({ steps, mirrored }: Group, blocks: readonly TestBlock[]): void {
    if (blocks.length === 0) return;
    const { reached } = this.fn;
    const orders = mirrored ? [steps, mirrored] : [steps];
    if (!reached || this.comparison.text.isFragment) return this.add(orders, blocks);
    for (const isInHandler of [false, true]) {
      const own = blocks.filter(({ block }) => !(reached[block] & WITHOUT_EXCEPTION) === isInHandler);
      if (own.length > 0)
        this.add(
          orders.map((order) => order.filter((step) => step.isInHandler === isInHandler)),
          own,
        );
    }
  }

  /** Matches one group, and notes its verdicts. `orders` are the ways in which its steps may be laid out. */
  add(orders: readonly (readonly Step[])[], blocks: readonly TestBlock[]): void {
    const { comparison, routes } = this;
    const [steps] = orders;
    routes.budget = new Budget(FREE_WORK + WORK_PER_ITEM * (blocks.length + steps.length));
    const match = this.canBeMatched(steps)
      ? unlessUnreadable(() => matchSteps(orders, blocks, routes, this.added))
      : undefined;
    const causes = this.causesOfDoubt(blocks);
    const mayHoldMacro = causes.size > Number(causes.has("call"));
    const hasUnreadNeighbour = causes.size > 0 && this.hasUnreadNeighbour(steps);
    const isCrowded = match !== undefined && this.isCrowded(steps, blocks, match);
    comparison.groups.push({ steps, blocks, match, mayHoldMacro, hasUnreadNeighbour, isCrowded });
    if (!match) comparison.unsettled += blocks.length;
    // A name like an assertion's was called. If another reading finds that a library defines it, its terms are left out.
    else if (causes.has("assertion")) comparison.unsettled++;
    // A macro that was not found may hold any test, so no other text may leave these blocks out. That does not apply
    // while several definitions of a macro are tried in turn, as this one may just be the wrong one.
    if (!match && causes.has("macro") && !causes.has("choice"))
      for (const { block } of blocks) comparison.verdicts.set(block, null);
    match?.roles.forEach((roles, at) => {
      // With clang, a sanitizer's check cannot be told from the written tests beside it.
      const isLookalike = isCrowded && this.fn.plan.clang && roles.some(isCheck);
      comparison.verdicts.set(
        blocks[at].block,
        isLookalike ? null : this.verdictOn(roles, blocks[at].line, steps),
      );
    });
  }

  private hasUnreadNeighbour(steps: readonly Step[]): boolean {
    return steps.some(
      ({ decision, lines }) =>
        decision &&
        [lines.first, lines.last].some((line) => this.doubtsOn(line).some((doubt) => doubt.lines !== lines)),
    );
  }

  private canBeMatched(steps: readonly Step[]): boolean {
    if (steps.length > LARGEST_GROUP) return false;
    if (!this.fn.plan.clang || !steps[0]?.isInHandler) return true;
    // clang lays out the tests of several handlers in no order that the text shows.
    const dispatches = steps.filter((step) => !step.decision && step.shape === "dispatch").length;
    return dispatches < 2 || !steps.some((step) => step.decision || step.shape === "aborts");
  }

  private isCrowded(steps: readonly Step[], blocks: readonly TestBlock[], { roles }: Match): boolean {
    if (steps.length < 2) return false;
    const kinds = this.fn.exceptions?.kinds;
    if (roles.some((each) => each.some(isCheck)))
      return (this.fn.plan.clang ? steps.filter(({ decision }) => decision).length : decisionsIn(steps)) > 1;
    return (
      kinds !== undefined && blocks.some(({ block }) => kinds[block] === MAY_UNWIND) && decisionsIn(steps) > 1
    );
  }

  /**
   * A block is left out only if it has a witness in every account. Where its line may hold a macro that was not read, one
   * account must also show that the block cannot be that macro's test. The causes of doubt are listed at `Doubt`.
   */
  private verdictOn(roles: readonly Role[], line: number, steps: readonly Step[]): Witness | null {
    if (!roles.every(({ step }) => witnessOf(step))) return null;
    const doubts = this.doubtsOn(line);
    const role = roles.find(({ step, isSure }) => {
      if (doubts.some(({ cause }) => cause === "text")) return false;
      if (!step.decision && step.shape === "brace") return !this.isAnyTestAstray();
      const isProven = isSure && (!step.decision || this.fn.plan.isUnoptimized);
      // An unknown name in small letters is taken for a function, so what is added for its own arguments needs no proof.
      if (doubts.every(({ cause }) => cause === "call"))
        return isProven || doubts.every(({ lines }) => lines === step.lines);
      if (doubts.every(({ cause }) => cause === "call" || cause === "choice")) return isProven;
      // That a construct always has its tests does not say which they are, if another account gives it other blocks.
      if (!step.decision && this.added.isAlwaysThere(step) && roles.some((other) => other.step !== step))
        return false;
      // With another decision in the group, the macro's test could be taken for that one's, and that one's for this step's.
      const isOfDecision = step.decision !== undefined || step.shape === "retest";
      return isProven && decisionsIn(steps) <= Number(isOfDecision);
    });
    if (!role) this.comparison.unsettled++;
    return role ? witnessOf(role.step)! : null;
  }

  /** Whether a decision was compiled that has no block on its lines, so that its test may be on any other. */
  private isAnyTestAstray(): boolean {
    const isSure = ({ decision }: Step): boolean => decision?.mayFold === false;
    return (this.isAstray ??= this.comparison.withoutBlocks.some(({ steps }) => steps.some(isSure)));
  }

  private causesOfDoubt(blocks: readonly TestBlock[]): ReadonlySet<Doubt["cause"]> {
    let causes: Set<Doubt["cause"]> | undefined;
    for (let at = 0; at < blocks.length; at++) {
      if (at > 0 && blocks[at].line === blocks[at - 1].line) continue;
      for (const { cause } of this.doubtsOn(blocks[at].line)) (causes ??= new Set()).add(cause);
    }
    return causes ?? NO_CAUSES;
  }

  private doubtsOn(line: number): readonly Doubt[] {
    if (!this.doubts) {
      this.doubts = new Map();
      for (const doubt of this.comparison.text.doubts)
        for (let each = doubt.lines.first; each <= doubt.lines.last; each++) append(this.doubts, each, doubt);
    }
    return this.doubts.get(line) ?? [];
  }
}

function decisionsIn(steps: readonly Step[]): number {
  return new Set(steps.flatMap(({ decision }) => decision ?? [])).size;
}

function isCheck({ step }: Role): boolean {
  return !step.decision && step.shape === "check";
}

function witnessOf(step: Step): Witness | undefined {
  return !step.decision ? step.witness : isLibrarys(step.operator) ? step.decision.witness : undefined;
}

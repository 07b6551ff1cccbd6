// gfortran adds tests to nearly every statement: whether an array is allocated, whether it has the right shape, the loop
// over its elements. They are left out where the statement was read, and is of a kind that decides nothing.
import { append, countWhile } from "../../base/lists.js";
import {
  type FunctionPass,
  type JudgedFunction,
  leaveOutBranchesOf,
  stillBranches,
} from "../../branches/judged.js";
import { construct } from "../../branches/witness.js";
import { dominance, type Dominates } from "../../flow/dominators.js";
import { copyFlow } from "../../flow/function-flow.js";
import { entriesStart, entryBlock, LISTED, nextRow, rowLine, rowSource } from "../../flow/line-rows.js";
import { searchFlow } from "../../flow/search.js";
import { predecessorsOf } from "../../flow/shape.js";
import { linesStart, nextRun, runBlock, runLines, runSource } from "../../gcno/locations.js";
import { fortranStatements, type Statement } from "../../source/fortran-statements.js";
import type { FunctionPassContext } from "../context.js";

export function fortranStatementsPass({ verdicts }: FunctionPassContext): FunctionPass {
  let latest = { path: "", statements: [] as Statement[] };
  return (fn) => {
    const { path, language } = fn;
    if (language !== "fortran" && language !== "fixed-fortran") return;
    if (latest.path !== path) {
      const source = verdicts.textAsCompiled(path);
      latest = { path, statements: source ? fortranStatements(source.text, language) : [] };
    }
    const { statements } = latest;
    const statementOn = (line: number): Statement | undefined => {
      const statement = statements.at(countWhile(statements.length, (i) => statements[i].last < line));
      return statement && statement.first <= line ? statement : undefined;
    };
    let known: Dominates | undefined;
    const dominates: Dominates = (a, b) => (known ??= dominatorsOf(fn))(a, b);
    leaveOutAddedTests(fn, statementsByBlock(fn, statementOn), dominates);
    placeWrittenTests(fn, statementOn);
    countContinuedLines(fn, statementOn, dominates);
  };
}

function dominatorsOf({ graph }: JudgedFunction): Dominates {
  const flow = copyFlow(graph);
  return dominance(flow, searchFlow(flow));
}

/** By block, the statement on each of its lines. A line of another file has none. */
function statementsByBlock(
  { plan }: JudgedFunction,
  statementOn: (line: number) => Statement | undefined,
): Map<number, (Statement | undefined)[]> {
  const { locations } = plan;
  const byBlock = new Map<number, (Statement | undefined)[]>();
  for (let run = plan.locationsStart; run < plan.locationsEnd; run = nextRun(locations, run))
    for (let at = linesStart(run); at < nextRun(locations, run); at++)
      append(
        byBlock,
        runBlock(locations, run),
        runSource(locations, run) === plan.source ? statementOn(locations[at]) : undefined,
      );
  return byBlock;
}

/**
 * Leaves out the branches of each block whose statements decide nothing. The notes do not say on which of a block's
 * lines its test is, so all of them must be such statements.
 */
function leaveOutAddedTests(
  fn: JudgedFunction,
  byBlock: Map<number, (Statement | undefined)[]>,
  dominates: Dominates,
): void {
  /** For each `if (test) action`, the block in which its action starts, or -1 where that is not certain. */
  const actions = new Map<Statement, number>();
  const isInAction = (statement: Statement, block: number): boolean => {
    const start = actions.get(statement);
    if (start !== undefined) return start >= 0 && dominates(start, block);
    // The first block that ends in a test holds the one that was written.
    const arm = fn.graph.to[fn.graph.firstArc[block]];
    const isAlone = byBlock.get(block)!.every((each) => each === statement || each?.plain);
    actions.set(statement, isAlone && predecessorsOf(fn.graph, arm).length === 1 ? arm : -1);
    return false;
  };
  for (const [block, statements] of byBlock) {
    if (!stillBranches(fn, block)) continue;
    const kinds = statements.map(
      (each) => each?.plain ?? (each?.action && isInAction(each, block) ? each.action : undefined),
    );
    if (!kinds.includes(undefined)) leaveOutBranchesOf(fn, block, construct(kinds.at(-1)!));
  }
}

/**
 * Moves each written test to the one line of its block that can hold a decision. gcov shows it on the block's highest
 * line, which may be a declaration or another arm of a `select`.
 */
function placeWrittenTests(fn: JudgedFunction, statementOn: (line: number) => Statement | undefined): void {
  const { locations, locationsStart, locationsEnd, source } = fn.plan;
  for (let run = locationsStart; run < locationsEnd; run = nextRun(locations, run)) {
    const block = runBlock(locations, run);
    const lines =
      runSource(locations, run) === source && stillBranches(fn, block) ? runLines(locations, run) : [];
    const deciding = lines.filter((line) => !statementOn(line)?.plain);
    if (deciding.length === 1 && lines.some((line) => line > deciding[0]))
      (fn.branchLines ??= new Map()).set(block, deciding[0]);
  }
}

/**
 * Gives each line of a continued statement the count of the block in which the statement starts. gfortran puts most of
 * the code on one line, and on the others perhaps only what reports an error, so they would show as missed.
 */
function countContinuedLines(
  fn: JudgedFunction,
  statementOn: (line: number) => Statement | undefined,
  dominates: Dominates,
): void {
  const { rows, rowsStart, rowsEnd, source } = fn.plan;
  const byStatement = new Map<Statement, { row: number; blocks: number[] }[]>();
  for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row)) {
    const statement = rowSource(rows, row) === source ? statementOn(rowLine(rows, row)) : undefined;
    if (!statement?.plain || statement.first === statement.last) continue;
    const entries = [...rows.subarray(entriesStart(row), nextRow(rows, row))];
    append(byStatement, statement, {
      row,
      blocks: entries.filter((entry) => entry & LISTED).map(entryBlock),
    });
  }
  for (const lines of byStatement.values()) {
    const all = lines.flatMap(({ blocks }) => blocks);
    const first = all.reduce((a, b) => Math.min(a, b), Infinity);
    if (lines.length < 2 || !all.every((block) => dominates(first, block))) continue;
    for (const { row, blocks } of lines)
      if (!blocks.includes(first)) (fn.linesCountedBy ??= new Map()).set(row, first);
  }
}

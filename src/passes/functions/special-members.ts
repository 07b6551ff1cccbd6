// Members of a class for which the compiler writes a body, though the notes do not mark them as artificial.
import { type FunctionPass, type JudgedFunction, leaveOutBranchesOf } from "../../branches/judged.js";
import { construct, type Witness } from "../../branches/witness.js";
import { blocksOfRow, nextRow, rowLine, rowSource } from "../../flow/line-rows.js";
import type { FunctionPlan } from "../../measure/function-plans.js";
import { Lexer } from "../../source/c/lexer.js";
import * as code from "../../source/c/vocabulary.js";
import type { SourceText } from "../../source/store.js";
import { type FunctionPassContext, keepsInstancesApart } from "../context.js";
import type { FunctionPlaces } from "./places.js";

const DELETING: Witness = { kind: "generated", by: "the compiler, to call a destructor and then `delete`" };
const DEFAULTED = construct("`= default`");
/** How many tokens may lie between the start of a comparison's line and its `= default`. */
const LONGEST_HEADING = 100;

export function specialMembers(
  { options, sources }: FunctionPassContext,
  places: FunctionPlaces,
): FunctionPass {
  return (fn) => {
    const { name } = fn.instances[0];
    if (fn.isPart || !name.startsWith("_Z")) return;
    if (name.endsWith("D0Ev")) {
      if (!keepsInstancesApart(options) && onlyCallsDestructor(fn.plan, places)) fn.leftOut = DELETING;
    } else if (fn.graph.hasTests && !options.exceptionBranches && /(eq|ss)[ER]/.test(name)) {
      const source = sources.get(fn.path);
      if (source && isDefaultedComparison(source, fn.plan, sources.vocabulary)) leaveOutBody(fn);
    }
  };
}

/**
 * A virtual destructor has a variant that calls the real one and then frees the object, so to count both would count each
 * call twice. An optimizer may inline the one into the other, which then has lines from within the body.
 */
function onlyCallsDestructor(plan: FunctionPlan, places: FunctionPlaces): boolean {
  const others = places
    .startingWith(plan)
    .filter((other) => other.instances.some(({ name }) => /D[12]Ev$/.test(name)));
  if (plan.isUnoptimized) return others.length > 0;
  return !hasInnerLines(plan) && others.some((other) => hasInnerLines(other.plan));
}

function hasInnerLines({ rows, rowsStart, rowsEnd, source, startLine, endLine }: FunctionPlan): boolean {
  for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row))
    if (rowSource(rows, row) === source && rowLine(rows, row) > startLine && rowLine(rows, row) < endLine)
      return true;
  return false;
}

/** Whether the function is an operator with `= default`. Where the notes give no column, every operator on its line must be. */
function isDefaultedComparison(
  { bytes, lineStarts }: SourceText,
  { startLine, startColumn }: FunctionPlan,
  vocabulary: code.Vocabulary,
): boolean {
  const lineStart = lineStarts[startLine - 1] as number | undefined;
  if (lineStart === undefined) return false;
  const lexer = new Lexer(bytes, vocabulary);
  lexer.seek(lineStart + Math.max(0, startColumn - 1), startLine, lineStart);
  // `isOpen` holds from the word `operator` to the end of its heading.
  let [isOpen, isDefaulted] = [false, false];
  for (let count = 0, before = code.END; count < LONGEST_HEADING; count++) {
    const token = lexer.next();
    if (!isOpen && isDefaulted && (startColumn > 0 || lexer.line > startLine || token === code.END))
      return true;
    if (token === code.WORD.operator) isOpen = true;
    else if (isOpen && token === code.WORD.default && before === code.ASSIGN)
      [isOpen, isDefaulted] = [false, true];
    else if (
      token === code.END ||
      (isOpen ? token === code.OPEN_BRACE || token === code.SEMICOLON : lexer.line > startLine)
    )
      break;
    before = token;
  }
  return false;
}

/**
 * GCC puts the comparison of each member on the line that declares the member, in a block that also has the line of the
 * operator. Any other block of optimized code may have been inlined from a comparison that was written.
 */
function leaveOutBody(fn: JudgedFunction): void {
  const { rows, rowsStart, rowsEnd, source, startLine, isUnoptimized } = fn.plan;
  const blocksOn = (row: number): number[] => blocksOfRow(rows, row);
  const all: number[] = [];
  for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row)) all.push(row);
  const own = all.find((row) => rowSource(rows, row) === source && rowLine(rows, row) === startLine);
  const blocks = new Set((isUnoptimized ? all : all.filter((row) => row === own)).flatMap(blocksOn));
  for (const block of blocks) leaveOutBranchesOf(fn, block, DEFAULTED);
  for (const row of all)
    if (row !== own && blocksOn(row).every((block) => blocks.has(block)))
      (fn.linesLeftOut ??= new Map()).set(row, DEFAULTED);
}

import { FlowGraph } from "../flow/graph.js";
import { LineIndex } from "../flow/line-index.js";
import { ANCHORED, nextRow, rowFlags, rowLine, rowSource } from "../flow/line-rows.js";
import { findGroups, isWithinFunction } from "../flow/lines.js";
import { isUnoptimized } from "../flow/shape.js";
import { linesStart, nextRun, runSource } from "../gcno/locations.js";
import { ARC_FAKE, functionName, type Notes, type NotesFunction } from "../gcno/notes.js";
import { type FunctionPlan, FunctionPlans, type SourceMap } from "./function-plans.js";

/** The structure of one notes file. It serves any number of runs. */
export interface ObjectPlan {
  /** In the order of the notes' functions; undefined for one with no code in a wanted source. */
  functions: (FunctionPlan | undefined)[];
  /**
   * gcov counts a line once for a whole object. Where one function anchors a block to it, those that only
   * pass through add nothing. By the position of such a function, these are the rows that it does not count.
   */
  uncountedRows: Map<number, Set<number>>;
  /** Set this for an object with many runs, and each function keeps its graph here from its first run on. */
  graphs?: FlowGraph[];
}

/**
 * The names of artificial functions that hold no written code if they run straight through: implicit members, thunks,
 * and the code that constructs statics. `_FUN` is not among them, as it stands for a lambda.
 */
const STRAIGHT_WITHOUT_SOURCE = /^(?!.*_FUN)(_Z[^.]*$|_GLOBAL__|__tcf_)/;

/**
 * An object counts as unoptimized if one function in so many shows it. That is lenient, as an object that is wrongly
 * taken for optimized loses the names of its branches.
 */
const FUNCTIONS_PER_SIGN = 50;

/** Turns notes into plans. */
export class Planner {
  readonly plans = new FunctionPlans();
  private readonly lines = new LineIndex();
  private readonly graph = new FlowGraph();

  plan(notes: Notes, sources: SourceMap): ObjectPlan {
    const functions = notes.functions.map((fn) =>
      hasWantedCode(notes, fn, sources.wanted) ? this.plans.planOf(notes, fn, sources) : undefined,
    );
    if (
      functions.some((plan) => plan && !plan.isUnoptimized) &&
      isUnoptimized(notes, this.graph, FUNCTIONS_PER_SIGN)
    )
      for (const plan of functions) if (plan) plan.isUnoptimized = true;
    // clang's gcov anchors a block to each of its lines.
    return {
      functions,
      uncountedRows:
        notes.clang || !mayShareLines(functions)
          ? new Map<number, Set<number>>()
          : this.findUncountedRows(functions),
    };
  }

  private findUncountedRows(functions: ObjectPlan["functions"]): ObjectPlan["uncountedRows"] {
    const grouped = findGroups(functions, this.lines);
    const anchored = this.lines;
    anchored.clear();
    /** Pairs of a function's position and a row of it. */
    const passing: number[] = [];
    for (let i = 0; i < functions.length; i++) {
      const plan = functions[i];
      if (!plan || plan.artificial) continue;
      for (let { rows, rowsStart: row } = plan; row < plan.rowsEnd; row = nextRow(rows, row)) {
        if (grouped[i] && isWithinFunction(plan, rowSource(rows, row), rowLine(rows, row))) continue;
        if (rowFlags(rows, row) & ANCHORED) anchored.slotOf(rowSource(rows, row), rowLine(rows, row));
        else passing.push(i, row);
      }
    }
    const uncounted = new Map<number, Set<number>>();
    for (let at = 0; at < passing.length; at += 2) {
      const i = passing[at];
      const row = passing[at + 1];
      const { rows } = functions[i]!;
      if (anchored.has(rowSource(rows, row), rowLine(rows, row)))
        uncounted.set(i, (uncounted.get(i) ?? new Set<number>()).add(row));
    }
    return uncounted;
  }
}

/** Whether two functions of an object may have a line in common. That is false for most objects in C. */
function mayShareLines(functions: ObjectPlan["functions"]): boolean {
  const plans = functions.filter((plan): plan is FunctionPlan => plan !== undefined && !plan.artificial);
  if (!plans.every((plan) => plan.isContained)) return true;
  plans.sort((a, b) => a.source - b.source || a.startLine - b.startLine);
  return plans.some(
    (plan, i) => i > 0 && plans[i - 1].source === plan.source && plans[i - 1].endLine >= plan.startLine,
  );
}

function hasWantedCode(notes: Notes, fn: NotesFunction, wanted: Int32Array): boolean {
  if (wanted[fn.source] < 0 && !(fn.foreignLines && hasWantedLines(notes, fn, wanted))) return false;
  return !fn.artificial || notes.clang || mayHoldWrittenCode(notes, fn, wanted);
}

/**
 * Whether an artificial function may hold code of the programmer's. Most of what C++ compilers write by themselves runs
 * straight through, on the line where it starts. The rest may hold a member's initializer, an inlined lambda or the
 * body of a coroutine.
 */
function mayHoldWrittenCode(notes: Notes, fn: NotesFunction, wanted: Int32Array): boolean {
  const { arcs, locations } = notes;
  for (let run = fn.locationsStart; run < fn.locationsEnd; run = nextRun(locations, run)) {
    if (wanted[runSource(locations, run)] < 0) continue;
    for (let at = linesStart(run); at < nextRun(locations, run); at++)
      if (locations[at] !== fn.startLine || runSource(locations, run) !== fn.source) return true;
  }
  // The arcs of one block lie side by side, as its number, its successor's and flags.
  for (let at = fn.arcsStart, latest = -1; at < fn.arcsEnd; at += 3) {
    if (arcs[at + 2] & ARC_FAKE) continue;
    if (arcs[at] === latest) return true;
    latest = arcs[at];
  }
  return !STRAIGHT_WITHOUT_SOURCE.test(functionName(notes, fn));
}

function hasWantedLines({ locations }: Notes, fn: NotesFunction, wanted: Int32Array): boolean {
  for (let run = fn.locationsStart; run < fn.locationsEnd; run = nextRun(locations, run))
    if (wanted[runSource(locations, run)] >= 0) return true;
  return false;
}

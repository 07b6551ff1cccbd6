// Finds the functions that several inputs have under different ids. An lcov file knows a function by its name alone,
// compilers differ on its column, and GCC and clang spell the names of lambdas and of some templates differently.
import { compareText, grouped } from "../base/lists.js";
import { outcomeKey } from "./join-branches.js";
import { withIds } from "./merge.js";
import type { FileCoverage, FunctionCoverage } from "./model.js";

/**
 * Functions that have an instance's name in common become one. With `folds`, so do those that are one piece of source
 * text.
 */
export function joinFunctions(file: FileCoverage, folds: boolean): FileCoverage {
  const { functions } = file;
  const isBare = ({ id, name, instances }: FunctionCoverage): boolean =>
    id === name && instances.length === 1;
  const sharesLine = (fn: FunctionCoverage, i: number): boolean => functions[i - 1]?.line === fn.line;
  if (functions.every(isBare) && !(folds && functions.some(sharesLine))) return file;

  const same = new SameFunctions();
  for (const fn of functions) for (const { name } of fn.instances) same.add(fn, name);
  /** The functions of each line on which several start. */
  const crowds = folds ? grouped(functions, ({ line }) => line).filter(({ length }) => length > 1) : [];
  const crowded = new Map(crowds.flat().map((fn) => [fn.id, fn]));
  for (const { owner, outcomes } of crowded.size > 0 ? file.branches : []) {
    // Two functions with the same written outcome are one text. A macro's outcomes prove nothing, as all lie at its
    // call.
    const fn = crowded.get(owner);
    for (const outcome of (fn && outcomes) ?? [])
      if (outcome && outcome.kind !== "macro") same.add(fn!, `\n${fn!.line} ${outcomeKey(outcome)}`);
  }
  for (const crowd of crowds) for (const [a, b] of spelledTwoWays(crowd)) same.join(a, b);
  return withIds(file, same.newIds());
}

/**
 * The call operator of a lambda, as GCC names all and clang those of inline functions, and as clang names the others.
 */
const LAMBDA = /Ul.*E\d*_(I.*E)?cl/;
const CLANG_LAMBDA = /\$_\d+cl/;

/** The pairs among the functions of one line that can only be one function: its only lambda, or its only template. */
function spelledTwoWays(crowd: readonly FunctionCoverage[]): FunctionCoverage[][] {
  const named = (pattern: RegExp): FunctionCoverage[] =>
    crowd.filter(({ instances }) => instances.some(({ name }) => name.length < 4096 && pattern.test(name)));
  const [byClang, all] = [named(CLANG_LAMBDA), named(LAMBDA)];
  const byGcc = all.filter((fn) => !byClang.includes(fn));
  const lambdas = byClang.length === 1 && byGcc.length === 1 ? [[byClang[0], byGcc[0]]] : [];
  // The id of a template ends in its column, which only GCC's notes give.
  const templates = grouped(crowd, ({ id }) => id.replace(/(@\d+):\d+$/, "$1"));
  return lambdas.concat(
    templates.filter((pair) => pair.length === 2 && pair.some(({ id }) => id.endsWith(":0"))),
  );
}

/** Groups of functions, each known by one of them. Which one does not depend on the order in which they were joined. */
class SameFunctions {
  private readonly byTrait = new Map<string, FunctionCoverage>();
  private readonly leaders = new Map<FunctionCoverage, FunctionCoverage>();

  /** Functions that have a trait in common are the same. */
  add(fn: FunctionCoverage, trait: string): void {
    const other = this.byTrait.get(trait);
    if (other) this.join(fn, other);
    else this.byTrait.set(trait, fn);
  }

  join(a: FunctionCoverage, b: FunctionCoverage): void {
    // An id that is a label for several instances leads, so that those known only by name join it.
    const isName = ({ id, instances }: FunctionCoverage): number =>
      Number(instances.some(({ name }) => name === id));
    const [leader, other] = [this.leaderOf(a), this.leaderOf(b)].sort(
      (a, b) => isName(a) - isName(b) || compareText(a.id, b.id),
    );
    if (leader !== other) this.leaders.set(other, leader);
  }

  newIds(): Map<string, string> {
    return new Map(Array.from(this.leaders.keys(), (fn) => [fn.id, this.leaderOf(fn).id]));
  }

  private leaderOf(fn: FunctionCoverage): FunctionCoverage {
    let leader = fn;
    while (this.leaders.has(leader)) leader = this.leaders.get(leader)!;
    if (leader !== fn) this.leaders.set(fn, leader);
    return leader;
  }
}

import { inOrder, mergeBranchSet, mergeCondition } from "../coverage/merge.js";
import {
  type BranchSet,
  type FileCoverage,
  type FunctionCoverage,
  UNORDERED_BLOCK,
} from "../coverage/model.js";

/**
 * Joins what the merge must leave apart because it cannot tell that it is the same. This needs all the
 * inputs at hand, so it comes after the last merge.
 */
export function joinEqualItems(file: FileCoverage): FileCoverage {
  const joined = joinFunctionsByName(file);
  return {
    ...joined,
    branches: adoptOwnerless(joined.branches, shapeOfSet, mergeBranchSet),
    conditions: adoptOwnerless(
      joined.conditions,
      (condition) => condition.coveredTrue.length,
      mergeCondition,
    ),
  };
}

/** An lcov file knows a function by name alone, and compilers differ on its column. A name is one function. */
function joinFunctionsByName(file: FileCoverage): FileCoverage {
  if (file.functions.every((fn) => fn.id === fn.name && fn.instances.length === 1)) return file;
  const idByName = new Map<string, string>();
  const newIds = new Map<string, string>();
  // Functions whose `id` is shared by their instances come first, so that those known only by name join them.
  const isBare = (fn: FunctionCoverage): number => Number(fn.id === fn.name);
  for (const fn of file.functions.toSorted((a, b) => isBare(a) - isBare(b))) {
    const known = fn.instances.find(({ name }) => idByName.has(name));
    const id = known ? idByName.get(known.name)! : fn.id;
    if (id !== fn.id) newIds.set(fn.id, id);
    for (const { name } of fn.instances) idByName.set(name, id);
  }
  if (newIds.size === 0) return file;
  const reown = <T extends { owner: string }>(item: T): T => ({
    ...item,
    owner: newIds.get(item.owner) ?? item.owner,
  });
  return inOrder({
    ...file,
    functions: file.functions.map((fn) => ({ ...fn, id: newIds.get(fn.id) ?? fn.id })),
    branches: file.branches.map(reown),
    conditions: file.conditions.map(reown),
    paths: file.paths.map(reown),
  });
}

/** A set whose branches are in no known order fits no other. */
function shapeOfSet({ block, counts }: BranchSet): number {
  return block === UNORDERED_BLOCK ? -1 : counts.length;
}

/** Adds each item of no function (inlined, or read from lcov) to one of the same line and shape that has one. */
function adoptOwnerless<T extends { line: number; owner: string }>(
  items: T[],
  shape: (item: T) => number,
  merge: (owned: T, other: T) => T,
): T[] {
  const isOwnerless = (item: T): boolean => item.owner === "";
  if (!items.some(isOwnerless) || items.every(isOwnerless)) return items;
  const result: T[] = [];
  // On each line the ownerless sort first.
  let waiting: T[] = [];
  const flush = (): void => {
    const lineStart = result.findLastIndex((item) => item.line !== waiting[0].line) + 1;
    result.push(...waiting, ...result.splice(lineStart));
    waiting = [];
  };
  for (const item of items) {
    if (waiting.length > 0 && waiting[0].line !== item.line) flush();
    if (item.owner === "") waiting.push(item);
    else {
      const match = waiting.findIndex((other) => shape(other) === shape(item));
      result.push(match < 0 ? item : merge(item, waiting.splice(match, 1)[0]));
    }
  }
  if (waiting.length > 0) flush();
  return result;
}

import { grouped } from "../base/lists.js";
import { packedBranchesOf } from "../coverage/compact.js";
import { joinBranches } from "../coverage/join-branches.js";
import { joinFunctions } from "../coverage/join-functions.js";
import { inOrder, mergeCondition } from "../coverage/merge.js";
import { lacksBranch } from "../coverage/missing.js";
import { type Condition, type FileCoverage, UNORDERED_BLOCK } from "../coverage/model.js";
import { isInGcovOrder } from "../coverage/numbering.js";
import { keepsInstancesApart, type PassContext } from "./context.js";

/**
 * Joins what the merge must leave apart because it cannot tell that it is the same. This needs all the
 * inputs at hand, so it comes after the last merge.
 */
export function joinEqualItems(
  file: FileCoverage,
  { options, problems }: Pick<PassContext, "options" | "problems">,
): FileCoverage {
  const named = joinFunctions(file, !keepsInstancesApart(options));
  // Most files of a large build have nothing to join, and so need not be unpacked.
  if (packedBranchesOf(named)?.needsJoining === false && named.conditions.length === 0) return named;
  const branches = joinBranches(named.branches, options.raw === true);
  const conditions = joinConditions(named.conditions);
  const joined =
    branches || conditions.length < named.conditions.length
      ? inOrder({ ...named, ...branches, conditions })
      : named;
  if (mayBeTooLow(joined)) problems.push({ kind: "branches-not-added", file: file.path });
  return joined;
}

/** Whether two reports each took some branches of a line, and nothing tells if they were the same ones. */
function mayBeTooLow({ branches, spareBranches = [] }: FileCoverage): boolean {
  const taken = spareBranches.filter(({ counts }) => counts.some(Boolean));
  const lines = new Set(taken.map(({ line }) => line));
  const reported = new Set(
    taken.filter(({ numbering = 0 }) => !isInGcovOrder(numbering)).map(({ line }) => line),
  );
  return branches.some((set) => {
    // Each Cobertura file adds 1 to the first count if it took any.
    if (set.block === UNORDERED_BLOCK) return lacksBranch(set) && (set.counts[0]! > 1 || lines.has(set.line));
    return reported.has(set.line) && lacksBranch(set);
  });
}

/** Joins the expressions that have the same terms. One whose terms are not known goes by its place on its line. */
function joinConditions(conditions: Condition[]): Condition[] {
  const placeOf = ({ line, owner, index, coveredTrue }: Condition): string =>
    `${line} ${index} ${coveredTrue.length} ${owner}`;
  const termsOf = ({ owner, terms }: Condition): string =>
    `${terms!.map((term) => `${term.line}:${term.column}-${term.endColumn}`).join()} ${owner}`;
  const placed = grouped(conditions, placeOf).flatMap((same) =>
    same.length === 2 && !same[0].terms ? mergeCondition(same[0], same[1]) : same,
  );
  const joined = grouped(placed, (each) => (each.terms ? termsOf(each) : placeOf(each))).map((same) =>
    same.reduce(mergeCondition),
  );
  // An expression of no function was inlined, or read from lcov. The first goes to the first function, and so on.
  return grouped(joined, ({ line, coveredTrue }) => `${line} ${coveredTrue.length}`).flatMap((alike) => {
    const ownerless = alike.filter(({ owner }) => owner === "");
    const owned = alike.filter(({ owner }) => owner !== "");
    const adopting = owned.map((each, i) => (ownerless[i] ? mergeCondition(each, ownerless[i]) : each));
    return ownerless.slice(owned.length).concat(adopting);
  });
}

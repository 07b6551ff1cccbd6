// The instances of a template may have different branches on one line, as a term can be constant in one of them.
import { append, compareText } from "../../base/lists.js";
import { addBranchCounts } from "../../coverage/merge.js";
import type { BranchSet, Outcome } from "../../coverage/model.js";

/** Joins the fully named sets of one function and line by what each branch is in the source, and not by position. */
export function joinVariants(sets: readonly BranchSet[]): BranchSet[] {
  const result: BranchSet[] = [];
  const alike = new Map<string, BranchSet[]>();
  for (const set of sets) {
    if (!set.outcomes?.every(Boolean)) result.push(set);
    // Branches within a macro all have one name, and can only be told apart by their order.
    else
      append(
        alike,
        `${set.line} ${set.outcomes.filter((outcome) => outcome!.kind === "macro").length} ${set.owner}`,
        set,
      );
  }
  for (const variants of alike.values()) result.push(variants.length === 1 ? variants[0] : joined(variants));
  return result;
}

function joined(sets: readonly BranchSet[]): BranchSet {
  const keyed = sets.map((set) => ({ set, keys: keysOf(set) }));
  // The fullest first, so that its order stands, whatever the order of the objects.
  keyed.sort((a, b) => b.keys.length - a.keys.length || compareText(a.keys.join(), b.keys.join()));
  const branches = new Map<string, { outcome: Outcome; count: number | null }>();
  for (const { set, keys } of keyed) {
    keys.forEach((key, i) => {
      const count = addBranchCounts(branches.get(key)?.count ?? null, set.counts[i]);
      branches.set(key, { outcome: set.outcomes![i]!, count });
    });
  }
  const all = [...branches.values()];
  return { ...sets[0], counts: all.map(({ count }) => count), outcomes: all.map(({ outcome }) => outcome) };
}

function keysOf({ outcomes }: BranchSet): string[] {
  const seen = new Map<string, number>();
  return outcomes!.map((outcome) => {
    const key = Object.values(outcome!).join(" ");
    seen.set(key, (seen.get(key) ?? 0) + 1);
    return `${key} ${seen.get(key)}`;
  });
}

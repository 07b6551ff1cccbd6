// Joins the sets of branches that several builds or reports have for one source. Two counts are added only on
// evidence that they are of one outcome: the same name, or the same position in the same numbering. Where neither
// holds and both list as many branches, the listing that took more is counted. Otherwise both are.
import { cached, grouped } from "../base/lists.js";
import { keepBranches } from "./exclude.js";
import { addBranchCounts, compareOutcomes, compareSpans, mergeBranchSet } from "./merge.js";
import { type BranchSet, isDistinctive, type Outcome, UNORDERED_BLOCK } from "./model.js";
import { isInGcovOrder, LLVM_NUMBERING, mayBeOptimized, MIXED_NUMBERING } from "./numbering.js";

export interface JoinedBranches {
  /** In no order. */
  branches: BranchSet[];
  spareBranches: BranchSet[];
}

/**
 * `sets` are in the model's order. Undefined when there is nothing to join, as in one build. With `raw`, names are not
 * used.
 */
export function joinBranches(sets: readonly BranchSet[], raw: boolean): JoinedBranches | undefined {
  if (!needsJoining(sets)) return undefined;
  const added = grouped(sets, ({ line }) => line).flatMap(addByPosition);
  if (raw) return { branches: added, spareBranches: [] };
  const named = grouped(withLlvmNames(added), ({ owner }) => owner).flatMap(addByOutcome);
  const spare = new Set(grouped(named, ({ line }) => line).flatMap(outdone));
  return { branches: named.filter((set) => !spare.has(set)), spareBranches: [...spare] };
}

export function needsJoining(sets: readonly BranchSet[]): boolean {
  return sets.some((set, i) => {
    const before = sets[i - 1];
    if (!before) return false;
    // On each line the sets of no function come first.
    if (before.line === set.line) return before.owner === "" || before.owner === set.owner;
    // Two builds may show one branch on different lines. Within an optimized build, each line has its own numbering.
    const isOptimized = mayBeOptimized(before.numbering) && mayBeOptimized(set.numbering);
    return before.owner === set.owner && before.numbering !== set.numbering && !isOptimized;
  });
}

/** Adds the sets of one line that are in one order, though one lacks the function, the numbering or some names. */
function addByPosition(sets: BranchSet[]): BranchSet[] {
  if (sets.length === 1) return sets;
  // Cobertura's sets are in no order.
  return grouped(sets, (set) => (set.block === UNORDERED_BLOCK ? -1 : set.counts.length)).flatMap((alike) => {
    // A report that was found to be of the same build has no numbering. It takes the build's, if there is only one.
    const built = new Set(alike.map(({ numbering = MIXED_NUMBERING }) => numbering).filter(isInGcovOrder));
    const [sole] = built.size === 1 ? built : [];
    const numbered = alike.map((set) =>
      sole === undefined || set.numbering !== undefined ? set : { ...set, numbering: sole },
    );
    return grouped(numbered, ({ numbering }) => numbering ?? -1).flatMap(addInOneOrder);
  });
}

/** Adds sets of one line, length and numbering, unless their names contradict each other. */
function addInOneOrder(sets: BranchSet[]): BranchSet[] {
  if (sets[0].numbering === MIXED_NUMBERING || sets[0].block === UNORDERED_BLOCK) return sets;
  const distinct = grouped(sets, ({ owner, block }) => `${block} ${owner}`).flatMap((same) =>
    same.every((a) => same.every((b) => namesAgree(a, b))) ? [same.reduce(mergeBranchSet)] : same,
  );
  // A set of no function was inlined, or read from lcov. The first goes to the first function, and so on.
  const ownerless = distinct.filter(({ owner }) => owner === "");
  let next = 0;
  const owned = distinct
    .filter(({ owner }) => owner !== "")
    .map((set) =>
      set.block === 0 && ownerless[next] && namesAgree(set, ownerless[next])
        ? mergeBranchSet(set, ownerless[next++])
        : set,
    );
  return ownerless.slice(next).concat(owned);
}

function namesAgree(a: BranchSet, b: BranchSet): boolean {
  return (a.outcomes ?? []).every((outcome, i) => {
    const other = b.outcomes?.[i];
    return !outcome || !other || compareOutcomes(outcome, other) === 0;
  });
}

/** llvm-cov's lcov file has no names, but lists a line's terms from left to right. Another input may have them. */
function withLlvmNames(sets: BranchSet[]): BranchSet[] {
  const lacksNames = (set: BranchSet): boolean =>
    set.numbering === LLVM_NUMBERING && !set.outcomes?.some(Boolean);
  if (!sets.some(lacksNames)) return sets;
  const known = new Map<number, Map<string, { owner: string; outcome: Outcome }>>();
  const inDoubt = new Set<number>();
  for (const set of sets) {
    if (lacksNames(set)) continue;
    set.outcomes?.forEach((outcome) => {
      if (outcome?.kind !== "true" && outcome?.kind !== "false") return void inDoubt.add(set.line);
      const onLine = cached(
        known,
        outcome.line,
        () => new Map<string, { owner: string; outcome: Outcome }>(),
      );
      onLine.set(`${outcomeKey(outcome)} ${set.owner}`, { owner: set.owner, outcome });
    });
  }
  return sets.map((set) => {
    if (!lacksNames(set) || inDoubt.has(set.line)) return set;
    const named = [...(known.get(set.line)?.values() ?? [])].sort((a, b) =>
      compareOutcomes(a.outcome, b.outcome),
    );
    const isCertain =
      named.length === set.counts.length &&
      named.every(({ owner, outcome }, i) => {
        const before = named[i - 1]?.outcome;
        const follows =
          i % 2 === 1 ? compareSpans(before, outcome) === 0 : !before || before.column < outcome.column;
        return owner === named[0].owner && follows;
      });
    return isCertain ? { ...set, owner: named[0].owner, outcomes: named.map(({ outcome }) => outcome) } : set;
  });
}

/** Equal for equal outcomes. */
export function outcomeKey({ kind, line, column, endLine, endColumn, condition, when }: Outcome): string {
  return `${kind} ${line} ${column} ${endLine} ${endColumn} ${when} ${condition}`;
}

/** For each branch, what tells it from all others of its function; undefined for one that only its position tells. */
function identities({ counts, outcomes }: BranchSet): (string | undefined)[] {
  const keys = counts.map((_, i) => {
    const outcome = outcomes?.[i];
    return isDistinctive(outcome) ? outcomeKey(outcome) : undefined;
  });
  // A macro may hold one term twice.
  const uses = new Map<string | undefined, number>();
  for (const key of keys) uses.set(key, (uses.get(key) ?? 0) + 1);
  return keys.map((key, i) => (outcomes?.[i]?.kind === "macro" && uses.get(key)! > 1 ? undefined : key));
}

interface NamedBranch {
  /** The first line that any input shows it on. */
  line: number;
  outcome: Outcome;
  count: number | null;
  throws: boolean;
  sets: Set<BranchSet>;
}

/**
 * Adds the branches of one function that have the same name. Sets that share a name, or a line, give up their named
 * branches to a new set for each line, and keep the unnamed ones.
 */
function addByOutcome(sets: BranchSet[]): BranchSet[] {
  if (sets.length === 1) return sets;
  const keys = new Map(sets.map((set) => [set, identities(set)]));
  const branches = new Map<string, NamedBranch>();
  for (const set of sets) {
    keys.get(set)!.forEach((key, i) => {
      if (key === undefined) return;
      const { line } = set;
      const first = {
        line,
        outcome: set.outcomes![i]!,
        count: null,
        throws: false,
        sets: new Set<BranchSet>(),
      };
      const branch: NamedBranch = cached(branches, key, () => first);
      branch.line = Math.min(branch.line, line);
      branch.count = addBranchCounts(branch.count, set.counts[i]);
      branch.throws ||= set.throws.includes(i);
      branch.sets.add(set);
    });
  }
  const lines = grouped([...branches.values()], ({ line }) => line);
  const sourcesOf = (onLine: NamedBranch[]): BranchSet[] => [
    ...new Set(onLine.flatMap(({ sets }) => [...sets])),
  ];
  const shared = new Set(
    lines
      .map(sourcesOf)
      .filter(({ length }) => length > 1)
      .flat(),
  );
  const joined = lines
    .filter((onLine) => sourcesOf(onLine).some((set) => shared.has(set)))
    .map((onLine) => setOf(onLine, sourcesOf(onLine)));
  const rest = sets.map((set) => {
    if (!shared.has(set)) return set;
    const unnamed = keepBranches(set, (i) => keys.get(set)![i] === undefined);
    return { ...unnamed, block: set.counts.length - unnamed.counts.length };
  });
  // What is left of two sets of one numbering may now be alike.
  return joined.concat(
    grouped(
      rest.filter(({ counts }) => counts.length > 0),
      ({ line }) => line,
    ).flatMap(addByPosition),
  );
}

function setOf(branches: NamedBranch[], [{ owner }]: BranchSet[]): BranchSet {
  branches.sort((a, b) => compareOutcomes(a.outcome, b.outcome));
  return {
    line: branches[0].line,
    owner,
    block: 0,
    numbering: MIXED_NUMBERING,
    counts: branches.map(({ count }) => count),
    throws: branches.flatMap(({ throws }, i) => (throws ? [i] : [])),
    outcomes: branches.map(({ outcome }) => outcome),
  };
}

/** The branches that one input, or several that could be added, has for one line. Listings of one size are rivals. */
interface BranchListing {
  sets: BranchSet[];
  /** How many branches it has, how many of them were taken, and how many have a name. */
  size: number;
  taken: number;
  named: number;
  /** The sum of its counts. */
  runs: number;
  /** Whether an optimizer may have put other tests in place of the written ones. */
  isDoubtful: boolean;
}

function listingOf(sets: BranchSet[]): BranchListing {
  const counts = sets.flatMap((set) => set.counts);
  const named = sets.flatMap(identities).filter(Boolean).length;
  const runs = counts.reduce(addBranchCounts, 0) ?? 0;
  const isDoubtful = named < counts.length && sets.some(({ numbering }) => mayBeOptimized(numbering));
  return { sets, size: counts.length, taken: counts.filter(Boolean).length, named, runs, isDoubtful };
}

/** The sets of one line that become spare, as another listing with as many branches is counted in their place. */
function outdone(sets: BranchSet[]): BranchSet[] {
  if (sets.length === 1) return [];
  const owned = sets.filter(({ owner }) => owner !== "");
  const lost = new Set(grouped(owned, ({ owner }) => owner).flatMap(outdoneInFunction));
  const ownerless = grouped(
    sets.filter(({ owner }) => owner === ""),
    ({ numbering, block, counts }) =>
      // All the sets that one report has on a line are one listing. Each inlined copy, and each Cobertura set, is its
      // own.
      block === UNORDERED_BLOCK || isInGcovOrder(numbering ?? 0)
        ? `${numbering} ${block} ${counts.length}`
        : `${numbering}`,
  );
  const kept = owned.filter((set) => !lost.has(set));
  return [...lost, ...losers([kept, ...ownerless].map(listingOf))];
}

/**
 * The spare sets among those that one function has on one line. The unnamed rest of a set is counted beside the set
 * that its named branches went into, unless that one is as long as the whole was: then other inputs have named the rest
 * too.
 */
function outdoneInFunction(sets: BranchSet[]): BranchSet[] {
  const joined = sets.find(({ numbering }) => numbering === MIXED_NUMBERING);
  const isNamedByOthers = ({ block, counts }: BranchSet): boolean =>
    block > 0 && block + counts.length === joined?.counts.length;
  const others = sets.filter((set) => !isNamedByOthers(set));
  // The `block` of an unnamed rest is how many named branches it came with, and only rests that agree in that are
  // rivals.
  const rivals = grouped(others, ({ block }) => block).map((alike) => alike.map((set) => listingOf([set])));
  return sets.filter(isNamedByOthers).concat(rivals.flatMap(losers));
}

/**
 * Of listings of one size, the best is counted, and so is the best one that is not doubtful. Gives the sets of the
 * others.
 */
function losers(listings: BranchListing[]): BranchSet[] {
  return grouped(listings, ({ size }) => size).flatMap((rivals) => {
    const orderOf = ({ sets }: BranchListing): number => sets[0].numbering ?? -1;
    rivals.sort(
      (a, b) =>
        b.taken - a.taken ||
        Number(a.isDoubtful) - Number(b.isDoubtful) ||
        b.named - a.named ||
        b.runs - a.runs ||
        orderOf(a) - orderOf(b),
    );
    const sure = rivals.find(({ isDoubtful }) => !isDoubtful);
    return rivals.slice(1).flatMap((listing) => (listing === sure ? [] : listing.sets));
  });
}

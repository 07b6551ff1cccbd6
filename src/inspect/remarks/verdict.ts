// What the vectorizer's remarks on one copy of a loop come to. A loop has a copy wherever it was inlined or
// duplicated, and GCC tries each copy with several sizes of vector, the widest first.
import type { Location, MessagePiece, Remark } from "./records.js";

export interface Dependence {
  kind: "carried" | "checked" | "unknown";
  /** For a carried one: how many iterations lie between the two accesses. */
  distance?: number;
  /** Where the accesses are, as far as GCC says. */
  places: Location[];
}

export interface LoopVerdict {
  /** Mostly that of the loop's test. */
  location: Location;
  /** The calls through which it was inlined, from the innermost. */
  sites: Location[];
  /** The assembler name of the function that holds this copy. */
  host: string;
  holdsLoops: boolean;
  vectorized: boolean;
  dependences: Dependence[];
  /** Why it was not vectorized, where that is not one of its dependences. */
  reason?: MessagePiece[];
}

/** GCC's words in any of its releases, and ours. The first that fits is taken. */
const REASONS: [theirs: RegExp, ours: string][] = [
  [
    /multiple nested loops|two or more consecutive inner|[Bb]ad inner loop|outer-loop|outerloop|outer loop/,
    "it holds other loops",
  ],
  [/function calls|clobbers memory/, "it has a call or an access that GCC cannot see into"],
  [/bitfield access/, "it accesses a bit-field"],
  [/more than one data ref/, "it copies a whole struct"],
  [/bad data dependence/, "its iterations depend on each other"],
  [/volatile/, "it has a volatile access"],
  [/throw an exception/, "it can throw"],
  [
    /control flow in|multiple exits|early exit|latch block not empty|abnormal loop exit|main exit/,
    "it branches, or has another way out",
  ],
  [
    /number of iterations|exit condition|complicated exit/,
    "its number of iterations is not known at its start",
  ],
  [/profitable|iteration count (too small|smaller)|worthwhile/, "it would be no faster"],
  [
    /complicated access pattern|bad data access|gather|scatter|strided/,
    "its accesses are not to neighbouring elements",
  ],
  [
    /unsupported use in stmt|value used after loop|unexpected pattern/,
    "it needs a value from the iteration before",
  ],
  [/no vectype|unsupported data-type/, "it uses a type that has no vector form"],
  [
    /(stmt|phi) not supported|bad operation|unsupported SLP|SLP discovery/,
    "it has an operation with no vector form",
  ],
  [/data ref analysis failed|bad data references/, "GCC cannot work out one of its addresses"],
  [/versioning-for-alias|alias run-time tests exceeds/, "it would need too many checks for overlap"],
];

const END_OF_TRY = /^\*+ Analysis +failed/;
const DEPENDENCE_SCOPE = "=== vect_analyze_data_ref_dependences ===";

/** Undefined for a loop that has no place in any source. */
export function verdictOf(remarks: readonly Remark[]): LoopVerdict | undefined {
  const {
    location,
    function: host = "",
    inlining_chain = [],
  } = remarks.find((remark) => remark.location) ?? {};
  if (!location) return undefined;
  const all = remarks.flatMap(flattened);
  const says = (words: RegExp): boolean => all.some((remark) => words.test(wordsOf(remark)));
  const vectorized = remarks.some(
    (remark) => remark.kind === "success" && /loop vectorized/.test(wordsOf(remark)),
  );
  const dependences = [
    ...provenDependences(all, vectorized),
    ...possibleOverlaps(all, vectorized, says(/versioned for vectorization because of possible aliasing/)),
  ];
  return {
    location,
    sites: inlining_chain.flatMap(({ site }) => site ?? []),
    host,
    holdsLoops: says(/Considering outer-loop|multiple nested loops|consecutive inner loops/),
    vectorized,
    dependences,
    reason: vectorized ? undefined : reasonOf(remarks, all, dependences),
  };
}

function flattened(remark: Remark): Remark[] {
  return [remark, ...(remark.children ?? []).flatMap(flattened)];
}

/** Its message, with a mark for each expression. */
function wordsOf({ message }: Remark): string {
  return message.map((piece) => (typeof piece === "string" ? piece : "…")).join("");
}

function placesIn({ message }: Remark): Location[] {
  return message.flatMap((piece) => (typeof piece === "string" ? [] : (piece.location ?? [])));
}

/** What the analysis of dependences found. Its failures have no words, only the place of one access. */
function provenDependences(all: readonly Remark[], vectorized: boolean): Dependence[] {
  // Only the failure of the last try is spelled out, with both accesses.
  const spelled = all.find((remark) =>
    /possible (dependence|alias involving)|^can't determine dep/.test(wordsOf(remark)),
  );
  const placesOf = ({ location }: Remark): Location[] => {
    const both = spelled ? placesIn(spelled) : [];
    const isSame = both.some(({ line, column }) => line === location?.line && column === location.column);
    return isSame ? both : location ? [location] : [];
  };
  return all
    .filter((remark) => wordsOf(remark).startsWith(DEPENDENCE_SCOPE))
    .flatMap(({ children = [] }) =>
      children.flatMap((remark, i): Dependence[] => {
        const distanceAt = (at: number): number =>
          Math.abs(
            Number(
              /^dependence distance += (-?\d+)/.exec(children[at] ? wordsOf(children[at]) : "")?.[1] ?? 0,
            ),
          );
        const isFailure = ({ kind, message }: Remark): boolean => kind === "failure" && message.length === 0;
        if (isFailure(remark))
          return vectorized || distanceAt(i - 1) > 0 ? [] : [{ kind: "unknown", places: placesOf(remark) }];
        const [distance, next] = [distanceAt(i), children[i + 1]];
        // A "negative" one is on a later iteration, and reading early does no harm.
        if (distance === 0 || /distance negative/.test(wordsOf(next ?? remark))) return [];
        return [{ kind: "carried", distance, places: next && isFailure(next) ? placesOf(next) : [] }];
      }),
    );
}

/** Pairs of accesses that may overlap. Vector code checks for that first, if there is any. */
function possibleOverlaps(all: readonly Remark[], vectorized: boolean, isChecked: boolean): Dependence[] {
  if (vectorized && !isChecked) return [];
  const pairOf = ({ message }: Remark): string =>
    JSON.stringify(message.filter((piece) => typeof piece !== "string").slice(0, 2));
  const ruledOut = new Set(
    all.filter((remark) => /^can tell at compile time/.test(wordsOf(remark))).map(pairOf),
  );
  return all
    .filter(
      (remark) => /^versioning for alias required/.test(wordsOf(remark)) && !ruledOut.has(pairOf(remark)),
    )
    .map((remark) => ({ kind: vectorized ? "checked" : "unknown", places: placesIn(remark).slice(0, 2) }));
}

/**
 * GCC spells out only why its last try failed. After several tries that is mostly that the narrowest vector cannot
 * hold the type, and the first try's own last words say more.
 */
function reasonOf(
  top: readonly Remark[],
  all: readonly Remark[],
  dependences: Dependence[],
): MessagePiece[] | undefined {
  const isSpelled = (remark: Remark): boolean =>
    remark.kind === "failure" &&
    remark.message.length > 0 &&
    !wordsOf(remark).startsWith("couldn't vectorize");
  const ends = all.flatMap((remark, i) => (END_OF_TRY.test(wordsOf(remark)) ? i : []));
  const last = top.findLast(isSpelled);
  const firstTry = all.slice(0, ends[0]).filter((remark) => isSpelled(remark) && !top.includes(remark));
  if (dependences.length > 0 && firstTry.some((remark) => /^bad data dependence/.test(wordsOf(remark))))
    return undefined;
  const isLastMisleading =
    ends.length > 1 && last !== undefined && /no vectype|unsupported data-type/.test(wordsOf(last));
  const candidates = [...(last && !isLastMisleading ? [last] : []), ...firstTry.slice(-3).reverse()];
  for (const remark of candidates) {
    const ours = REASONS.find(([theirs]) => theirs.test(wordsOf(remark)))?.[1];
    if (ours) return [ours];
  }
  return (candidates[0] ?? last)?.message ?? ["GCC gave no reason"];
}

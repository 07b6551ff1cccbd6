// A function of a coverage map: spans of source text, each with a formula over the function's counters.
import type { ByteCursor } from "./cursor.js";

// The kinds of region, by LLVM's numbers. Of regions with the same span, the lowest kind stands for it.
export const CODE = 0;
/** The name of a macro, or of an included file. What it expands to has a file id of its own. */
export const EXPANSION = 1;
/** Comments, empty lines, and what the preprocessor left out. */
export const SKIPPED = 2;
/** The space between two statements. It passes its count on to a line that has no other. */
export const GAP = 3;
export const BRANCH = 4;
/** A whole condition under MC/DC. Its terms are regions of the next kind. */
export const DECISION = 5;
export const TERM = 6;

export const KIND_NAMES = ["code", "expansion", "skipped", "gap", "branch", "decision", "term"] as const;

/** Columns count bytes from 1, and the end is exclusive. */
export interface Region {
  kind: number;
  /** Its file id. Id 0 is the function's own text, and each expansion has another. */
  file: number;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  /** How often it ran; for a branch, how often it was true. A formula that subtracts can make it negative. */
  count: number;
  falseCount: number;
  /** For a branch: the sides that the compiler knows are never taken, as `NEVER_TRUE` and `NEVER_FALSE`. */
  never: number;
  /** For an expansion, the file id that it expands to. */
  expands: number;
  /**
   * For a decision, its place in the bitmap and its number of terms. For a term: its id, and where true and false lead.
   */
  mcdc?: number[];
}

export const NEVER_TRUE = 1;
export const NEVER_FALSE = 2;

/** What each term of a decision was shown to do. */
export interface RegionDecision {
  region: Region;
  /** In the order of the source, as are the lists below. */
  terms: Region[];
  /** Masking MC/DC, as GCC has it: whether the term decided the result while true, and while false. */
  decidedTrue: boolean[];
  decidedFalse: boolean[];
  /** llvm-cov's MC/DC: whether two evaluations differed in the result and in this term alone. */
  paired: boolean[];
}

/** One function, or one instance of a template, with the counts of all its runs. */
export interface CountedFunction {
  /** The assembler name. That of a static function starts with the name of the compiled file and a colon. */
  name: string;
  /** The absolute path of each file id. */
  paths: string[];
  /** The first lies in file id 0, and its count is that of the function's calls. */
  regions: Region[];
  decisions: RegionDecision[];
  /** Set where the compiler made no code of it, and so gave it one region. */
  isUnused?: boolean;
  /** The newest program or object file that holds it, and its time in milliseconds. */
  holder?: { path: string; builtAt: number };
}

export function isBranch({ kind }: Region): boolean {
  return kind === BRANCH || kind === TERM;
}

/** By file id, the region that expands to it. Those of a decoded function form a tree. */
export function expansionsOf(regions: readonly Region[]): (Region | undefined)[] {
  const byFile: Region[] = [];
  for (const region of regions) if (region.kind === EXPANSION) byFile[region.expands] = region;
  return byFile;
}

/** A region that ends before it starts is empty too. */
export function isEmpty({ line, column, endLine, endColumn }: Region): boolean {
  return (endLine - line || endColumn - column) <= 0;
}

/**
 * The file id of the function's text. It is 0, but for a fault of clang from version 19: where a macro defines a
 * function and a system header's macro is used in it, id 0 lies at the outer macro's call, and its first region is not
 * the function's.
 */
export function homeOf(regions: readonly Region[]): number {
  return regions.find((region) => region.kind === CODE && !isEmpty(region))?.file ?? 0;
}

/** The function with its text under file id 0, and without the regions that `homeOf` describes. */
export function atHome(fn: CountedFunction): CountedFunction {
  const home = isEmpty(fn.regions[0]) ? homeOf(fn.regions) : 0;
  if (home === 0) return fn;
  const expansions = expansionsOf(fn.regions);
  const isWithin = (file: number): boolean =>
    file === home || (expansions[file] !== undefined && isWithin(expansions[file].file));
  const kept = new Map<Region, Region>();
  for (const region of fn.regions)
    if (isWithin(region.file)) kept.set(region, region.file === home ? { ...region, file: 0 } : region);
  const decisions = fn.decisions
    .filter(({ region, terms }) => [region, ...terms].every((each) => kept.has(each)))
    .map((each) => ({
      ...each,
      region: kept.get(each.region)!,
      terms: each.terms.map((term) => kept.get(term)!),
    }));
  const regions = [...kept.values()].sort((a, b) => a.file - b.file);
  return { ...fn, paths: fn.paths.with(0, fn.paths[home]), regions, decisions };
}

/** The region of the function's body. A constructor's initializers have theirs before it. */
export function bodyOf({ regions }: CountedFunction): Region {
  let [body] = regions;
  for (let i = 1; i < regions.length && regions[i].file === 0; i++) {
    const { kind, endLine, endColumn } = regions[i];
    if (kind === CODE && (endLine - body.endLine || endColumn - body.endColumn) > 0) body = regions[i];
  }
  return body;
}

export function encloses(outer: Region, inner: Region): boolean {
  return (
    (inner.line - outer.line || inner.column - outer.column) >= 0 &&
    (inner.endLine - outer.endLine || inner.endColumn - outer.endColumn) <= 0
  );
}

/** The end column of a region of whole lines. */
const LINE_END = 2 ** 31 - 1;
const GAP_BIT = 2 ** 31;
/** Each line of a region takes memory, and one damaged byte can ask for any number. */
export const MAX_REGION_LINES = 2 ** 20;

// The low two bits of an operand say what the rest of it numbers.
const ZERO = 0;
const COUNTER = 1;
const DIFFERENCE = 2;

/** With "operands", a region's counts are not worked out: each is the operand that the map has for it. */
type CounterValues = ArrayLike<number> | "operands" | undefined;

/** Such as "#3" for a counter, and "-e2" for the difference of the two operands of expression 2. */
export function describeOperand(operand: number): string {
  return (operand & 3) === ZERO ? "0" : `${["#", "-e", "+e"][(operand & 3) - 1]}${operand >>> 2}`;
}

/**
 * Decodes a function's mapping, which is all that `cursor` has left. Without counters every count is 0. `files` has the
 * position of each file id in the unit's list. Throws a `FormatError`.
 */
export function decodeRegions(
  cursor: ByteCursor,
  counters: CounterValues,
): { files: number[]; expressions: number[]; regions: Region[] } {
  const files = cursor.numbers(cursor.count("file ids"));
  const formulas = new Formulas(cursor, counters);
  const regions: Region[] = [];
  const firsts: Region[] = [];
  for (let file = 0; file < files.length; file++) {
    for (let left = cursor.count("regions"), line = 0; left > 0; left--) {
      const region = decodeRegion(cursor, formulas, file, line);
      line = region.line;
      regions.push(region);
      if (!firsts[file] && region.kind <= GAP) firsts[file] = region;
    }
  }
  if (regions[0]?.file !== 0) throw cursor.damage("a function has no region");
  if (files.length > 1 || regions.some(({ kind }) => kind === EXPANSION))
    countExpansions(regions, firsts, files.length, cursor);
  return { files, expressions: formulas.operands, regions };
}

/** Whether the first region of a mapping is empty, or is no code. It is much quicker than decoding them all. */
export function startsEmpty(cursor: ByteCursor): boolean {
  cursor.skipNumbers(cursor.number());
  cursor.skipNumbers(2 * cursor.number() + 1);
  const head = cursor.number();
  if ((head & 3) === ZERO && head !== 0) return true;
  cursor.number();
  const column = cursor.number();
  return cursor.number() === 0 && cursor.number() <= column;
}

function decodeRegion(cursor: ByteCursor, formulas: Formulas, file: number, lineBefore: number): Region {
  const head = cursor.number();
  let kind = CODE;
  let count = 0;
  let falseCount = 0;
  let never = 0;
  let expands = 0;
  let mcdc: number[] | undefined;
  if ((head & 3) !== ZERO) count = formulas.value(head);
  else if (head & 4) [kind, expands] = [EXPANSION, head >>> 3];
  else kind = head >>> 3;
  if (kind === BRANCH || kind === TERM) {
    const whenTrue = cursor.number();
    const whenFalse = cursor.number();
    never = ((whenTrue & 3) === ZERO ? NEVER_TRUE : 0) | ((whenFalse & 3) === ZERO ? NEVER_FALSE : 0);
    count = formulas.value(whenTrue);
    falseCount = formulas.value(whenFalse);
  }
  if (kind === DECISION || kind === TERM) mcdc = cursor.numbers(kind === TERM ? 3 : 2);
  else if (kind > TERM) throw cursor.damage(`a region is of the unknown kind ${kind}`);
  const line = lineBefore + cursor.number();
  let column = cursor.number();
  const lines = cursor.number();
  let endColumn = cursor.number();
  if (lines > MAX_REGION_LINES || line === 0 || line + lines > LINE_END)
    throw cursor.damage(`a region runs from line ${line} to ${line + lines}`);
  if (endColumn >= GAP_BIT) [kind, endColumn] = [GAP, endColumn - GAP_BIT];
  if (column === 0 && endColumn === 0) [column, endColumn] = [1, LINE_END];
  return {
    kind,
    file,
    line,
    column,
    endLine: line + lines,
    endColumn,
    count,
    falseCount,
    never,
    expands,
    mcdc,
  };
}

/** An expansion ran as often as the first region of its file id, which may be an expansion again. */
function countExpansions(regions: Region[], firsts: Region[], fileCount: number, cursor: ByteCursor): void {
  const inner: Region[][] = Array.from({ length: fileCount }, () => []);
  const isExpanded = new Uint8Array(fileCount);
  for (const region of regions) {
    if (region.kind !== EXPANSION) continue;
    if (region.expands === 0 || region.expands >= fileCount || isExpanded[region.expands]++)
      throw cursor.damage(`an expansion has the wrong file id ${region.expands}`);
    inner[region.file].push(region);
  }
  const outerFirst = inner.flatMap((list, file) => (isExpanded[file] ? [] : list));
  for (const { expands } of outerFirst) for (const region of inner[expands]) outerFirst.push(region);
  if (outerFirst.length < inner.flat().length) throw cursor.damage("an expansion expands to itself");
  for (const region of outerFirst.reverse()) region.count = firsts[region.expands]?.count ?? 0;
}

/**
 * A function's expressions. Each has two operands; the operand that refers to it says whether to add or subtract them.
 */
class Formulas {
  readonly operands: number[];
  /** The values of `operands`, as far as they have been needed. */
  private readonly values: (number | undefined)[];

  constructor(
    private readonly cursor: ByteCursor,
    private readonly counters: CounterValues,
  ) {
    this.operands = cursor.numbers(2 * cursor.count("expressions"));
    this.values = new Array<number | undefined>(counters ? this.operands.length : 0);
  }

  value(operand: number): number {
    if (!this.counters) return 0;
    if (this.counters === "operands") return operand;
    const { operands, values } = this;
    // A switch with thousands of labels nests its sums as deep, so there is no recursion.
    const waiting: number[] = [];
    for (;;) {
      const slot = waiting.at(-1);
      const wanted = slot === undefined ? operand : operands[slot];
      const left = 2 * (wanted >>> 2);
      let value: number;
      if ((wanted & 3) < DIFFERENCE) value = this.counter(wanted, this.counters);
      else if (left >= operands.length || waiting.length > operands.length)
        throw this.cursor.damage(`expression ${left / 2} is missing, or refers to itself`);
      else if (values[left] === undefined || values[left + 1] === undefined) {
        waiting.push(values[left] === undefined ? left : left + 1);
        continue;
      } else value = values[left] + ((wanted & 3) === DIFFERENCE ? -values[left + 1]! : values[left + 1]!);
      if (slot === undefined) return value;
      values[slot] = value;
      waiting.pop();
    }
  }

  private counter(operand: number, counters: ArrayLike<number>): number {
    if ((operand & 3) !== COUNTER) return 0;
    const index = operand >>> 2;
    if (index >= counters.length) throw this.cursor.damage(`the profile has no counter ${index}`);
    return counters[index];
  }
}

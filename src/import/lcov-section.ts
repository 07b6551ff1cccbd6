// The records of an lcov file from one SF to its end_of_record, as flat tables. The shards of one build have the same
// records but for their counts. So a section that repeats an earlier one costs one comparison and one row of sums,
// and what the records mean is worked out only for the first and for the total.
import { grown } from "../base/grow.js";
import { MAX_REPORTED_TERMS } from "../base/limits.js";
import { isLlvmBlock, unmarkedBranch, unmarkedName } from "../coverage/lcov-marks.js";
import { LLVM_NUMBERING } from "../coverage/numbering.js";
import type { Condition } from "../coverage/model.js";
import { NEVER_RAN } from "./branch-sums.js";
import { type ListedFunction, Listing } from "./listing.js";

/** Each record has a count and this many words: its kind, and the three fields that are named beside each kind. */
export const RECORD_WORDS = 4;
export const LINE = 0; // line
export const BRANCH = 1; // line, block, number as in `BranchList`
export const THROW = 2; // likewise
export const PLACE_OF_NAME = 3; // line, end line, name
export const CALLS_OF_NAME = 4; // -, -, name
export const PLACE = 5; // line, end line, number
export const ALIAS = 6; // number of a place, -, name
export const OUTCOME = 7; // line, terms, term; with the two flags below
export const IS_FALSE = 8;
export const IS_UNREACHABLE = 16;

/**
 * The count of a branch whose block never ran, which lcov writes as "-". Only negative zeros add up to a negative
 * zero, so sections are summed by plain addition.
 */
export const NO_COUNT = -0;

export class LcovSection {
  length = 0;

  constructor(
    public words = new Int32Array(1024 * RECORD_WORDS),
    public counts = new Float64Array(1024),
  ) {}

  add(kind: number, first: number, second: number, third: number, count: number): void {
    if (this.length === this.counts.length) {
      this.counts = grown(this.counts, 0);
      this.words = grown(this.words, 0);
    }
    const { words, length } = this;
    words[RECORD_WORDS * length] = kind;
    words[RECORD_WORDS * length + 1] = first;
    words[RECORD_WORDS * length + 2] = second;
    words[RECORD_WORDS * length + 3] = third;
    this.counts[length] = count;
    this.length = (length + 1) | 0;
  }

  /** The same records, with nothing counted. */
  blankCopy(): LcovSection {
    const { length, words } = this;
    const copy = new LcovSection(words.slice(0, RECORD_WORDS * length), new Float64Array(length));
    copy.counts.fill(NO_COUNT);
    copy.length = length;
    return copy;
  }

  /** Adds the counts of another section to a blank copy's, if it has the same records. */
  addIfSame({ length, words, counts }: LcovSection): boolean {
    const bytes = (table: Int32Array): Uint8Array =>
      new Uint8Array(table.buffer, 0, 4 * RECORD_WORDS * length);
    if (length !== this.length || Buffer.compare(bytes(words), bytes(this.words)) !== 0) return false;
    const { counts: sums } = this;
    for (let i = 0; i < length; i = (i + 1) | 0) sums[i] += counts[i];
    return true;
  }

  /** `names` are those that the records have the numbers of. */
  listing(names: readonly string[], fail: (reason: string) => never): Listing {
    const listing = new Listing();
    const functions = new Functions(fail);
    const conditions = new Conditions(listing.conditions, fail);
    const { words, counts, length } = this;
    let [hasLlvmBlock, hasOtherBlock] = [false, false];
    for (let i = 0, at = 0; i < length; i++, at += RECORD_WORDS) {
      const kind = words[at];
      const first = words[at + 1] >>> 0;
      const second = words[at + 2] >>> 0;
      const third = words[at + 3];
      if (kind === LINE) listing.addLine(first, counts[i]);
      else if (kind === BRANCH || kind === THROW) {
        const { line, block, mark } = unmarkedBranch(first, second);
        if (mark !== undefined && !listing.marks.has(line)) listing.marks.set(line, mark);
        if (isLlvmBlock(second)) hasLlvmBlock = true;
        else if (block === second || mark !== undefined) hasOtherBlock = true;
        listing.branches.add(
          line,
          block,
          third,
          Object.is(counts[i], NO_COUNT) ? NEVER_RAN : counts[i],
          kind === THROW,
        );
      } else if (kind === PLACE_OF_NAME) functions.place(names[third], first, second);
      else if (kind === CALLS_OF_NAME) functions.addCalls(names[third], counts[i]);
      else if (kind === PLACE) functions.addPlace(third >>> 0, first, second);
      else if (kind === ALIAS) functions.addAlias(first, names[third], counts[i]);
      else conditions.addOutcome(first, second, third >>> 0, kind, counts[i]);
    }
    if (hasLlvmBlock && !hasOtherBlock) listing.numbering = LLVM_NUMBERING;
    for (const fn of functions.finish()) listing.functions.push(fn);
    return listing;
  }
}

/** The line of a function whose calls were given before its place. */
const UNPLACED = -1;

class Functions {
  private readonly byName = new Map<string, ListedFunction>();
  /** lcov 2 gives each place a number (FNL), and then the names that start there (FNA). */
  private readonly places = new Map<number, { line: number; endLine: number }>();

  constructor(private readonly fail: (reason: string) => never) {}

  place(name: string, line: number, endLine: number): void {
    const fn = this.named(name);
    fn.line = line;
    fn.endLine = endLine;
  }

  addCalls(name: string, count: number): void {
    this.named(name).count += count;
  }

  addPlace(number: number, line: number, endLine: number): void {
    this.places.set(number, { line, endLine });
  }

  addAlias(number: number, name: string, count: number): void {
    const { line, endLine } = this.places.get(number) ?? this.fail(`FNA ${number} has no FNL`);
    this.place(name, line, endLine);
    this.addCalls(name, count);
  }

  finish(): Iterable<ListedFunction> {
    for (const { name, line } of this.byName.values())
      if (line === UNPLACED) this.fail(`${name} has an FNDA and no FN`);
    return this.byName.values();
  }

  private named(marked: string): ListedFunction {
    const name = unmarkedName(marked);
    let fn = this.byName.get(name);
    if (!fn) this.byName.set(name, (fn = { name, line: UNPLACED, endLine: 0, count: 0 }));
    return fn;
  }
}

/** A record of a few bytes can ask for a thousand terms, so a section may have only so many. */
const MOST_TERMS_IN_SECTION = 2 ** 22;

class Conditions {
  /** By line and number of terms: the last expression, and which of its outcomes have been given. */
  private readonly expressions = new Map<string, { condition: Condition; given: Set<number> }>();
  private readonly onLine = new Map<number, number>();
  private terms = 0;

  constructor(
    private readonly conditions: Condition[],
    private readonly fail: (reason: string) => never,
  ) {}

  addOutcome(line: number, terms: number, term: number, flags: number, count: number): void {
    if (terms > MAX_REPORTED_TERMS || term >= terms) this.fail(`MCDC names term ${term} of ${terms}`);
    const key = `${line},${terms}`;
    const outcome = 2 * term + (flags & IS_FALSE ? 1 : 0);
    // lcov does not number a line's expressions, so an outcome that is given again starts the next one.
    if (this.expressions.get(key)?.given.has(outcome) ?? true) {
      if ((this.terms += terms + 16) > MOST_TERMS_IN_SECTION) this.fail("a source has too many conditions");
      const index = this.onLine.get(line) ?? 0;
      const none = (): boolean[] => new Array<boolean>(terms).fill(false);
      const condition = { line, owner: "", index, coveredTrue: none(), coveredFalse: none() };
      this.onLine.set(line, index + 1);
      this.conditions.push(condition);
      this.expressions.set(key, { condition, given: new Set() });
    }
    const { condition, given } = this.expressions.get(key)!;
    given.add(outcome);
    const isUnreachable = (flags & IS_UNREACHABLE) !== 0;
    (flags & IS_FALSE ? condition.coveredFalse : condition.coveredTrue)[term] = isUnreachable || count > 0;
    if (isUnreachable)
      condition.unreachable = [...(condition.unreachable ?? []), outcome].sort((a, b) => a - b);
  }
}

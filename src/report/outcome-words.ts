/** Branches and conditions in words, as "`n < 0` was never true". Every format for people says them this way. */
import { CLOSE_PAREN, COLON, LOWER_E, OPEN_PAREN, SEMICOLON, SPACE } from "../base/ascii.js";
import { cached } from "../base/lists.js";
import { counted, cutTo, withCommas } from "../base/words.js";
import { compareSpans } from "../coverage/merge.js";
import type { BranchSet, Condition, FileCoverage, Outcome, Span } from "../coverage/model.js";
import type { ConditionOutcome } from "../review/review.js";
import type { Extent } from "../source/c/token.js";
import { betweenComments } from "../source/comments.js";
import { locate, type ShownSource } from "./shown-source.js";

/** What the words for one file are made from. */
export interface Quoter {
  /** Undefined when the source is gone or has changed. Its pieces are then named by their place. */
  source: ShownSource | undefined;
  /** Sets a piece of source off as code, and escapes it. The words around it need no escaping in any format. */
  quote: (code: string) => string;
}

export interface Miss {
  words: string;
  /** The piece of source that the words are about, where there is one. */
  span: Span | undefined;
}

/** The branches that one piece of source stands for: the ways out of a condition, a label, or a macro's. */
export interface NamedBranches {
  /** The first branch's outcome. All the branches have its span. */
  outcome: Outcome;
  /** What to call the piece. */
  name: string;
  branches: PieceBranch[];
}

interface PieceBranch {
  outcome: Outcome;
  /** As the outcome's, but a term within a macro has the kinds `true` and `false` too. */
  kind: Outcome["kind"];
  /** Orders the terms within a macro, which share its span. */
  rank: number;
  count: number | null;
}

/** A longer quotation is cut. */
const MAX_QUOTE = 80;

/**
 * The source is quoted only if every span fits it. One that does not shows that the source has changed, and then the
 * others may fit only by chance.
 */
export function quoterFor(
  file: FileCoverage,
  source: ShownSource | undefined,
  quote: Quoter["quote"],
): Quoter {
  return { source: source && fitsSource(file, source) ? source : undefined, quote };
}

function fitsSource({ branches, conditions }: FileCoverage, source: ShownSource): boolean {
  for (let i = 0; i < branches.length; i++) if (!allFit(branches[i].outcomes, source)) return false;
  return conditions.every(({ terms }) => allFit(terms, source));
}

function allFit(spans: readonly (Span | null)[] | undefined, source: ShownSource): boolean {
  if (spans === undefined) return true;
  for (let i = 0; i < spans.length; i++) {
    const span = spans[i];
    if (span && !locate(source, span)) return false;
  }
  return true;
}

/** The branches of one line: those with names in the order of the source, and the counts of the others. */
export interface LineBranches {
  named: NamedBranches[];
  unnamed: (number | null)[];
}

export function nameBranches(sets: readonly BranchSet[], quoter: Quoter): LineBranches {
  const all: PieceBranch[] = [];
  const unnamed: (number | null)[] = [];
  // The conditions within one macro stay in the order of the compiler.
  let ranks: Map<string | undefined, number> | undefined;
  for (let set = 0; set < sets.length; set++) {
    const { counts, outcomes } = sets[set];
    for (let i = 0; i < counts.length; i++) {
      const outcome = outcomes?.[i];
      if (!outcome) {
        unnamed.push(counts[i]);
        continue;
      }
      const rank =
        outcome.kind === "macro"
          ? cached((ranks ??= new Map<string | undefined, number>()), outcome.condition, () => all.length)
          : 0;
      all.push({ outcome, kind: kindOf(outcome), rank, count: counts[i] });
    }
  }
  sortBranches(all);
  const named: NamedBranches[] = [];
  for (let first = 0, end = 1; first < all.length; first = end++) {
    while (end < all.length && comparePieces(all[first], all[end]) === 0) end++;
    const { outcome } = all[first];
    named.push({ outcome, name: nameOf(outcome, quoter), branches: all.slice(first, end) });
  }
  return { named, unnamed };
}

/** Most lines have one condition, and `sort` takes far longer to start than to order its two branches. */
function sortBranches(branches: PieceBranch[]): void {
  if (branches.length > 2) branches.sort(compareBranches);
  else if (branches.length === 2 && compareBranches(branches[0], branches[1]) > 0) branches.reverse();
}

/** The compiler lists either way out of a condition first. The words always give "true" first. */
function compareBranches(a: PieceBranch, b: PieceBranch): number {
  return comparePieces(a, b) || Number(a.kind === "false") - Number(b.kind === "false");
}

function kindOf({ kind, condition, when }: Outcome): Outcome["kind"] {
  return condition === undefined ? kind : when === undefined ? "case" : when ? "true" : "false";
}

/** The two ways out of a condition belong together. */
const KIND_ORDER = { true: 0, false: 0, macro: 1, case: 2, default: 3, catch: 4 };

/** 0 for two branches of the same piece of source. */
function comparePieces(
  { outcome: a, rank: rankOfA }: PieceBranch,
  { outcome: b, rank: rankOfB }: PieceBranch,
): number {
  return compareSpans(a, b) || KIND_ORDER[a.kind] - KIND_ORDER[b.kind] || rankOfA - rankOfB;
}

/** A sentence for each branch of one line that was never taken. */
export function missedBranches({ named, unnamed }: LineBranches, quoter: Quoter): Miss[] {
  const misses: Miss[] = [];
  for (let i = 0; i < named.length; i++) addMisses(misses, named[i], quoter);
  if (!unnamed.every(Boolean))
    misses.push({ words: shareMissed(unnamed, named.length > 0 ? "other " : "", ""), span: undefined });
  return misses;
}

/** As "1 of 4 branches was never taken". */
function shareMissed(counts: readonly (number | null)[], adjective: string, place: string): string {
  const missed = counts.filter((count) => !count).length;
  const share =
    missed < counts.length ? `${withCommas(missed)} of ${withCommas(counts.length)}` : withCommas(missed);
  const verb = `${missed === 1 ? "was" : "were"} never ${counts.every((count) => count === null) ? "reached" : "taken"}`;
  return `${share} ${adjective}${counts.length === 1 ? "branch" : "branches"}${place} ${verb}`;
}

function addMisses(misses: Miss[], piece: NamedBranches, quoter: Quoter): void {
  const { outcome, name, branches } = piece;
  let taken = 0;
  let isReached = false;
  for (let i = 0; i < branches.length; i++) {
    const { count } = branches[i];
    if (count) taken++;
    if (count !== null) isReached = true;
  }
  if (taken === branches.length) return;
  const { kind } = branches[0];
  const isCondition = kind === "true" || kind === "false";
  const add = (words: string | undefined): void => {
    if (words !== undefined) misses.push({ words, span: outcome });
  };
  if (kind === "macro")
    add(
      shareMissed(
        branches.map(({ count }) => count),
        "",
        ` in ${name}`,
      ),
    );
  else if (kind === "catch" && taken === 0) add(`${name} never caught anything`);
  else if (!isReached) add(`${name} was never reached`);
  else if (!isCondition) add(missedWay(piece, kind, quoter));
  else if (taken === 0) add(`${name} was reached, but never gave a result`);
  else {
    add(missedWay(piece, "true", quoter));
    add(missedWay(piece, "false", quoter));
  }
}

/** The sentence for a piece's branches of one kind. Undefined where all of them were taken. */
function missedWay(
  { outcome, name, branches }: NamedBranches,
  kind: Outcome["kind"],
  quoter: Quoter,
): string | undefined {
  let total = 0;
  let missed = 0;
  for (let i = 0; i < branches.length; i++) {
    if (branches[i].kind !== kind) continue;
    total++;
    if (!branches[i].count) missed++;
  }
  if (missed === 0) return undefined;
  const words =
    kind === "true" || kind === "false"
      ? conditionWords(outcome, kind === "true", name, quoter)
      : `${name} was never taken`;
  // Instances of a template that are counted apart, and inlined copies, each have the branch.
  return missed < total
    ? `${words} in ${withCommas(missed)} of ${counted(total, outcome.kind === "macro" ? "place" : "instance")}`
    : words;
}

function conditionWords(span: Outcome, isTrue: boolean, name: string, { source }: Quoter): string {
  const fact = `${name} was never ${isTrue}`;
  const extent = span.kind !== "macro" && source && locate(source, span);
  const loop = source && extent && loopOf(source, extent);
  if (!loop) return fact;
  const meaning = isTrue
    ? `the loop never ${loop === "do" ? "repeated" : "ran"}`
    : "the loop was always left early";
  return loop === "range" ? meaning : `${meaning}: ${fact}`;
}

/** The span of a range `for` starts at its colon, and a condition may start with the `::` of a global name. */
function isRange(text: string): boolean {
  return text.startsWith(":") && !text.startsWith("::");
}

/** What to call the piece of source that a branch belongs to. */
function nameOf(outcome: Outcome, quoter: Quoter): string {
  const { kind, line, column, condition } = outcome;
  if (condition !== undefined)
    return `${quoted(condition, quoter)} in ${nameOf({ ...outcome, condition: undefined }, quoter)}`;
  const text = textOf(outcome, quoter);
  if (text === undefined) {
    const noun = kind === "true" || kind === "false" ? "condition" : kind;
    return `the ${noun} at line ${line}, column ${column}`;
  }
  if (isRange(text)) return `the loop over ${quoted(text.slice(1).trim(), quoter)}`;
  if (kind === "default" && !/\bdefault\b|:$/.test(text))
    return `the unwritten default of ${quoted(`switch (${text})`, quoter)}`;
  return quoted(kind === "case" || kind === "default" ? text.replace(/ ?:$/, "") : text, quoter);
}

/** A piece of the quoter's source, quoted as the name of a branch would be. */
export function quoteOf(extent: Extent, quoter: Quoter): string {
  return quoted(textIn(quoter.source!, extent), quoter);
}

function textOf(span: Span, { source }: Quoter): string | undefined {
  const extent = source && locate(source, span);
  return extent && textIn(source, extent);
}

/** A piece of the source on one line, and without comments. */
function textIn(source: ShownSource, extent: Extent): string {
  // Nested spans on a line could make the text read grow with the square of its length.
  const text = source.bytes.toString(
    "utf8",
    extent.start,
    Math.min(extent.end, extent.start + 50 * MAX_QUOTE),
  );
  if (!/[\n\t/]/.test(text)) return text;
  return withoutComments(text)
    .replace(/\s*\\?\n\s*|\t\s*/g, " ")
    .trim();
}

function withoutComments(text: string): string {
  if (!/\/[/*]/.test(text)) return text;
  const pieces = betweenComments(text, "c");
  return pieces.map((piece, i) => (i < pieces.length - 1 ? piece.trimEnd() : piece)).join("\n");
}

function quoted(text: string, { quote }: Quoter): string {
  return quote(cutTo(text, MAX_QUOTE));
}

/**
 * A sentence for each term of one line that MC/DC finds a case missing for. `adviceFor` gives the words that follow
 * where a term lacks only one of its cases.
 */
export function missedConditions(
  conditions: readonly Condition[],
  quoter: Quoter,
  adviceFor?: (outcome: ConditionOutcome, quoter: Quoter) => string,
): Miss[] {
  return conditions.flatMap((condition, expression) =>
    condition.coveredTrue.flatMap((hasTrue, term): Miss[] => {
      const { coveredTrue, coveredFalse, terms } = condition;
      if (hasTrue && coveredFalse[term]) return [];
      const span = terms?.[term];
      const text = span && textOf(span, quoter);
      const which =
        coveredTrue.length > 1 ? `condition ${term + 1} of ${coveredTrue.length}` : "the condition";
      const place = conditions.length > 1 ? ` in expression ${expression + 1}` : "";
      const quote = text === undefined ? place : ` ${quoted(text, quoter)}`;
      const name = text !== undefined && coveredTrue.length > 1 ? `${which},${quote},` : which + quote;
      const cases = hasTrue ? "false case" : coveredFalse[term] ? "true case" : "true and false cases";
      const advice =
        hasTrue || coveredFalse[term] ? adviceFor?.({ condition, term, value: !hasTrue }, quoter) : "";
      return [{ words: `${name} lacks its ${cases}${advice ?? ""}`, span }];
    }),
  );
}

export function hasNames(sets: readonly BranchSet[]): boolean {
  return sets.some(({ outcomes }) => outcomes?.some(Boolean));
}

/** How many bytes before a condition are read, to see whether it is a loop's. */
const CONTEXT = 120;

/**
 * The kind of loop whose whole condition this is, if any. A `while` with no body is taken for the end of a `do`,
 * as what is said of the one holds for the other too.
 */
export function loopOf({ bytes }: ShownSource, { start, end }: Extent): "while" | "do" | "range" | undefined {
  if (bytes[start] === COLON && bytes[start + 1] !== COLON) return "range";
  const before = passParentheses(bytes, start - 1, -1);
  const opener = bytes[before.at];
  // A quick test before any text is decoded: a loop's condition follows a `;`, or the last letter of `while (`.
  if (opener !== SEMICOLON && (before.depth === 0 || opener !== LOWER_E)) return undefined;
  const after = passParentheses(bytes, end, 1);
  if (after.depth !== before.depth) return undefined;
  const isLast = bytes[after.at] === SEMICOLON;
  const lead = bytes.toString("latin1", Math.max(0, before.at - CONTEXT), before.at + 1);
  // Only the condition of a `for` stands between two semicolons, as another term has an operator beside it.
  if (opener === SEMICOLON) return isLast && !/\/\/.*$/.test(lead) ? "while" : undefined;
  return /\bwhile$/.test(lead) ? (isLast ? "do" : "while") : undefined;
}

/** Goes outward from a condition, over white space and the parentheses around it, which it counts. */
function passParentheses(bytes: Buffer, at: number, step: 1 | -1): { at: number; depth: number } {
  let depth = 0;
  for (; ; at += step) {
    if (bytes[at] === (step > 0 ? CLOSE_PAREN : OPEN_PAREN)) depth++;
    else if (!(bytes[at] <= SPACE)) return { at, depth };
  }
}

/** Branches and conditions in words, as "`n < 0` was never true". Every format for people says them this way. */
import { CLOSE_PAREN, COLON, LOWER_E, OPEN_PAREN, SEMICOLON, SPACE } from "../base/ascii.js";
import { counted, cutTo, grouped } from "../base/words.js";
import { compareSpans } from "../coverage/merge.js";
import type { BranchSet, Condition, FileCoverage, Outcome, Span } from "../coverage/model.js";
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
  /** A term within a macro has the kinds `true` and `false` too. */
  branches: { kind: Outcome["kind"]; count: number | null }[];
}

/** A longer quotation is cut. */
const MAX_QUOTE = 80;

/** One span that does not fit shows that the source has changed, and then the others may fit only by chance. */
export function quoterFor(
  file: FileCoverage,
  source: ShownSource | undefined,
  quote: Quoter["quote"],
): Quoter {
  const fits = (span: Span | null): boolean => !span || (source && locate(source, span)) !== undefined;
  const isUnchanged =
    file.branches.every(({ outcomes }) => outcomes?.every(fits) ?? true) &&
    file.conditions.every(({ terms }) => terms?.every(fits) ?? true);
  return { source: isUnchanged ? source : undefined, quote };
}

/** The branches of one line: those with names in the order of the source, and the counts of the others. */
export interface LineBranches {
  named: NamedBranches[];
  unnamed: (number | null)[];
}

export function nameBranches(sets: readonly BranchSet[], quoter: Quoter): LineBranches {
  const all: { outcome: Outcome; count: number | null }[] = [];
  const unnamed: (number | null)[] = [];
  for (const { counts, outcomes } of sets) {
    for (let i = 0; i < counts.length; i++) {
      const outcome = outcomes?.[i];
      if (outcome) all.push({ outcome, count: counts[i] });
      else unnamed.push(counts[i]);
    }
  }
  const named: NamedBranches[] = [];
  // The compiler lists either way out of a condition first. The words always give "true" first.
  const isFalse = (outcome: Outcome): number => Number(kindOf(outcome) === "false");
  // The conditions within one macro stay in the order of the compiler.
  const ranks = new Map(
    [...new Set(all.map(({ outcome }) => outcome.condition))].map((text, i) => [text, i]),
  );
  const compare = (a: Outcome, b: Outcome): number =>
    compareOutcomes(a, b) || ranks.get(a.condition)! - ranks.get(b.condition)!;
  all.sort((a, b) => compare(a.outcome, b.outcome) || isFalse(a.outcome) - isFalse(b.outcome));
  for (const { outcome, count } of all) {
    if (named.length === 0 || compare(named[named.length - 1].outcome, outcome) !== 0)
      named.push({ outcome, name: nameOf(outcome, quoter), branches: [] });
    named[named.length - 1].branches.push({ kind: kindOf(outcome), count });
  }
  return { named, unnamed };
}

function kindOf({ kind, condition, when }: Outcome): Outcome["kind"] {
  return condition === undefined ? kind : when === undefined ? "case" : when ? "true" : "false";
}

/** The two ways out of a condition belong together. */
const KIND_ORDER = { true: 0, false: 0, macro: 1, case: 2, default: 3, catch: 4 };

function compareOutcomes(a: Outcome, b: Outcome): number {
  return compareSpans(a, b) || KIND_ORDER[a.kind] - KIND_ORDER[b.kind];
}

/** A sentence for each branch of one line that was never taken. */
export function missedBranches({ named, unnamed }: LineBranches, quoter: Quoter): Miss[] {
  const misses: Miss[] = [];
  for (const piece of named)
    for (const words of sentences(piece, quoter)) misses.push({ words, span: piece.outcome });
  if (unnamed.every(Boolean)) return misses;
  const words = shareMissed(unnamed, named.length > 0 ? "other " : "", "");
  return [...misses, { words, span: undefined }];
}

/** As "1 of 4 branches was never taken". */
function shareMissed(counts: readonly (number | null)[], adjective: string, place: string): string {
  const missed = counts.filter((count) => !count).length;
  const share = missed < counts.length ? `${grouped(missed)} of ${grouped(counts.length)}` : grouped(missed);
  const verb = `${missed === 1 ? "was" : "were"} never ${counts.every((count) => count === null) ? "reached" : "taken"}`;
  return `${share} ${adjective}${counts.length === 1 ? "branch" : "branches"}${place} ${verb}`;
}

function sentences({ outcome, name, branches }: NamedBranches, quoter: Quoter): string[] {
  if (branches.every(({ count }) => count)) return [];
  const counts = branches.map(({ count }) => count);
  const ownKind = kindOf(outcome);
  if (ownKind === "macro") return [shareMissed(counts, "", ` in ${name}`)];
  if (ownKind === "catch" && !counts.some(Boolean)) return [`${name} never caught anything`];
  if (counts.every((count) => count === null)) return [`${name} was never reached`];
  const isCondition = ownKind === "true" || ownKind === "false";
  if (isCondition && !counts.some(Boolean)) return [`${name} was reached, but never gave a result`];
  const found: string[] = [];
  for (const kind of isCondition ? ["true", "false"] : [ownKind]) {
    const ways = branches.filter((branch) => branch.kind === kind);
    const missed = ways.filter(({ count }) => !count).length;
    if (missed === 0) continue;
    const words = isCondition
      ? conditionWords(outcome, kind === "true", name, quoter)
      : `${name} was never taken`;
    // Instances of a template that are counted apart, and inlined copies, each have the branch.
    found.push(
      missed < ways.length
        ? `${words} in ${grouped(missed)} of ${counted(ways.length, outcome.kind === "macro" ? "place" : "instance")}`
        : words,
    );
  }
  return found;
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
  return /^:(?!:)/.test(text);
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

/** A sentence for each term of one line that MC/DC finds a case missing for. */
export function missedConditions(conditions: readonly Condition[], quoter: Quoter): Miss[] {
  return conditions.flatMap(({ coveredTrue, coveredFalse, terms }, expression) =>
    coveredTrue.flatMap((hasTrue, term): Miss[] => {
      if (hasTrue && coveredFalse[term]) return [];
      const span = terms?.[term];
      const text = span && textOf(span, quoter);
      const which =
        coveredTrue.length > 1 ? `condition ${term + 1} of ${coveredTrue.length}` : "the condition";
      const place = conditions.length > 1 ? ` in expression ${expression + 1}` : "";
      const quote = text === undefined ? place : ` ${quoted(text, quoter)}`;
      const name = text !== undefined && coveredTrue.length > 1 ? `${which},${quote},` : which + quote;
      const cases = hasTrue ? "false case" : coveredFalse[term] ? "true case" : "true and false cases";
      return [{ words: `${name} lacks its ${cases}`, span }];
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

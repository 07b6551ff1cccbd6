/** Branches and conditions in words, as "`n < 0` was never true". Every format for people says them this way. */
import { counted, grouped } from "../base/words.js";
import type { BranchSet, Condition, FileCoverage, Outcome, Span } from "../coverage/model.js";
import { commentsOf } from "../source/comments.js";
import type { Extent, SourceText } from "./source-text.js";

/** What the words for one file are made from. */
export interface Quoter {
  /** Undefined when the source is gone or has changed. Its pieces are then named by their place. */
  source: SourceText | undefined;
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
  /** That of the first branch, which has the span of all. */
  outcome: Outcome;
  branches: { kind: Outcome["kind"]; count: number | null }[];
}

/** A longer quotation is cut. */
const MAX_QUOTE = 80;
/** How many bytes before and after a condition are read, to see whether it is a loop's. */
const CONTEXT = 120;

/** One span that does not fit shows that the source has changed, and then the others may fit only by chance. */
export function quoterFor(
  file: FileCoverage,
  source: SourceText | undefined,
  quote: Quoter["quote"],
): Quoter {
  const fits = (span: Span | null): boolean => !span || source?.locate(span) !== undefined;
  const isUnchanged =
    file.branches.every(({ outcomes }) => outcomes?.every(fits) ?? true) &&
    file.conditions.every(({ terms }) => terms?.every(fits) ?? true);
  return { source: isUnchanged ? source : undefined, quote };
}

/** The branches of one line: those with names in the order of the source, and the counts of the others. */
export function sortBranches(sets: readonly BranchSet[]): {
  named: NamedBranches[];
  unnamed: (number | null)[];
} {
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
  for (const { outcome, count } of all.sort((a, b) => compareOutcomes(a.outcome, b.outcome))) {
    if (named.length === 0 || compareOutcomes(named[named.length - 1].outcome, outcome) !== 0)
      named.push({ outcome, branches: [] });
    named[named.length - 1].branches.push({ kind: outcome.kind, count });
  }
  return { named, unnamed };
}

/** The two ways out of a condition belong together. */
const KIND_ORDER = { true: 0, false: 0, macro: 1, case: 2, default: 3 };

function compareOutcomes(a: Outcome, b: Outcome): number {
  return (
    a.line - b.line ||
    a.column - b.column ||
    a.endLine - b.endLine ||
    a.endColumn - b.endColumn ||
    KIND_ORDER[a.kind] - KIND_ORDER[b.kind]
  );
}

/** A sentence for each branch of one line that was never taken. */
export function missedBranches(sets: readonly BranchSet[], quoter: Quoter): Miss[] {
  const { named, unnamed } = sortBranches(sets);
  const misses = named.flatMap((piece) =>
    sentences(piece, quoter).map((words): Miss => ({ words, span: piece.outcome })),
  );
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

function sentences({ outcome, branches }: NamedBranches, quoter: Quoter): string[] {
  if (branches.every(({ count }) => count)) return [];
  const name = nameOf(outcome, quoter);
  if (outcome.kind === "macro")
    return [
      shareMissed(
        branches.map(({ count }) => count),
        "",
        ` in ${name}`,
      ),
    ];
  if (branches.every(({ count }) => count === null)) return [`${name} was never reached`];
  const isCondition = outcome.kind === "true" || outcome.kind === "false";
  if (isCondition && branches.every(({ count }) => !count))
    return [`${name} was reached, but never gave a result`];
  return (isCondition ? (["true", "false"] as const) : [outcome.kind]).flatMap((kind) => {
    const ways = branches.filter((branch) => branch.kind === kind);
    const missed = ways.filter(({ count }) => !count).length;
    if (missed === 0) return [];
    const words = isCondition
      ? conditionWords(outcome, kind === "true", name, quoter)
      : `${name} was never taken`;
    // Instances of a template that are counted apart, and inlined copies, each have the branch.
    return missed < ways.length
      ? `${words} in ${grouped(missed)} of ${counted(ways.length, "instance")}`
      : words;
  });
}

function conditionWords(span: Span, isTrue: boolean, name: string, { source }: Quoter): string {
  const fact = `${name} was never ${isTrue}`;
  const extent = source?.locate(span);
  const loop = source && extent && loopOf(source, extent);
  if (!loop) return fact;
  const meaning = isTrue
    ? `the loop never ${loop === "do" ? "repeated" : "ran"}`
    : "the loop was always left early";
  return loop === "range" ? meaning : `${meaning}: ${fact}`;
}

/**
 * The kind of loop whose whole condition this is, if any. A `while` with no body is taken for the end of a `do`,
 * as what is said of the one holds for the other too.
 */
function loopOf({ bytes }: SourceText, { start, end }: Extent): "while" | "do" | "range" | undefined {
  if (isRange(bytes.toString("latin1", start, start + 2))) return "range";
  const after = withoutComments(bytes.toString("latin1", end, end + CONTEXT)).replace(/\s+/g, "");
  const [, closing, next] = /^(\)*)(.?)/.exec(after)!;
  if (!closing && next !== ";") return undefined;
  const before = withoutComments(bytes.toString("latin1", Math.max(0, start - CONTEXT), start));
  let depth = 0;
  let at = before.length;
  for (; at > 0 && /[\s(]/.test(before[at - 1]); at--) if (before[at - 1] === "(") depth++;
  // Only the condition of a `for` stands between two semicolons, as another term has an operator beside it.
  if (before[at - 1] === ";") return closing.length === depth && next === ";" ? "while" : undefined;
  if (depth === 0 || closing.length !== depth || !/\bwhile$/.test(before.slice(Math.max(0, at - 6), at)))
    return undefined;
  return next === ";" ? "do" : "while";
}

/** The span of a range `for` starts at its colon, and a condition may start with the `::` of a global name. */
function isRange(text: string): boolean {
  return /^:(?!:)/.test(text);
}

/** What to call the piece of source that a branch belongs to. */
export function nameOf(outcome: Outcome, quoter: Quoter): string {
  const { kind, line, column } = outcome;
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

/** On one line, and without comments. */
function textOf(span: Span, { source }: Quoter): string | undefined {
  const extent = source?.locate(span);
  if (!source || !extent) return undefined;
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
  let code = "";
  let from = 0;
  for (const [start, end] of commentsOf(text, "c")) {
    code += `${text.slice(from, start).trimEnd()}\n`;
    from = end;
  }
  return code + text.slice(from);
}

function quoted(text: string, { quote }: Quoter): string {
  return quote(text.length > MAX_QUOTE ? `${text.slice(0, MAX_QUOTE - 1).toWellFormed()}…` : text);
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
      const name = text === undefined ? which + place : `${which}, ${quoted(text, quoter)},`;
      const cases = hasTrue ? "false case" : coveredFalse[term] ? "true case" : "true and false cases";
      return [{ words: `${name} lacks its ${cases}`, span }];
    }),
  );
}

export function hasNames(sets: readonly BranchSet[]): boolean {
  return sets.some(({ outcomes }) => outcomes?.some(Boolean));
}

// Compares what the build and the reports have of one source, before their counts are added. Counts of another text
// are left out. Branches of another compiler, or of another optimization level, get a numbering of their own.
import { compareText, countBelow, grouped } from "../base/lists.js";
import { relativeTo } from "../build/filter.js";
import { digestOf } from "../coverage/digest.js";
import { covers } from "../coverage/exclude.js";
import { ascending, inOrder } from "../coverage/merge.js";
import {
  type BranchSet,
  type FileCoverage,
  type FunctionCoverage,
  UNORDERED_BLOCK,
} from "../coverage/model.js";
import { hashOfLines, isInGcovOrder, isMarked, markOf, reportedNumbering } from "../coverage/numbering.js";
import { compareWithBuild } from "../source/compiled-text.js";
import type { SourceText } from "../source/store.js";
import type { PassContext } from "./context.js";

/** A listing is compared with at most so many others, which keeps a join of thousands linear. */
const MOST_COMPARED = 16;

/** The files that may be merged by their paths, which are absolute. `built` has each path once. */
export function fitToMerge(
  built: readonly FileCoverage[],
  imported: readonly FileCoverage[],
  context: PassContext,
): FileCoverage[] {
  const isBuilt = new Set(built);
  const { options, problems, root } = context;
  return grouped(built.concat(imported), ({ path }) => path).flatMap((listings) => {
    const kept = ofOneText(listings, isBuilt.has(listings[0]), context);
    const [{ path, digest }] = kept;
    const source = digest === undefined || isBuilt.has(kept[0]) ? undefined : context.sources.get(path);
    const isOtherText = source !== undefined && digestOf(source.bytes) !== digest;
    // The markers of another text would exclude the wrong lines.
    if (isOtherText) context.exclusions.setMarkers(path, undefined);
    const kind = kept.length < listings.length ? "other-revision" : isOtherText && "other-text";
    if (kind) problems.push({ kind, file: relativeTo(root, path) });
    return options.raw ? kept : withNumberings(kept, context).map(withSpareBranches);
  });
}

function withSpareBranches({ spareBranches, ...file }: FileCoverage): FileCoverage {
  return spareBranches ? inOrder({ ...file, branches: file.branches.concat(spareBranches) }) : file;
}

/**
 * The listings that are of one text. Where texts differ, that is the build's; else the checkout's; else the one with
 * the most missed lines.
 */
function ofOneText(
  listings: FileCoverage[],
  isFirstBuilt: boolean,
  { sources }: PassContext,
): FileCoverage[] {
  const agreeing = (ranked: FileCoverage[]): FileCoverage[] => {
    const kept: FileCoverage[] = [];
    for (const listing of ranked)
      if (!kept.slice(0, MOST_COMPARED).some((other) => areOfOtherTexts(listing, other))) kept.push(listing);
    return kept;
  };
  if (agreeing(listings).length === listings.length) return listings;
  const source = sources.get(listings[0].path);
  const ranked = listings.map((listing, i) => ({
    listing,
    rank: i === 0 && isFirstBuilt ? Infinity : source ? likenessTo(source, listing) : 0,
    missed: listing.lines.counts.filter((count) => count === 0).length,
    text: listing.digest ?? String(hashOfLines(listing.lines.numbers)),
  }));
  ranked.sort((a, b) => b.rank - a.rank || b.missed - a.missed || compareText(a.text, b.text));
  return agreeing(ranked.map(({ listing }) => listing));
}

/** 2 where the listing is certainly of this text, 1 where it may be, and 0 where it is not. */
function likenessTo(source: SourceText, { digest, functions, lines }: FileCoverage): number {
  if (digest !== undefined) return digest === digestOf(source.bytes) ? 2 : 0;
  const { state } = compareWithBuild(source, {
    functions,
    lines: lines.numbers,
    lastLine: lines.numbers.at(-1),
  });
  return state === "edited" ? 0 : 1;
}

function areOfOtherTexts(a: FileCoverage, b: FileCoverage): boolean {
  if (a.digest !== undefined && b.digest !== undefined) return a.digest !== b.digest;
  return hasMovedFunction(a, b) || hasMovedFunction(b, a);
}

/**
 * A function on another line proves nothing by itself: each arm of an `#ifdef` may define it, and llvm-cov gives the
 * line of its brace. It has moved if it starts inside another function, or if all its lines are shifted onto
 * themselves.
 */
function hasMovedFunction(a: FileCoverage, b: FileCoverage): boolean {
  const [inA, inB] = [a, b].map(outerFunctions);
  const byId = new Map(inB.map((fn) => [fn.id, fn]));
  const [startsInA, startsInB] = [inA, inB].map((functions) => ascending(functions.map(({ line }) => line)));
  return inA.some(({ id, line }) => {
    const otherLine = byId.get(id)?.line ?? line;
    if (otherLine === line) return false;
    const around = startsInB[countBelow(startsInB, line + 1) - 1] ?? otherLine;
    if (around !== otherLine && line <= (linesFrom(around, startsInB, b).at(-1) ?? around)) return true;
    const [own, others] = [linesFrom(line, startsInA, a), linesFrom(otherLine, startsInB, b)];
    const isShifted =
      own.length === others.length && own.every((each, i) => each - line === others[i] - otherLine);
    return isShifted && otherLine > line && otherLine <= (own.at(-1) ?? line);
  });
}

/** Compilers differ on the names and the places of lambdas, and of what they make up themselves. */
function outerFunctions({ functions }: FileCoverage): FunctionCoverage[] {
  return functions.filter(
    ({ name }) => !/^_ZZ|\{lambda|\$_|_GLOBAL__|__static_init|__cxx_global|\._omp_fn/.test(name),
  );
}

/** The lines that hold code from one of the ascending `starts` up to the next. */
function linesFrom(start: number, starts: readonly number[], { lines: { numbers } }: FileCoverage): number[] {
  const end = starts[countBelow(starts, start + 1)] ?? Infinity;
  return numbers.slice(countBelow(numbers, start), countBelow(numbers, end));
}

/** A mark can show that two listings are of different builds, but is too short to stand for a compiler's numbering. */
function lacksNumbering({ numbering, block }: BranchSet): boolean {
  return (numbering === undefined || isMarked(numbering)) && block !== UNORDERED_BLOCK;
}

/**
 * An lcov file does not name its compiler, so only its marks, lines and counts show whether two listings are of one
 * build. Those that are get one numbering, or are left without, and their branches are then added by position.
 */
function withNumberings(listings: FileCoverage[], context: PassContext): FileCoverage[] {
  if (listings.length === 1) return listings;
  const measured = listings.filter(({ branches }) =>
    branches.some(({ numbering = 0 }) => isInGcovOrder(numbering)),
  );
  const isAlike = (a: FileCoverage, b: FileCoverage): boolean =>
    !differInMarks(a, b) && haveSameLines(a, b, context) && !differInOrder(a, b, context);
  const isAlikeAll = (listing: FileCoverage, others: readonly FileCoverage[]): boolean =>
    others.slice(0, MOST_COMPARED).every((other) => isAlike(listing, other));
  /** Undefined for a listing of the build that was measured, whose branches take that build's numbering in the join. */
  const numberings = new Map<FileCoverage, number | undefined>();
  const builds: FileCoverage[][] = [];
  for (const listing of listings) {
    if (!listing.branches.some(lacksNumbering) || measured.includes(listing)) continue;
    if (measured.length > 0 && isAlikeAll(listing, measured)) numberings.set(listing, undefined);
    else if (
      !builds
        .slice(0, MOST_COMPARED)
        .find((members) => isAlikeAll(listing, members))
        ?.push(listing)
    )
      builds.push([listing]);
  }
  const hasNumbering = listings.some(({ branches }) =>
    branches.some(({ numbering }) => numbering !== undefined && !isMarked(numbering)),
  );
  if (builds.length === 1 && !hasNumbering) return listings;
  const hashes = builds.map((members) =>
    hashOfLines(ascending(members.flatMap(({ lines }) => lines.numbers))),
  );
  builds.forEach((members, i) => {
    const isUnique = hashes.indexOf(hashes[i]) === hashes.lastIndexOf(hashes[i]);
    const numbering = reportedNumbering(hashes[i] ^ (isUnique ? 0 : hashOfOrder(members)));
    for (const listing of members) numberings.set(listing, numbering);
  });
  return listings.map((listing) => {
    if (!numberings.has(listing)) return listing;
    const numbering = numberings.get(listing);
    const branches = listing.branches.map((set) => (lacksNumbering(set) ? { ...set, numbering } : set));
    return { ...listing, branches };
  });
}

/** A hash of what shows the order of a build's branches, which tells it from another build with the same lines. */
function hashOfOrder(members: readonly FileCoverage[]): number {
  const arms = members.flatMap((each) => [...positionsOfArms(each)]);
  const terms = members.flatMap((each) => [...positionsOfSecondTerms(each)]);
  const marks = members.flatMap((each) => [...marksOf(each).values()]);
  const positions = [
    ...arms.map(([line, { position }]) => 4 * line + position),
    ...terms.map(([line, position]) => 4 * line + 2 + position),
  ];
  return hashOfLines([...ascending(positions), ...ascending(marks).map((mark) => -1 - mark)]);
}

/** Whether only one of two listings is of clang's notes, or both are and some line has other marks in them. */
function differInMarks(a: FileCoverage, b: FileCoverage): boolean {
  const [inA, inB] = [marksOf(a), marksOf(b)];
  return inA.size > 0 !== inB.size > 0 || [...inA].some(([line, mark]) => (inB.get(line) ?? mark) !== mark);
}

/** By line, the mark of its first set of branches that has one. */
function marksOf({ branches }: FileCoverage): Map<number, number> {
  const marks = new Map<number, number>();
  for (const { line, numbering = 0 } of branches) {
    const mark = markOf(numbering);
    if (mark !== undefined && !marks.has(line)) marks.set(line, mark);
  }
  return marks;
}

/** A line with no statement. Tools differ on whether to list it where only an exception would run it. */
const NO_STATEMENT = /^[\s{}();]*(else[\s{]*)?($|\/[/*])/;

/** Whether the functions that both have hold code on the same lines, but for what one tool leaves out. */
function haveSameLines(a: FileCoverage, b: FileCoverage, { sources, exclusions }: PassContext): boolean {
  const [startsInA, startsInB] = [a, b].map(({ functions }) => new Set(functions.map(({ line }) => line)));
  const starts = ascending([...startsInA, ...startsInB]);
  const isShared = (line: number): boolean => {
    const start = starts[countBelow(starts, line + 1) - 1];
    return startsInA.size === 0 || startsInB.size === 0 || (startsInA.has(start) && startsInB.has(start));
  };
  const isExcluded = covers(exclusions.markersOf(a.path)?.lines ?? []);
  const holdsNoStatement = (line: number): boolean =>
    NO_STATEMENT.test(textOfLine(sources.get(a.path), line) ?? "?");
  const isWithin = ({ lines: { numbers, counts } }: FileCoverage, other: FileCoverage): boolean => {
    const known = new Set([...other.lines.numbers, ...other.excludedLines]);
    return numbers.every(
      (line, i) =>
        known.has(line) || !isShared(line) || isExcluded(line) || (counts[i] === 0 && holdsNoStatement(line)),
    );
  };
  return isWithin(a, b) && isWithin(b, a);
}

/** An `if` whose first arm starts on the next line of code. */
const IF_ALONE = /^[\s}]*(else\s+)?if\s*\([^;]*\)[\s{]*($|\/[/*])/;

/** A line that starts with a decision of several terms, and holds no other. */
const SEVERAL_TERMS = /^[\s}]*(?:(?:else\s+)?if|while|return)\b[^;?]*(?:&&|\|\|)[^;?]*;?[\s{]*(?:$|\/[/*])/;

/** Whether two listings have the true branch of some `if`, or the way on to a second term, in different positions. */
function differInOrder(a: FileCoverage, b: FileCoverage, { sources }: PassContext): boolean {
  const holds = (line: number, pattern: RegExp): boolean =>
    pattern.test(textOfLine(sources.get(a.path), line) ?? "");
  const [armsOfA, armsOfB] = [a, b].map(positionsOfArms);
  const [termsOfA, termsOfB] = [a, b].map(positionsOfSecondTerms);
  return (
    [...armsOfA].some(([line, { arm, position }]) => {
      const other = armsOfB.get(line);
      return other?.arm === arm && other.position !== position && holds(line, IF_ALONE);
    }) ||
    [...termsOfA].some(
      ([line, position]) => termsOfB.get(line) === 1 - position && holds(line, SEVERAL_TERMS),
    )
  );
}

/**
 * For each line with several pairs of branches: which of the first pair was taken as often as the second was reached.
 */
function positionsOfSecondTerms({ branches }: FileCoverage): Map<number, number> {
  const positions = new Map<number, number>();
  for (const sets of grouped(branches, ({ line }) => line)) {
    const counts = sets.flatMap((set) => set.counts.map((count) => Number(count)));
    if (counts.length < 4 || counts[0] === counts[1] || sets[0].block === UNORDERED_BLOCK) continue;
    const position = counts.slice(0, 2).indexOf(counts[2] + counts[3]);
    if (position >= 0) positions.set(sets[0].line, position);
  }
  return positions;
}

/**
 * For each line that took one of its two branches: the next line of code, and which branch its count says leads there.
 */
function positionsOfArms({ branches, lines }: FileCoverage): Map<number, { arm: number; position: number }> {
  const positions = new Map<number, { arm: number; position: number }>();
  for (const [{ line, block, counts }, ...others] of grouped(branches, ({ line }) => line)) {
    const next = countBelow(lines.numbers, line + 1);
    if (others.length > 0 || block === UNORDERED_BLOCK || counts.length !== 2 || !counts[0] === !counts[1])
      continue;
    const position = counts.findIndex((count) => !count === !lines.counts[next]);
    if (next < lines.numbers.length) positions.set(line, { arm: lines.numbers[next], position });
  }
  return positions;
}

function textOfLine(source: SourceText | undefined, line: number): string | undefined {
  const { [line - 1]: start, [line]: end } = source?.lineStarts ?? [];
  return start === undefined
    ? undefined
    : source!.bytes.toString("latin1", start, Math.min(end ?? Infinity, start + 1000));
}

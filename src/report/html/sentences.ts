/** Says under each line that ran what it still lacks, and marks the pieces of source that the words are about. */
import { append } from "../../base/lists.js";
import { cutTo } from "../../base/words.js";
import { lacksCase } from "../../coverage/missing.js";
import type { BranchSet, Condition, Span } from "../../coverage/model.js";
import type { Demangle } from "../../io/demangle.js";
import type { BranchOutcome, ConditionOutcome, Shift } from "../../review/review.js";
import type { Extent } from "../../source/c/token.js";
import { advice } from "../gap-words.js";
import {
  hasNames,
  type Miss,
  missedBranches,
  missedConditions,
  nameBranches,
  type Quoter,
} from "../outcome-words.js";
import { shiftWords } from "../shift-words.js";
import { isWordByte, locate } from "../shown-source.js";
import type { Marks } from "./code.js";
import { headingOf, uncalledInstances } from "./functions.js";
import { added, HIT, type LineNotes, NONE, PARTIAL, type RowTable } from "./row-table.js";
import type { SourceEntry } from "./tree.js";

/** The source that the sentences are about. Its rows have their counts and notes already. */
interface SentenceSubject {
  entry: SourceEntry;
  quoter: Quoter;
  rows: RowTable;
  demangle: Demangle;
}

/** A longer name of an instance is cut. */
const MAX_NAME = 120;

/** How GCC and clang name a lambda's body, which tells a reader less than its line does. */
const LAMBDA = /(\{lambda.*\}|\$_\d+)::operator\(\)/;

/** Gives the pieces of source to mark. */
export function addSentences(subject: SentenceSubject): Marks {
  const missedOutcomes = addOutcomes(subject);
  addUncalled(subject);
  return { missedOutcomes, neverRan: addNeverRan(subject), unmeasured: addUnmeasured(subject) };
}

function hasRun({ states }: RowTable, row: number): boolean {
  return states[row] === HIT || states[row] === PARTIAL;
}

/** Puts a sentence under the line, which makes it a partly hit one. */
function addMiss(rows: RowTable, line: number, words: string): void {
  const notes = rows.notesOf(line);
  notes.sentences = added(notes.sentences, words);
  rows.states[rows.rowOf(line)] = PARTIAL;
}

/** The missed branches and cases of conditions. Gives what to mark. */
function addOutcomes({ entry, rows, quoter }: SentenceSubject): Extent[] {
  const extents: Extent[] = [];
  const lost = entry.lost && lostOutcomes(entry.lost);
  for (let row = nextPartlyHit(rows, 0); row < rows.length; row = nextPartlyHit(rows, row + 1)) {
    const notes = rows.notes[row]!;
    if (hasNames(notes.branches)) notes.named = nameBranches(notes.branches, quoter);
    const misses = lost && notes.isLost ? missesWithLosses(notes, lost, quoter) : missesOf(notes, quoter);
    for (let i = 0; i < misses.length; i++) {
      const { words, span } = misses[i];
      addMiss(rows, rows.lineOf(row), words);
      const extent = span && quoter.source && locate(quoter.source, span);
      if (extent) extents.push(extent);
    }
  }
  return extents;
}

/** The first row from `start` on that lacks a branch or a case of a condition, other than those that never ran. */
function nextPartlyHit(
  { notes, counts, branchesTaken, branchTotals, length }: RowTable,
  start: number,
): number {
  for (let row = start; row < length; row++) {
    const own = notes[row];
    if (own === undefined || counts[row] === 0) continue;
    if (branchesTaken[row] < branchTotals[row] || own.conditions.some(lacksCase)) return row;
  }
  return length;
}

function missesOf(
  { branches, conditions, named }: Pick<LineNotes, "branches" | "conditions" | "named">,
  quoter: Quoter,
): Miss[] {
  const misses = missedBranches(named ?? nameBranches(branches, quoter), quoter);
  return conditions.length > 0 ? misses.concat(missedConditions(conditions, quoter, advice)) : misses;
}

interface LostOutcomes {
  branches: Map<BranchSet, BranchOutcome[]>;
  conditions: Map<Condition, ConditionOutcome[]>;
}

function lostOutcomes(shift: Shift): LostOutcomes {
  const lost: LostOutcomes = { branches: new Map(), conditions: new Map() };
  for (const outcome of shift.branches) append(lost.branches, outcome.set, outcome);
  for (const outcome of shift.conditions) append(lost.conditions, outcome.condition, outcome);
  return lost;
}

/** What was lost comes first. The other misses are those of the line as it would be without the losses. */
function missesWithLosses(notes: LineNotes, lost: LostOutcomes, quoter: Quoter): Miss[] {
  const losses: Miss[] = [];
  const addLoss = (words: string, span: Span | null | undefined): void => {
    losses.push({ words: `<strong>${words}</strong>`, span: span ?? undefined });
  };
  const branches = notes.branches.map((set) => {
    const counts = [...set.counts];
    for (const outcome of lost.branches.get(set) ?? NONE) {
      addLoss(shiftWords(outcome, "lost", quoter), set.outcomes?.[outcome.index]);
      counts[outcome.index] = 1;
    }
    return { ...set, counts };
  });
  const conditions = notes.conditions.map((condition) => {
    const [coveredTrue, coveredFalse] = [[...condition.coveredTrue], [...condition.coveredFalse]];
    for (const outcome of lost.conditions.get(condition) ?? NONE) {
      addLoss(shiftWords(outcome, "lost", quoter), condition.terms?.[outcome.term]);
      (outcome.value ? coveredTrue : coveredFalse)[outcome.term] = true;
    }
    return { ...condition, coveredTrue, coveredFalse };
  });
  return [...losses, ...missesOf({ branches, conditions, named: undefined }, quoter)];
}

/** The lambdas and instances that were never called, though their first line ran. */
function addUncalled({ entry, rows, quoter, demangle }: SentenceSubject): void {
  for (const fn of entry.file.functions) {
    if ((fn.count > 0 && fn.instances.length === 1) || !hasRun(rows, rows.rowOf(fn.line))) continue;
    for (const name of fn.count === 0 ? [headingOf(fn, demangle)] : uncalledInstances(fn, demangle)) {
      const shown = cutTo(name, MAX_NAME);
      addMiss(
        rows,
        fn.line,
        `${fn.count === 0 && LAMBDA.test(name) ? "a lambda" : quoter.quote(shown)} was never called`,
      );
    }
  }
}

/** The code that never ran on lines that did. Gives what to mark. */
function addNeverRan({ entry, rows, quoter: { source } }: SentenceSubject): Extent[] {
  const extents: Extent[] = [];
  for (const span of entry.file.missedSpans ?? NONE) {
    const whole = source && locate(source, span);
    // The lines between the first and the last hold nothing else, so they are missed lines.
    for (const line of whole ? new Set([span.line, span.endLine]) : [span.line]) {
      if (!hasRun(rows, rows.rowOf(line))) continue;
      if (source && whole) {
        const start = Math.max(whole.start, source.lineStarts[line - 1]);
        const end = Math.min(whole.end, source.lineStarts[line] - 1);
        // The brace of a block whose code is on other lines is no miss of its own.
        if (span.line !== span.endLine && !source.bytes.subarray(start, end).some(isWordByte)) continue;
        extents.push({ start, end });
      }
      // A missed outcome or lambda on the line mostly says why, and the mark shows where.
      if (rows.states[rows.rowOf(line)] === HIT) addMiss(rows, line, "part of this line never ran");
    }
  }
  return extents;
}

/**
 * The decisions that no figure holds. Their lines stay as they are, since no test could change that. Gives what to
 * mark.
 */
function addUnmeasured({ entry, rows, quoter: { source } }: SentenceSubject): Extent[] {
  const extents: Extent[] = [];
  for (const span of entry.file.unmeasured ?? NONE) {
    if (!hasRun(rows, rows.rowOf(span.line))) continue;
    rows.addLabel(span.line, UNMEASURED_LABEL);
    const extent = source && locate(source, span);
    if (extent) extents.push(extent);
  }
  return extents;
}

const UNMEASURED_LABEL =
  '<abbr title="The compiler made this decision without a branch, so nothing counted its outcomes">decision not measured</abbr>';

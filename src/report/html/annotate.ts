/** Joins a source with all that the report says about its lines. */
import { readProjectText } from "../../build/project-text.js";
import {
  type BranchSet,
  coveredAmong,
  type FileCoverage,
  type UncompiledFile,
} from "../../coverage/model.js";
import { escapeMarkup } from "../markup.js";
import { type Quoter, quoterFor } from "../outcome-words.js";
import { lineCountOf, type ShownSource, shownSource } from "../shown-source.js";
import { CodeWriter } from "./code.js";
import { added, BARE, EXCLUDED, HIT, MISSED, NONE, RowTable, UNCOMPILED } from "./row-table.js";
import { addSentences } from "./sentences.js";
import type { PageContext } from "./site.js";
import type { SourceEntry } from "./tree.js";

export interface Annotated {
  entry: SourceEntry;
  /** Writes the text of the lines. Undefined when the source could not be read, or is withheld. */
  code: CodeWriter | undefined;
  isWithheld: boolean;
  quoter: Quoter;
  rows: RowTable;
  /** The first of the lines that ran most often. */
  hottest: { line: number; count: number };
}

/** With `reviewedOnly`, the lines that neither changed nor lost coverage get no counts or marks. */
export function annotate(context: PageContext, entry: SourceEntry, reviewedOnly = false): Annotated {
  const { file, uncompiled } = entry;
  const { source, isWithheld } = readSource(context, file.path);
  const quoter = quoterFor(file, source, asSample);
  const lineCount = source ? lineCountOf(source) : 0;
  const rows = new RowTable(lineCount, linesOutside(entry, lineCount));

  for (const line of entry.changed) rows.changed[rows.rowOf(line)] = 1;
  for (const line of lostLines(entry)) rows.notesOf(line).isLost = true;
  if (uncompiled) addUncompiled(rows, uncompiled);
  const hottest = addCounts(rows, file);
  addNotes(rows, file);
  if (reviewedOnly) {
    for (let row = 0; row < rows.length; row++) {
      if (rows.isReviewed(row)) continue;
      rows.states[row] = BARE;
      rows.notes[row] = undefined;
      rows.branchTotals[row] = 0;
    }
  }
  const marks = addSentences({ entry, quoter, rows, demangle: context.demangle });
  return {
    entry,
    code: source && new CodeWriter(file.path, source, marks),
    isWithheld,
    quoter,
    rows,
    hottest,
  };
}

function readSource(
  { textScope, sourceEncoding, resolveFile, findings }: PageContext,
  path: string,
): { source: ShownSource | undefined; isWithheld: boolean } {
  const saved = readProjectText(textScope, path, resolveFile);
  if (saved === "withheld") findings.withheld.push(path);
  if (typeof saved === "string") return { source: undefined, isWithheld: saved === "withheld" };
  const source = shownSource(saved, sourceEncoding);
  if (source.isGarbled) findings.garbled.push(path);
  return { source, isWithheld: false };
}

export function asSample(code: string): string {
  return `<samp>${escapeMarkup(code)}</samp>`;
}

/** The lines that no longer run, and the lines with an outcome that is no longer taken. */
function lostLines({ lost }: SourceEntry): number[] {
  if (!lost) return NONE;
  const owners = [
    ...lost.functions,
    ...lost.branches.map(({ set }) => set),
    ...lost.conditions.map(({ condition }) => condition),
  ];
  return [...lost.lines, ...owners.map(({ line }) => line)];
}

/** The lines that the report names and the source does not have, ascending. */
function linesOutside({ file, uncompiled }: SourceEntry, lineCount: number): number[] {
  const found = new Set<number>();
  const isOutside = (line: number): boolean => line < 1 || line > lineCount;
  // The lists are sorted, so their ends tell whether they need a search.
  const search = <T>(items: T[], lineOf: (item: T) => number): void => {
    if (items.length === 0 || !(isOutside(lineOf(items[0])) || isOutside(lineOf(items.at(-1)!)))) return;
    for (const line of items.map(lineOf).filter(isOutside)) found.add(line);
  };
  for (const lines of [file.lines.numbers, file.excludedLines]) search(lines, Number);
  for (const items of [file.branches, file.conditions, file.paths, uncompiled?.functions ?? NONE])
    search<{ line: number }>(items, ({ line }) => line);
  for (const { lines } of uncompiled?.functions ?? NONE) search(lines, Number);
  return [...found].sort((a, b) => a - b);
}

function addUncompiled(rows: RowTable, { functions }: UncompiledFile): void {
  for (const { line, lines } of functions) {
    for (const number of [line, ...lines]) rows.states[rows.rowOf(number)] = UNCOMPILED;
    rows.addLabel(line, "never compiled");
  }
}

/** Sets the count and the state of each row, and gives the hottest line. */
function addCounts(rows: RowTable, { lines, excludedLines }: FileCoverage): Annotated["hottest"] {
  const { numbers, counts } = lines;
  for (const line of excludedLines) rows.states[rows.rowOf(line)] = EXCLUDED;
  let hottest = 0;
  for (let i = 0; i < numbers.length; i++) {
    const row = rows.rowOf(numbers[i]);
    rows.counts[row] = counts[i];
    rows.states[row] = counts[i] === 0 ? MISSED : HIT;
    if (counts[i] > counts[hottest]) hottest = i;
  }
  return { line: numbers.at(hottest) ?? 0, count: counts.at(hottest) ?? 0 };
}

/**
 * A line that never ran shows only how many branches it has. Such lines are so many that they get no notes for that.
 */
function addBranches(rows: RowTable, sets: BranchSet[]): void {
  for (let first = 0, end = 0; first < sets.length; first = end) {
    const { line } = sets[first];
    let total = 0;
    let taken = 0;
    for (; end < sets.length && sets[end].line === line; end++) {
      const { counts } = sets[end];
      total += counts.length;
      taken += coveredAmong(counts);
    }
    const row = rows.rowOf(line);
    rows.branchTotals[row] = total;
    rows.branchesTaken[row] = taken;
    if (taken > 0 || rows.counts[row] !== 0) rows.notesOf(line).branches = sets.slice(first, end);
  }
}

function addNotes(rows: RowTable, { branches, conditions, paths, tests, exclusions }: FileCoverage): void {
  for (const { ran } of exclusions ?? NONE)
    for (const line of ran) rows.addLabel(line, "excluded, but it ran");
  addBranches(rows, branches);
  for (const condition of conditions) {
    const notes = rows.notesOf(condition.line);
    notes.conditions = added(notes.conditions, condition);
  }
  for (const set of paths) {
    const notes = rows.notesOf(set.line);
    notes.paths = added(notes.paths, set);
  }
  tests?.groups.forEach(({ lines }, group) => {
    for (const line of lines) rows.notesOf(line).testGroup = group;
  });
}

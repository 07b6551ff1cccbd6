/** Joins a source with all that the report says about its lines. */
import { partlyHitLines } from "../../coverage/missing.js";
import type { FileCoverage, UncompiledFile } from "../../coverage/model.js";
import { added, NONE } from "../line-facts.js";
import { escapeMarkup } from "../markup.js";
import {
  hasNames,
  missedBranches,
  missedConditions,
  nameBranches,
  type Quoter,
  quoterFor,
} from "../outcome-words.js";
import { type Extent, locate } from "../shown-source.js";
import { mark, type StyledSource } from "./code.js";
import { BARE, EXCLUDED, HIT, MISSED, type Notes, PARTIAL, RowTable, UNCOMPILED } from "./row-table.js";
import type { Site } from "./site.js";
import type { FileEntry } from "./tree.js";

export interface Annotated {
  entry: FileEntry;
  /** Undefined when the source could not be read. */
  source: StyledSource | undefined;
  quoter: Quoter;
  rows: RowTable;
  /** The first of the lines that ran most often. */
  hottest: { line: number; count: number };
}

/** With `changedOnly`, the other lines get no counts or marks, as they are not what is being judged. */
export function annotate({ report, readSource }: Site, entry: FileEntry, changedOnly = false): Annotated {
  const { file, uncompiled } = entry;
  const source = readSource(file.path);
  const quoter = quoterFor(file, source?.text, asSample);
  const lineCount = source ? source.text.lineStarts.length - 1 : 0;
  const rows = new RowTable(lineCount, linesOutside(entry, lineCount));

  for (const line of report.changes?.get(file.path) ?? NONE) rows.changed[rows.rowOf(line)] = 1;
  if (uncompiled) addUncompiled(rows, uncompiled);
  const hottest = addCounts(rows, file);
  addNotes(rows, file);
  const missed: Extent[] = [];
  for (const line of partlyHitLines(file)) {
    if (changedOnly && !rows.changed[rows.rowOf(line)]) continue;
    rows.states[rows.rowOf(line)] = PARTIAL;
    addMisses(rows.notesOf(line), quoter, missed);
  }
  if (source) mark(source, missed);
  if (changedOnly)
    for (let row = 0; row < rows.length; row++) if (!rows.changed[row]) rows.states[row] = BARE;
  return { entry, source, quoter, rows, hottest };
}

function asSample(code: string): string {
  return `<samp>${escapeMarkup(code)}</samp>`;
}

/** The lines that the report names and the source does not have, ascending. */
function linesOutside({ file, uncompiled }: FileEntry, lineCount: number): number[] {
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
    rows.notesOf(line).startsUncompiled = true;
  }
}

/** Gives the hottest line. */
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

function addNotes(rows: RowTable, { branches, conditions, paths, tests }: FileCoverage): void {
  for (const set of branches) {
    const notes = rows.notesOf(set.line);
    notes.branches = added(notes.branches, set);
  }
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

/** Says what a partly hit line lacks, and adds to `extents` the pieces of source that the words are about. */
function addMisses(notes: Notes, quoter: Quoter, extents: Extent[]): void {
  const { branches, conditions } = notes;
  // Where no branch has a name, their counts say more than words could.
  if (hasNames(branches)) notes.named = nameBranches(branches, quoter);
  notes.misses = [
    notes.named ? missedBranches(notes.named, quoter) : NONE,
    conditions.length > 0 ? missedConditions(conditions, quoter) : NONE,
  ];
  for (const misses of notes.misses) {
    for (const { span } of misses) {
      const extent = span && quoter.source && locate(quoter.source, span);
      if (extent) extents.push(extent);
    }
  }
}

/** Joins a source with all that the report says about its lines. */
import { partlyHitLines } from "../../coverage/missing.js";
import type { FileCoverage, UncompiledFile } from "../../coverage/model.js";
import { lineFacts, type LineFacts } from "../line-facts.js";
import { escapeMarkup } from "../markup.js";
import {
  hasNames,
  type Miss,
  missedBranches,
  missedConditions,
  type Quoter,
  quoterFor,
} from "../outcome-words.js";
import { type Extent, readSourceText } from "../source-text.js";
import { mark, type StyledSource } from "./code.js";
import { highlight } from "./highlight.js";
import type { Site } from "./site.js";
import type { FileEntry } from "./tree.js";

export type State = "hit" | "partial" | "missed" | "excluded" | "uncompiled";

export interface Row {
  line: number;
  facts: LineFacts | undefined;
  state: State | undefined;
  changed: boolean;
  /** What a partly hit line lacks, in words: its branches, then its conditions. */
  misses: Miss[][] | undefined;
  /** Whether a function that was never compiled starts here. */
  startsUncompiled: boolean;
  /** The position among the file's groups of the tests that ran the line, or -1. */
  testGroup: number;
}

export interface Annotated {
  entry: FileEntry;
  /** Undefined when the source could not be read. */
  source: StyledSource | undefined;
  quoter: Quoter;
  /** Every line of the source, then any further lines that have counts. */
  rows: Row[];
  /** The first of the lines that ran most often. */
  hottest: { line: number; count: number };
}

/** With `changedOnly`, the other lines get no counts or marks, as they are not what is being judged. */
export function annotate({ report }: Site, entry: FileEntry, changedOnly = false): Annotated {
  const { file, uncompiled } = entry;
  const text = readSourceText(report.coverage.root, file.path);
  const source = text && { text, styles: highlight(file.path, text.bytes) };
  const quoter = quoterFor(file, text, (code) => `<samp>${escapeMarkup(code)}</samp>`);

  const lineCount = text?.lineCount ?? 0;
  const rows: Row[] = [];
  for (let line = 1; line <= lineCount; line++) rows.push(emptyRow(line));
  const beyond = new Map<number, Row>();
  const changed = new Set(report.changes?.get(file.path));
  const rowAt = (line: number): Row | undefined => {
    if (changedOnly && !changed.has(line)) return undefined;
    if (line >= 1 && line <= lineCount) return rows[line - 1];
    if (!beyond.has(line)) beyond.set(line, emptyRow(line));
    return beyond.get(line);
  };

  if (uncompiled) addUncompiled(uncompiled, rowAt);
  const hottest = addFacts(file, rowAt);
  file.tests?.groups.forEach(({ lines }, group) => {
    for (const row of lines.map(rowAt)) if (row) row.testGroup = group;
  });
  for (const row of [...beyond.values()].sort((a, b) => a.line - b.line)) rows.push(row);
  if (changed.size > 0) for (const row of rows) row.changed = changed.has(row.line);
  const missed = addMisses(rows, quoter);
  if (source) mark(source, missed);
  return { entry, source, quoter, rows, hottest };
}

/** The row of a line, or undefined for one that is to stay bare. */
type RowAt = (line: number) => Row | undefined;

function emptyRow(line: number): Row {
  return {
    line,
    facts: undefined,
    state: undefined,
    changed: false,
    misses: undefined,
    startsUncompiled: false,
    testGroup: -1,
  };
}

function addUncompiled({ functions }: UncompiledFile, rowAt: RowAt): void {
  for (const { line, lines } of functions) {
    for (const row of [line, ...lines].map(rowAt)) if (row) row.state = "uncompiled";
    const first = rowAt(line);
    if (first) first.startsUncompiled = true;
  }
}

/** Gives the hottest line. */
function addFacts(file: FileCoverage, rowAt: RowAt): Annotated["hottest"] {
  let hottest = { line: 0, count: 0 };
  for (const facts of lineFacts(file)) {
    const { line, count = 0 } = facts;
    if (count > hottest.count) hottest = { line, count };
    const row = rowAt(line);
    if (!row) continue;
    row.facts = facts;
    row.state = stateOf(facts);
  }
  for (const row of partlyHitLines(file).map(rowAt)) if (row) row.state = "partial";
  return hottest;
}

function stateOf(facts: LineFacts): State | undefined {
  if (facts.count === undefined) return facts.excluded ? "excluded" : undefined;
  return facts.count === 0 ? "missed" : "hit";
}

/** Gives the pieces of source that the words are about. A line that never ran lacks everything, and gets no words. */
function addMisses(rows: Row[], quoter: Quoter): Extent[] {
  const extents: Extent[] = [];
  for (const row of rows) {
    if (row.state !== "partial") continue;
    const { branches, conditions } = row.facts!;
    // Where no branch has a name, their counts say more than words could.
    row.misses = [
      hasNames(branches) ? missedBranches(branches, quoter) : [],
      missedConditions(conditions, quoter),
    ];
    for (const misses of row.misses) {
      for (const { span } of misses) {
        const extent = span && quoter.source?.locate(span);
        if (extent) extents.push(extent);
      }
    }
  }
  return extents;
}

// Where a function's blocks lie in the source, as a flat table with one row for each line. A row is known by
// its position, and holds one entry for each time that a block passes through its line.
//
// A block may span several lines, but gcov *anchors* it to just one in each source that it passes through.
// That decides how the line is counted, and where the block's branches are shown.
import { grown } from "../base/grow.js";
import { linesStart, nextRun, runBlock, runSource } from "../gcno/locations.js";
import { ENTRY_BLOCK, type FunctionBody, type FunctionTables } from "../gcno/notes.js";
import { GCC_8 } from "../wire/version.js";
import { LineIndex } from "./line-index.js";

/** An entry is a block's number with these three flags. `LISTED`: the notes name this line for the block. */
export const LISTED = 1;
/** The block is anchored to this line. */
export const ANCHORED = 2;
/** The block's branches and conditions are shown on this line. */
export const DECIDES = 4;
const FLAG_BITS = 3;

// The positions of a row's fields, from its start.
const SOURCE = 0;
const LINE = 1;
const ALL_FLAGS = 2;
const ENTRY_COUNT = 3;
const ENTRIES = 4;

export function rowSource(rows: Int32Array, row: number): number {
  return rows[row + SOURCE] | 0;
}

export function rowLine(rows: Int32Array, row: number): number {
  return rows[row + LINE] >>> 0;
}

/** The flags that any of the row's entries has. */
export function rowFlags(rows: Int32Array, row: number): number {
  return rows[row + ALL_FLAGS] | 0;
}

/** The position of the row's first entry. Its entries go on up to `nextRow`, in the order of the notes. */
export function entriesStart(row: number): number {
  return (row + ENTRIES) | 0;
}

export function nextRow(rows: Int32Array, row: number): number {
  return (row + ENTRIES + (rows[row + ENTRY_COUNT] | 0)) | 0;
}

export function entryBlock(entry: number): number {
  return entry >> FLAG_BITS;
}

/** Whether the notes are those of GCC 7 or older, which name a line only where it changes. */
export function hasOldLines({ header, clang }: FunctionTables): boolean {
  return header.version.level < GCC_8 && !clang;
}

/** Makes the rows of one function after another, in the same memory. */
export class LinePlacer {
  /** The rows of the function placed last lie from 0 to `length`, in the order that their lines first appear. */
  rows = new Int32Array(1024);
  length = 0;
  private readonly index = new LineIndex();
  /** The entries in the order that they were found, and the number of each one's row. */
  private entries = new Int32Array(1024);
  private entryRows = new Int32Array(1024);
  private entryCount = 0;
  /** By the number of a row: how many entries it has, and then where its next one goes. */
  private cursors = new Int32Array(1024);

  /** `sources` maps the source numbers of `tables` to those that the rows get, or to -1 for one to pass over. */
  place(tables: FunctionTables, fn: FunctionBody, sources: Int32Array): void {
    this.index.clear();
    this.entryCount = 0;
    if (hasOldLines(tables)) this.findOldEntries(tables, fn, sources);
    else this.findEntries(tables, fn, sources);
    this.sortIntoRows();
  }

  /** GCC anchors a block to the highest line of each run. clang's gcov anchors it to all, and shows it on the last. */
  private findEntries({ locations, clang }: FunctionTables, fn: FunctionBody, sources: Int32Array): void {
    let previousBlock = -1;
    let anchor = -1;
    for (let run = fn.locationsStart, end: number; run < fn.locationsEnd; run = end) {
      const block = runBlock(locations, run);
      const source = sources[runSource(locations, run)] | 0;
      const start = linesStart(run);
      end = nextRun(locations, run);
      // The notes may name a source for a block, but no line in it. gcov then anchors the block once more to the line
      // that it was last anchored to.
      if (end === start && block === previousBlock && anchor >= 0)
        anchor = this.add(this.entryRows[anchor], block, 0);
      else anchor = -1;
      previousBlock = block;
      for (let at = start, highest = 0; at < end && source >= 0; at++) {
        const flags = !clang ? LISTED : at < end - 1 ? LISTED | ANCHORED : LISTED | ANCHORED | DECIDES;
        const entry = this.add(this.index.slotOf(source, locations[at]), block, flags);
        if (clang || locations[at] >>> 0 <= highest) continue;
        highest = locations[at] >>> 0;
        anchor = entry;
      }
      if (anchor >= 0 && mayBeAnchored(fn, block)) this.entries[anchor] |= ANCHORED | DECIDES;
    }
  }

  /**
   * Up to GCC 7, the notes name a line only where it changes, so a block with none lies on the line that was
   * named last. A block is anchored to its last line alone, and before any line to that of the function.
   */
  private findOldEntries({ locations }: FunctionTables, fn: FunctionBody, sources: Int32Array): void {
    let [lastSource, lastLine] = [sources[fn.source], fn.startLine | 0];
    for (let block = 0, run = fn.locationsStart; block < fn.blockCount; block++) {
      for (; run < fn.locationsEnd && runBlock(locations, run) <= block; run = nextRun(locations, run)) {
        for (let at = linesStart(run); at < nextRun(locations, run); at++) {
          [lastSource, lastLine] = [sources[runSource(locations, run)], locations[at]];
          if (lastSource >= 0)
            this.add(this.index.slotOf(lastSource, lastLine), runBlock(locations, run), LISTED);
        }
      }
      if (lastSource >= 0 && mayBeAnchored(fn, block))
        this.add(this.index.slotOf(lastSource, lastLine), block, ANCHORED | DECIDES);
    }
  }

  private add(rowNumber: number, block: number, flags: number): number {
    const entry = this.entryCount;
    this.entryCount = (entry + 1) | 0;
    if (entry === this.entries.length) {
      this.entries = grown(this.entries, 0);
      this.entryRows = grown(this.entryRows, 0);
    }
    this.entries[entry] = (block << FLAG_BITS) | flags;
    this.entryRows[entry] = rowNumber;
    return entry;
  }

  /** Groups the entries by row, with a counting sort. */
  private sortIntoRows(): void {
    const { entries, entryRows, entryCount } = this;
    const { size, scopes, lines } = this.index;
    this.length = (ENTRIES * size + entryCount) | 0;
    if (this.length > this.rows.length) this.rows = grown(this.rows, this.length);
    if (size > this.cursors.length) this.cursors = grown(this.cursors, size);
    const { rows, cursors } = this;
    for (let number = 0; number < size; number++) cursors[number] = 0;
    for (let entry = 0; entry < entryCount; entry++) cursors[entryRows[entry]]++;
    for (let number = 0, row = 0; number < size; number++) {
      const count = cursors[number] | 0;
      rows[row + SOURCE] = scopes[number];
      rows[row + LINE] = lines[number];
      rows[row + ALL_FLAGS] = rows[row + ENTRY_COUNT] = 0;
      cursors[number] = row;
      row = (row + ENTRIES + count) | 0;
    }
    for (let entry = 0; entry < entryCount; entry++) {
      const row = cursors[entryRows[entry]] | 0;
      rows[row + ALL_FLAGS] |= entries[entry] & (LISTED | ANCHORED | DECIDES);
      rows[row + ENTRIES + rows[row + ENTRY_COUNT]++] = entries[entry];
    }
  }
}

/**
 * gcov anchors neither the entry nor the last block. It takes the last for the exit, which it has not been since GCC
 * 4.8.
 */
function mayBeAnchored(fn: FunctionBody, block: number): boolean {
  return block !== ENTRY_BLOCK && block !== fn.blockCount - 1;
}

/** The blocks that have code on a row. */
export function blocksOfRow(rows: Int32Array, row: number): number[] {
  return Array.from(rows.subarray(entriesStart(row), nextRow(rows, row)), entryBlock);
}

/** The rows of a source's page. They are held in flat lists, as a report has hundreds of thousands. */
import { countBelow } from "../../base/lists.js";
import type { BranchSet, Condition, PathSet } from "../../coverage/model.js";
import type { LineBranches } from "../outcome-words.js";

/** The states of a row. A bare one holds no code. */
export const BARE = 0;
export const HIT = 1;
export const PARTIAL = 2;
export const MISSED = 3;
export const EXCLUDED = 4;
export const UNCOMPILED = 5;

/** The class of each state in the style sheet. */
export const STATE_CLASSES = ["", "hit", "partial", "missed", "excluded", "uncompiled"];

/** The empty list that all notes start with. It is shared, as there are many, so add to a list only through `added`. */
export const NONE: never[] = [];

/** Adds to a list that may be `NONE`, and gives the list to keep. */
export function added<T>(list: T[], item: T): T[] {
  if (list === NONE) return [item];
  list.push(item);
  return list;
}

/** What is shown beside and under a line. */
export interface LineNotes {
  branches: BranchSet[];
  conditions: Condition[];
  paths: PathSet[];
  /** The branches by name, on a partly hit line where any has one. */
  named: LineBranches | undefined;
  /** The sentences under the line, as HTML: what it lacks, and what else a reader must know of it. */
  sentences: string[];
  /** A few words beside the line, as HTML, such as that it was never compiled. */
  labels: string[];
  /** Whether the line or an outcome on it was covered in the baseline, and no longer is. */
  isLost: boolean;
  /** The position among the file's groups of the tests that ran the line, or -1. */
  testGroup: number;
}

/** Rows from `start` up to `end`. */
export interface RowRange {
  start: number;
  end: number;
}

/** A row for every line of a source, and then one for each line that the report names outside it. */
export class RowTable {
  readonly length: number;
  readonly states: Uint8Array;
  /** -1 for a row with no count. */
  readonly counts: Float64Array;
  /** 1 where the diff changes the line. */
  readonly changed: Uint8Array;
  /** How many branches the line has, and how many of them were taken. */
  readonly branchTotals: Int32Array;
  readonly branchesTaken: Int32Array;
  readonly notes: (LineNotes | undefined)[];

  /** `outside` is ascending. */
  constructor(
    readonly lineCount: number,
    private readonly outside: number[],
  ) {
    this.length = lineCount + outside.length;
    this.states = new Uint8Array(this.length);
    this.counts = new Float64Array(this.length).fill(-1);
    this.changed = new Uint8Array(this.length);
    this.branchTotals = new Int32Array(this.length);
    this.branchesTaken = new Int32Array(this.length);
    this.notes = new Array<LineNotes | undefined>(this.length);
  }

  /** -1 for a line that has no row, which a typed array ignores as an index. */
  rowOf(line: number): number {
    if (line >= 1 && line <= this.lineCount) return line - 1;
    const position = countBelow(this.outside, line);
    return this.outside[position] === line ? this.lineCount + position : -1;
  }

  lineOf(row: number): number {
    return row < this.lineCount ? row + 1 : this.outside[row - this.lineCount];
  }

  /** Whether the row is one of those that the page of changes is about. */
  isReviewed(row: number): boolean {
    return this.changed[row] === 1 || this.notes[row]?.isLost === true;
  }

  addLabel(line: number, label: string): void {
    const notes = this.notesOf(line);
    if (!notes.labels.includes(label)) notes.labels = added(notes.labels, label);
  }

  /** Gives a line empty notes if it has none yet. */
  notesOf(line: number): LineNotes {
    return (this.notes[this.rowOf(line)] ??= {
      branches: NONE,
      conditions: NONE,
      paths: NONE,
      named: undefined,
      sentences: NONE,
      labels: NONE,
      isLost: false,
      testGroup: -1,
    });
  }
}

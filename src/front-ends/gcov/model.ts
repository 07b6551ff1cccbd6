/**
 * Solved functions, laid out by source and line as gcov shows them. Unlike the model of `report`, it keeps
 * blocks and arcs, and merges nothing.
 *
 * A "group" is gcov's word for the functions that start on one line, such as the instances of a template.
 */
import { append } from "../../base/lists.js";
import type { ConditionOutcomes } from "../../flow/outcomes.js";
import type { NotesFunction } from "../../gcno/notes.js";
import type { GcovDialect } from "./dialect.js";
import { introsort } from "./introsort.js";

export interface Source {
  /** Its position among the sources of one batch of inputs. */
  number: number;
  /** The path to open. */
  name: string;
  /** `name` without the `-s` prefix. */
  shownName: string;
  /** The newest among the objects that have code in it. */
  dialect: GcovDialect;
  marksUnexecutedBlocks: boolean;
  /** In seconds; 0 once it is known to be newer than some notes. */
  modifiedAt: number;
  /** In the order of the notes. */
  functions: SolvedFunction[];
  /** The lines with code, apart from those that members of a group keep for themselves. */
  lines: Map<number, Line>;
  /** Past this line, gcov only copies the text. */
  lastLine: number;
  /** The text, once it has been read. */
  text?: SourceLines;
}

export interface SourceLines {
  count: number;
  /** Where each line starts in `bytes`, and then where the last ends. Every line has its end. */
  starts: Int32Array;
  bytes: Buffer;
  view: DataView;
}

export interface SolvedFunction extends Pick<
  NotesFunction,
  "startLine" | "startColumn" | "endLine" | "endColumn"
> {
  name: string;
  demangledName: string;
  /** One of those two, by `-m`. */
  shownName: string;
  source: Source;
  dialect: GcovDialect;
  called: number;
  returned: number;
  /** Without the entry and the exit. */
  blockCount: number;
  blocksExecuted: number;
  /** By number; undefined for a block of which the flags show nothing. */
  blocks: (Block | undefined)[];
  /** Its own lines, if it is in a group. */
  groupLines: Map<number, Line> | undefined;
  /** For `-f`: the lines that it was the first to have, and the first to execute. */
  newLines: number;
  newLinesExecuted: number;
  /** Empty unless paths were asked for and instrumented, and are few enough to list. */
  paths: PrimePath[];
  /** All its prime paths, also where `paths` could not list them. */
  pathCount: number;
  pathsCovered: number;
}

export interface Line {
  count: number;
  /** Whether it can be reached without an exception. */
  unexceptional: boolean;
  hasUnexecutedBlock: boolean;
  /** How often control entered the blocks that are anchored to it, if it has such; see line-rows.ts. */
  timesEntered: number | undefined;
  /** The shown blocks that end on it. Undefined for none, as on most lines. */
  blocks: Block[] | undefined;
}

export interface Block {
  number: number;
  count: number;
  /** Those that the flags show. */
  arcs: Arc[];
  /** Whether only an exception leads to it. */
  exceptional: boolean;
  /** Whether it only continues the block before, after a call. */
  followsCall: boolean;
  conditions: ConditionOutcomes | undefined;
}

export interface Arc {
  /** A `call` stands for the times that the call at the end of its block did not return. */
  kind: "branch" | "call" | "unconditional";
  /** The number of the block that it leads to, and whether no arc leaves that block. */
  to: number;
  endsFlow: boolean;
  count: number;
  /** The `ARC_` flags of the notes and of the flow graph. */
  flags: number;
}

export interface PrimePath {
  covered: boolean;
  steps: PathStep[];
}

/** A block on a path, and the way out of it. */
export interface PathStep {
  block: number;
  /** Each has at least one line; they ascend. */
  locations: { source: Source; lines: number[] }[];
  /** The flags of the arc to the next step; 0 at the path's end. */
  exitFlags: number;
}

export function emptyLine(): Line {
  return {
    count: 0,
    unexceptional: false,
    hasUnexecutedBlock: false,
    timesEntered: undefined,
    blocks: undefined,
  };
}

export function inLineOrder(lines: Map<number, Line>): [number, Line][] {
  return [...lines].sort((a, b) => a[0] - b[0]);
}

export function byPosition(functions: readonly SolvedFunction[]): SolvedFunction[] {
  return introsort([...functions], (a, b) => a.startLine - b.startLine || a.startColumn - b.startColumn);
}

/** The functions that start on each line, in gcov's order. */
export function functionsByLine(source: Source): Map<number, SolvedFunction[]> {
  const byLine = new Map<number, SolvedFunction[]>();
  for (const fn of source.functions) append(byLine, fn.startLine, fn);
  for (const [line, starting] of byLine) if (starting.length > 1) byLine.set(line, byPosition(starting));
  return byLine;
}

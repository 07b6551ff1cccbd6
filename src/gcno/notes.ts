import type { Header } from "../wire/header.js";
import { GCC_4_8 } from "../wire/version.js";
import type { NameList } from "./names.js";

export const ARC_ON_TREE = 1;
export const ARC_FAKE = 2;
export const ARC_FALL_THROUGH = 4;
export const ARC_TRUE = 8;
export const ARC_FALSE = 16;

export const ENTRY_BLOCK = 0;

export interface NotesHeader extends Header {
  /** The compiler's working directory. From GCC 9; empty before. */
  cwd: string;
  /** Nonzero when gcov may mark lines that hold unexecuted blocks. From GCC 8. */
  unexecutedBlocks: number;
}

/** The flat tables that hold the graphs of many functions. */
export interface FunctionTables {
  header: NotesHeader;
  /** clang writes GCC's layout, but its own gcov counts lines by other rules. */
  clang: boolean;
  /** Three entries for each arc, in file order: source block, destination block, flags. */
  arcs: Int32Array;
  /** The lines of each block. It is read through `locations.ts`. */
  locations: Int32Array;
}

/** A notes file. Names stay bytes until they are asked for. */
export interface Notes extends FunctionTables {
  file: string;
  functions: NotesFunction[];
  functionNames: NameList;
  /** Each stands once, and a source is known by its number here. */
  sourceNames: NameList;
}

/** Where a function lies in the source and in its tables. Fields that a version lacks are 0. */
export interface FunctionBody {
  cfgChecksum: number;
  /** Made by the compiler, such as an implicit constructor. gcov leaves these out. */
  artificial: boolean;
  source: number;
  startLine: number;
  startColumn: number;
  endLine: number;
  endColumn: number;
  blockCount: number;
  /** Its range in `arcs`. */
  arcsStart: number;
  arcsEnd: number;
  /** Its range in `locations`. */
  locationsStart: number;
  locationsEnd: number;
  conditions: readonly ConditionNote[];
  /** Its prime paths; 0 when they were not instrumented. */
  pathCount: number;
  /** The blocks under GCC 17's `#pragma GCC suppress_coverage`. The entry block stands for the whole function. */
  suppressed?: readonly number[];
}

export interface NotesFunction extends FunctionBody {
  ident: number;
  linenoChecksum: number;
  /** Its number in `Notes.functionNames`. */
  name: number;
  /** Where its name is in the file. */
  offset: number;
  /** The arcs off the spanning tree, each of which has a counter. */
  counterCount: number;
  /** Whether it has lines in a source other than its own: inlined or included code. */
  foreignLines: boolean;
}

export interface ConditionNote {
  block: number;
  terms: number;
}

export const NO_CONDITIONS: readonly ConditionNote[] = [];

export function blankFunction(): NotesFunction {
  return {
    ident: 0,
    linenoChecksum: 0,
    cfgChecksum: 0,
    name: 0,
    offset: 0,
    artificial: false,
    source: 0,
    startLine: 0,
    startColumn: 0,
    endLine: 0,
    endColumn: 0,
    blockCount: 0,
    arcsStart: 0,
    arcsEnd: 0,
    counterCount: 0,
    locationsStart: 0,
    locationsEnd: 0,
    foreignLines: false,
    conditions: NO_CONDITIONS,
    pathCount: 0,
    suppressed: undefined,
  };
}

export function functionName(notes: Notes, fn: NotesFunction): string {
  return notes.functionNames.text(fn.name);
}

export function sourceCount(notes: Notes): number {
  return notes.sourceNames.size;
}

export function sourceName(notes: Notes, source: number): string {
  return notes.sourceNames.text(source);
}

export function exitBlock({ header }: FunctionTables, fn: FunctionBody): number {
  return header.version.level >= GCC_4_8 ? 1 : fn.blockCount - 1;
}

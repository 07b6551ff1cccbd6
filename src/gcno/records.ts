import type { FileData, RawRecord } from "../wire/header.js";
import type { ConditionNote, NotesHeader } from "./notes.js";

/** A notes file as plain data, record by record. */
export type NotesData = FileData<NotesHeader, NotesRecord>;

export type NotesRecord =
  FunctionRecord | BlocksRecord | ArcsRecord | LinesRecord | ConditionsRecord | PathsRecord | RawRecord;

/** Fields that the file's version lacks are 0, and are not written. */
export interface FunctionRecord {
  kind: "function";
  ident: number;
  linenoChecksum: number;
  cfgChecksum: number;
  name: string;
  artificial: boolean;
  source: string;
  startLine: number;
  startColumn: number;
  endLine: number;
  endColumn: number;
}

/** Before GCC 8 this is a word of flags for each block, which compilers leave at 0. */
export interface BlocksRecord {
  kind: "blocks";
  count: number;
}

export interface ArcsRecord {
  kind: "arcs";
  block: number;
  arcs: { to: number; flags: number }[];
}

export interface LinesRecord {
  kind: "lines";
  block: number;
  locations: { source: string; lines: number[] }[];
}

export interface ConditionsRecord {
  kind: "conditions";
  conditions: readonly ConditionNote[];
}

export interface PathsRecord {
  kind: "paths";
  count: number;
}

/** The inputs that are shown together: all of them for listings, and one at a time for JSON. */
import type { Counts, FunctionCounts } from "../../gcda/counts.js";
import { type Notes, type NotesFunction, sourceCount, sourceName } from "../../gcno/notes.js";
import { type GcovDialect, newerDialect } from "./dialect.js";
import { modifiedAt } from "./disk.js";
import type { Invocation } from "./invocation.js";
import type { Source } from "./model.js";
import { canonicalName, shownName } from "./names.js";

export interface Batch {
  /** In the order in which the notes first name them. */
  sources: Source[];
  /** By canonical name, and by every spelling in the notes. */
  sourcesByName: Map<string, Source>;
  /** Those that pass the filters. */
  functions: InputFunction[];
  /** gcov's headers describe the last input, and the last notes that it could read. */
  last: { notesFile: string; countsFile: string | undefined; runs: number; object?: InputObject };
}

export interface InputObject {
  notes: Notes;
  counts: Counts | undefined;
  dialect: GcovDialect;
  /** The batch's number for each of the notes' sources. */
  sourceNumbers: Int32Array;
}

export interface InputFunction {
  object: InputObject;
  fn: NotesFunction;
  name: string;
  demangledName: string;
  shownName: string;
  /** Its counters, once the counts file has been read and if that has any for it. */
  found: FunctionCounts | undefined;
}

/** `last` carries over from the previous batch, as it does in gcov. */
export function newBatch(previous?: Batch): Batch {
  const last = previous?.last ?? { notesFile: "", countsFile: undefined, runs: 0 };
  return { sources: [], sourcesByName: new Map(), functions: [], last };
}

/** Adds the sources that the notes name, and gives the batch's number for each. */
export function addSources(call: Invocation, batch: Batch, notes: Notes, dialect: GcovDialect): Int32Array {
  const notesTime = modifiedAt(notes.file);
  return Int32Array.from({ length: sourceCount(notes) }, (_, index) => {
    const spelling = sourceName(notes, index) || "<unknown>";
    const source =
      batch.sourcesByName.get(spelling) ?? addSource(call, batch, canonicalName(spelling), dialect);
    batch.sourcesByName.set(spelling, source);
    source.dialect = newerDialect(source.dialect, dialect);
    source.marksUnexecutedBlocks = notes.header.unexecutedBlocks !== 0;
    if (source.modifiedAt > notesTime) {
      call.err(`${spelling}:source file is newer than notes file '${notes.file}'\n`);
      if (!call.explainedNewerSource) call.err("(the message is displayed only once per source file)\n");
      call.explainedNewerSource = true;
      source.modifiedAt = 0;
    }
    return source.number;
  });
}

function addSource(call: Invocation, batch: Batch, name: string, dialect: GcovDialect): Source {
  const known = batch.sourcesByName.get(name);
  if (known) return known;
  const source: Source = {
    number: batch.sources.length,
    name,
    shownName: shownName(name, call.options.sourcePrefix),
    dialect,
    marksUnexecutedBlocks: false,
    modifiedAt: modifiedAt(name),
    functions: [],
    lines: new Map(),
    lastLine: 0,
  };
  batch.sources.push(source);
  batch.sourcesByName.set(name, source);
  return source;
}

/** Reads one input's notes and counts. Like gcov, it says what is wrong in gcov's words and carries on. */
import { FormatError, orDamage } from "../../base/error.js";
import { readWhenWritten } from "../../gcda/load.js";
import { functionName, type Notes } from "../../gcno/notes.js";
import { NotesTables, readNotes } from "../../gcno/read.js";
import { demangler } from "../../io/demangle.js";
import { readBytes } from "../../io/read.js";
import { magicOf } from "../../wire/reader.js";
import { NEWEST_MAJOR } from "../../wire/version.js";
import { addSources, type Batch, type InputFunction, type InputObject } from "./batch.js";
import { openCounts, pairFunctions } from "./counts.js";
import { dialectOf } from "./dialect.js";
import { readIfPossible } from "./disk.js";
import { fail, type Invocation, noteDialect } from "./invocation.js";
import { oldDemangler } from "./lambda-names.js";
import { inputStem } from "./names.js";
import type { GcovOptions } from "./options.js";

export async function readInput(call: Invocation, batch: Batch, input: string): Promise<void> {
  const stem = inputStem(input, call.options.objectPath);
  const [notesFile, countsFile] = [`${stem}.gcno`, `${stem}.gcda`];
  if (call.seen.has(countsFile)) return call.err(`'${input}' file is already processed\n`);
  call.seen.add(countsFile);

  const notes = openNotes(call, notesFile);
  // Damaged notes give no stamp, so reading the counts would add a "stamp mismatch" that hides the cause.
  if (notes === "damaged") return;
  const object = notes && newObject(call, batch, notes);
  const functions = object ? await selectFunctions(object, call.options) : [];
  for (const selected of functions) batch.functions.push(selected);
  if (notes && batch.functions.length === 0) call.err(`${notesFile}:no functions found\n`);

  const bytes = readIfPossible(countsFile, (file) => readWhenWritten(file, readBytes));
  if (!bytes) call.err(`${countsFile}:cannot open data file, assuming not executed\n`);
  const { counts, cut } = (bytes && openCounts(call, countsFile, bytes, notes)) ?? {};
  if (object && counts) {
    object.counts = counts;
    // gcov stops reading at a function that does not fit, and so never sees that the file is cut short.
    const readToEnd = pairFunctions(call, functions, counts);
    if (cut && readToEnd && object.dialect.noticesCutCounts) fail(call, "corrupt", `${countsFile}:corrupted`);
    if (cut) call.err(`${cut.message}\n`);
  }
  batch.last = {
    notesFile,
    countsFile: bytes && countsFile,
    runs: counts?.runs ?? 0,
    object: object ?? batch.last.object,
  };
}

/** Undefined where there are no notes. gcov then still looks at the counts. */
function openNotes(call: Invocation, file: string): Notes | "damaged" | undefined {
  const bytes = readIfPossible(file, (path) => call.notesBuffer.read(path));
  if (!bytes) fail(call, "noNotes", `${file}:cannot open notes file`);
  else if (magicOf(bytes) !== "gcno") fail(call, "wrongKind", `${file}:not a gcov notes file`);
  else {
    noteDialect(call, bytes, file, "gcno");
    const notes = orDamage(() => readToKeep(bytes, file));
    if (!(notes instanceof FormatError)) return notes;
    fail(call, "corrupt", `${file}:corrupted\n${notes.message}`);
    return "damaged";
  }
  return undefined;
}

/** The large tables of the notes that were read last. */
let roomy: Pick<Notes, "arcs" | "locations"> | undefined;

/** Notes are kept until the end of the batch. So they are read into tables with room, and keep only what they fill. */
function readToKeep(bytes: Buffer, file: string): Notes {
  const notes = readNotes(bytes, file, Object.assign(new NotesTables(), roomy));
  const { arcs, locations } = notes;
  roomy = { arcs, locations };
  const { arcsEnd = 0, locationsEnd = 0 } = notes.functions.at(-1) ?? {};
  return { ...notes, arcs: arcs.slice(0, arcsEnd), locations: locations.slice(0, locationsEnd) };
}

function newObject(call: Invocation, batch: Batch, notes: Notes): InputObject {
  const { major } = notes.header.version;
  if (major > NEWEST_MAJOR) call.err(`${notes.file}:from GCC ${major}, read as from GCC ${NEWEST_MAJOR}\n`);
  const dialect = call.pinned ?? dialectOf(major);
  return { notes, counts: undefined, dialect, sourceNumbers: addSources(call, batch, notes, dialect) };
}

async function selectFunctions(object: InputObject, options: GcovOptions): Promise<InputFunction[]> {
  const { notes } = object;
  const names = notes.functions.map((fn) => functionName(notes, fn));
  const needsDemangling = options.json || options.demangle || options.filterOnDemangled;
  const demangle = await (object.dialect.numbersLambdasOnce ? demangler : oldDemangler)(
    needsDemangling ? names : [],
  );
  return names
    .map((name, i) => ({
      object,
      fn: notes.functions[i],
      name,
      demangledName: demangle(name),
      shownName: options.demangle ? demangle(name) : name,
      found: undefined,
    }))
    .filter(({ name, demangledName }) => {
      const subject = options.filterOnDemangled ? demangledName : name;
      return options.filters.findLast(({ pattern }) => pattern.test(subject))?.keep ?? options.keepUnmatched;
    });
}

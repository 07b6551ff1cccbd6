/** Reads one input's notes and counts. Like gcov, it says what is wrong in gcov's words and carries on. */
import type { Counts } from "../gcda/counts.js";
import { expectedCounters } from "../gcda/match.js";
import { readCounts } from "../gcda/read.js";
import { functionName, type Notes } from "../gcno/notes.js";
import { readNotes } from "../gcno/read.js";
import { demangler } from "../io/demangle.js";
import { FileError } from "../io/errors.js";
import { readBytes } from "../io/read.js";
import { FormatError } from "../wire/error.js";
import type { Magic } from "../wire/header.js";
import { magicOf, WireReader } from "../wire/reader.js";
import { counterKindOf } from "../wire/tags.js";
import { NEWEST_MAJOR } from "../wire/version.js";
import { addSources, type Batch, type InputFunction, type InputObject } from "./batch.js";
import { dialectOf, newerDialect } from "./dialect.js";
import { fail, type Invocation } from "./invocation.js";
import { oldDemangler } from "./lambda-names.js";
import { inputStem } from "./names.js";
import type { GcovOptions } from "./options.js";

export async function readInput(call: Invocation, batch: Batch, input: string): Promise<void> {
  const stem = inputStem(input, call.options.objectPath);
  const [notesFile, countsFile] = [`${stem}.gcno`, `${stem}.gcda`];
  if (call.seen.has(countsFile)) return call.err(`'${input}' file is already processed\n`);
  call.seen.add(countsFile);

  const notes = openNotes(call, notesFile);
  // With no stamp to go by, the counts would be called stale, and hide the cause.
  if (notes === "damaged") return;
  const object = notes && newObject(call, batch, notes);
  const functions = object ? await selectFunctions(object, call.options) : [];
  for (const selected of functions) batch.functions.push(selected);
  if (notes && batch.functions.length === 0) call.err(`${notesFile}:no functions found\n`);

  const bytes = readIfPossible(countsFile);
  if (!bytes) call.err(`${countsFile}:cannot open data file, assuming not executed\n`);
  const { counts, cut } = (bytes && openCounts(call, countsFile, bytes, notes)) ?? {};
  if (object && counts) {
    object.counts = counts;
    // gcov stops at a mismatch, and then never gets to the cut.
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

function readIfPossible(file: string): Buffer | undefined {
  try {
    return readBytes(file);
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

/** The result of `read`, or the `FormatError` that it throws. */
function attempt<T>(read: () => T): T | FormatError {
  try {
    return read();
  } catch (error) {
    if (error instanceof FormatError) return error;
    throw error;
  }
}

/** Even a file that is of no use tells which gcov the caller expects. */
function noteDialect(call: Invocation, bytes: Buffer, file: string, magic: Magic): void {
  const reader = attempt(() => new WireReader(bytes, file, magic));
  if (reader instanceof WireReader)
    call.newest = newerDialect(call.newest, dialectOf(reader.header.version.major));
}

function openNotes(call: Invocation, file: string): Notes | "damaged" | undefined {
  const bytes = readIfPossible(file);
  if (!bytes) fail(call, "noNotes", `${file}:cannot open notes file`);
  else if (magicOf(bytes) !== "gcno") fail(call, "wrongKind", `${file}:not a gcov notes file`);
  else {
    noteDialect(call, bytes, file, "gcno");
    const notes = attempt(() => readNotes(bytes, file));
    if (!(notes instanceof FormatError)) return notes;
    fail(call, "corrupt", `${file}:corrupted\n${notes.message}`);
    return "damaged";
  }
  return undefined;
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
  const wanted = options.json || options.demangle || options.filterOnDemangled;
  const demangle = await (object.dialect.numbersLambdasOnce ? demangler : oldDemangler)(wanted ? names : []);
  return names
    .map((name, i) => ({
      object,
      fn: notes.functions[i],
      name,
      demangledName: demangle(name),
      found: undefined,
    }))
    .filter(({ name, demangledName }) => {
      const subject = options.filterOnDemangled ? demangledName : name;
      return options.filters.findLast(({ pattern }) => pattern.test(subject))?.keep ?? options.keepUnmatched;
    });
}

/** `cut` says where the file ends, if that is inside a record. */
function openCounts(
  call: Invocation,
  file: string,
  bytes: Buffer,
  notes?: Notes,
): { counts: Counts; cut?: FormatError } | undefined {
  if (magicOf(bytes) !== "gcda") {
    fail(call, "wrongKind", `${file}:not a gcov data file`);
    return undefined;
  }
  if (!notes) noteDialect(call, bytes, file, "gcda");
  const whole = attempt(() => readCounts(bytes, file));
  const counts =
    whole instanceof FormatError ? attempt(() => readCounts(padded(bytes, whole, notes), file)) : whole;
  if (counts instanceof FormatError) {
    fail(call, "corrupt", `${file}:corrupted\n${counts.message}`);
    return undefined;
  }
  const [found, wanted] = [counts.header.version.text, notes?.header.version.text];
  if (wanted && found !== wanted)
    fail(call, "version", `${file}:version '${found}', prefer version '${wanted}'`);
  if (counts.header.stamp !== notes?.header.stamp) {
    fail(call, "stamp", `${file}:stamp mismatch with notes file`);
    return undefined;
  }
  return { counts, cut: whole instanceof FormatError ? whole : undefined };
}

/** Where a file was cut short, gcov takes each word or counter that is not whole, and all after it, as 0. */
function padded(bytes: Buffer, { offset = 0 }: FormatError, notes: Notes | undefined): Buffer {
  const cut = bytes.subarray(offset);
  const tag = cut.length < 4 ? 0 : bytes[0] === "g".charCodeAt(0) ? cut.readUInt32BE() : cut.readUInt32LE();
  const unit = counterKindOf(tag) >= 0 ? 8 : 4;
  // No record of arcs, conditions or paths needs more zeros than these.
  const zeros = Buffer.alloc((notes?.bytes.length ?? 0) + 2 ** 16);
  return Buffer.concat([bytes.subarray(0, bytes.length - (cut.length % unit)), zeros]);
}

/** Unlike `matchCounts`, this keeps the counts that come before a mismatch, as gcov does. False if there is one. */
function pairFunctions(call: Invocation, functions: InputFunction[], counts: Counts): boolean {
  const byIdent = new Map(functions.map((input) => [input.fn.ident, input]));
  for (const found of counts.functions) {
    const input = byIdent.get(found.ident);
    if (!input) continue;
    const { fn, object } = input;
    const fits =
      found.linenoChecksum === fn.linenoChecksum &&
      found.cfgChecksum === fn.cfgChecksum &&
      found.counters.every(
        ({ kind, length }) => (expectedCounters(object.notes, fn, kind) ?? length) === length,
      );
    if (!fits) {
      const name = call.options.demangle ? input.demangledName : input.name;
      call.err(`${counts.file}:profile mismatch for '${name}'\n`);
      return false;
    }
    input.found = found;
  }
  return true;
}

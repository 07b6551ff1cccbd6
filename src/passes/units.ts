// Tells the reader of C and C++ how each source was compiled: with which macros, and where its headers are. It asks the
// build's records, and where there are none it looks for headers by their names.
import { HeaderSearch } from "../build/header-search.js";
import { GUESSES, preludeOf } from "../build/prelude.js";
import type { CompileFlags } from "../build/records/command.js";
import { type BuildRecords, recordsFor } from "../build/records/records.js";
import { dirname } from "../io/paths.js";
import type { MeasuredSource } from "../measure/source-table.js";
import type { Unit } from "../source/c/headers.js";
import { Reader } from "../source/c/reader.js";
import type { FunctionPassContext } from "./context.js";

/** Each context's reader, so that all passes share the headers that it has read. */
const readers = new WeakMap<FunctionPassContext["sources"], Reader>();

export function readerOf(context: FunctionPassContext): Reader {
  const { sources } = context;
  let units: Units | undefined;
  if (!readers.has(sources))
    readers.set(sources, new Reader(sources, (path) => (units ??= new Units(context)).of(path)));
  return readers.get(sources)!;
}

class Units {
  private readonly records: BuildRecords;
  private readonly search: HeaderSearch;
  private readonly objects = new Map<string, MeasuredSource["object"]>();

  constructor({ root, measurement, listings, foreign }: FunctionPassContext) {
    this.records = recordsFor(listings);
    this.search = new HeaderSearch({ root, listings, foreign, sources: measurement.sources });
    for (const { path, object, wanted } of measurement.sources)
      if (wanted || !this.objects.has(path)) this.objects.set(path, object);
  }

  of(path: string): Unit {
    const { records, search } = this;
    const object = this.objects.get(path);
    const unit = object?.unit ?? path;
    const all = object ? this.flagsOf(unit, object.notes) : [];
    let listed: { files: string[] | undefined } | undefined;
    const files = (): string[] | undefined =>
      (listed ??= { files: object && records.filesOf(object.notes, object.cwd) }).files;
    const find = search.finderFor({
      source: path,
      flags: all,
      files,
      folders: object ? [dirname(object.notes), object.cwd ?? dirname(unit)] : [],
    });
    return {
      path: unit,
      prelude: preludeOf(unit, all),
      guesses: GUESSES,
      knowsFlags: all.length > 0,
      find,
    };
  }

  /** A build may compile one source several times, as for a static and a shared library. */
  private flagsOf(unit: string, notes: string): CompileFlags[] {
    const { records } = this;
    const own = records.commandOf(notes);
    const commands = own ? new Set([own, ...(records.commandsFor(unit, dirname(notes)) ?? [])]) : [];
    const all = Array.from(commands, (command) => records.flagsOf(command));
    return all.every((flags) => flags !== undefined) ? all : [];
  }
}

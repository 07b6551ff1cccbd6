// Tells the reader of C and C++ how each source was compiled: with which macros, and where its headers are. It asks the
// build's records, and where there are none it looks for headers by their names.
import { type HeaderPlaces, HeaderSearch } from "../build/header-search.js";
import { GUESSES, preludeOf } from "../build/prelude.js";
import type { CompileFlags } from "../build/records/command.js";
import { type BuildRecords, recordsFor } from "../build/records/records.js";
import { dirname } from "../io/paths.js";
import type { MeasuredSource } from "../measure/source-table.js";
import type { Unit } from "../source/c/unit.js";
import { Reader } from "../source/c/reader.js";
import type { SourceStore } from "../source/store.js";

/** What the reader needs to know of a build. */
export interface BuildSources extends HeaderPlaces {
  sources: readonly MeasuredSource[];
}

/** The build is asked nothing until the first source is read. */
export function readerFor(build: BuildSources, store: SourceStore): Reader {
  let units: Units | undefined;
  return new Reader(store, (path) => (units ??= new Units(build)).of(path));
}

class Units {
  private readonly records: BuildRecords;
  private readonly search: HeaderSearch;
  private readonly objects = new Map<string, MeasuredSource["object"]>();

  constructor(build: BuildSources) {
    this.records = recordsFor(build.listings);
    this.search = new HeaderSearch(build);
    for (const { path, object, wanted } of build.sources)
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

  /**
   * The flags of each command that compiles a unit, as for a static and a shared library. None unless all are known.
   */
  private flagsOf(unit: string, notes: string): CompileFlags[] {
    const { records } = this;
    const own = records.commandOf(notes);
    const commands = own ? new Set([own, ...(records.commandsFor(unit, dirname(notes)) ?? [])]) : [];
    const all = Array.from(commands, (command) => records.flagsOf(command));
    return all.every((flags) => flags !== undefined) ? all : [];
  }
}

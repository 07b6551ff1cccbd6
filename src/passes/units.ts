// Tells the reader of C and C++ how each source was compiled: with which macros, and where its headers are. It asks the
// build's records, and where there are none it looks for headers by their names.
import { HeaderSearch } from "../build/header-search.js";
import type { CompileFlags } from "../build/records/command.js";
import { BuildRecords } from "../build/records/records.js";
import { dirname, resolve } from "../io/paths.js";
import { isFile } from "../io/read.js";
import type { MeasuredSource } from "../measure/source-table.js";
import type { Unit } from "../source/c/headers.js";
import { Reader } from "../source/c/reader.js";
import { isCFamilyUnit, isCxxUnit } from "../source/languages.js";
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
  private readonly records = new BuildRecords();
  private readonly search: HeaderSearch;
  private readonly objects = new Map<string, MeasuredSource["object"]>();

  constructor({ root, measurement, listings, foreign }: FunctionPassContext) {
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
      knowsFlags: all.length > 0,
      isRecorded: () => all.length > 0 || files() !== undefined,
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

/** A name that nothing defines, and that is the compiler's, so that its value is unknown. */
const UNKNOWN = "__unknown";

/** Several sets of flags become the arms of an `#if` whose outcome is unknown. */
function preludeOf(unit: string, all: readonly CompileFlags[]): string {
  const common = `#define __GNUC__ ${UNKNOWN}\n#define __STDC__ 1\n`;
  const texts = [...new Set(all.map((flags) => languageMacros(unit, flags) + directivesOf(flags)))];
  if (texts.length < 2) return common + (texts[0] ?? languageMacros(unit));
  const arms = texts.map((text, i) => `${i === 0 ? "#if" : "#elif"} ${UNKNOWN}\n${text}`);
  return `${common}${arms.join("")}#endif\n`;
}

function languageMacros(unit: string, flags?: CompileFlags): string {
  const isCxx =
    isCxxUnit(unit) || /\+\+/.test(`${flags?.compiler.replace(/.*[\\/]/, "")} ${flags?.standard}`);
  // g++ and clang++ always ask glibc for its extensions.
  const cuda = unit.endsWith(".cu") ? "#define __CUDACC__ 1\n#undef __CUDA_ARCH__\n" : "";
  if (isCxx) return `#define __cplusplus ${UNKNOWN}\n#define _GNU_SOURCE 1\n${cuda}`;
  return isCFamilyUnit(unit) ? "#undef __cplusplus\n" : "";
}

function directivesOf({ macros, forcedIncludes, folder, optimization }: CompileFlags): string {
  const lines = [
    optimization === "0" ? "#undef __OPTIMIZE__" : "#define __OPTIMIZE__ 1",
    ...macros.map(({ name, value }) => (value === undefined ? `#undef ${name}` : `#define ${name} ${value}`)),
    ...forcedIncludes.map(
      (name) => `#include "${isFile(resolve(folder, name)) ? resolve(folder, name) : name}"`,
    ),
  ];
  // The empty line ends a value whose last character is a backslash.
  return lines.map((line) => `${line.split("\n")[0]}\n\n`).join("");
}

// Whether a source was compiled with a sanitizer that adds branches. The notes do not say, so the build is asked.
import { TsgcovError } from "../base/error.js";
import { cached } from "../base/lists.js";
import { withBinary } from "../binary/open.js";
import { objectPathsOf, withSuffix } from "../build/find.js";
import { recordsFor } from "../build/records/records.js";
import { basename } from "../io/paths.js";
import { isFile } from "../io/read.js";
import type { Listings } from "../io/walk.js";
import type { SourcesByPath } from "../measure/source-table.js";

/** A header may be compiled into very many objects. Only so many are asked for their symbols. */
const MOST_BINARIES = 8;

/** AddressSanitizer and its kin are not meant: they add their checks after the counters, so the notes show none. */
export class Sanitizers {
  private readonly bySource = new Map<string, boolean>();
  private readonly byBinary = new Map<string, boolean>();
  /** Functions are judged source by source, so only the latest source's are kept. */
  private latest: { path: string; names: ReadonlySet<string> } | undefined;
  private isLikely: boolean | undefined;

  constructor(
    private readonly sources: SourcesByPath,
    private readonly listings: Listings | undefined,
  ) {}

  /** Whether the source at an absolute path was compiled with one. */
  areIn(path: string): boolean {
    return cached(this.bySource, path, () =>
      this.sources.at(path).some(({ object }) => object && this.areInObject(object.notes)),
    );
  }

  /** Whether the build seems to use one. It is quick, as it asks only the first and the last of the objects. */
  areLikely(): boolean {
    if (this.isLikely !== undefined) return this.isLikely;
    const all = this.sources.all
      .flatMap(({ wanted, object }) => (wanted && object ? object.notes : []))
      .sort();
    return (this.isLikely = [...all.slice(0, 1), ...all.slice(-1)].some((notes) => this.areInObject(notes)));
  }

  /**
   * Whether the code of the source at an absolute path has a symbol of that name. A check looks just like the test of a
   * macro that was not found, so this is the evidence that `name(x);` calls a function.
   */
  isFunction(path: string, name: string): boolean {
    if (this.latest?.path !== path) {
      const binaries = this.sources
        .at(path)
        .flatMap(({ object }) => (object && binariesOf(object.notes).find(isFile)) ?? []);
      this.latest = {
        path,
        names: new Set(binaries.slice(0, MOST_BINARIES).flatMap(symbolsOf).flatMap(namesIn)),
      };
    }
    return name.startsWith("__builtin_") || this.latest.names.has(name);
  }

  private areInObject(notes: string): boolean {
    const flags = recordsFor(this.listings).flagsOf(notes);
    if (flags)
      return flags.words.some(
        (word) => word.startsWith("-fsanitize=") && !/=((address|thread|leak|memory),?)+$/.test(word),
      );
    const binary = binariesOf(notes).find(isFile);
    return (
      binary !== undefined &&
      cached(this.byBinary, binary, () =>
        symbolsOf(binary).some((name) => name.startsWith("__ubsan_handle_")),
      )
    );
  }
}

/** The files that may hold the code of some notes: the object beside them, or the program. Without `-c` there is none, and GCC names the notes PROGRAM-source.gcno. */
function binariesOf(notes: string): string[] {
  const stem = withSuffix(notes, "");
  const name = basename(stem);
  const programs = [...name.matchAll(/-|$/g)].map(({ index }) =>
    stem.slice(0, stem.length - name.length + index),
  );
  return [
    ...objectPathsOf(notes),
    ...programs.reverse().flatMap((path) => [path, `${path}.out`, `${path}.exe`]),
  ];
}

/** None if the file cannot be read. */
function symbolsOf(path: string): string[] {
  try {
    return withBinary(path, (binary) => binary.symbols().map(({ name }) => name)) ?? [];
  } catch (error) {
    if (error instanceof TsgcovError) return [];
    throw error;
  }
}

/** The names that a symbol is made of. C++ writes each after its length, and a copy or a version comes after `.` or `@`. */
function namesIn(symbol: string): string[] {
  if (!symbol.startsWith("_Z")) return symbol.split(/[.@]/, 1);
  return Array.from(symbol.matchAll(/\d+/g), ({ 0: length, index }) =>
    symbol.slice(index + length.length, index + length.length + Number(length)),
  );
}

// What the reader of C and C++ needs to know of a build: how a source was compiled, and where its headers are.

/** A name for a prelude to give as a value that is not known. */
export const UNKNOWN_VALUE = "__unknown";

/** How one source file was given to the compiler. */
export interface Unit {
  path: string;
  /** The compiler's own macros and the flags, written as the directives that they stand for. */
  prelude: string;
  /** Further directives, with the likely values of the macros that the prelude leaves unknown. */
  guesses: string;
  /** Whether the prelude holds every `-D` and `-include`. */
  knowsFlags: boolean;
  /** The files that an `#include` may mean. Only a thorough search looks among libraries and reads depfiles. */
  find(include: HeaderName, includer: string, isThorough: boolean): readonly IncludedFile[];
}

/** What an `#include` asks for. */
export interface HeaderName {
  /** What stands between the quotes or angle brackets. Empty where a macro gives it. */
  name: string;
  isQuoted: boolean;
  /** Whether it is `#include_next`. */
  isNext: boolean;
  /**
   * Where `Unit.find` keeps its latest answer, since each unit that includes a header asks about its includes again.
   */
  lookup: HeaderLookup | undefined;
}

/** What an `#include` may mean in all the units that search the same folders. */
export interface HeaderLookup {
  /** Stands for those folders. */
  searchPath: number;
  /** The candidates among the project's files, or under the folders that the flags name. */
  headers: readonly IncludedFile[];
  /** The answer of a quick search, unless that depends on the unit. */
  quick: readonly IncludedFile[] | undefined;
  /** The answer of a thorough search, once it is known not to depend on the unit. */
  thorough: readonly IncludedFile[] | undefined;
}

export interface IncludedFile {
  path: string;
  isLibrary: boolean;
  /** False where the compiler may have found another file by that name. */
  isSure: boolean;
}

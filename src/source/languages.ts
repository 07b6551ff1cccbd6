// What the suffix of a file's name says of its language. A unit is a file that is given to the compiler, rather than
// included. The C family is C and C++, with their dialects Objective-C, CUDA and Arduino.

const C_FAMILY_UNIT = /\.(c|cc|cpp|cxx|c\+\+|cppm|ixx|m|mm|cu|ino)$/i;
const C_FAMILY_HEADER = /\.(h|hh|hpp|hxx|h\+\+|inl|[it]pp|txx|tcc|cuh)$/i;
const C_DIALECT = /\.(m|mm|cu|cuh|ino)$/i;

export type Language = "c" | "fortran" | "fixed-fortran";

/** C stands for its whole family, and for any language that is not known. */
export function languageOf(path: string): Language {
  if (/\.(f|for|ftn|fpp|f77)$/i.test(path)) return "fixed-fortran";
  return /\.f\d\d$/i.test(path) ? "fortran" : "c";
}

export function isAda(path: string): boolean {
  return /\.ad[abs]$/i.test(path);
}

export function isRust(path: string): boolean {
  return path.endsWith(".rs");
}

/** A way to write a source. Unlike `Language`, it tells Ada from C. */
export type Syntax = Language | "ada";

export function syntaxOf(path: string): Syntax {
  return isAda(path) ? "ada" : languageOf(path);
}

/** What a compiler reads itself, as against a grammar or template that `#line` points to. */
export function isCompilerInput(path: string): boolean {
  return isCFamily(path) || syntaxOf(path) !== "c";
}

/** The file of an Ada unit that holds its code. */
export function isAdaBody(path: string): boolean {
  return /\.adb$/i.test(path);
}

export function isCFamily(path: string): boolean {
  return isCFamilyUnit(path) || isCFamilyHeader(path);
}

export function isCFamilyUnit(path: string): boolean {
  return C_FAMILY_UNIT.test(path);
}

export function isCFamilyHeader(path: string): boolean {
  return C_FAMILY_HEADER.test(path);
}

/** A unit or header of C or C++ themselves, and not of a dialect. */
export function isCOrCxx(path: string): boolean {
  return isCFamily(path) && !C_DIALECT.test(path);
}

/** A unit of C++ or of a dialect that is built on it. A capital `.C` is C++. */
export function isCxxUnit(path: string): boolean {
  return isCFamilyUnit(path) && !/\.[cm]$/.test(path);
}

/** A unit of the C family or of Fortran. */
export function hasCompiledSuffix(path: string): boolean {
  return isCFamilyUnit(path) || languageOf(path) !== "c";
}

// The one answer to "is this the text that was compiled?".
//
// The notes hold no checksum of the text, and a checkout gives every file a new time. So a time only says which
// sources to look into, and the text is judged by whether the code still lies on the lines that the notes name.
import { functionName, type Notes } from "../gcno/notes.js";
import { lineCount } from "../io/text.js";
import { isAda, languageOf } from "./comments.js";
import { isAddedByFortran } from "./names/generated.js";
import { plainName } from "./names/readable.js";
import type { SourceText } from "./store.js";

/** Where the notes put a function. Its start is the line of its name. */
export interface PlacedFunction {
  /** The assembler name. */
  name: string;
  line: number;
  endLine?: number;
  /** Only GCC from 9 gives one, and only then is `endLine` sure to be that of the closing brace. */
  endColumn?: number;
}

/** The functions that the programmer wrote in one source of an object. */
export function placedFunctions(notes: Notes, source: number): PlacedFunction[] {
  return notes.functions
    .filter((fn) => fn.source === source && !fn.artificial)
    .map((fn) => ({
      name: functionName(notes, fn),
      line: fn.startLine,
      endLine: fn.endLine,
      endColumn: fn.endColumn,
    }));
}

/** What the notes say of one source. */
export interface CompiledSource {
  /** Those that the programmer wrote, without the artificial ones. It is read only where the time is no proof. */
  functions: Iterable<PlacedFunction>;
  /** The lines that hold code, ascending. */
  lines?: readonly number[];
  /** When the oldest of the notes was written, in milliseconds. Leave it out where a copy may have set it. */
  time?: number;
}

/**
 * `untouched` is no newer than its notes. `fits` is newer, but has all its code on the recorded lines: it was
 * checked out anew, or changed only within lines. In one that is `edited`, the counts belong to other lines.
 */
export type Verdict = { state: "untouched" | "fits" } | { state: "edited"; reason: string };

/** What a compiler reads itself, as against a grammar or template that `#line` points to. */
const C_FAMILY = /\.([chm]|[ch](pp|xx|\+\+)|cc|hh|mm|cu|cuh|inl|[it]pp|tcc|ino)$/i;

export function compareWithBuild(source: SourceText, compiled: CompiledSource): Verdict {
  const { path, bytes } = source;
  const last = compiled.lines?.at(-1) ?? 0;
  const isC = C_FAMILY.test(path);
  const isCompilerInput = isC || isAda(path) || languageOf(path) !== "c";
  const isOlder = compiled.time !== undefined && source.modifiedAt <= compiled.time;
  // A generated parser may be built long after its grammar changed, so there the lines are always counted.
  if (isOlder && isCompilerInput && last <= bytes.length) return { state: "untouched" };
  const { text } = source;
  const pastEnd = `has counts for line ${last}, past its end`;
  let reason: string | undefined;
  if (!isCompilerInput) reason = last > lineCount(text) ? pastEnd : undefined;
  else if (last > bytes.length) reason = pastEnd;
  else if (!RENUMBERED.test(text)) {
    const lines = text.split("\n");
    const functions = [...compiled.functions];
    reason = movedFunction(lines, functions, path, isC);
    if (!reason && !(isC && mayHaveOthersLines(text, functions)))
      reason = last > lineCount(text) ? pastEnd : emptyLine(lines, functions, compiled.lines ?? [], path);
  }
  return reason ? { state: "edited", reason } : { state: isOlder ? "untouched" : "fits" };
}

/** How many of the functions are named on their first line: evidence for choosing among files of one name. */
export function functionsInPlace(text: string, path: string, functions: readonly PlacedFunction[]): number {
  const lines = text.split("\n");
  return functions.filter(({ name, line }) => namesFunction(lines[line - 1] ?? "", name, path)).length;
}

const RENUMBERED = /^[ \t]*#[ \t]*(?:line\b|\d)/m;

/**
 * clang lists all of a function's lines under the function's own file, even those that come from another: a
 * member's default value, a default argument, or an `#include` within the function.
 */
function mayHaveOthersLines(text: string, functions: readonly PlacedFunction[]): boolean {
  if (functions.some(({ endColumn }) => endColumn)) return false;
  if (functions.some(({ name }) => name.startsWith("_Z"))) return true;
  const firstBody = text.search(/\)\s*\{/);
  return firstBody >= 0 && /^[ \t]*#[ \t]*include\b/m.test(text.slice(firstBody));
}

function movedFunction(
  lines: readonly string[],
  functions: readonly PlacedFunction[],
  path: string,
  isC: boolean,
): string | undefined {
  const textOf = (line: number): string => (lines[line - 1] ?? "").slice(0, LONGEST_LINE);
  for (const { name, line, endLine = 0, endColumn } of functions) {
    if (line === 0 || MADE_AT_END_OF_FILE.test(name) || lines[line - 1]?.length > LONGEST_LINE) continue;
    const first = textOf(line);
    if (
      !namesFunction(first, name, path) &&
      !(isC ? mayMakeFunction(first, name) : mayMakeProcedure(first, name))
    )
      return `line ${line} no longer starts a function`;
    if (isC && endColumn && endLine > line && !mayEndFunction(textOf(endLine), endColumn))
      return `line ${endLine} no longer ends a function`;
  }
  return undefined;
}

/** A longer line was not written by hand. Passing over it keeps the time linear, however many functions it starts. */
const LONGEST_LINE = 1000;

/** What runs the constructors of a file's variables. Compilers that mark nothing as artificial list it too. */
const MADE_AT_END_OF_FILE = /^_GLOBAL_|^__cxx_global|__static_initialization|^__tcf_|^__tls_init/;

/** Whether a line that does not name a function may still make one: by a macro, as a lambda or as an operator. */
function mayMakeFunction(line: string, name: string): boolean {
  const code = line.trim();
  const isCxx = name.startsWith("_Z");
  if (isCxx && /[[\]]|\boperator\b/.test(code)) return true;
  if (!isCxx && PLAIN_DECLARATION.test(code)) return false;
  return !/^(?:$|\/\/|#|[{}];?$|(?:if|else|for|while|do|switch|case|return|break|goto)\b[^A-Z]*$)/.test(code);
}

/** Such as `int count(void);`, but not `static define_list(int);`. */
const PLAIN_DECLARATION = /^(?!(?:static|extern|inline)\s+\w+\s*\()[a-z_]\w*[\s*]+[a-z_][^A-Z{]*;$/;

/** Likewise in Fortran and Ada, whose compilers put what they add themselves on any line that holds something. */
function mayMakeProcedure(line: string, name: string): boolean {
  const isAdded = /^(?:main|MAIN__)$|___elab/.test(name) || isAddedByFortran(name);
  return isAdded ? line.trim() !== "" : /\b(?:subroutine|function|procedure|entry|body)\b|&/i.test(line);
}

/** A closing brace, or a macro that may hold one. A brace that is alone on its line must be in its column. */
function mayEndFunction(line: string, column: number): boolean {
  const code = line.trim();
  if (code === "}") return line.indexOf("}") === column - 1;
  return /\}|%>|^\w+\s*(?:$|\/[/*])|\)\s*(?:$|\/[/*])|^[A-Z][A-Z\d_]{2,}\b/.test(code);
}

/** No compiler gives code to a blank line or a comment, unless it has nowhere else to put a function of its own. */
function emptyLine(
  lines: readonly string[],
  functions: readonly PlacedFunction[],
  numbers: readonly number[],
  path: string,
): string | undefined {
  const empty = C_FAMILY.test(path) ? /^\s*(?:$|\/\/)/ : /^\s*(?:$|--|!(?!\$|\w+\$))/;
  const starts = new Set(functions.map(({ line }) => line));
  const found = numbers.find((line) => line > 0 && !starts.has(line) && empty.test(lines[line - 1]));
  return found === undefined ? undefined : `has counts for line ${found}, which holds no code`;
}

function namesFunction(line: string, name: string, path: string): boolean {
  const words = line.slice(0, LONGEST_LINE).match(/\w+/g) ?? [];
  // In C++, a macro may have pasted the word into a longer identifier.
  if (name.startsWith("_Z"))
    return words.some((word) => name.includes(word.length > 3 ? word : `${word.length}${word}`));
  const plain = plainName(name, path);
  if (plain === name && words.some((word) => word === name)) return true;
  // Fortran and Ada ignore case, and write a name without its module.
  const own = /\w+$/.exec(plain)?.[0];
  return plain !== name && words.some((word) => word.toLowerCase() === own);
}

// Judges by a source's text whether it is still the one that was compiled. Gates are stricter, and also go by times and
// by git; see `review/later-edits.ts`.
//
// The notes hold no checksum of the text, and a checkout gives every file a new time. So here a time only says which
// sources to look into, and the text is judged by whether the code still lies on the lines that the notes name.
import { CLOSE_BRACE, SLASH, SPACE, TAB } from "../base/ascii.js";
import { functionName, type Notes } from "../gcno/notes.js";
import { type Directives, readDirectives } from "./c/directives.js";
import type { Miscount } from "./c/miscounts.js";
import { Vocabulary } from "./c/vocabulary.js";
import { isCFamily, isCompilerInput } from "./languages.js";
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

/** What the notes say of one source. All but `time` is read only where the time proves nothing, so may be a getter. */
export interface CompiledSource {
  /** The functions that the programmer wrote, without the artificial ones. */
  functions: Iterable<PlacedFunction>;
  /** The lines that hold code, in any order. */
  lines?: Iterable<number>;
  /** The highest of those lines. */
  lastLine?: number;
  /** When the oldest of the notes was written, in milliseconds. Leave it out where a copy may have set it. */
  time?: number;
}

/**
 * `untouched` is no newer than its notes. `fits` is newer, but has all its code on the recorded lines: it was
 * checked out anew, or changed only within lines. In one that is `edited`, the counts belong to other lines.
 */
export type Verdict =
  | {
      state: "untouched" | "fits";
      /** The places where the compiler is known to count wrongly. The passes add these. */
      miscounts?: Miscount[];
    }
  | { state: "edited"; reason: string };

/**
 * A file this small may be a stub in the place of the one that was compiled, so its length is checked even if it is
 * older than its notes.
 */
const LARGEST_STUB = 64;

export function compareWithBuild(source: SourceText, compiled: CompiledSource): Verdict {
  const { path, bytes } = source;
  const isOlder = source.modifiedAt <= (compiled.time ?? -Infinity);
  if (isOlder && isCompilerInput(path) && bytes.length > LARGEST_STUB) return { state: "untouched" };
  const { lastLine = 0 } = compiled;
  let reason: string | undefined;
  if (lastLine > bytes.length) reason = pastEnd(lastLine);
  // A generated parser may be built long after its grammar changed, so there the lines are always counted.
  else if (!isCompilerInput(path)) reason = lastLine > lineCountOf(source) ? pastEnd(lastLine) : undefined;
  else if (!isOlder) reason = movedCode(source, compiled);
  return reason ? { state: "edited", reason } : { state: isOlder ? "untouched" : "fits" };
}

function pastEnd(line: number): string {
  return `has counts for line ${line}, past its end`;
}

function lineCountOf({ lineStarts, bytes }: SourceText): number {
  return lineStarts.length - Number(lineStarts.at(-1) === bytes.length);
}

/**
 * Why the code is no longer on the lines that the notes name, in words for the user. Undefined if nothing shows that.
 */
function movedCode(
  source: SourceText,
  { functions: given, lines = [], lastLine = 0 }: CompiledSource,
): string | undefined {
  const functions = [...given].sort((a, b) => a.line - b.line);
  const moved = movedFunction(source, functions);
  const reason =
    moved ?? (lastLine > lineCountOf(source) ? pastEnd(lastLine) : emptyLine(source, functions, lines));
  if (!reason) return undefined;
  const file = readDirectives(source.path, source.bytes, new Vocabulary());
  const isExplained =
    file.isRenumbered || (!moved && isCFamily(source.path) && mayHaveOthersLines(file, functions));
  return isExplained ? undefined : reason;
}

/** How many of the functions are named on their first line: evidence for choosing among files of one name. */
export function functionsInPlace(text: string, path: string, functions: readonly PlacedFunction[]): number {
  const lines = text.split("\n");
  return functions.filter(({ name, line }) => namesFunction(lines[line - 1] ?? "", name, path)).length;
}

/**
 * Whether the notes may give this source lines of another file. clang lists all of a function's lines under the
 * function's own file, even those of a member's default value, a default argument, or an `#include` within the
 * function. Only GCC gives end columns.
 */
function mayHaveOthersLines({ bytes, includes }: Directives, functions: readonly PlacedFunction[]): boolean {
  if (functions.some(({ endColumn }) => endColumn)) return false;
  if (functions.some(({ name }) => name.startsWith("_Z"))) return true;
  const firstBody = bytes.toString("latin1").search(/\)\s*\{/);
  return firstBody >= 0 && includes.some(({ offset }) => offset > firstBody);
}

function movedFunction(source: SourceText, functions: readonly PlacedFunction[]): string | undefined {
  const { path, bytes, lineStarts } = source;
  const isC = isCFamily(path);
  const textOf = (line: number): string => {
    const start = lineStarts[line - 1] ?? bytes.length;
    return bytes.toString("latin1", start, Math.min(lineStarts[line] ?? bytes.length, start + LONGEST_LINE));
  };
  for (const { name, line, endLine = 0, endColumn } of functions) {
    const first = textOf(line);
    if (line === 0 || MADE_AT_END_OF_FILE.test(name) || first.length === LONGEST_LINE) continue;
    const mayStart =
      namesFunction(first, name, path) ||
      (isC ? mayMakeFunction(first, name) : mayMakeProcedure(first, name));
    if (!mayStart || (isC && ONLY_COMMENT.test(first))) return `line ${line} no longer starts a function`;
    if (
      !isC ||
      !endColumn ||
      endLine <= line ||
      bytes[lineStarts[endLine - 1] + endColumn - 1] === CLOSE_BRACE
    )
      continue;
    if (!mayEndFunction(textOf(endLine), endColumn)) return `line ${endLine} no longer ends a function`;
  }
  return undefined;
}

/** A longer line was not written by hand. Passing over it keeps the time linear, however many functions it starts. */
const LONGEST_LINE = 1000;

/** A line that holds only a comment. It starts no function, though it may well name the one that it is about. */
const ONLY_COMMENT = /^\s*(?:\/\/|(?:\/\*|\*[\s/])[^(;{}]*$)/;

/**
 * The functions that a compiler makes to construct a file's variables, and puts on its last line. Compilers that mark
 * nothing as artificial list them among the programmer's.
 */
const MADE_AT_END_OF_FILE = /^_GLOBAL_|^__cxx_global|__static_initialization|^__tcf_|^__tls_init/;

/** Whether a line that does not name a function may still make one: by a macro, as a lambda or as an operator. */
function mayMakeFunction(line: string, name: string): boolean {
  const code = line.trim();
  const isCxx = name.startsWith("_Z");
  if (isCxx && /[[\]]|\boperator\b/.test(code)) return true;
  // In C a macro often renames a function, so there another's heading proves nothing.
  if (isCxx ? PLAIN_HEADING.test(code) && !/\b[A-Z][A-Z\d_]{2,}\b/.test(code) : PLAIN_DECLARATION.test(code))
    return false;
  return !/^(?:$|\/\/|#|[{}];?$|(?:if|else|for|while|do|switch|case|return|break|goto)\b[^A-Z]*$)/.test(code);
}

/** Such as `int count(void);`, but not `static define_list(int);`. */
const PLAIN_DECLARATION = /^(?!(?:static|extern|inline)\s+\w+\s*\()[a-z_]\w*[\s*]+[a-z_][^A-Z{]*;$/;

/** Such as `int size() const {`. */
const PLAIN_HEADING = /^(?!(?:static|extern|inline)\s+\w+\s*\()[^(]*[\w>][\s*&]+[\w:]+\([^()]*\)[\w\s]*\{/;

/** `mayMakeFunction` for Fortran and Ada, whose compilers put what they add on any line that is not empty. */
function mayMakeProcedure(line: string, name: string): boolean {
  const isAdded = /^(?:main|MAIN__)$|___elab/.test(name) || isAddedByFortran(name);
  return isAdded ? line.trim() !== "" : /\b(?:subroutine|function|procedure|entry|body)\b|&/i.test(line);
}

/**
 * Whether a line has a closing brace, or a macro that may hold one. A brace that is alone on its line must be in its
 * column.
 */
function mayEndFunction(line: string, column: number): boolean {
  const code = line.trim();
  if (code === "}") return line.indexOf("}") === column - 1;
  return /\}|%>|^\w+\s*(?:$|\/[/*])|\)\s*(?:$|\/[/*])|^[A-Z][A-Z\d_]{2,}\b/.test(code);
}

/**
 * Describes the first counted line that is now blank or a comment. No compiler puts code on such a line, apart from the
 * start of a function that it made itself.
 */
function emptyLine(
  source: SourceText,
  functions: readonly PlacedFunction[],
  lines: Iterable<number>,
): string | undefined {
  const { path, bytes, lineStarts } = source;
  const empty = isCFamily(path) ? /^(?:[\r\n]|$|\/\/)/ : /^(?:[\r\n]|$|--|!(?!\$|\w+\$))/;
  const starts = new Set(functions.map(({ line }) => line));
  let found = Infinity;
  for (const line of lines) {
    let at = lineStarts[line - 1];
    for (const end = at + LONGEST_LINE; at < end && (bytes[at] === SPACE || bytes[at] === TAB);) at++;
    // Most lines start with a letter or a brace, and need no pattern.
    if (line === 0 || bytes[at] > SLASH || line >= found || starts.has(line)) continue;
    if (empty.test(bytes.toString("latin1", at, at + 8))) found = line;
  }
  return found === Infinity ? undefined : `has counts for line ${found}, which holds no code`;
}

/** Whether a line of source holds the name of a function, which is given as the assembler has it. */
function namesFunction(line: string, name: string, path: string): boolean {
  if (line.includes(` ${name}(`) || line.includes(`*${name}(`)) return true;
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

// Reads a source for the gates, which must know whether a line or a function holds code that was not measured.
import type { Coverage } from "../coverage/model.js";
import { commentsOf } from "../source/comments.js";
import { outlineByLine } from "../source/outline-by-line.js";
import { outlineOfC } from "../source/c/outline.js";
import type { Definition } from "../source/outline.js";
import { isCFamily, isCompilerInput, isRust, syntaxOf } from "../source/languages.js";
import type { SourceStore, SourceText } from "../source/store.js";

/** The lines of a source, with spaces in place of its comments. */
export function codeLines(text: string, path: string): string[] {
  let code = "";
  for (const [start, end] of commentsOf(text, syntaxOf(path)))
    code += text.slice(code.length, start) + text.slice(start, end).replace(/[^\n]/g, " ");
  return (code + text.slice(code.length)).split("\n");
}

/** A longer line was not written by hand. Patterns are tried on no more of it, which keeps their time linear. */
export const LONGEST_LINE = 300;

/** A line of C or C++ without its strings and characters. */
export function withoutLiterals(line: string): string {
  return line.length > LONGEST_LINE ? line : line.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'/g, "");
}

/**
 * Gives a test of whether a file is in a language that the report could cover. Rust is so only if the report has some,
 * as a project may measure just its C.
 */
export function codeTest({ files }: Pick<Coverage, "files">): (path: string) => boolean {
  const hasRust = files.some(({ path }) => isRust(path));
  return (path) => isCompilerInput(path) || (hasRust && isRust(path));
}

/** The functions that a source defines. Undefined where their lines are not certain. */
export function definitionsIn(
  { path, bytes, text }: SourceText,
  store: SourceStore,
): Definition[] | undefined {
  return (isCFamily(path) ? outlineOfC(bytes, store.vocabulary) : outlineByLine(path, text))?.definitions;
}

/** The end of a line that opens the body of a lambda or of an `if constexpr`. */
const OPENS_ON_DEMAND = /(?:\bif\s+constexpr\b|(?:[=(,]|\breturn)\s*\[[^[\]]*\])[^;{}]*\{\s*$/;

/** The lines inside each block of C++ that is compiled only if something uses it, though its function is compiled. */
export function blocksOnDemand(lines: readonly string[]): { line: number; endLine: number }[] {
  const blocks: { line: number; endLine: number }[] = [];
  /** For each open brace, the line after it if it starts such a block. */
  const open: (number | undefined)[] = [];
  lines.forEach((whole, before) => {
    const code = withoutLiterals(whole);
    for (const [brace] of code.matchAll(/[{}]/g)) {
      if (brace === "{") open.push(undefined);
      const line = brace === "}" ? open.pop() : undefined;
      if (line !== undefined && line <= before) blocks.push({ line, endLine: before });
    }
    if (code.length <= LONGEST_LINE && OPENS_ON_DEMAND.test(code)) open[open.length - 1] = before + 2;
  });
  return blocks;
}

// Reads a source for the gates, which must know whether a line or a function holds code that was not measured.
import { commentsOf } from "../source/comments.js";
import { outlineByLine } from "../source/outline-by-line.js";
import { outlineOfC } from "../source/c/outline.js";
import type { Definition } from "../source/outline.js";
import { isCFamily, syntaxOf } from "../source/languages.js";
import type { SourceStore, SourceText } from "../source/store.js";

/** The lines of a source, with spaces in place of its comments. */
export function codeLines(text: string, path: string): string[] {
  let code = "";
  for (const [start, end] of commentsOf(text, syntaxOf(path)))
    code += text.slice(code.length, start) + text.slice(start, end).replace(/[^\n]/g, " ");
  return (code + text.slice(code.length)).split("\n");
}

/** The functions that a source defines. Undefined where their lines are not certain. */
export function definitionsIn(
  { path, bytes, text }: SourceText,
  store: SourceStore,
): Definition[] | undefined {
  return (isCFamily(path) ? outlineOfC(bytes, store.vocabulary) : outlineByLine(path, text))?.definitions;
}

// Finds the name of a function above its body, which is all that LLVM's map gives the place of.
import { isLambda } from "../../branches/readings.js";
import type { Span } from "../../coverage/model.js";
import type { CodeText } from "./text.js";

/** A heading that is longer is not searched. */
const MOST_LINES = 24;
const LONGEST_LINE = 1000;

/** The span of the name. Undefined for a lambda, and for a function that a macro names. */
export function headingOf(text: CodeText, body: Span, name: string): Span | undefined {
  const { bytes, lineStarts } = text;
  if (body.line > lineStarts.length || isLambda(name) || name.includes("<lambda")) return undefined;
  const end = text.offsetOf(body.line, body.column);
  for (let line = body.line; line > 0 && line > body.line - MOST_LINES; line--) {
    const start = lineStarts[line - 1];
    const limit = line === body.line ? end : lineStarts[line];
    if (limit - start > LONGEST_LINE) return undefined;
    const written = bytes.toString("latin1", start, limit);
    // The end of an earlier declaration or definition.
    if (line < body.line && /[;}]\s*$/.test(written)) return undefined;
    const found = nameIn(written, name);
    if (found) return text.spanOf({ start: start + found.at, end: start + found.at + found.word.length });
  }
  return undefined;
}

function nameIn(written: string, name: string): { at: number; word: string } | undefined {
  const isMangled = name.startsWith("_Z") || name.startsWith("?");
  if (!isMangled) {
    const at = written.lastIndexOf(name);
    return at >= 0 && /^\)?\s*\(/.test(written.slice(at + name.length)) ? { at, word: name } : undefined;
  }
  // After the colon of a constructor come its members and bases.
  const heading = written.replace(/(^|\)|\bnoexcept)\s*[:,](?!:).*/s, "$1");
  for (const { 1: word, index } of heading.matchAll(/\b(operator\b|\w+(?=\s*\())/g))
    if (word === "operator" || name.includes(name.startsWith("?") ? `${word}@` : `${word.length}${word}`))
      return { at: index, word };
  return undefined;
}

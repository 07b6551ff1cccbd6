import { append } from "../../base/lists.js";
import { introsort } from "./introsort.js";
import type { SolvedFunction, Source } from "./model.js";

export function byPosition(functions: readonly SolvedFunction[]): SolvedFunction[] {
  return introsort([...functions], (a, b) => a.startLine - b.startLine || a.startColumn - b.startColumn);
}

/** The functions that start on each line, in gcov's order. */
export function functionsByLine(source: Source): Map<number, SolvedFunction[]> {
  const byLine = new Map<number, SolvedFunction[]>();
  for (const fn of source.functions) append(byLine, fn.startLine, fn);
  for (const [line, starting] of byLine) if (starting.length > 1) byLine.set(line, byPosition(starting));
  return byLine;
}
